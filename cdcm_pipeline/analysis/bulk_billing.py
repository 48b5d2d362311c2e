"""Prices totals that come in a file: aggregated data, and LDNOs' reports."""

import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa

from cdcm_pipeline import limits
from cdcm_pipeline.analysis.billing import Bills, prepared, supply_rows
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import InputError, Problem, quoted, refusal
from cdcm_pipeline.rules.years import year_of
from cdcm_pipeline.study.cells import plain
from cdcm_pipeline.study.folders import Area
from data_contracts import billing as contracts


def _by_year(rows: pd.DataFrame, days: pd.Series, tariffs: Path | None) -> list[tuple[str, pd.DataFrame]]:
    years = [
        (str(year), of_year) for year, of_year in rows.groupby(days.map({day: year_of(day) for day in days.unique()}))
    ]
    if tariffs and len(years) > 1:
        origin = years[1][1]["origin"].iloc[0]
        raise refusal(
            f"This row is in {years[1][0]} and others in {years[0][0]}, "
            "but --tariffs gives one year's. Split the file.",
            origin.file,
            origin.row,
        )
    return years


def _refuse_unpriced(workspace: Workspace, table: str, rows: pd.DataFrame, *, is_bulk: bool) -> None:
    unpriced = workspace.db.rows(
        f"""
        select min(part), llfc, coded_tariff, tariff, tariff in (select tariff from billing_rates) as has_rates
        from {table}
        where tariff is null or not has_rates or ({is_bulk} and tariff like '%Site Specific%')
        group by all order by all limit {limits.PROBLEMS_PER_FILE}
        """
    )
    problems = []
    for part, llfc, coded, tariff, has_rates in unpriced:
        if coded is None:
            message = f"Found the LLFC {llfc}, which llfcs.csv does not give one tariff. Add it there."
        elif tariff is None:
            message = (
                f"Found the LLFC {llfc}, which is {coded}, not an LDNO tariff. Give --boundary, or correct llfcs.csv."
            )
        elif has_rates:
            message = f"{tariff} has capacity or reactive charges, so it is not billed in bulk. Use `cdcm bill sites`."
        else:
            message = f"There are no rates for {tariff} in this year. Correct the row, or use a schedule that has it."
        origin = rows["origin"][part]
        problems.append(Problem(message, file=origin.file, row=origin.row, column="llfc" if llfc else "tariff"))
    if problems:
        raise InputError(problems)


def _priced(
    area: Area,
    years: list[tuple[str, pd.DataFrame]],
    tariffs: Path | None,
    supply: Callable[[Workspace, pd.DataFrame], None],
    *,
    is_bulk: bool,
) -> Bills:
    """Each year's rows at its own tariffs. `supply` gives a workspace the rows to price."""
    usage, target = ("aggregated_usage", "aggregated_bills") if is_bulk else ("reported_sites", "portfolio_bills")
    parts, warnings = [], []
    for year, rows in years:
        calculation = prepared(area, year, target, tariffs)
        workspace = calculation.workspace
        supply(workspace, rows)
        workspace.build(target)
        _refuse_unpriced(workspace, usage, rows, is_bulk=is_bulk)
        parts.append(workspace.table(target))
        warnings += calculation.problems
    return Bills(pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(), warnings)


def aggregated_bills(area: Area, data: pd.DataFrame, due_dates: pd.DataFrame | None, tariffs: Path | None) -> Bills:
    def supply(workspace: Workspace, rows: pd.DataFrame) -> None:
        supply_rows(workspace, contracts.AGGREGATED_DATA, rows)
        supply_rows(workspace, contracts.DUE_DATES, contracts.DUE_DATES.frame([]) if due_dates is None else due_dates)

    bills = _priced(area, _by_year(data, data["settlement_date"], tariffs), tariffs, supply, is_bulk=True)
    interest = _interest_problems(bills.lines, due_dates) if len(data) else []
    return Bills(bills.lines, [*bills.warnings, *_parties_spelt_alike(data), *interest])


def _parties_spelt_alike(data: pd.DataFrame) -> Iterator[Problem]:
    """A run under another spelling would be billed in full, and not as a reconciliation."""
    first: dict[str, str] = {}
    for party, origin in data.drop_duplicates("party")[["party", "origin"]].itertuples(index=False):
        if (other := first.setdefault(plain(unicodedata.normalize("NFKC", party)), party)) != party:
            message = f"Found {quoted(party)}, which is billed apart from {quoted(other)}. Spell one party one way."
            yield Problem(message, "warning", file=origin.file, row=origin.row, column="party")


def _interest_problems(lines: pd.DataFrame, due_dates: pd.DataFrame | None) -> list[Problem]:
    if due_dates is None or due_dates.empty:
        has_reconciliations = (lines.groupby(["party", "month"])["run"].nunique() > 1).any()
        return (
            [Problem("The reconciliations carry no interest. Give --due-dates to add it.", "warning")]
            if has_reconciliations
            else []
        )
    interest = lines[lines["component"] == "interest"]
    unknown = interest[interest["amount_gbp"].isna() | (interest["days"] < 0)]
    if len(unknown):
        message = (
            "Interest for {month}, run {run}, needs its due date and rate, and "
            "an earlier due date for the run before. Add them."
        )
        raise InputError(
            Problem(message.format_map(row), file=due_dates["origin"].iloc[0].file)
            for row in unknown.to_dict("records")
        )
    return []


def priced_site_report(area: Area, report: pd.DataFrame, boundary: str | None, tariffs: Path | None) -> Bills:
    def supply(workspace: Workspace, rows: pd.DataFrame) -> None:
        supply_rows(workspace, contracts.SITE_REPORT, rows, boundary=pa.array([boundary] * len(rows), pa.string()))

    years = _by_year(report, pd.to_datetime(report["month"], format="%Y-%m"), tariffs)
    return _priced(area, years, tariffs, supply, is_bulk=False)


def as_aggregated_data(report: pd.DataFrame, time_patterns: pd.DataFrame) -> pd.DataFrame:
    """A nested network's report, as data to bill. Each time pattern of a class repeats its MPANs, which count once."""
    rates = (
        report["tpr"]
        .str.lstrip("0")
        .map(dict(zip(time_patterns["tpr"].str.lstrip("0"), time_patterns["rate"], strict=True)))
    )
    if unknown := report[rates.isna()].drop_duplicates("tpr").to_dict("records"):
        message = "Found {tpr!r}, whose unit rate is not known. List it in the file given by --time-patterns."
        raise InputError(
            Problem(message.format_map(row), file=row["origin"].file, row=row["origin"].row, column="TPR")
            for row in unknown
        )
    largest = report.groupby(["network", "month", "run", "llfc", "profile_class", "ssc"])["mpans"].idxmax()
    data = report.assign(
        party=report["ldno"] + " " + report["network"],
        settlement_date=pd.to_datetime(report["month"], format="%Y-%m"),
        mpans=report["mpans"].where(report.index.isin(largest), 0),
        **{f"rate_{rate}_kwh": report["kwh"].where(rates == rate, 0) for rate in (1, 2, 3)},
    )
    return contracts.AGGREGATED_DATA.frame(data.to_dict("records"))
