"""What is expected of each user type's total volumes, and what each failure means in plain words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from cdcm_pipeline.problems import filled_in


@dataclass(frozen=True)
class Expectation:
    """The words for one expectation. `finding` and `limits` are filled in from a row of `volume_indicators`."""

    description: str
    column: str
    finding: str
    limits: str
    likely_slip: str
    # The finding when the figure was divided by zero.
    without_basis: str = "{user_type} had none in {basis}"
    # The likely slip when the figure is too low, if that differs.
    slip_if_low: str = ""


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
        "Was GWh typed for MWh, or is a band missing?",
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
        "Was GWh typed for MWh, or VA for kVA?",
    ),
    "change_in_units": Expectation(
        "Units are near those of the year before, and of the latest history.",
        "rate_3_mwh",
        "The units of {user_type} change by {figure:+,.1%} on {basis}",
        _PERCENT,
        "Was kWh typed for MWh, or is a band counted twice?",
        slip_if_low="Was GWh typed for MWh, or is a band missing?",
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


class Explanation(NamedTuple):
    column: str
    statement: str
    cause: str


def explanation(row: Mapping[Any, Any]) -> Explanation:
    """The words for one unexpected row of `volume_indicators`, and the column to look at."""
    expectation = EXPECTATIONS[str(row["expectation"])]
    finding = expectation.finding if math.isfinite(row["figure"]) else expectation.without_basis
    is_low = row["figure"] < row["low"]
    return Explanation(
        "capacity_kva" if row["basis"] == "kVA" else expectation.column.format_map(row),
        filled_in(f"{finding}, but {expectation.limits} is expected.", row),
        expectation.slip_if_low if is_low and expectation.slip_if_low else expectation.likely_slip,
    )
