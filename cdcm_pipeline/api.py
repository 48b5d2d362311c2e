"""The Python API. It runs the same SQL as the annual run, in memory, and writes nothing."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis import what_ifs
from cdcm_pipeline.analysis.compare import bridge_between, compare_tariffs
from cdcm_pipeline.analysis.explain_sites import explain_any_rate
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.area_batches import derive_factors_by_area
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.calculate import Calculation
from cdcm_pipeline.problems import InputError, Problem, errors_in, quoted, refusal, suggestion
from cdcm_pipeline.study.folders import existing_folder, find_years
from cdcm_pipeline.study.loading import load_given, load_years
from cdcm_pipeline.study.model_inputs import TARIFF_TARGETS
from data_contracts.inputs import INPUTS
from data_contracts.inputs.review import RANGES, SCENARIOS

PathLike = str | os.PathLike[str]


class Result:
    """The tariffs of one or more areas and years, and every table behind them."""

    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation

    @property
    def tariffs(self) -> pd.DataFrame:
        """`area`, `year`, then the columns of `tariffs.csv`."""
        return self._calculation.tariffs()

    @property
    def warnings(self) -> list[Problem]:
        return self._calculation.problems

    def table(self, name: str) -> pd.DataFrame:
        """Any input or SQL model, by its name in `docs/models.md`. Raises KeyError for an unknown name."""
        workspace = self._calculation.workspace
        built_before = set(workspace.built)
        workspace.build(name)
        if errors_in(problems := workspace.problems()):
            workspace.forget(workspace.built - built_before)  # So that the tariffs can still be read.
            raise InputError(problems)
        return self._calculation.table(name)

    def explain(self, tariff: str, component: str) -> pd.DataFrame:
        """The parts of one rate, which sum to it: `step, level, cost, value, law`. Needs one area and year.

        For an EHV site, give its name and a rate of `edcm_tariffs`, such as `import_capacity`.
        """
        scenarios = self._calculation.workspace.batch.scenarios["scenario"]
        if len(scenarios) != 1:
            raise refusal("This result has several areas or years. Calculate one, with area= and year=.")
        return explain_any_rate(self._calculation.workspace, int(scenarios.iloc[0]), tariff, component).parts

    def scenarios(self, changes: PathLike | pd.DataFrame) -> pd.DataFrame:
        """The tariffs of each what-if in a file or frame: `area, year, scenario`, then those of `tariffs.csv`."""
        parts, problems = what_ifs.scenario_tariffs(self._calculation, load_given(changes, SCENARIOS))
        _finish(problems, self.warnings)
        return pd.concat(parts, ignore_index=True)

    def simulate(self, ranges: PathLike | pd.DataFrame, *, draws: int = 1000, seed: int = 0) -> pd.DataFrame:
        """The spread of each rate over uniform draws: `area, year, tariff, component, p10, p50, p90`."""
        parts, problems = what_ifs.spreads(self._calculation, load_given(ranges, RANGES), draws, seed)
        _finish(problems, self.warnings)
        return pd.concat(parts, ignore_index=True)


def calculate(
    path: PathLike,
    *,
    area: str | None = None,
    year: str | None = None,
    outputs: PathLike | None = None,
    **tables: pd.DataFrame,
) -> Result:
    """Calculate a study, an area folder or a year folder.

    Any input table may be given as a frame, by its name, in place of the study's file. Earlier years' issues are
    looked for only in `outputs`. Raises `InputError`, with every problem, if any area or year has bad input.
    """
    _check_frames(tables)
    # Every table and all history is read, and not only what the tariffs need, since `Result.table` may ask for any.
    loaded = load_years(
        find_years(Path(path), area, year, None if outputs is None else existing_folder(Path(outputs))), frames=tables
    )
    workspace = Workspace(method_graph(), loaded.batch, reading_problems=loaded.problems)
    derive_factors_by_area(workspace)
    workspace.build(*TARIFF_TARGETS, *([] if outputs is None else ["previous_rates"]))
    return Result(Calculation(workspace).with_likely_slips().or_refuse())


def compare(old: PathLike, new: PathLike) -> pd.DataFrame:
    """The rates that differ between year folders, issues, `tariffs.csv` files or schedule workbooks, in any mix."""
    changes, problems = compare_tariffs(Path(old), Path(new))
    _finish(problems)
    return changes


def bridge(old: PathLike, new: PathLike) -> pd.DataFrame:
    """Why each rate moved between two year folders or issues: `tariff, component, step, change`."""
    steps, problems = bridge_between(Path(old), Path(new))
    _finish(problems)
    return steps


def _finish(problems: list[Problem], known: Sequence[Problem] = ()) -> None:
    """Raise on any error. A frame cannot carry a warning, so new ones go to Python's `warnings`."""
    if errors_in(problems):
        raise InputError(problems)
    for problem in problems:
        if problem not in known:
            warnings.warn(str(problem), stacklevel=3)


def _check_frames(tables: dict[str, pd.DataFrame]) -> None:
    for name, frame in tables.items():
        if name not in INPUTS:
            raise refusal(f"There is no input table {quoted(name)}. {suggestion(name, INPUTS)}")
        if not isinstance(frame, pd.DataFrame):
            raise refusal(f"The table {name} must be a pandas DataFrame, not {type(frame).__name__}.")
