"""SQL's aggregates, over terms that may be formulas."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from cdcm_pipeline.formulas.grid import ranges_text
from cdcm_pipeline.formulas.values import (
    ERROR,
    Formula,
    UntranslatableError,
    Value,
    argument_text,
    arithmetic,
    calculated,
    choose,
    compare,
    is_error,
    is_live,
    is_null,
    negated,
    result_of,
)

# Writes terms down a column, given each one's place among the group's rows, and returns their range.
ListTerms = Callable[[dict[int, Value]], str]

_FUNCTIONS: dict[str, Callable[[Sequence[Any]], Any]] = {"SUM": math.fsum, "PRODUCT": math.prod, "MIN": min, "MAX": max}
# Beyond this many characters, the terms are easier to read as a column of their own.
_LONGEST_ARGUMENTS = 160


def _combine(function: str, values: Sequence[Value], list_terms: ListTerms) -> Value:
    terms = {place: value for place, value in enumerate(values) if value is not None}
    if not any(map(is_live, terms.values())):
        return _FUNCTIONS[function](list(terms.values())) if terms else None
    nullable = all(map(is_null, terms.values()))
    if function == "SUM":
        terms = {place: term for place, term in terms.items() if term != 0}
    elif function != "PRODUCT":  # A repeated term cannot change the least or the greatest.
        terms = dict({term: (place, term) for place, term in terms.items()}.values())
    first, *others = terms.values()
    if not others and nullable == bool(is_null(first)):
        return first

    results = [result for term in terms.values() if (result := result_of(term)) is not None]
    if any(isinstance(each, str | bool) for each in results):
        raise UntranslatableError(f"{function.lower()} of values that depend on an input and are not numbers")
    result = calculated(lambda *each: _FUNCTIONS[function](each), results) if results else 0
    arguments = _short_arguments(function, list(terms.values())) or list_terms(terms)
    formula = Formula(f"{function}({arguments})", result)
    if nullable:  # The spreadsheet's COUNT would treat an error as a null.
        formula.null = Formula(
            f"AND(COUNT({arguments})=0,SUM({arguments})=0)", ERROR if is_error(result) else not results
        )
    return formula


def _short_arguments(function: str, terms: Sequence[Value]) -> str | None:
    addresses, others = [], []
    for term in terms:
        if is_live(term) and term.address and (function == "SUM" or not term.may_be_blank):
            addresses.append(term.address)
        elif is_null(term):  # A function skips empty text only when it is in a cell.
            return None
        else:
            others.append(argument_text(term))
    text = ",".join([*ranges_text(addresses), *others])
    return text if len(text) <= _LONGEST_ARGUMENTS else None


def _as_number(test: Value) -> Value:
    return choose(is_null(test), None, choose(test, 1, 0))


def _count(values: Sequence[Value], list_terms: ListTerms) -> Value:
    count = _combine("SUM", [_as_number(negated(is_null(value))) for value in values], list_terms) or 0
    return count if is_live(count) else int(count)


AGGREGATES: dict[str, Callable[[Sequence[Value], ListTerms], Value]] = {
    "sum": lambda values, listed: _combine("SUM", values, listed),
    "fsum": lambda values, listed: _combine("SUM", values, listed),
    "product": lambda values, listed: _combine("PRODUCT", values, listed),
    "min": lambda values, listed: _combine("MIN", values, listed),
    "max": lambda values, listed: _combine("MAX", values, listed),
    "count": _count,
    "avg": lambda values, listed: arithmetic("/", _combine("SUM", values, listed), _count(values, listed)),
    "logical_or": lambda tests, listed: compare("=", _combine("MAX", list(map(_as_number, tests)), listed), 1),
    "logical_and": lambda tests, listed: compare("=", _combine("MIN", list(map(_as_number, tests)), listed), 1),
}
