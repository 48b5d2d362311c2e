"""Lets a run with nothing changed finish without importing Dagster, which would double its time.

A receipt is a digest of the assets' stamps and of the partition's events, taken when the two were known to agree. It
reads Dagster's SQLite file, whose layout is private. If that is not as expected, or the history is kept anywhere else,
there is no receipt, and the record is compared through Dagster itself.
"""

import sqlite3
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

import yaml

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.orchestration.home import dagster_home
from cdcm_pipeline.runs.asset_states import Report
from cdcm_pipeline.runs.partition import Partition
from cdcm_pipeline.runs.study_run import partition_key

_STORAGE_SETTINGS = {"storage", "event_log_storage", "local_artifact_storage", "instance_class"}
_EVENTS = """
with events as (select count(*) as total, max(id) as last from event_logs where partition = :key)

select
    total,
    (select event from event_logs where id = last),
    (select max(wipe_timestamp) from asset_keys),
    (select count(*) from dynamic_partitions where partition = :key)
from events
"""


def has_receipt(partition: Partition, reports: Iterable[Report]) -> bool:
    with suppress(OSError):
        return _path(partition).read_text(encoding="ascii", errors="replace") == _receipt(partition, reports)
    return False


def keep_receipt(partition: Partition, reports: Iterable[Report]) -> None:
    if receipt := _receipt(partition, reports):
        _path(partition).write_text(receipt, encoding="ascii")


def _path(partition: Partition) -> Path:
    return partition.work_folder / "receipt"


def _receipt(partition: Partition, reports: Iterable[Report]) -> str | None:
    home = dagster_home(partition.out)
    with suppress(OSError, sqlite3.Error, yaml.YAMLError, TypeError):
        if _STORAGE_SETTINGS.isdisjoint(yaml.safe_load((home / "dagster.yaml").read_bytes()) or {}):
            address = f"{(home / 'history' / 'runs' / 'index.db').as_uri()}?mode=rw"
            with closing(sqlite3.connect(address, uri=True)) as history:
                events = history.execute(_EVENTS, {"key": partition_key(partition)}).fetchall()
            return digest(events, *(state.stamp for report in reports for state in report.assets))
    return None
