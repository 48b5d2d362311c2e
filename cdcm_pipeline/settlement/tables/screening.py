"""Holds every row of a block to what the sample showed, and passes over the rows that are not readings."""

from collections.abc import Callable, Iterable
from functools import reduce

import numpy as np
import pyarrow as pa

from cdcm_pipeline.files.cells import text_of
from cdcm_pipeline.problems import quoted
from cdcm_pipeline.settlement import labels, times
from cdcm_pipeline.settlement.advice import translation
from cdcm_pipeline.settlement.blocks.decoding import Mask, cells_where, dictionary_coded, distinct_cells
from cdcm_pipeline.settlement.layout import SKIP
from cdcm_pipeline.settlement.recognition.sample import Kind, is_total, kind_of
from cdcm_pipeline.settlement.recognition.shape import NUMERIC_ROLES, Column
from cdcm_pipeline.settlement.recognition.word_columns import follows_the_calendar, would_change_meaning
from cdcm_pipeline.settlement.roles import SERIES_ROLES, Role
from cdcm_pipeline.settlement.tables.rows import Rows

# A label with more words than this is a name or a reference, and not a code for a quantity or a flag.
_MOST_CODES = 6
# An ordinary date, time, period or MPAN.
_FIGURES = r"^\s*[0-9](.*[0-9])?(Z| [AP]M)?\s*$"


def screen(rows: Rows) -> None:
    for column in rows.shape.read_columns:
        if column.role not in NUMERIC_ROLES:  # Columns of words are read several times, so code them once.
            rows.block.columns[column.place] = dictionary_coded(rows.block.columns[column.place])
        if column.words:
            _translate(rows, column)
    _skip_other_rows(rows)
    _check_widths(rows)
    for column in rows.shape.having(Role.LABEL):
        _check_label(rows, column)
        _check_steady(rows, column)
    for column in rows.shape.meter_labels:
        _check_one_meter(rows, column)
    rows.optional(Role.DURATION, times.parse_duration)


def _skip_other_rows(rows: Rows) -> None:
    """Skip empty rows, repeated headings, totals and a footer. Only rows with no date or no series are examined."""
    shape, cells, decoder = rows.shape, rows.block.columns, rows.decoder
    timing = shape.find(Role.DATE, Role.TIMESTAMP, Role.TIME, Role.PERIOD, Role.YEAR) or shape.columns[0]
    is_odd = cells_where(
        cells[timing.place], lambda text: kind_of(text) in (Kind.BLANK, Kind.TEXT) or is_total(text), _FIGURES
    )
    for column in shape.having(*SERIES_ROLES, Role.PERIOD, Role.TIME):
        is_odd |= cells_where(cells[column.place], is_total, _FIGURES)
    if rows.block.widths is not None:
        is_odd |= rows.block.widths < 3
    if not is_odd.any():
        return
    odd = np.flatnonzero(is_odd)
    of_odd = {place: column.take(odd) for place, column in cells.items()}

    def any_cell(test: Callable[[str], object], columns: Iterable[Column] = shape.read_columns) -> Mask:
        return reduce(np.logical_or, [cells_where(of_odd[column.place], test) for column in columns])

    is_empty, is_sum = ~any_cell(bool), any_cell(is_total)

    # Files joined end to end repeat their headings, which must be the same: a unit or an order may differ.
    matches = {place: cells_where(column, shape.columns[place].heading.__eq__) for place, column in of_odd.items()}
    is_heading = matches[timing.place] & bool(timing.heading)
    differs = np.zeros(len(is_odd), bool)
    differs[odd] = is_heading & ~np.logical_and.reduce(list(matches.values()))
    decoder.refuse(differs, None, lambda _: "These headings differ from the first. Split the file here.")

    # A note with readings below it might be the title of another meter's, so only the last rows can be a footer.
    has_value = any_cell(lambda text: kind_of(text) == Kind.NUMBER, shape.having(*NUMERIC_ROLES))
    has_mpan = any_cell(labels.mpans_in)
    is_last = odd + len(odd) - np.arange(len(odd)) == len(is_odd)
    has_words = any_cell(lambda text: text[:1].isalpha() or text[:1] in ("*", "#", "©"))
    is_footer = is_last & has_words & ~has_value & ~has_mpan
    decoder.skipped[odd] |= is_empty | is_heading | is_sum | is_footer
    if (is_sum & ~is_heading).any():
        rows.result.notes.add("rows of totals are not read")
    if (is_footer & ~is_heading & ~is_sum).any():
        rows.result.notes.add("the notes below the last reading are not read")


