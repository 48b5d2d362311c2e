"""A table as a form to fill in: the rows that it lists for a year, and the cells of each that apply."""

from collections.abc import Callable

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import components_of, user_type_names, user_types_in
from cdcm_pipeline.rules.years import has_profile_classes
from data_contracts.contract import Column, Contract

Key = tuple[str, ...]

# Tables of exceptions, in which most names have no row.
_NOT_LISTED = {"typical_customers", "previous_tariffs"}


def choices_in(column: Column, year: str) -> list[str]:
    return column.choices_in(year) if column.choices_in else column.choices


def label_columns(contract: Contract) -> tuple[str, ...]:
    """The columns that a form may fill in for its user, because they only name a row of figures."""
    are_names = all(contract.columns[name].kind in ("name", "text", "lower_case") for name in contract.key)
    return contract.key if are_names and contract.number_columns else ()


def _of_rules(table: str, *columns: str) -> list[Key]:
    return [tuple(row[column] for column in columns) for row in rule_table(table).rows]


def _time_bands(year: str) -> list[Key]:
    return [key for key in _of_rules("scheme_bands", "scheme", "band") if user_type_names(year, scheme=key[0])]


def _contributions(_: str) -> list[Key]:
    _gsp, *levels = rule_table("levels").column("level")
    supplies = _of_rules("supplies", "supply", "lowest_level")
    return [(supply, level) for supply, lowest in supplies for level in levels[: levels.index(lowest) + 1]]


def _splits(year: str) -> list[Key]:
    return [
        (row["user_type"], component, band)
        for row in user_types_in(year)
        if row["basis"] == "split" or row["partner"] in user_type_names(year)
        for component in rule_table("components").column("component")[: row["unit_rates"]]
        for scheme, band in _time_bands(year)
        if scheme == row["scheme"]
    ]


_LISTS: dict[str, Callable[[str], list[Key]]] = {
    "time_band_hours": _time_bands,
    "customer_contributions": _contributions,
    "ldno_discounts": lambda _: _of_rules("discount_list", "boundary", "end_user"),
    "unit_rate_splits": _splits,
}


def listed_rows(contract: Contract, year: str) -> list[Key]:
    """The keys that the law gives for a year. A parameter's key is its name."""
    if contract.by_parameter:
        return [(name,) for name in contract.columns if not (name == "last_history_year" and has_profile_classes(year))]
    if contract.name in _LISTS:
        return [key for key in _LISTS[contract.name](year) if exists_in(contract, key, year)]
    if len(label_columns(contract)) != 1 or contract.name in _NOT_LISTED:
        return []
    return [(name,) for name in choices_in(contract.columns[contract.key[0]], year)]


def exists_in(contract: Contract, key: Key, year: str) -> bool:
    """Whether a year has the tariff, or whatever else a row's key names."""
    columns = (contract.columns[name] for name in contract.key)
    return all(
        not part or not each.choices or part in choices_in(each, year) for part, each in zip(key, columns, strict=True)
    )


def unused_columns(contract: Contract, key: Key) -> set[str]:
    """The cells of a listed row that the method makes no use of."""
    if contract.name == "volumes":
        charged = components_of(key[0])
        uncharged = (row for row in rule_table("components").rows if row["component"] not in charged)
        return {row["volume"] for row in uncharged if row["charge"] != "fixed"}
    if contract.name == "network_levels":
        level = next(row for row in rule_table("levels").rows if row["level"] == key[0])
        is_used = {
            "asset_cost_gbp": key[0] != "GSP",
            "loss_factor": level["loss_level"] == key[0] != "GSP",
            "diversity": level["diversity_level"] == key[0],
        }
        return {name for name in is_used if not is_used[name]}
    return set()
