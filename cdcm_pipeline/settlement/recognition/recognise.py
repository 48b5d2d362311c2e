"""Gives every column a role. Each step takes the columns that it knows, and leaves the rest to the next."""

from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from cdcm_pipeline.files.numbers import decimal_mark
from cdcm_pipeline.settlement import labels
from cdcm_pipeline.settlement.advice import Advisor, translation
from cdcm_pipeline.settlement.layout import CHOOSE, Options
from cdcm_pipeline.settlement.measures import Measure, measure_in
from cdcm_pipeline.settlement.recognition.named_columns import apply_layout
from cdcm_pipeline.settlement.recognition.sample import Kind, Sample
from cdcm_pipeline.settlement.recognition.shape import CORRECTION_SERIES, Column, Shape
from cdcm_pipeline.settlement.recognition.slot_columns import find_slots
from cdcm_pipeline.settlement.recognition.slot_flags import find_slot_flags
from cdcm_pipeline.settlement.recognition.time_columns import find_timing
from cdcm_pipeline.settlement.recognition.titles import title_measure, title_mpans
from cdcm_pipeline.settlement.recognition.value_columns import find_values
from cdcm_pipeline.settlement.recognition.word_columns import find_words, follows_the_calendar, would_change_meaning
from cdcm_pipeline.settlement.roles import MEASURE_ROLES, SERIES_ROLES, Role

_FEW_CODES = 8
_FEW_ROWS = 20


def recognise(sample: Sample, options: Options, advisor: Advisor, delimiter: str | None = None) -> Shape:
    """A table's shape, from a sample of it. Raises InputError if the sample leaves anything in doubt."""
    title = [*sample.title, *filter(None, [advisor.sheet])]
    shape = Shape(_columns_of(sample), options, replace(advisor, line=max(sample.lines_above, 1)), title)
    apply_layout(shape)
    numbers = {cell for column in shape.columns if column.kind == Kind.NUMBER for cell in column.cells[:300]}
    shape.mark = decimal_mark(numbers, delimiter)
    shape.channels = find_slots(shape)
    find_slot_flags(shape)
    find_words(shape)
    find_timing(shape)
    shape.default_measure = _default_measure(shape)
    find_values(shape)
    for column in shape.having(None):
        column.role = _spare_role(shape, column)
    for column in filter(_numbers_the_rows, shape.having(Role.LABEL)):
        column.role = Role.OTHER_NUMBER
    _settle_series(shape)
    return shape


def _columns_of(sample: Sample) -> list[Column]:
    counts = Counter(heading.lower() for heading in sample.headings)
    cells = zip_longest(sample.headings, *sample.rows, fillvalue="")
    return [
        Column(place, heading, below, has_own_heading=bool(heading) and counts[heading.lower()] == 1)
        for place, (heading, *below) in zip(range(len(sample.headings)), cells, strict=False)
    ]


def _default_measure(shape: Shape) -> Measure:
    """The measure of values that do not state their own: from layout.yaml, or else from the title."""
    options, stated = shape.options, title_measure(shape.title)
    given = replace(measure_in(f"{options.unit or ''} {options.quantity or ''}"), is_other=options.quantity == "un")
    has_own_measures = shape.having(*MEASURE_ROLES) or any(
        measure_in(column.heading) for column in shape.having(None, Role.VALUE) if column.kind == Kind.NUMBER
    )
    # A title that mentions reactive power does not make a column or row of kWh reactive.
    return given if stated.is_reactive and has_own_measures else given.or_else(stated)


def _spare_role(shape: Shape, column: Column) -> Role:
    """The role of a column that no stage took. A few whole numbers may be codes for meters, and so are a label."""
    if column.kind in (Kind.TEXT, Kind.BLANK):
        return Role.LABEL
    is_codes = len(column.distinct) <= _FEW_CODES and all(map(str.isdecimal, column.distinct))
    is_figure = measure_in(column.heading) or column.says(r"total|max|min|peak|average|sum")
    is_picked_from = any(channel.series for channel in shape.channels)
    return Role.LABEL if is_codes and not (is_figure or is_picked_from) else Role.OTHER_NUMBER


def _settle_series(shape: Shape) -> None:
    """Decide whose the readings are: by the layout's column, its `series`, any other column, or the title's MPAN."""
    column = next((each for each in shape.having(*SERIES_ROLES) if each.rule), shape.series_column)
    for other in shape.having(*SERIES_ROLES, Role.MEASUREMENT_CLASS):
        qualifies_series = other.role == Role.MEASUREMENT_CLASS and not (column and column.role == Role.MPAN)
        if other is not column and not qualifies_series:
            other.role = Role.IGNORE
    named, in_title = dict(shape.options.series).get(""), title_mpans(shape.title)
    if named and not (column and column.rule):
        shape.series = labels.named_series(named)
        if shape.series[0] == "mpan" and in_title and shape.series[1] not in in_title:
            shape.assumed.add(f"the series is taken as {named}, though the title says {min(in_title)}")
    elif column and all(channel.series in (None, CORRECTION_SERIES) for channel in shape.channels):
        return
    elif len(in_title) == 1:
        shape.series = "mpan", in_title.pop()
    shape.meter_labels = [each for each in shape.having(Role.LABEL, *SERIES_ROLES) if not follows_the_calendar(each)]
    if shape.series or all(channel.series for channel in shape.channels):
        return
    entries = {"the whole file is one series": shape.advisor.entry(series=CHOOSE)}
    for each in [each for each in shape.meter_labels if each.distinct][:3]:
        entries[f"{each} names the meters"] = shape.advisor.entry({each.key: translation("mpan", each.distinct[:20])})
    raise shape.advisor.refusal(
        "No column says whose readings these are: a series is an MPAN, an LLFC or a user type. "
        + shape.advisor.either(entries)
    )


def _numbers_the_rows(column: Column) -> bool:
    """Whether a column is a reference that differs in every row. It says nothing, and would be slow to check."""
    is_unique = len(set(column.cells)) == len(column.cells) > _FEW_ROWS
    return is_unique and all(
        any(map(str.isdecimal, cell)) and not would_change_meaning(column, cell) for cell in column.distinct
    )
