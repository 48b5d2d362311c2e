"""Works through a large study a few areas at a time, so that memory does not grow with the number of areas."""

from collections.abc import Iterator, Sequence

import pyarrow as pa

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.progress import progress
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import years_of

# A batch is held in memory whole, and history makes a year large.
_YEARS_IN_A_BATCH = 100
_YEARS_WITH_HISTORY_IN_A_BATCH = 4
# The only table that the tariffs take from history.
_FACTORS = "average_load_factors"


def area_batches(years: Sequence[AreaYear], description: str) -> Iterator[list[AreaYear]]:
    """The years in batches, showing progress. An area's years stay together, so that its history is read once."""
    with progress(description, len(years)) as advance:
        for batch in _batches(years):
            yield batch
            advance(len(batch))


def _batches(years: Sequence[AreaYear]) -> list[list[AreaYear]]:
    batches: list[list[AreaYear]] = []
    fullness = 1.0
    for year in years:
        if fullness >= 1 and not (batches and batches[-1][-1].area == year.area):
            batches.append([])
            fullness = 0
        batches[-1].append(year)
        fullness += 1 / (_YEARS_WITH_HISTORY_IN_A_BATCH if year.area.history_folder else _YEARS_IN_A_BATCH)
    return batches


def derive_factors_by_area(workspace: Workspace) -> None:
    """Give the workspace its load factors and the history's findings, if its history is too much for one batch."""
    graph, batch = workspace.graph, workspace.batch
    has_history = batch.scenarios.set_index("scenario")["has_history"]
    scenario_of = {year: scenario for scenario, year in years_of(batch).items() if has_history[scenario]}
    if len(_batches(list(scenario_of))) < 2:
        return
    factors = []
    for years in area_batches(list(scenario_of), "Load factors from history"):
        part = Workspace(graph, batch.only([scenario_of[year] for year in years]), staging=workspace.staging)
        with part.db:
            part.build(_FACTORS)
            factors.append(part.db.arrow(f"from {_FACTORS}"))
        checks = (name for name in part.built if graph[name].checks)
        workspace.adopt(part, [name for name in checks if graph["history_files"] in graph.upstream([name])])
    workspace.supply(_FACTORS, pa.concat_tables(factors))
