"""Which tables a folder holds, as files or as sheets of `inputs.xlsx`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from cdcm_pipeline import limits
from cdcm_pipeline.files.cells import plain, text_of
from cdcm_pipeline.files.schedule_rates import ScheduleRates, is_schedule
from cdcm_pipeline.files.text_files import HEADING_SEARCH_ROWS, read_bytes
from cdcm_pipeline.files.workbook_reading import Workbook
from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.rules.years import FIRST_YEAR
from cdcm_pipeline.study.folders import visible_children
from cdcm_pipeline.study.tables import Grid, Table, grid_of_file, grid_of_sheet, is_blank_form, read_table
from data_contracts.batch import Origin
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *_WORKBOOK_SUFFIXES)
_CONTRACTS = {plain(name): contract for name, contract in INPUTS.items()}


@dataclass(frozen=True)
class Entry:
    file: str
    path: Path
    sheet: str | None = None


@dataclass
class FolderContents:
    """The tables in one folder. `label` names it in messages: a year's name, or nothing for the area's own."""

    folder: Path
    label: str
    entries: dict[str, Entry] = field(default_factory=dict)
    # Sheets that are still as the input workbook left them, and so give no table.
    blank_forms: dict[str, Entry] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    is_readable: bool = True
    workbook: Workbook | None = None
    _sheets: dict[str, Grid] = field(default_factory=dict)
    _tables: dict[str, Table] = field(default_factory=dict)

    def __post_init__(self) -> None:
        unknown_files = []
        for name, entry in self._listing():
            contract = _CONTRACTS.get(plain(name))
            if contract is None:
                unknown_files.append((name, entry))
            elif self._is_blank_form(entry, contract):
                self.blank_forms[contract.name] = entry
            elif contract.per_area == bool(self.label):
                home = "the area's folder, beside the years" if contract.per_area else "a year's folder"
                self.problems.append(
                    Problem(f"This is not read: it belongs in {home}. Move it.", "warning", file=entry.file)
                )
            elif contract.name in self.entries:
                other = self.entries[contract.name].file
                self.problems.append(Problem(f"This table is also given as {other}. Keep one.", file=entry.file))
            else:
                self.entries[contract.name] = entry
        self.problems += filter(None, (self._near_miss(name, entry) for name, entry in unknown_files))

    def _listing(self) -> list[tuple[str, Entry]]:
        listing = []
        for path in (path for path in visible_children(self.folder) if not path.is_dir()):
            file, suffix = f"{self.label}/{path.name}".lstrip("/"), path.suffix.lower()
            if plain(path.stem) == "inputs" and suffix in _WORKBOOK_SUFFIXES and not self.workbook:
                try:
                    self.workbook = Workbook(read_bytes(path, file), file)
                except InputError as error:
                    self.problems += error.problems
                    self.is_readable = False
                    continue
                listing += [
                    (sheet, Entry(f"{file}, sheet {sheet}", path, sheet)) for sheet in self.workbook.sheet_names
                ]
            else:
                listing.append((path.stem if suffix in _TABLE_SUFFIXES else path.name, Entry(file, path)))
        return listing

    def _grid(self, entry: Entry, contract: Contract) -> Grid:
        if not (entry.sheet and self.workbook):
            return grid_of_file(entry.path, entry.file, contract)
        if entry.sheet not in self._sheets:
            self._sheets[entry.sheet] = grid_of_sheet(self.workbook, entry.sheet, entry.file)
        return self._sheets[entry.sheet]

    def _is_blank_form(self, entry: Entry, contract: Contract) -> bool:
        """Whether a sheet is an unfilled form. One that cannot be read is not, so that its problems are reported."""
        with suppress(InputError):
            return entry.sheet is not None and is_blank_form(self._grid(entry, contract), contract)
        return False

    def _near_miss(self, name: str, entry: Entry) -> Problem | None:
        """A problem if an unread file looks like a table. It is an error if another table, or none, would be used."""
        stem = plain(name.split(".")[0])
        names = {**{key: contract.name for key, contract in _CONTRACTS.items()}, "inputs": "inputs"}
        likeness, nearest = max((SequenceMatcher(None, stem, key).ratio(), key) for key in names)
        if likeness < 0.8:
            if look_alike := self._table_by_headings(entry):
                proper = look_alike if entry.sheet else f"{look_alike}.csv"
                message = (
                    f"This is not read, but it has the headings of {look_alike}. "
                    f"Rename it {proper} if it is that table; if not, move it."
                )
                return Problem(message, "warning", file=entry.file)
            nearest = min(
                (key for key in names if len(key) > 6 and key.removesuffix("s") in stem),
                key=lambda key: (stem.find(key.removesuffix("s")), -len(key)),
                default="",
            )
        if not nearest:
            return None
        table = names[nearest]
        proper = "inputs.xlsx" if table == "inputs" else table if entry.sheet else f"{table}.csv"
        is_slip = likeness >= 0.9 and table not in self.entries and not (table == "inputs" and self.entries)
        message = f"This is not read, but its name is nearly {proper}. Rename it if it is that table; if not, move it."
        return Problem(message, "error" if is_slip else "warning", file=entry.file)

    def _table_by_headings(self, entry: Entry) -> str | None:
        """The table whose headings an unread file or sheet has. One that is large or damaged is passed over."""
        with suppress(InputError, OSError):
            if entry.sheet and self.workbook:
                return _best_match(self.workbook.rows(entry.sheet)) if self.workbook.is_small(entry.sheet) else None
            if entry.path.suffix.lower() in _TABLE_SUFFIXES and entry.path.stat().st_size < limits.MEGABYTE:
                return _best_match(grid_of_file(entry.path, entry.file).rows)
        return None

    def table(self, contract: Contract) -> Table:
        if contract.name not in self._tables:
            try:
                self._tables[contract.name] = self._read(self.entries[contract.name], contract)
            except InputError as error:
                self._tables[contract.name] = Table([], error.problems)
        return self._tables[contract.name]

    def _read(self, entry: Entry, contract: Contract) -> Table:
        if contract.name == "previous_tariffs" and not entry.sheet and is_schedule(entry.path, entry.file):
            return _tariffs_in_schedule(ScheduleRates(entry.path, entry.file))
        return read_table(self._grid(entry, contract), contract)


def _tariffs_in_schedule(schedule: ScheduleRates) -> Table:
    """A schedule's rates as rows of `previous_tariffs`. A tariff that its year did not have is left out."""
    rows = schedule.tariffs.assign(year=schedule.year)
    if schedule.year and schedule.year >= FIRST_YEAR:
        rows = rows[rows["tariff"].isin(tariff_names(schedule.year))]
    records: list[dict[Any, Any]] = [{**row, "origin": Origin(schedule.file)} for row in rows.to_dict("records")]
    return Table(records, schedule.rounding_warnings, schedule.sha256)


def _best_match(rows: Sequence[Sequence[Any]]) -> str | None:
    """The table with the most headings among those whose every required heading, or parameter, is here."""
    top = [{plain(text_of(cell)) for cell in row[:100]} for row in rows[:HEADING_SEARCH_ROWS]]
    matches = {}
    for name, contract in INPUTS.items():
        needed = {plain(column.heading) for column in contract.columns.values() if not column.optional}
        places = [set[str]().union(*top)] if contract.by_parameter else top
        if len(needed) > 1 and any(needed <= texts for texts in places):
            matches[name] = len(needed)
    return max(matches, key=matches.__getitem__, default=None)
