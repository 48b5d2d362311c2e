"""Charging years, and the rules in force in each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.rules.facts import read_yaml

DATED_RULES_FILE = Path(__file__).parent / "dated.yaml"
# The CDCM began in this year, so every rule has a value from then.
FIRST_YEAR = "2010-11"
_YEAR = re.compile(r"(\d{4})\s*[-/_ \u2010-\u2015]\s*(\d{2}|\d{4})")


@dataclass(frozen=True)
class RuleInForce:
    description: str
    sentence: str
    value: Any
    since: date
    # When the rule took this value. A later entry may only restate it.
    changed_on: date
    reference: str
    is_historic: bool


def year_starting(first_calendar_year: int) -> str:
    return f"{first_calendar_year}-{(first_calendar_year + 1) % 100:02d}"


def parse_year(text: str) -> str | None:
    """`2022-23` from any usual spelling of that charging year, or None."""
    match = _YEAR.fullmatch(text.strip())
    if not match or not 1900 < int(match[1]) < 9000:
        return None
    first = int(match[1])
    return year_starting(first) if int(match[2]) in (first + 1, (first + 1) % 100) else None


def start_of(year: str) -> date:
    return date(int(year[:4]), 4, 1)


def year_of(day: date) -> str:
    return year_starting(day.year - (day.month < 4))


def year_before(year: str) -> str:
    return year_starting(start_of(year).year - 1)


@cache
def dated_rules() -> dict[str, Any]:
    """The rules in `dated.yaml`, by name. Raises InputError, naming each rule that is incomplete."""
    rules: dict[str, Any] = read_yaml(DATED_RULES_FILE)
    problems = [
        Problem(fault, file=str(DATED_RULES_FILE), row_name=name)
        for name, rule in rules.items()
        for fault in _faults_in(rule)
    ]
    if problems:
        raise InputError(problems)
    return rules


def _faults_in(rule: dict[str, Any]) -> Iterator[str]:
    entries = rule.get("values") or [{}]
    if {"description", "sentences"} - rule.keys() or any({"from", "value", "reference"} - {*each} for each in entries):
        yield "A rule needs a description, sentences, and values that each have from, value and reference. Add them."
        return
    dates, values = ([entry[key] for entry in entries] for key in ("from", "value"))
    if any(not isinstance(day, date) or day != date(day.year, 4, 1) for day in dates) or dates != sorted(set(dates)):
        yield "Each entry must start on 1 April, written like 2027-04-01, and later than the one above. Correct it."
    elif dates[0] != start_of(FIRST_YEAR):
        yield f"This rule starts on {dates[0]}. Add an entry from {start_of(FIRST_YEAR)}, with its value until then."
    if len({float if type(value) is int else type(value) for value in values}) > 1:
        yield f"Found the values {values}, but they must be all numbers, all true or false, or all text. Correct them."
    elif unworded := [value for value in values if value not in rule["sentences"]]:
        yield f"The value {unworded[0]!r} has no sentence for the commentary. Add one under sentences."


def rule_values(name: str) -> list[Any]:
    """Every value that a dated rule has had."""
    return [entry["value"] for entry in dated_rules()[name]["values"]]


def first_date_of(rule: str, value: object) -> date:
    """When a dated rule first takes this value."""
    first: date = next(entry["from"] for entry in dated_rules()[rule]["values"] if entry["value"] == value)
    return first


@cache
def latest_known_year() -> str:
    """The year of the latest change on record. Later years take its rules, and their results say so."""
    return year_of(max(rule["values"][-1]["from"] for rule in dated_rules().values()))


def has_profile_classes(year: str) -> bool:
    """Whether a year has the tariffs of Schedule 16 as first written."""
    return bool(rules_in_force(year)["profile_classes"].value)


@cache
def rules_in_force(year: str) -> dict[str, RuleInForce]:
    if year < FIRST_YEAR:
        raise ValueError(f"There are no rules for {year}: the first year is {FIRST_YEAR}.")
    in_force = {}
    for name, rule in dated_rules().items():
        entries = [entry for entry in rule["values"] if entry["from"] <= start_of(year)]
        entry = entries[-1]
        changed_on = [next(run)["from"] for _, run in groupby(entries, itemgetter("value"))][-1]
        in_force[name] = RuleInForce(
            rule["description"],
            rule["sentences"][entry["value"]],
            entry["value"],
            entry["from"],
            changed_on,
            entry["reference"],
            rule.get("is_historic", False),
        )
    return in_force
