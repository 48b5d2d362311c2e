"""Makes one run of `cdcm run` in this process, and reads a finished run's result."""

import os
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import dagster as dg
from filelock import FileLock

from cdcm_pipeline.engine.ledger import Reason
from cdcm_pipeline.orchestration.assets import ANNUAL_JOB, run_tags, tariff_assets
from cdcm_pipeline.orchestration.event_log import keep_connections_open
from cdcm_pipeline.orchestration.specs import Names
from cdcm_pipeline.orchestration.unfinished_runs import FROM_COMMAND_TAG
from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.runs.partition import OpenPartition
from cdcm_pipeline.runs.study_run import partition_key
from cdcm_pipeline.runs.updating import update_assets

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


def instance_in(environment: Mapping[str, str]) -> dg.DagsterInstance:
    os.environ.update(environment)
    return _instance(Path(environment["DAGSTER_HOME"]))


def run_here(instance: dg.DagsterInstance, opened: OpenPartition, selection: list[str]) -> dict[str, Reason]:
    """Bring an open partition up to date, in one Dagster run. Returns why each asset was built."""
    names, key = Names(), partition_key(opened.partition)
    job = dg.define_asset_job(ANNUAL_JOB, dg.AssetSelection.assets(*map(names.asset, selection)))
    definitions = dg.Definitions(tariff_assets(names, lambda *_: update_assets(opened)), jobs=[job])
    result = definitions.resolve_job_def(ANNUAL_JOB).execute_in_process(
        run_config=QUIET,
        instance=instance,
        partition_key=key,
        tags=run_tags(key) | {FROM_COMMAND_TAG: key},
        raise_on_error=False,
    )
    return reasons_for_building(result)


def reasons_for_building(result: dg.ExecuteInProcessResult | dg.JobExecutionResult) -> dict[str, Reason]:
    """Why a run built each asset that it did not reuse. Raises InputError if the run failed."""
    if not result.success:
        if any(_is_interruption(getattr(event.event_specific_data, "error", None)) for event in result.all_events):
            raise KeyboardInterrupt  # Dagster has recorded it; the partitions still waiting must not start.
        raise InputError(_problems_in(result))
    events = (each.step_materialization_data.materialization for each in result.get_asset_materialization_events())
    return {
        each.asset_key.path[-1]: Reason(str(each.metadata["reason"].value), bool(each.metadata["is_consequence"].value))
        for each in events
        if each.metadata.get("status") == dg.MetadataValue.text("built")
    }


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
