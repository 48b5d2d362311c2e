"""Starts a run of `cdcm run` on Celery workers, and reads back what it built."""

import sys
from collections.abc import Collection

import dagster as dg

from cdcm_pipeline.engine.reasons import Reason
from cdcm_pipeline.orchestration.assets import ANNUAL_JOB, FORCE_TAG, run_tags
from cdcm_pipeline.orchestration.history_staging import STAGING_JOB
from cdcm_pipeline.orchestration.home import dagster_environment
from cdcm_pipeline.orchestration.launching import QUIET, instance_in, raise_failure_of
from cdcm_pipeline.orchestration.specs import AREA_YEARS
from cdcm_pipeline.orchestration.study_definitions import definitions_of, executor
from cdcm_pipeline.problems import Problem, refusal
from cdcm_pipeline.runs.asset_states import RunError, RunOrder
from cdcm_pipeline.runs.study_run import BROKER_VARIABLE, Study

_PING_SECONDS = 10


def annual_job() -> dg.JobDefinition:
    """The job as a Celery worker rebuilds it, from its own environment."""
    return definitions_of(Study.from_environment()).resolve_job_def(ANNUAL_JOB)


def staging_job() -> dg.JobDefinition:
    return definitions_of(Study.from_environment()).resolve_job_def(STAGING_JOB)


def prepare_workers(study: Study, areas: Collection[str]) -> None:
    """Check that some worker answers, then share out the staging of these areas' new history."""
    executor()  # Refuses, if the extra is not installed.
    if not _does_a_worker_answer():
        raise refusal(f"No worker answers at the broker in {BROKER_VARIABLE}. Start one, or unset it to run here.")
    instance = instance_in(dagster_environment(study))
    if new := [area for area, history in study.histories().items() if area in areas and history.unstaged()]:
        config = QUIET | {"ops": {"find_new_files": {"config": {"areas": new}}}}
        # Whatever this fails to stage, each area's own run reads, and reports on.
        dg.execute_job(dg.reconstructable(staging_job), instance, run_config=config)


def run_on_workers(order: RunOrder, *, force: bool) -> dict[str, Reason]:
    """Why each asset was built. If the worker is lost, another is given one more try. Raises InputError."""
    try:
        return _run(order, force)
    except RunError:
        if not _does_a_worker_answer():
            raise
        print(f"{order.key}: a worker was lost, so another is taking over.", file=sys.stderr, flush=True)
    return _run(order, force)


def _run(order: RunOrder, force: bool) -> dict[str, Reason]:
    instance, selection = instance_in(order.environment), [dg.AssetKey(name) for name in order.selection]
    instance.add_dynamic_partitions(str(AREA_YEARS.name), [order.key])
    with dg.execute_job(
        dg.reconstructable(annual_job).get_subset(asset_selection=set(selection)),
        instance,
        run_config=QUIET,
        asset_selection=selection,
        tags=run_tags(order.key) | ({FORCE_TAG: "true"} if force else {}),
    ) as result:
        errors = (getattr(event.event_specific_data, "error", None) for event in result.all_events)
        if not result.success and any(error and "WorkerLostError" in error.to_string() for error in errors):
            raise RunError([Problem("The worker was killed, or its machine was lost. Start a worker, and run again.")])
        raise_failure_of(result)
        events = [each.step_materialization_data.materialization for each in result.get_asset_materialization_events()]
    return {
        each.asset_key.path[-1]: Reason(str(each.metadata["reason"].value), bool(each.metadata["is_consequence"].value))
        for each in events
        if each.metadata.get("status") == dg.MetadataValue.text("built")
    }


def _does_a_worker_answer() -> bool:
    from kombu.exceptions import OperationalError

    from cdcm_pipeline.orchestration.worker import app

    try:
        return bool(app.control.ping(timeout=_PING_SECONDS, limit=1))
    except OperationalError as error:
        raise refusal(f"The broker in {BROKER_VARIABLE} cannot be reached ({error}). Start it.") from None
