from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.years import has_profile_classes, rules_in_force, start_of
from data_contracts.batch import Batch, Finding
from data_contracts.contract import BINARY_NOISE, Contract, field
from data_contracts.row_rules import at_rows, every_row_of, rule_by_row

_LEVEL_ROWS = rule_table("levels").rows
LEVELS = rule_table("levels").column("level")
_WITH_DIVERSITY = [row["level"] for row in _LEVEL_ROWS if row["diversity_level"] == row["level"]]
_WITH_LOSSES = [row["level"] for row in _LEVEL_ROWS if row["loss_level"] == row["level"] != "GSP"]
# Scotland has no 132kV distribution.
_MAY_BE_ABSENT = [level for level in LEVELS if level.startswith("132kV")]
SUM_TOLERANCE = 0.001 + BINARY_NOISE
_FIRST_MODEL_SUM_TOLERANCE = 0.02 + BINARY_NOISE


def _supplies_in(year: str) -> list[str]:
    """The supplies that a year may name. HV Sub is allowed until 2020/21, since inputs listed it after it had gone."""
    return [
        row["supply"]
        for row in rule_table("supplies").rows
        if has_profile_classes(year) or start_of(year) <= row["last_date"]
    ]


class NetworkLevels(pa.DataFrameModel):
    """The 500 MW network model: costs, losses and diversity at each of the nine levels."""

    level: str = field("Network level.", choices=LEVELS)
    asset_cost_gbp: float = field("Gross cost of the level's assets. None at GSP.", unit="£", ge=0, nullable=True)
    loss_factor: float = field(
        "Loss adjustment factor to transmission. 1 at GSP; 132kV/HV takes EHV/HV's; a blank with no cost is 1.",
        ge=0,
        lt=2,
        nullable=True,
    )
    diversity: float = field(
        "Diversity allowance. Only for GSP, 132kV, EHV and HV.", unit="fraction", gt=-1, le=1, nullable=True
    )
    kvar_per_kva: float = field("Average reactive power over load.", unit="fraction", ge=0, le=1, nullable=True)


class PeakingProbabilities(pa.DataFrameModel):
    """The chance that each network level peaks in each time band."""

    level: str = field("Network level.", choices=LEVELS)
    red: float = field("Chance of peaking in the red band.", unit="fraction", ge=0, le=1 + BINARY_NOISE, blank=0)
    amber: float = field("Chance of peaking in the amber band.", unit="fraction", ge=-BINARY_NOISE, le=1, blank=0)
    green: float = field("Chance of peaking in the green band.", unit="fraction", ge=-BINARY_NOISE, le=1, blank=0)
    black: float = field("Chance of peaking in the black band.", unit="fraction", ge=0, le=1 + BINARY_NOISE, blank=0)


class CustomerContributions(pa.DataFrameModel):
    """The share of assets paid for by connection charges. No row means 0."""

    supply: str = field("Kind of supply.", choices=rule_table("supplies").column("supply"), choices_in=_supplies_in)
    level: str = field("Network level.", choices=LEVELS)
    share: float = field("Share paid by customers.", unit="fraction", ge=0, le=1, blank=0)


