"""`cdcm run`: looks at each partition, and starts a Dagster run for those that need one, side by side."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from cdcm_pipeline.engine.ledger import Reason
from cdcm_pipeline.engine.processes import worker_pool
from cdcm_pipeline.engine.threads import CORES
from cdcm_pipeline.orchestration.home import dagster_environment
from cdcm_pipeline.orchestration.launching import instance_in, run_here
from cdcm_pipeline.orchestration.on_workers import prepare_workers, run_on_workers
from cdcm_pipeline.orchestration.record import Record
from cdcm_pipeline.orchestration.specs import AREA_YEARS, Names
from cdcm_pipeline.orchestration.unfinished_runs import fail_killed_runs
from cdcm_pipeline.problems import InputError, Problem, refusal
from cdcm_pipeline.progress import progress
from cdcm_pipeline.runs.issues import departures_from_last_issue
from cdcm_pipeline.runs.partition import OpenPartition, Partition, RunError
from cdcm_pipeline.runs.planning import first_assets
from cdcm_pipeline.runs.study_run import BROKER_VARIABLE, Study, partition_key
from cdcm_pipeline.runs.updating import counted_steps

# Each worker needs about 1 GB.
_MOST_LOCAL_WORKERS = 4
_MOST_CLUSTER_RUNS = 8

_interrupted = threading.Event()


@dataclass(frozen=True)
class RunResult:
    """`assets` gives the reason why each was built, or None if it was reused. A failed partition has no manifest."""

    partition: Partition
    problems: list[Problem]
    assets: dict[str, Reason | None] = field(default_factory=dict)
    manifest: dict[str, Any] | None = None
    misses_target: bool = False


def run_study(study: Study, partitions: dict[str, Partition], *, force: bool, workers: int | None) -> list[RunResult]:
    if os.environ.get(BROKER_VARIABLE):
        with _refusing_failed_storage(next(iter(partitions.values()))):
            prepare_workers(study, {partition.area_year.area.name for partition in partitions.values()})
    most = _MOST_CLUSTER_RUNS if os.environ.get(BROKER_VARIABLE) else min(CORES, _MOST_LOCAL_WORKERS)
    if (at_once := min(workers or most, len(partitions))) > 1:
        return list(_run_side_by_side(study, list(partitions.values()), force, at_once))
    return [_run_partition(study, partition, force) for partition in partitions.values()]


def _run_side_by_side(study: Study, partitions: list[Partition], force: bool, workers: int) -> Iterator[RunResult]:
    pool = worker_pool(workers)
    try:
        with progress("Areas and years", len(partitions)) as advance:
            futures = [pool.submit(_run_in_worker, study, partition, force) for partition in partitions]
            for partition, future in zip(partitions, futures, strict=True):
                try:
                    yield future.result()
                except BrokenProcessPool:
                    message = "A worker was killed, perhaps for lack of memory. Run again, or try --workers 1."
                    yield RunResult(partition, [partition.problem(message)])
                advance(1)
    finally:
        pool.shutdown(cancel_futures=True)


def _run_in_worker(study: Study, partition: Partition, force: bool) -> RunResult:
    """Start nothing after Ctrl+C: the pool would otherwise hand this worker its next partition."""
    if _interrupted.is_set():
        raise KeyboardInterrupt
    try:
        return _run_partition(study, partition, force)
    except KeyboardInterrupt:
        _interrupted.set()
        raise


@contextmanager
def _refusing_failed_storage(partition: Partition) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if cause := _storage_failure_in(error):
            raise RunError([partition.storage_problem(cause)]) from None
        raise


def _storage_failure_in(error: BaseException | None) -> BaseException | None:
    """The disk or database failure behind an error, if any. Dagster wraps those of its own history in several ways."""
    while error and not isinstance(error, OSError | sqlite3.Error) and type(error).__name__ != "OperationalError":
        error = error.__cause__ or error.__context__
    return error


def _run_partition(study: Study, partition: Partition, force: bool) -> RunResult:
    try:
        with _refusing_failed_storage(partition):
            return _brought_up_to_date(study, partition, force)
    except InputError as error:
        area, year = partition.area_year.area.name, partition.area_year.year
        return RunResult(partition, [replace(problem, area=area, year=year) for problem in error.problems])


def _brought_up_to_date(study: Study, partition: Partition, force: bool) -> RunResult:
    key = partition_key(partition)
    with partition.opened(force=force) as opened:
        instance = instance_in(dagster_environment(study))
        instance.add_dynamic_partitions(str(AREA_YEARS.name), [key])
        fail_killed_runs(instance, key, partition.work_folder)
        selection = Record(instance, Names(), key).assets_to_run(opened)
        if not selection:
            return _result(opened, {})
        if not os.environ.get(BROKER_VARIABLE):
            return _result(opened, run_here(instance, opened, selection))
    reasons = run_on_workers(instance, key, selection, force=force)
    with partition.opened() as opened:
        if first_assets(opened):
            raise refusal("The workers' results are not current here. Check that they share these folders and release.")
        return _result(opened, reasons)


def _result(opened: OpenPartition, reasons: dict[str, Reason]) -> RunResult:
    workspace = opened.workspace
    return RunResult(
        opened.partition,
        [*workspace.problems(), *departures_from_last_issue(opened.partition)],
        {name: reasons.get(name) for name in counted_steps(opened)},
        opened.manifest(),
        misses_target=bool(workspace.findings["nothing_is_left_over"]),
    )
