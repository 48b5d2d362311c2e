"""A finding for rates and typical bills far from the year before's, unless an input's finding explains them."""

import pandas as pd

from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.problems import counted, money_text, number_text

# An input's finding explains the movement if it moves at least this share of the same money.
_EXPLAINING_SHARE = 0.25


def with_movements(slips: list[Slip], failures: pd.DataFrame) -> list[Slip]:
    """The priced slips, and one for each year's `failures` in `movement_indicators` that none of them explains."""
    added = []
    for _, found in failures.groupby("scenario"):
        movement = _slip(found)
        own = (slip for slip in slips if slip.scenario == movement.scenario)
        largest = max(own, key=lambda slip: slip.moved_gbp or 0, default=None)
        if largest and (largest.moved_gbp or 0) >= _EXPLAINING_SHARE * (movement.moved_gbp or 0):
            largest.expectations |= movement.expectations
        else:
            added.append(movement)
    return [*slips, *added]


def _slip(found: pd.DataFrame) -> Slip:
    bills = found[found["input_column"] == "bill"]
    shown = (bills if len(bills) else found).sort_values(["moved_gbp", "row_key"], ascending=False)
    first = shown.iloc[0]
    if len(bills):
        moved = f"The typical {first['row_key']} bill is {money_text(first['figure'], 2)} a year"
        statement = f"{moved}, against {money_text(first['expected'], 2)} at last year's rates."
    else:
        moved = f"The {first['input_column']} rate of {first['row_key']} is {number_text(first['figure'])}"
        statement = f"{moved}, against {number_text(first['expected'])} last year."
    others = f"So too for {counted(len(shown) - 1, 'more bill' if len(bills) else 'more rate')}."
    return Slip(
        int(first["scenario"]),
        "tariffs",
        first["row_key"],
        first["input_column"],
        [statement, others] if len(shown) > 1 else [statement],
        "No one input explains it: `cdcm compare --bridge` shows the steps.",
        set(found["expectation"]),
        {(row["row_key"], row["input_column"]): round(row["figure"], 3) for row in shown.to_dict("records")},
        moved_gbp=float(shown["moved_gbp"].sum()),
        rests_on_year_before=True,
    )
