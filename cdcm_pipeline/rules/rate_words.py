"""What an analyst calls each rate: red, amber and green, and not `unit_rate_1`."""

from functools import cache

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import COMPONENTS, tariff_list, user_types_in

UNIT_RATES = [row["component"] for row in rule_table("components").rows if row["charge"] == "units"]
RATE_UNITS: dict[str, str] = {row["component"]: row["unit"] for row in rule_table("components").rows}
# Before 2021/22 a tariff could have fewer unit rates than there are time bands.
_BY_NUMBER_OF_RATES = {1: ["unit rate"], 2: ["day", "night"]}


@cache
def _unit_rate_words(year: str | None) -> dict[str, list[str]]:
    bands = rule_table("scheme_bands").rows
    user_types = [*rule_table("user_types").rows, *(user_types_in(year) if year else [])]
    words = {
        row["user_type"]: _BY_NUMBER_OF_RATES.get(row["unit_rates"])
        or [band["band"] for band in bands if band["scheme"] == row["scheme"]]
        for row in user_types
    }
    return {row["tariff"]: words[row["user_type"]] for row in tariff_list().rows}


def rate_word(tariff: str, component: str, year: str | None = None) -> str:
    """What an analyst calls one of a tariff's rates. With no year, it is by the tariff's latest time bands."""
    words = dict(zip(UNIT_RATES, _unit_rate_words(year).get(tariff, []), strict=False))
    return words.get(component) or component.replace("_", " ")


def components_by_word(tariff: str, year: str | None = None) -> dict[str, str]:
    """Every name that a user may give for a rate. Schedules print red and black in one column, so either will do."""
    names = {component: component for component in COMPONENTS}
    names |= {rate_word(tariff, component, year): component for component in COMPONENTS}
    if len(_unit_rate_words(year).get(tariff, [])) == len(UNIT_RATES):
        names |= {row["band"]: row["component"] for row in rule_table("scheme_bands").rows}
    return names
