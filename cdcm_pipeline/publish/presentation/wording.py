"""Labels in the law's words, made from the contracts and the rules, and one way of writing years and money."""

import re
from functools import cache

from cdcm_pipeline.files.workbook_writing import RATE_HEADINGS
from cdcm_pipeline.rules.column_words import capitalised, in_words
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.rate_words import rate_word
from cdcm_pipeline.rules.years import has_profile_classes, parse_year
from data_contracts.inputs import INPUTS

_FILE_OF_YEAR = re.compile(r"(?:(\d{4}-\d{2})/)?(\w+)\.csv")
# Parts of a message that only help someone editing the file: a parameter's column, and an example row.
_ONLY_FOR_TYPING = re.compile(r", column value(?=:)|, such as \w+_\w+,\w+")
_REVENUE_KINDS = {
    "allowed": "Allowed revenue",
    "supplier_of_last_resort": "Supplier of last resort costs",
    "excess_supplier_of_last_resort": "Excess supplier of last resort costs",
    "bad_debt": "Eligible bad debt costs",
    "other": "Other revenue to be recovered",
    "outside_cdcm": "Less revenue raised outside the CDCM",
}
_COMPONENTS = {row["component"]: row for row in rule_table("components").rows}


def printed_year(year: str) -> str:
    return year.replace("-", "/")


def span_of(years: list[str]) -> str:
    return " to ".join(map(printed_year, dict.fromkeys([years[0], years[-1]])))


def pounds(amount: float, places: int = 2) -> str:
    return f"{'−' if round(amount, places) < 0 else ''}£{abs(amount):,.{places}f}"


def as_label(phrase: str) -> str:
    """A phrase from within a sentence, made to stand alone as a label."""
    return capitalised(phrase.removeprefix("the "))


def revenue_kind(kind: str) -> str:
    return _REVENUE_KINDS.get(kind, capitalised(in_words(kind)))


def charge_name(component: str, year: str) -> str:
    """A charge's name as the schedule prints it. Before 2021/22, unit rates are numbered and have no time band."""
    if has_profile_classes(year) and _COMPONENTS[component]["charge"] == "units":
        return capitalised(in_words(component))
    return RATE_HEADINGS[component].removesuffix(_COMPONENTS[component]["unit"]).strip()


@cache
def charge_of_tariff(tariff: str, component: str) -> str:
    """A charge's short name on one tariff, such as Red, Night or Exceeded capacity."""
    return capitalised(rate_word(tariff, component))


def input_name(table: str, column: str, year: str) -> str:
    """An input's name in words: for a parameter, the start of its description; for a volume, the charge on it."""
    contract = INPUTS[table]
    if contract.by_parameter:
        return re.split(r"[.,](?: |$)", contract.columns[column].description)[0]
    for component, row in _COMPONENTS.items():
        if row["volume"] == column and row["charge"] in ("units", "reactive"):
            return charge_name(component, year).removesuffix(" charge").removesuffix(" unit") + " units"
    return capitalised(in_words(column))


def item_and_measure(table: str, row: str, measure: str) -> list[str]:
    """An input's two labels: the item, which is the first part of its row's key, and what is measured of it."""
    contract = INPUTS[table]
    if not contract.key:
        return [f"Row {int(row)}", measure]
    parts = zip(contract.key, row.split("|", len(contract.key) - 1), strict=False)
    item, *others = (
        capitalised(in_words(part)) if part in contract.columns[name].choices else part for name, part in parts
    )
    if not others:
        return [item, measure]
    # A voltage could be the supply, the boundary or the level, so it needs its column's name.
    if contract.key[0] in ("supply", "boundary"):
        return [f"{item} {contract.key[0]}", f"{measure}, {others[0]} {in_words(contract.key[1])}"]
    return [item, f"{measure}: {', '.join(others)}"]


@cache
def _code_names() -> set[str]:
    columns = [column for contract in INPUTS.values() for column in contract.columns.values()]
    return {*INPUTS, *_COMPONENTS, *(name for column in columns for name in (column.name, *column.choices))}


def without_code_names(text: str) -> str:
    """A message written for the analyst at the terminal, with the names of tables, columns and years in words."""

    def table(found: re.Match[str]) -> str:
        if found[2] not in INPUTS:
            return found[0]
        return f"the {in_words(found[2])} table" + (f" for {found[1]}" if found[1] else "")

    text = _FILE_OF_YEAR.sub(table, _ONLY_FOR_TYPING.sub("", text))
    text = text.replace("schedule_of_charges.xlsx", "the schedule of charges").replace("pcdm_ ", "PCDM ")
    text = re.sub(r"\b(\d{4}-\d{2})/([^\s,:]+)", r"\2 for \1", text)
    text = re.sub(r"\w+_\w+", lambda found: in_words(found[0]) if found[0] in _code_names() else found[0], text)
    text = re.sub(
        r"\b\d{4}-\d{2}\b(?!-)", lambda found: printed_year(found[0]) if parse_year(found[0]) else found[0], text
    )
    return capitalised(text) if text.startswith("the ") else text
