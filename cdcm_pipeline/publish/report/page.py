"""Gathers what the report shows, and fills in its template."""

import re
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup, escape

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.check_results import check_results, in_brief
from cdcm_pipeline.method.plausibility.steps import INDICATORS
from cdcm_pipeline.problems import number_text
from cdcm_pipeline.publish.presentation import changes, wording
from cdcm_pipeline.publish.presentation.bridges import headline_bridge
from cdcm_pipeline.publish.presentation.ehv import SITE_COLUMNS, ehv_of
from cdcm_pipeline.publish.presentation.revenue import revenue_statement
from cdcm_pipeline.publish.presentation.summary import NO_FORECAST, summary_of
from cdcm_pipeline.publish.report.figures import figures_of
from cdcm_pipeline.publish.review_pack.tables import REVIEW_TABLES
from cdcm_pipeline.rules.column_words import capitalised, in_words
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, tariff_names
from cdcm_pipeline.settlement.summary import summary_lines
from cdcm_pipeline.study.origins import origins_of
from data_contracts.inputs import edcm

REPORT_TABLES = (
    *REVIEW_TABLES, "tariffs", "rate_explanations", "input_sources", "typical_day", "history_factors", "history_files",
    "load_characteristics_used", *INDICATORS,
)  # fmt: skip
_SIGNED_MONEY = re.compile(r"(?<!\w)[-−](£[\d,.]*\d)")


def write_report(workspace: Workspace) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {
        "figure": _figure,
        "prose": _prose,
        "input": lambda value: value if isinstance(value, str) else "" if pd.isna(value) else number_text(value),
        "pounds": wording.pounds,
        "year": wording.printed_year,
        "plain": wording.without_code_names,
        "label": lambda name: capitalised(in_words(name)),
    }
    environment.tests["missing"] = pd.isna
    page = environment.get_template("report.html").render(_content(workspace))
    (workspace.folder_for("report_html") / "report.html").write_bytes(page.encode())


def _figure(value: float, style: str) -> str:
    return "" if pd.isna(value) else format(value, f"z{style}").replace("-", "−")


def _prose(text: str) -> Markup:
    """Escaped text, in which a line cannot break between a minus sign and its amount."""
    return Markup(_SIGNED_MONEY.sub(r'<span class="amount">−\1</span>', str(escape(text))))


def _content(workspace: Workspace) -> dict[str, Any]:
    summary = summary_of(workspace)
    bridge = headline_bridge(workspace, summary)
    tariffs = workspace.table("tariffs")
    ehv = ehv_of(workspace)
    # A study with no EDCM is not told of the checks that only an EDCM could take.
    checks = [
        check
        for check in check_results(workspace)
        if ehv or not any(each.name in check.reason for each in edcm.CONTRACTS)
    ]
    is_all_the_way = tariffs["tariff"].isin(tariff_names(boundary=ALL_THE_WAY))
    revenue_years = [year for year in summary.years_with_inputs if year in (summary.year_before, summary.year)]
    return {
        "identity": summary.pack.identity,
        "summary": summary,
        "no_forecast": NO_FORECAST,
        "version": product_version(),
        "bridge": bridge,
        "changes": {"title": changes.TITLE, "note": changes.NOTE, "rows": changes.largest_changes(summary)},
        "revenue_years": revenue_years,
        "statement": revenue_statement(summary.pack, revenue_years),
        "ehv": ehv,
        "site_columns": SITE_COLUMNS,
        "components": [
            row | {"name": wording.charge_name(row["component"], summary.year)}
            for row in rule_table("components").rows
            if tariffs[row["component"]].notna().any()
        ],
        "all_the_way": tariffs[is_all_the_way].to_dict("records"),
        "ldno": tariffs[~is_all_the_way].to_dict("records"),
        "explanations": _explanations(workspace),
        "history": workspace.table("history_factors").to_dict("records"),
        "history_files": [
            (row["file"], summary_lines(row))
            for row in workspace.db.arrow("from history_files order by file").to_pylist()
        ],
        "checks": checks,
        "checks_in_brief": in_brief(checks),
        "sources": next(iter(origins_of(workspace).values())),
        "figures": figures_of(workspace, summary, bridge),
    }


def _explanations(workspace: Workspace) -> dict[tuple[str, str], list[tuple[Any, ...]]]:
    parts: dict[tuple[str, str], list[tuple[Any, ...]]] = {}
    query = "select tariff, component, coalesce(level, step), cost, value, law from rate_explanations"
    for tariff, component, place, cost, value, law in workspace.db.rows(f"{query} order by position"):
        if value or place == "rounding":
            name = capitalised(f"{place}, {cost.replace('_', ' ')}" if cost else place)
            parts.setdefault((tariff, component), []).append((name, value, law.removeprefix("Schedule 16 ")))
    return parts
