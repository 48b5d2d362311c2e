"""Divides the top of a table into its title, its headings and a sample of its rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from itertools import zip_longest

from cdcm_pipeline.files.text_files import HEADING_SEARCH_ROWS
from cdcm_pipeline.rules.mpans import looks_like_mpan
from cdcm_pipeline.settlement.measures import is_only_a_measure
from cdcm_pipeline.settlement.times import EPOCH_TIME

SAMPLE_ROWS = 2000
FEWEST_SLOTS = 46
# What exports write for a value that they do not have.
NO_VALUE = ("", "-", "--", "null", "none", "nan", "na", "missing", "no data", "\\n")

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"([a-z]{{3,9}},? )?(\d{{1,4}}([-/. ])\d\d?\3\d{{1,4}}|\d\d?(st|nd|rd|th)?[-/. ]?{_MONTH}[-/., ]*\d\d(\d\d)?"
    rf"|\d{{4}}[-/. ]{_MONTH}[-/. ]\d\d?|{_MONTH}[-/. ]\d\d?(st|nd|rd|th)?[-/., ]+\d\d(\d\d)?"
    rf"|(19|20)\d\d[01]\d[0-3]\d(\d{{4}}|\d{{6}})?z?)([ t,:].*)?"
)
_TIME = re.compile(r"(1 day, )?(\d\d?:\d\d[0-9:.]*( ?[ap]m)?|\d\d?(\.\d\d)? ?[ap]m)( ?(-|\u2013|to) ?\d.*)?")
_NUMBER = re.compile(r"[-+\u2212(]?[£$€]?[-+]?[.,]?\d[\d.,' ]*(e[-+]?\d+)?[)%p-]?")
_TOTAL = re.compile(
    r"(?i)((grand|sub|daily|day|monthly)[ -]?)?(totals?|sum|average|avg|mean|(max|min)(imum)?)"
    r"(:| (for|of) .*| \(?([km]wh?|consumption|units|energy).*)?|.* total"
)


class Kind(Enum):
    """What a cell looks like. It may yet prove faulty, as the date 31/02/2023 would."""

    BLANK = 0
    DATE = 1
    TIME = 2
    NUMBER = 3
    TEXT = 4


@lru_cache(8192)
def kind_of(cell: str) -> Kind:
    text = cell[:100].lower()
    if text in NO_VALUE:
        return Kind.BLANK
    if _TIME.fullmatch(text) or text.startswith(("1899-12-3", "1900-01-01")):
        return Kind.TIME
    if _DATE.fullmatch(text):
        return Kind.DATE
    return Kind.NUMBER if _NUMBER.fullmatch(text) else Kind.TEXT


def is_total(cell: str) -> bool:
    """Whether this names a row of totals or averages."""
    return bool(_TOTAL.fullmatch(cell[:100]))


def count_figures(row: Sequence[str]) -> int:
    return sum(kind_of(cell.strip()) not in (Kind.BLANK, Kind.TEXT) for cell in row[:200])


@dataclass(frozen=True)
class Sample:
    """The top of a table. `rows` are those that look like readings; `lines_above` counts the title and headings."""

    title: list[str]
    headings: list[str]
    rows: list[list[str]]
    lines_above: int


def sample_of(rows: list[list[str]], heading_row: str | None) -> Sample | None:
    """A table's sample, or None if no row looks like readings. `heading_row` is the setting from layout.yaml."""
    kinds = [tuple(map(kind_of, row)) for row in rows[: 2 * HEADING_SEARCH_ROWS]]
    usual = _usual_kinds(rows, kinds)
    if usual is None:
        return None
    # The column that best tells readings from other rows: that of the dates, if they look like dates.
    key_place = next(usual.index(kind) for kind in (Kind.DATE, Kind.TIME, Kind.NUMBER) if kind in usual)
    first = next(number for number, row in enumerate(kinds) if _is_like(row, usual, key_place))
    if heading_row is None:
        start, end = _heading_lines(rows, kinds[:first], usual, key_place)
    else:
        start, end = (first, first) if heading_row == "none" else (int(heading_row) - 1, int(heading_row))
    body = [row for row in rows[end:] if key_place < len(row) and kind_of(row[key_place]) == usual[key_place]]
    headings = [" ".join(filter(None, parts)) for parts in zip_longest(*rows[start:end], fillvalue="")]
    headings = headings or [""] * max(map(len, body), default=0)
    title = [" ".join(filter(None, row)) for row in rows[:start]]
    return Sample(title, headings, body, end) if body else None


