"""Bills one month of the register's sites from their half-hourly readings."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from cdcm_pipeline.analysis.billing import Bills, prepared, supply_month
from cdcm_pipeline.analysis.method import method_graph
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.progress import progress
from cdcm_pipeline.rules.years import year_of
from cdcm_pipeline.study.folders import Area

# A month of this many sites makes about two million half hours, which DuckDB groups well within its memory.
_PARTS_IN_HAND = 1250


def month_of_sites(area: Area, month: date, target: str, tariffs: Path | None = None) -> Bills:
    """Any table of `sql/billing/` that rests on the register, and perhaps the readings, of one month."""
    graph = method_graph()
    uses_readings = any(step.name == "site_usage" for step in graph.upstream([target]))
    calculation = prepared(area, year_of(month), target, tariffs, ["sites", *(["time_bands"] if uses_readings else [])])
    workspace = calculation.workspace
    supply_month(workspace, month)
    if uses_readings:
        workspace.build("billed_mpan_readings")
        calculation.or_refuse()
        _total_usage(workspace)
    workspace.build(target)
    return Bills(calculation.or_refuse().workspace.table(target), calculation.problems)


def _total_usage(workspace: Workspace) -> None:
    [(part_count,)] = workspace.db.rows("select coalesce(max(part), 0) from billing_spells")
    shares = []
    with progress("Adding up readings", part_count) as advance:
        for first in range(0, max(part_count, 1), _PARTS_IN_HAND):
            parts = np.arange(first, min(first + _PARTS_IN_HAND, part_count), dtype=np.int32) + 1
            workspace.supply("parts_in_hand", pd.DataFrame({"part": parts}))
            workspace.findings.pop("site_usage", None)
            workspace.build("site_usage")
            shares.append(workspace.db.arrow("from site_usage"))
            advance(len(parts))
    workspace.supply("site_usage", pa.concat_tables(shares))
