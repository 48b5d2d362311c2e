"""Starts a year's inputs with no figures: for a new area, or for the year after an area's latest."""

from collections.abc import Callable
from pathlib import Path

from cdcm_pipeline.input_workbook.plan import EDCM_TABLES, Plan
from cdcm_pipeline.input_workbook.write import WORKBOOK_NAME, refuse_if_taken, with_what_is_carried, write_workbook
from cdcm_pipeline.problems import InputError, errors_in, quoted, refusal
from cdcm_pipeline.rules.usual_ranges import AREA_MWH
from cdcm_pipeline.rules.years import FIRST_YEAR, has_profile_classes, parse_year, start_of, year_starting
from cdcm_pipeline.study.folders import (
    HISTORY_FOLDER,
    AreaYear,
    area_at,
    is_clutter,
    refuse_unless_empty,
    visible_children,
)
from cdcm_pipeline.study.loading import load_years
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS

_NOT_IN_A_FOLDER_NAME = set('/\\:*?"<>|')
# Last year's events, which are no guide to this year's.
_NOT_SHOWN = ("outages", "accepted_findings", "previous_tariffs")


def write_blank_study(folder: Path, area: str, year: str, *, with_edcm: bool = False) -> Path:
    """Write a study of one blank workbook. Returns the workbook's path."""
    refuse_unless_empty(folder)
    is_odd = not area.isprintable() or area != area.strip() or _NOT_IN_A_FOLDER_NAME & set(area)
    if not area or is_odd or is_clutter(area) or parse_year(area) or area.lower() == HISTORY_FOLDER:
        raise refusal(f"Found the area {quoted(area)}, which cannot name its folder. Use a name such as south-west.")
    if year < FIRST_YEAR:
        raise refusal(f"There are no rules for {year}: the first year is {FIRST_YEAR}.")
    if with_edcm and has_profile_classes(year):
        raise refusal(f"The EDCM is not calculated for {year}, or any year before 2021-22. Leave out --edcm.")
    path = folder / area / year / WORKBOOK_NAME
    write_workbook(path, Plan(area, year, with_edcm))
    return path


def write_next_year(area_folder: Path, path: Path, size_mwh_of: Callable[[Batch], float]) -> AreaYear:
    """Write the next year's workbook, and return that year. Raises InputError if the latest year has errors.

    `size_mwh_of` measures the area from a year's inputs.
    """
    refuse_if_taken(path)
    if path.suffix.lower() != ".xlsx":
        raise refusal(f"A workbook's name ends .xlsx. Give one such as {WORKBOOK_NAME}.", str(path))
    area = area_at(area_folder)
    # The next year's folder may have been made already, to hold the workbook.
    years = [year for year, folder in area.years.items() if visible_children(folder)]
    if not years:
        raise refusal("There is no year here to follow. Start one with `cdcm init --blank`.", str(area_folder))
    year = year_starting(start_of(years[-1]).year + 1)
    if (named := parse_year(path.absolute().parent.name)) not in (None, year):
        raise refusal(
            f"This folder is for {named}, but the year after the latest is {year}. Give that one's.", str(path)
        )
    loaded = load_years([AreaYear(area, years[-1])])
    if errors_in(loaded.problems):
        raise InputError(loaded.problems)

    # History takes the place of inherited load characteristics, so those were not last year's figures.
    sources = loaded.batch.sources[0]
    replaced = {each.table for each in sources if each.how == "derived"} - {
        each.table for each in sources if each.how == "given"
    }
    last_year = {
        name: rows.astype(object).where(rows.notna(), None).to_dict("records")
        for name in INPUTS
        if len(rows := loaded.batch.tables[name]) and name not in (*replaced, *_NOT_SHOWN)
    }
    parameters = last_year["parameters"][0]
    scales = {name: parameters[name] for name in INPUTS["parameters"].number_columns if parameters[name]}
    scales[AREA_MWH] = size_mwh_of(loaded.batch)
    plan = Plan(area.name, year, any(name in last_year for name in EDCM_TABLES), last_year=last_year, scales=scales)  # type: ignore[arg-type]
    write_workbook(path, with_what_is_carried(plan, area))
    return AreaYear(area, year)
