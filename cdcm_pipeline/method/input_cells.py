"""Lists a batch's inputs one cell at a time, for the plausibility checks and for the review pack."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from data_contracts.batch import Batch, row_keys
from data_contracts.inputs import INPUTS


class InputCell(NamedTuple):
    scenario: int
    table: str
    row: str
    column: str
    value: float | str


def cells_in(batch: Batch, name_rows: Callable[[Batch, str], Iterable[str]]) -> Iterator[InputCell]:
    """Every cell that is not blank, row by row. `name_rows` gives a name to each row of one of the batch's tables."""
    for table, rows in batch.tables.items():
        columns = {name: column.dtype == "float64" for name, column in INPUTS[table].columns.items()}
        values, filled = (each.to_numpy(object).tolist() for each in (rows[[*columns]], rows[[*columns]].notna()))
        for scenario, row, *cells in zip(rows["scenario"], name_rows(batch, table), values, filled, strict=True):
            for (column, is_number), value, is_filled in zip(columns.items(), *cells, strict=True):
                if is_filled:
                    yield InputCell(scenario, table, row, column, value if is_number else str(value))


def row_names(batch: Batch, table: str) -> list[str]:
    """What findings call each row: its key, or else its first column, with a scenario's repeats numbered."""
    rows = batch.tables[table]
    names = row_keys(rows, INPUTS[table].key or list(INPUTS[table].columns)[:1]).str.strip("|")
    counts = names.groupby([rows["scenario"], names]).cumcount() + 1
    return [name if count == 1 else f"{name} ({count})" for name, count in zip(names, counts, strict=True)]
