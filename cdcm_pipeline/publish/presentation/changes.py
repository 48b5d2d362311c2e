"""The changes in the inputs that move the most money, in words."""

from typing import NamedTuple

from cdcm_pipeline.method.input_changes import LARGEST
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import input_name, item_and_measure
from cdcm_pipeline.rules.column_words import capitalised, in_words
from data_contracts.inputs import INPUTS

TITLE = "The changes in the inputs that move the most money"
NOTE = (
    "Each is priced by undoing it alone, and adding up the absolute changes in what each rate raises. "
    "They are listed whether or not they drew a warning."
)


class ShownChange(NamedTuple):
    label: str
    old: float | str
    new: float | str
    moved_gbp: float


def largest_changes(summary: Summary) -> list[ShownChange]:
    rows = summary.pack.input_changes.dropna(subset="moved_gbp").head(LARGEST).to_numpy().tolist()
    return [
        ShownChange(_label(table, row, column, summary.year), _shown(old), _shown(new), moved)
        for table, row, column, old, new, moved in rows
    ]


def _shown(value: float | str) -> float | str:
    return in_words(value) if isinstance(value, str) else value


def _label(table: str, row: str, column: str, year: str) -> str:
    if INPUTS[table].by_parameter:
        return input_name(table, row, year)
    item, measure = item_and_measure(table, row, input_name(table, column, year))
    return f"{capitalised(in_words(table))}, {item}: {measure}"
