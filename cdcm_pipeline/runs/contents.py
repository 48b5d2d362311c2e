"""Describes a built table or file: its columns, its first rows, its headline figures or its paths."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cdcm_pipeline.engine.database import identifier
from cdcm_pipeline.engine.ledger import Outcome
from cdcm_pipeline.engine.lineage import Lineage, column_lineage
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.runs.partition import OpenPartition
from data_contracts.inputs import INPUTS

_PREVIEW_ROWS = 8


@dataclass(frozen=True)
class Contents:
    """What Dagster shows of an asset. An idle table that nothing reads is never built, and has no columns."""

    column_types: dict[str, str] = field(default_factory=dict)
    column_notes: dict[str, str] = field(default_factory=dict)
    # For a SQL model, the input columns that each of its own comes from.
    lineage: Lineage | None = None
    row_count: int | None = None
    first_rows: list[dict[str, Any]] = field(default_factory=list)
    paths: dict[str, Path] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)


def contents_of(outcome: Outcome, opened: OpenPartition) -> Contents:
    step, record, workspace = outcome.step, outcome.record, opened.workspace
    if step.writes_files:
        return Contents(paths={name: opened.partition.folder / name for name in record.files})
    if step.name not in workspace.built:
        return Contents(row_count=0)
    notes = step.column_notes
    if step.name in INPUTS:
        notes = {column.name: column.description for column in INPUTS[step.name].columns.values()}
    types = workspace.once(_column_types, step.name)
    if not record.recipe.applies:
        return Contents(types, notes, row_count=0)
    rows = []
    if record.row_count:
        order = ", ".join([*map(identifier, step.key), "1"])
        rows = workspace.db.arrow(f"from {identifier(step.name)} order by {order} limit {_PREVIEW_ROWS}").to_pylist()
    # A table of one row holds headline figures, which Dagster can plot from run to run.
    headlines = rows[0] if rows and step.key == ("scenario",) else {}
    return Contents(
        types,
        notes,
        _lineage(step, workspace) if isinstance(step, SqlStep) else None,
        record.row_count,
        rows,
        figures={name: value for name, value in headlines.items() if isinstance(value, float)},
    )


def _column_types(workspace: Workspace, table: str) -> dict[str, str]:
    return workspace.db.columns(table)


def _lineage(step: SqlStep, workspace: Workspace) -> Lineage:
    return column_lineage(step.file, tuple((name, tuple(workspace.once(_column_types, name))) for name in step.reads))
