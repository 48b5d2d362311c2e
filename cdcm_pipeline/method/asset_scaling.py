"""Finds the factor on asset costs that lets revenue matching return a surplus (DCP 450)."""

import numpy as np
import pandas as pd

from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch

_TRIAL_FACTORS = np.arange(99, 0, -1) / 100
_TRIALS_AT_ONCE = 2000


def _build(workspace: Workspace) -> None:
    scaling = workspace.db.frame("from given_asset_scaling")
    workspace.db.load("asset_scaling", scaling)
    searched = sorted(set(scaling.loc[scaling["is_searched"], "scenario"]) - workspace.failed_scenarios())
    if searched and (waiting := _with_a_sum_left_over(workspace, searched)):
        found = _search(workspace, tariff_inputs_of(workspace), waiting)
        scaling["scaling_factor"] = scaling["scenario"].map(found).fillna(scaling["scaling_factor"])
        workspace.db.load("asset_scaling", scaling)


def _with_a_sum_left_over(workspace: Workspace, scenarios: list[int]) -> list[int]:
    if workspace.files_folder:  # The annual run records each table as it is built, so it cannot build ahead.
        matched = _factors_that_match(workspace, tariff_inputs_of(workspace), scenarios, np.ones(1))
        return sorted(set(scenarios) - set(matched))
    # In memory, calculate with unscaled assets. Usually nothing is left over, and that work is kept.
    built_before = set(workspace.built)
    workspace.mark_built("asset_scaling")
    left_overs = workspace.table("left_overs")
    if waiting := sorted(set(scenarios) & set(left_overs.loc[left_overs["is_material"], "scenario"])):
        workspace.forget(workspace.built - built_before)
    return waiting


def _search(workspace: Workspace, batch: Batch, waiting: list[int]) -> dict[int, float]:
    """The highest trial factor that leaves nothing over, for each scenario that has one."""
    found: dict[int, float] = {}
    untried = _TRIAL_FACTORS
    while waiting and len(untried):
        factors, untried = np.split(untried, [max(1, _TRIALS_AT_ONCE // len(waiting))])
        found |= _factors_that_match(workspace, batch, waiting, factors)
        waiting = [scenario for scenario in waiting if scenario not in found]
    return found


def _factors_that_match(
    workspace: Workspace, batch: Batch, scenarios: list[int], factors: np.ndarray
) -> dict[int, float]:
    """The highest of these factors that leaves nothing over, for each scenario that has one."""
    trials = pd.DataFrame({"parent": np.repeat(scenarios, len(factors)), "factor": np.tile(factors, len(scenarios))})
    copies = batch.copies(trials["parent"].tolist())
    parameters = copies.tables["parameters"]
    parameters["asset_scaling"] = parameters["scenario"].map(trials["factor"])
    trial = Workspace(workspace.graph, copies)
    with trial.db:
        left_overs = trial.table("left_overs")
    matched = trials.loc[left_overs.loc[~left_overs["is_material"], "scenario"]]
    best = matched.groupby("parent")["factor"].max()
    return dict(zip(best.index, best, strict=True))


ASSET_SCALING = Step(
    name="asset_scaling",
    group="network",
    description="The factor on every asset cost: 1, unless it is given or a surplus cannot otherwise be returned.",
    law="DCP 450",
    build=_build,
    inputs=("given_asset_scaling", "year_rules", *used_tables().values()),
    key=("scenario",),
    reruns=("left_overs",),
    column_notes={"is_searched": "Whether the year's rules call for a search, in steps of 0.01."},
)
