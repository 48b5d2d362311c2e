"""Writes `report.html`: one page that needs no network and no script."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.engine.memos import remembered
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.publish.review_tables import DISCLAIMER, REVIEW_TABLES, STEPS, ReviewPack, review_pack, warnings_of
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import USER_TYPES

REPORT_TABLES = (
    *REVIEW_TABLES, "tariffs", "rate_explanations", "revenue_reconciliation", "input_sources", "typical_day",
    "yearly_load_factors", "history_quality", "load_characteristics_used",
)  # fmt: skip
_HEADLINE_TARIFFS = [
    f"{name}{band}"
    for name in ("Non-Domestic Aggregated", "LV Site Specific", "HV Site Specific")
    for band in ("", " Band 2")
]
_SHAPES_SHOWN = [
    "Domestic Aggregated",
    "Non-Domestic Aggregated",
    "LV Site Specific",
    "HV Site Specific",
    "Unmetered Supplies",
]


def write_report(workspace: Workspace) -> None:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["figure"] = lambda value, style: "" if pd.isna(value) else format(value + 0, style)
    environment.filters["pounds"] = lambda value, places=2: f"{'−' if value < 0 else ''}£{abs(value):,.{places}f}"
    environment.tests["missing"] = pd.isna
    page = environment.get_template("report.html").render(_content(workspace))
    (workspace.folder_for("report_html") / "report.html").write_bytes(page.encode())


def _content(workspace: Workspace) -> dict[str, Any]:
    pack = review_pack(workspace)
    year, bills = pack.identity.year, pack.typical_bills
    in_pounds = bills[(bills["year"] == year) & (bills["bill_unit"] != "p/kWh")]
    usual = in_pounds[in_pounds["tariff"].isin(["Domestic Aggregated", *_HEADLINE_TARIFFS])]
    headlines = (usual if len(usual) else in_pounds).head(4)
    tariffs = workspace.table("tariffs").to_dict("records")
    return {
        "identity": pack.identity,
        "pack": pack,
        "version": product_version(),
        "disclaimer": DISCLAIMER,
        "year_before": max((each for each in pack.years if each < year), default=None),
        "revenue": workspace.table("revenue_reconciliation").iloc[0],
        "headlines": headlines.to_dict("records"),
        "components": rule_table("components").rows,
        "all_the_way": [row for row in tariffs if not row["tariff"].startswith("LDNO")],
        "ldno": [row for row in tariffs if row["tariff"].startswith("LDNO")],
        "explanations": _explanations(workspace),
        "commentary": pack.commentary[pack.commentary["source"] == "figures"].to_dict("records"),
        "own_commentary": [text for (text,) in workspace.db.rows("select text from analyst_commentary")],
        "history": _history(workspace),
        "warnings": warnings_of(workspace),
        "checks": _checks(workspace),
        "sources": workspace.table("input_sources").to_dict("records"),
        "steps": STEPS,
        "charts": _charts(workspace, pack, headlines["tariff"].tolist()),
    }


def _explanations(workspace: Workspace) -> dict[tuple[str, str], list[tuple[Any, ...]]]:
    parts: dict[tuple[str, str], list[tuple[Any, ...]]] = {}
    query = """
        select tariff, component, concat_ws(', ', coalesce(level, step), replace(cost, '_', ' ')), value, law[13:]
        from rate_explanations where value != 0 or step = 'rounding' order by position
    """
    for tariff, component, *part in workspace.db.rows(query):
        parts.setdefault((tariff, component), []).append(tuple(part))
    return parts


def _history(workspace: Workspace) -> list[dict[Any, Any]]:
    rows = workspace.db.frame(
        """
        select history_year, user_type, load_factor, coincidence_factor, estimated_share, missing_half_hours, spikes
        from yearly_load_factors join history_quality using (scenario, start_year, user_type) where is_complete
        union all by name
        select 'used (' || origin || ')' as history_year, user_type, load_factor, coincidence_factor
        from load_characteristics_used semi join (from yearly_load_factors where is_complete) using (scenario)
        """
    ).to_dict("records")
    return sorted(rows, key=lambda row: (USER_TYPES.index(row["user_type"]), row["history_year"]))


def _checks(workspace: Workspace) -> list[tuple[str, int]]:
    """Each check that was run, and how many warnings it raised."""
    steps = (workspace.graph[name] for name in workspace.graph["report_html"].follows)
    checks = [
        (step.description, len(workspace.findings[step.name]))
        for step in steps
        if step.checks and step.name in workspace.findings
    ]
    return [("Every input table meets its contract.", len(workspace.reading_problems)), *checks]


def _charts(workspace: Workspace, pack: ReviewPack, tariffs: list[str]) -> dict[str, Any]:
    from cdcm_pipeline.publish import charts

    year = pack.identity.year
    totals = pack.typical_bills.pivot(index="year", columns="tariff", values="total")[tariffs].dropna(axis=1)
    raised = workspace.db.frame(
        """
        select
            if(is_generation, 'Generation credits', coalesce(main_type, user_type)) as payer,
            fsum(raised_gbp) / 1e6 as millions
        from review_revenues join scenarios using (scenario, year)
        join tariff_list using (tariff) join user_types using (user_type)
        group by payer order by millions desc, payer
        """
    )
    drawn: dict[str, str] = {
        "revenue": charts.bars("Revenue by user type", raised.set_index("payer")["millions"], "£{:,.1f}m")
    }
    if len(totals.columns):
        indexed = (100 * totals / totals.loc[year]).replace([float("inf"), -float("inf")], None).astype(float)
        drawn["trend"] = charts.lines("Typical bills over the years", indexed, f"Index, {year} = 100")
        # With no earlier year, the first bridge there is leads to next year.
        later = max(year, pack.years[1])
        bridges = pack.bridge[(pack.bridge["component"] == "typical bill") & (pack.bridge["year"] == later)]
        bridge = bridges[bridges["tariff"] == totals.columns[0]].iloc[0]
        earlier, bill = pack.years[pack.years.index(later) - 1], totals.iloc[:, 0]
        steps = {step: bridge[step] for step in STEPS if abs(bridge[step]) >= 0.005}
        drawn["bridge"] = charts.waterfall(
            "Why the typical bill moves", (earlier, bill[earlier]), steps, (later, bill[later])
        )
        drawn["bridge_subject"] = f"The typical {totals.columns[0]} bill"
    shapes = workspace.table("typical_day")
    made_from = (shapes.to_numpy().tolist(), workspace.graph["report_html"].code_version)
    by_season = remembered(workspace.db, "load shapes", made_from, partial(_load_shapes, shapes))
    return drawn | {season: Markup(svg) for season, svg in by_season.items()}


def _load_shapes(shapes: pd.DataFrame) -> dict[str, str]:
    from cdcm_pipeline.publish import charts

    drawn: dict[str, str] = {}
    for season, of_season in shapes[shapes["user_type"].isin(_SHAPES_SHOWN)].groupby("season"):
        day = of_season.pivot(index="hour", columns="user_type", values="percent_of_maximum")
        shown = day[[name for name in _SHAPES_SHOWN if name in day]]
        drawn[str(season)] = charts.lines(
            f"Load on a {season} weekday", shown, "% of the year's maximum", [0, 6, 12, 18, 24]
        )
    return drawn
