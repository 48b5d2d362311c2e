"""Finds every problem that the annual run would find before it wrote anything."""

import gc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.area_batches import area_batches
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.check_results import Comparison
from cdcm_pipeline.method.earlier_issues import earlier_issues
from cdcm_pipeline.method.plausibility.findings import FINDINGS
from cdcm_pipeline.problems import Problem, ranked
from cdcm_pipeline.rules.years import year_before
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import load_years, years_of

# A forecast, with its bridges, takes much memory.
_FORECASTS_IN_A_BATCH = 2


@dataclass
class Checked:
    """The result of `cdcm check`. `findings` include accepted ones; `not_checked` has the years for each reason."""

    problems: list[Problem] = field(default_factory=list)
    findings: list[dict[Any, Any]] = field(default_factory=list)
    not_checked: dict[str, list[AreaYear]] = field(default_factory=dict)
    # Sentences on which issues were compared with.
    lookups: list[str] = field(default_factory=list)

    def rows_to_sign_off(self) -> pd.DataFrame:
        """The open findings as rows of `accepted_findings`, whose reader passes over the other columns."""
        names = {"input_table": "table", "row_key": "row", "input_column": "column"}
        columns = [*names, "value", "reason", "accepted_by", "area", "year", "message"]
        rows = [finding for finding in self.findings if not finding["is_accepted"]]
        return pd.DataFrame(rows, columns=columns).rename(columns=names)


def check_years(years: Sequence[AreaYear]) -> Checked:
    checked = Checked()
    for batch in area_batches(years, "Checking years"):
        loaded = load_years(batch)
        workspace = Workspace(method_graph(), loaded.batch, reading_problems=loaded.problems)
        with workspace.db:
            _check(workspace, checked)
        checked.problems += _forecast_problems(workspace)
    checked.problems = ranked(checked.problems)
    if years and (outputs := years[0].area.outputs) and len(checked.lookups) < len(years):
        which = "the other years" if checked.lookups else "any year checked"
        checked.lookups.append(f"There is no issue in {outputs} of the year before {which}.")
    return checked


def _check(workspace: Workspace, checked: Checked) -> None:
    graph, batch = workspace.graph, workspace.batch
    steps = [step for step in graph.annual_steps if not step.checks and workspace.applies(step.name)]
    workspace.build(*(step.name for step in steps if step.group not in ("review", "plausibility")))
    workspace.build(FINDINGS)
    comparisons = [step for step in graph.annual_steps if isinstance(step, Comparison)]
    # A slip may be the cause of an error, so it is listed even for a year that failed.
    checked.problems += [*workspace.problems(), *workspace.problems(step.name for step in comparisons)]

    years = years_of(batch)
    for row in workspace.table(FINDINGS).sort_values("moved_gbp", ascending=False).to_dict("records"):
        year = years[row["scenario"]]
        checked.findings.append(
            {**row, "area": year.area.name, "year": year.year, "is_accepted": pd.notna(row["reason"])}
        )
    for (scenario, earlier), issue in earlier_issues(workspace).items():
        if earlier == year_before(years[scenario].year):
            checked.lookups.append(issue.in_use)
    for scenario, year in years.items():
        obstacles: dict[str | None, list[str]] = {}
        for step in comparisons:
            obstacles.setdefault(step.obstacle(workspace, scenario), []).append(step.name.removeprefix("expect_"))
        for reason, names in obstacles.items():
            if reason:
                checked.not_checked.setdefault(f"{', '.join(names)}, because {reason}", []).append(year)


def _forecast_problems(workspace: Workspace) -> Iterator[Problem]:
    """The problems in each year's forecast, which is the only input that the review pack alone reads."""
    batch = workspace.batch
    forecasts = sorted(set(batch.tables["forecast"]["scenario"]) - workspace.failed_scenarios())
    for start in range(0, len(forecasts), _FORECASTS_IN_A_BATCH):
        part = batch.only(forecasts[start : start + _FORECASTS_IN_A_BATCH])
        review = Workspace(workspace.graph, part, staging=workspace.staging)
        with review.db:
            review.build("review_runs")
            yield from review.problems()
        del review
        gc.collect()  # The review's own pass has a database too, which is freed only with the workspace.
