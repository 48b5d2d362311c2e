"""Finds every problem that the annual run would find before it wrote anything."""

import gc
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.area_batches import area_batches
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.check_results import Comparison
from cdcm_pipeline.method.earlier_issues import earlier_issues
from cdcm_pipeline.method.input_changes import as_listed
from cdcm_pipeline.method.plausibility.findings import FINDINGS
from cdcm_pipeline.problems import Problem, ranked
from cdcm_pipeline.rules.years import year_before
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import load_years, years_of
from data_contracts.acceptances import acceptance_of


@dataclass
class Checked:
    """The result of `cdcm check`. `findings` include accepted ones; `not_checked` has the years for each reason."""

    problems: list[Problem] = field(default_factory=list)
    findings: list[dict[Any, Any]] = field(default_factory=list)
    not_checked: dict[str, list[AreaYear]] = field(default_factory=dict)
    # Sentences on which issues were compared with.
    lookups: list[str] = field(default_factory=list)
    # The warnings among `problems` that are findings, and the other warnings that the study accepts.
    slips: set[Problem] = field(default_factory=set)
    accepted_warnings: set[Problem] = field(default_factory=set)
    # For each area's latest year, the inputs that changed.
    changes: dict[AreaYear, pd.DataFrame] = field(default_factory=dict)

    def rows_to_sign_off(self, of_runs: Iterable[tuple[AreaYear, str]] = ()) -> pd.DataFrame:
        """The open warnings as rows of `accepted_findings`, whose reader passes over the other columns.

        `of_runs` has the warnings of the years' runs, as lines, since a run finds some that a check does not.
        """
        names = {"input_table": "table", "row_key": "row", "input_column": "column"}
        columns = [*names, "value", "reason", "accepted_by", "area", "year", "message"]
        rows = [finding for finding in self.findings if not finding["is_accepted"]]
        lines = [(each.area, each.year, each.line) for each in self.problems if each.severity == "warning"]
        lines += [(each.area.name, each.year, line) for each, line in of_runs]
        findings = {(each.area, each.year, each.line) for each in self.slips}
        for area, year, line in (each for each in dict.fromkeys(lines) if each not in findings and each[1]):
            cells = acceptance_of(str(year), line)
            rows.append(
                {name: cells[names.get(name, name)] for name in columns[:4]}
                | {"area": area, "year": year, "message": line}
            )
        return pd.DataFrame(rows, columns=columns).rename(columns=names)


def check_years(years: Sequence[AreaYear], *, with_changes: bool = False) -> Checked:
    checked = Checked()
    latest = {each.area: each for each in sorted(years, key=lambda each: each.year)} if with_changes else {}
    for batch in area_batches(years, "Checking years"):
        loaded = load_years(batch)
        workspace = Workspace(method_graph(), loaded.batch, reading_problems=loaded.problems)
        with workspace.db:
            _check(workspace, checked)
        _review(workspace, latest.values(), checked)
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
    slips = workspace.traced(finding for step in comparisons for finding in workspace.findings.get(step.name, []))
    checked.problems += [*workspace.problems(), *slips]
    checked.slips.update(slips)
    checked.accepted_warnings.update(workspace.accepted_warnings())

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


def _review(workspace: Workspace, latest: Collection[AreaYear], checked: Checked) -> None:
    """Check each forecast, which only the review pack reads; and list the changes in each of the `latest` years."""
    batch, years = workspace.batch, years_of(workspace.batch)
    sound = set(years) - workspace.failed_scenarios()
    forecasts = sound & set(batch.tables["forecast"]["scenario"])
    listed = {scenario for scenario in sound if years[scenario] in latest}
    # A forecast sets several years' tariffs, so each takes a workspace to itself.
    for part in filter(None, [*({each} for each in sorted(forecasts)), listed - forecasts]):
        review = Workspace(workspace.graph, batch.only(sorted(part)), staging=workspace.staging)
        with review.db:
            if part & listed and review.applies("input_changes"):
                review.build("input_changes")
                for scenario, changes in review.table("input_changes").groupby("scenario"):
                    checked.changes[years[cast(int, scenario)]] = as_listed(changes)
            if part & forecasts:
                review.build("review_runs")
                checked.problems += review.problems()
                checked.accepted_warnings.update(review.accepted_warnings())
        del review
        gc.collect()  # The review's own pass has a database too, which is freed only with the workspace.
