"""What the parts of a translation share: the database, the sheet being filled, and the guards found so far."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from cdcm_pipeline.formulas.grid import Block, Sheet
from cdcm_pipeline.formulas.tables import Table
from cdcm_pipeline.formulas.values import (
    Formula,
    UntranslatableError,
    Value,
    compare,
    is_error,
    is_live,
    is_null,
    is_true,
    negated,
    result_of,
)


@dataclass(frozen=True)
class Guard:
    """A test that must stay true, or the formulas no longer do what the SQL does."""

    subject: str
    row: str
    test: Formula


@dataclass
class Constants:
    """Asks the database for any value that depends on no input cell."""

    # Takes SQL and its parameters, and returns an Arrow table.
    run: Callable[[str, Sequence[object]], Any]
    # The order in which to list rows that start with these texts.
    text_order: Mapping[str, int] = field(default_factory=dict)
    _values: dict[str, Value] = field(default_factory=dict)

    def table(self, sql: str) -> Table:
        found = self.run(f"from ({sql}) order by all", ())
        rows = [list(map(_plain, row)) for row in zip(*(column.to_pylist() for column in found.columns), strict=True)]
        return Table(found.column_names, sorted(rows, key=self.order))

    def value(self, expression: str, parameters: Sequence[Value]) -> Value:
        if (key := f"{expression}{parameters}") not in self._values:
            given = [list(each) if isinstance(each, tuple) else each for each in parameters]
            self._values[key] = _plain(self.run(f"select {expression}", given)[0][0].as_py())
        return self._values[key]

    def order(self, values: Sequence[Value]) -> list[float]:
        """A row's sort key, from its values up to the first that is neither a whole number nor a known text."""
        key: list[float] = []
        for value in values:
            if (place := value if type(value) is int else self.text_order.get(value)) is None:
                break
            key.append(place)
        return key


def _plain(value: object) -> Value:
    return float(value) if isinstance(value, Decimal) else tuple(value) if isinstance(value, list) else value


@dataclass
class Context:
    constants: Constants
    sheet: Sheet
    # Columns that are left off the sheet.
    hidden: Collection[str] = ()
    # SQL macros that a spreadsheet has a function for.
    functions: Mapping[str, str] = field(default_factory=dict)
    guards: list[Guard] = field(default_factory=list)

    def block(self, title: str, columns: Sequence[str]) -> Block:
        return Block(self.sheet, title, columns, self.hidden)

    def held(self, value: Value, subject: str, row: str) -> Value:
        """A value that decides which rows there are, as a constant. A guard watches that it does not change."""
        if not is_live(value):
            return value
        result = result_of(value)
        if is_error(result):
            raise UntranslatableError(f"{subject}, since it divides by zero or overflows at {row}")
        if result is None:
            test = is_null(value)
        elif isinstance(result, bool):
            test = value if result else negated(value)
        else:
            test = compare("=", value, result)
        self.guards.append(Guard(subject, row, is_true(test)))
        return result
