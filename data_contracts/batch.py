"""The input tables of many scenarios, held together so that they are checked and calculated in one pass."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from cdcm_pipeline.problems import Problem, Severity, about_inherited_table

_CSV_NAME = re.compile(r"(?<![/\w])(\w+)\.csv\b")


class Origin(NamedTuple):
    """Where a row was written. A table of parameters has a row number for each of its columns instead."""

    file: str
    row: int | None = None
    rows_by_column: dict[str, int] | None = None


@dataclass(frozen=True)
class Source:
    """Where a scenario's table came from."""

    table: str
    how: Literal["given", "inherited", "supplied", "derived"]
    file: str
    path: Path | None = None
    sha256: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Finding:
    """A problem in a scenario, before it is traced to a file. `index` or `key` picks the row of `table`."""

    scenario: int
    message: str
    severity: Severity = "error"
    table: str | None = None
    column: str | None = None
    index: int | None = None
    key: str | None = None
    file: str | None = None
    row: int | None = None
    moved_gbp: float | None = None


@dataclass(frozen=True)
class Batch:
    """The inputs of some scenarios.

    `scenarios` has `scenario, area, year, name, rules_year, has_history`. Each table has `scenario` and `origin`.
    """

    scenarios: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    sources: dict[int, list[Source]] = field(default_factory=dict)
    area_folders: dict[str, Path] = field(default_factory=dict)
    # Where to look for issued tariffs, if anywhere.
    outputs: Path | None = None
    # For each scenario whose year has a workbook: the place of each table that is, or would be, one of its sheets.
    sheets: dict[int, dict[str, str]] = field(default_factory=dict)

    @staticmethod
    def of_one(tables: dict[str, pd.DataFrame]) -> "Batch":
        """A batch of scenario 0 alone, for tables that belong to no area or year."""
        return Batch(
            pd.DataFrame([{"scenario": 0, "area": None, "year": None, "name": "", "has_history": False}]), tables
        )

    def __len__(self) -> int:
        return len(self.scenarios)

    def source(self, scenario: int, table: str | None) -> Source | None:
        return next((source for source in self.sources.get(scenario, []) if source.table == table), None)

    def has_rows(self, table: str) -> bool:
        return table in self.tables and not self.tables[table].empty

    def records(self, table: str, scenario: int) -> list[dict[Any, Any]]:
        """One scenario's rows of a table."""
        return self.tables[table].query(f"scenario == {scenario}").to_dict("records") if self.has_rows(table) else []

    def of_scenario(self, rows: pd.DataFrame, column: str) -> pd.Series:
        """A column of `scenarios`, for each of a table's rows."""
        return rows["scenario"].map(self.scenarios.set_index("scenario")[column])

    def only(self, scenarios: Sequence[int]) -> "Batch":
        def kept(frame: pd.DataFrame) -> pd.DataFrame:
            return frame[frame["scenario"].isin(scenarios)].reset_index(drop=True)

        tables = {name: kept(rows) for name, rows in self.tables.items()}
        return replace(self, scenarios=kept(self.scenarios), tables=tables)

    def copies(self, parents: Sequence[int], first: int = 0) -> "Batch":
        """New scenarios, numbered from `first`, each a copy of its parent."""

        def copied(frame: pd.DataFrame) -> pd.DataFrame:
            scenarios = frame["scenario"].to_numpy()
            of_parent = {parent: np.flatnonzero(scenarios == parent) for parent in set(parents)}
            places = [of_parent[parent] for parent in parents]
            rows = frame.take(np.concatenate([np.empty(0, np.intp), *places])).reset_index(drop=True)
            return rows.assign(scenario=np.repeat(np.arange(first, first + len(parents)), list(map(len, places))))

        return Batch(
            copied(self.scenarios),
            {name: copied(rows) for name, rows in self.tables.items()},
            {first + offset: self.sources.get(parent, []) for offset, parent in enumerate(parents)},
            self.area_folders,
            self.outputs,
        )

    @staticmethod
    def joined(batches: Sequence["Batch"]) -> "Batch":
        """One batch from several that have the same tables and no scenario number in common."""
        return Batch(
            pd.concat([batch.scenarios for batch in batches], ignore_index=True),
            {
                name: pd.concat([batch.tables[name] for batch in batches], ignore_index=True)
                for name in batches[0].tables
            },
            {scenario: sources for batch in batches for scenario, sources in batch.sources.items()},
            {area: folder for batch in batches for area, folder in batch.area_folders.items()},
        )

    def problem(self, finding: Finding, key: Sequence[str] = ()) -> Problem:
        """A finding, traced to the file and row that the user must open. `key` is that of the finding's table."""
        scenario = self.scenarios[self.scenarios["scenario"] == finding.scenario].iloc[0]
        source = self.source(finding.scenario, finding.table)
        file, row, column, name = finding.file or (source.file if source else None), finding.row, finding.column, None
        if (written := self._row_of(finding, key)) is not None:
            name = "|".join(str(written[part]).removesuffix(" 00:00:00") for part in key if pd.notna(written[part]))
            if isinstance(origin := written["origin"], Origin):
                file, row = origin.file, origin.row
                if origin.rows_by_column is not None and column:
                    row, name, column = origin.rows_by_column.get(column), column, "value"
        message = f"Scenario {scenario['name']!r}: {finding.message}" if scenario["name"] else finding.message
        owner = scenario["area"], scenario["year"]
        problem = Problem(
            message, finding.severity, *owner, file, row, column, name or None, finding.table, finding.moved_gbp
        )
        problem = naming_sheets(problem, self.sheets.get(finding.scenario, {}))
        inherited = {each.file for each in self.sources.get(finding.scenario, []) if each.how == "inherited"}
        return about_inherited_table(problem) if file in inherited else problem

    def _row_of(self, finding: Finding, key: Sequence[str]) -> pd.Series | None:
        rows = self.tables.get(finding.table or "")
        if rows is None:
            return None
        if finding.index is not None:
            return rows.iloc[finding.index]
        if finding.key is None:
            return None
        rows = rows[rows["scenario"] == finding.scenario]
        rows = rows[row_keys(rows, key) == finding.key]
        return None if rows.empty else rows.iloc[0]


def naming_sheets(problem: Problem, sheets: Mapping[str, str]) -> Problem:
    """A problem that names a table's sheet in place of its CSV file, for each table in `sheets`."""

    def named(found: re.Match[str]) -> str:
        return f"the sheet {found[1]}" if found[1] in sheets else found[0]

    if not sheets:
        return problem
    file = problem.file and sheets.get(problem.file.removesuffix(".csv"), problem.file)
    return replace(problem, message=_CSV_NAME.sub(named, problem.message), file=file)


def row_keys(rows: pd.DataFrame, key: Sequence[str]) -> pd.Series:
    """Each row's key, with its parts joined by `|`."""
    keys = pd.Series("", index=rows.index, dtype="str")
    for position, part in enumerate(key):
        keys = keys + ("|" if position else "") + rows[part].astype("str").fillna("")
    return keys
