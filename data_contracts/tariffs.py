"""The contract of `tariffs.csv`, as we publish it and as we read it back."""

from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.tariffs import COMPONENTS, components_of
from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.inputs.volumes import TARIFFS
from data_contracts.rules import at_rows


class Tariffs(pa.DataFrameModel):
    """The published rates, one tariff a row. A component that a tariff does not have is empty."""

    tariff: str = field("Tariff name.", choices=TARIFFS)
    unit_rate_1: float = field("Red or black unit rate.", unit="p/kWh")
    unit_rate_2: float = field("Amber or yellow unit rate.", unit="p/kWh")
    unit_rate_3: float = field("Green unit rate.", unit="p/kWh")
    fixed: float = field("Fixed charge.", unit="p/MPAN/day", nullable=True)
    capacity: float = field("Capacity charge.", unit="p/kVA/day", nullable=True)
    exceeded_capacity: float = field("Exceeded capacity charge.", unit="p/kVA/day", nullable=True)
    reactive: float = field("Reactive power charge.", unit="p/kVArh", nullable=True)


def tariffs_have_their_own_components(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A tariff has a rate for each of its components, and for no other."""
    known = rows[rows["tariff"].isin(TARIFFS)]
    for component in COMPONENTS:
        has_it = known["tariff"].isin([tariff for tariff in TARIFFS if component in components_of(tariff)])
        yield from at_rows(
            known[has_it & known[component].isna()],
            component,
            "This is blank, but the tariff has this rate. Fill it in.",
        )
        yield from at_rows(
            known[~has_it & (known[component].fillna(0) != 0)],
            component,
            f"Found {{{component}:g}}, but the tariff has no such rate. Clear it.",
        )


TARIFFS_CONTRACT = Contract("tariffs", Tariffs, key=("tariff",), rules=(tariffs_have_their_own_components,))
