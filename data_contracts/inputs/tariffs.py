"""The contract of `tariffs.csv`, as we publish it and read it back; and of last year's, as a study may give them."""

from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.problems import counted
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, COMPONENTS, tariff_names
from cdcm_pipeline.rules.years import FIRST_YEAR, year_before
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


class PreviousTariffs(Tariffs):
    """Last year's tariffs as they were published, which outrank any issue. The file may be a schedule of charges."""

    tariff: str = field("Tariff name.", choices=TARIFFS, choices_in=lambda year: tariff_names(year_before(year)))
    year: str = field("The year that the tariffs are for, as a check.", kind="year", optional=True)


def tariffs_are_last_years(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """A stated year is the one before the folder's. An all-the-way tariff that is left out is a warning."""
    rows = rows.assign(wanted=batch.of_scenario(rows, "year").map(year_before))
    others = rows[rows["year"].fillna(rows["wanted"]) != rows["wanted"]].drop_duplicates("scenario")
    yield from at_rows(others, "year", "These tariffs are for {year}, but last year is {wanted}. Give that year's.")
    for _, own in rows.groupby("scenario"):
        listed = tariff_names(own["wanted"].iloc[0], boundary=ALL_THE_WAY)
        if missing := [name for name in listed if name not in set(own["tariff"])]:
            message = f"This lacks {counted(len(missing), 'all-the-way tariff')}, such as {missing[0]}. Add them."
            yield Finding(int(own["scenario"].iloc[0]), message, "warning")


TARIFFS_CONTRACT = Contract("tariffs", Tariffs, key=("tariff",), rules=(tariffs_have_their_own_components,))

CONTRACTS = [
    Contract(
        "previous_tariffs",
        PreviousTariffs,
        key=("tariff",),
        rules=(tariffs_have_their_own_components, tariffs_are_last_years),
        applies_in=lambda year: year > FIRST_YEAR,
        inherited=False,
    )
]
