"""Acceptances of warnings that are not findings, as rows of `accepted_findings`."""

from collections.abc import Hashable
from hashlib import sha256
from typing import Any

import pandas as pd

from cdcm_pipeline.problems import Problem
from data_contracts.batch import Batch

_TABLE = "warning"


def acceptance_of(year: str, line: str) -> dict[str, str]:
    """The cells that accept a warning. They are codes for its year and its words, so a change in either lapses it."""
    code = sha256(f"{year} {line}".encode(errors="replace")).hexdigest()
    return {"table": _TABLE, "row": f"warning-{code[:8]}", "column": "message", "value": f"cause-{code[8:16]}"}


def accepted_among(batch: Batch, problems: list[Problem]) -> dict[Problem, str]:
    """The warnings that their own year accepts, each with its reason."""
    if not batch.has_rows("accepted_findings"):
        return {}
    rows = batch.tables["accepted_findings"]
    rows = rows[rows["table"].str.lower() == _TABLE]
    owners = zip(batch.of_scenario(rows, "area"), batch.of_scenario(rows, "year"), rows.to_dict("records"), strict=True)
    reasons = {(area, year, row["row"].lower(), row["value"].lower()): reason_in(row) for area, year, row in owners}
    accepted = {}
    for problem in (each for each in problems if reasons and each.severity == "warning"):
        cells = acceptance_of(problem.year or "", problem.line)
        if reason := reasons.get((problem.area, problem.year, cells["row"], cells["value"])):
            accepted[problem] = reason
    return accepted


def reason_in(row: dict[Hashable, Any]) -> str:
    """An acceptance's reason, and who gave it."""
    return str(row["reason"]) + (f" ({row['accepted_by']})" if pd.notna(row["accepted_by"]) else "")
