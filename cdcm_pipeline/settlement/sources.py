"""The steps that bring an area's half-hourly history into the database."""

import re
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from cdcm_pipeline.engine.database import literal
from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import Problem
from cdcm_pipeline.settlement.staging import History, StagedTable
from cdcm_pipeline.settlement.stretches import SCHEMA
from cdcm_pipeline.settlement.summary import SUMMARY_TYPES
from cdcm_pipeline.study.folders import HISTORY_FOLDER, Area
from data_contracts.batch import Batch, Finding

_FILES_SCHEMA = pa.schema(
    {
        "scenario": pa.int32(),
        "file_number": pa.int32(),
        "file": pa.string(),
        "assumed": pa.string(),
        "staged_path": pa.string(),
        **SUMMARY_TYPES,
    }
)


def _histories(workspace: Workspace) -> dict[int, History]:
    """Each scenario's history. The years of one area share it, and so stage it once."""
    scenarios = workspace.batch.scenarios[workspace.batch.scenarios["has_history"]]
    return {
        scenario: workspace.once(_history, area)
        for scenario, area in zip(scenarios["scenario"], scenarios["area"], strict=True)
    }


def _history(workspace: Workspace, area: str) -> History:
    area_folder = workspace.batch.area_folders[area]
    folder = Area(area, area_folder).history_folder or area_folder / HISTORY_FOLDER
    return History(folder, workspace.staging.folder, keeps=workspace.staging.kept_folder is not None)


def history_digest(workspace: Workspace) -> str:
    parts: list[object] = []
    for history in _histories(workspace).values():
        workspace.input_files |= history.digests
        parts += [(file.file, history.staged_folder(file)) for file in history.files]
        parts += [history.layout, history.problems]
    return digest(*parts)


def _staging_digest(workspace: Workspace) -> str:
    """A digest of the history, and of how many of its files are unstaged, since staged files can be deleted."""
    return digest(history_digest(workspace), [len(history.unstaged()) for history in _histories(workspace).values()])


def _stage_history(workspace: Workspace) -> Iterator[Finding]:
    rows = []
    numbers: dict[Path, int] = {}
    for scenario, history in _histories(workspace).items():
        staged = {} if history.problems else history.stage_all()
        problems: list[Problem] = [
            *history.problems,
            *(problem for each in staged.values() for problem in each.problems),
        ]
        for problem in (*problems, *history.unmatched_layout_entries(staged)):
            yield Finding(
                scenario, problem.message, problem.severity, file=problem.file, row=problem.row, column=problem.column
            )
        # Identical files share their staged copy, which must be listed only once.
        tables: dict[Path, StagedTable] = {}
        for table in (table for each in staged.values() for table in each.tables):
            tables.setdefault(table.path, table)
        for path, table in tables.items():
            number = numbers.setdefault(path, len(numbers))
            rows.append(
                {"scenario": scenario, "file_number": number, "file": table.file, "staged_path": str(path)}
                | table.summary
            )
        if history.keeps and staged:
            history.discard_unused()
    workspace.db.load("history_files", pa.Table.from_pylist(rows, _FILES_SCHEMA))


def _view_staged_files(workspace: Workspace) -> None:
    db = workspace.db
    paths = db.rows("select distinct file_number, staged_path from history_files order by file_number")
    if not paths:
        numbers = {"scenario": pa.int32(), "file_number": pa.int32(), "stretch": pa.int64()}
        db.load("staged_readings", pa.schema([*numbers.items(), *SCHEMA]).empty_table())
        return
    # DuckDB takes brackets and stars in a path for wildcards.
    listed = ", ".join(literal(re.sub(r"([*?\[])", r"[\1]", path)) for _, path in paths)
    db.execute(
        f"""
        create or replace view staged_readings as
        select history_files.scenario, staged.*
        from (
            select file_index::integer as file_number, file_row_number as stretch, {", ".join(SCHEMA.names)}
            from read_parquet([{listed}], hive_partitioning = false)
        ) as staged
        join history_files using (file_number)
        """
    )


def _has_history(batch: Batch) -> bool:
    return bool(batch.scenarios["has_history"].any())


SETTLEMENT_STEPS = [
    Step(
        name="history_files",
        group="settlement",
        description="The half-hourly files under settlement/, each staged once as Parquet, and how each was read.",
        law="Schedule 16 ¶43",
        build=_stage_history,
        key=("scenario", "file_number"),
        column_notes={
            "assumed": "What the file did not prove, and layout.yaml did not say.",
            "column_roles": "A line for each column, or run of columns.",
            "readings": "Like the totals, it includes readings that a later one replaces.",
            "notes": "What was passed over, such as rows of totals.",
        },
        condition=_has_history,
        outside=_staging_digest,
    ),
    Step(
        name="staged_readings",
        group="settlement",
        description="Every reading as it arrived. A row is a stretch of one series' consecutive half hours in one day.",
        law="Schedule 16 ¶43",
        build=_view_staged_files,
        inputs=("history_files",),
        when=("history_files",),
        is_view=True,
        column_notes={
            "amounts": "Millionths of a kWh or kVArh, from first_period onwards.",
            "negative_periods": "As bits, period 1 lowest.",
        },
    ),
]
