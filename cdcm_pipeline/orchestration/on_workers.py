"""Starts a run of `cdcm run` on Celery workers, and reads back what it built."""

import sys
from collections.abc import Collection

import dagster as dg

from cdcm_pipeline.engine.ledger import Reason
from cdcm_pipeline.orchestration.assets import ANNUAL_JOB, FORCE_TAG, run_tags
from cdcm_pipeline.orchestration.history_staging import STAGING_JOB
from cdcm_pipeline.orchestration.home import dagster_environment
from cdcm_pipeline.orchestration.launching import QUIET, instance_in, reasons_for_building
from cdcm_pipeline.orchestration.study_definitions import definitions_of, executor
from cdcm_pipeline.problems import Problem, refusal
from cdcm_pipeline.runs.partition import RunError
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
        # A file that this fails to stage is read again by its area's own run, which reports why.
        dg.execute_job(dg.reconstructable(staging_job), instance, run_config=config)


def run_on_workers(instance: dg.DagsterInstance, key: str, selection: list[str], *, force: bool) -> dict[str, Reason]:
    """Returns why each asset was built. If the worker is lost, another is given one more try. Raises InputError."""
    assets, tags = list(map(dg.AssetKey, selection)), run_tags(key) | ({FORCE_TAG: "true"} if force else {})
    try:
        return _run(instance, assets, tags)
    except RunError:
        if not _does_a_worker_answer():
            raise
        print(f"{key}: a worker was lost, so another is taking over.", file=sys.stderr, flush=True)
    return _run(instance, assets, tags)


def _run(instance: dg.DagsterInstance, assets: list[dg.AssetKey], tags: dict[str, str]) -> dict[str, Reason]:
    job = dg.reconstructable(annual_job).get_subset(asset_selection=set(assets))
    with dg.execute_job(job, instance, run_config=QUIET, asset_selection=assets, tags=tags) as result:
        errors = (getattr(event.event_specific_data, "error", None) for event in result.all_events)
        if not result.success and any(error and "WorkerLostError" in error.to_string() for error in errors):
            raise RunError([Problem("The worker was killed, or its machine was lost. Start a worker, and run again.")])
        return reasons_for_building(result)


def _does_a_worker_answer() -> bool:
    # These come with the extra `cluster`, which may not be installed.
    from kombu.exceptions import OperationalError  # noqa: PLC0415

    from cdcm_pipeline.orchestration.worker import app  # noqa: PLC0415

    try:
        return bool(app.control.ping(timeout=_PING_SECONDS, limit=1))
    except OperationalError as error:
        raise refusal(f"The broker in {BROKER_VARIABLE} cannot be reached ({error}). Start it.") from None
