from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import BANDS
from cdcm_pipeline.rules.years import start_of
from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.inputs.sites import STATUSES
from data_contracts.row_rules import at_rows, ends_after_it_starts, needs, unknown_references

_LEVELS = rule_table("levels").column("level")
_PARAMETERS_OF = {
    "ehv_generators": ["rate_of_return", "gir_gbp_per_mw", "gor_gbp_per_mw", "piag"],
    "ehv_sites": ["edcm_target_gbp", "edcm_other_charges_gbp"],
    "ehv_groups": ["non_system_costs_gbp"],
}


class EhvParameters(pa.DataFrameModel):
    """Parameters of the EHV charges. The first four go with `ehv_generators`, the next two with `ehv_sites`, and the
    last with `ehv_groups`.
    """

    rate_of_return: float = field("Allowed return on reinforcement (R).", unit="fraction", gt=-1, lt=1, optional=True)
    gir_gbp_per_mw: float = field("Generation incentive rate (GIR).", unit="£/MW/year", ge=0, optional=True)
    gor_gbp_per_mw: float = field("Operation and maintenance rate (GOR).", unit="£/MW/year", ge=0, optional=True)
    piag: float = field("Price index adjustment (PIAG).", gt=0, optional=True)
    edcm_target_gbp: float = field("The EDCM's demand revenue target.", unit="£/year", optional=True)
    edcm_other_charges_gbp: float = field("What the EDCM's other demand charges recover.", unit="£/year", optional=True)
    non_system_costs_gbp: float = field("Costs that do not vary with the network.", unit="£/year", ge=0, optional=True)


class EhvGenerators(pa.DataFrameModel):
    """Generators connected at EHV."""

    generator: str = field("Any name.")
    connection_date: pd.Timestamp = field("When it was connected. It pays from that day.", kind="date")
    capacity_mw: float = field("Installed capacity.", unit="MW", ge=0)
    export_kva: float = field("Agreed export capacity.", unit="kVA", gt=0)
    reinforcement_gbp: float = field("Cost of shared reinforcement.", unit="£", ge=0, blank=0)
    life_years: float = field("The connection's life, if under 15 years.", unit="years", gt=0, optional=True)
    chargeable: str = field(
        "Whether it pays though connected before April 2005.", kind="yes_no", blank="no", optional=True
    )


class EhvRevenue(pa.DataFrameModel):
    """Revenue from EHV demand. With the generators' charges, it replaces the target's `outside_cdcm` lines."""

    item: str = field("Any name.")
    amount_gbp: float = field("Amount.", unit="£/year")


class EhvSites(pa.DataFrameModel):
    """EDCM demand sites, among which the EDCM residual is shared."""

    site: str = field("Any name.")
    capacity_kva: float = field("Maximum import capacity, which gives the band.", unit="kVA", ge=0)
    import_mwh: float = field("Forecast import in the year.", unit="MWh", ge=0)
    sole_use_p_per_day: float = field("Sole use asset charge.", unit="p/day", blank=0)
    status: str = field("Whether it pays residual charges.", choices=STATUSES, blank="final_demand", optional=True)
    on_ldno: str = field("Whether it is on an LDNO's network.", kind="yes_no", blank="no", optional=True)
    band: str = field("A band that overrides the capacity.", choices=BANDS, optional=True)
    from_date: pd.Timestamp = field("First day connected, if within the year.", kind="date", optional=True)
    to_date: pd.Timestamp = field("Last day connected, if within the year.", kind="date", optional=True)


class EhvLevelCosts(pa.DataFrameModel):
    """The 2010 demand model's long-run cost of assets and their operation. No row means 0."""

    level: str = field("Network level.", choices=_LEVELS)
    cost_gbp_per_kw_year: float = field("Cost of a kW at system peak.", unit="£/kW/year", ge=0, blank=0)


