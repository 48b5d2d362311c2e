"""`cdcm run`: looks at each partition, and starts a Dagster run for those that need one, side by side."""

import os
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from cdcm_pipeline.engine.processes import worker_pool
from cdcm_pipeline.engine.reasons import Reason
from cdcm_pipeline.engine.threads import CORES
from cdcm_pipeline.method.plausibility.steps import suite_for_run
from cdcm_pipeline.orchestration.home import dagster_environment
from cdcm_pipeline.orchestration.receipts import has_receipt, keep_receipt
from cdcm_pipeline.orchestration.second_process import is_worthwhile, record_elsewhere
from cdcm_pipeline.problems import InputError, Problem, refusal
from cdcm_pipeline.progress import progress
from cdcm_pipeline.runs.asset_states import MANIFEST_ASSET, Report, RunError, RunOrder, storage_failure_in
from cdcm_pipeline.runs.catalogue import catalogue
from cdcm_pipeline.runs.issues import departures_from_last_issue
from cdcm_pipeline.runs.partition import OpenPartition, Partition, PartitionBusyError
from cdcm_pipeline.runs.planning import first_assets
from cdcm_pipeline.runs.study_run import BROKER_VARIABLE, Study
from cdcm_pipeline.runs.updating import counted_steps, current_snapshots, update_assets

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
    results = {}
    if len(partitions) > 1 and not force:
        results = {key: result for key, each in partitions.items() if (result := _result_if_current(each))}
    waiting = {key: partition for key, partition in partitions.items() if key not in results}
    if waiting and os.environ.get(BROKER_VARIABLE):
        from cdcm_pipeline.orchestration.on_workers import prepare_workers

        areas = {partition.area_year.area.name for partition in waiting.values()}
        with _refusing_failed_storage(next(iter(waiting.values()))):
            prepare_workers(study, areas)
    most = _MOST_CLUSTER_RUNS if os.environ.get(BROKER_VARIABLE) else min(CORES, _MOST_LOCAL_WORKERS)
    allowed = workers or most
    if (at_once := min(allowed, len(waiting))) > 1:
        results |= dict(_run_side_by_side(study, waiting, force, at_once))
    else:
        for key, partition in waiting.items():
            results[key] = _run_partition(study, key, partition, force, has_spare_core=allowed > 1)
    return [results[key] for key in partitions]


def _result_if_current(partition: Partition) -> RunResult | None:
    if not partition.folder.exists():
        return None
    try:
        with partition.opened(wait_seconds=0) as opened:
            is_current = not first_assets(opened) and has_receipt(partition, current_snapshots(opened))
            return _result(opened, {}) if is_current else None
    except PartitionBusyError:
        return None
    except InputError as error:
        return RunResult(partition, error.problems)


def _run_side_by_side(
    study: Study, partitions: dict[str, Partition], force: bool, workers: int
) -> Iterator[tuple[str, RunResult]]:
    pool = worker_pool(workers)
    try:
        with progress("Areas and years", len(partitions)) as advance:
            futures = {
                key: pool.submit(_run_in_worker, study, key, partition, force) for key, partition in partitions.items()
            }
            for key, future in futures.items():
                try:
                    yield key, future.result()
                except BrokenProcessPool:
                    message = "A worker was killed, perhaps for lack of memory. Run again, or try --workers 1."
                    yield key, RunResult(partitions[key], [partitions[key].problem(message)])
                advance(1)
    finally:
        pool.shutdown(cancel_futures=True)


def _run_in_worker(study: Study, key: str, partition: Partition, force: bool) -> RunResult:
    """Start nothing after Ctrl+C: the pool would otherwise hand this worker its next partition."""
    if _interrupted.is_set():
        raise KeyboardInterrupt
    try:
        return _run_partition(study, key, partition, force, has_spare_core=False)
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
        if cause := storage_failure_in(error):
            raise RunError([partition.storage_problem(cause)]) from None
        raise


def _run_partition(study: Study, key: str, partition: Partition, force: bool, *, has_spare_core: bool) -> RunResult:
    try:
        with _refusing_failed_storage(partition):
            return _brought_up_to_date(study, key, partition, force, has_spare_core)
    except InputError as error:
        area, year = partition.area_year.area.name, partition.area_year.year
        return RunResult(partition, [replace(problem, area=area, year=year) for problem in error.problems])


def _brought_up_to_date(study: Study, key: str, partition: Partition, force: bool, has_spare_core: bool) -> RunResult:
    with partition.opened(force=force) as opened:
        assets = first_assets(opened)
        selection = assets or [MANIFEST_ASSET]
        order = RunOrder(key, selection, catalogue(), partition.work_folder, dagster_environment(study))
        if not assets and _is_recorded(order, opened):
            return _result(opened, {})
        if not os.environ.get(BROKER_VARIABLE):
            return _result(opened, _run_here(order, opened, has_spare_core))
    from cdcm_pipeline.orchestration.on_workers import run_on_workers

    reasons = run_on_workers(order, force=force)
    with partition.opened() as opened:
        if first_assets(opened):
            raise refusal("The workers' results are not current here. Check that they share these folders and release.")
        return _result(opened, reasons)


def _is_recorded(order: RunOrder, opened: OpenPartition) -> bool:
    """Whether Dagster's record of a current partition is true."""
    reports = current_snapshots(opened)
    if has_receipt(opened.partition, reports):
        return True
    from cdcm_pipeline.orchestration.launching import is_recorded

    if is_true := is_recorded(order, reports):
        keep_receipt(opened.partition, reports)
    return is_true


def _run_here(order: RunOrder, opened: OpenPartition, has_spare_core: bool) -> dict[str, Reason]:
    """Why each asset was built. Raises InputError."""
    made: list[Report] = []

    def reports(before_publishing: Callable[[], None] = lambda: None) -> Generator[Report, None, None]:
        for report in update_assets(opened, before_publishing=before_publishing):
            made.append(report)
            yield report

    stale = [] if opened.input_errors else [step.name for step in opened.possibly_stale_steps()]
    with suite_for_run(stale, has_spare_core=has_spare_core):
        if has_spare_core and is_worthwhile():
            record_elsewhere(order, reports)
        else:
            from cdcm_pipeline.orchestration.launching import record_run

            record_run(order, reports())
    keep_receipt(opened.partition, made)
    return {state.name: state.reason for report in made for state in report.assets if state.reason}


def _result(opened: OpenPartition, reasons: dict[str, Reason]) -> RunResult:
    workspace = opened.workspace
    return RunResult(
        opened.partition,
        [*workspace.problems(), *departures_from_last_issue(opened.partition)],
        {name: reasons.get(name) for name in counted_steps(opened)},
        opened.manifest(),
        misses_target=bool(workspace.findings["nothing_is_left_over"]),
    )
