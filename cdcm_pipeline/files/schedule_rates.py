"""Reads the rates in any distributor's schedule of charges. `formats/schedule/` reads the rest of one."""

import re
from functools import cache, cached_property
from pathlib import Path

import pandas as pd

from cdcm_pipeline.files.sheets import Sheet, as_shown, tariff_rows
from cdcm_pipeline.files.text_files import is_workbook, read_bytes
from cdcm_pipeline.files.workbook_reading import Workbook
from cdcm_pipeline.problems import InputError, Problem, quoted, refusal
from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS, components_of, tariff_names, user_type_names
from cdcm_pipeline.rules.years import FIRST_YEAR, latest_known_year, parse_year, year_starting
from data_contracts.inputs.volumes import TARIFFS

ANNEX_1 = r"(?i)\s*annex\s*1(?!\d)"
FIRST_RATE_COLUMN = 3
# What each rate's heading must mention, so that an inserted column cannot pass unnoticed.
_RATE_WORDS = ("red|black|1", "amber|yellow|2", "green|3", "fixed", "^capacity", "exce", "reactive")


def is_schedule(path: Path, file: str) -> bool:
    content = read_bytes(path, file)
    return is_workbook(content) and any(re.match(ANNEX_1, name) for name in Workbook(content, file).sheet_names)


class ScheduleRates:
    """A published schedule's year, company and rates. `file` is its name in messages."""

    def __init__(self, path: Path, file: str | None = None) -> None:
        self.file = file or str(path)
        content = read_bytes(path, self.file)
        if not is_workbook(content):
            raise refusal("This is not an Excel workbook. Give a schedule of charges, as published.", self.file)
        self._workbook = Workbook(content, self.file)
        annex = self._sheet(ANNEX_1)
        if annex is None:
            sheets = ", ".join(self._workbook.sheet_names[:8])
            raise refusal(
                f"This is not a schedule of charges: no sheet's name starts with Annex 1. It has {sheets}.", self.file
            )
        self._annex_1, self.sha256 = annex, self._workbook.sha256
        self._unrounded: list[Problem] = []

    def _sheet_name(self, start: str) -> str | None:
        names = self._workbook.sheet_names
        return next((name for name in names if re.match(start, " ".join(name.lower().split()))), None)

    def _sheet(self, start: str) -> Sheet | None:
        name = self._sheet_name(start)
        return None if name is None else Sheet(f"{self.file}, sheet {name.strip()}", self._workbook.rows(name))

    @cached_property
    def year(self) -> str | None:
        title = re.search(r"from\s+\w+\s+april\s+(\d{4})", self._annex_1.text(1, 0).lower())
        overview = self._sheet("overview")
        return (overview and parse_year(overview.text(3, 2))) or (title and year_starting(int(title[1]))) or None

    @property
    def _rules_year(self) -> str:
        return max(self.year or latest_known_year(), FIRST_YEAR)

    @cached_property
    def company(self) -> str | None:
        overview = self._sheet("overview")
        return overview.text(3, 1) or None if overview else None

    @cached_property
    def tariffs(self) -> pd.DataFrame:
        """The rows of `tariffs.csv`."""
        problems: list[Problem] = []
        rates: dict[str, dict[str, float]] = {}
        for annex in filter(None, [self._annex_1, self._sheet(r"annex ?4(?!\d)")]):
            heading = annex.find_row("tariffname") or 0
            for column, words in enumerate(_RATE_WORDS, FIRST_RATE_COLUMN):
                if heading and not re.search(words, found := annex.text(heading, column).lower()):
                    message = (
                        f"Found {quoted(found)} where the heading of {COMPONENTS[column - FIRST_RATE_COLUMN]} belongs. "
                        "Restore the columns."
                    )
                    problems.append(annex.problem(message, heading, column))
            for row, tariff in tariff_rows(annex, problems, rates):
                rates[tariff] = self._rates(annex, row, tariff, problems)
        offered = [{"tariff": tariff, **rates[tariff]} for tariff in TARIFFS if rates.get(tariff)]
        if problems or not offered:
            raise InputError(
                problems or [Problem("No tariff here has any rate. Fill them in.", file=self._annex_1.name)]
            )
        return pd.DataFrame(offered, columns=["tariff", *COMPONENTS]).astype(dict.fromkeys(COMPONENTS, float))

    def _rates(self, annex: Sheet, row: int, tariff: str, problems: list[Problem]) -> dict[str, float]:
        """One tariff's rates, by component. A row with no number at all has none: the tariff is not offered."""
        if self.year and tariff not in _tariffs_like_those_of(self._rules_year):
            message = f"Found {quoted(tariff)}, which is not a tariff in {self.year}. Correct the name, or the year."
            problems.append(annex.problem(message, row, 0))
            return {}
        numbers: dict[str, float | None] = {}
        components = components_of(tariff, self._rules_year)
        for column, component in enumerate(COMPONENTS, FIRST_RATE_COLUMN):
            number = numbers[component] = annex.number(row, column, problems)
            # Before exceeded capacity had its own rate, a schedule could repeat the capacity rate there.
            is_repeat = component == "exceeded_capacity" and number == numbers["capacity"]
            if number and component not in components and not is_repeat:
                problems.append(
                    annex.problem(f"Found {number:g}, but {tariff} has no {component} rate. Clear it.", row, column)
                )
            elif number and abs(number - round(number, DECIMALS[component])) > 1e-9:
                self._unrounded.append(annex.unrounded(number, row, column))
        if all(number is None for number in numbers.values()):
            return {}
        return {each: as_shown(numbers[each] or 0, DECIMALS[each]) for each in components}

    @property
    def rounding_warnings(self) -> list[Problem]:
        """Warnings of the first few rates that had to be rounded to their published decimals."""
        return self._unrounded[:5]


@cache
def _tariffs_like_those_of(year: str) -> set[str]:
    """Every tariff of the year's user types. One in the wrong band or at the wrong boundary is only a warning."""
    return {tariff for user_type in user_type_names(year) for tariff in tariff_names(user_type=user_type)}
