"""Reads what Dagster has on record for one partition, to compare it with what is on disk."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import dagster as dg

from cdcm_pipeline.orchestration.specs import PARTITION_TAG, Names
from cdcm_pipeline.runs.asset_states import AssetState
from cdcm_pipeline.runs.catalogue import MANIFEST_ASSET
from cdcm_pipeline.runs.partition import OpenPartition
from cdcm_pipeline.runs.planning import first_assets
from cdcm_pipeline.runs.updating import current_snapshots

DATA_VERSION_TAG = "dagster/data_version"
STAMP_TAG = "cdcm/stamp"

_UNSUCCESSFUL = [dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
_ASSET_EVENTS = {
    dg.DagsterEventType.ASSET_MATERIALIZATION_PLANNED,
    dg.DagsterEventType.ASSET_MATERIALIZATION,
    dg.DagsterEventType.ASSET_CHECK_EVALUATION_PLANNED,
    dg.DagsterEventType.ASSET_CHECK_EVALUATION,
}


def tag_of(event: dg.EventLogRecord | None, tag: str) -> str | None:
    return (event.event_log_entry.tags or {}).get(tag) if event else None


def observation(key: dg.AssetKey, partition: str, version: str) -> dg.AssetObservation:
    tags = {DATA_VERSION_TAG: version, "dagster/data_version_is_user_provided": "true"}
    return dg.AssetObservation(key, partition=partition, tags=tags)


@dataclass
class Record:
    instance: dg.DagsterInstance
    names: Names
    partition: str

    def materialisation(self, key: dg.AssetKey) -> dg.EventLogRecord | None:
        return self._latest(self.instance.fetch_materializations, key) if key in self._known_keys else None

    def observation(self, key: dg.AssetKey) -> dg.EventLogRecord | None:
        return self._latest(self.instance.fetch_observations, key) if key in self._known_keys else None

    def newest(self, key: dg.AssetKey, *, is_observation: bool) -> dg.EventLogRecord | None:
        """An asset's latest event, even if this run wrote its first. The other look-ups would skip such an asset."""
        fetch = self.instance.fetch_observations if is_observation else self.instance.fetch_materializations
        return self._latest(fetch, key)

    def unobserved(self, file_versions: Mapping[str, str], supplied: Iterable[str]) -> list[dg.AssetObservation]:
        """An observation of each file whose version Dagster does not have. A supplied table has no file."""
        files = {self.names.file(name): version for name, version in file_versions.items() if name not in supplied}
        return [
            observation(key, self.partition, version)
            for key, version in files.items()
            if tag_of(self.observation(key), DATA_VERSION_TAG) != version
        ]

    def is_true(self, state: AssetState, event: dg.EventLogRecord | None) -> bool:
        """Whether an asset's latest materialisation describes this state, with no failure shown over it."""
        if event is None or tag_of(event, STAMP_TAG) != state.stamp:
            return False
        return self._failure_times.get(self.names.asset(state.name), 0) < event.timestamp

    def assets_to_run(self, opened: OpenPartition) -> list[str]:
        """The assets that a run must start from. Empty if the outputs are current and this record of them is true."""
        if stale := first_assets(opened):
            return stale
        is_true = all(
            all(self.is_true(state, self.materialisation(self.names.asset(state.name))) for state in snapshot.assets)
            and not self.unobserved(snapshot.file_versions, opened.partition.supplied)
            for snapshot in current_snapshots(opened)
        )
        return [] if is_true else [MANIFEST_ASSET]

    @cached_property
    def _known_keys(self) -> set[dg.AssetKey]:
        return set(self.instance.get_asset_keys(prefix=list(self.names.prefix) or None))

    @cached_property
    def _failure_times(self) -> dict[dg.AssetKey, float]:
        """When an unsuccessful run last touched each asset or its checks."""
        # The manifest is recorded last, so every failure before it has been put right.
        manifest = self.materialisation(self.names.asset(MANIFEST_ASSET))
        runs = dg.RunsFilter(statuses=_UNSUCCESSFUL, tags={PARTITION_TAG: self.partition})
        times: dict[dg.AssetKey, float] = {}
        for run in self.instance.get_run_records(runs, ascending=True):
            if manifest and run.end_time and run.end_time < manifest.timestamp:
                continue
            for entry in self.instance.all_logs(run.dagster_run.run_id, _ASSET_EVENTS):
                event = entry.get_dagster_event()
                key = event.asset_key or event.event_specific_data.asset_key  # type: ignore[union-attr]
                times[key] = max(times.get(key, 0), entry.timestamp)
        return times

    def _latest(self, fetch: Callable[..., dg.EventRecordsResult], key: dg.AssetKey) -> dg.EventLogRecord | None:
        return next(iter(fetch(dg.AssetRecordsFilter(key, asset_partitions=[self.partition]), limit=1).records), None)
