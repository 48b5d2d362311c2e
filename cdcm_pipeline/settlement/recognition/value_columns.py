"""Decides which numbers are the readings, and what each column of them measures."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from cdcm_pipeline.problems import quoted
from cdcm_pipeline.settlement import labels, times
from cdcm_pipeline.settlement.layout import CHOOSE
from cdcm_pipeline.settlement.measures import UNITS, Measure, is_scaled, measure_in, spaced
from cdcm_pipeline.settlement.recognition.sample import Kind, kind_of
from cdcm_pipeline.settlement.recognition.shape import CORRECTION_SERIES, Channel, Column, Shape, key_of
from cdcm_pipeline.settlement.recognition.slot_columns import total_ratio
from cdcm_pipeline.settlement.recognition.slot_headings import without_slot
from cdcm_pipeline.settlement.recognition.titles import scaling_line
from cdcm_pipeline.settlement.roles import MEASURE_ROLES, Role
from cdcm_pipeline.settlement.stretches import CUMULATIVE_REFUSAL

_PRICE = (
    r"price|cost|spend|\b(charges?|gbp|pence|pounds|eur|vat|ppu)\b|\b(p|per) [km]wh?\b|\bp$|(unit ?|^)rate$|tariff$"
)
_NOT_A_READING = (
    r"carbon|emission|intensity|\b(kg|g?co|percent|count|llf|mic|asc|lat|long?|latitude|longitude)\b|capacity|factor"
    r"|number of|degree|\b(year|month|week|day of|weekday)\b|^day$|^current\b"
)
_IDENTIFIER = (
    r"\b(id|no|num|number|ref|reference|code|serial|msn|account|mprn?|version|class|channel)$"
    r"|^(meter|site|feeder|register)$"
)
_CUMULATIVE = r"cumulative|register|meter ?read|\b(index|running|opening|closing)\b"
_VALUE = (
    r"value|consum|demand|load|energy|advance|usage|reading|volume|\b(units|quantity|amount|power|electricity|use)\b"
)
# A plainer column of the same quantity is preferred to one with these words.
_DERIVED = (
    r"loss|adjust|forecast|budget|target|previous|last|expected|baseline|daily|monthly|annual"
    r"|\b(max\w*|min(imum)?|gsp|nbp|md|eac|net)\b"
)
_MAY_BE_EXPORT = r"\b(out|output|solar|pv|received|sold|feed in|spill|inject\w*)\b"
_TOTAL = r"^(grand |daily |day |row )?(total|sum)( daily)?( consumption| usage| units| energy)?( [kmg]?(w|var)h?)?$"
_MULTIPLIER = r"multipl|\b(scal(e|ing|ar)|ct ratio|meter constant)\b"


def find_values(shape: Shape) -> None:
    for column in shape.having(None):
        if column.kind in (Kind.NUMBER, Kind.BLANK):
            column.role = _role_of_numbers(column)
    if shape.is_wide:
        candidates = shape.channels
    else:
        candidates = [Channel([column]) for column in (*shape.having(Role.VALUE), *_possible_values(shape))]
    for channel in candidates:
        _read_heading(shape, channel)
    shape.channels = _one_of_each(shape, candidates)
    for channel in candidates:
        is_used = any(channel is each for each in shape.channels)
        for column in channel.values:
            column.role = Role.VALUE if is_used else Role.OTHER_NUMBER
        for column in () if is_used else channel.slot_flags:
            column.role = Role.IGNORE
    for channel in shape.channels:
        if shape.is_wide:
            _find_total(shape, channel)
        _settle_measure(shape, channel)
        channel.flags = _flags_of(shape, channel)
    if correction := shape.find(Role.CORRECTION):
        shape.channels.append(Channel([correction], series=CORRECTION_SERIES))
    if not shape.channels:
        raise shape.advisor.refusal(_no_values(shape))


def _role_of_numbers(column: Column) -> Role | None:
    if column.says(r"gsp ?(group)? ?correction ?factor"):
        return Role.CORRECTION
    if column.says(_PRICE) or any(re.search(r"[£$€p]", cell) for cell in column.distinct[:5]):
        return Role.PRICE
    if column.says(_MULTIPLIER) and column.distinct:
        return Role.MULTIPLIER
    if measure_in(column.heading).is_other or column.says(_NOT_A_READING):
        return Role.OTHER_NUMBER
    is_identifier = column.says(_IDENTIFIER) and not measure_in(column.heading) and not labels.mpans_in(column.heading)
    return Role.LABEL if is_identifier or column.says("mpan( core)?$") else None


def _no_values(shape: Shape) -> str:
    others = ", ".join(map(str, shape.having(Role.PRICE, Role.OTHER_NUMBER, Role.LABEL, None)[:6]))
    return (
        f"No column holds energy in a known unit{f': not {others}' * bool(others)}. If one does: "
        + shape.advisor.paste({CHOOSE: f"{{role: value, unit: {CHOOSE}}}"}, "its heading and its unit")
    )


def _series_in(heading: str) -> tuple[str, str] | None:
    if len(mpans := labels.mpans_in(heading)) == 1:
        return "mpan", mpans[0]
    name = labels.user_type_named(re.sub(r"(?i)[ _(\[]+[kmg]wh?[)\]]?$", "", heading))
    return ("user_type", name) if name else None


def _is_headed_as_energy(column: Column) -> bool:
    heading = column.heading
    return bool(measure_in(heading) or column.says(_VALUE) or _series_in(heading) or kind_of(heading) == Kind.DATE)


def _possible_values(shape: Shape) -> list[Column]:
    """The columns that could be readings: numbers headed as energy, and others unless one is plainly the import."""
    named = shape.having(Role.VALUE)
    if any(column.rule and column.rule.series for column in named):
        return []
    # Text under `kWh` is a fault to report; under `Energy supplier` it is a name.
    spare = [
        column
        for column in shape.having(None)
        if column.kind in (Kind.NUMBER, Kind.BLANK) or measure_in(column.heading).unit
    ]
    registers = [column for column in spare if column.says(_CUMULATIVE) and not shape.options.values]
    headed = [column for column in spare if column not in registers and _is_headed_as_energy(column)]
    has_import = any(
        column.distinct and measure_in(column.heading).quantity == "AI" and not column.says(_DERIVED)
        for column in headed
    )
    if named or has_import or shape.find(Role.CORRECTION):
        return headed
    others = [column for column in spare if column.distinct and column not in (*headed, *registers)]
    others = [column for column in others if not _is_serial_number(column)] or ([] if headed else others)
    if headed and (unknown := next((column for column in others if not _only_rises(shape, column)), None)):
        entries = {
            "it is active import": shape.advisor.entry({unknown.key: "{role: value, quantity: AI}"}),
            "it is not a reading": shape.advisor.entry({unknown.key: "ignore"}),
        }
        message = f"The numbers in {unknown} could be readings, beside {headed[0]}. {shape.advisor.either(entries)}"
        raise shape.advisor.refusal(message, unknown.name)
    if registers and not (headed or others):
        raise shape.advisor.refusal(CUMULATIVE_REFUSAL, registers[0].name)
    return headed or others


def _is_serial_number(column: Column) -> bool:
    is_long = all(cell.isdecimal() and len(cell) > 3 for cell in column.distinct)
    return is_long and len(column.distinct) <= max(1, len(column.cells) // 40)


def _only_rises(shape: Shape, column: Column) -> bool:
    """Whether a column's numbers never fall, like a meter's register or a row number."""
    numbers = [number for number in shape.numbers(column) if number is not None]
    return len(set(numbers)) > 20 and all(later >= earlier for earlier, later in pairwise(numbers))


def _read_heading(shape: Shape, channel: Channel) -> None:
    column, rule = channel.values[0], channel.values[0].rule
    channel.measure = measure_in(column.heading)
    channel.series = labels.named_series(rule.series) if rule and rule.series else None
    if channel.series and channel.series[0] != "mpan" and not channel.measure.is_reactive:
        channel.measure = replace(channel.measure, is_export=None)  # The layout has said whose load this is.
    if not (channel.series or shape.series_column or shape.options.series):
        channel.series = _series_in(column.heading)
        if channel.series and channel.series[0] == "user_type":
            channel.measure = Measure(channel.measure.unit)
    if kind_of(column.heading) == Kind.DATE and not shape.find(Role.DATE, Role.TIMESTAMP):
        try:
            channel.day = times.parse_day(column.heading)
        except ValueError as reason:
            raise shape.advisor.refusal(f"Found the heading {column}, {reason}") from None
    if rule:
        stated = measure_in(f"{rule.unit or ''} {rule.quantity or ''}")
        channel.measure = stated.or_else(
            replace(channel.measure, is_other=channel.measure.is_other and not rule.unit and not rule.series)
        )


def _one_of_each(shape: Shape, candidates: list[Channel]) -> list[Channel]:
    """One channel for each series, day and quantity."""
    groups = defaultdict(list)
    for channel in candidates:
        first = channel.values[0]
        if first.rule or not (channel.measure.is_other or (shape.is_wide and first.says(_PRICE))):
            groups[channel.series, channel.day, channel.measure.quantity].append(channel)
    has_named_series = any(series for series, _, _ in groups) and not shape.options.series
    chosen = []
    for (series, _, _), group in groups.items():
        if has_named_series and not series and group[0].values[0].says("total"):
            continue  # Beside a column for each series, their total is not one more.
        chosen += [each for each in group if each.values[0].rule] or [_best_of(shape, group)]
    return chosen


def _best_of(shape: Shape, rivals: list[Channel]) -> Channel:
    def keeping(test: Callable[[Column], object]) -> list[Channel]:
        return [each for each in rivals if test(each.values[0])] or rivals

    rivals = [each for each in rivals if any(column.distinct for column in each.values)] or rivals
    rivals = keeping(lambda column: not column.says(f"{_DERIVED}|{_MAY_BE_EXPORT}"))
    if len(rivals) > 1:
        rivals = keeping(lambda column: column.says(r"^[km]wh$") or not _only_rises(shape, column))
    if any(each.measure.unit and not each.measure.is_power and not each.values[0].says("total") for each in rivals):
        rivals = keeping(lambda column: not column.says("^(amount|value|reading)$"))  # Those may be money.
    best = min(rivals, key=lambda each: (not each.measure.unit, each.measure.is_power))
    if differing := [each for each in rivals if each is not best and not _is_same_energy(shape, best, each)]:
        raise shape.advisor.refusal(_which_values(shape, [best, *differing]), best.values[0].name)
    return best


def _is_same_energy(shape: Shape, first: Channel, second: Channel) -> bool:
    """Whether two channels give the same energy in different units, as kW does beside kWh."""
    if not (first.measure.unit and second.measure.unit) or first.measure.unit == second.measure.unit:
        return False
    pairs = zip(shape.numbers(first.values[0]), shape.numbers(second.values[0]), strict=True)
    ratio = UNITS[second.measure.unit] / UNITS[first.measure.unit]
    return all(abs((one or 0) - ratio * (other or 0)) <= 0.01 * abs(one or 0) + 0.06 for one, other in pairs)


def _which_values(shape: Shape, rivals: list[Channel]) -> str:
    shown = rivals[:4]
    entries = {
        f"only {chosen.values[0]} holds the readings": shape.advisor.entry(
            {key_of(each.values): "ignore" for each in rivals if each is not chosen}
        )
        for chosen in shown
    }
    for meaning, setting in (("a different meter", "series"), ("a different quantity: AI, AE, RI or RE", "quantity")):
        entries[f"each is {meaning}"] = shape.advisor.entry(
            {key_of(each.values): f"{{role: value, {setting}: {CHOOSE}}}" for each in rivals[:20]}
        )
    listed = ", ".join(str(each.values[0]) for each in shown)
    return f"Several columns could hold the same values: {listed}. {shape.advisor.either(entries)}"


def _settle_measure(shape: Shape, channel: Channel) -> None:
    column, unit = channel.values[0], shape.options.unit
    has_own_unit = bool(column.rule and column.rule.unit)
    scale = None if has_own_unit else _stated_scale(shape, channel)
    if channel.measure.is_other or scale:
        advice = shape.advisor.paste(
            {key_of(channel.values): f"{{role: value, unit: {CHOOSE}}}"}, "kWh, Wh, MWh, kW or MW"
        )
        cause = f": {quoted(scale)} puts a factor on it" if scale and scale != column.heading else ""
        raise shape.advisor.refusal(f"{column} is not in a known unit{cause}. If it is in one: {advice}", column.name)
    try:
        if unit and not has_own_unit:
            channel.measure.combined_with(Measure(unit))
    except ValueError as units:
        message = f"The heading and layout.yaml give {units}. Make them agree."
        raise shape.advisor.refusal(message, column.name) from None
    described = shape.having(*MEASURE_ROLES)
    measure = channel.measure.or_else(shape.default_measure)
    has_direction = measure.is_export is not None or shape.having(Role.QUANTITY, Role.DIRECTION)
    if not has_direction and not measure.is_reactive and (hint := _hint_of_export(shape, channel)):
        entries = {
            f"it is {meaning}": shape.advisor.entry({key_of(channel.values): f"{{role: value, quantity: {quantity}}}"})
            for meaning, quantity in (("import", "AI"), ("export", "AE"))
        }
        raise shape.advisor.refusal(
            f"{hint} suggests that {column} may be export. {shape.advisor.either(entries)}", column.name
        )
    # Wide tables and named quantities are nearly always in kWh, which is assumed with a warning. Other columns vary.
    may_assume = shape.is_wide or channel.day or channel.measure or described
    if not (measure.unit or may_assume):
        raise shape.advisor.refusal(
            f"The column {column} has no known unit. "
            + shape.advisor.paste(choices="kWh, Wh, MWh, kW or MW", unit=CHOOSE),
            column.name,
        )


def _stated_scale(shape: Shape, channel: Channel) -> str | None:
    """The heading or title that puts a factor on a channel's unit, if any does."""
    for column in channel.values:
        if is_scaled(without_slot(column.heading) if shape.is_wide else column.heading):
            return column.heading
    line = scaling_line(shape.title)
    # A layout that gives another unit, such as MWh for thousands of kWh, has allowed for the factor.
    return line if line and shape.options.unit in (None, measure_in(line).unit or "kwh") else None


