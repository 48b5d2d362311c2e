"""The bridges of the typical bills, with each step named for what happened in that year."""

from dataclasses import dataclass

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import as_label
from cdcm_pipeline.rules.tariffs import tariff_names

ORDER_NOTE = "Each step replaces one group of inputs and reruns the method, so its effect depends on the order shown."
_VOLUMES_NOTE = "The list of tariffs changes, so the change in volumes is part of the first step."


@dataclass(frozen=True)
class BillBridge:
    """The bridge between two years' bills, `start` and `end`. `steps` has £ a year for each step and tariff."""

    earlier_year: str
    year: str
    start: pd.Series
    steps: pd.DataFrame
    end: pd.Series
    note: str


def headline_bridge(workspace: Workspace, summary: Summary) -> BillBridge | None:
    """The bridge to this year; or, if the study has no earlier year, to the first year of the forecast."""
    if len(summary.years) < 2:
        return None
    year = max(summary.year, summary.years[1])
    earlier = summary.years[summary.years.index(year) - 1]
    totals = summary.bill_totals().droplevel("bill_unit").loc[[bill["tariff"] for bill in summary.headlines]]
    totals = totals.dropna(subset=[earlier, year])
    rows = workspace.db.frame("from bill_bridges where year = ?", [year])
    if totals.empty or rows.empty:
        return None
    steps = rows.pivot(index=["position", "cause"], columns="tariff", values="change").droplevel("position")
    has_other_tariffs = year == summary.year and tariff_names(earlier) != tariff_names(year)
    note = f"{ORDER_NOTE} {_VOLUMES_NOTE}" if has_other_tariffs else ORDER_NOTE
    return BillBridge(earlier, year, totals[earlier], steps[totals.index].rename(index=as_label), totals[year], note)
