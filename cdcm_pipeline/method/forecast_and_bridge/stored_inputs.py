"""Stores several years' tariff inputs as one long table with a row for each cell, and reads them back."""

import pandas as pd

from cdcm_pipeline.method.input_cells import cells_in
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch, row_keys
from data_contracts.inputs import INPUTS

CELL_KEY = ("scenario", "year", "input_table", "row_key", "input_column")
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


def stored_cells(batch: Batch, owners: dict[int, int], status: str) -> pd.DataFrame:
    """A row for each cell. `owners` gives, for each scenario to store, the scenario whose review pack it belongs to."""
    years = {each.scenario: (each.year, each.rules_year) for each in batch.scenarios.itertuples()}
    cells = [
        (
            owners[scenario],
            *years[scenario],
            *cell,
            *((None, value) if isinstance(value, str) else (value, None)),
            status,
            None,
        )
        for scenario, *cell, value in cells_in(batch.only(list(owners)), cell_keys)
    ]
    return pd.DataFrame(cells, columns=list(CELL_TYPES)).astype(CELL_TYPES)


def batch_of(cells: pd.DataFrame, owners: pd.DataFrame) -> Batch:
    """The stored cells as a batch, with a scenario for each owner and year. Its frame of scenarios gains `owner`."""
    areas = owners.set_index("scenario")["area"]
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
