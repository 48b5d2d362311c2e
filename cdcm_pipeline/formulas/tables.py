"""Tables of values, and the rows that a query makes by joining them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from cdcm_pipeline.formulas.values import Value, is_live


@dataclass
class Table:
    columns: list[str]
    rows: list[list[Value]]

    @cached_property
    def live_columns(self) -> set[str]:
        """The columns that hold a formula in any row."""
        return {name for place, name in enumerate(self.columns) if any(is_live(row[place]) for row in self.rows)}

    def records(self) -> list[dict[str, Value]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


@dataclass(slots=True)
class Row:
    """The cells of one row from each source, end to end. A group is its first row, with all its rows as `members`."""

    cells: list[Value]
    members: Sequence["Row"] = ()
    # The columns of the SELECT that have been worked out so far, which its later columns may use.
    selected: dict[str, Value] = field(default_factory=dict)


@dataclass
class Sources:
    """The tables of a FROM clause, by alias, which give each column its place in a row's cells."""

    tables: dict[str, Table]

    @cached_property
    def columns(self) -> list[tuple[str, str]]:
        return [(alias, name) for alias, table in self.tables.items() for name in table.columns]

    def place(self, name: str, alias: str = "") -> int | None:
        """A column's place in a row. With no alias it is the leftmost of that name, as after `join ... using`."""
        places = (place for place, each in enumerate(self.columns) if each[1] == name and alias in ("", each[0]))
        return next(places, None)

    def is_live(self, place: int) -> bool:
        alias, name = self.columns[place]
        return name in self.tables[alias].live_columns

    @cached_property
    def _naming_places(self) -> list[int | None]:
        places = []
        for number, (alias, table) in enumerate(self.tables.items()):
            if number == 0 or table.live_columns:
                places += [self.place(name, alias) for name in _leading_constants(table)]
        return places

    def label(self, row: Row) -> str:
        """The text that tells a reader which row this is."""
        cells = (row.cells[place] for place in self._naming_places if place is not None)
        return " | ".join(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))


def _leading_constants(table: Table) -> Iterable[str]:
    return takewhile(lambda name: name not in table.live_columns, table.columns)
