"""Load factors and site bands for one area, with or without a year folder."""

from dataclasses import replace
from datetime import date

import pandas as pd

from cdcm_pipeline.method.calculate import Calculation, prepare
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.rules.years import FIRST_YEAR, has_profile_classes, latest_known_year
from cdcm_pipeline.study.folders import HISTORY_FOLDER, Area, AreaYear

_HISTORY_TARGETS = ("listed_load_factors",)
_NO_LIMIT = 9998


def _is_before_2021(year: str) -> bool:
    return has_profile_classes(max(year, FIRST_YEAR))


def load_factors(area: Area, year: str | None) -> tuple[pd.DataFrame, list[Problem]]:
    """The factors of each usable year of history, then their average. With no `year`, all history is usable."""
    if area.history_folder is None:
        raise refusal(f"There is no half-hourly history. Put the files in {HISTORY_FOLDER}/.", str(area.folder))
    if year and _is_before_2021(year):
        raise refusal(f"Load factors are not derived from history for {year}, or any year before 2021-22. Give them.")
    latest = max((each for each in area.years if not _is_before_2021(each)), default=latest_known_year())
    calculation = prepare([AreaYear(area, year or latest)], _HISTORY_TARGETS, require=())
    workspace = calculation.or_refuse().workspace
    if year is None:
        workspace.supply("history_limits", pd.DataFrame({"scenario": [0], "last_start_year": [_NO_LIMIT]}))
    workspace.build(*_HISTORY_TARGETS)
    problems = [replace(problem, year=year) for problem in calculation.problems]
    if errors_in(problems):
        raise InputError(problems)
    rows = workspace.table("listed_load_factors").drop(columns=["scenario", "position"])
    if rows.empty:
        nothing = refusal(
            "No user type has a complete year of history that may be used. Add more.", str(area.history_folder)
        )
        raise InputError([*problems, *nothing.problems])
    return rows.astype(dict.fromkeys(["half_hours", "system_peak_period", "years"], "Int64")), problems


def band_sites(area_year: AreaYear, last_month: date) -> Calculation:
    """Band the sites on the 24 months to `last_month`. Raises InputError if a banded site cannot be placed."""
    if _is_before_2021(area_year.year):
        raise refusal(f"There are no residual bands in {area_year.year}: they start in 2022-23. Choose a later year.")
    targets = ("site_bands", "register_volumes", "percentile_boundaries")
    calculation = prepare([area_year], targets, require=["sites"]).or_refuse()
    workspace = calculation.workspace
    workspace.supply("band_window", pd.DataFrame({"scenario": [0], "last_month": [last_month]}))
    workspace.build(*targets, "sites_can_be_banded")
    return calculation.or_refuse()
