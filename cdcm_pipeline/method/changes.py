"""Applies rows of changes to a year's inputs. Forecasts, what-ifs and random draws are all made this way."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from cdcm_pipeline import limits
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.cells import known_name, plain
from cdcm_pipeline.problems import Problem, quoted, suggestion
from cdcm_pipeline.study.model_inputs import EDCM_TARGETS, edcm_tables, ehv_revenue_tables, own_inputs, pcdm_tables
from data_contracts.batch import Batch, Finding, Origin, row_keys
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS
from data_contracts.inputs.edcm import closed_loops
from data_contracts.validation import validate


@dataclass(frozen=True, eq=False)
class Target:
    """The cells that a row of changes points at. `rows` are places within the year's own table."""

    table: str
    column: str
    rows: np.ndarray


class Change(NamedTuple):
    target: Target
    how: str
    value: float | str
    origin: Origin = Origin("")
    reason: str | None = None


class _UnmatchedError(Exception):
    def __init__(self, column: str, message: str) -> None:
        self.column, self.message = column, message


def starting_point(workspace: Workspace, inputs: Batch, scenario: int) -> Batch:
    """The inputs that changes start from: one year's tariff inputs, and the PCDM and EHV tables that they rest on."""
    batch, given = inputs.only([scenario]), workspace.batch.only([scenario])
    source = given.source(scenario, "ldno_discounts")
    names = [
        *(() if source and source.how != "derived" else pcdm_tables()),
        *(own_inputs(*EDCM_TARGETS) if given.has_rows("edcm_sites") else ()),
        *(ehv_revenue_tables() if _recalculates_ehv_revenue(given) else ()),
    ]
    base = replace(batch, tables=batch.tables | {name: given.tables[name] for name in names})
    # The calculated lines go last, so that the others keep their places in a copy that leaves them out.
    order = np.argsort(_is_calculated(base, "target_revenue"), kind="stable")
    base.tables["target_revenue"] = base.tables["target_revenue"].take(order).reset_index(drop=True)
    return base


def _recalculates_ehv_revenue(batch: Batch) -> bool:
    """Whether revenue outside the CDCM depends on the CDCM's own inputs."""
    return bool(closed_loops(batch)) or batch.has_rows("ehv_groups")


def _is_calculated(batch: Batch, table: str) -> np.ndarray:
    """Which rows are EHV revenue that depends on the CDCM's inputs, and so is worked out again for each change."""
    rows = batch.tables[table]
    if table == "target_revenue" and _recalculates_ehv_revenue(batch):
        return (rows["kind"] == "outside_cdcm").to_numpy()
    return np.zeros(len(rows), dtype=bool)


def recalculated_rows(base: Batch, changes: Sequence[Change]) -> dict[str, np.ndarray]:
    """For each table, a mask of the year's rows that a copy with these changes works out again."""
    discounts = np.full(len(base.tables["ldno_discounts"]), _derives_discounts(base, [changes])[0])
    return {"ldno_discounts": discounts, "target_revenue": _is_calculated(base, "target_revenue")}


def _touches(changes: Sequence[Sequence[Change]], tables: Collection[str]) -> np.ndarray:
    return np.array([any(change.target.table in tables for change in each) for each in changes], dtype=bool)


def _derives_discounts(base: Batch, changes: Sequence[Sequence[Change]]) -> np.ndarray:
    """Which copies run the PCDM again. In a closed loop any change moves the discounts, unless it sets them."""
    derives = _touches(changes, pcdm_tables())
    if closed_loops(base) and base.has_rows("pcdm_parameters"):
        derives |= ~_touches(changes, ["ldno_discounts"])
    return derives


def read_changes(rows: pd.DataFrame, base: Batch) -> tuple[dict[int, Change], list[Problem]]:
    """The changes that match something in `base`, one year's inputs, by their place; and their problems."""
    targets: dict[tuple[object, ...], Target] = {}
    changes, problems = {}, []
    reasons = (
        rows["reason"].astype(object).where(rows["reason"].notna(), None) if "reason" in rows else [None] * len(rows)
    )
    columns = (rows[name].tolist() for name in ("file", "row", "column", "change", "value", "origin"))
    for place, (file, row, column, how, value, origin, reason) in enumerate(zip(*columns, reasons, strict=True)):
        try:
            pointer = (file, row, column, how)
            target = targets[pointer] = targets.get(pointer) or _target(base, *pointer)
            changes[place] = Change(target, how, _value(target, how, value), origin, reason)
            if how == "grow" and (growth := float(value)) >= 1:
                advice = f"If you meant {growth:g}%, write {growth / 100:g}."
                message = f"Found {growth:g}, which grows this by {growth:,.0%}. {advice}"
                problems.append(Problem(message, "warning", file=origin.file, row=origin.row, column="value"))
        except _UnmatchedError as error:
            problems.append(Problem(error.message, file=origin.file, row=origin.row, column=error.column))
    return changes, sorted(problems, key=lambda each: each.severity)[: limits.PROBLEMS_PER_FILE]


