"""Turns a run's snapshots into Dagster's events, so that after the run its record equals what is on disk."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import dagster as dg

from cdcm_pipeline.orchestration.metadata import metadata_of
from cdcm_pipeline.orchestration.record import DATA_VERSION_TAG, STAMP_TAG, Record, observation, tag_of
from cdcm_pipeline.orchestration.specs import Names
from cdcm_pipeline.problems import errors_in
from cdcm_pipeline.runs.asset_states import AssetState, CheckState, Snapshot
from cdcm_pipeline.runs.catalogue import Asset, catalogue

Event = dg.MaterializeResult[Any] | dg.AssetCheckResult


class Recorder:
    """Records every selected asset, and any other that the run built or that Dagster has wrong."""

    def __init__(self, context: dg.AssetExecutionContext, names: Names, supplied: Collection[str]) -> None:
        self.context, self.names, self.supplied = context, names, supplied
        self.partition = context.partition_key
        self.record = Record(context.instance, names, self.partition)
        self.selected = context.selected_asset_keys
        self.selected_checks = set(context.selected_asset_check_keys)
        self.versions: dict[dg.AssetKey, str] = {}
        # Where each asset's latest event lies in the event log, at or before this position.
        self.positions: dict[dg.AssetKey, int] = {}
        # The events of this run whose positions have not been looked up, and whether each is an observation.
        self.unplaced: dict[dg.AssetKey, bool] = {}
        # The assets whose version in Dagster this run has changed.
        self.changed: set[dg.AssetKey] = set()

    def events(self, snapshot: Snapshot) -> Iterator[Event]:
        self._observe(snapshot.file_versions)
        for state in snapshot.assets:
            yield from self._events_of(state)
        for result in snapshot.refusals:
            yield from self._check(result)
        for key in map(self.names.asset, snapshot.absent):
            self._withdraw(key)

    def _observe(self, file_versions: Mapping[str, str]) -> None:
        for name, version in file_versions.items():
            key = self.names.file(name)
            latest = self.record.materialisation(key) if name in self.supplied else self.record.observation(key)
            self.versions[key] = version
            if latest and (name in self.supplied or tag_of(latest, DATA_VERSION_TAG) == version):
                self.versions[key] = tag_of(latest, DATA_VERSION_TAG) or version
                self.positions[key] = latest.storage_id
            elif name not in self.supplied:
                self.context.log_event(observation(key, self.partition, version))
                self.unplaced[key] = True

    def _events_of(self, state: AssetState) -> Iterator[Event]:
        asset, key = catalogue()[state.name], self.names.asset(state.name)
        latest = self.record.materialisation(key)
        self.versions[key] = state.data_version
        is_due = key in self.selected or state.reason or not self.changed.isdisjoint(self.names.deps(asset))
        if latest and not is_due and self.record.is_true(state, latest):
            self.positions[key] = latest.storage_id
            checks = [each for each in state.checks if dg.AssetCheckKey(key, each.name) in self.selected_checks]
        else:
            yield from self._materialise(asset, state)
            if tag_of(latest, DATA_VERSION_TAG) != state.data_version:
                self.changed.add(key)
            checks = state.checks
        for result in checks:
            yield from self._check(result)

    def _materialise(self, asset: Asset, state: AssetState) -> Iterator[Event]:
        key, metadata = self.names.asset(asset.name), metadata_of(state, self.names)
        if asset.reads_study and asset.name not in self.supplied:
            # Dagster takes staleness from a file's observations, but counts it as missing until it is materialised.
            file = self.names.file(asset.name)
            version_read = {DATA_VERSION_TAG: self.versions[file]}
            self.context.log_event(dg.AssetMaterialization(file, partition=self.partition, tags=version_read))
        tags = {STAMP_TAG: state.stamp, **self._provenance(asset, state)}
        if key in self.selected:
            version = dg.DataVersion(state.data_version)
            yield dg.MaterializeResult(asset_key=key, metadata=metadata, data_version=version, tags=tags)
        else:
            self.context.log_event(dg.AssetMaterialization(key, metadata=metadata, partition=self.partition, tags=tags))
        self.unplaced[key] = False

    def _provenance(self, asset: Asset, state: AssetState) -> dict[str, str]:
        """The tags from which Dagster works out staleness. Left to itself, it would not see unselected assets."""
        tags = {
            DATA_VERSION_TAG: state.data_version,
            "dagster/data_version_is_user_provided": "true",
            "dagster/code_version": asset.code_version,
        }
        for dep in self.names.deps(asset):
            tags[f"dagster/input_data_version/{dep.to_user_string()}"] = self.versions[dep]
            tags[f"dagster/input_event_pointer/{dep.to_user_string()}"] = str(self._position(dep) or "NULL")
        return tags

    def _position(self, key: dg.AssetKey) -> int | None:
        """A place in the event log at or after an asset's latest event. Dagster looks for newer versions beyond it.

        All the events since the last look-up take the newest one's place, which saves a query for each.
        """
        if key in self.unplaced:
            last, is_observation = next(reversed(self.unplaced.items()))
            if event := self.record.newest(last, is_observation=is_observation):
                self.positions |= dict.fromkeys(self.unplaced, event.storage_id)
            self.unplaced.clear()
        return self.positions.get(key)

    def _check(self, result: CheckState) -> Iterator[Event]:
        key = dg.AssetCheckKey(self.names.asset(result.asset), result.name)
        fields: dict[str, Any] = {
            "asset_key": key.asset_key,
            "check_name": key.name,
            "passed": not result.problems,
            "severity": dg.AssetCheckSeverity.ERROR if errors_in(result.problems) else dg.AssetCheckSeverity.WARN,
            "description": "\n\n".join(map(str, result.problems)) or None,
            "metadata": {},
        }
        if result.not_checked and not result.problems:  # Dagster has no result but passed and failed.
            fields |= {"description": f"Not checked: {result.not_checked}.", "metadata": {"checked": False}}
        if key in self.selected_checks:
            self.selected_checks.remove(key)
            yield dg.AssetCheckResult(**fields)
        else:
            self.context.log_event(dg.AssetCheckEvaluation(**fields, partition=self.partition))

    def _withdraw(self, key: dg.AssetKey) -> None:
        """Say, once, that a file which was built on request is no longer among the outputs."""
        built, observed = self.record.materialisation(key), self.record.observation(key)
        if built and not (observed and observed.storage_id > built.storage_id):
            message = "Removed from the outputs, because it was older than they are. Materialise it to have it again."
            self.context.log_event(dg.AssetObservation(key, message, {"status": "removed"}, self.partition))
