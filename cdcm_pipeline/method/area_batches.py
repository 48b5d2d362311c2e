"""Works through a large study a few areas at a time, so that memory does not grow with the number of areas."""

from collections.abc import Sequence

import pyarrow as pa

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.progress import progress
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import years_of

# A pass is held in memory whole, and history makes a year large.
_YEARS_IN_A_PASS = 100
_YEARS_WITH_HISTORY_IN_A_PASS = 4
# All that the tariffs take from history.
_FACTORS = "average_load_factors"


def passes(years: Sequence[AreaYear]) -> list[list[AreaYear]]:
    """An area's years stay together, so that its history is read once."""
    parts: list[list[AreaYear]] = []
    fullness = 1.0
    for year in years:
        if fullness >= 1 and not (parts and parts[-1][-1].area == year.area):
            parts.append([])
            fullness = 0
        parts[-1].append(year)
        fullness += 1 / (_YEARS_WITH_HISTORY_IN_A_PASS if year.area.history_folder else _YEARS_IN_A_PASS)
    return parts


def derive_factors_in_passes(workspace: Workspace) -> None:
    """Give the workspace its load factors and their findings, if its history is too much for one pass."""
    batch = workspace.batch
    with_history = batch.only(batch.scenarios.loc[batch.scenarios["has_history"], "scenario"].tolist())
    scenario_of = {year: scenario for scenario, year in years_of(with_history).items()}
    parts = passes(list(scenario_of))
    if len(parts) < 2:
        return
    factors = []
    with progress("Load factors from history", len(scenario_of)) as advance:
        for years in parts:
            part = Workspace(
                workspace.graph, batch.only([scenario_of[year] for year in years]), staging=workspace.staging
            )
            with part.db:
                part.build(_FACTORS)
                factors.append(part.db.arrow(f"from {_FACTORS}"))
            for name, found in part.findings.items():
                workspace.findings.setdefault(name, []).extend(found)
            workspace.built |= {name for name in part.built if _checks_history(workspace, name)}
            advance(len(years))
    workspace.supply(_FACTORS, pa.concat_tables(factors))


def _checks_history(workspace: Workspace, name: str) -> bool:
    graph = workspace.graph
    return bool(graph[name].checks) and graph["history_files"] in graph.upstream([name])
