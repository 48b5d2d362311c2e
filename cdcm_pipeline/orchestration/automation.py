"""The annual schedule, the sensor that observes the study's files, and the sensor that reruns what they affect."""

import json
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property
from typing import Any

import dagster as dg

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.orchestration.assets import run_tags
from cdcm_pipeline.orchestration.record import Record
from cdcm_pipeline.orchestration.specs import AREA_YEARS, PARTITION_TAG, Names
from cdcm_pipeline.orchestration.unfinished_runs import fail_killed_runs
from cdcm_pipeline.problems import InputError
from cdcm_pipeline.rules.years import year_starting
from cdcm_pipeline.runs.catalogue import MANIFEST_ASSET, VERSION_LENGTH, catalogue
from cdcm_pipeline.runs.partition import OpenPartition, Partition, PartitionBusyError
from cdcm_pipeline.runs.planning import input_signature, output_signature
from cdcm_pipeline.runs.study_run import Study
from cdcm_pipeline.runs.updating import file_versions

SENSOR_SECONDS = 10
# Dagster gives up on a tick after a minute. What is not reached is looked at in the next.
_TICK_BUDGET_SECONDS = 30
_MOST_TICKS_BETWEEN_TRIES = 30
# A run that has neither finished nor taken the lock in this time is no longer waited for.
_SECONDS_TO_START = 600


def year_to_notify(day: date) -> str:
    """Notice is due by 31 December, fifteen months before the charging year starts."""
    return year_starting(day.year + 2)


@dataclass
class _Watch:
    """What the change sensor remembers of one partition."""

    inputs: str = ""
    # A digest of the inputs, the outputs and Dagster's runs when the partition was last dealt with.
    handled: str = ""
    # How many runs have been asked for since the inputs changed or all was current.
    tries: int = 0
    ticks_to_wait: int = 0


@dataclass(frozen=True)
class Automation:
    study: Study
    names: Names
    # The team's asset that gives each supplied table.
    sources: Mapping[str, dg.AssetKey]
    job: Any

    def annual_schedule(self) -> dg.ScheduleDefinition:
        @dg.schedule(
            job=self.job,
            cron_schedule="0 6 1 12 *",
            execution_timezone="Europe/London",
            default_status=dg.DefaultScheduleStatus.RUNNING,
            description="Every 1 December, sets each area's tariffs for the year whose notice is due that month.",
        )
        def annual_notice(context: dg.ScheduleEvaluationContext) -> list[dg.RunRequest] | dg.SkipReason:
            year = year_to_notify(context.scheduled_execution_time)
            due = {key: each for key, each in self.study.partitions().items() if each.area_year.year == year}
            if not due:
                return dg.SkipReason(f"No area has a folder for {year}.")
            context.instance.add_dynamic_partitions(str(AREA_YEARS.name), list(due))
            selections = {key: [self.names.asset(MANIFEST_ASSET)] for key in due}
            for key, partition in _within_budget(due):
                with suppress(PartitionBusyError):
                    selections[key] = self._selection(context.instance, key, partition) or selections[key]
            return [_request(key, selection, run_key=key) for key, selection in selections.items()]

        return annual_notice

    def file_sensor(self) -> dg.SensorDefinition:
        @dg.sensor(
            minimum_interval_seconds=SENSOR_SECONDS,
            default_status=dg.DefaultSensorStatus.RUNNING,
            description="Observes the study's files, so that an edit shows as stale. It starts no run.",
        )
        def study_files(context: dg.SensorEvaluationContext) -> dg.SensorResult:
            observed = json.loads(context.cursor or "{}")
            try:
                partitions = self.study.partitions()
                for key, partition in _within_budget(partitions):
                    if (signature := input_signature(partition)) != observed.get(key):
                        with suppress(InputError), partition.opened(wait_seconds=0) as opened:
                            self._observe(Record(context.instance, self.names, key), opened)
                            observed[key] = signature
            except (InputError, OSError) as error:
                return dg.SensorResult(skip_reason=str(error))
            return dg.SensorResult(cursor=json.dumps({key: observed[key] for key in partitions if key in observed}))

        return study_files

    def change_sensor(self) -> dg.SensorDefinition:
        @dg.sensor(
            job=self.job,
            minimum_interval_seconds=SENSOR_SECONDS,
            default_status=dg.DefaultSensorStatus.RUNNING,
            description="Adds new areas and years, and reruns each one that has changed or that Dagster has wrong.",
        )
        def study_changes(context: dg.SensorEvaluationContext) -> dg.SensorResult:
            instance, saved = context.instance, json.loads(context.cursor or "{}").get("watches", {})
            requests = []
            try:
                partitions = self.study.partitions()
                watches = {key: _Watch(**saved.get(key, {})) for key in partitions}
                # This count falls if someone wipes an asset.
                known_assets = len({*instance.get_asset_keys()} & {*map(self.names.asset, catalogue())})
                for key, partition in _within_budget(partitions):
                    with suppress(PartitionBusyError):
                        if selection := self._look(instance, key, partition, watches[key], known_assets):
                            requests.append(_request(key, selection))
            except (InputError, OSError) as error:
                return dg.SensorResult(skip_reason=str(error))
            new_keys = sorted(set(partitions) - set(instance.get_dynamic_partitions(str(AREA_YEARS.name))))
            return dg.SensorResult(
                run_requests=requests,
                dynamic_partitions_requests=[AREA_YEARS.build_add_request(new_keys)] if new_keys else [],
                cursor=json.dumps({"watches": {key: asdict(watch) for key, watch in watches.items()}}),
            )

        return study_changes

    @cached_property
    def _code(self) -> str:
        return digest(*(asset.code_version for asset in catalogue().values()))

    def _look(
        self, instance: dg.DagsterInstance, key: str, partition: Partition, watch: _Watch, known_assets: int
    ) -> list[dg.AssetKey]:
        """The assets to start a run from, if one is due now. Updates `watch`."""
        supplies = [_supply_position(instance, source, key) for source in self.sources.values()]
        inputs = digest(self._code, input_signature(partition), supplies)[:VERSION_LENGTH]
        if inputs != watch.inputs:  # A file may still be being copied, so wait until it is the same at two ticks.
            watch.inputs, watch.tries, watch.ticks_to_wait = inputs, 0, 0
            return []
        last = _last_run(instance, key)
        if last and not last.dagster_run.is_finished:
            with partition.locked(wait_seconds=0):
                fail_killed_runs(instance, key, partition.work_folder)
            is_queued = last.dagster_run.status == dg.DagsterRunStatus.QUEUED
            if is_queued or time.time() - last.update_timestamp.timestamp() < _SECONDS_TO_START:
                return []
        ending = last and (last.dagster_run.run_id, last.dagster_run.status)

        def situation() -> str:
            return digest(inputs, output_signature(partition), ending, known_assets)[:VERSION_LENGTH]

        if situation() == watch.handled or (watch.tries and last and _is_final(instance, last.dagster_run)):
            watch.handled = situation()
            return []
        if watch.ticks_to_wait:
            watch.ticks_to_wait -= 1
            return []
        selection = self._selection(instance, key, partition)
        watch.handled = situation()  # Looking can itself make the working database.
        watch.ticks_to_wait = min(2**watch.tries - 1, _MOST_TICKS_BETWEEN_TRIES) if selection else 0
        watch.tries = watch.tries + 1 if selection else 0
        return selection

    def _selection(self, instance: dg.DagsterInstance, key: str, partition: Partition) -> list[dg.AssetKey]:
        """The assets that a run must start from, which are none if all is current. Raises PartitionBusyError."""
        record = Record(instance, self.names, key)
        if unfetched := [table for table in self.sources if not self._is_fetched(record, partition, table)]:
            return [*map(self.names.file, unfetched), *map(self.names.asset, unfetched)]
        try:
            with partition.opened(wait_seconds=0) as opened:
                self._observe(record, opened)
                assets = record.assets_to_run(opened)
        except PartitionBusyError:
            raise
        except InputError:
            assets = [MANIFEST_ASSET]  # The run will fail in the same way, where people can see it.
        return list(map(self.names.asset, assets))

    def _observe(self, record: Record, opened: OpenPartition) -> None:
        # Written at once, under the partition's lock: left to the end of the tick, it could land after a newer one.
        for observation in record.unobserved(file_versions(opened), self.sources):
            record.instance.report_runless_asset_event(observation)

    def _is_fetched(self, record: Record, partition: Partition, table: str) -> bool:
        fetched = record.materialisation(self.names.file(table))
        if fetched is None or not partition.supplied_file(table).exists():
            return False
        return fetched.storage_id > _supply_position(record.instance, self.sources[table], record.partition)


