"""A value is a Python constant or a Formula. These are SQL's operators on either, with SQL's rules for null."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import reduce
from typing import Any, Literal, NamedTuple

Value = Any

# Stands for a spreadsheet's error, such as #DIV/0!. It spreads through every calculation, comparisons included.
ERROR = math.nan

COMPARISON, SUM, PRODUCT, ATOM = range(4)
_LONGEST_FOLDED_QUOTIENT = 10


class UntranslatableError(Exception):
    """SQL that has no translation. The message names the construct."""


class Address(NamedTuple):
    """A cell's place in the workbook. Rows and columns count from 0."""

    sheet: str
    column: int
    row: int


@dataclass(slots=True, eq=False)
class Formula:
    """A spreadsheet formula, with its present result. Both count only while the test `null` is false."""

    text: str
    result: Any
    precedence: int = ATOM
    null: "Formula | Literal[False]" = False
    # Set when the formula only refers to a cell.
    address: Address | None = None
    # The cell may be left empty to mean 0, which functions such as MIN would skip.
    may_be_blank: bool = False


def is_live(value: Value) -> bool:
    return type(value) is Formula


def is_error(result: object) -> bool:
    return isinstance(result, float) and not math.isfinite(result)


def text_of(value: Value, precedence: int = COMPARISON) -> str:
    """The value within a formula, in brackets if it binds less tightly than `precedence`."""
    if type(value) is Formula:
        return value.text if value.precedence >= precedence else f"({value.text})"
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if not isinstance(value, int | float) or is_error(value):
        raise UntranslatableError(f"the value {value!r} in a formula")
    number = repr(value).removesuffix(".0").upper()
    return f"({number})" if value < 0 and precedence > COMPARISON else number


def argument_text(value: Value) -> str:
    return f"N({value.text})" if is_live(value) and value.may_be_blank else text_of(value)


def cell_text(formula: Formula) -> str:
    """The whole formula of a cell, which shows null as empty text."""
    return f'IF({formula.null.text},"",{formula.text})' if formula.null else formula.text


def result_of(value: Value) -> Any:
    """What the value comes to with the present inputs."""
    if type(value) is not Formula:
        return value
    if value.null and value.null.result:
        return ERROR if is_error(value.null.result) else None
    return value.result


def reference(text: str, result: Any, *, nullable: bool, address: Address | None = None) -> Formula:
    """A formula that reads a cell, in which empty text stands for null."""
    null = nullable and Formula(f'{text}=""', ERROR if is_error(result) else result is None, COMPARISON)
    return Formula(text, ERROR if result is None else result, ATOM, null, address)


def calculated(calculate: Callable[..., Any], operands: Sequence[Value]) -> Any:
    results = [each.result if type(each) is Formula else each for each in operands]
    if any(map(is_error, results)):
        return ERROR
    try:
        return calculate(*results)
    except (ArithmeticError, ValueError):
        return ERROR


# Null.


def is_null(value: Value) -> Value:
    return value.null if type(value) is Formula else value is None


def null_when(test: Value, value: Value) -> Value:
    """The value, with `test` in place of its own test for null."""
    if test is True or value is None:
        return None
    if type(value) is Formula:
        return value if value.null is test else Formula(value.text, value.result, value.precedence, test)
    return Formula(text_of(value, ATOM), value, ATOM, test) if test else value


def _any_null(operands: Sequence[Value]) -> Value:
    tests = [each.null for each in operands if type(each) is Formula and each.null]
    return any_of(*tests) if tests else False


def coalesce(*values: Value) -> Value:
    return reduce(lambda rest, first: choose(is_null(first), rest, null_when(False, first)), reversed(values))


def is_true(test: Value) -> Value:
    """A test as a condition, in which null is false."""
    return coalesce(test, False) if is_null(test) else test


# Logic.


def choose(test: Value, yes: Value, no: Value) -> Value:
    test = is_true(test)
    if not is_live(test):
        return yes if test else no
    null = _if(test, is_null(yes), is_null(no))
    if yes is None or no is None:
        return null_when(null, no if yes is None else yes)
    return null_when(null, _if(test, yes, no))


def _if(test: Formula, yes: Value, no: Value) -> Value:
    if yes == no:
        return yes
    if isinstance(yes, bool) and isinstance(no, bool):
        return test if yes else negated(test)
    result = ERROR if is_error(test.result) else calculated(lambda taken: taken, [yes if test.result else no])
    return Formula(f"IF({test.text},{text_of(yes)},{text_of(no)})", result)


def negated(test: Value) -> Value:
    if not is_live(test):
        return None if test is None else not test
    return Formula(f"NOT({test.text})", calculated(operator.not_, [test]), ATOM, test.null)


