"""Gathers each year's tables, inherited ones included, into one batch, and checks it against the contracts."""

import os
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

import pandas as pd

from cdcm_pipeline import limits
from cdcm_pipeline.problems import InputError, Problem, about_inherited_table, errors_in
from cdcm_pipeline.rules.tariffs import user_type_names
from cdcm_pipeline.rules.years import FIRST_YEAR, has_profile_classes, latest_known_year, parse_year
from cdcm_pipeline.study.contents import FolderContents
from cdcm_pipeline.study.folders import HISTORY_FOLDER, Area, AreaYear
from cdcm_pipeline.study.model_inputs import derived_from
from cdcm_pipeline.study.tables import Table, grid_of_file, grid_of_frame, headings_of, read_table
from data_contracts.batch import Batch, Source
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS
from data_contracts.validation import validate

# These required tables may have no rows, which means "none". In any other, that is an error.
_MAY_BE_EMPTY = {"customer_contributions", "service_models", "service_model_use"}


@dataclass(frozen=True)
class Loaded:
    """The years that passed, as scenarios numbered by their place in the request, and the problems of all."""

    batch: Batch
    problems: list[Problem]


def load_years(
    years: Sequence[AreaYear],
    tables: Collection[str] = tuple(INPUTS),
    *,
    frames: Mapping[str, pd.DataFrame] | None = None,
    require: Collection[str] | None = None,
) -> Loaded:
    """Read the named tables. `require` names those that must exist, in place of the contracts' own choice."""
    contracts = [contract for name, contract in INPUTS.items() if name in tables]
    required = {contract.name for contract in contracts if contract.required} if require is None else set(require)
    supplied = {name: _read_frame(frame, INPUTS[name]) for name, frame in (frames or {}).items()}
    contents = cache(FolderContents)
    readers = [_YearReader(year, contents, supplied) for year in years]
    readable = {scenario: reader for scenario, reader in enumerate(readers) if reader.read(contracts, required)}
    batch = _batch_of(readable, contracts)
    problems = _combined([problem for reader in readers for problem in reader.problems], batch, contracts)
    failed = {(problem.area, problem.year) for problem in errors_in(problems)}
    passed = [scenario for scenario, year in enumerate(years) if (year.area.name, year.year) not in failed]
    return Loaded(batch.only(passed) if failed else batch, problems)


def read_unchecked(years: Mapping[int, AreaYear], tables: Collection[str]) -> Batch:
    """Years to compare with, by scenario, not held to their contracts. A table that cannot be read has no rows."""
    contracts, contents = [contract for name, contract in INPUTS.items() if name in tables], cache(FolderContents)
    readers = {scenario: _YearReader(year, contents, {}) for scenario, year in years.items()}
    for reader in readers.values():
        reader.read(contracts, set())
        reader.rows |= {problem.table: [] for problem in errors_in(reader.problems) if problem.table}
    return _batch_of(readers, contracts)


def _batch_of(readers: Mapping[int, "_YearReader"], contracts: list[Contract]) -> Batch:
    def rows_of(name: str) -> list[dict[str, Any]]:
        return [{**row, "scenario": scenario} for scenario, each in readers.items() for row in each.rows.get(name, [])]

    return Batch(
        scenario_frame((scenario, each.area_year, each.has_history) for scenario, each in readers.items()),
        {contract.name: contract.frame(rows_of(contract.name)) for contract in contracts},
        {scenario: reader.sources for scenario, reader in readers.items()},
        {reader.area_year.area.name: reader.area_year.area.folder for reader in readers.values()},
        next((reader.area_year.area.outputs for reader in readers.values()), None),
        {scenario: reader.sheets for scenario, reader in readers.items()},
    )


def scenario_frame(scenarios: Iterable[tuple[int, AreaYear, bool]]) -> pd.DataFrame:
    rows = [(scenario, each.area.name, each.year, "", each.year, history) for scenario, each, history in scenarios]
    dtypes = {
        "scenario": "int64",
        "area": "str",
        "year": "str",
        "name": "str",
        "rules_year": "str",
        "has_history": "bool",
    }
    return pd.DataFrame(rows, columns=list(dtypes)).astype(dtypes)


def skip_unneeded_history(batch: Batch) -> None:
    """Turn off the history of each year whose own file gives every load factor. The tariffs alone do not need it."""
    using_history = [
        scenario
        for scenario, sources in batch.sources.items()
        if any(each.how == "derived" and INPUTS[each.table].from_history for each in sources)
    ]
    batch.scenarios["has_history"] &= batch.scenarios["scenario"].isin(using_history)


def years_of(batch: Batch) -> dict[int, AreaYear]:
    """The area and year that each scenario was read from."""
    return {
        row["scenario"]: AreaYear(Area(row["area"], batch.area_folders[row["area"]], batch.outputs), row["year"])
        for row in batch.scenarios.to_dict("records")
    }


def load_file(path: Path, contract: Contract) -> pd.DataFrame:
    """A table that a command names, outside any study. Raises InputError."""
    return checked(read_table(grid_of_file(path, str(path), contract), contract), contract)