class EhvGroups(pa.DataFrameModel):
    """Every demand group of the 2010 demand model, HV and LV too."""

    customer_group: str = field("Any name.", heading="group")
    tariff: str = field("The form of its tariff, if it has one.", choices=["standard", "capacity_only", "unpublished"])
    level: str = field("Where it connects.", choices=_LEVELS)
    sites: float = field("Number of sites.", ge=0)
    units_mwh: float = field("Import in the year.", unit="MWh", ge=0)
    capacity_kva: float = field("Agreed capacity. Blank if unknown.", unit="kVA", gt=0, nullable=True)
    load_factor: float = field("Average load divided by maximum load.", unit="fraction", gt=0, le=1)
    coincidence_factor: float = field("Load at system peak divided by maximum load.", unit="fraction", ge=0, le=1)
    customer_weight: float = field("A site's weight when costs are shared among sites.", ge=0)
    poor_share: float = field(
        "Share of its load that has a poor power factor.", unit="fraction", ge=0, le=1, blank=0, optional=True
    )
    poor_power_factor: float = field("That load's average power factor.", unit="fraction", gt=0, lt=0.95, optional=True)
    excess_reactive_mvarh: float = field("Chargeable reactive units.", unit="MVArh", ge=0, blank=0, optional=True)


class RebateGenerators(pa.DataFrameModel):
    """Generators connected above 1,000 V, which can earn network unavailability rebates."""

    generator: str = field("Any name.")
    capacity_mw: float = field("Capacity.", unit="MW", ge=0)
    baseline_hours: float = field("Agreed hours of interruption a year.", unit="hours", ge=0, blank=0, optional=True)
    export_charges_gbp: float = field(
        "A year's export charges, which cap its rebate.", unit="£/year", ge=0, optional=True
    )


class Outages(pa.DataFrameModel):
    """Interruptions to those generators."""

    generator: str = field("A generator in rebate_generators.")
    start_time: pd.Timestamp = field("UK clock time, unless it states an offset.", kind="timestamp", heading="start")
    end_time: pd.Timestamp = field("The same.", kind="timestamp", heading="end")
    kind: str = field("A pre-arranged outage must have been notified.", choices=["fault", "pre_arranged", "exempt"])