def all_of(*tests: Value) -> Value:
    return _connect("AND", False, tests)


def any_of(*tests: Value) -> Value:
    return _connect("OR", True, tests)


def _connect(function: str, deciding: bool, tests: Sequence[Value]) -> Value:
    """AND or OR. One test that equals `deciding` settles it, even if another is null."""
    if any(test is deciding for test in tests):
        return deciding
    if nulls := [null for test in tests if (null := is_null(test))]:
        known = _connect(function, deciding, [coalesce(test, not deciding) for test in tests])
        return null_when(all_of(any_of(*nulls), negated(known) if deciding else known), known)
    live = list({test.text: test for test in tests if is_live(test)}.values())
    if len(live) < 2:
        return live[0] if live else not deciding
    result = calculated(lambda *results: any(results) if deciding else all(results), live)
    return Formula(f"{function}({','.join(test.text for test in live)})", result)


_COMPARISONS = {
    "=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip


def compare(sign: str, left: Value, right: Value) -> Value:
    if left is None or right is None:
        return None
    if not is_live(left) and not is_live(right):
        if isinstance(left, str) != isinstance(right, str):
            raise UntranslatableError(f"a comparison of {left!r} with {right!r}, which needs a cast")
        return _COMPARISONS[sign](left, right)
    if isinstance(result_of(left), str) or isinstance(result_of(right), str):
        if sign not in ("=", "<>"):
            raise UntranslatableError(f"the comparison {sign} of text that depends on an input")
        same = call("EXACT", left, right)  # A spreadsheet's = ignores case.
        return same if sign == "=" else negated(same)
    if sign == "=" and left is True:
        return right
    text = text_of(left, SUM) + sign + text_of(right, SUM)
    return Formula(text, calculated(_COMPARISONS[sign], (left, right)), COMPARISON, _any_null((left, right)))


# Arithmetic.

_ARITHMETIC = {
    "+": (operator.add, SUM), "-": (operator.sub, SUM), "*": (operator.mul, PRODUCT), "/": (operator.truediv, PRODUCT),
}  # fmt: skip


def arithmetic(sign: str, left: Value, right: Value) -> Value:
    if left is None or right is None:
        return None
    calculate, precedence = _ARITHMETIC[sign]
    result = calculated(calculate, (left, right))
    if type(left) is not Formula and type(right) is not Formula:
        # 100/365 is left as a division, which is easier to read than its sixteen digits.
        if sign != "/" or (not is_error(result) and len(repr(result)) <= _LONGEST_FOLDED_QUOTIENT):
            return result
    elif right == (0 if precedence == SUM else 1):
        return left
    elif (sign, left) in (("+", 0), ("*", 1)):
        return right
    elif sign == "*" and 0 in (left, right):
        return null_when(_any_null((left, right)), 0)
    text = text_of(left, precedence) + sign + text_of(right, precedence + 1)
    return Formula(text, result, precedence, _any_null((left, right)))


def minus(value: Value) -> Value:
    if not is_live(value):
        return None if value is None else -value
    return Formula("-" + text_of(value, ATOM), -value.result, PRODUCT, value.null)


def _round(amount: float, decimals: int = 0) -> float:
    """Round as a spreadsheet does: to 15 significant digits, and then with halves away from zero."""
    shifted = Decimal(f"{amount:.14e}").scaleb(int(decimals))
    return float(shifted.to_integral_value(ROUND_HALF_UP).scaleb(-int(decimals))) + 0.0


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": abs, "EXACT": operator.eq, "EXP": math.exp, "LN": math.log, "MAX": max, "MIN": min, "POWER": math.pow,
    "ROUND": _round, "SQRT": math.sqrt,
}  # fmt: skip


def call(function: str, *arguments: Value) -> Value:
    """A spreadsheet function that is null if any argument is."""
    if any(each is None for each in arguments):
        return None
    result = calculated(_FUNCTIONS[function], arguments)
    if not any(map(is_live, arguments)) and not is_error(result):
        return result
    if function == "ROUND" and len(arguments) == 1:
        arguments = (*arguments, 0)
    return Formula(f"{function}({','.join(map(argument_text, arguments))})", result, ATOM, _any_null(arguments))


def extreme(function: str, *values: Value) -> Value:
    """SQL's `least` or `greatest`, which skip nulls."""
    return reduce(lambda first, second: coalesce(call(function, first, second), first, second), values)


def is_finite(value: Value) -> Value:
    if not is_live(value):
        return None if value is None else not is_error(value)
    return Formula(f"ISNUMBER({argument_text(value)})", not is_error(value.result), ATOM, value.null)
