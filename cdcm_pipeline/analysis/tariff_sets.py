"""A set of tariffs from wherever a user points: a year folder, an issue, a `tariffs.csv` or a schedule workbook."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import pandas as pd

from cdcm_pipeline.files.cells import text_of
from cdcm_pipeline.files.text_files import is_workbook, read_bytes
from cdcm_pipeline.formats.schedule.read import Schedule
from cdcm_pipeline.formats.schedule.read_ehv import EhvSites, site_frame
from cdcm_pipeline.method.calculate import Calculation, calculate_years
from cdcm_pipeline.method.optional_models import calculate_edcm
from cdcm_pipeline.problems import InputError, Problem, refusal
from cdcm_pipeline.rules.tariffs import components_of
from cdcm_pipeline.rules.years import parse_year
from cdcm_pipeline.study.contents import FolderContents
from cdcm_pipeline.study.folders import find_one_year
from cdcm_pipeline.study.issued import Issue, is_issue
from cdcm_pipeline.study.loading import load_file
from cdcm_pipeline.study.tables import grid_of_file
from data_contracts.ehv_tariffs import EHV_TARIFFS_CONTRACT
from data_contracts.inputs.tariffs import TARIFFS_CONTRACT

_Side = TypeVar("_Side")


@dataclass(frozen=True)
class TariffSet:
    tariffs: pd.DataFrame
    warnings: list[Problem]
    schedule: Schedule | None = None
    # The charging year, where the file or its folder states one.
    year: str | None = None
    # The calculation that gave the tariffs, if they came from a year folder.
    calculation: Calculation | None = None
    issue: Issue | None = None


def is_year_of_inputs(path: Path) -> bool:
    """Whether a path is a study's year folder. A folder of outputs is named alike, but has tariffs and no volumes."""
    return (
        path.is_dir()
        and not is_issue(path)
        and not ((path / "tariffs.csv").is_file() and "volumes" not in FolderContents(path, path.name).entries)
    )


def read_tariffs(path: Path) -> TariffSet:
    if is_issue(path):
        return issued_tariffs(Issue.at(path))
    if is_year_of_inputs(path):
        area_year = find_one_year(path)
        calculation = calculate_years([area_year]).or_refuse()
        return TariffSet(calculation.tariffs(), calculation.problems, year=area_year.year, calculation=calculation)
    file = path / "tariffs.csv" if path.is_dir() else path
    if is_workbook(read_bytes(file, str(file))):
        schedule = Schedule(file)
        return TariffSet(schedule.tariffs, schedule.warnings(), schedule, schedule.year)
    tariffs = load_file(file, TARIFFS_CONTRACT)
    if tariffs.empty:
        raise refusal("This has headings but no tariffs. Fill it in.", str(file))
    return TariffSet(tariffs, [], year=_stated_year(file))


def issued_tariffs(issue: Issue) -> TariffSet:
    return TariffSet(issue.tariffs, [], year=issue.year, issue=issue)


def read_ehv_tariffs(path: Path) -> EhvSites:
    """The EHV tariffs in a year folder, a schedule, a folder of outputs, or a CSV file of EHV tariffs."""
    if is_year_of_inputs(path):
        calculation = calculate_edcm([find_one_year(path)]).or_refuse()
        calculation.workspace.build("printed_ehv_tariffs")
        return EhvSites(site_frame(calculation.table("printed_ehv_tariffs")), calculation.problems)
    name = "schedule_of_charges.xlsx"
    file = Issue.at(path).file(name) if is_issue(path) else path / name if path.is_dir() else path
    if is_workbook(read_bytes(file, str(file))):
        return Schedule(file).ehv_sites
    return EhvSites(site_frame(load_file(file, EHV_TARIFFS_CONTRACT)), [])


def read_both(read: Callable[[Path], _Side], old: Path, new: Path) -> list[_Side]:
    """Read the old and the new side of a comparison. Raises InputError with the problems of both."""
    sides, problems = [], []
    for path in (old, new):
        try:
            sides.append(read(path))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return sides


def _stated_year(file: Path) -> str | None:
    """The year of a CSV file of tariffs: from its rows, as `cdcm tariffs` prints them, or else its folder's name."""
    cells = (text_of(cell) for cell in grid_of_file(file, str(file), TARIFFS_CONTRACT).rows[-1])
    return next(filter(None, map(parse_year, [*cells, file.resolve().parent.name])), None)


def rates_of(tariffs: pd.DataFrame) -> dict[tuple[str, str], float]:
    """Each rate that the tariffs have, keyed by tariff and component."""
    return {
        (row["tariff"], each): row[each]
        for row in tariffs.to_dict("records")
        for each in components_of(row["tariff"])
        if pd.notna(row[each])
    }
