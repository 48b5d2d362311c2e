"""The inputs of the years before the one being set: as they were issued, or else as their folders have them."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.earlier_issues import earlier_issues, has_earlier_issues
from cdcm_pipeline.method.forecast_and_bridge.stored_inputs import CELL_KEY, no_cells, stored_cells
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.problems import errors_in
from cdcm_pipeline.rules.years import FIRST_YEAR, year_before
from cdcm_pipeline.settlement.sources import history_digest
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import Loaded, load_years, skip_unneeded_history, years_of
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch, Finding

# An earlier year, with the scenario whose review pack it is for.
_OwnedYear = tuple[int, AreaYear]


def _earlier_folders(batch: Batch) -> list[_OwnedYear]:
    return [
        (scenario, AreaYear(own.area, year))
        for scenario, own in years_of(batch).items()
        for year in own.area.years
        if FIRST_YEAR <= year < own.year
    ]


def _folders_to_read(workspace: Workspace) -> list[_OwnedYear]:
    """The earlier years that have no issue; and last year in any case, since the bridge passes through its files."""
    own, issues = years_of(workspace.batch), earlier_issues(workspace)
    return [
        (owner, each)
        for owner, each in _earlier_folders(workspace.batch)
        if (owner, each.year) not in issues or each.year == year_before(own[owner].year)
    ]


def _loaded(workspace: Workspace, years: Sequence[_OwnedYear]) -> Loaded:
    needed = {step.name for step in workspace.graph.upstream(used_tables().values())}
    return load_years([year for _, year in years], needed)


def _read_folders(workspace: Workspace) -> Loaded:
    loaded = _loaded(workspace, _folders_to_read(workspace))
    skip_unneeded_history(loaded.batch)
    workspace.note_sources(loaded.batch)
    return loaded


def _folders_digest(workspace: Workspace) -> str:
    loaded = workspace.once(_read_folders)
    earlier = Workspace(workspace.graph, loaded.batch, workspace.db)
    inputs = (workspace.graph[name] for name in (*loaded.batch.tables, "scenarios"))
    uses_history = loaded.batch.scenarios["has_history"].any()
    refused = {problem.year for problem in errors_in(loaded.problems)}
    return digest(
        *(step.outside(earlier) for step in inputs if step.outside),
        sorted(map(str, refused)),
        uses_history and history_digest(workspace),
    )


def _cells(workspace: Workspace, years: Sequence[_OwnedYear], batch: Batch) -> dict[tuple[int, str], pd.DataFrame]:
    """The cells of each year that has no error, by its owner and year."""
    if not len(batch):
        return {}
    earlier = Workspace(workspace.graph, batch, staging=workspace.staging)
    with earlier.db:
        earlier.build(*used_tables().values())
        passed = set(batch.scenarios["scenario"]) - earlier.failed_scenarios()
        cells = stored_cells(tariff_inputs_of(earlier), {number: years[number][0] for number in passed}, "history")
    return {(rows["scenario"].iloc[0], rows["year"].iloc[0]): rows for _, rows in cells.groupby(["scenario", "year"])}


def _cells_of_folders(workspace: Workspace) -> dict[tuple[int, str], pd.DataFrame]:
    return _cells(workspace, _folders_to_read(workspace), workspace.once(_read_folders).batch)


def _build_earlier_inputs(workspace: Workspace) -> Iterator[Finding]:
    issues, of_folders = earlier_issues(workspace), workspace.once(_cells_of_folders)
    frozen = [(owner, issue.inputs) for (owner, _), issue in issues.items()]
    of_issues = _cells(workspace, frozen, _loaded(workspace, frozen).batch) if frozen else {}
    unissued = [rows for key, rows in of_folders.items() if key not in issues]
    workspace.db.load("earlier_inputs", pd.concat([no_cells(), *of_issues.values(), *unissued], ignore_index=True))
    for owner, year in ((owner, each.year) for owner, each in _folders_to_read(workspace)):
        if (owner, year) not in of_folders:
            outcome = (
                "they were not compared with its issue" if (owner, year) in issues else "the review pack leaves it out"
            )
            message = f"{year} has errors of its own, so {outcome}. Run `cdcm check` on it."
            yield Finding(owner, message, "warning", file=year)
    for owner, year in issues.keys() - of_issues.keys():
        message = f"This release refuses the inputs of {issues[owner, year].title}. Run `cdcm verify` on it."
        yield Finding(owner, message, "warning", file=year)


def _build_restated_inputs(workspace: Workspace) -> None:
    restated = [rows for key, rows in workspace.once(_cells_of_folders).items() if key in earlier_issues(workspace)]
    workspace.db.load("restated_inputs", pd.concat([no_cells(), *restated], ignore_index=True))


_earlier_step = partial(
    Step,
    group="review",
    law="Schedule 20 ¶1.1",
    inputs=("earlier_issues",),
    key=CELL_KEY,
    outside=_folders_digest,
    reruns=tuple(used_tables().values()),
)

EARLIER_YEAR_STEPS = [
    _earlier_step(
        name="earlier_inputs",
        description="Every input of the earlier years, as their tariffs use it: the issue's, or else the study's.",
        build=_build_earlier_inputs,
        condition=lambda batch: bool(_earlier_folders(batch)) or has_earlier_issues(batch),
    ),
    _earlier_step(
        name="restated_inputs",
        description="Every input of last year as its files now have it, if last year was issued.",
        build=_build_restated_inputs,
        when=("earlier_issues",),
    ),
]