def _within_budget(partitions: Mapping[str, Partition]) -> Iterator[tuple[str, Partition]]:
    deadline = time.monotonic() + _TICK_BUDGET_SECONDS
    return (each for each in partitions.items() if time.monotonic() < deadline)


def _request(key: str, selection: list[dg.AssetKey], run_key: str | None = None) -> dg.RunRequest:
    return dg.RunRequest(run_key, partition_key=key, asset_selection=selection, tags=run_tags(key))


def _last_run(instance: dg.DagsterInstance, key: str) -> dg.RunRecord | None:
    return next(iter(instance.get_run_records(dg.RunsFilter(tags={PARTITION_TAG: key}), limit=1)), None)


def _is_final(instance: dg.DagsterInstance, run: dg.DagsterRun) -> bool:
    """Whether a run must not be tried again on the same inputs: they were refused, or a person cancelled it."""
    if run.status != dg.DagsterRunStatus.FAILURE:
        return run.status == dg.DagsterRunStatus.CANCELED
    events = instance.all_logs(run.run_id, dg.DagsterEventType.STEP_FAILURE)
    failures = (entry.get_dagster_event().step_failure_data.user_failure_data for entry in events)
    return dg.MetadataValue.bool(True) in (failure.metadata.get("is_inputs_fault") for failure in failures if failure)


def _supply_position(instance: dg.DagsterInstance, source: dg.AssetKey, key: str) -> int:
    """Where in the event log a team's asset was last materialised: for this area and year, if it has them."""
    latest, of_this_year = (
        next(iter(instance.fetch_materializations(dg.AssetRecordsFilter(source, partitions), limit=1).records), None)
        for partitions in (None, [key])
    )
    if latest is None:
        return 0
    # An asset that is no longer partitioned still has its old partitions in the log.
    return (of_this_year if of_this_year and latest.partition_key else latest).storage_id
