"""The rates that differ between two sets of tariffs, and why."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis.successors import across_changes_of_tariffs
from cdcm_pipeline.analysis.tariff_sets import TariffSet, is_year_of_inputs, rates_of, read_both, read_tariffs
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.calculate import Calculation, calculate_years
from cdcm_pipeline.method.earlier_issues import rates_in
from cdcm_pipeline.method.forecast_and_bridge.recorded_years import RecordedYear
from cdcm_pipeline.method.forecast_and_bridge.review_pass import run_with_bridges, table_of_pass
from cdcm_pipeline.method.input_changes import as_listed, changed_inputs
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.problems import Problem, errors_in, refusal
from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS
from cdcm_pipeline.rules.years import has_profile_classes
from cdcm_pipeline.study.folders import find_one_year
from cdcm_pipeline.study.issued import Issue, is_issue
from data_contracts.batch import Batch
from data_contracts.inputs.volumes import TARIFFS

BRIDGE_COLUMNS = ["tariff", "component", "step", "change"]


def changed_rates(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The rates that differ, as `tariff, component, old, new, change, status`. A new or withdrawn one has no change."""
    before, after = rates_of(old), rates_of(new)
    rows: list[tuple[object, ...]] = []
    for key in ((tariff, component) for tariff in TARIFFS for component in COMPONENTS):
        if key in before and key in after:
            # The decimals go beyond those published, only to drop binary noise from the subtraction.
            if change := round(after[key] - before[key], DECIMALS[key[1]] + 6):
                rows.append((*key, before[key], after[key], change, "changed"))
        elif key in before or key in after:
            rows.append((*key, before.get(key), after.get(key), None, "added" if key in after else "withdrawn"))
    dtypes = {"tariff": "str", "component": "str", "old": "float", "new": "float", "change": "float", "status": "str"}
    return pd.DataFrame(rows, columns=list(dtypes)).astype(dtypes)


def compare_tariffs(old: Path, new: Path) -> tuple[pd.DataFrame, list[Problem]]:
    """The changed rates, and both sides' warnings. Raises InputError with the problems of both."""
    return compare_sets(*read_both(read_tariffs, old, new))


def compare_sets(old: TariffSet, new: TariffSet) -> tuple[pd.DataFrame, list[Problem]]:
    changes = across_changes_of_tariffs(changed_rates(old.tariffs, new.tariffs), old, new)
    return changes, [*old.warnings, *new.warnings]


def bridge_between(old: Path, new: Path) -> tuple[pd.DataFrame, list[Problem]]:
    """The bridge of each rate that both years have, as `tariff, component, step, change`; and the years' warnings."""
    report, problems = bridge_workspace(old, new)
    return report.table("rate_bridges")[BRIDGE_COLUMNS], problems


def bridge_workspace(old: Path, new: Path) -> tuple[Workspace, list[Problem]]:
    """A workspace of the bridge's models, with the old year as run 0 and the new as run 1; and the years' warnings."""
    issues, calculations = zip(*read_both(_calculated_side, old, new), strict=True)
    problems = [problem for each in calculations for problem in each.problems]
    old_year, new_year = (each.workspace.batch.scenarios["year"].iloc[0] for each in calculations)
    if has_profile_classes(new_year) and not has_profile_classes(old_year):
        raise refusal(f"A bridge cannot go back from {old_year} to the tariffs of {new_year}. Give {new_year} first.")
    years = _inputs_of(calculations)
    records = [RecordedYear(0, each.year, rates_in(each.tariffs), [run]) for run, each in enumerate(issues) if each]
    years = replace(years, scenarios=years.scenarios.assign(owner=0))
    runs = run_with_bridges(method_graph(), years, [(0, 1)], records)
    if errors := errors_in(runs.problems()):
        raise refusal(f"A step of the bridge cannot be calculated. {errors[0].message}")
    report = Workspace(method_graph(), calculations[1].workspace.batch)
    for name in ("review_runs", "bridge_runs", "review_rates", "review_splits"):
        report.supply(name, table_of_pass(runs, name))
    return report, problems


def compare_inputs(old: Path, new: Path) -> tuple[pd.DataFrame, list[Problem]]:
    """The inputs that differ, as `table, row, column, old, new, moved_gbp`; and the years' warnings."""
    _, calculations = zip(*read_both(_calculated_side, old, new), strict=True)
    changes = changed_inputs(method_graph(), _inputs_of(calculations), [(0, 1)])
    return as_listed(changes), [problem for each in calculations for problem in each.problems]


def _inputs_of(calculations: Sequence[Calculation]) -> Batch:
    return Batch.joined([tariff_inputs_of(each.workspace).copies([0], run) for run, each in enumerate(calculations)])


def _calculated_side(path: Path) -> tuple[Issue | None, Calculation]:
    if not is_year_of_inputs(path) and not is_issue(path):
        raise refusal("This reruns the method, so it needs two year folders of inputs, or issues.", str(path))
    issue = Issue.at(path) if is_issue(path) else None
    return issue, calculate_years([issue.inputs if issue else find_one_year(path)]).or_refuse()
