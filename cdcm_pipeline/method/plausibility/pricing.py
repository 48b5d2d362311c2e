"""Finds the money that each slip moves, by calculating the tariffs again with that slip put right."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.changes import Change, Target, apply_changes
from cdcm_pipeline.method.plausibility.input_values import row_names
from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.study.model_inputs import derived_from, used_tables
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS

_TRIALS_IN_A_PASS = 200
_REVENUE_LINES = ("target_revenue", "ehv_revenue")


def price(workspace: Workspace, slips: list[Slip]) -> None:
    """Set each slip's `moved_gbp`. It stays None if the table does not set the CDCM's tariffs, or they failed."""
    priced_tables = {table for name in used_tables() for table in (name, *derived_from(INPUTS[name]))}
    failed = workspace.failed_scenarios()
    trials = []
    for slip in slips:
        if slip.table in _REVENUE_LINES:  # The tariffs raise a revenue line pound for pound.
            slip.moved_gbp = sum(abs(slip.values[cell] - value) for cell, value in slip.corrections.items())
        elif slip.table in priced_tables and slip.corrections and slip.scenario not in failed:
            trials.append(slip)
    if trials:
        base, rates = (
            _without_history(workspace),
            workspace.db.frame("select scenario, tariff, component, rate from rates"),
        )
        for start in range(0, len(trials), _TRIALS_IN_A_PASS):
            _try(workspace, base, rates, trials[start : start + _TRIALS_IN_A_PASS])


def _without_history(workspace: Workspace) -> Batch:
    """The inputs, with the load characteristics that history gave in place of the history."""
    batch = workspace.batch
    needed = {step.name for step in workspace.graph.upstream(["rates"], ["load_characteristics_used"])}
    tables = {name: rows for name, rows in batch.tables.items() if name in needed}
    tables["load_characteristics"] = workspace.db.frame("from load_characteristics_used").assign(
        is_from_history=lambda rows: rows["origin"] == "history", origin=None
    )
    return replace(batch, scenarios=batch.scenarios.assign(has_history=False), tables=tables)


def _try(workspace: Workspace, base: Batch, rates: pd.DataFrame, slips: list[Slip]) -> None:
    parents = [slip.scenario for slip in slips]
    batch = base.copies(parents)
    apply_changes(batch, [_corrections(base, slip) for slip in slips])
    trials = Workspace(workspace.graph, batch)
    with trials.db:
        trials.supply("untried_rates", Batch(base.scenarios, {"rates": rates}).copies(parents).tables["rates"])
        trials.build("trial_movements", checked=False)
        for trial, moved_gbp in trials.db.rows("select scenario, moved_gbp from trial_movements"):
            slips[trial].moved_gbp = moved_gbp if moved_gbp is not None and math.isfinite(moved_gbp) else None


def _corrections(base: Batch, slip: Slip) -> list[Change]:
    """The changes that put a slip right. A given row that history replaces is not used, and so has none."""
    rows = base.tables[slip.table]
    own = replace(base, tables={slip.table: rows[rows["scenario"] == slip.scenario]})
    names, records = row_names(own, slip.table), own.records(slip.table, slip.scenario)
    changes = []
    for (row, column), value in slip.corrections.items():
        place, name = (0, row) if INPUTS[slip.table].by_parameter else (names.index(row), column)
        if not records[place].get("is_from_history"):
            changes.append(Change(Target(slip.table, name, np.array([place])), "set", value))
    return changes
