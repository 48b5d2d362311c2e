"""Finds the adjustments that an LDNO's site-specific report must carry for months that it has already reported."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from pathlib import Path

import pandas as pd

from cdcm_pipeline.billing.preparing import Bills, workspace_without_a_study
from cdcm_pipeline.files.cells import plain
from cdcm_pipeline.formats.ldno_reports import read_report
from cdcm_pipeline.problems import InputError, Problem, quoted, refusal
from cdcm_pipeline.study.sources import arrow_rows
from data_contracts.billing import SITE_REPORT


def adjustments(
    reports: Sequence[Path], month: date, ldno: str, invoice: str, rows_of: Callable[[date], Bills]
) -> Bills:
    """The rows that bring each month of `reports` up to date. `rows_of` gives a month's rows as they now stand."""
    earlier = pd.concat([_earlier_report(path, number) for number, path in enumerate(reports)], ignore_index=True)
    if problems := list(_unusable_rows(earlier, month, ldno, invoice)):
        raise InputError(problems)
    months = sorted(earlier.loc[earlier["is_original"], "month"].unique())
    warnings = [
        Problem(f"{other} is not adjusted, because its own report was not given. Add it with --earlier.", "warning")
        for other in sorted(set(earlier["month"]) - set(months))
    ]
    restated = []
    for name in months:
        bills = rows_of(date.fromisoformat(f"{name}-01"))
        _require_readings(bills.lines, earlier[earlier["month"] == name], name)
        restated += bills.lines.assign(scenario=0).to_dict("records")
        warnings += bills.warnings
    workspace = workspace_without_a_study()
    workspace.supply("earlier_reports", arrow_rows(earlier[earlier["month"].isin(months)], SITE_REPORT))
    workspace.supply("restated_reports", arrow_rows(SITE_REPORT.frame(restated), SITE_REPORT))
    rows = workspace.table("portfolio_adjustments")
    return Bills(rows.assign(invoice=[f"{invoice}/{name}" for name in rows["month"]]), warnings)


def _earlier_report(path: Path, number: int) -> pd.DataFrame:
    """The rows of a report that was already sent. Those of its latest month are original, unless marked otherwise."""
    contract, rows = read_report(path)
    if contract is not SITE_REPORT:
        raise refusal("This is a nested network's report. Give --earlier a site-specific one.", str(path))
    is_marked = [invoice.endswith(f"/{name}") for invoice, name in zip(rows["invoice"], rows["month"], strict=True)]
    is_original = (rows["month"] == rows["month"].max()) & ~pd.Series(is_marked, rows.index, bool)
    return rows.assign(report=number, is_original=is_original)


def _unusable_rows(rows: pd.DataFrame, month: date, ldno: str, invoice: str) -> Iterator[Problem]:
    has_kva = (rows["agreed_kva"] != 0) | (rows["exceeded_kva"] != 0)
    is_repeated = rows["report"] != rows.groupby(["invoice", "month", "mpan"])["report"].transform("min")
    faults = [
        ("ldno", rows["ldno"].map(plain) != plain(ldno), f"but this report is for {ldno}. Give only its reports."),
        ("month", rows["month"] >= f"{month:%Y-%m}", "which is not before --month. Give only earlier reports."),
        ("invoice", is_repeated, "which another of the reports has too. Give each report once."),
        ("invoice", rows["invoice"] == invoice, "which is also --invoice. Give the new report its own reference."),
        ("days", (rows["days"] == 0) & has_kva, "beside kVA, so the row cannot be reversed. Give it its days."),
    ]
    for column, is_faulty, reason in faults:
        for row in rows[is_faulty].head(1).to_dict("records"):
            origin, heading = row["origin"], SITE_REPORT.columns[column].heading
            yield Problem(f"Found {quoted(row[column])}, {reason}", file=origin.file, row=origin.row, column=heading)


def _require_readings(restated: pd.DataFrame, reported: pd.DataFrame, month: str) -> None:
    """Refuse to restate a month whose readings have gone, since its units would then be refunded."""
    units = ["rate_1_kwh", "rate_2_kwh", "rate_3_kwh"]
    unread = restated[(restated["missing_half_hours"] > 0) & (restated["days"] > 0) & ~restated[units].any(axis=1)]
    had_units = reported.groupby("mpan")[units].sum().any(axis=1)
    has_units = restated.groupby("mpan")[units].sum().any(axis=1)
    if lost := sorted(set(unread["mpan"]) & set(had_units.index[had_units]) - set(has_units.index[has_units])):
        raise refusal(
            f"MPAN {lost[0]} has no readings for {month}, so all its units would be refunded. "
            "Restore them, or leave that month's report out.",
            "settlement/",
        )