def _target(base: Batch, file: str, row: str, column: str, how: str) -> Target:
    table = known_name(file.lower().removesuffix(".csv"), tuple(base.tables))
    if table is None:
        raise _UnmatchedError(
            "file",
            f"Found {quoted(file)}, which is not a table that this year's tariffs use. {suggestion(file, base.tables)}",
        )
    contract, rows = INPUTS[table], base.tables[table]
    changeable = tuple(
        name for name, each in contract.columns.items() if each.kind == "number" or name == "residual_method"
    )
    if contract.by_parameter and plain(column) != "value":
        raise _UnmatchedError("column", f"Found {quoted(column)}, but a parameter's column is `value`. Correct it.")
    place, written = ("row", row) if contract.by_parameter else ("column", column)
    name = known_name(written, changeable)
    if name is None:
        raise _UnmatchedError(
            place,
            f"Found {quoted(written)}, which matches nothing that can change in {table}. "
            f"{suggestion(written, changeable)}",
        )
    matched = np.arange(len(rows)) if contract.by_parameter or row == "*" else _matching_rows(rows, contract, row)
    if not len(matched):
        hint = suggestion(row, row_keys(rows, contract.key or ("asset",))) if len(rows) else "The table has no rows."
        raise _UnmatchedError("row", f"Found {quoted(row)}, which matches no row of {table}. {hint}")
    matched = matched[~_is_calculated(base, table)[matched]]
    if not len(matched):
        raise _UnmatchedError(
            "row", f"Found {quoted(row)}, which is calculated from the EHV tables. Change one of those instead."
        )
    if how != "set" and rows[name].iloc[matched].isna().all():
        raise _UnmatchedError("change", f"Found {quoted(how)}, but {name} has no value there to start from. Use set.")
    return Target(table, name, matched)


def _matching_rows(rows: pd.DataFrame, contract: Contract, written: str) -> np.ndarray:
    key = contract.key or ("asset",)
    parts = [part.strip() for part in written.split("|", len(key) - 1)]
    matches = np.full(len(rows), len(parts) == len(key))
    for column, part in zip(key, parts, strict=False):
        name = known_name(part, tuple(contract.columns[column].choices)) or part
        matches &= part == "*" or (rows[column].str.lower() == name.lower()).to_numpy()
    return np.flatnonzero(matches)


def _value(target: Target, how: str, value: str | float) -> str | float:
    choices = INPUTS[target.table].columns[target.column].choices
    if choices and how == "set" and isinstance(value, str):
        return known_name(value, tuple(choices)) or value
    if choices or (isinstance(value, str) and value[0].isalpha()):
        wanted = f"set to one of {', '.join(choices)}" if choices else "given a number"
        raise _UnmatchedError("value", f"Found {quoted(value)}, but {target.column} must be {wanted}. Correct it.")
    return float(value)


def apply_changes(batch: Batch, changes: Sequence[Sequence[Change]]) -> None:
    """Edit a batch of copies, as `Batch.copies` makes them. `changes` has a list for each scenario."""
    columns: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]] = {}
    with np.errstate(over="ignore", invalid="ignore"):  # The contracts refuse whatever overflows.
        for scenario, of_scenario in enumerate(changes):
            for target, how, value, _, _ in of_scenario:
                if (place := (target.table, target.column)) not in columns:
                    rows = batch.tables[target.table]
                    first_rows = np.searchsorted(rows["scenario"], range(len(changes)))
                    columns[place] = rows[target.column].to_numpy(copy=True), first_rows
                cells, first_rows = columns[place]
                old = cells[places := first_rows[scenario] + target.rows]
                cells[places] = value if how == "set" else old * (1 + float(value)) if how == "grow" else old + value
    for (table, column), (cells, _) in columns.items():
        batch.tables[table][column] = pd.Series(cells, dtype=INPUTS[table].columns[column].dtype)


