"""Chooses the tariffs to bill at, and takes from an issue all that goes with its rates."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis.compare import changed_rates
from cdcm_pipeline.analysis.compare_ehv import changed_ehv_rates
from cdcm_pipeline.analysis.tariff_sets import TariffSet, is_year_of_inputs, issued_tariffs, read_tariffs
from cdcm_pipeline.billing.sources import own_parameter, own_table, tariff_set_warnings
from cdcm_pipeline.engine.workspace import Staging
from cdcm_pipeline.formats.schedule.read_ehv import SITE_COLUMNS, site_frame
from cdcm_pipeline.method.calculate import calculate_years
from cdcm_pipeline.problems import InputError, Problem, counted, errors_in
from cdcm_pipeline.study.folders import AreaYear, find_one_year, find_years
from cdcm_pipeline.study.issued import Issue, issue_on_record, same_rows
from data_contracts.inputs import INPUTS

_PERIODS = {"time_bands": "time bands", "super_red_periods": "super-red periods"}
_EHV_TARIFFS = "printed_ehv_tariffs"


def chosen_tariffs(area_year: AreaYear, path: Path | None) -> tuple[TariffSet | None, list[Problem]]:
    """What --tariffs names, or else the final issue; and what to say of them. None asks for the year's calculation."""
    if path is None:
        issue = issue_on_record(area_year)
        if not issue or issue.status != "final":
            return None, _without_an_issue(area_year)
        given, problems = issued_tariffs(issue), []
    else:
        if is_study(path):
            areas = {each.area.name for each in find_years(path)}
            chosen = find_one_year(path, area_year.area.name if len(areas) > 1 else None, area_year.year)
            if chosen.area.folder.resolve() == area_year.area.folder.resolve():
                return None, []
            path = chosen.area.years[chosen.year]
        given = read_tariffs(path)
        problems = list(tariff_set_warnings(area_year, given, path))
    if given.issue:
        problems += [Problem(given.issue.in_use, "note"), *given.issue.study_warnings(area_year.area)]
    return given, problems


def is_study(path: Path) -> bool:
    """Whether --tariffs names a folder of several years, from which each year billed takes its own."""
    return is_year_of_inputs(path) and len(find_years(path)) > 1


def _without_an_issue(area_year: AreaYear) -> list[Problem]:
    area = area_year.area
    if area.outputs is None:
        return []
    found = f"There is no final issue of {area_year} in {area.outputs}, so the study is calculated as it stands."
    if own_parameter(area_year, "status") != "final":
        return [Problem(found, "note")]
    advice = "Its status is final: issue it, or give --outputs the folder that has the issue."
    return [Problem(f"{found} {advice}", "warning", area.name, area_year.year)]


def issued_periods(
    area_year: AreaYear, issue: Issue, needed: Collection[str]
) -> tuple[dict[str, pd.DataFrame], list[Problem]]:
    """The issue's time bands and super-red periods, as frames to use in place of the study's; and any warnings."""
    frames, warnings = {}, []
    for name, issued in issue.tables([name for name in _PERIODS if name in needed]).items():
        own = own_table(area_year, name)
        if len(issued):
            frames[name] = issued.drop(columns=["scenario", "origin"])
        if len(own) and not same_rows(name, own, issued):
            outcome = "The issue's are used." if len(issued) else "It has none, so these are used."
            message = f"These {_PERIODS[name]} are not those of {issue.title}. {outcome}"
            warnings.append(Problem(message, "warning", file=own["origin"].iloc[0].file))
    return frames, warnings


def issued_llfcs(issue: Issue, own: pd.DataFrame) -> pd.DataFrame:
    """The issue's LLFCs, and the study's for the codes that the issue lacks."""
    issued = issue.tables(["llfcs"])["llfcs"]
    return INPUTS["llfcs"].frame(
        [*issued.to_dict("records"), *own[~own["llfc"].isin(issued["llfc"])].to_dict("records")]
    )


def moved_llfcs(issue: Issue, own: pd.DataFrame, billed: Collection[str]) -> Iterator[Problem]:
    """A warning for each billed LLFC that the study has moved to another tariff since the issue."""
    tariffs = issued_llfcs(issue, own).groupby("llfc")["tariff"].agg(list)
    for row in own[own["llfc"].isin(billed)].to_dict("records"):
        if row["tariff"] not in tariffs[row["llfc"]]:
            message = (
                f"LLFC {row['llfc']} is {row['tariff']} here, but {' or '.join(tariffs[row['llfc']])} in "
                f"{issue.title}, which is used. To move a code, issue the year again."
            )
            yield Problem(message, "warning", file=row["origin"].file, row=row["origin"].row, column="tariff")


def issued_ehv_tariffs(issue: Issue) -> pd.DataFrame:
    return site_frame(issue.tables([_EHV_TARIFFS])[_EHV_TARIFFS].reindex(columns=list(SITE_COLUMNS)))


def departures(area_year: AreaYear, issue: Issue, staging: Staging) -> list[Problem]:
    """A warning if the study now gives other rates than the issue, or cannot be calculated."""
    warning = Problem("", "warning", area_year.area.name, area_year.year)
    issued_sites = issued_ehv_tariffs(issue)
    try:
        calculation = calculate_years([area_year], staging=staging).or_refuse()
        count = len(changed_rates(issue.tariffs, calculation.tariffs()))
        if len(issued_sites):
            count += len(changed_ehv_rates(issued_sites, site_frame(calculation.table(_EHV_TARIFFS)))[0])
    except InputError as error:
        first = errors_in(error.problems)[0]
        return [replace(warning, message=f"The study has errors, so it was not compared with the issue. {first.line}")]
    message = (
        f"The study now gives other rates than {issue.title}: {counted(count, 'rate')} would differ. "
        "The issue's are billed. `cdcm compare` lists the differences."
    )
    return [replace(warning, message=message)] if count else []
