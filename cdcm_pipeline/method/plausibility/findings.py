"""Turns the indicators that are outside their limits into findings, which are priced, signed off and ranked."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.input_cells import row_names
from cdcm_pipeline.method.plausibility.diagnosis import cell_slips
from cdcm_pipeline.method.plausibility.input_values import TOTAL, scenarios_before
from cdcm_pipeline.method.plausibility.movements import with_movements
from cdcm_pipeline.method.plausibility.pricing import price
from cdcm_pipeline.method.plausibility.shapes import shape_slips
from cdcm_pipeline.method.plausibility.sign_off import apply_acceptances
from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.method.plausibility.volume_slips import with_volume_slips
from cdcm_pipeline.method.trials import MONEY_LISTS
from cdcm_pipeline.problems import Problem, number_text
from cdcm_pipeline.rules.tariffs import tariff_list
from data_contracts.batch import Batch, Finding, row_keys
from data_contracts.inputs import INPUTS

FINDINGS = "input_findings"
# A finding that moves less than this, about a ten-thousandth of an area's revenue, is not reported.
LEAST_REPORTED_GBP = 50_000

_TEXTS = ["input_table", "row_key", "input_column", "value", "message", "expectations", "reason"]
_TYPES = {"scenario": "int32", **dict.fromkeys(_TEXTS, "str"), "moved_gbp": "float64"}


def is_outside_limits(indicators: pd.DataFrame) -> pd.Series:
    return (indicators["figure"] < indicators["low"]) | (indicators["figure"] > indicators["high"])


def findings_table(
    workspace: Workspace, unexpected_volumes: pd.DataFrame, movements: pd.DataFrame | None = None
) -> pd.DataFrame:
    """A row for each finding, the most money first. `movements` is `movement_indicators`, if rates are compared."""
    slips = _slips_to_report(workspace, unexpected_volumes, movements)
    records = [
        (
            *(slip.scenario, slip.table, slip.row, slip.column, slip.value, _message(slip)),
            *(" ".join(sorted(slip.expectations)), slip.reason, slip.moved_gbp and round(slip.moved_gbp)),
        )
        for slip in slips
    ]
    return pd.DataFrame(records, columns=list(_TYPES)).astype(_TYPES)


def _slips_to_report(
    workspace: Workspace, unexpected_volumes: pd.DataFrame, movements: pd.DataFrame | None
) -> list[Slip]:
    cells = workspace.db.frame("from input_indicators").assign(is_unexpected=is_outside_limits)
    slips = with_volume_slips(workspace, [*shape_slips(workspace), *cell_slips(cells)], unexpected_volumes)
    slips = _one_for_each_cell(slips)
    apply_acceptances(workspace.batch, slips)
    price(workspace, [each for each in slips if movements is not None or not each.reason or each.table in MONEY_LISTS])
    slips = _without_explained_totals([each for each in slips if each.is_always_reported or not _moves_nothing(each)])
    if movements is not None:
        slips = with_movements(slips, movements[is_outside_limits(movements)])
        apply_acceptances(workspace.batch, [slip for slip in slips if slip.table == "tariffs"])
    open_slips: dict[int | None, list[Slip]] = {}
    for slip in (slip for slip in slips if not slip.reason):
        open_slips.setdefault(slip.scenario, []).append(slip)
    before = scenarios_before(workspace.batch)
    kept = [
        slip for slip in slips if not _is_explained_by_year_before(slip, open_slips.get(before.get(slip.scenario), []))
    ]
    return sorted(kept, key=lambda slip: (slip.scenario, -(slip.moved_gbp or 0), slip.table, slip.row, slip.column))


def _one_for_each_cell(slips: list[Slip]) -> list[Slip]:
    """The slips, with each joined to the first that points at the same cell."""
    kept: dict[tuple[object, ...], Slip] = {}
    for slip in slips:
        first = kept.setdefault((slip.scenario, slip.table, slip.row, slip.column), slip)
        if first is not slip:
            first.statements += slip.statements
            first.expectations |= slip.expectations
            first.shape_code = digest(first.value, slip.value)
            first.is_always_reported = True
    return list(kept.values())


def _without_explained_totals(slips: list[Slip]) -> list[Slip]:
    """The slips, less a total of the revenue lines that is unusual mostly because of one of them."""
    lines = [
        each for each in slips if each.table == "target_revenue" and "lines_keep_their_names" not in each.expectations
    ]
    explained = []
    for total in (each for each in lines if each.row == TOTAL):
        own = (each for each in lines if each.scenario == total.scenario and each is not total)
        largest = max(own, key=lambda each: each.moved_gbp or 0, default=None)
        if largest and (largest.moved_gbp or 0) >= (total.moved_gbp or 0) / 2:
            largest.expectations |= total.expectations
            explained.append(total)
    return [slip for slip in slips if slip not in explained]


def _moves_nothing(slip: Slip) -> bool:
    return slip.moved_gbp is not None and slip.moved_gbp < LEAST_REPORTED_GBP


def _is_explained_by_year_before(slip: Slip, slips_before: list[Slip]) -> bool:
    """Whether a year is far from the year before only because of a slip that is being reported in the year before."""
    if not slip.rests_on_year_before:
        return False
    unusual = [each for each in slips_before if not each.rests_on_year_before]
    if "figures_are_new" in slip.expectations:
        return False
    if slip.table == "tariffs" or slip.row == TOTAL:
        return any(
            slip.table in ("tariffs", each.table) and (each.moved_gbp or 0) >= (slip.moved_gbp or 0) / 4
            for each in unusual
        )
    return any(each.table == slip.table and _subjects(each) & _subjects(slip) for each in unusual)


def _subjects(slip: Slip) -> set[str]:
    rows = {row for row, _ in slip.values}
    return {each["user_type"] for each in tariff_list().rows if each["tariff"] in rows} or rows


def _message(slip: Slip) -> str:
    money = [f"About £{number_text(slip.moved_gbp, 2)} of revenue rests on it."] if slip.moved_gbp else []
    return " ".join([*slip.statements, slip.cause, *money])


def as_findings(workspace: Workspace, table: pd.DataFrame) -> Iterator[Finding]:
    """Rows of `input_findings`, each pointing at its cell."""
    for row in table.to_dict("records"):
        moved_gbp = row["moved_gbp"] if pd.notna(row["moved_gbp"]) else None
        yield Finding(row["scenario"], row["message"], "warning", moved_gbp=moved_gbp, **_place(workspace, row))


def _place(workspace: Workspace, row: Mapping[Any, Any]) -> dict[str, Any]:
    table, key, column = row["input_table"], row["row_key"], row["input_column"]
    if table not in INPUTS:
        return {}
    if INPUTS[table].by_parameter:
        return {"table": table, "key": "", "column": key}
    own = Batch(workspace.batch.scenarios, {table: workspace.batch.tables[table]}).only([row["scenario"]])
    names = row_names(own, table)
    if key not in names:  # It is a total, or a row that the table lacks.
        is_given = workspace.batch.source(row["scenario"], table)
        return {
            "table": table,
            "file": None if is_given else f"{table}.csv",
            "column": column if key == TOTAL else None,
        }
    if INPUTS[table].key:
        return {
            "table": table,
            "key": row_keys(own.tables[table], INPUTS[table].key)[names.index(key)],
            "column": column,
        }
    origin = own.tables[table]["origin"].iloc[names.index(key)]
    return {"table": table, "file": origin.file, "row": origin.row, "column": column}


def accepted_findings(workspace: Workspace) -> list[str]:
    """Each finding or other warning that was signed off, with its place and the reason, on one line."""
    rows = workspace.db.frame("from input_findings where reason is not null order by moved_gbp desc, columns(*)")
    problems = workspace.traced(as_findings(workspace, rows))
    accepted = [*zip(problems, rows["reason"], strict=True), *workspace.accepted_warnings().items()]
    return [f"{problem.line} Accepted: {reason}" for problem, reason in accepted]


def quick_warnings(workspace: Workspace) -> list[Problem]:
    """The open findings that need no history, site register or second year's tariffs, nor Great Expectations."""
    batch = workspace.batch
    if not len(batch):
        return []
    tables = {name: rows for name, rows in batch.tables.items() if name != "sites"}
    narrowed = replace(batch, scenarios=batch.scenarios.assign(has_history=False), tables=tables)
    quick = workspace.fork(narrowed)
    quick.build("input_indicators", "input_shapes", "volume_indicators", checked=False)
    volumes = quick.db.frame("from volume_indicators")
    found = findings_table(quick, volumes[is_outside_limits(volumes)])
    return quick.traced(as_findings(quick, found[found["reason"].isna()]))
