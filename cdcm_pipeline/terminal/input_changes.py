"""Changed inputs, with the money that each moves."""

import pandas as pd

from cdcm_pipeline.problems import number_text
from cdcm_pipeline.terminal.layout import Column, laid_out
from cdcm_pipeline.terminal.text import one_line


def changes_table(changes: pd.DataFrame) -> str:
    """`changes` has `table, row, column, old, new, moved_gbp`."""
    names = [
        one_line(f"{table}: {row}" + ("" if column == "value" else f", {column}"))
        for table, row, column in changes[["table", "row", "column"]].to_numpy()
    ]
    sides = (Column(side.capitalize(), list(map(_cell, changes[side])), "", True) for side in ("old", "new"))
    return laid_out(
        [Column("Input", names), *sides, Column("Moves", list(map(_cell, changes["moved_gbp"])), "£", True)]
    )


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else "" if pd.isna(value) else number_text(value)
