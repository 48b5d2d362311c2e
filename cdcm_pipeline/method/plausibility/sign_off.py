"""Matches findings to the study's table `accepted_findings`."""

import math
import re

from cdcm_pipeline.method.plausibility.slips import SHAPE_PREFIX, Slip
from cdcm_pipeline.problems import quoted
from data_contracts.acceptances import reason_in
from data_contracts.batch import Batch

# The reader has rewritten each number that it could read, by the decimal mark of the number's own file.
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?")


def apply_acceptances(batch: Batch, slips: list[Slip]) -> None:
    """Gives each accepted slip its reason, and tells of an acceptance that has lapsed."""
    if not batch.has_rows("accepted_findings"):
        return
    acceptances = {
        (row["scenario"], row["table"].lower(), row["row"].lower(), row["column"].lower()): row
        for row in batch.tables["accepted_findings"].to_dict("records")
    }
    for slip in slips:
        # A change to one of several cells may make another the first, so any of them finds the acceptance.
        cells = [(slip.row, slip.column), *slip.values]
        keys = [(slip.scenario, slip.table, row.lower(), column) for row, column in cells]
        rows = [acceptances[key] for key in keys if key in acceptances]
        if row := next((row for row in rows if _is_same(row["value"], slip.value)), None):
            slip.reason = reason_in(row)
        elif rows:
            slip.cause += f" It was accepted at {quoted(rows[0]['value'])}, {_why_not_accepted(rows[0]['value'])}"


def _is_same(accepted: str, value: str) -> bool:
    """Whether an acceptance quotes this value. A spreadsheet may have saved a number to only ten digits."""
    if _NUMBER.fullmatch(accepted) and _NUMBER.fullmatch(value):
        return math.isclose(float(accepted), float(value), rel_tol=1e-8)
    return accepted.lower() == value


def _why_not_accepted(accepted: str) -> str:
    if accepted.lower().startswith(SHAPE_PREFIX):
        return "but for another year or other figures, so that has lapsed."
    if _NUMBER.fullmatch(accepted) or accepted[0].isalpha():
        return "but has changed, so that has lapsed."
    return "which is not clearly a number in that file. Retype it there, with no thousands separator."
