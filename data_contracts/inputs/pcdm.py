from collections.abc import Iterator
from functools import partial

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.facts import rule_table
from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.row_rules import at_rows, every_row_of, from_2021, needs, rule_by_row

_LEVELS = rule_table("pcdm_parts").column("level")
_PARTS = rule_table("pcdm_parts").column("part")
_TOP = _LEVELS[-1]
_SMART_METER_PARAMETERS = ["smart_meter_communications_gbp", "price_index_2007_08", "price_index_charging_year"]


class PcdmParameters(pa.DataFrameModel):
    """Parameters of the price control disaggregation model, which gives the LDNO discounts."""

    lv_mains_split: float = field("Share of LV mains that the DNO still provides.", unit="fraction", ge=0, le=1)
    hv_split: float = field("Share of the HV network that the DNO still provides.", unit="fraction", ge=0, le=1)
    cdcm_ehv_assets_gbp: float = field("Notional EHV assets in the CDCM.", unit="£", gt=0)
    edcm_assets_gbp: float = field("Notional assets in the EDCM.", unit="£", ge=0, blank=0)
    return_allowance_gbp: float = field("Allowed return, 2005/06 to 2009/10.", unit="£", ge=0)
    depreciation_allowance_gbp: float = field("Allowed depreciation, 2005/06 to 2009/10.", unit="£", ge=0)
    operating_allowance_gbp: float = field("Allowed operating costs, 2005/06 to 2009/10.", unit="£", ge=0)
    revenue_gbp: float = field("Revenue in 2007/08.", unit="£", gt=0)
    incentive_revenue_gbp: float = field("Incentive revenue in 2007/08, which may be negative.", unit="£", blank=0)
    connections_income_gbp: float = field("Connections income in 2007/08.", unit="£", blank=0)
    losses_gwh: float = field("Losses in 2007/08.", unit="GWh", ge=0)
    services_capex_share: float = field("Services' share of LV net capex.", unit="fraction", ge=0, le=1)
    smart_meter_communications_gbp: float = field(
        "Smart meter communication costs. From 2024/25 only.", unit="£/year", optional=True
    )
    price_index_2007_08: float = field("Price index in 2007/08. From 2024/25 only.", gt=0, optional=True)
    price_index_charging_year: float = field("The same index in the charging year.", gt=0, optional=True)


class PcdmLevels(pa.DataFrameModel):
    """Capital expenditure and units at each of the four PCDM levels."""

    level: str = field("PCDM level.", choices=_LEVELS)
    net_capex_gbp: float = field("Net capital expenditure, 2005/06 to 2014/15.", unit="£", blank=0)
    units_gwh: float = field(
        "Units delivered to customers at the level in 2007/08. None at HV/LV.", unit="GWh", ge=0, blank=0
    )


class PcdmCosts(pa.DataFrameModel):
    """Costs in 2007/08 by activity. No row means 0."""

    activity: str = field("Activity.", choices=rule_table("pcdm_activities").column("activity"))
    level: str = field("The whole cost, or an amount already coded to a level.", choices=["total", *_LEVELS])
    amount_gbp: float = field("Amount, which may be negative.", unit="£", blank=0)


class PcdmAssets(pa.DataFrameModel):
    """The asset register, valued as new."""

    asset: str = field("Any label.", nullable=True)
    level: str = field("The part of the network that it belongs to.", choices=_PARTS)
    ehv_level: str = field(
        "For top-level assets and HV circuit breakers.", choices=["EHV/HV", "EHV", "132kV/EHV", "132kV"], nullable=True
    )
    quantity: float = field("Number or length.", ge=0, blank=0)
    unit_cost_gbp: float = field("Cost of each.", unit="£", ge=0, blank=0)


def smart_meter_costs_suit_the_year(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """The three smart meter parameters come together, from 2024/25. Leaving them out then is a warning."""
    applies = rule_by_row(rows, batch, "smart_meter_costs")
    any_given = rows[_SMART_METER_PARAMETERS].notna().any(axis=1)
    for name in _SMART_METER_PARAMETERS:
        yield from at_rows(
            rows[~applies & rows[name].notna()],
            name,
            f"Found {{{name}:.15g}}, but smart meter costs enter the discounts only from 2024-25. Remove the row.",
        )
        yield from at_rows(
            rows[applies & any_given & rows[name].isna()],
            name,
            "This is needed with the other smart meter parameters. Add it.",
        )
    yield from at_rows(
        rows[applies & ~any_given],
        _SMART_METER_PARAMETERS[0],
        "Smart meter communication costs are taken as 0, though from 2024-25 they enter the discounts (DCP 395). "
        f"Add {', '.join(_SMART_METER_PARAMETERS)}.",
        "warning",
    )


def every_level_is_given(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """Each of the four levels has a row. LV has units, and HV/LV has none."""
    yield from every_row_of(rows, ["level"], _LEVELS)
    yield from at_rows(
        rows[(rows["level"] == "LV") & (rows["units_gwh"] == 0)],
        "units_gwh",
        "Found 0, but LV must have units. Fill them in.",
    )
    yield from at_rows(
        rows[(rows["level"] == "HV/LV") & (rows["units_gwh"] > 0)],
        "units_gwh",
        "Found {units_gwh:g}, but no units are delivered at HV/LV. Count them under LV.",
    )


def smart_meter_total_is_not_typed(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """Smart meter communications come from `pcdm_parameters`, not from here."""
    yield from at_rows(
        rows[(rows["activity"] == "Smart meter communications") & (rows["amount_gbp"].fillna(0) != 0)],
        "amount_gbp",
        "Found {amount_gbp:.15g}, but this cost comes from smart_meter_communications_gbp in pcdm_parameters. Move it.",
    )


def top_level_assets_have_an_ehv_level(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A top-level asset with any value has an `ehv_level`."""
    has_value = rows["quantity"] * rows["unit_cost_gbp"] > 0
    yield from at_rows(
        rows[(rows["level"] == _TOP) & has_value & rows["ehv_level"].isna()],
        "ehv_level",
        "This is blank, but an asset at the top level belongs to one of the four EHV levels. Fill it in.",
    )


_needs_the_others = needs("pcdm_parameters", "pcdm_levels", "pcdm_costs", "pcdm_assets")
_pcdm_contract = partial(Contract, applies_in=from_2021)

CONTRACTS = [
    _pcdm_contract(
        "pcdm_parameters",
        PcdmParameters,
        rules=(_needs_the_others, smart_meter_costs_suit_the_year),
        by_parameter=True,
    ),
    _pcdm_contract("pcdm_levels", PcdmLevels, key=("level",), rules=(_needs_the_others, every_level_is_given)),
    _pcdm_contract(
        "pcdm_costs", PcdmCosts, key=("activity", "level"), rules=(_needs_the_others, smart_meter_total_is_not_typed)
    ),
    _pcdm_contract("pcdm_assets", PcdmAssets, rules=(_needs_the_others, top_level_assets_have_an_ehv_level)),
]
