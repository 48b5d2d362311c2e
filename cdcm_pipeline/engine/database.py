"""A DuckDB connection, set up the one way that the product uses it."""

import hashlib
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from cdcm_pipeline.problems import OUT_OF_MEMORY, refusal

_MEMORY_LIMIT = "900MB"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


@contextmanager
def _in_plain_errors() -> Iterator[None]:
    """Turn DuckDB's errors for Ctrl+C and for lack of memory into an interrupt and a refusal."""
    try:
        yield
    except duckdb.OutOfMemoryException:
        raise refusal(OUT_OF_MEMORY) from None
    except RuntimeError as error:
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise


class Database:
    def __init__(self, path: Path | None = None, *, read_only: bool = False) -> None:
        settings: dict[str, Any] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "enable_external_file_cache": False,
            "memory_limit": _MEMORY_LIMIT,
            # DuckDB makes this folder only if it must spill. Its default would be the user's current folder.
            "temp_directory": str(Path(tempfile.gettempdir()) / f"cdcm-{uuid.uuid4().hex}"),
        }
        self.connection = duckdb.connect(str(path or ":memory:"), read_only=read_only, config=settings)
        self.execute("set TimeZone = 'UTC'; set enable_progress_bar = false")

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.connection.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.execute("begin")
        try:
            yield
        except BaseException:
            with suppress(duckdb.Error):
                self.connection.rollback()
            raise
        self.execute("commit")

    @_in_plain_errors()
    def execute(self, sql: str, parameters: Sequence[object] | None = None) -> None:
        self.connection.execute(sql, parameters)

    @_in_plain_errors()
    def rows(self, sql: str, parameters: Sequence[object] | None = None) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()

    @_in_plain_errors()
    def arrow(self, sql: str, parameters: Sequence[object] | None = None) -> pa.Table:
        return self.connection.sql(sql, params=parameters).to_arrow_table()

    def frame(self, sql: str, parameters: Sequence[object] | None = None) -> pd.DataFrame:
        frame: pd.DataFrame = self.arrow(sql, parameters).to_pandas()
        return frame

    def load(self, name: str, rows: pd.DataFrame | pa.Table) -> None:
        """Make a table of these rows. A missing number becomes null."""
        table = pa.Table.from_pandas(rows, preserve_index=False) if isinstance(rows, pd.DataFrame) else rows
        self.connection.register("incoming_rows", table)
        try:
            columns = self._selected_columns(table)
            self.execute(f"create or replace table {identifier(name)} as select {columns} from incoming_rows")
        finally:
            self.connection.unregister("incoming_rows")

    def _selected_columns(self, table: pa.Table) -> str:
        return "*"

    def drop(self, name: str) -> None:
        is_view = self.rows("select 1 from duckdb_views() where view_name = ? and not internal", [name])
        self.execute(f"drop {'view' if is_view else 'table'} if exists {identifier(name)}")

    @_in_plain_errors()
    def columns(self, name: str) -> dict[str, str]:
        """A table's column names and types."""
        self.connection.execute(f"select * from {identifier(name)} limit 0")
        return {column[0]: str(column[1]) for column in self.connection.description}

    def fingerprint(self, name: str) -> tuple[str, int]:
        """A digest of a table's columns and values, whatever the order of its rows; and how many rows it has."""
        [(count, total)] = self.rows(
            f"select count(*), sum((md5_number(t::varchar) >> 32)::hugeint) from {identifier(name)} as t"
        )
        return hashlib.sha256(f"{self.columns(name)}{count}:{total}".encode()).hexdigest(), count
