"""Finds the factor on asset costs that lets revenue matching return a surplus (DCP 450)."""

import math

import pandas as pd

from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch

_TRIALS_IN_A_ROUND = 100
_TRIALS_AT_ONCE = 2000


def _build(workspace: Workspace) -> None:
    scaling = workspace.db.frame("from given_asset_scaling")
    workspace.db.load("asset_scaling", scaling)
    searched = sorted(set(scaling.loc[scaling["is_searched"], "scenario"]) - workspace.failed_scenarios())
    if searched and (waiting := _with_a_sum_left_over(workspace, searched)):
        steps = dict(zip(scaling["scenario"], scaling["search_step"], strict=True))
        found = _search(workspace, tariff_inputs_of(workspace), {each: steps[each] for each in waiting})
        scaling["scaling_factor"] = scaling["scenario"].map(found).fillna(scaling["scaling_factor"])
        workspace.db.load("asset_scaling", scaling)


def _with_a_sum_left_over(workspace: Workspace, scenarios: list[int]) -> list[int]:
    if workspace.files_folder:  # The annual run records each table as it is built, so it cannot build ahead.
        matched = _factors_that_match(workspace, tariff_inputs_of(workspace), {each: [1.0] for each in scenarios})
        return sorted(set(scenarios) - set(matched))
    # In memory, calculate with unscaled assets. Usually nothing is left over, and that work is kept.
    built_before = set(workspace.built)
    workspace.mark_built("asset_scaling")
    left_overs = workspace.table("left_overs")
    if waiting := sorted(set(scenarios) & set(left_overs.loc[left_overs["is_material"], "scenario"])):
        workspace.forget(workspace.built - built_before)
    return waiting


def _search(workspace: Workspace, batch: Batch, steps: dict[int, float]) -> dict[int, float]:
    """The highest multiple of its step that leaves nothing over, for each scenario that has one.

    Each round tries up to a hundred evenly spaced multiples. The next looks in the gap above the best of them.
    """
    found: dict[int, float] = {}
    gaps = {scenario: range(1, math.ceil(round(1 / step, 6))) for scenario, step in steps.items()}
    while gaps := {scenario: gap for scenario, gap in gaps.items() if gap}:
        tried = {scenario: gap[:: math.ceil(len(gap) / _TRIALS_IN_A_ROUND)] for scenario, gap in gaps.items()}
        factors = {each: [round(count * steps[each], 12) for count in reversed(tried[each])] for each in tried}
        best = _first_that_match(workspace, batch, factors)
        found |= best
        counts = {scenario: round(factor / steps[scenario]) for scenario, factor in best.items()}
        gaps = {
            each: range(count + 1, min(count + tried[each].step, gaps[each].stop)) for each, count in counts.items()
        }
    return found


def _first_that_match(workspace: Workspace, batch: Batch, untried: dict[int, list[float]]) -> dict[int, float]:
    """As `_factors_that_match`, a few factors at a time. Each scenario's factors are given from the highest down."""
    found: dict[int, float] = {}
    while untried:
        count = max(1, _TRIALS_AT_ONCE // len(untried))
        found |= _factors_that_match(workspace, batch, {each: factors[:count] for each, factors in untried.items()})
        untried = {each: factors[count:] for each, factors in untried.items() if each not in found and factors[count:]}
    return found


def _factors_that_match(workspace: Workspace, batch: Batch, factors: dict[int, list[float]]) -> dict[int, float]:
    """The highest of its factors that leaves nothing over, for each scenario that has one."""
    pairs = [(scenario, factor) for scenario, own in factors.items() for factor in own]
    trials = pd.DataFrame(pairs, columns=["parent", "factor"])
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
    column_notes={"is_searched": "Whether the year's rules, or the parameter asset_scaling_step, ask for a search."},
)
