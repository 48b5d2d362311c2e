"""The contract of `tariffs.csv`, as we publish it and as we read it back."""

from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.tariffs import COMPONENTS, tariff_names
from cdcm_pipeline.rules.years import FIRST_YEAR
from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.inputs.volumes import TARIFFS
from data_contracts.row_rules import at_rows, has_component


class Tariffs(pa.DataFrameModel):
    """The published rates, one tariff a row. A component that a tariff does not have is empty."""

    tariff: str = field("Tariff name.", choices=TARIFFS)
    unit_rate_1: float = field("Red or black unit rate.", unit="p/kWh")
    unit_rate_2: float = field("Amber or yellow unit rate.", unit="p/kWh", nullable=True)
    unit_rate_3: float = field("Green unit rate.", unit="p/kWh", nullable=True)
    fixed: float = field("Fixed charge.", unit="p/MPAN/day", nullable=True)
    capacity: float = field("Capacity charge.", unit="p/kVA/day", nullable=True)
    exceeded_capacity: float = field("Exceeded capacity charge.", unit="p/kVA/day", nullable=True)
    reactive: float = field("Reactive power charge.", unit="p/kVArh", nullable=True)


def tariffs_have_their_own_components(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A tariff has a rate for each of its components, and for no other."""
    has = has_component(rows["tariff"])
    rates = rows[COMPONENTS]
    is_missing, is_stray = has & rates.isna(), ~has & (rates.fillna(0) != 0)
    # The profile-class tariffs had no exceeded capacity rate in their earlier years.
    is_missing["exceeded_capacity"] &= ~rows["tariff"].isin(tariff_names(FIRST_YEAR))
    for component in is_missing.columns[is_missing.any()]:
        yield from at_rows(
            rows[is_missing[component]], component, "This is blank, but the tariff has this rate. Fill it in."
        )
    for component in is_stray.columns[is_stray.any()]:
        message = f"Found {{{component}:g}}, but the tariff has no such rate. Clear it."
        yield from at_rows(rows[is_stray[component] & has.any(axis=1)], component, message)


TARIFFS_CONTRACT = Contract("tariffs", Tariffs, key=("tariff",), rules=(tariffs_have_their_own_components,))
