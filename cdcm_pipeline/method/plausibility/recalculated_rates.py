"""The rates that the year before's files give, from wherever they have already been worked out."""

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.plausibility.input_values import scenarios_before, years_before
from cdcm_pipeline.study.loading import load_years, skip_unneeded_history

REVIEW_TABLES = ("review_rates", "review_runs", "bridge_runs")
_TYPES = {"scenario": "int32", "tariff": "str", "component": "str", "rate": "float64", "matching_method": "str"}


def load_recalculated_rates(workspace: Workspace) -> None:
    """Load the table. A year before that has errors of its own gives no rows."""
    years = years_before(workspace.batch)
    if workspace.built >= set(REVIEW_TABLES):
        rates = workspace.db.frame(
            "from review_rates join review_runs using (scenario, run) semi join "
            "(select scenario, previous_run as run from bridge_runs where position = 1) using (scenario, run)"
        )
        parts = [rates[rates["year"] == rates["scenario"].map({number: each.year for number, each in years.items()})]]
    else:
        in_batch = scenarios_before(workspace.batch)
        parts = [_rates_of(workspace, {earlier: scenario for scenario, earlier in in_batch.items()})]
        if others := {scenario: year for scenario, year in years.items() if scenario not in in_batch}:
            batch = load_years(
                list(others.values()), [step.name for step in workspace.graph.with_checks(["rates"])]
            ).batch
            skip_unneeded_history(batch)
            earlier = Workspace(workspace.graph, batch, staging=workspace.staging)
            with earlier.db:
                earlier.build("rates")
                parts.append(_rates_of(earlier, dict(enumerate(others))))
    workspace.db.load("recalculated_rates", pd.concat(parts)[list(_TYPES)].astype(_TYPES))


def _rates_of(workspace: Workspace, later_scenarios: dict[int, int]) -> pd.DataFrame:
    rates = workspace.db.frame(f"select {', '.join(_TYPES)} from rates join charging_years using (scenario)")
    rates = rates[rates["scenario"].isin(later_scenarios.keys() - workspace.failed_scenarios())]
    return rates.assign(scenario=rates["scenario"].map(later_scenarios))
