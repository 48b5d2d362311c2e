"""Guesses how one cell came to be unusual, and puts it in words."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cdcm_pipeline.method.plausibility.input_values import TOTAL
from cdcm_pipeline.problems import number_text
from cdcm_pipeline.rules.usual_ranges import AREA_MWH, OTHER_MWH, SERVICE, span_in_words
from data_contracts.inputs import INPUTS

SWAPPED = "Are these two columns swapped?"
_UNKNOWN = "Check it against its source."
# A distance of about a fifth beyond a limit, in powers of ten. It is too little to suggest any cause.
_JUST_OUTSIDE = 0.08
_FACTORS = {1: "ten times", 2: "a hundred times", 3: "a thousand times", 6: "a million times"}
_FACTORS |= {-1: "a tenth of", -2: "a hundredth of", -3: "a thousandth of", -6: "a millionth of"}
# What was probably typed, for a column's unit and the power of ten by which the value is out.
_TYPED = {
    ("£", -6): "£m", ("£", -3): "£k", ("£", 2): "pence", ("p", -2): "£",
    ("MWh", 3): "kWh", ("MWh", 6): "Wh", ("MWh", -3): "GWh", ("MWh", -6): "TWh", ("GWh", 3): "MWh", ("GWh", 6): "kWh",
    ("kVA", -3): "MVA", ("kVA", 3): "VA", ("MW", 3): "kW", ("MW", -3): "GW", ("kW", -3): "MW",
    ("MVArh", 3): "kVArh", ("MVArh", -3): "GVArh", ("MPANs", -3): "thousands", ("MPANs", -6): "millions",
    ("fraction", 2): "a percentage",
}  # fmt: skip
_SCALES = {"": "", AREA_MWH: " in an area of this size", OTHER_MWH: " beside this tariff's units"}


def distance(value: float, expected: float) -> float:
    """How far apart two values are, in powers of ten. A zero or a wrong sign is further than any slip of units."""
    if value == expected:
        return 0
    return abs(math.log10(value / expected)) if value * expected > 0 else 7


@dataclass
class TestedCell:
    """One cell, with its rows of `input_indicators`. Each has `is_unexpected`."""

    table: str
    row: str
    column: str
    tests: list[dict[Any, Any]]

    @property
    def value(self) -> float:
        return float(self.tests[0]["figure"])

    @cached_property
    def failures(self) -> list[dict[Any, Any]]:
        """The tests that the cell fails, with the best guide to its right value first."""
        return sorted((test for test in self.tests if test["is_unexpected"]), key=_rank_as_guide)

    @cached_property
    def expected(self) -> float:
        """The best guess at the right value."""
        # A value that is inherited, or copied from last year, is no guide to itself.
        guides = [
            test
            for test in self.tests
            if test["expected"] != self.value
            and test["expectation"] != "mpans_with_units"
            and (test["expectation"] != "revenue_in_pounds" or test["is_unexpected"])
        ] or self.tests
        usable = [test for test in guides if self.fits(test["expected"])]
        return float(min(usable or self.failures or guides, key=_rank_as_guide)["expected"])

    @property
    def distance_from_expected(self) -> float:
        return distance(self.value, self.expected)

    def fits(self, value: float) -> bool:
        """Whether the cell would pass with another value.

        Ratios to the rest of its row are left out, since those cells may be wrong too, unless it has no other tests.
        """
        tests = [test for test in self.tests if test["per"] != OTHER_MWH] or self.tests
        tests = [test for test in tests if test["expectation"] != "revenue_in_pounds" or value * self.value > 0]
        return not any(value < test["low"] or value > test["high"] for test in tests)

    def diagnosis(self) -> tuple[str, float]:
        """The likely cause, and the value that undoes it."""
        value, expected = self.value, self.expected
        if value == 0:
            return "Was it left out?", expected
        has_last_year = any(test["expectation"] in ("change_in_input", "factor_near_history") for test in self.failures)
        # With no slip in view, only the distance to the year before, or to the edge of the range, is in doubt.
        nearest = expected if has_last_year else self._nearest_usual()
        if not has_last_year and distance(value, nearest) < _JUST_OUTSIDE:
            return _UNKNOWN, nearest
        if self.fits(-value) and (value * expected < 0 or not self.fits(value)) and distance(-value, expected) < 1:
            return "Is its sign wrong?", -value
        unit = self._unit()
        # A known slip of units is believed from further away than a stray digit is.
        misses = {
            power: distance(value / 10**power, expected) / (2.5 if (unit, power) in _TYPED else 1)
            for power in (0, *_FACTORS)
            if not power or self.fits(value / 10**power)
        }
        power = min(misses, key=misses.__getitem__)
        if not power or misses[power] > (0.2 if has_last_year else 0.6):
            return _UNKNOWN, nearest
        if typed := _TYPED.get((unit, power)):
            return f"Was {typed} typed for {'a fraction' if unit == 'fraction' else unit}?", value / 10**power
        return f"Is the decimal point misplaced, or a digit {'added' if power > 0 else 'lost'}?", value / 10**power

    def statement(self) -> str:
        test, found = self.failures[0], number_text(self.value)
        if any(each["expectation"] == "mpans_with_units" for each in self.failures):
            units = next(each["scale"] for each in self.failures if each["expectation"] == "mpans_with_units")
            return f"This is blank or 0, so the tariff has {number_text(round(units))} MWh of units but no MPANs."
        if test["expectation"] == "change_in_input" and (self.table, self.row) == ("target_revenue", TOTAL):
            moved = (self.value - test["expected"]) / test["scale"]
            old, new = (number_text(round(test["scale"] * factor)) for factor in (1, 1 + moved))
            return f"That moves the target by {moved:+.1%}, from {old} last year to {new}."
        if test["expectation"] == "factor_near_history":
            return f"Found {found}, but the settlement history gives {number_text(test['expected'], 3)}."
        if test["expectation"] == "change_in_input":
            return against_last_year(self.value, test["expected"])
        if test["expectation"] == "revenue_in_pounds":
            return f"Found {found}, which is very little for a line of revenue in £."
        if test["per"] == SERVICE:
            span = span_in_words(test["low"] / test["scale"], test["high"] / test["scale"])
            cost = number_text(self.value / test["scale"], 3)
            return f"Found {found}, so a user type's service (weight × cost) comes to £{cost}, but {span} is usual."
        low = None if math.isnan(test["low"]) or test["low"] < 0 < test["expected"] * self.value else test["low"]
        span = span_in_words(low, None if math.isnan(test["high"]) else test["high"])
        scale = _SCALES.get(test["per"], f" when {test['per']} is {number_text(test['scale'])}")
        return f"{f'Found {found}' if self.value else 'This is blank or 0'}, but {span} is usual{scale}."

    def _nearest_usual(self) -> float:
        limits = (test["low"] if self.value < test["low"] else test["high"] for test in self.failures)
        return float(max(limits, key=lambda limit: abs(limit - self.value)))

    def _unit(self) -> str:
        contract = INPUTS[self.table]
        return contract.columns[self.row if contract.by_parameter else self.column].unit.split("/")[0]


def _rank_as_guide(test: dict[Any, Any]) -> float:
    """A test's sort key as a guide to the right value: history first, then last year, then the narrowest range."""
    if test["expectation"] == "factor_near_history":
        return -2
    if test["expectation"] == "change_in_input":
        return -1 if test["expected"] else 8
    return 0 if test["expectation"] == "revenue_in_pounds" else distance(test["high"], test["low"])


def against_last_year(value: float, previous: float) -> str:
    found, before = number_text(value), number_text(previous)
    if not value:
        return f"This is blank or 0, but last year's was {before}."
    if value * previous <= 0:
        return f"Found {found}, but last year's was {before}."
    ratio = value / previous
    power = round(math.log10(ratio))
    if power in _FACTORS and distance(ratio, 10**power) < 0.15:
        size = ("" if distance(ratio, 10**power) < 0.05 else "about ") + _FACTORS[power]
    else:
        size = f"{number_text(ratio, 2)} times" if ratio > 1 else f"{number_text(100 * ratio, 2)}% of"
    return f"{found} is {size} last year's {before}."


def are_swapped(one: TestedCell, other: TestedCell) -> bool:
    """Whether each of two cells holds just what the other should."""
    after = distance(other.value, one.expected) + distance(one.value, other.expected)
    both_are_out = min(one.distance_from_expected, other.distance_from_expected) > after / 2
    is_better = after < 0.45 * (one.distance_from_expected + other.distance_from_expected) and after < 1
    return both_are_out and is_better and one.fits(other.value) and other.fits(one.value)
