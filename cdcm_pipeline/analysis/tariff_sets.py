"""A set of tariffs from wherever a user points: a year folder, a `tariffs.csv` or a schedule workbook."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis.calculation import Calculation, calculate_years
from cdcm_pipeline.analysis.method import method_graph
from cdcm_pipeline.analysis.resolved import resolved_batch
from cdcm_pipeline.analysis.review import kept_table, run_with_bridges
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.study.contents import FolderContents
from cdcm_pipeline.study.folders import find_one_year
from cdcm_pipeline.study.loading import load_file
from cdcm_pipeline.study.schedule import Schedule
from cdcm_pipeline.study.text_files import is_workbook, read_bytes
from data_contracts.batch import Batch
from data_contracts.tariffs import TARIFFS_CONTRACT


@dataclass(frozen=True)
class TariffSet:
    tariffs: pd.DataFrame
    warnings: list[Problem]
    schedule: Schedule | None = None


def _is_year_of_inputs(path: Path) -> bool:
    """A folder of outputs is named like a year too, but holds tariffs and no volumes."""
    return path.is_dir() and not (
        (path / "tariffs.csv").is_file() and "volumes" not in FolderContents(path, path.name).entries
    )


def read_tariffs(path: Path) -> TariffSet:
    if _is_year_of_inputs(path):
        calculation = calculate_years([find_one_year(path)]).or_refuse()
        return TariffSet(calculation.tariffs(), calculation.problems)
    file = path / "tariffs.csv" if path.is_dir() else path
    if is_workbook(read_bytes(file, str(file))):
        schedule = Schedule(file)
        return TariffSet(schedule.tariffs, schedule.warnings(), schedule)
    tariffs = load_file(file, TARIFFS_CONTRACT)
    if tariffs.empty:
        raise refusal("This has headings but no tariffs. Fill it in.", str(file))
    return TariffSet(tariffs, [])


def read_both(old: Path, new: Path) -> tuple[TariffSet, TariffSet]:
    """Raises InputError with the problems of both."""
    sets, problems = [], []
    for path in (old, new):
        try:
            sets.append(read_tariffs(path))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return sets[0], sets[1]


def bridge_between(old: Path, new: Path) -> tuple[pd.DataFrame, list[Problem]]:
    """`tariff, component, step, change`, for every rate that both years have; and the years' warnings."""
    for path in (old, new):
        if not _is_year_of_inputs(path):
            raise refusal(
                "A bridge reruns the method, so it needs two year folders of inputs. Give the study's.", str(path)
            )
    calculations: list[Calculation] = [calculate_years([find_one_year(path)]) for path in (old, new)]
    problems = [problem for each in calculations for problem in each.problems]
    if errors_in(problems):
        raise InputError(problems)
    years = Batch.joined(
        [resolved_batch(each.workspace).copies([0], number) for number, each in enumerate(calculations)]
    )
    runs = run_with_bridges(method_graph(), replace(years, scenarios=years.scenarios.assign(owner=0)), [(0, 1)])
    if errors := errors_in(runs.problems()):
        raise refusal(f"A step of the bridge cannot be calculated. {errors[0].message}")
    report = Workspace(method_graph(), calculations[1].workspace.batch)
    for name in ("review_runs", "bridge_runs", "review_rates"):
        report.supply(name, kept_table(runs, name))
    return report.table("rate_bridges")[["tariff", "component", "step", "change"]], problems
