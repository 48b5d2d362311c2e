"""Prices the rows of a file, each at the tariffs of its own charging year."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from cdcm_pipeline.billing.issued import is_study
from cdcm_pipeline.billing.preparing import Bills, billing_year
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import refusal
from cdcm_pipeline.rules.years import year_of
from cdcm_pipeline.study.folders import Area, AreaYear


def _by_year(rows: pd.DataFrame, days: pd.Series, tariffs: Path | None) -> list[tuple[str, pd.DataFrame]]:
    years = [
        (str(year), of_year) for year, of_year in rows.groupby(days.map({day: year_of(day) for day in days.unique()}))
    ]
    if tariffs and len(years) > 1 and not is_study(tariffs):
        origin = years[1][1]["origin"].iloc[0]
        raise refusal(
            f"This row is in {years[1][0]} and others in {years[0][0]}, "
            "but --tariffs gives one year's. Split the file.",
            origin.file,
            origin.row,
        )
    return years


def priced_by_year(
    area: Area,
    rows: pd.DataFrame,
    days: pd.Series,
    tariffs: Path | None,
    target: str,
    supply: Callable[[Workspace, pd.DataFrame], None],
) -> Bills:
    """The model `target`, for each year of `days`. `supply` gives a workspace that year's rows."""
    lines, warnings = [], []
    for year, of_year in _by_year(rows, days, tariffs):
        billing = billing_year(AreaYear(area, year), target, tariffs)
        supply(billing.workspace, of_year)
        billing.note_llfcs(set(of_year["llfc"].dropna()))
        bills = billing.bills(target)
        lines.append(bills.lines)
        warnings += bills.warnings
    return Bills(pd.concat(lines, ignore_index=True) if lines else pd.DataFrame(), warnings)
