from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.row_rules import at_rows, rule_by_row

GSP_GROUPS = [f"_{letter}" for letter in "ABCDEFGHJKLMNP"]


class Parameters(pa.DataFrameModel):
    """Financial and network model parameters, one a row."""

    rate_of_return: float = field("Real pre-tax rate of return.", unit="fraction", gt=-1, lt=1)
    annuity_years: float = field("Period over which assets are paid for.", unit="years", gt=0)
    power_factor: float = field("Power factor in the network model.", unit="fraction", gt=0, le=1)
    network_model_mw: float = field("Size of the network model at the GSP.", unit="MW", gt=0)
    direct_132kv_hv_share: float = field("Share of load transformed from 132kV to HV.", unit="fraction", ge=0, le=1)
    transmission_exit_gbp: float = field("Transmission exit charges.", unit="£/year", ge=0)
    direct_costs_gbp: float = field("Direct operating costs.", unit="£/year", ge=0)
    indirect_costs_gbp: float = field("Indirect operating costs.", unit="£/year", ge=0)
    indirect_cost_share: float = field("Share of indirect costs that the model uses.", unit="fraction", ge=0, le=1)
    network_rates_gbp: float = field("Business rates on the network.", unit="£/year", ge=0)
    residual_method: str = field(
        "Revenue matching method, in place of the year's own.",
        choices=["bands", "unit_adder", "exit_adder"],
        optional=True,
    )
    asset_scaling: float = field(
        "Factor on every asset cost, in place of the year's search.", unit="fraction", gt=0, le=1, optional=True
    )
    asset_scaling_step: float = field(
        "Asks for the search for asset_scaling in any year, in multiples of this. It is not used if that is given.",
        unit="fraction",
        ge=0.000001,
        lt=1,
        optional=True,
    )
    last_history_year: str = field(
        "Latest year of settlement history to use. By default, three years before.", kind="year", optional=True
    )
    company: str = field("The distributor's name, for publications.", optional=True)
    gsp_group: str = field("The GSP group, for the schedule's file name.", choices=GSP_GROUPS, optional=True)
    status: str = field(
        "Status printed on publications. It is never inherited.",
        choices=["indicative", "final"],
        optional=True,
        inherited=False,
    )


def bands_need_banded_tariffs(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """The method `bands` is refused before 2022/23."""
    too_early = rows[(rows["residual_method"] == "bands") & ~rule_by_row(rows, batch, "banded_tariffs")]
    yield from at_rows(
        too_early,
        "residual_method",
        "Found 'bands', but this year has no residual bands: they start in 2022-23. Use unit_adder or exit_adder.",
    )


def history_needs_todays_tariffs(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """`last_history_year` is refused before 2021/22."""
    yield from at_rows(
        rows[rows["last_history_year"].notna() & rule_by_row(rows, batch, "profile_classes")],
        "last_history_year",
        "Settlement history is not used before 2021-22. Remove this row, and give load_characteristics.csv.",
    )


def an_inherited_method_is_reported(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """A `residual_method` from an earlier year that overrides this year's is a warning."""
    overrides = rows[rows["residual_method"].fillna(own := rule_by_row(rows, batch, "residual_method")) != own]
    sources = [batch.source(scenario, "parameters") for scenario in overrides["scenario"]]
    yield from at_rows(
        overrides.loc[[source is not None and source.how == "inherited" for source in sources]],
        "residual_method",
        "Found {residual_method!r}, which this year inherits in place of its own method. Check that this is meant.",
        "warning",
    )


CONTRACTS = [
    Contract(
        "parameters",
        Parameters,
        rules=(bands_need_banded_tariffs, history_needs_todays_tariffs, an_inherited_method_is_reported),
        required=True,
        by_parameter=True,
    )
]