def _usual_kinds(rows: list[list[str]], kinds: list[tuple[Kind, ...]]) -> tuple[Kind, ...] | None:
    """The commonest kinds of cell in a row of readings. The later wins a tie, since titles come first."""
    dated = [
        each
        for row, each in zip(rows, kinds, strict=False)
        if Kind.NUMBER in each and (Kind.DATE in each or Kind.TIME in each or any(map(EPOCH_TIME.fullmatch, row)))
    ]
    numeric = [each for each in kinds if each.count(Kind.NUMBER) > 1]
    # A date in a title must not outvote a table whose own dates are bare numbers.
    candidates = dated if 3 * len(dated) >= len(numeric) else numeric
    # Failing those, take rows with a date, since every value near the top may be blank.
    candidates = candidates or [each for each in kinds[1:] if Kind.DATE in each and len(each) > 1]
    counts = Counter(reversed(candidates))
    return max(counts, key=lambda each: counts[each] * (len(each) - each.count(Kind.BLANK))) if counts else None


def _is_like(row: tuple[Kind, ...], usual: tuple[Kind, ...], key_place: int) -> bool:
    pairs = [pair for pair in zip(row, usual, strict=False) if pair[1] not in (Kind.BLANK, Kind.TEXT)]
    agreeing = sum(kind in (expected, Kind.BLANK) for kind, expected in pairs)
    has_number = (Kind.NUMBER, Kind.NUMBER) in pairs or Kind.NUMBER not in usual
    return row[key_place : key_place + 1] == (usual[key_place],) and has_number and agreeing > 0.75 * len(pairs)


def _heading_lines(
    rows: list[list[str]], above: list[tuple[Kind, ...]], usual: tuple[Kind, ...], key_place: int
) -> tuple[int, int]:
    """Where the headings start and end, among the rows above the first readings. They are equal if there are none."""
    filled = len(usual) - usual.count(Kind.BLANK)

    def could_head(number: int) -> bool:
        row = rows[number]
        name = row[key_place] if key_place < len(row) else ""
        if 2 * sum(map(bool, row)) < filled or len(row) < 2 or row[0].upper() == "HDR":
            return False
        if name:
            return kind_of(name) == Kind.TEXT and not re.search(r"\d.*\d.*\d", name) and not is_total(name)
        numbers = [cell for cell in row if kind_of(cell) == Kind.NUMBER and not looks_like_mpan(cell)]
        return not numbers or numbers[:FEWEST_SLOTS] == [str(slot + 1) for slot in range(FEWEST_SLOTS)]

    line = next((number for number in reversed(range(len(above))) if could_head(number)), None)
    if line is None:
        # Rows as wide as the readings are faulty readings, to be refused, and not a title.
        faulty = (
            number
            for number, row in enumerate(above)
            if len(row) == len(usual) and count_figures(rows[number]) >= max(filled - 1, 2)
        )
        first = next(faulty, len(above))
        return first, first
    # Headings may take two rows, such as names over units, or MPANs over repeated names.
    names = list(filter(None, rows[line]))
    is_partial = not any(rows[line][key_place : key_place + 1]) or len(set(names)) < len(names) < FEWEST_SLOTS
    if line and len(rows[line - 1]) == len(rows[line]) and is_partial and sum(map(bool, rows[line - 1])) > 1:
        return line - 1, line + 1
    below = list(filter(None, rows[line + 1])) if line + 1 < len(above) else []
    return line, line + 1 + (bool(below) and all(map(is_only_a_measure, below)))
