"""The range outside which an input draws a warning. They are this project's own, and no part of the law.

`chosen.csv` is edited directly. `measured.csv` is written by `benchmarks/usual_ranges.py`, from real areas' inputs.
`docs/checks.md` explains the columns.
"""

import csv
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cdcm_pipeline.problems import number_text
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, tariff_list

FOLDER = Path(__file__).parent
AREA_MWH, OTHER_MWH, SERVICE = "area MWh", "other MWh", "service"
_PER_IN_WORDS = {AREA_MWH: "each MWh that the area distributes", OTHER_MWH: "each MWh in the row's other columns"}


def _three_digits(value: float) -> str:
    return number_text(value, 3)


class UsualRange(NamedTuple):
    """One cell's usual range.

    `low`, `high` and `noise` are for each unit of `per`. `change` is the greatest usual factor on last year.
    """

    table: str
    row: str
    column: str
    per: str = ""
    low: float | None = None
    high: float | None = None
    may_be_zero: bool = False
    change: float | None = None
    noise: float | None = None

    @classmethod
    def of(cls, record: Mapping[Any, Any]) -> "UsualRange":
        """The range in a row of a CSV file, or of the study's table `usual_ranges`."""
        given = {name: value for name, value in record.items() if value == value and value not in ("", None)}
        numbers: dict[str, Any] = {
            name: float(given[name]) for name in ("low", "high", "change", "noise") if name in given
        }
        place = given["table"], given.get("row", "*"), given["column"], given.get("per", "")
        return cls(*place, may_be_zero=given.get("may_be_zero") == "yes", **numbers)

    @property
    def has_limits(self) -> bool:
        return self.low is not None or self.high is not None

    def times(self, scale: float) -> "UsualRange":
        """The range in the cell's own unit, where its `per` has this value."""
        slack = (self.noise or 0) * scale
        low = None if self.low is None else self.low * scale - slack
        low = None if low is not None and low < 0 <= (self.low or 0) else low
        return self._replace(per="", low=low, high=None if self.high is None else self.high * scale + slack)

    def in_words(self, figure: Callable[[float], str] = _three_digits) -> str:
        """The range as a phrase. `figure` writes each limit as text."""
        if self.per == SERVICE:
            return f"weight × cost of {span_in_words(self.low, self.high)}, summed over the user type's models"
        per = f" for {_PER_IN_WORDS.get(self.per, f'each unit of {self.per}')}" if self.per else ""
        return f"{'0, or ' if self.may_be_zero else ''}{span_in_words(self.low, self.high, figure)}{per}"

    def __str__(self) -> str:
        return self.in_words()


class RangeList:
    """Ranges in order of precedence, indexed by the cells that they cover."""

    def __init__(self, ranges: Iterable[UsualRange]) -> None:
        self.ranges = list(ranges)
        self._named: dict[tuple[str, str, str], list[int]] = {}
        self._patterns: dict[tuple[str, str], list[tuple[int, re.Pattern[str]]]] = {}
        for place, each in enumerate(self.ranges):
            if "*" in each.row:
                pattern = re.compile(".*".join(map(re.escape, each.row.lower().split("*"))))
                self._patterns.setdefault((each.table, each.column), []).append((place, pattern))
            else:
                self._named.setdefault((each.table, each.column, each.row.lower()), []).append(place)

    def covering(self, table: str, names: Iterable[str], column: str) -> list[UsualRange]:
        """The first range of each `per` that covers a row with any of these names."""
        places = []
        for name in map(str.lower, names):
            places += self._named.get((table, column, name), [])
            places += [place for place, pattern in self._patterns.get((table, column), []) if pattern.fullmatch(name)]
        firsts: dict[str, UsualRange] = {}
        for place in sorted(places):
            firsts.setdefault(self.ranges[place].per, self.ranges[place])
        return list(firsts.values())


def read_ranges(name: str) -> list[UsualRange]:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [UsualRange.of(record) for record in csv.DictReader(file)]


@cache
def default_ranges() -> RangeList:
    return RangeList([*read_ranges("chosen"), *read_ranges("measured")])


@cache
def _tariff_classes() -> dict[str, tuple[str, ...]]:
    return {
        row["tariff"]: (
            f"Any boundary: {row['all_the_way_tariff']}",
            *([] if row["boundary"] == ALL_THE_WAY else [f"LDNO: {row['user_type']}"]),
        )
        for row in tariff_list().rows
    }


def names_of(table: str, row: str, kind: str = "") -> tuple[str, ...]:
    """A row's key, and the other names by which a range may cover it."""
    return (row, *(_tariff_classes().get(row, ()) if table == "volumes" else ()), *filter(None, [kind]))


def ranges_of(table: str, names: Iterable[str], column: str, own: RangeList | None = None) -> list[UsualRange]:
    """A cell's ranges. A study's `own` limits replace all the default limits, and its `change` the default change."""
    names = tuple(names)
    defaults = default_ranges().covering(table, names, column)
    overrides = own.covering(table, names, column) if own else []
    if not overrides:
        return defaults
    change = next((each.change for each in (*overrides, *defaults) if each.change), None)
    kept = [each for each in overrides if each.has_limits] or defaults or overrides
    return [each._replace(change=None if place else change) for place, each in enumerate(kept)]


def span_in_words(low: float | None, high: float | None, figure: Callable[[float], str] = _three_digits) -> str:
    if low is None or high is None:
        return f"up to {figure(high or 0)}" if low is None else f"at least {figure(low)}"
    return f"{figure(low)} to {figure(high)}"
