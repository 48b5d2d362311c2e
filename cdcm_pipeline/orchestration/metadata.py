"""What Dagster shows of a materialisation: schema, column lineage, row count, preview and headline figures."""

import html
import re
from typing import Any

import dagster as dg

from cdcm_pipeline.engine.database import identifier
from cdcm_pipeline.engine.ledger import Outcome
from cdcm_pipeline.engine.lineage import column_lineage, column_notes
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.publish.partition import OpenPartition
from data_contracts.inputs import INPUTS

_PREVIEW_ROWS = 8
# The same SQL has the same lineage in every partition.
_lineages: dict[str, dg.TableColumnLineage] = {}


def metadata_of(outcome: Outcome, opened: OpenPartition) -> dict[str, Any]:
    step, record = outcome.step, outcome.record
    metadata: dict[str, Any] = {"status": "built" if outcome.reason else "reused", "reason": outcome.reason or ""}
    if step.writes_files:
        folder = opened.partition.folder
        return metadata | {name: dg.MetadataValue.path(folder / name) for name in record.files}

    db = opened.workspace.db
    notes = column_notes(step.file) if isinstance(step, SqlStep) else step.column_notes
    if step.name in INPUTS:
        notes = {column.name: column.description for column in INPUTS[step.name].columns.values()}
    columns = [dg.TableColumn(name, kind, notes.get(name)) for name, kind in db.columns(step.name).items()]
    metadata["dagster/column_schema"] = dg.TableSchema(columns)
    if isinstance(step, SqlStep):
        metadata["dagster/column_lineage"] = _lineage(step, opened)
    if record.row_count is not None:
        metadata["dagster/row_count"] = record.row_count
        order = ", ".join([*map(identifier, step.key), "1"])
        rows = db.arrow(f"from {identifier(step.name)} order by {order} limit {_PREVIEW_ROWS}").to_pylist()
        metadata["preview"] = dg.MetadataValue.md(_markdown([column.name for column in columns], rows))
        if step.key == ("scenario",) and rows:
            # A table of one row holds headline figures, which Dagster can plot from run to run.
            metadata |= {name: value for name, value in rows[0].items() if isinstance(value, float)}
    return metadata


def _lineage(step: SqlStep, opened: OpenPartition) -> dg.TableColumnLineage:
    if step.name not in _lineages:
        lineage = column_lineage(step.file, {name: opened.workspace.db.columns(name) for name in step.reads})
        _lineages[step.name] = dg.TableColumnLineage(
            {
                name: [dg.TableColumnDep(dg.AssetKey(table), column) for table, column in sorted(sources)]
                for name, sources in lineage.items()
            }
        )
    return _lineages[step.name]


def _markdown(headings: list[str], rows: list[dict[str, Any]]) -> str:
    def cell(value: object) -> str:
        text = "" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)
        return re.sub(r"([\\|`*_\[\]!])", r"\\\1", html.escape(" ".join(text.split()), quote=False))

    lines = [headings, ["---"] * len(headings), *([cell(value) for value in row.values()] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
