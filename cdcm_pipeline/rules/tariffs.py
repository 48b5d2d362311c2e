"""The tariffs that exist, and their components, spelled out from the user types and boundaries."""

from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any

from cdcm_pipeline.rules.facts import RuleTable, rule_table
from cdcm_pipeline.rules.years import first_date_of, latest_known_year, rules_in_force, start_of

UNBANDED = "Unbanded"
ALL_THE_WAY = "All the way"
BANDS = ["No Residual", "Band 1", "Band 2", "Band 3", "Band 4"]

USER_TYPES: list[str] = rule_table("user_types").column("user_type")
COMPONENTS: list[str] = rule_table("components").column("component")
DECIMALS: dict[str, int] = {row["component"]: row["decimals"] for row in rule_table("components").rows}


@cache
def user_type_components() -> RuleTable:
    rows = [
        {"user_type": user_type["user_type"], "component": component["component"]}
        for user_type in rule_table("user_types").rows
        for component in rule_table("components").rows
        if component["charge"] in user_type["charges"]
        or (component["charge"] == "units" and component["position"] <= user_type["unit_rates"])
    ]
    description = "The components that each user type pays."
    return RuleTable("user_type_components", description, "Schedule 16 ¶12-14", rows, Path(__file__))


def _tariff(user_type: dict[str, Any], band: str, boundary: dict[str, Any]) -> dict[str, Any]:
    name = user_type["user_type"] if band == UNBANDED else f"{user_type['user_type']} {band}"
    is_split_into_bands = user_type["has_bands"] and band == UNBANDED
    bands_start = first_date_of("banded_tariffs", True)
    return {
        "tariff": name if boundary["boundary"] == ALL_THE_WAY else f"LDNO {boundary['boundary']}: {name}",
        "all_the_way_tariff": name,
        "user_type": user_type["user_type"],
        "band": band,
        "boundary": boundary["boundary"],
        "listed_before_bands": band == UNBANDED and _is_current(user_type),
        "listed_with_bands": not is_split_into_bands and _is_current(user_type),
        "first_date": max(
            user_type["first_date"], boundary["first_date"], date.min if band == UNBANDED else bands_start
        ),
        "last_date": bands_start - timedelta(days=1) if is_split_into_bands else user_type["last_date"],
    }


def _is_current(user_type: dict[str, Any]) -> bool:
    return _exists_in(latest_known_year(), user_type)


@cache
def tariff_list() -> RuleTable:
    """The table of every tariff. Those of today's user types come first, then the withdrawn ones."""
    tariffs = [
        _tariff(user_type, band, boundary)
        for is_current in (True, False)
        for boundary in rule_table("boundaries").rows
        for user_type in rule_table("user_types").rows
        if _is_current(user_type) == is_current
        and user_type["supply"] in boundary["supplies"]
        and boundary["first_date"] <= user_type["last_date"]
        and (boundary["boundary"] == ALL_THE_WAY or user_type["has_ldno_tariffs"])
        for band in ([UNBANDED, *BANDS] if user_type["has_bands"] else [UNBANDED])
    ]
    return RuleTable(
        "tariff_list",
        "Every all-the-way and LDNO tariff, in published order, with the dates between which it exists.",
        "Schedule 16 ¶92A; original Schedule 16 ¶125-126",
        [{**tariff, "position": position} for position, tariff in enumerate(tariffs, start=1)],
        Path(__file__),
    )


def _exists_in(year: str, row: dict[str, Any]) -> bool:
    return bool(row["first_date"] <= start_of(year) <= row["last_date"])


@cache
def _tariffs_with_their_types() -> list[dict[str, Any]]:
    user_types = {row["user_type"]: row for row in rule_table("user_types").rows}
    return [user_types[row["user_type"]] | row for row in tariff_list().rows]


def _matching(rows: list[dict[str, Any]], name: str, year: str | None, columns: dict[str, object]) -> list[str]:
    return [
        row[name]
        for row in rows
        if (year is None or _exists_in(year, row)) and all(row[column] == value for column, value in columns.items())
    ]


@cache
def tariff_names(year: str | None = None, **columns: object) -> list[str]:
    """The tariffs of a charging year, or of every year, in published order.

    `columns` narrows them by any column of `tariff_list` or `user_types`, such as `is_generation=True`.
    """
    return _matching(_tariffs_with_their_types(), "tariff", year, columns)


@cache
def user_types_in(year: str) -> list[dict[str, Any]]:
    """The rows of the year's user types, each with the basis and scheme that it had then."""
    earlier = {
        row["user_type"]: {"basis": row["basis"], "scheme": row["scheme"]}
        for row in rule_table("earlier_user_types").rows
        if start_of(year) <= row["last_date"]
    }
    return [row | earlier.get(row["user_type"], {}) for row in rule_table("user_types").rows if _exists_in(year, row)]


@cache
def user_type_names(year: str | None = None, **columns: object) -> list[str]:
    """The user types of a charging year, or of every year. `columns` narrows them, as for `tariff_names`."""
    return _matching(user_types_in(year) if year else rule_table("user_types").rows, "user_type", year, columns)


@cache
def _components_by_tariff() -> dict[str, list[str]]:
    pairs = user_type_components().rows
    of_types = {name: [pair["component"] for pair in pairs if pair["user_type"] == name] for name in USER_TYPES}
    return {row["tariff"]: of_types[row["user_type"]] for row in tariff_list().rows}


def components_of(tariff: str, year: str | None = None) -> list[str]:
    """The components that a tariff has in a year; or, with no year, in any."""
    lacks_exceeded_capacity = year and not rules_in_force(year)["has_exceeded_capacity"].value
    return [
        each
        for each in _components_by_tariff()[tariff]
        if not (lacks_exceeded_capacity and each == "exceeded_capacity")
    ]


def schemes_of_tariffs(year: str) -> dict[str, str]:
    """Each tariff's scheme of time bands in a year."""
    of_types = {row["user_type"]: row["scheme"] for row in user_types_in(year)}
    return {row["tariff"]: of_types[row["user_type"]] for row in tariff_list().rows if row["user_type"] in of_types}
