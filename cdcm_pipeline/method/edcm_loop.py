"""Solves the PCDM, CDCM and EDCM together. The models take the solution as an input, so the graph has no cycle."""

from collections.abc import Iterator
from functools import cache

import pandas as pd

from cdcm_pipeline.engine.sql_files import sql_steps
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from data_contracts.batch import Finding
from data_contracts.inputs.edcm import closed_loops
from data_contracts.inputs.ehv import scenarios_with

MOST_PASSES = 20
_SETTLED_GBP = 0.001

_NAME = "edcm_loop"
_TOTALS = ["cdcm_ehv_assets_gbp", "edcm_assets_gbp"]
_TAKEN = [f"taken_{name}" for name in _TOTALS]
_REVENUES = ["import_revenue_gbp", "export_revenue_gbp"]
_SQL_TYPES = {"scenario": "integer", "pass": "integer", "is_last": "boolean"} | dict.fromkeys(
    [*_TAKEN, *_TOTALS, *_REVENUES], "double"
)
_DTYPES = {name: {"integer": "int32", "boolean": "bool"}.get(kind, "float64") for name, kind in _SQL_TYPES.items()}


@cache
def _moving_steps() -> dict[str, Step]:
    """The models between the PCDM's two asset totals and the EDCM's revenue, and their checks, in order.

    Only these are run again. What they read from elsewhere is the same in every pass.
    """
    models = {step.name: step for step in sql_steps()}
    moving: dict[str, Step] = {}

    @cache
    def moves(name: str) -> bool:
        if name in models and sum(map(moves, models[name].reads)):
            checks = (step for step in models.values() if step.checks == name and step.severity == "error")
            moving.update({step.name: step for step in (models[name], *checks)})
        return name in moving or name == _NAME

    moves("edcm_revenues")
    return moving


def _fixed_inputs() -> tuple[str, ...]:
    moving = _moving_steps()
    return tuple(sorted({name for step in moving.values() for name in step.reads} - {*moving, _NAME}))


def _build(workspace: Workspace) -> list[Finding]:
    closed = closed_loops(workspace.batch) - workspace.failed_scenarios()
    if not closed:
        workspace.db.execute(f"create or replace table {_NAME} ({EDCM_LOOP.idle_columns})")
        return []
    trial = Workspace(workspace.graph, workspace.batch)
    with trial.db:
        # The tables are small, or else batches already run side by side, so more threads would only wait on each other.
        trial.db.execute("set threads = 1")
        for name in _fixed_inputs():
            trial.supply(name, workspace.db.arrow(f"from {name}"))
        passes = pd.concat(_passes(trial, closed))
        for name in _moving_steps():
            trial.build(name, checked=False)
        revenues = trial.table("edcm_revenues")[["scenario", *_REVENUES]].assign(is_last=True)
    workspace.db.load(_NAME, _typed(passes.merge(revenues, how="left", on=["scenario", "is_last"])))
    unsettled = passes[passes["is_last"] & (passes["move_gbp"] > _SETTLED_GBP)]
    return [*_errors(trial, closed), *_refusals(unsettled)]


def _passes(trial: Workspace, closed: set[int]) -> Iterator[pd.DataFrame]:
    """Each pass of the loop, with a row for each scenario still moving. The trial is left at its last pass."""
    taken = trial.table("pcdm_parameters").set_index("scenario")[_TOTALS].reindex(sorted(closed))
    # Given discounts leave the totals nothing to move.
    taken.loc[taken.index.isin(scenarios_with(trial.batch, "ldno_discounts"))] = float("nan")
    waiting = taken.index
    for number in range(1, MOST_PASSES + 1):
        rows = taken.set_axis(_TAKEN, axis=1).assign(**{"pass": number, "is_last": True})
        trial.forget(_moving_steps())
        trial.supply(_NAME, _typed(rows.reset_index()))
        given = trial.table("edcm_assets").set_index("scenario")[_TOTALS].reindex(taken.index)
        # A total that is not a number ends the passes. The models' own checks then say why.
        move_gbp = (given - taken).abs().max(axis=1, skipna=False).replace(float("inf"), float("nan"))
        is_moving = (move_gbp > _SETTLED_GBP) & (number < MOST_PASSES)
        yield rows.join(given).assign(is_last=~is_moving, move_gbp=move_gbp).loc[waiting].reset_index()
        waiting = waiting[is_moving[waiting]]
        if waiting.empty:
            return
        taken.loc[waiting] = given.loc[waiting]


def _typed(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.reindex(columns=list(_DTYPES)).astype(_DTYPES)


def _errors(trial: Workspace, closed: set[int]) -> Iterator[Finding]:
    """The errors of each scenario's first failed check, after which its EDCM revenue must not reach the target."""
    passing = set(closed)
    for findings in trial.findings.values():
        errors = [each for each in findings if each.scenario in passing]
        passing -= {each.scenario for each in errors}
        yield from errors


def _refusals(unsettled: pd.DataFrame) -> Iterator[Finding]:
    for row in unsettled.to_dict("records"):
        message = (
            f"The loop has not settled after {MOST_PASSES} passes: the last moved an asset total by "
            f"£{row['move_gbp']:,.3f}. Look for LDNO volumes or assets that are far too large, or give ldno_discounts."
        )
        yield Finding(row["scenario"], message, table="edcm_parameters", column="loop", key="")


EDCM_LOOP = Step(
    name=_NAME,
    group="edcm",
    description="Each pass of a closed loop through the PCDM, CDCM and EDCM, until it moves neither asset total.",
    law="Schedules 17, 18 and 29; the iteration is this project's own",
    build=_build,
    inputs=_fixed_inputs(),
    key=("scenario", "pass"),
    condition=lambda batch: bool(closed_loops(batch)),
    idle_columns=", ".join(f"{name} {kind}" for name, kind in _SQL_TYPES.items()),
    reruns=("edcm_revenues",),
    column_notes={
        "is_last": "Whether this is the pass whose discounts and workings are kept.",
        "taken_cdcm_ehv_assets_gbp": "What the PCDM took in this pass. Empty if the discounts are given.",
        "taken_edcm_assets_gbp": "The same.",
        "import_revenue_gbp": "From the rounded rates. Only the last pass has it.",
        "export_revenue_gbp": "The same.",
    },
)
