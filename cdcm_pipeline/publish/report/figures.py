"""Chooses what each of the report's charts shows."""

from typing import Any

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.publish.presentation.bridges import BillBridge
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import pounds, printed_year
from cdcm_pipeline.publish.report import charts
from cdcm_pipeline.publish.report.charts import Bar, Chart
from cdcm_pipeline.rules.tariffs import user_type_names

_SHAPES_SHOWN = user_type_names(is_headline=True)
_MOST_PAYERS = 8


def figures_of(workspace: Workspace, summary: Summary, bridge: BillBridge | None) -> dict[str, Any]:
    return {
        "bridge": bridge and _waterfall(bridge),
        "revenue": _revenue(workspace.table("payer_revenues")),
        "trends": _trends(summary) if len(summary.years) > 1 else [],
        "loads": _load_shapes(workspace.table("typical_day")),
    }


def _waterfall(bridge: BillBridge) -> Chart:
    """The chart of a bill's bridge. Steps too small to see are drawn as one, so that the chart still adds up."""
    tariff = bridge.steps.columns[0]
    steps, level, end = bridge.steps[tariff], bridge.start[tariff], bridge.end[tariff]
    is_shown = (steps.abs() >= max(0.005, steps.abs().max() / 100)) & (steps.index != "Rounding")
    # The year's main event and asset scaling are news, even if they barely touch this bill.
    is_shown |= steps.index.isin([steps.index[0], "Asset scaling"])
    shown = {**steps[is_shown].to_dict(), "Smaller steps and rounding": steps[~is_shown].sum()}
    bars = [Bar(f"Bill in {printed_year(bridge.earlier_year)}", 0, level, pounds(level), "total")]
    for label, change in shown.items():
        if abs(change) >= 0.005:
            text = ("+" if change > 0 else "") + pounds(change)
            bars.append(Bar(str(label), level, level + change, text, "rise" if change > 0 else "fall"))
        level += change
    bars.append(Bar(f"Bill in {printed_year(bridge.year)}", 0, end, pounds(end), "total"))
    return charts.rows(f"The typical {tariff} bill, step by step", bars)


def _revenue(payers: pd.DataFrame) -> Chart:
    raised = payers.set_index("payer")["raised_gbp"].sort_values(ascending=False, kind="stable") / 1e6
    smaller = raised[raised >= 0].iloc[_MOST_PAYERS:]
    if len(smaller) > 1:
        others = pd.Series({f"{len(smaller)} other user types": smaller.sum()})
        raised = pd.concat([raised.iloc[:_MOST_PAYERS], others, raised[raised < 0]])
    bars = [
        Bar(str(payer), 0, millions, f"{pounds(millions, 1)}m", "current" if millions >= 0 else "fall")
        for payer, millions in raised.items()
    ]
    return charts.rows("Revenue by user type", bars)


def _trends(summary: Summary) -> list[Chart]:
    totals = summary.bill_totals().droplevel("bill_unit")
    kinds = {year: summary.pack.role_of(year) for year in summary.years} | {summary.year: "current"}
    drawn = []
    for tariff in (bill["tariff"] for bill in summary.headlines):
        bills = totals.loc[tariff].dropna().to_dict()
        places = 2 if max(map(abs, bills.values())) < 1000 else 0
        bars = [Bar(printed_year(year), 0, bill, pounds(bill, places), kinds[year]) for year, bill in bills.items()]
        drawn.append(charts.columns(f"The typical {tariff} bill", bars))
    return drawn


def _load_shapes(shapes: pd.DataFrame) -> list[Chart]:
    drawn = []
    for season, of_season in shapes[shapes["user_type"].isin(_SHAPES_SHOWN)].groupby("season"):
        day = of_season.pivot(index="hour", columns="user_type", values="percent_of_maximum")
        drawn.append(charts.days(f"An average {season} weekday", day[[name for name in _SHAPES_SHOWN if name in day]]))
    return drawn[::-1]
