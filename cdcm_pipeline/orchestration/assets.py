"""The assets' one op: it brings the selection up to date, and tells Dagster what is on disk.

One op serves every asset, so that a run takes the partition's lock and reads its study only once.
"""

import warnings
from collections.abc import Callable, Collection, Generator, Iterator
from contextlib import closing, contextmanager

import dagster as dg

from cdcm_pipeline.orchestration.recorder import Event, Recorder
from cdcm_pipeline.orchestration.specs import PARTITION_TAG, Names, asset_spec, check_specs, file_spec
from cdcm_pipeline.problems import InputError
from cdcm_pipeline.runs.asset_states import Snapshot
from cdcm_pipeline.runs.catalogue import MANIFEST_ASSET, catalogue
from cdcm_pipeline.runs.partition import RunError

ANNUAL_JOB = "annual_run"
# Marks a run from `cdcm run`, the sensor or the schedule. It selects what changed, and goes on to all below that.
ONLY_CHANGES_TAG = "cdcm/only_changes"
FORCE_TAG = "cdcm/force"

# Brings the named assets of the run's partition up to date.
Work = Callable[[dg.AssetExecutionContext, Collection[str]], Generator[Snapshot, None, None]]


@contextmanager
def _without_preview_warnings() -> Iterator[None]:
    """Silence Dagster's warnings that partitioned checks and links to code are new, but not a team's own."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dg.PreviewWarning)
        warnings.simplefilter("ignore", dg.BetaWarning)
        yield


def run_tags(partition_key: str) -> dict[str, str]:
    """The tags of a run that no person started from the UI."""
    return {PARTITION_TAG: partition_key, ONLY_CHANGES_TAG: "true"}


def failure_of(error: InputError) -> dg.Failure:
    is_inputs_fault = not isinstance(error, RunError)
    problems = dg.MetadataValue.json([vars(problem) for problem in error.problems])
    metadata = {"problems": problems, "is_inputs_fault": dg.MetadataValue.bool(is_inputs_fault)}
    return dg.Failure(str(error), metadata, allow_retries=not is_inputs_fault)


@_without_preview_warnings()
def tariff_assets(
    names: Names,
    work: Work,
    *,
    supplied: Collection[str] = (),
    loader: dg.IOManager | None = None,
    retry_policy: dg.RetryPolicy | None = None,
) -> list[dg.AssetsDefinition | dg.AssetSpec]:
    """The assets, and the study's files above them. `loader` gives their tables to the assets of others."""
    assets = catalogue()
    specs, loader_key = [asset_spec(asset, names) for asset in assets.values()], names.identifier("cdcm_tables")

    @dg.multi_asset(
        name=names.identifier("set_tariffs"),
        specs=[spec.with_io_manager_key(loader_key) for spec in specs] if loader else specs,
        check_specs=check_specs(assets.values(), names),
        can_subset=True,
        resource_defs={loader_key: loader} if loader else None,
        retry_policy=retry_policy,
    )
    def set_tariffs(context: dg.AssetExecutionContext) -> Iterator[Event]:
        keys = {*context.selected_asset_keys, *(check.asset_key for check in context.selected_asset_check_keys)}
        selected = [name for name in assets if names.asset(name) in keys]
        if ONLY_CHANGES_TAG in context.run.tags:
            selected.append(MANIFEST_ASSET)
        recorder = Recorder(context, names, supplied)
        try:
            with closing(work(context, selected)) as snapshots:
                for snapshot in snapshots:
                    yield from recorder.events(snapshot)
        except InputError as error:
            raise failure_of(error) from None

    observed = (asset for asset in assets.values() if asset.reads_study and asset.name not in supplied)
    return [set_tariffs, *(file_spec(asset, names) for asset in observed)]
