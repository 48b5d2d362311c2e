"""Passes tables between the annual run and a team's own assets, as pandas frames."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.orchestration.assets import failure_of
from cdcm_pipeline.orchestration.specs import AREA_YEARS, Names
from cdcm_pipeline.problems import InputError, refusal
from cdcm_pipeline.runs.catalogue import VERSION_LENGTH, writes_files
from cdcm_pipeline.runs.frames import published_paths, store_supplied, stored_table
from cdcm_pipeline.runs.study_run import Study


class TableLoader(dg.IOManager):
    """Loads a table as a frame, with each row's area and year first; and a published asset as its files' paths."""

    def __init__(self, study: Study) -> None:
        self.study = study

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        """The run has already stored its tables."""

    def load_input(self, context: dg.InputContext) -> pd.DataFrame | list[Path]:
        name, known = context.asset_key.path[-1], self.study.partitions()
        try:
            keys = list(context.asset_partition_keys)
            if len(keys) > 1:  # Dagster keeps the key of an area or year that the study no longer has.
                keys = [key for key in known if key in keys]
            partitions = [self.study.partition(key) for key in keys]
            if not partitions:
                raise refusal(f"No area and year of {name} has been built. Materialise it first.")
            if writes_files(name):
                return [path for partition in partitions for path in published_paths(partition, name)]
            return pd.concat([stored_table(partition, name) for partition in partitions], ignore_index=True)
        except InputError as error:
            raise failure_of(error) from None


def supplied_table(study: Study, names: Names, table: str, source: dg.AssetKey) -> dg.AssetsDefinition:
    """An asset that takes the place of a study's file, and copies each area and year's rows from the team's asset."""

    @dg.asset(
        key=names.file(table),
        ins={"rows": dg.AssetIn(source)},
        description=f"The rows of `{source.to_user_string()}` that are given for `{table}`.",
        group_name=names.files_group,
        partitions_def=AREA_YEARS,
    )
    def fetch(context: dg.AssetExecutionContext, rows: Any) -> Iterator[dg.MaterializeResult[Any]]:
        try:
            if not isinstance(rows, pd.DataFrame):
                raise refusal(
                    f"{source.to_user_string()} gave a {type(rows).__name__}, but {table} must be one pandas frame."
                )
            kept = store_supplied(study.partition(context.partition_key), table, rows)
        except InputError as error:
            raise failure_of(error) from None
        version = dg.DataVersion(digest(kept.to_csv())[:VERSION_LENGTH])
        yield dg.MaterializeResult(metadata={"dagster/row_count": len(kept)}, data_version=version)

    return fetch
