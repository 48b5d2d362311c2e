"""Finds the money that each slip moves, by calculating the tariffs again with that slip put right."""

from dataclasses import replace

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.method.trials import MONEY_LISTS, Edit, Trial, money_moved
from cdcm_pipeline.study.model_inputs import derived_from, used_tables
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS


def price(workspace: Workspace, slips: list[Slip]) -> None:
    """Set each slip's `moved_gbp`. It stays None if the table does not set the CDCM's tariffs, or they failed."""
    priced_tables = {table for name in used_tables() for table in (name, *derived_from(INPUTS[name]))}
    failed, to_try = workspace.failed_scenarios(), []
    for slip in (slip for slip in slips if slip.moved_gbp is None):
        if slip.table in MONEY_LISTS and slip.corrections:
            slip.moved_gbp = sum(abs(slip.values[cell] - value) for cell, value in slip.corrections.items())
        elif slip.table in priced_tables and (slip.corrections or slip.edits) and slip.scenario not in failed:
            to_try.append(slip)
    if to_try:
        base = _without_history(workspace)
        trials = [Trial(slip.scenario, _edits(base, slip)) for slip in to_try]
        for slip, moved_gbp in zip(to_try, money_moved(workspace.graph, base, trials), strict=True):
            slip.moved_gbp = moved_gbp


def _without_history(workspace: Workspace) -> Batch:
    """The inputs, with the load characteristics that history gave in place of the history."""
    batch = workspace.batch
    needed = {step.name for step in workspace.graph.upstream(["rates"], ["load_characteristics_used"])}
    tables = {name: rows for name, rows in batch.tables.items() if name in needed}
    tables["load_characteristics"] = workspace.db.frame("from load_characteristics_used").assign(
        is_from_history=lambda rows: rows["origin"] == "history", origin=None
    )
    return replace(batch, scenarios=batch.scenarios.assign(has_history=False), tables=tables)


def _edits(base: Batch, slip: Slip) -> list[Edit]:
    """The edits that put a slip right. A given row that history replaces is not used, and so has none."""
    edits = slip.edits or [
        Edit(slip.table, row, {row if INPUTS[slip.table].by_parameter else column: value})
        for (row, column), value in slip.corrections.items()
    ]
    if slip.table != "load_characteristics":
        return edits
    replaced = {row["user_type"] for row in base.records(slip.table, slip.scenario) if row["is_from_history"]}
    return [edit for edit in edits if edit.row not in replaced]
