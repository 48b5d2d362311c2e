"""Prepares a workspace for `sql/billing/`: the month, the rates, and the rows of any file to price."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.analysis.tariff_sets import TariffSet, rates_of
from cdcm_pipeline.billing import issued, sources
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formats.schedule.read import Schedule
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.calculate import Calculation, calculate_years, prepare
from cdcm_pipeline.problems import Problem
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.issued import Issue
from cdcm_pipeline.study.sources import arrow_rows
from data_contracts.batch import Batch
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS


@dataclass(frozen=True)
class Bills:
    lines: pd.DataFrame
    warnings: list[Problem]


@dataclass(frozen=True)
class BillingYear:
    """A workspace to bill one charging year in, and the schedule workbook or issue that its rates came from, if any."""

    calculation: Calculation
    schedule: Schedule | None
    issue: Issue | None
    # The calculation that gave the rates, unless they were read from a file.
    rates_calculation: Calculation | None
    # The codes of the CDCM's tariffs.
    llfcs: Collection[str]

    @property
    def workspace(self) -> Workspace:
        return self.calculation.workspace

    def note_llfcs(self, billed: Collection[str]) -> None:
        """Warn of any of these codes on which the study differs from the schedule or issue."""
        own = self.workspace.batch.tables["llfcs"]
        if self.schedule:
            self.workspace.reading_problems += sources.llfc_disagreements(own, self.schedule, billed)
        elif self.issue:
            self.workspace.reading_problems += issued.moved_llfcs(self.issue, own, billed)

    def bills(self, target: str) -> Bills:
        """Build a model, with its checks. Raises InputError."""
        self.workspace.build(target)
        return Bills(self.calculation.or_refuse().workspace.table(target), self.calculation.problems)


def billing_year(area_year: AreaYear, target: str, tariffs: Path | None, require: Sequence[str] = ()) -> BillingYear:
    """A workspace for `target`, with rates if it needs them, and a schedule's or issue's own time bands and LLFCs."""
    given, warnings = issued.chosen_tariffs(area_year, tariffs)
    schedule, issue = (given.schedule, given.issue) if given else (None, None)
    needed = {step.name for step in method_graph().upstream([target])}
    frames: dict[str, pd.DataFrame] = {}
    if issue:
        frames, doubts = issued.issued_periods(area_year, issue, needed)
        warnings += doubts
    elif schedule and "time_bands" in require:
        time_bands, doubts = sources.schedule_time_bands(area_year, schedule)
        frames = {} if time_bands is None else {"time_bands": time_bands}
        warnings += doubts
    calculation = prepare([area_year], [target], frames=frames, require=require).or_refuse()
    workspace = calculation.workspace
    workspace.reading_problems += warnings
    llfcs = _supply_llfcs(workspace, given)
    calculated = given.calculation if given else None
    if "billing_rates" in needed:
        if issue and not tariffs:
            workspace.reading_problems += issued.departures(area_year, issue, workspace.staging)
        if given:
            rates = given.tariffs
        else:
            calculated = calculate_years([area_year], staging=workspace.staging).or_refuse()
            workspace.reading_problems += calculated.problems
            rates = calculated.tariffs()
        long = [(*key, rate) for key, rate in rates_of(rates).items()]
        workspace.supply("billing_rates", pd.DataFrame(long, columns=["tariff", "component", "rate"]))
    return BillingYear(calculation, schedule, issue, calculated, llfcs)


def _supply_llfcs(workspace: Workspace, given: TariffSet | None) -> set[str]:
    llfcs = own = workspace.batch.tables["llfcs"]
    name, remedy = "llfcs.csv", "Add it there." if len(own) else "Add that file to the year's folder."
    ehv_remedy = "An EHV site's LLFC goes in edcm_sites.csv."
    if given and given.schedule:
        llfcs, warnings = sources.combined_llfcs(own, given.schedule)
        workspace.supply("llfcs", arrow_rows(llfcs, INPUTS["llfcs"]))
        workspace.reading_problems += warnings
        name = f"Annex 1 of {given.schedule.file}" + (", with llfcs.csv," if len(own) else "")
        remedy = "Correct it, or give its tariff in the year's llfcs.csv."
        ehv_remedy = "It is not in Annex 2 either." if given.schedule.has_annex_2 else "There is no Annex 2."
    elif given and given.issue:
        llfcs = issued.issued_llfcs(given.issue, own)
        workspace.supply("llfcs", arrow_rows(llfcs, INPUTS["llfcs"]))
        ehv_remedy = "Nor is it among the issue's EHV sites."
    elif given and not given.calculation:
        ehv_remedy = "A tariffs.csv has no EHV rates: for those, give the schedule workbook as --tariffs."
    workspace.supply("llfc_source", pd.DataFrame([{"name": name, "remedy": remedy, "ehv_remedy": ehv_remedy}]))
    return set(llfcs["llfc"])


def supply_month(workspace: Workspace, month: date) -> None:
    last_date = (pd.Timestamp(month) + pd.offsets.MonthEnd()).date()
    workspace.supply("billing_month", pd.DataFrame({"scenario": [0], "first_date": [month], "last_date": [last_date]}))


def supply_rows(workspace: Workspace, contract: Contract, rows: pd.DataFrame, **more: pa.Array) -> None:
    """Supply a file's rows as the table of its contract's name, each with its number, file and line."""
    table = arrow_rows(rows, contract)
    places = {
        "item": pa.array(rows.index, pa.int64()),
        "file": pa.array([origin.file for origin in rows["origin"]], pa.string()),
        "line": pa.array([origin.row for origin in rows["origin"]], pa.int64()),
    }
    for name, values in (places | more).items():
        table = table.append_column(name, values)
    workspace.supply(contract.name, table)


def workspace_without_a_study() -> Workspace:
    return Workspace(method_graph(), Batch.of_one({}))
