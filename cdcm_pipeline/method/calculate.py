"""Calculates years of a study in memory, writing nothing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from cdcm_pipeline.engine.workspace import Staging, Workspace
from cdcm_pipeline.method.area_batches import derive_factors_by_area
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.plausibility.findings import FINDINGS, quick_warnings
from cdcm_pipeline.method.plausibility.input_values import SETTINGS
from cdcm_pipeline.problems import InputError, Problem, errors_in, ranked
from cdcm_pipeline.rules.tariffs import COMPONENTS
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import load_years, skip_unneeded_history
from cdcm_pipeline.study.model_inputs import TARIFF_TARGETS
from data_contracts.batch import Batch


@dataclass(frozen=True)
class Calculation:
    """A built workspace. A year that failed has problems here, and no rows in any table."""

    workspace: Workspace
    # Warnings of likely slips, if they were looked for.
    slips: Sequence[Problem] = ()

    @property
    def problems(self) -> list[Problem]:
        # Once the full findings are built, they take the place of those that were found quickly.
        return ranked([*(() if FINDINGS in self.workspace.built else self.slips), *self.workspace.problems()])

    def with_likely_slips(self) -> "Calculation":
        """The same calculation, with a warning for each likely slip that can be found quickly."""
        return Calculation(self.workspace, quick_warnings(self.workspace))

    def or_refuse(self) -> "Calculation":
        if errors_in(self.problems):
            raise InputError(self.problems)
        return self

    def table(self, name: str) -> pd.DataFrame:
        """A table, with each row's area and year first."""
        rows = self.workspace.table(name)
        if "scenario" not in rows:
            return rows
        rows = rows[~rows["scenario"].isin(self.workspace.failed_scenarios())].reset_index(drop=True)
        batch = self.workspace.batch
        owners = {column: batch.of_scenario(rows, column) for column in ("area", "year") if column not in rows}
        return pd.concat([pd.DataFrame(owners), rows], axis=1)

    def tariffs(self) -> pd.DataFrame:
        return self.table("tariffs")[["area", "year", "tariff", *COMPONENTS]]


def prepare(
    years: Sequence[AreaYear],
    targets: Sequence[str],
    *,
    frames: Mapping[str, pd.DataFrame] | None = None,
    require: Collection[str] | None = None,
    idle: Collection[str] = (),
) -> Calculation:
    """Read and check only the tables that the targets need, and build nothing yet. Steps in `idle` need none."""
    graph = method_graph()
    needed = {step.name for step in graph.with_checks(targets, idle)}
    loaded = load_years(years, needed, frames=frames, require=require)
    return Calculation(Workspace(graph, loaded.batch, reading_problems=loaded.problems))


def build_with_needed_history(workspace: Workspace, targets: Sequence[str]) -> None:
    """Build targets that take only load factors from history, and so read no history that is not needed for those."""
    skip_unneeded_history(workspace.batch)
    derive_factors_by_area(workspace)
    workspace.build(*targets)


def calculate_years(years: Sequence[AreaYear], *, staging: Staging | None = None) -> Calculation:
    """Calculate the tariffs. `staging` is another workspace's, so that the same history is not read twice."""
    calculation = prepare(years, TARIFF_TARGETS)
    if staging:
        calculation.workspace.staging = staging
    build_with_needed_history(calculation.workspace, TARIFF_TARGETS)
    return calculation


def calculate_with_warnings(years: Sequence[AreaYear], later: Sequence[str] = ()) -> Calculation:
    """Calculate the tariffs, and warn of each likely slip. The inputs of the `later` models are read too."""
    calculation = prepare(years, [*TARIFF_TARGETS, *SETTINGS, *later])
    build_with_needed_history(calculation.workspace, TARIFF_TARGETS)
    return calculation.with_likely_slips()


def area_size_mwh(batch: Batch) -> float:
    """The size by which the usual ranges judge the area, in a batch of one year."""
    workspace = Workspace(method_graph(), batch)
    with workspace.db:
        return float(workspace.table("area_sizes")["size_mwh"].iloc[0])
