"""Records one run of `cdcm run` in Dagster. It needs neither pandas nor DuckDB, so a second process starts quickly."""

import os
from collections.abc import Generator, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg
from filelock import FileLock

from cdcm_pipeline.orchestration.assets import ANNUAL_JOB, run_tags, tariff_assets
from cdcm_pipeline.orchestration.event_log import keep_connections_open
from cdcm_pipeline.orchestration.record import Record
from cdcm_pipeline.orchestration.specs import AREA_YEARS, Names
from cdcm_pipeline.orchestration.unfinished_runs import FROM_COMMAND_TAG, fail_killed_runs
from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.runs.asset_states import RunOrder, Snapshot

QUIET: dict[str, object] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
# Capturing output hides the terminal from the progress bar, and starts processes that print tracebacks on Ctrl+C.
_NO_CAPTURE = {
    "compute_logs": {"module": "dagster._core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"}
}
_INTERRUPTIONS = (dg.DagsterExecutionInterruptedError.__name__, KeyboardInterrupt.__name__)


@cache
def _instance(home: Path) -> dg.DagsterInstance:
    # Two processes that both found no history would both try to create its tables.
    with FileLock(home / "setup.lock"):
        instance = dg.DagsterInstance.local_temp(str(home), overrides=_NO_CAPTURE)
        instance.get_run_records(limit=1)
        instance.get_asset_keys(limit=1)
    keep_connections_open(instance)
    return instance


def prepared_instance(order: RunOrder) -> dg.DagsterInstance:
    """Call this with the partition's lock held."""
    instance = instance_in(order.environment)
    instance.add_dynamic_partitions(str(AREA_YEARS.name), [order.key])
    fail_killed_runs(instance, order.key, order.work_folder)
    return instance


def instance_in(environment: Mapping[str, str]) -> dg.DagsterInstance:
    os.environ.update(environment)
    return _instance(Path(environment["DAGSTER_HOME"]))


def is_recorded(order: RunOrder, snapshots: Iterable[Snapshot]) -> bool:
    return Record(prepared_instance(order), Names(), order.key).agrees_with(snapshots)


def record_run(order: RunOrder, snapshots: Generator[Snapshot, None, None]) -> None:
    """Make one run, whose op draws on `snapshots`. Raises InputError if it fails."""
    names = Names()
    assets = tariff_assets(order.assets, names, lambda *_: snapshots)
    selection = dg.AssetSelection.assets(*map(names.asset, order.selection))
    definitions = dg.Definitions(assets, jobs=[dg.define_asset_job(ANNUAL_JOB, selection)])
    result = definitions.resolve_job_def(ANNUAL_JOB).execute_in_process(
        run_config=QUIET,
        instance=prepared_instance(order),
        partition_key=order.key,
        tags=run_tags(order.key) | {FROM_COMMAND_TAG: order.key},
        raise_on_error=False,
    )
    raise_failure_of(result)


def raise_failure_of(result: dg.ExecuteInProcessResult | dg.JobExecutionResult) -> None:
    if not result.success:
        if any(_is_interruption(getattr(event.event_specific_data, "error", None)) for event in result.all_events):
            raise KeyboardInterrupt  # Dagster has recorded it; the partitions still waiting must not start.
        raise InputError(_problems_in(result))


def _is_interruption(error: Any) -> bool:
    """Whether Ctrl+C caused an error. A library may have wrapped the interrupt in an error of its own."""
    if not error:
        return False
    return any(name in error.message for name in _INTERRUPTIONS) or _is_interruption(error.cause or error.context)


def _problems_in(result: dg.ExecuteInProcessResult | dg.JobExecutionResult) -> list[Problem]:
    problems = []
    for failure in (event.step_failure_data for event in result.get_step_failure_events()):
        listed = failure.user_failure_data and failure.user_failure_data.metadata.get("problems")
        if listed and isinstance(listed.value, list):
            problems += [Problem(**problem) for problem in listed.value]
        elif error := failure.error:
            cause = (error.cause or error).message.strip()
            problems.append(Problem(f"The run failed: {cause}\n  `cdcm ui` shows the details, in run {result.run_id}."))
    return problems or [Problem(f"The run was stopped. `cdcm ui` shows why, in run {result.run_id}.")]
