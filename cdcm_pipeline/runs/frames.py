"""Takes a table out of a partition's working database, or puts a supplied one in, as a pandas frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.engine.ledger import Record, saved_records
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.atomic import replace_file
from cdcm_pipeline.files.manifests import MANIFEST
from cdcm_pipeline.problems import InputError, quoted
from cdcm_pipeline.publish.outputs import annual_graph
from cdcm_pipeline.rules.years import parse_year
from cdcm_pipeline.runs.catalogue import MANIFEST_ASSET
from cdcm_pipeline.runs.partition import Partition
from cdcm_pipeline.study.loading import load_years
from data_contracts.inputs import INPUTS


def stored_table(partition: Partition, name: str) -> pd.DataFrame:
    """A table as it was last built, with the area and year first. It is never built here."""
    with _working_tables(partition) as (workspace, records):
        if name in records:
            workspace.mark_built(name)
            return _with_owner(workspace.table(name), partition)
    with partition.opened() as opened:
        if opened.input_errors or opened.workspace.applies(name):
            raise _not_built(partition, name)
    empty = Workspace(annual_graph(), load_years([], ()).batch)
    with empty.db:
        return _with_owner(empty.table(name), partition)


def published_paths(partition: Partition, name: str) -> list[Path]:
    with _working_tables(partition) as (_, records):
        files = [MANIFEST] if name == MANIFEST_ASSET else list(records[name].files) if name in records else []
    if not files or not all((partition.folder / file).is_file() for file in files):
        raise _not_built(partition, name)
    return [partition.folder / file for file in files]


def store_supplied(partition: Partition, table: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Store the rows of a supplied table that belong to a partition. Its runs read and check them as a file."""
    area_year, own_columns = partition.area_year, INPUTS[table].columns
    if "area" in rows and "area" not in own_columns:
        rows = rows[rows["area"] == area_year.area.name].drop(columns="area")
    if "year" in rows and "year" not in own_columns:
        years = {year: parse_year(str(year)) for year in rows["year"].unique()}
        if unread := [year for year in years if not years[year]]:
            message = f"Found the year {quoted(unread[0])} in {table}, but a charging year is written like 2022-23."
            raise InputError([partition.problem(message)])
        rows = rows[rows["year"].map(years) == area_year.year].drop(columns="year")
    # Parquet cannot hold a column that mixes numbers and text, which is just what a slip looks like.
    rows = rows.rename(columns=str)
    rows = rows.astype({name: "str" for name, dtype in rows.dtypes.items() if pd.api.types.is_object_dtype(dtype)})
    with partition.locked():
        replace_file(partition.supplied_file(table), [rows.to_parquet()])
    return rows


@contextmanager
def _working_tables(partition: Partition) -> Iterator[tuple[Workspace, dict[str, Record]]]:
    with partition.locked(), Database(partition.working_database) as db:
        yield Workspace(annual_graph(), load_years([], ()).batch, db), saved_records(db)


def _with_owner(rows: pd.DataFrame, partition: Partition) -> pd.DataFrame:
    owner = {"area": partition.area_year.area.name, "year": partition.area_year.year}
    added = {name: value for name, value in owner.items() if name not in rows and "scenario" in rows}
    return pd.concat([pd.DataFrame(added, index=rows.index, dtype="str"), rows], axis=1)


def _not_built(partition: Partition, name: str) -> InputError:
    return InputError([partition.problem(f"{name} has not been built. Materialise it first.")])
