"""Makes Dagster's SQLite event log quick enough for a run of several hundred events.

As shipped it builds a new engine, inspects its tables and checkpoints the file for every event, which would be half of
a run's time. What it stores, and where, is unchanged.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any

import dagster as dg
import sqlalchemy

_BUSY_SECONDS = 60
# The index, and the database of the current run.
_ENGINES_KEPT = 3
_PRIVATE_NAMES = ("_connect", "conn_string_for_shard", "has_table", "_has_asset_key_col_on_connection")


def keep_connections_open(instance: dg.DagsterInstance) -> None:
    """Make SQLite storage reuse its connections. This uses private code, and does nothing if that has moved."""
    storage: Any = instance.event_log_storage
    if type(storage).__name__ != "SqliteEventLogStorage" or not all(hasattr(storage, name) for name in _PRIVATE_NAMES):
        return
    connect_afresh = storage._connect

    @lru_cache(_ENGINES_KEPT)
    def engine_for(shard: str) -> sqlalchemy.Engine:
        with connect_afresh(shard):  # Creates the tables, if they are new.
            pass
        engine = sqlalchemy.create_engine(storage.conn_string_for_shard(shard), connect_args={"timeout": _BUSY_SECONDS})
        # With a write-ahead log, this can lose the last events in a power cut, but cannot damage the file.
        sqlalchemy.event.listen(
            engine, "connect", lambda connection, _: connection.execute("pragma synchronous = normal")
        )
        return engine

    @contextmanager
    def connect(shard: str) -> Iterator[sqlalchemy.Connection]:
        with engine_for(shard).begin() as connection:
            yield connection

    has_column_afresh, columns = storage._has_asset_key_col_on_connection, {}

    def has_column(connection: sqlalchemy.Connection, name: str) -> Any:
        if name not in columns:
            columns[name] = has_column_afresh(connection, name)
        return columns[name]

    vars(storage).update(
        _connect=connect, has_table=cache(storage.has_table), _has_asset_key_col_on_connection=has_column
    )
