"""Chooses between --tariffs, a report and the study where they give the same fact, and warns if they differ."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis.tariff_sets import TariffSet
from cdcm_pipeline.files.cells import plain
from cdcm_pipeline.formats.schedule.read import Schedule
from cdcm_pipeline.formats.schedule.write_time_bands import band_rows, super_red_rows
from cdcm_pipeline.problems import InputError, Problem, errors_in, quoted, refusal
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import load_years
from data_contracts.batch import Origin
from data_contracts.inputs import INPUTS

# As in `charges_GSP_M.xlsx`, or an independent network's title `Last Mile Electricity in _A`.
_NAMED_GROUP = re.compile(r"(?:GSP[ _]| _)([A-P])(?![A-Za-z])")


def own_table(area_year: AreaYear, name: str) -> pd.DataFrame:
    """The study's table. It has no rows if it is missing or faulty."""
    return load_years([area_year], [name], require=()).batch.tables[name]


def own_parameter(area_year: AreaYear, name: str) -> str | None:
    return next(iter(own_table(area_year, "parameters")[name].dropna()), None)


def gsp_group_problems(area_year: AreaYear, stated: dict[str, Origin]) -> list[Problem]:
    """Check GSP groups against the area's. `stated` has each one as it was written, and where."""
    own = own_parameter(area_year, "gsp_group")
    if own is None:
        message = (
            f"The GSP group {', '.join(map(quoted, stated))} could not be checked against the area's. "
            "Add gsp_group to parameters.csv."
        )
        return [Problem(message, "warning", area_year.area.name, area_year.year)]
    return [
        Problem(
            f"Found {quoted(group)}, but {area_year.area.name} is GSP group {own}, and its tariffs apply only there. "
            "Use that group's area, or correct one of them.",
            file=place.file,
            row=place.row,
            column="GSP group" if place.row else None,
        )
        for group, place in stated.items()
        if plain(group) != plain(own)
    ]


def tariff_set_warnings(area_year: AreaYear, given: TariffSet, path: Path) -> Iterator[Problem]:
    """Warnings that --tariffs may be another year's or distributor's. A schedule of the wrong year is refused."""
    schedule, year = given.schedule, area_year.year
    if given.year not in (None, year):
        found = f"is for {given.year}, but the month billed is in {year}."
        if schedule:
            raise refusal(f"This schedule {found} Use that year's.", str(path))
        yield Problem(f"This set of tariffs {found} Check that this is meant.", "warning", file=str(path))
    elif unknown := sorted(set(given.tariffs["tariff"]) - set(tariff_names(year))):
        message = f"{unknown[0]} is not a tariff in {year}, the year billed. Check that these are that year's tariffs."
        yield Problem(message, "warning", file=str(path))
    if not schedule:
        yield from given.warnings
        return
    yield from schedule.rounding_warnings
    named = _NAMED_GROUP.search(f"{schedule.company} {path.stem}")
    facts = {"company": schedule.company, "gsp_group": named and f"_{named[1]}"}
    for name, theirs in facts.items():
        if theirs and (own := own_parameter(area_year, name)) and plain(own) != plain(theirs):
            message = (
                f"This schedule is for {quoted(theirs)}, but the study's {name} is {quoted(own)}. "
                "Check that it is the right workbook."
            )
            yield Problem(message, "warning", file=str(path))


def schedule_time_bands(area_year: AreaYear, schedule: Schedule) -> tuple[pd.DataFrame | None, list[Problem]]:
    """The schedule's time bands, and any warnings. None if they cannot be read and the study has its own."""
    own = own_table(area_year, "time_bands")
    try:
        printed = schedule.time_bands
    except InputError as error:
        if own.empty:
            advice = Problem("To bill at these rates, add time_bands.csv to the year's folder.", "warning")
            raise InputError([*error.problems, advice]) from None
        message = f"Its time bands are broken, so the study's are used. {errors_in(error.problems)[0].message}"
        return None, [Problem(message, "warning", file=schedule.file)]
    warnings = [
        Problem(
            f"The {scheme} time bands differ from those of {own['origin'].iloc[0].file}. The schedule's are used.",
            "warning",
            file=schedule.file,
        )
        for scheme in own["scheme"].unique()
        if (printed["scheme"] == scheme).any() and band_rows(own, scheme) != band_rows(printed, scheme)
    ]
    return printed.drop(columns=["scenario", "origin"]), [*schedule.time_band_warnings, *warnings]


def super_red_periods(area_year: AreaYear, own: pd.DataFrame, schedule: Schedule) -> tuple[pd.DataFrame, list[Problem]]:
    """The super-red periods to bill by: the schedule's, unless they are broken or it is another company's copy."""
    try:
        printed, faults = schedule.super_red_periods, schedule.super_red_warnings
    except InputError as error:
        printed, faults = own, error.problems
    if faults and own.empty:
        advice = Problem("To bill EHV sites at these rates, add super_red_periods.csv to the year's folder.", "warning")
        raise InputError([*(replace(each, severity="error") for each in faults), advice])
    company = own_parameter(area_year, "company") or area_year.area.name
    is_trusted = schedule.is_a_distributors_own or plain(schedule.company or "") == plain(company)
    message = None
    if faults:
        printed, message = own, f"Its super-red periods are broken, so the study's are used. {faults[0].message}"
    elif own.empty and not is_trusted:
        message = (
            "Its super-red periods are used, but it may be an independent network's copy, where they are often wrong. "
            "Put the distributor's own in super_red_periods.csv."
        )
    elif len(own) and super_red_rows(own) != super_red_rows(printed):
        used = "The schedule's are used" if is_trusted else "The study's are used: this is not the distributor's own"
        message = f"The super-red periods differ from those of {own['origin'].iloc[0].file}. {used}."
        printed = printed if is_trusted else own
    return printed, [Problem(message, "warning", file=schedule.file)] if message else []


def combined_llfcs(own: pd.DataFrame, schedule: Schedule) -> tuple[pd.DataFrame, list[Problem]]:
    """The study's LLFCs, and the schedule's for the codes that the study lacks."""
    try:
        printed = schedule.llfcs
    except InputError as error:
        if own.empty:
            raise
        message = f"Its LLFCs cannot be read, so the study's were not checked. {error.problems[0].message}"
        return own, [Problem(message, "warning", file=schedule.file)]
    others = printed[~printed["llfc"].isin(own["llfc"])].assign(scenario=0)
    return INPUTS["llfcs"].frame([*own.to_dict("records"), *others.to_dict("records")]), schedule.llfc_heading_warnings


def llfc_disagreements(own: pd.DataFrame, schedule: Schedule, billed: Collection[str]) -> Iterator[Problem]:
    """A warning for each billed LLFC whose tariff in the study is not among those that the schedule gives it."""
    try:
        printed = schedule.llfcs.groupby("llfc")["tariff"].agg(list)
    except InputError:
        return  # `combined_llfcs` has reported it.
    for row in own[own["llfc"].isin(billed) & own["llfc"].isin(printed.index)].to_dict("records"):
        if row["tariff"] not in printed[row["llfc"]]:
            message = (
                f"LLFC {row['llfc']} is {row['tariff']} here, but {' or '.join(printed[row['llfc']])} in "
                f"{schedule.file}. The study's list is used: correct this row, or remove it to use the schedule's."
            )
            yield Problem(message, "warning", file=row["origin"].file, row=row["origin"].row, column="tariff")