def _hint_of_export(shape: Shape, channel: Channel) -> str | None:
    if channel.series and channel.series[0] != "mpan":
        return None
    if channel.values[0].says(_MAY_BE_EXPORT):
        return "Its heading"
    if (column := shape.series_column) and measure_in(column.heading).is_export:
        return f"The heading {column}"
    return (
        "The title or sheet name" if any(re.match(r"exports?($| mpan)", spaced(line)) for line in shape.title) else None
    )


def _find_total(shape: Shape, channel: Channel) -> None:
    """Find the column of a wide table's daily totals. It is used to check each row, and may show the unit."""
    for column in shape.having(Role.TOTAL, None):
        stated = measure_in(column.heading)
        is_anothers = any(each.total is column for each in shape.channels) or (
            len(shape.channels) > 1 and stated.quantity != channel.measure.quantity
        )
        if column.kind != Kind.NUMBER or is_anothers:
            continue
        ratio = total_ratio(shape, column, channel.values)
        if not (column.role or column.says(_TOTAL) or (ratio and (stated or column.says(f"total|{_VALUE}")))):
            continue
        column.role, channel.total = Role.TOTAL, column
        if channel.measure.unit or shape.default_measure.unit or shape.having(Role.UNIT, Role.QUANTITY):
            return
        if ratio not in (1, None):
            raise shape.advisor.refusal(
                f"{column} is {ratio:g} times the sum of the half hours, so they may not be in kWh. "
                + shape.advisor.paste(choices="their unit, such as kW or Wh,", unit=CHOOSE),
                column.name,
            )
        channel.measure = channel.measure.or_else(stated)
        return


def _flags_of(shape: Shape, channel: Channel) -> list[Column]:
    """A channel's columns of flags. A flag covers its whole row, unless its heading or place ties it to one value."""
    of_slots = {column for each in shape.channels for column in each.slot_flags}
    flags = [column for column in shape.having(Role.FLAG) if column not in of_slots]
    if len(shape.channels) == 1 or not flags:
        return flags
    values = [each.values[0].place for each in shape.channels]
    side = -1 if flags[0].place < values[0] else 1
    if len(flags) > 1 and all(any(flag.place == place + side for flag in flags) for place in values):
        return [flag for flag in flags if flag.place == channel.values[0].place + side]
    return [
        flag
        for flag in flags
        if not (stated := measure_in(flag.heading)) or stated.quantity == channel.measure.quantity
    ]
