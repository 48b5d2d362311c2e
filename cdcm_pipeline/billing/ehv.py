"""Adds a month's EHV sites to a billing workspace: their tariffs, their rates and the super-red periods."""

from datetime import date

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.billing import sources
from cdcm_pipeline.billing.ehv_sites import EhvTariff, Matcher, Row, ehv_tariffs
from cdcm_pipeline.billing.issued import issued_ehv_tariffs
from cdcm_pipeline.billing.preparing import BillingYear
from cdcm_pipeline.formats.schedule.read import Schedule
from cdcm_pipeline.formats.schedule.read_ehv import site_frame
from cdcm_pipeline.method.optional_models import calculate_edcm, years_with_edcm
from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.sources import arrow_rows
from data_contracts.inputs import INPUTS

_SPELLS = pa.schema(
    {"site": pa.string(), "registered_from": pa.date32(), "ehv_tariff": pa.string(), "is_export": pa.bool_()}
)


def supply_ehv_sites(billing: BillingYear, area_year: AreaYear, month: date) -> None:
    """Supply the month's EHV sites: the register's rows that are marked as EHV, or whose LLFC only Annex 2 has."""
    workspace, first = billing.workspace, pd.Timestamp(month)
    register = workspace.batch.tables["sites"]
    spells = register[(register["from_date"] <= first + pd.offsets.MonthEnd()) & ~(register["to_date"] < first)]
    is_marked = spells["ehv"] == "yes"
    is_unknown = is_marked | (spells["llfc"].notna() & ~spells["llfc"].isin(billing.llfcs))
    found: list[tuple[Row, EhvTariff]] = []
    if matcher := _matcher(billing, area_year, is_needed=bool(is_unknown.any())):
        workspace.reading_problems += matcher.billed_otherwise(spells[~is_unknown])
        for spell in spells[is_unknown].to_dict("records"):
            tariff, problems = matcher.match(spell)
            workspace.reading_problems += problems
            found += [(spell, tariff)] if tariff else []
        billing.calculation.or_refuse()
    rows = [(spell["site"], spell["from_date"].date(), each.name, each.is_export) for spell, each in found]
    workspace.supply(
        "ehv_spells", pa.Table.from_pylist([dict(zip(_SPELLS.names, row, strict=True)) for row in rows], _SPELLS)
    )
    if "billing_rates" not in workspace.built:
        workspace.reading_problems += [_not_reported(spell) for spell, _ in found if pd.notna(spell["boundary"])]
    elif found:
        rates = {(each.name, *rate) for _, each in found for rate in each.rates.items()}
        known = workspace.db.arrow("from billing_rates").to_pandas()
        workspace.supply(
            "billing_rates", pd.concat([known, pd.DataFrame(sorted(rates), columns=known.columns)], ignore_index=True)
        )
        _supply_periods(billing, area_year)


def _matcher(billing: BillingYear, area_year: AreaYear, *, is_needed: bool) -> Matcher | None:
    """A matcher for the EHV tariffs that come from the same place as the CDCM rates, or None if there are none."""
    if billing.schedule:
        return _schedule_matcher(billing, billing.schedule, is_needed=is_needed)
    if billing.issue:
        sites = issued_ehv_tariffs(billing.issue)
        return Matcher(ehv_tariffs(sites), "the issue's Annex 2") if len(sites) else None
    calculation = billing.rates_calculation
    # A portfolio report has no rates, but must still tell an EHV site from one with a wrong LLFC.
    if is_needed and "billing_rates" not in billing.workspace.built and years_with_edcm([area_year]):
        calculation = calculate_edcm([area_year]).or_refuse()
    if not calculation or not calculation.workspace.applies("printed_ehv_tariffs"):
        return None
    if is_needed:
        calculation.workspace.build("printed_ehv_tariffs")
        return Matcher(ehv_tariffs(site_frame(calculation.or_refuse().table("printed_ehv_tariffs"))), "edcm_sites.csv")
    return Matcher(ehv_tariffs(site_frame(calculation.workspace.batch.tables["edcm_sites"])), "edcm_sites.csv")


def _schedule_matcher(billing: BillingYear, schedule: Schedule, *, is_needed: bool) -> Matcher | None:
    """A matcher for a schedule's Annex 2. A fault in the annex is an error only if some site may need it."""
    if not schedule.has_annex_2:
        return None
    try:
        sites = schedule.ehv_sites
    except InputError:
        if is_needed:
            raise
        return None
    if is_needed:
        billing.workspace.reading_problems += sites.warnings
    return Matcher(ehv_tariffs(sites.rows), "Annex 2")


def _supply_periods(billing: BillingYear, area_year: AreaYear) -> None:
    workspace = billing.workspace
    own = workspace.batch.tables["super_red_periods"]
    if billing.schedule:
        periods, warnings = sources.super_red_periods(area_year, own, billing.schedule)
        workspace.supply("super_red_periods", arrow_rows(periods, INPUTS["super_red_periods"]))
        workspace.reading_problems += warnings
    elif own.empty:
        message = "An EHV site's units are charged in the super-red periods, which are not given. Add this file."
        raise InputError(
            [Problem(message, area=area_year.area.name, year=area_year.year, file="super_red_periods.csv")]
        )


def _not_reported(spell: Row) -> Problem:
    message = "This is an EHV site, which the portfolio report does not cover. Bill it with `cdcm bill sites`."
    return Problem(message, "warning", file=spell["origin"].file, row=spell["origin"].row, row_name=spell["site"])
