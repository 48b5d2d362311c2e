"""Finds the runs whose process was killed, which Dagster would otherwise show as running for ever."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.orchestration.specs import PARTITION_TAG

# A run from the command line holds its partition's lock from start to end.
FROM_COMMAND_TAG = "cdcm/command_line"
_LOCK_TAG = "cdcm/lock"
_UNFINISHED = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]


def fail_killed_runs(instance: dg.DagsterInstance, key: str, work_folder: Path) -> None:
    """Fail the runs that still claim a partition's lock. Call this holding the lock: they must have been killed."""
    for run in instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED, tags={PARTITION_TAG: key})):
        is_from_command = FROM_COMMAND_TAG in run.tags and not run.parent_run_id
        if is_from_command or run.tags.get(_LOCK_TAG) == _claim(run.run_id, work_folder):
            instance.report_run_failed(run, "The run was stopped before it finished.")


@contextmanager
def claiming_lock(instance: dg.DagsterInstance, run_id: str, work_folder: Path) -> Iterator[None]:
    instance.add_run_tags(run_id, {_LOCK_TAG: _claim(run_id, work_folder)})
    try:
        yield
    finally:
        instance.add_run_tags(run_id, {_LOCK_TAG: "released"})


def _claim(run_id: str, work_folder: Path) -> str:
    # The claim has the run's id in it, because a re-execution inherits the tags of the run before.
    return digest(run_id, work_folder)[:16]
