"""A contract: a pandera model of one table, with its key and its rules across rows and tables."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import pandas as pd
import pandera.pandas as pa

from data_contracts.batch import Batch, Finding

Kind = Literal[
    "number", "whole", "number_or_name", "number_or_text", "text", "lower_case", "name", "yes_no",
    "date", "timestamp", "month", "year", "month_day", "clock_time",
    "llfc", "ssc", "mpan", "mpans", "site",
]  # fmt: skip
Rule = Callable[[pd.DataFrame, Batch], Iterable[Finding]]

# Spreadsheets leave values such as -3e-17 where they mean zero.
BINARY_NOISE = 1e-9

_LIMIT_WORDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_DTYPES = {"number": "float64", "whole": "float64", "date": "datetime64[us]", "timestamp": "datetime64[us]"}


@dataclass(frozen=True)
class Column:
    """One column, as the reader, the messages and the documentation need it."""

    name: str
    heading: str
    noun: str
    kind: Kind
    description: str
    unit: str
    limits: dict[str, float]
    choices: list[str]
    blank: object
    nullable: bool
    optional: bool
    choices_in: Callable[[str], list[str]] | None
    inherited: bool

    @property
    def dtype(self) -> str:
        return _DTYPES.get(self.kind, "str")

    @property
    def allowed_range(self) -> str:
        return " and ".join(f"{_LIMIT_WORDS[side]} {round(limit, 6) + 0:g}" for side, limit in self.limits.items())


def field(
    description: str,
    *,
    heading: str | None = None,
    noun: str | None = None,
    unit: str = "",
    kind: Kind | None = None,
    choices: Iterable[str] = (),
    choices_in: Callable[[str], list[str]] | None = None,
    blank: object = None,
    nullable: bool = False,
    optional: bool = False,
    inherited: bool = True,
    **limits: float,
) -> Any:
    """A pandera field. `blank` is what an empty cell means; an `optional` column may be left out of the file.

    `noun` is what a message calls one value, where the column's name will not do. `choices_in` gives the choices that
    exist in a charging year; any other is refused in that year. A column that is not `inherited` is blank in a year
    that inherits its table.
    """
    names = list(choices)
    nullable = nullable or (optional and blank is None)
    checks: dict[str, Any] = {**limits, "isin": names or None}
    return pa.Field(
        description=description,
        nullable=nullable,
        metadata={
            "kind": kind or ("name" if names else None),
            "heading": heading,
            "noun": noun,
            "unit": unit,
            "limits": limits,
            "choices": names,
            "choices_in": choices_in,
            "blank": blank,
            "optional": optional,
            "inherited": inherited,
        },
        **checks,
    )


@dataclass(frozen=True, eq=False)
class Contract:
    name: str
    model: type[pa.DataFrameModel]
    key: tuple[str, ...] = ()
    rules: tuple[Rule, ...] = ()
    # Rules whose warning at a cell replaces the error that the cell would otherwise have.
    exceptions: tuple[Rule, ...] = ()
    required: bool = False
    # The years that may have this table. It is refused in any other, and is not required there.
    applies_in: Callable[[str], bool] = lambda _: True
    inherited: bool = True
    # The table is inherited only between years for which this gives the same, such as the list of user types.
    inherited_within: Callable[[str], object] = lambda _: None
    per_area: bool = False
    # The order of the rows has a meaning.
    is_ordered: bool = False
    # Written down the page as `parameter,value`, but held as one row a scenario.
    by_parameter: bool = False
    # The SQL model that calculates this table when it is not given.
    derived_by: str | None = None
    # Tables that do the same job another way. This one is not inherited past a later year that has any of them.
    superseded_by: tuple[str, ...] = ()
    # Settlement history may supply any of its rows.
    from_history: bool = False
    # A column whose names are those of another table's key, whatever their case.
    refers_to: tuple[str, str] | None = None

    @cached_property
    def schema(self) -> pa.DataFrameSchema:
        return self.model.to_schema()

    @property
    def description(self) -> str:
        return " ".join((self.model.__doc__ or "").split())

    @cached_property
    def columns(self) -> dict[str, Column]:
        columns = {}
        for name, column in self.schema.columns.items():
            notes = dict(column.metadata)
            notes["heading"] = notes["heading"] or name
            notes["noun"] = notes["noun"] or name
            notes["kind"] = notes["kind"] or ("number" if "float" in str(column.dtype) else "text")
            columns[name] = Column(name=name, description=column.description, nullable=column.nullable, **notes)
        return columns

    @cached_property
    def number_columns(self) -> list[str]:
        return [name for name, column in self.columns.items() if column.dtype == "float64"]

    def frame(self, records: Sequence[Mapping[Any, Any]]) -> pd.DataFrame:
        """Typed rows of this table, each with its scenario and where it was written."""
        dtypes = {"scenario": "int64", **{name: column.dtype for name, column in self.columns.items()}}
        dtypes["origin"] = "object"
        values = {name: [record.get(name) for record in records] for name in dtypes}
        for name in (name for name in self.key if self.columns[name].kind == "text"):
            values[name] = _as_first_spelt(values[name], values["scenario"])
        return pd.DataFrame({name: pd.Series(values[name], dtype=dtype) for name, dtype in dtypes.items()})


def _as_first_spelt(names: list[Any], scenarios: list[Any]) -> list[Any]:
    """Names that differ only in their case are one name."""
    first: dict[tuple[int, str], str] = {}
    return [
        first.setdefault((scenario, name.lower()), name) if isinstance(name, str) else name
        for scenario, name in zip(scenarios, names, strict=True)
    ]