def load_given(given: str | os.PathLike[str] | pd.DataFrame, contract: Contract) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return checked(_read_frame(given, contract), contract)
    return load_file(Path(given), contract)


def checked(table: Table, contract: Contract) -> pd.DataFrame:
    """A table's rows, if they meet a contract that needs no other table. Raises InputError."""
    rows = contract.frame([{**record, "scenario": 0} for record in table.records])
    if errors := errors_in(_combined(table.problems, Batch.of_one({contract.name: rows}), [contract])):
        raise InputError(errors)
    return rows


def _read_frame(frame: pd.DataFrame, contract: Contract) -> Table:
    try:
        return read_table(grid_of_frame(frame, contract), contract)
    except InputError as error:
        return Table([], error.problems)


def _combined(reading: list[Problem], batch: Batch, contracts: list[Contract]) -> list[Problem]:
    """The problems of reading, then the contracts', less any breach in a cell that could not be read."""
    unread = {(each.area, each.year, each.file, each.row, each.column) for each in errors_in(reading) if each.row}
    keys = {contract.name: contract.key for contract in contracts}
    kept = []
    counts: Counter[object] = Counter()
    for finding in validate(batch, contracts):
        kind = (finding.scenario, finding.table, finding.severity)
        counts[kind] += 1
        if counts[kind] <= limits.PROBLEMS_PER_FILE:
            kept.append(batch.problem(finding, keys.get(finding.table or "", ())))
        elif counts[kind] == limits.PROBLEMS_PER_FILE + 1:
            kept.append(batch.problem(replace(finding, message="From here on there are too many problems to list.")))
    contract_problems = [
        each for each in kept if (each.area, each.year, each.file, each.row, each.column) not in unread
    ]
    return sorted(
        [*reading, *contract_problems],
        key=lambda each: (each.area or "", each.year or "", each.file or "", each.row or 0),
    )


