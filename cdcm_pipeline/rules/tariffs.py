"""The tariffs that exist, and their components, spelled out from the user types and boundaries."""

from functools import cache
from pathlib import Path
from typing import Any

from cdcm_pipeline.rules.facts import RuleTable, rule_table
from cdcm_pipeline.rules.years import rules_in_force

UNBANDED = "Unbanded"
ALL_THE_WAY = "All the way"
BANDS = ["No Residual", "Band 1", "Band 2", "Band 3", "Band 4"]

USER_TYPES: list[str] = rule_table("user_types").column("user_type")
DEMAND_USER_TYPES: list[str] = [row["user_type"] for row in rule_table("user_types").rows if not row["is_generation"]]
COMPONENTS: list[str] = rule_table("components").column("component")
DECIMALS: dict[str, int] = {row["component"]: row["decimals"] for row in rule_table("components").rows}


@cache
def user_type_components() -> RuleTable:
    rows = [
        {"user_type": user_type["user_type"], "component": component["component"]}
        for user_type in rule_table("user_types").rows
        for component in rule_table("components").rows
        if component["charge"] == "units" or component["charge"] in user_type["charges"]
    ]
    description = "The components that each user type pays."
    return RuleTable("user_type_components", description, "Schedule 16 ¶12-14", rows, Path(__file__))


def _tariff(user_type: dict[str, Any], band: str, boundary: str) -> dict[str, Any]:
    name = user_type["user_type"] if band == UNBANDED else f"{user_type['user_type']} {band}"
    return {
        "tariff": name if boundary == ALL_THE_WAY else f"LDNO {boundary}: {name}",
        "all_the_way_tariff": name,
        "user_type": user_type["user_type"],
        "band": band,
        "boundary": boundary,
        "listed_before_bands": band == UNBANDED,
        "listed_with_bands": band != UNBANDED or not user_type["has_bands"],
    }


@cache
def tariff_list() -> RuleTable:
    tariffs = [
        _tariff(user_type, band, boundary["boundary"])
        for boundary in rule_table("boundaries").rows
        for user_type in rule_table("user_types").rows
        if user_type["supply"] in boundary["supplies"]
        and (boundary["boundary"] == ALL_THE_WAY or user_type["has_ldno_tariffs"])
        for band in ([UNBANDED, *BANDS] if user_type["has_bands"] else [UNBANDED])
    ]
    return RuleTable(
        "tariff_list",
        "Every all-the-way and LDNO tariff, with and without residual bands, in published order.",
        "Schedule 16 ¶92A, 125-126",
        [{**tariff, "position": position} for position, tariff in enumerate(tariffs, start=1)],
        Path(__file__),
    )


@cache
def tariff_names(year: str) -> list[str]:
    """The tariffs of a charging year, in published order."""
    listed = "listed_with_bands" if rules_in_force(year)["banded_tariffs"].value else "listed_before_bands"
    return [row["tariff"] for row in tariff_list().rows if row[listed]]


@cache
def _components_by_tariff() -> dict[str, list[str]]:
    pairs = user_type_components().rows
    of_types = {name: [pair["component"] for pair in pairs if pair["user_type"] == name] for name in USER_TYPES}
    return {row["tariff"]: of_types[row["user_type"]] for row in tariff_list().rows}


def components_of(tariff: str) -> list[str]:
    return _components_by_tariff()[tariff]