def changed_copies(base: Batch, changes: Sequence[Sequence[Change]], *, for_edcm: bool = False) -> Batch:
    """A scenario for each list of changes, numbered from 0. `base` must hold just one.

    `for_edcm` keeps the EDCM's tables even where the CDCM's tariffs do not need them.
    """
    derives_discounts = _derives_discounts(base, changes)
    needs_edcm = for_edcm or closed_loops(base) or _touches(changes, edcm_tables()).any()
    unneeded = {*(() if derives_discounts.any() else pcdm_tables()), *(() if needs_edcm else edcm_tables())}
    base = replace(base, tables={name: rows for name, rows in base.tables.items() if name not in unneeded})
    batch = base.copies([int(base.scenarios["scenario"].iloc[0])] * len(changes))
    apply_changes(batch, changes)
    if derives_discounts.any():  # Those scenarios derive their discounts afresh; the rest keep the year's.
        for name in ("ldno_discounts", *pcdm_tables()):
            rows = batch.tables[name]
            is_kept = derives_discounts[rows["scenario"]] == (name in pcdm_tables())
            batch.tables[name] = rows[is_kept].reset_index(drop=True)
    lines = batch.tables["target_revenue"]
    batch.tables["target_revenue"] = lines[~_is_calculated(batch, "target_revenue")].reset_index(drop=True)
    return batch


def changes_without_effect(base: Batch, changes: Iterable[Change]) -> list[Problem]:
    """A warning at the first change to the EDCM's tables, if an open loop keeps them from the CDCM's tariffs."""
    origins = [] if closed_loops(base) else [each.origin for each in changes if each.target.table in edcm_tables()]
    message = (
        "The EDCM's loop is open, so changes to its tables do not move these tariffs. "
        "Close the loop, or see the sites' own with `cdcm ehv tariffs --scenarios`."
    )
    return [Problem(message, "warning", file=each.file, row=each.row, column="file") for each in origins[:1]]


def breaches(batch: Batch, changes: Sequence[Sequence[Change]]) -> list[Problem]:
    """The contracts' errors and warnings in changed copies, each placed at the row of changes that caused it."""
    problems: dict[Origin, Problem] = {}
    for of_scenario in changes:
        tables = {change.target.table: change for change in of_scenario}
        if "ldno_discounts" in tables and tables.keys() & pcdm_tables():
            origin = tables["ldno_discounts"].origin
            message = "The discounts are also being derived from changed PCDM inputs. Change one or the other."
            problems[origin] = Problem(message, file=origin.file, row=origin.row, column="file")
    touched = {change.target.table for of_scenario in changes for change in of_scenario}
    findings = validate(batch, [INPUTS[name] for name in INPUTS if name in touched])
    for finding in sorted(findings, key=lambda each: each.severity):
        cause = _cause(finding, batch, changes[finding.scenario])
        if cause and cause.origin not in problems and len(problems) < limits.PROBLEMS_PER_FILE:
            name = batch.problem(finding, INPUTS[cause.target.table].key).row_name
            cell = f"{finding.table} ({name})" if name else finding.table
            lead = f"This takes {cell} outside its contract." if finding.severity == "error" else f"In {cell}:"
            place = cause.origin.file, cause.origin.row, "value"
            problems[cause.origin] = Problem(f"{lead} {finding.message}", finding.severity, None, None, *place)
    return sorted(problems.values(), key=lambda problem: problem.row or 0)


def _cause(finding: Finding, batch: Batch, changes: Iterable[Change]) -> Change | None:
    """The change to blame for a finding: the last to its cell, or else to its row, or else to its table."""
    scenarios = batch.tables[finding.table or ""]["scenario"].to_numpy()
    row = None if finding.index is None else finding.index - np.searchsorted(scenarios, finding.scenario)
    candidates = [change for change in changes if change.target.table == finding.table]
    if finding.severity == "warning":  # The year may have had this warning already: blame only a change to its cell.
        candidates = [each for each in candidates if row in each.target.rows and each.target.column == finding.column]
    ranked = sorted(candidates, key=lambda change: (row in change.target.rows, change.target.column == finding.column))
    return ranked[-1] if ranked else None
