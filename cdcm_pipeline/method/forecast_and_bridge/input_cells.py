"""Converts several years' tariff inputs to one long table with a row for each cell, and back."""

import pandas as pd

from cdcm_pipeline.method.tariff_inputs import used_tables
from data_contracts.batch import Batch, row_keys
from data_contracts.inputs import INPUTS

CELL_TYPES = {
    "scenario": "int32",
    "year": "str",
    "rules_year": "str",
    "input_table": "str",
    "row_key": "str",
    "input_column": "str",
    "amount": "float64",
    "text": "str",
    "status": "str",
    "reason": "str",
}


def no_cells() -> pd.DataFrame:
    return pd.DataFrame(columns=list(CELL_TYPES)).astype(CELL_TYPES)


def cell_keys(batch: Batch, table: str) -> pd.Series:
    """Each row's key. The rows of a table that has none are numbered."""
    contract, rows = INPUTS[table], batch.tables[table]
    if contract.key or contract.by_parameter:
        return row_keys(rows, contract.key)
    return (rows.groupby("scenario").cumcount() + 1).map("{:03d}".format)


def cells_of(batch: Batch, owners: dict[int, int], status: str) -> pd.DataFrame:
    """`owners` gives, for each of the batch's scenarios, the scenario whose review pack it belongs to."""
    years = batch.scenarios.set_index("scenario")[["year", "rules_year"]].to_dict("index")
    cells = []
    for name, rows in batch.tables.items():
        contract = INPUTS[name]
        for key, row in zip(cell_keys(batch, name), rows.to_dict("records"), strict=True):
            if row["scenario"] in owners:
                owner = (owners[row["scenario"]], *years[row["scenario"]].values(), name, key)
                for column in (column for column in contract.columns if pd.notna(row[column])):
                    is_number = contract.columns[column].dtype == "float64"
                    value = (row[column], None) if is_number else (None, str(row[column]))
                    cells.append((*owner, column, *value, status, None))
    return pd.DataFrame(cells, columns=list(CELL_TYPES)).astype(CELL_TYPES)


def batch_of(cells: pd.DataFrame, areas: dict[int, str]) -> Batch:
    """A scenario for each owner and year, in order. The frame of scenarios gains `owner`."""
    cells = cells[cells["input_table"].isin(used_tables())]
    years = (
        cells[["scenario", "year", "rules_year"]].drop_duplicates().sort_values(["scenario", "year"], ignore_index=True)
    )
    numbers = {
        (owner, year): number for number, (owner, year) in enumerate(zip(years["scenario"], years["year"], strict=True))
    }
    records: dict[str, dict[tuple[int, str], dict[str, object]]] = {name: {} for name in used_tables()}
    columns = (
        cells[name].tolist()
        for name in ("scenario", "year", "input_table", "row_key", "input_column", "amount", "text")
    )
    for owner, year, table, key, column, amount, text in zip(*columns, strict=True):
        record = records[table].setdefault((numbers[owner, year], key), {"scenario": numbers[owner, year]})
        record[column] = text if isinstance(text, str) else amount
    scenarios = years.assign(
        owner=years["scenario"], area=years["scenario"].map(areas), scenario=years.index, name="", has_history=False
    )
    return Batch(scenarios, {name: INPUTS[name].frame(list(rows.values())) for name, rows in records.items()})
