from collections.abc import Iterator

import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.years import start_of
from data_contracts.batch import Batch, Finding, row_keys
from data_contracts.contract import BINARY_NOISE, Contract, field
from data_contracts.row_rules import at_rows, every_row_of

_LIST = rule_table("discount_list")
_PAIRS = [f"{row['boundary']}|{row['end_user']}" for row in _LIST.rows]
_HIGHER = [row["boundary"] for row in rule_table("boundaries").rows if row["is_higher"]]


def _boundaries_in(year: str) -> list[str]:
    existing = [row["boundary"] for row in rule_table("boundaries").rows if row["first_date"] <= start_of(year)]
    return [boundary for boundary in _LIST.column("boundary") if boundary in existing]


class LdnoDiscounts(pa.DataFrameModel):
    """Discounts for embedded networks: the four at the LV and HV boundaries, or from 2021/22 all 24."""

    boundary: str = field(
        "Where the LDNO's network starts.", choices=_LIST.column("boundary"), choices_in=_boundaries_in
    )
    end_user: str = field("The end user's supply.", choices=_LIST.column("end_user"))
    discount: float = field("Share of the tariff that the LDNO keeps.", unit="fraction", ge=-BINARY_NOISE, le=1)


def boundaries_are_complete(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """The four lower discounts are given. A higher boundary has all four of its own, or none."""
    named = rows[rows["boundary"].isin(_LIST.column("boundary")) & rows["end_user"].isin(_LIST.column("end_user"))]
    yield from at_rows(
        named[~row_keys(named, ["boundary", "end_user"]).isin(_PAIRS)],
        "end_user",
        "Found {end_user!r}, but the {boundary} boundary has no discount for that end user. Remove the row.",
    )
    yield from every_row_of(
        rows, ["boundary", "end_user"], [pair for pair in _PAIRS if pair.split("|")[0] not in _HIGHER]
    )
    for boundary in set(_HIGHER) & set(rows["boundary"].unique()):
        expected = [pair for pair in _PAIRS if pair.startswith(f"{boundary}|")]
        yield from every_row_of(rows[rows["boundary"] == boundary], ["boundary", "end_user"], expected)


CONTRACTS = [
    Contract(
        "ldno_discounts",
        LdnoDiscounts,
        key=("boundary", "end_user"),
        rules=(boundaries_are_complete,),
        required=True,
        derived_by="pcdm_discounts",
    )
]
