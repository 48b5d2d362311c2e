"""What Dagster shows of a materialisation: schema, column lineage, row count, preview and headline figures."""

import html
import re
from collections.abc import Iterable
from typing import Any

import dagster as dg

from cdcm_pipeline.engine.lineage import Lineage
from cdcm_pipeline.orchestration.specs import Names
from cdcm_pipeline.runs.asset_states import AssetState


def metadata_of(state: AssetState, names: Names) -> dict[str, Any]:
    contents, reason = state.contents, state.reason
    metadata: dict[str, Any] = {
        "status": "idle" if state.is_idle else "built" if reason else "reused",
        "reason": "the study has nothing for it to work on" if state.is_idle else reason.text if reason else "",
        "is_consequence": bool(reason and reason.is_consequence),
        **{name: dg.MetadataValue.path(path) for name, path in contents.paths.items()},
        **contents.figures,
    }
    if contents.row_count is not None:
        metadata["dagster/row_count"] = contents.row_count
    if contents.column_types:
        metadata["dagster/column_schema"] = dg.TableSchema(
            [
                dg.TableColumn(name, kind, contents.column_notes.get(name))
                for name, kind in contents.column_types.items()
            ]
        )
    if contents.lineage is not None:
        metadata |= _lineage(contents.lineage, names)
    if contents.first_rows:
        metadata["preview"] = _table(contents.column_types, (map(_cell, row.values()) for row in contents.first_rows))
    return metadata


def _lineage(sources: Lineage, names: Names) -> dict[str, Any]:
    """Column lineage in two forms: Dagster's own, and Markdown, because open-source Dagster does not draw its own."""
    deps = {name: [dg.TableColumnDep(names.asset(table), each) for table, each in of] for name, of in sources.items()}
    rows = (
        [f"`{name}`", ", ".join(f"`{table}.{column}`" for table, column in of) or "no column"]
        for name, of in sources.items()
    )
    return {
        "dagster/column_lineage": dg.TableColumnLineage(deps),
        "column_lineage": _table(["Column", "Comes from"], rows),
    }


def _cell(value: object) -> str:
    text = "" if value is None else f"{value:.8g}" if isinstance(value, float) else str(value)
    return re.sub(r"([\\|`*_\[\]!])", r"\\\1", html.escape(" ".join(text.split()), quote=False))


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> dg.MarkdownMetadataValue:
    lines = [headings, ("---" for _ in headings), *rows]
    return dg.MetadataValue.md("\n".join(f"| {' | '.join(line)} |" for line in lines))
