"""The Great Expectations suite for volume forecasts, and what each failure means in plain words."""

import importlib
import logging
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Expectation:
    """`finding` and `limits` are filled in from a row of `volume_indicators`."""

    description: str
    column: str
    finding: str
    limits: str
    likely_slip: str
    # The finding when the figure was divided by zero.
    without_basis: str = "{user_type} had none in {basis}"


_PLAIN = "{low:,.6g} to {high:,.6g}"
_PERCENT = "{low:+.0%} to {high:+.0%}"

EXPECTATIONS = {
    "mwh_per_mpan": Expectation(
        "Units for each MPAN are plausible.",
        "rate_3_mwh",
        "{user_type} has {figure:,.6g} MWh for each MPAN",
        _PLAIN,
        "Was kWh typed for MWh, or are the MPANs in thousands?",
        "{user_type} has units but no MPANs",
    ),
    "rate_1_share": Expectation(
        "The share of units in the red band is plausible.",
        "rate_1_mwh",
        "{user_type} has {figure:.3f} of its units in rate 1",
        _PLAIN,
        "Are two of the unit rate columns swapped?",
    ),
    "capacity_utilisation": Expectation(
        "Units are plausible for the agreed capacity.",
        "capacity_kva",
        "{user_type} has units of {figure:.4g} times its capacity for the whole year",
        _PLAIN,
        "Was MVA typed for kVA, or kWh for MWh, or are the capacity columns swapped?",
        "{user_type} has units but no capacity",
    ),
    "change_in_units": Expectation(
        "Units are near those of the year before, and of the latest history.",
        "rate_3_mwh",
        "The units of {user_type} change by {figure:+,.1%} on {basis}",
        _PERCENT,
        "Was kWh typed for MWh, or is a band or a series missing?",
    ),
    "change_in_mpans": Expectation(
        "MPANs are near those of the year before.",
        "mpans",
        "The MPANs of {user_type} change by {figure:+,.1%} on {basis}",
        _PERCENT,
        "Is a band missing, or a digit?",
    ),
    "change_in_band_share": Expectation(
        "Each time band's share of units is near that of the year before, and of the latest history.",
        "{subject}",
        "This band's share of the units of {user_type} moves by {figure:+.1%} of the whole on {basis}",
        _PERCENT,
        "Are two of the unit rate columns swapped?",
    ),
    "units_continue": Expectation(
        "A user type that had units last year still has some.",
        "tariff",
        "{user_type} has no units, but had {figure:.2%} of all units in {basis}",
        "up to {high:.2%}",
        "Were its rows left out?",
    ),
    "gap_to_register": Expectation(
        "Sites and capacity by band are near the site register's.",
        "mpans",
        "{user_type} {subject} has {figure:+,.0%} {basis} against sites.csv",
        _PERCENT,
        "Are sites in the wrong band, or is the register incomplete?",
        "{user_type} {subject} has no {basis} in sites.csv",
    ),
}


def import_library() -> None:
    """It is slow to import, so this is done only when a check is to be run."""
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    logging.getLogger("great_expectations").setLevel(logging.ERROR)
    importlib.import_module("great_expectations")


def unexpected(indicators: pd.DataFrame) -> pd.DataFrame:
    """The rows of `volume_indicators` whose figure is outside its limits."""
    import_library()
    import great_expectations as gx

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = gx.data_context.types.base.ProgressBarsConfig(globally=False)
    suite = gx.ExpectationSuite(
        name="volume forecast",
        expectations=[
            gx.expectations.ExpectColumnPairValuesAToBeGreaterThanB(
                column_A=greater, column_B=lesser, or_equal=True, ignore_row_if="either_value_is_missing"
            )
            for greater, lesser in (("figure", "low"), ("high", "figure"))
        ],
    )
    asset = context.data_sources.add_pandas("study").add_dataframe_asset("volume_indicators")
    batch = asset.add_batch_definition_whole_dataframe("all").get_batch({"dataframe": indicators})
    results = batch.validate(suite, result_format="COMPLETE").results
    return indicators.loc[sorted({index for each in results for index in each.result["unexpected_index_list"]})]


def explanation(row: Mapping[Any, Any]) -> tuple[str, str]:
    """The column to look at, and the warning, for one unexpected row."""
    expectation = EXPECTATIONS[str(row["expectation"])]
    finding = expectation.finding if math.isfinite(row["figure"]) else expectation.without_basis
    message = f"{finding}, but {expectation.limits} is expected. {expectation.likely_slip}"
    return "capacity_kva" if row["basis"] == "kVA" else expectation.column.format_map(row), message.format_map(row)
