"""The revenue statement in two parts, each of which adds up to its total."""

from typing import Literal, NamedTuple

from cdcm_pipeline.publish.presentation.wording import revenue_kind
from cdcm_pipeline.publish.review_pack.tables import ReviewPack
from cdcm_pipeline.rules.column_words import in_words
from data_contracts.inputs import INPUTS

# The lines of `revenue_statements` that make up the target, before rounding.
RECOVERY = {
    "Revenue before matching": "Charges before revenue matching",
    "Residual": "Residual, from revenue matching",
    "Pass-through": "Supplier of last resort and bad debt adders",
}


class Line(NamedTuple):
    label: str
    amounts_gbp: list[float]
    kind: Literal["heading", "item", "total"] = "item"


def revenue_statement(pack: ReviewPack, years: list[str]) -> list[Line]:
    """The lines of the revenue statement, less any item that is under £1 in all these years."""
    amounts = dict(zip(pack.revenue["line"], pack.revenue[years].to_numpy().tolist(), strict=True))

    def items(labels: dict[str, str]) -> list[Line]:
        shown = (line for line in labels if any(abs(each) >= 1 for each in amounts.get(line, [])))
        return [Line(labels[line], amounts[line]) for line in shown]

    kinds = INPUTS["target_revenue"].columns["kind"].choices
    adjustments = "One-off adjustments, on top of the target"
    return [
        Line("What must be recovered", [], "heading"),
        *items({f"Target: {in_words(kind)}": revenue_kind(kind) for kind in kinds}),
        Line("Target revenue", amounts["Target revenue"], "total"),
        Line("How the tariffs recover it", [], "heading"),
        *items(RECOVERY),
        *items({"Of which a sum left over": "Amount by which matching misses the target"}),
        *items({"Of which rounding": "Rounding of the published rates"}),
        Line("Revenue from the tariffs", amounts["Revenue from rounded tariffs"], "total"),
        *items({"Difference from target": "Over (+) or under (−) the target", adjustments: adjustments}),
    ]