def every_level_is_given(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """Each of the nine levels has a row."""
    yield from every_row_of(rows, ["level"], LEVELS)


def levels_in_use_are_complete(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A level with a cost has every figure that applies to it. Only the 132kV levels may be left blank."""
    is_gsp = rows["level"] == "GSP"
    in_use = is_gsp | (rows["asset_cost_gbp"] > 0)
    needed = {
        "asset_cost_gbp": ~is_gsp & rows["level"].isin(LEVELS) & ~rows["level"].isin(_MAY_BE_ABSENT),
        "loss_factor": in_use & rows["level"].isin(_WITH_LOSSES),
        "diversity": in_use & rows["level"].isin(_WITH_DIVERSITY),
        "kvar_per_kva": in_use,
    }
    for column, is_needed in needed.items():
        yield from at_rows(
            rows[is_needed & rows[column].isna()], column, "This is blank, but {level} needs it. Fill it in."
        )
    is_absent = (rows["loss_factor"] == 0) & ~(in_use & rows["level"].isin(_WITH_LOSSES))
    yield from at_rows(
        rows[(rows["loss_factor"] < 0.5) & ~is_absent],
        "loss_factor",
        "Found {loss_factor:g}, but a loss factor is near 1. For losses of 5%, write 1.05.",
    )


def gsp_is_the_reference(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """The GSP has no cost, and a loss factor of 1."""
    gsp = rows[rows["level"] == "GSP"]
    yield from at_rows(
        gsp[gsp["asset_cost_gbp"] > 0],
        "asset_cost_gbp",
        "Found {asset_cost_gbp:.15g}, but the GSP has no assets. Clear it: its cost is transmission_exit_gbp.",
    )
    yield from at_rows(
        gsp[gsp["loss_factor"].notna() & ~gsp["loss_factor"].isin([0, 1])],
        "loss_factor",
        "Found {loss_factor:g}, but losses are measured from the GSP, so its factor is 1. Clear it.",
    )


def unused_figures_are_reported(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A diversity or loss factor that the method does not use, or beside a blank cost, is a warning."""
    yield from at_rows(
        rows[(rows["diversity"].fillna(0) != 0) & ~rows["level"].isin(_WITH_DIVERSITY)],
        "diversity",
        "Found {diversity:g}, which is not used: diversity is given only for GSP, 132kV, EHV and HV. Clear it.",
        "warning",
    )
    looks_real = (rows["loss_factor"].fillna(1) > 1) | (rows["diversity"].fillna(0) != 0)
    yield from at_rows(
        rows[rows["level"].isin(_MAY_BE_ABSENT) & rows["asset_cost_gbp"].isna() & looks_real],
        "asset_cost_gbp",
        "This is blank, and is taken as 0, though the level has losses or diversity. "
        "Fill it in, with 0 if that is right.",
        "warning",
    )
    direct = rows[(rows["level"] == "132kV/HV") & (rows["loss_factor"] > 0) & (rows["asset_cost_gbp"] > 0)]
    taken = rows[rows["level"] == "EHV/HV"].groupby("scenario")["loss_factor"].first()
    yield from at_rows(
        direct[direct["loss_factor"] != direct["scenario"].map(taken)],
        "loss_factor",
        "Found {loss_factor:g}, which is not used: 132kV/HV takes the loss factor of EHV/HV. Clear it.",
        "warning",
    )


def probabilities_sum_to_one(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """Red, amber and green sum to within 0.001 of 1 (0.02 until 2019/20), or to 0, which spreads the peak evenly."""
    tolerance = rule_by_row(rows, batch, "first_model").map({True: _FIRST_MODEL_SUM_TOLERANCE, False: SUM_TOLERANCE})
    is_capped = rule_by_row(rows, batch, "estimates_black")
    summed = rows.assign(total=rows["red"] + rows["amber"] + rows["green"])
    yield from at_rows(
        summed[((summed["total"] - 1).abs() > tolerance) & (summed["total"] != 0)],
        "red, amber, green",
        "Found {red:g}, {amber:g} and {green:g}, which sum to {total:g}. Make them sum to 1.",
    )
    yield from at_rows(
        summed[
            (summed["black"] > summed["red"] + summed["amber"] + SUM_TOLERANCE) & (summed["total"] > 0) & ~is_capped
        ],
        "black",
        "Found {black:g}, more than red and amber together, so the yellow probability is negative. Check it.",
        "warning",
    )


CONTRACTS = [
    Contract(
        "network_levels",
        NetworkLevels,
        key=("level",),
        rules=(every_level_is_given, levels_in_use_are_complete, gsp_is_the_reference, unused_figures_are_reported),
        required=True,
    ),
    Contract(
        "peaking_probabilities",
        PeakingProbabilities,
        key=("level",),
        rules=(every_level_is_given, probabilities_sum_to_one),
        required=True,
        inherited_within=lambda year: rules_in_force(year)["estimates_black"].value,
    ),
    Contract("customer_contributions", CustomerContributions, key=("supply", "level"), required=True),
]