def _translate(rows: Rows, column: Column) -> None:
    distinct, codes = distinct_cells(rows.block.columns[column.place])
    words = [column.words.get(text.lower(), text) for text in map(text_of, distinct)]
    rows.block.columns[column.place] = cells = pa.DictionaryArray.from_arrays(codes, pa.array(words, pa.string()))
    if SKIP in words:
        rows.decoder.skipped |= cells_where(cells, SKIP.__eq__)
        rows.result.notes.add(f"layout.yaml skips some rows by {column}")


def _check_widths(rows: Rows) -> None:
    shape, widths = rows.shape, rows.block.widths
    if widths is None:
        return
    rows.decoder.refuse(
        widths > len(shape.columns),
        None,
        lambda row: (
            f"This row has {widths[row]} cells under {len(shape.columns)} headings. "
            "Remove the extra separator, or add the missing headings."
        ),
    )
    # If a long table's row has lost a cell, a price may have slid into the place of its value.
    first_value = shape.channels[0].values[0].place
    later = [each.place for each in shape.having(Role.PRICE, Role.OTHER_NUMBER) if each.place > first_value]
    if later and not shape.is_wide:
        rows.decoder.refuse(
            (widths > first_value) & (widths <= later[0]),
            None,
            lambda row: f"This row has only {widths[row]} cells under {len(shape.columns)} headings. Restore the rest.",
        )


def _check_label(rows: Rows, column: Column) -> None:
    def check(word: str) -> None:
        if would_change_meaning(column, word):
            raise ValueError(f"which could change what this row's values mean. {_label_advice(rows, column, [word])}")

    rows.coded(column, check)


def _check_steady(rows: Rows, column: Column) -> None:
    """Refuse a label that comes and goes, since it may describe the readings. It may change once, as a meter does."""
    distinct, codes = distinct_cells(rows.block.columns[column.place])
    if not 1 < len(distinct) <= _MOST_CODES or follows_the_calendar(column):
        return
    order = np.flatnonzero(rows.usable)
    owners = rows.owners()[order]
    order, owners = order[np.argsort(owners, kind="stable")], np.sort(owners)
    spells = owners.astype(np.int64) * len(distinct) + codes[order]
    starts = np.flatnonzero(np.diff(spells, prepend=-1))
    returns = np.delete(starts, np.unique(spells[starts], return_index=True)[1])
    if len(returns):
        words = list(map(text_of, distinct))
        is_return = np.zeros(len(codes), bool)
        is_return[order[returns]] = True
        message = (
            f"This goes back and forth among {', '.join(map(quoted, words))} within one series, so it could change "
            f"what the values mean. {_label_advice(rows, column, words)}"
        )
        rows.decoder.refuse_once(is_return, column.name, message)


def _label_advice(rows: Rows, column: Column, words: list[str]) -> str:
    advisor, words = rows.shape.advisor, list(dict.fromkeys([*column.distinct[:20], *words]))
    rules = {
        "its words stand for AI, AE, RI or RE (skip drops a word's rows)": translation(Role.QUANTITY, words),
        "they stand for actual or estimated": translation(Role.FLAG, words),
        "they are settlement runs": Role.RUN,
        "they say nothing about the values": Role.IGNORE,
    }
    return advisor.either({meaning: advisor.entry({column.key: rule}) for meaning, rule in rules.items()})


def _check_one_meter(rows: Rows, column: Column) -> None:
    """Refuse a second name in a table that is read as one series, since it may be a second meter."""
    shape, cells = rows.shape, rows.block.columns[column.place]
    names = {text: _meter_in(text) for text in map(text_of, distinct_cells(cells)[0])}
    first = _meter_in(next(iter(column.distinct), ""))
    if shape.series and shape.series[0] == "mpan" and labels.mpans_in(first):
        first = shape.series[1]
    is_other: Mask = cells_where(cells, lambda text: bool(first) and names[text] not in (first, "")) & rows.usable
    if not is_other.any():
        return
    other = text_of(cells[int(is_other.argmax())].as_py())
    words = dict.fromkeys([*column.distinct[:20], other])
    rule = str(column.role) if column.role in SERIES_ROLES else translation(Role.MPAN, words)
    entries = {"each is a series of its own": shape.advisor.entry({column.key: rule})}
    entries["they are all the same series"] = shape.advisor.entry({column.key: Role.IGNORE})
    rows.decoder.refuse_once(
        is_other,
        column.name,
        f"Found {quoted(other)}, but the whole file is read as {quoted(first)} alone. {shape.advisor.either(entries)}",
    )


def _meter_in(text: str) -> str:
    return "" if kind_of(text) == Kind.BLANK else next(iter(labels.mpans_in(text)), text)