class _YearReader:
    def __init__(
        self, area_year: AreaYear, contents: Callable[[Path, str], FolderContents], supplied: Mapping[str, Table]
    ) -> None:
        self.area_year = area_year
        self.supplied = supplied
        area = area_year.area
        self.area_folder: FolderContents = contents(area.folder, "")
        years = area.years
        self.own: FolderContents | None = None
        # The year's own folder first, then earlier ones, nearest first.
        self.folders: list[FolderContents] = [
            contents(folder, folder.name) for year, folder in reversed(years.items()) if year <= area_year.year
        ]
        if area_year.year in years:
            self.own = self.folders[0]
        self.has_history = area.history_folder is not None
        self.rows: dict[str, list[dict[str, Any]]] = {}
        self.sources: list[Source] = []
        self.problems: list[Problem] = []

    @property
    def sheets(self) -> dict[str, str]:
        """If the year has a workbook, the place in it of each table that the year does not have as a file."""
        if not self.own or not self.own.workbook:
            return {}
        files = {name for name, entry in self.own.entries.items() if not entry.sheet}
        names = (name for name, contract in INPUTS.items() if not contract.per_area and name not in files)
        return {name: f"{self.own.workbook.file}, sheet {name}" for name in names}

    def read(self, contracts: list[Contract], required: set[str]) -> bool:
        """Read the year's tables. Returns False if the year has no rules, and so cannot even be checked."""
        year = self.area_year.year
        if year < FIRST_YEAR:
            self._report([Problem(f"There are no rules for {year}: the first year is {FIRST_YEAR}.", file=year)])
            return False
        if year > latest_known_year() and "volumes" in required:
            message = f"No rules are on record after {latest_known_year()}, so {year} is calculated under that year's."
            self._report([Problem(message, "warning")])
        self._report([*self.area_year.area.misnamed_folders(), *self.area_folder.problems])
        for folder in self.folders:
            self._report(folder.problems if folder is self.own else errors_in(folder.problems))
        if "volumes" in required and has_profile_classes(year):  # These tariffs make no use of history.
            self.has_history = False
        required = {name for name in required if INPUTS[name].applies_in(year)}
        for contract in contracts:
            self.rows[contract.name] = []
            found = self._read(contract)
            if contract.name in required:
                self._require_table(contract, found)
        for contract in contracts:
            if contract.name in required:
                self._require_rows(contract)
        return True

    def _read(self, contract: Contract) -> bool:
        """Read one table. Returns whether it is given, or can be derived."""
        if not contract.applies_in(self.area_year.year):
            self._refuse_if_given(contract)
            return False
        if contract.name in self.supplied:
            self._take(
                contract, self.supplied[contract.name], Source(contract.name, "supplied", f"the frame {contract.name}")
            )
            return True
        if any(name in self.supplied for name in derived_from(contract)):
            return True
        searched = [self.area_folder] if contract.per_area else self._folders_to_inherit_from(contract)
        if not contract.inherited:
            searched = [self.own] if self.own else []
        with_history = contract.from_history and self.has_history
        for folder in searched:
            if entry := folder.entries.get(contract.name):
                is_own = folder is self.own or contract.per_area
                table = folder.table(contract)
                source = Source(contract.name, "given" if is_own else "inherited", entry.file, entry.path, table.sha256)
                self._take(contract, table, source)
                # With history, a file may hold only some rows, so earlier files can still be needed for the rest.
                if not with_history:
                    return True
            elif origins := [folder.entries[name].file for name in derived_from(contract) if name in folder.entries]:
                self.sources.append(Source(contract.name, "derived", ", ".join(origins)))
                return True
            elif any(name in folder.entries for name in contract.superseded_by):
                return False
        own_rows = (
            sum(row["origin"].file.startswith(f"{self.own.label}/") for row in self.rows[contract.name])
            if self.own
            else 0
        )
        if with_history and own_rows < len(user_type_names(self.area_year.year, is_generation=False)):
            self.sources.append(Source(contract.name, "derived", f"{HISTORY_FOLDER}/"))
        return with_history

    def _folders_to_inherit_from(self, contract: Contract) -> list[FolderContents]:
        """The year's folder and earlier ones, back to the last change that would make the table meaningless."""
        own = contract.inherited_within(self.area_year.year)

        def is_alike(folder: FolderContents) -> bool:
            return contract.inherited_within(max(parse_year(folder.label) or "", FIRST_YEAR)) == own

        alike = list(takewhile(is_alike, self.folders))
        holders = [folder for folder in self.folders if contract.name in folder.entries]
        if holders and holders[0] not in alike and not contract.required:
            message = f"{self.area_year.year} does not inherit this, because the tariffs have changed. Give it its own."
            self._report(
                [Problem(message, "warning", file=holders[0].entries[contract.name].file, table=contract.name)]
            )
        return alike

    def _refuse_if_given(self, contract: Contract) -> None:
        entry = self.own.entries.get(contract.name) if self.own else None
        if entry or contract.name in self.supplied:
            message = f"The table {contract.name} does not apply to {self.area_year.year}. Remove it from this year."
            self._report([Problem(message, file=entry.file if entry else None, table=contract.name)])

    def _take(self, contract: Contract, table: Table, source: Source) -> None:
        taken = {tuple(row[part] for part in contract.key) for row in self.rows[contract.name]}
        rows = [row for row in table.records if tuple(row[part] for part in contract.key) not in taken]
        if taken and not rows and not table.problems:
            return
        if contract.refers_to:
            other, column = contract.refers_to
            spellings = {str(row[column]).lower(): row[column] for row in self.rows.get(other, [])}
            rows = [{**row, column: spellings.get(str(row[column]).lower(), row[column])} for row in rows]
        problems = table.problems
        if source.how == "inherited":
            problems = list(map(about_inherited_table, problems))
            for name in (name for name, column in contract.columns.items() if not column.inherited):
                if any(row[name] is not None for row in rows):
                    rows, source = [{**row, name: None} for row in rows], replace(source, note=f"but not its {name}")
        self.rows[contract.name] += rows
        self.sources.append(source)
        self._report(replace(problem, table=contract.name) for problem in problems)

    def _require_rows(self, contract: Contract) -> None:
        """Report a required table that has no rows, and is not derived from one that has."""
        is_derived = any(each.table == contract.name and each.how == "derived" for each in self.sources)
        tables = derived_from(contract) if is_derived else (contract.name,)
        may_be_empty = contract.name in _MAY_BE_EMPTY or (contract.from_history and self.has_history)
        if may_be_empty or any(map(self.rows.get, tables)):
            return
        for source in (each for each in self.sources if each.table in tables):
            if not any(problem.table == source.table for problem in self.problems):
                message = "This table has headings but no rows. Fill it in."
                self._report([Problem(message, file=source.file, row=2, table=source.table)])

    def _require_table(self, contract: Contract, found: bool) -> None:
        if found or not all(folder.is_readable for folder in self.folders):
            return
        if self.own and (form := self.own.blank_forms.get(contract.name)):
            others = [name for name in derived_from(contract) if name in self.own.blank_forms]
            instead = f", or else {', '.join(others)}" if others else ""
            message = f"The table {contract.name} is needed, but its sheet is still blank. Fill it in{instead}."
            self._report([Problem(message, file=form.file, table=contract.name)])
            return
        remedy = f"Add it, with the headings {','.join(headings_of(contract))}"
        if contract.inherited and any(contract.name in folder.entries for folder in self.folders):
            remedy += ": an earlier year's is not inherited, because the tariffs or their rules have changed"
        elif not contract.per_area:
            remedy += ", to this year or an earlier one" if contract.inherited else ": it is never inherited"
        if (contract.derived_by or contract.from_history) and not has_profile_classes(self.area_year.year):
            remedy += f"; or give {', '.join(derived_from(contract)) or 'settlement history'}"
        folder = "" if contract.per_area else f"{self.own.label if self.own else self.area_year.year}/"
        file = f"{folder}{contract.name}.csv"
        if workbook := self.own and not contract.per_area and self.own.workbook:
            file = f"{workbook.file}, sheet {contract.name}"
        self._report([Problem(f"The table {contract.name} is missing. {remedy}.", file=file, table=contract.name)])

    def _report(self, problems: Iterable[Problem]) -> None:
        self.problems += [replace(each, area=self.area_year.area.name, year=self.area_year.year) for each in problems]
