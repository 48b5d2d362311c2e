"""Load factors and site bands for one area, with or without a year folder."""

from dataclasses import replace
from datetime import date

import pandas as pd

from cdcm_pipeline import limits
from cdcm_pipeline.analysis.calculation import Calculation, prepare
from cdcm_pipeline.engine.workspace import problems_of
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.rules.tariffs import USER_TYPES
from cdcm_pipeline.rules.years import latest_known_year
from cdcm_pipeline.study.folders import HISTORY_FOLDER, Area, AreaYear
from data_contracts.batch import Finding

_HISTORY_TARGETS = ("average_load_factors", "history_quality")
_NO_LIMIT = 9998


def load_factors(area: Area, year: str | None) -> tuple[pd.DataFrame, list[Problem]]:
    """Each complete year that may be used, then the average. With no charging year, every year may be."""
    if area.history_folder is None:
        raise refusal(f"There is no half-hourly history. Put the files in {HISTORY_FOLDER}/.", str(area.folder))
    calculation = prepare(
        [AreaYear(area, year or max([*area.years], default=latest_known_year()))], _HISTORY_TARGETS, require=()
    )
    workspace = calculation.or_refuse().workspace
    if year is None:
        workspace.supply("history_limits", pd.DataFrame({"scenario": [0], "last_start_year": [_NO_LIMIT]}))
    workspace.build(*_HISTORY_TARGETS)
    problems = [replace(problem, year=year) for problem in calculation.problems]
    if errors_in(problems):
        raise InputError(problems)
    rows = workspace.db.frame(
        """
        select
            history_year as year, user_type, load_factor, coincidence_factor,
            half_hours, mwh, maximum_kw, system_peak_date, system_peak_period, estimated_share
        from yearly_load_factors
        join history_limits using (scenario)
        join history_quality using (scenario, start_year, user_type)
        where is_complete and start_year <= last_start_year
        union all by name
        select 'average' as year, user_type, load_factor, coincidence_factor, years from average_load_factors
        """
    )
    if rows.empty:
        nothing = refusal(
            "No user type has a complete year of history that may be used. Add more.", str(area.history_folder)
        )
        raise InputError([*problems, *nothing.problems])
    rows = rows.sort_values(
        ["year", "user_type"], key=lambda names: names.map(USER_TYPES.index) if names.name == "user_type" else names
    )
    return rows.astype(dict.fromkeys(["half_hours", "system_peak_period", "years"], "Int64")), problems


def band_sites(area_year: AreaYear, last_month: date) -> Calculation:
    """Builds `site_bands` for a window of the user's choice. Raises InputError if a banded site cannot be placed."""
    targets = ("site_bands", "register_volumes", "percentile_boundaries")
    calculation = prepare([area_year], targets, require=["sites"]).or_refuse()
    workspace = calculation.workspace
    workspace.supply("band_window", pd.DataFrame({"scenario": [0], "last_month": [last_month]}))
    workspace.build(*targets)
    unplaced = workspace.db.rows(
        """
        select site || '|' || latest_from_date, user_type is null, family = 'LV no MIC' from site_bands
        where user_type is null or (family is not null and band is null) order by all limit ?
        """,
        [limits.PROBLEMS_PER_FILE],
    )
    findings = [
        Finding(
            0, "This LLFC is not in llfcs.csv. Add it, or give the user type.", table="sites", column="llfc", key=key
        )
        if is_untyped
        else Finding(
            0,
            "This site needs a band, but has neither a value to measure nor a `band`. Give one of them.",
            table="sites",
            column="annual_kwh" if by_consumption else "mic_kva",
            key=key,
        )
        for key, is_untyped, by_consumption in unplaced
    ]
    if findings:
        raise InputError(problems_of(workspace.batch, findings))
    return calculation
