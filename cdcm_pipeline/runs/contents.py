"""Describes a built table or file: its columns, its first rows, its headline figures or its paths."""

from cdcm_pipeline.engine.database import identifier
from cdcm_pipeline.engine.ledger import Outcome
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.runs.asset_states import Contents, Query
from cdcm_pipeline.runs.partition import OpenPartition
from data_contracts.inputs import INPUTS

_PREVIEW_ROWS = 8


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
        _query(step, workspace) if isinstance(step, SqlStep) else None,
        record.row_count,
        rows,
        figures={name: value for name, value in headlines.items() if isinstance(value, float)},
    )


def _column_types(workspace: Workspace, table: str) -> dict[str, str]:
    return workspace.db.columns(table)


def _query(step: SqlStep, workspace: Workspace) -> Query:
    return Query(
        step.file.text,
        tuple((macro.path.stem, macro.query) for macro in step.file.macros if macro.query),
        tuple((name, tuple(workspace.once(_column_types, name))) for name in step.reads),
    )
