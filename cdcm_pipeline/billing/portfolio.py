"""Makes an LDNO's Schedule 19 and 21 reports, and prices them."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.billing.adjustments import adjustments
from cdcm_pipeline.billing.aggregated import aggregated_bills
from cdcm_pipeline.billing.preparing import Bills, supply_month, supply_rows, workspace_without_a_study
from cdcm_pipeline.billing.pricing import priced_by_year
from cdcm_pipeline.billing.sites import month_of_sites
from cdcm_pipeline.billing.sources import gsp_group_problems
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formats.ldno_reports import read_report
from cdcm_pipeline.method.calculate import Calculation
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.rules.years import year_of
from cdcm_pipeline.study.folders import Area, AreaYear
from cdcm_pipeline.study.loading import load_file
from data_contracts.batch import Origin
from data_contracts.billing import AGGREGATED_DATA, NESTED_DATA, NESTED_REPORT, NIL_RETURN, SITE_REPORT, TIME_PATTERNS
from data_contracts.contract import Contract

_MPAN_HEADINGS = {"mpan": "MPAN", "energisation_status": "Energisation status"}
_NESTED_MPAN_HEADINGS = {
    "energisation_from": "Energisation status from",
    "trading_status": "Trading status",
    "trading_from": "Trading status from",
}


def _with_headings(rows: pd.DataFrame, contract: Contract) -> pd.DataFrame:
    return rows[list(contract.columns)].set_axis([column.heading for column in contract.columns.values()], axis=1)


def _or_refuse(problems: list[Problem]) -> list[Problem]:
    if errors_in(problems):
        raise InputError(problems)
    return problems


def _of_one_ldno(report: Bills, ldno: str | None) -> Bills:
    """A report's rows for one LDNO. If none of them names its LDNO, they are all taken to be that one's."""
    rows, named = report.lines, sorted(report.lines["ldno"].dropna().unique())
    if not named:
        return report
    if len(unnamed := rows[rows["ldno"].isna()]):
        message = f"MPAN {unnamed['mpan'].iloc[0]} names no LDNO, though others do, so no report would have it. Add it."
        raise refusal(message, "sites.csv", column="ldno")
    if ldno is None and len(named) > 1:
        raise refusal(f"Each LDNO has its own report. Give --ldno, as one of {', '.join(named)}.", "sites.csv")
    own = rows[rows["ldno"] == (ldno or named[0]).strip().upper()]
    message = f"No site-specific site is {ldno}'s this month. The register names {', '.join(named)}."
    nothing = [] if len(own) else [Problem(message, "warning", file="sites.csv", column="ldno")]
    return Bills(own, [*report.warnings, *nothing])


def site_report(
    area: Area, month: date, ldno: str, gsp_group: str, invoice: str, earlier: Sequence[Path] = ()
) -> Bills:
    """The month's rows, then any adjustments to the months of the `earlier` reports."""

    def rows_of(reported: date) -> Bills:
        return _of_one_ldno(month_of_sites(area, reported, "portfolio_site_report"), ldno)

    stated = {gsp_group: Origin("--gsp-group")}
    warnings = _or_refuse(gsp_group_problems(AreaYear(area, year_of(month)), stated))
    current = rows_of(month)
    parts = [Bills(current.lines.assign(invoice=invoice), current.warnings)]
    if earlier:
        parts.append(adjustments(earlier, month, ldno, invoice, rows_of))
    rows = pd.concat([part.lines for part in parts], ignore_index=True).assign(ldno=ldno, gsp_group=gsp_group)
    return Bills(_with_headings(rows, SITE_REPORT), [*warnings, *(each for part in parts for each in part.warnings)])


def mpan_report(area: Area, month: date, *, is_nested: bool, ldno: str | None = None) -> Bills:
    headings = _MPAN_HEADINGS | (_NESTED_MPAN_HEADINGS if is_nested else {})
    listed = _of_one_ldno(month_of_sites(area, month, "portfolio_mpan_report"), ldno)
    return Bills(listed.lines[list(headings)].rename(columns=headings), listed.warnings)


def nested_report(data: Path, month: date, ldno: str, gsp_group: str) -> Bills:
    workspace = workspace_without_a_study()
    supply_month(workspace, month)
    supply_rows(workspace, NESTED_DATA, load_file(data, NESTED_DATA))
    workspace.build("nested_report")
    rows, warnings = workspace.table("nested_report"), Calculation(workspace).or_refuse().problems
    if rows.empty:
        rows = rows.reindex([0]).assign(network=NIL_RETURN, month=f"{month:%Y-%m}")
        warnings.append(Problem("There is nothing for this month, so this is a nil return.", "warning"))
    return Bills(_with_headings(rows.assign(ldno=ldno, gsp_group=gsp_group), NESTED_REPORT), warnings)


def priced_report(
    area: Area, report: Path, boundary: str | None, time_patterns: Path | None, tariffs: Path | None
) -> Bills:
    """Price a site-specific report, or a nested network's, at the LDNO tariffs."""
    contract, rows = read_report(report)
    months = pd.to_datetime(rows["month"], format="%Y-%m")
    warnings = _or_refuse(_other_gsp_groups(area, rows, months))

    def supply(workspace: Workspace, of_year: pd.DataFrame) -> None:
        supply_rows(workspace, SITE_REPORT, of_year, boundary=pa.array([boundary] * len(of_year), pa.string()))

    if contract is NESTED_REPORT:
        patterns = load_file(time_patterns, TIME_PATTERNS) if time_patterns else TIME_PATTERNS.frame([])
        data, doubts = _as_aggregated_data(rows, patterns)
        warnings += doubts
        bills = aggregated_bills(area, data, None, tariffs)
    else:
        bills = priced_by_year(area, rows, months, tariffs, "portfolio_bills", supply)
    return Bills(bills.lines, [*warnings, *bills.warnings])


def _other_gsp_groups(area: Area, report: pd.DataFrame, months: pd.Series) -> list[Problem]:
    if report.empty:
        return []
    firsts = report.drop_duplicates("gsp_group")
    stated = dict(zip(firsts["gsp_group"], firsts["origin"], strict=True))
    return gsp_group_problems(AreaYear(area, year_of(months.max())), stated)


def _as_aggregated_data(report: pd.DataFrame, time_patterns: pd.DataFrame) -> tuple[pd.DataFrame, list[Problem]]:
    workspace = workspace_without_a_study()
    supply_rows(workspace, NESTED_REPORT, report)
    supply_rows(workspace, TIME_PATTERNS, time_patterns)
    workspace.build("nested_usage")
    warnings = Calculation(workspace).or_refuse().problems
    usage = workspace.table("nested_usage").assign(origin=report["origin"])
    return AGGREGATED_DATA.frame(usage.to_dict("records")), warnings


def majority_boundaries(area: Area, month: date) -> Bills:
    """The boundary that each LDNO's unmetered supplies take. Raises InputError if none has a majority."""
    found = month_of_sites(area, month, "unmetered_boundaries")
    rows, has_majority = found.lines.drop(columns="scenario"), found.lines["boundary"].notna()
    message = "No boundary serves most of {} energised domestic connections. Name one on each unmetered supply's row."
    if not has_majority.any():
        raise refusal(message.format("the"), "sites.csv", column="boundary")
    undecided = [
        Problem(message.format(f"{ldno}'s"), "warning", file="sites.csv", column="boundary")
        for ldno in rows.loc[~has_majority, "ldno"].fillna("the unnamed LDNO")
    ]
    return Bills(rows[has_majority], [*found.warnings, *undecided])
