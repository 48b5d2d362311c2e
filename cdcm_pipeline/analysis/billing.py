"""Applies tariffs: sets up a workspace with the month, the rates and any data, and lets `sql/billing/` do the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from cdcm_pipeline import limits
from cdcm_pipeline.analysis.calculation import Calculation, calculate_years, prepare
from cdcm_pipeline.analysis.comparison import rates_of
from cdcm_pipeline.analysis.method import method_graph
from cdcm_pipeline.analysis.tariff_sets import read_tariffs
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import InputError, Problem, refusal
from cdcm_pipeline.progress import progress
from cdcm_pipeline.rules.years import year_of
from cdcm_pipeline.study.folders import Area, AreaYear
from cdcm_pipeline.study.loading import load_years
from cdcm_pipeline.study.steps import arrow_rows
from data_contracts import billing as contracts
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS

# A month of this many sites makes about two million half hours, which DuckDB groups well within its memory.
_PARTS_IN_HAND = 1250


@dataclass(frozen=True)
class Bills:
    lines: pd.DataFrame
    warnings: list[Problem]


def _prepared(area: Area, year: str, target: str, tariffs: Path | None, require: Sequence[str] = ()) -> Calculation:
    """A workspace for `target`, with rates if it needs them, and a schedule's own time bands and LLFCs."""
    area_year = AreaYear(area, year)
    given = read_tariffs(tariffs) if tariffs else None
    frames, schedule = {}, given and given.schedule
    if schedule and schedule.year not in (None, year):
        raise refusal(
            f"This schedule is for {schedule.year}, but the month billed is in {year}. Use that year's.", str(tariffs)
        )
    if schedule and "time_bands" in require:
        frames["time_bands"] = schedule.time_bands.drop(columns=["scenario", "origin"])
    calculation = prepare([area_year], [target], frames=frames, require=require).or_refuse()
    workspace = calculation.workspace
    if schedule and not workspace.batch.has_rows("llfcs"):
        workspace.supply(
            "llfcs",
            arrow_rows(INPUTS["llfcs"].frame(schedule.llfcs.assign(scenario=0).to_dict("records")), INPUTS["llfcs"]),
        )
    if any(step.name == "billing_rates" for step in workspace.graph.upstream([target])):
        rates = given.tariffs if given else _calculated_rates(area_year, workspace)
        long = [(*key, rate) for key, rate in rates_of(rates).items()]
        workspace.supply("billing_rates", pd.DataFrame(long, columns=["tariff", "component", "rate"]))
    return calculation


def _calculated_rates(area_year: AreaYear, billing: Workspace) -> pd.DataFrame:
    calculation = calculate_years([area_year], staging=billing.staging).or_refuse()
    billing.reading_problems += calculation.problems
    return calculation.tariffs()


def _supply_month(workspace: Workspace, month: date) -> None:
    last_date = (pd.Timestamp(month) + pd.offsets.MonthEnd()).date()
    workspace.supply("billing_month", pd.DataFrame({"scenario": [0], "first_date": [month], "last_date": [last_date]}))


def _supply_rows(workspace: Workspace, contract: Contract, rows: pd.DataFrame, **more: pa.Array) -> None:
    table = arrow_rows(rows, contract)
    for name, values in {"part": pa.array(rows.index, pa.int64()), **more}.items():
        table = table.append_column(name, values)
    workspace.supply(contract.name, table)


def month_of_sites(area: Area, month: date, target: str, tariffs: Path | None = None) -> Bills:
    """Any table of `sql/billing/` that rests on the register, and perhaps the readings, of one month."""
    graph = method_graph()
    uses_readings = any(step.name == "site_usage" for step in graph.upstream([target]))
    calculation = _prepared(
        area, year_of(month), target, tariffs, ["sites", *(["time_bands"] if uses_readings else [])]
    )
    workspace = calculation.workspace
    _supply_month(workspace, month)
    if uses_readings:
        workspace.build("billed_mpan_readings")
        calculation.or_refuse()
        _total_usage(workspace)
    workspace.build(target)
    return Bills(calculation.or_refuse().workspace.table(target), calculation.problems)


def _total_usage(workspace: Workspace) -> None:
    [(part_count,)] = workspace.db.rows("select coalesce(max(part), 0) from billing_spells")
    shares = []
    with progress("Adding up readings", part_count) as advance:
        for first in range(0, max(part_count, 1), _PARTS_IN_HAND):
            parts = np.arange(first, min(first + _PARTS_IN_HAND, part_count), dtype=np.int32) + 1
            workspace.supply("parts_in_hand", pd.DataFrame({"part": parts}))
            workspace.findings.pop("site_usage", None)
            workspace.build("site_usage")
            shares.append(workspace.db.arrow("from site_usage"))
            advance(len(parts))
    workspace.supply("site_usage", pa.concat_tables(shares))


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


def aggregated_bills(area: Area, data: pd.DataFrame, due_dates: pd.DataFrame | None, tariffs: Path | None) -> Bills:
    parts, warnings = [], []
    for year, rows in _by_year(data, data["settlement_date"], tariffs):
        calculation = _prepared(area, year, "aggregated_bills", tariffs)
        workspace = calculation.workspace
        _supply_rows(workspace, contracts.AGGREGATED_DATA, rows)
        _supply_rows(workspace, contracts.DUE_DATES, contracts.DUE_DATES.frame([]) if due_dates is None else due_dates)
        workspace.build("aggregated_bills")
        _refuse_unpriced(workspace, "aggregated_usage", rows, is_bulk=True)
        parts.append(workspace.table("aggregated_bills"))
        warnings += calculation.problems
    lines = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return Bills(lines, warnings + (_interest_problems(lines, due_dates) if parts else []))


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
    """Each month is priced at its own year's tariffs."""
    parts, warnings = [], []
    for year, rows in _by_year(report, pd.to_datetime(report["month"], format="%Y-%m"), tariffs):
        calculation = _prepared(area, year, "portfolio_bills", tariffs)
        workspace = calculation.workspace
        _supply_rows(workspace, contracts.SITE_REPORT, rows, boundary=pa.array([boundary] * len(rows), pa.string()))
        workspace.build("portfolio_bills")
        _refuse_unpriced(workspace, "reported_sites", rows, is_bulk=False)
        parts.append(workspace.table("portfolio_bills"))
        warnings += calculation.problems
    return Bills(pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(), warnings)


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


def _without_a_study() -> Workspace:
    return Workspace(method_graph(), load_years([], ()).batch)


def nested_report(data: pd.DataFrame, month: date) -> pd.DataFrame:
    workspace = _without_a_study()
    _supply_month(workspace, month)
    _supply_rows(workspace, contracts.NESTED_DATA, data)
    return workspace.table("nested_report")


def notified_tariffs(notices: pd.DataFrame) -> pd.DataFrame:
    import holidays

    years = {year + later for year in notices["migration_date"].dt.year for later in (0, 1)}
    workspace = _without_a_study()
    # England's bank holidays are also those of Wales.
    workspace.supply(
        "bank_holidays",
        pa.table(
            {"holiday": pa.array(sorted(holidays.country_holidays("GB", subdiv="ENG", years=years)), pa.date32())}
        ),
    )
    _supply_rows(workspace, contracts.TARIFF_NOTICES, notices)
    return workspace.table("notified_tariffs")
