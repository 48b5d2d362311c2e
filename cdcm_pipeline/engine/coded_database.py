"""A database that stores well-known names as small numbers, which makes large tables smaller and quicker to join."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.engine.database import Database, identifier, literal


class CodedDatabase(Database):
    """A database with coded names. `names` lists each column's usual values. Queries work as they do on text."""

    def __init__(self, names: Mapping[str, Collection[str]]) -> None:
        super().__init__()
        self._names = {column: set(values) for column, values in names.items()}
        for column, values in self._names.items():
            # In alphabetical order, so that the codes sort as the names do.
            self.execute(f"create type {column}_code as enum ({', '.join(map(literal, sorted(values)))})")

    def _selected_columns(self, table: pa.Table) -> str:
        def is_coded(name: str) -> bool:
            return name in self._names and set(table[name].unique().drop_null().to_pylist()) <= self._names[name]

        return ", ".join(
            f"{identifier(name)}::{name}_code as {identifier(name)}" if is_coded(name) else identifier(name)
            for name in table.column_names
        )

    def frame(self, sql: str, parameters: Sequence[object] | None = None) -> pd.DataFrame:
        table = self.arrow(sql, parameters)
        as_text = [each.with_type(pa.string()) if pa.types.is_dictionary(each.type) else each for each in table.schema]
        frame: pd.DataFrame = table.cast(pa.schema(as_text)).to_pandas()
        return frame
