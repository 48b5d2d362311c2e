"""Puts the assets, jobs, schedule and sensors of one study together."""

import os
from collections.abc import Collection, Generator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import dagster as dg

from cdcm_pipeline.orchestration.assets import ANNUAL_JOB, FORCE_TAG, tariff_assets
from cdcm_pipeline.orchestration.automation import Automation
from cdcm_pipeline.orchestration.exchange import TableLoader, supplied_table
from cdcm_pipeline.orchestration.history_staging import staging_job
from cdcm_pipeline.orchestration.specs import Names
from cdcm_pipeline.orchestration.unfinished_runs import claiming_lock, fail_killed_runs
from cdcm_pipeline.problems import quoted, refusal, suggestion
from cdcm_pipeline.runs.asset_states import Snapshot
from cdcm_pipeline.runs.catalogue import catalogue
from cdcm_pipeline.runs.study_run import BROKER_VARIABLE, Study
from cdcm_pipeline.runs.updating import update_assets
from data_contracts.inputs import INPUTS

TeamAsset = dg.AssetsDefinition | dg.AssetSpec | dg.AssetKey | str

# Retries of a failure that is not the inputs' fault. The sensor goes on trying after these, less and less often.
_RETRIES = dg.RetryPolicy(max_retries=2, delay=1, backoff=dg.Backoff.EXPONENTIAL)


def build_definitions(
    study: str | os.PathLike[str],
    out: str | os.PathLike[str],
    key_prefix: str | Sequence[str] | None = None,
    *,
    inputs: Mapping[str, TeamAsset] | None = None,
) -> dg.Definitions:
    """A study's assets, checks, jobs, schedule and sensors, to merge with your own by `Definitions.merge`.

    `key_prefix` goes before every asset key. `inputs` names the asset of yours that gives an input table, as a pandas
    frame, in place of the study's file. Raises InputError for a name that is no input table.
    """
    for table in inputs or {}:
        if table not in INPUTS:
            raise refusal(f"There is no input table {quoted(table)}. {suggestion(table, INPUTS)}")
    sources = {table: _key_of(asset) for table, asset in (inputs or {}).items()}
    return definitions_of(Study.at(Path(study), Path(out)), Names.under(key_prefix), sources)


def definitions_of(
    study: Study, names: Names | None = None, sources: Mapping[str, dg.AssetKey] | None = None
) -> dg.Definitions:
    names, sources = names or Names(), sources or {}
    study = replace(study, supplied=tuple(sources))
    assets = tariff_assets(
        names, partial(_work, study), supplied=study.supplied, loader=TableLoader(study), retry_policy=_RETRIES
    )
    annual = [names.asset(name) for name, asset in catalogue().items() if not asset.is_on_request]
    job = dg.define_asset_job(
        ANNUAL_JOB,
        dg.AssetSelection.assets(*annual, *map(names.file, sources)).without_checks() | _own_checks(names),
        description="Sets one area's tariffs for one year, and publishes them.",
        executor_def=executor(),
    )
    automation = Automation(study, names, sources, job)
    return dg.Definitions(
        assets=[*assets, *(supplied_table(study, names, table, source) for table, source in sources.items())],
        jobs=[job, staging_job(study, names, executor())],
        schedules=[automation.annual_schedule()],
        sensors=[automation.change_sensor(), automation.file_sensor()],
    )


def executor() -> dg.ExecutorDefinition:
    if not os.environ.get(BROKER_VARIABLE):
        return dg.in_process_executor
    try:
        from cdcm_pipeline.orchestration.cluster import cluster_executor  # noqa: PLC0415 (an optional extra)
    except ImportError:
        raise refusal(f"{BROKER_VARIABLE} is set, but the extra `cluster` is not installed. Install it.") from None
    return cluster_executor()


def _key_of(asset: TeamAsset) -> dg.AssetKey:
    if isinstance(asset, str):
        return dg.AssetKey.from_user_string(asset)
    return asset if isinstance(asset, dg.AssetKey) else asset.key


def _own_checks(names: Names) -> dg.AssetSelection:
    """Our own checks, selected by name, since a team may put checks of its own on these assets."""
    assets = (asset for asset in catalogue().values() if not asset.is_on_request)
    keys = (dg.AssetCheckKey(names.asset(asset.name), check.name) for asset in assets for check in asset.checks)
    return dg.AssetSelection.checks(*keys)


def _work(
    study: Study, context: dg.AssetExecutionContext, selected: Collection[str]
) -> Generator[Snapshot, None, None]:
    key, instance, run_id = context.partition_key, context.instance, context.run.run_id
    partition = study.partition(key)
    with partition.opened(force=FORCE_TAG in context.run.tags) as opened:
        fail_killed_runs(instance, key, partition.work_folder)
        if (run := instance.get_run_by_id(run_id)) and run.is_finished:
            raise dg.Failure("This run was given up before a worker took its step.", allow_retries=False)
        with claiming_lock(instance, run_id, partition.work_folder):
            yield from update_assets(opened, selected)