def parameters_are_given(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """Each table that is given has its parameters."""
    for table, names in _PARAMETERS_OF.items():
        in_use = rows["scenario"].isin(batch.tables[table]["scenario"] if table in batch.tables else [])
        for name in names:
            yield from at_rows(rows[in_use & rows[name].isna()], name, f"This is needed with {table}. Add it.")


def scenarios_with(batch: Batch, *tables: str) -> set[int]:
    return {int(each) for name in tables if batch.has_rows(name) for each in batch.tables[name]["scenario"].unique()}


def scenarios_with_an_outside_line(batch: Batch) -> set[int]:
    target = batch.tables["target_revenue"]
    return set(target.loc[target["kind"] == "outside_cdcm", "scenario"])


def outside_lines_count_twice(rows: pd.DataFrame, batch: Batch, supplier: str) -> Iterator[Finding]:
    """An error at each `outside_cdcm` line in the scenarios of `rows`."""
    if (target := batch.tables.get("target_revenue")) is not None:
        twice = target[(target["kind"] == "outside_cdcm") & target["scenario"].isin(rows["scenario"])]
        message = (
            f"Found 'outside_cdcm', but {supplier} supplies those lines too, so they would count twice. Remove one."
        )
        yield from (replace(each, table="target_revenue") for each in at_rows(twice, "kind", message))


def revenue_is_outside_only_once(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """The target revenue then has no `outside_cdcm` line of its own."""
    yield from outside_lines_count_twice(rows, batch, "ehv_revenue")


def demand_revenue_is_outside_only_once(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """The target revenue then has no `outside_cdcm` line of its own."""
    yield from outside_lines_count_twice(rows, batch, "ehv_groups")


def generation_revenue_is_deducted(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """It is a warning if no `ehv_revenue`, `ehv_groups` or `outside_cdcm` line takes their charges off the target."""
    if batch.has_rows("target_revenue") and "ehv_revenue" in batch.tables:
        deducted = scenarios_with_an_outside_line(batch) | scenarios_with(batch, "ehv_revenue", "ehv_groups")
        for scenario in set(rows["scenario"]) - deducted:
            message = "These generators' charges are not taken off the target. Add ehv_revenue.csv to this year."
            yield Finding(scenario, message, "warning")


def _outside_the_year(rows: pd.DataFrame, batch: Batch, first: str, last: str | None = None) -> Iterator[Finding]:
    years = batch.of_scenario(rows, "year")
    start = pd.to_datetime(years.map({year: start_of(year) for year in years.unique()}))
    is_outside = {first: rows[first] >= start + pd.DateOffset(years=1)} | ({last: rows[last] < start} if last else {})
    for column, outside in is_outside.items():
        message = f"Found {{{column}:%Y-%m-%d}}, so this is not connected in {{year}}, and is left out of that year."
        yield from at_rows(rows.assign(year=years)[outside], column, message, "warning")


def generators_are_connected(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """A generator that connects after the year is left out, with a warning."""
    yield from _outside_the_year(rows, batch, "connection_date")


def sites_are_connected(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """`to_date` is not before `from_date`. A site with no day in the year is left out, with a warning."""
    yield from ends_after_it_starts(rows, "from_date", "to_date")
    yield from _outside_the_year(rows, batch, "from_date", "to_date")


def groups_have_what_their_tariffs_need(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A published group has a capacity; a standard one has sites and units too; a poor share has its power factor."""
    yield from at_rows(
        rows[rows["tariff"].isin(["standard", "capacity_only"]) & rows["capacity_kva"].isna()],
        "capacity_kva",
        "This is blank, but a {tariff} tariff has a capacity charge. Fill it in.",
    )
    for name in ("sites", "units_mwh"):
        message = "Found 0, but a standard tariff is charged on this. Fill it in."
        yield from at_rows(rows[(rows["tariff"] == "standard") & (rows[name] == 0)], name, message)
    yield from at_rows(
        rows[(rows["poor_share"] > 0) & rows["poor_power_factor"].isna()],
        "poor_power_factor",
        "This is blank, but poor_share is {poor_share:g}. Fill it in.",
    )


def outages_make_sense(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """An outage ends after it starts, and names a known generator."""
    yield from at_rows(
        rows[rows["end_time"] < rows["start_time"]],
        "end",
        "This outage ends before it starts. Correct one of its times.",
    )
    unknown = unknown_references(rows, "generator", batch.tables["rebate_generators"])
    yield from at_rows(unknown, "generator", "Found {generator!r}, which is not in rebate_generators. Add it there.")


CONTRACTS = [
    Contract("ehv_parameters", EhvParameters, rules=(parameters_are_given,), by_parameter=True),
    Contract(
        "ehv_generators",
        EhvGenerators,
        key=("generator",),
        rules=(needs("ehv_parameters"), generation_revenue_is_deducted, generators_are_connected),
    ),
    Contract("ehv_revenue", EhvRevenue, key=("item",), rules=(revenue_is_outside_only_once,), inherited=False),
    Contract(
        "ehv_sites",
        EhvSites,
        key=("site",),
        rules=(needs("ehv_parameters"), sites_are_connected),
        superseded_by=("edcm_sites",),
    ),
    Contract(
        "ehv_level_costs", EhvLevelCosts, key=("level",), rules=(needs("ehv_groups"),), superseded_by=("edcm_sites",)
    ),
    Contract(
        "ehv_groups",
        EhvGroups,
        key=("customer_group",),
        rules=(
            needs("ehv_parameters", "ehv_level_costs", "parameters", "target_revenue"),
            groups_have_what_their_tariffs_need,
            demand_revenue_is_outside_only_once,
        ),
        superseded_by=("edcm_sites",),
    ),
    Contract("rebate_generators", RebateGenerators, key=("generator",)),
    Contract(
        "outages", Outages, rules=(outages_make_sense,), inherited=False, refers_to=("rebate_generators", "generator")
    ),
]
