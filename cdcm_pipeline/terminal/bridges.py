"""The bridge: for each tariff, its old rates, what each step did to them, and its new rates."""

import pandas as pd

from cdcm_pipeline.rules.rate_words import RATE_UNITS
from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS
from cdcm_pipeline.terminal.layout import Column, laid_out
from cdcm_pipeline.terminal.summaries import as_many_as_fit, left_out, main_first
from cdcm_pipeline.terminal.tables import change_cell, rate_cell
from cdcm_pipeline.terminal.text import paragraph

# A step's effect is on the unrounded rate, so it is shown to more decimals than the rate.
_MORE_DECIMALS = 1
_ORDER_MATTERS = "Each step's effect depends on this order. Steps with no effect are left out."


def bridge_text(steps: pd.DataFrame, *, in_full: bool) -> str:
    """The bridge as text, main tariffs first. `steps` has `tariff, component, word, step, change, old, new`."""
    by_tariff = {str(name): rows for name, rows in steps.groupby("tariff", sort=False)}
    order = list(dict.fromkeys(steps["step"]))
    if in_full:
        return "\n\n".join([*(_table(rows, order) for rows in by_tariff.values()), paragraph(_ORDER_MATTERS)])
    moved = steps.loc[(steps["new"] - steps["old"]).abs() > 1e-9, "tariff"].tolist()
    names = main_first(moved or list(by_tariff))[: len(COMPONENTS) * 2]
    tables = [_table(by_tariff[name], order) for name in names]

    def text_of(count: int) -> str:
        return "\n\n".join([*tables[:count], paragraph(_ORDER_MATTERS)]) + left_out(by_tariff, names[:count])

    return as_many_as_fit(text_of, len(names))


def _table(rows: pd.DataFrame, order: list[str]) -> str:
    effects = dict(zip(zip(rows["step"], rows["component"], strict=True), rows["change"], strict=True))
    rates = rows.drop_duplicates("component").to_dict("records")

    def effect(step: str, component: str) -> float:
        return round(float(effects.get((step, component), 0)), DECIMALS[component] + _MORE_DECIMALS)

    steps = [step for step in order if any(effect(step, rate["component"]) for rate in rates)]
    labels = ["Old rate", *(f"  {step}" for step in steps), "New rate", "Change"]
    columns = [Column("Step", labels)]
    for rate in rates:
        component, places = rate["component"], DECIMALS[rate["component"]]
        moves = [change_cell(effect(step, component) or float("nan"), places + _MORE_DECIMALS) for step in steps]
        totals = [
            rate_cell(rate["old"], places),
            rate_cell(rate["new"], places),
            change_cell(rate["new"] - rate["old"], places),
        ]
        old, new, change = (total + " " * _MORE_DECIMALS for total in totals)  # So that the decimal points line up.
        columns.append(Column(rate["word"].capitalize(), [old, *moves, new, change], RATE_UNITS[component], True))
    return f"{paragraph(rows['tariff'].iloc[0])}\n{laid_out(columns)}"
