"""Every row of this year's tables and last year's, as one long table, for the checks on their shapes."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.input_cells import row_names
from cdcm_pipeline.method.plausibility.input_values import arrow_table, tables_of_year_before
from cdcm_pipeline.method.trials import MONEY_LISTS
from data_contracts.batch import Batch
from data_contracts.contract import Contract
from data_contracts.forms import exists_in
from data_contracts.inputs import INPUTS

COLUMN_NOTES = {
    "position": "Empty where the order of the rows means nothing, so that sorting them rebuilds nothing.",
    "size": "A line's amount, or else the sum of the row's absolute figures.",
    "contents": "A digest of every cell in the row.",
    "must_change": "The table is never inherited.",
    "is_due": "For a row of last year's: this year should have it too.",
}
_SCHEMA = pa.schema(
    {
        "scenario": pa.int32(),
        "input_table": pa.string(),
        "is_last_year": pa.bool_(),
        "row_key": pa.string(),
        "position": pa.int32(),
        "kind": pa.string(),
        "size": pa.float64(),
        "contents": pa.string(),
        **dict.fromkeys(["is_money_line", "must_change", "is_due"], pa.bool_()),
    }
)


def input_rows(workspace: Workspace) -> pa.Table:
    last_year, rows = workspace.once(tables_of_year_before), list[tuple[Any, ...]]()
    for name in (name for name in last_year.tables if not INPUTS[name].by_parameter):
        for batch in (workspace.batch, last_year):
            if batch.has_rows(name):
                rows += _rows(workspace.batch, batch, INPUTS[name])
    return arrow_table(rows, _SCHEMA)


def _rows(this_year: Batch, batch: Batch, contract: Contract) -> Iterator[tuple[Any, ...]]:
    name, rows, is_last_year = contract.name, batch.tables[contract.name], batch is not this_year
    is_money = name in MONEY_LISTS
    sizes = rows["amount_gbp"] if is_money else rows[contract.number_columns].abs().sum(axis=1, min_count=1)
    cells = rows[list(contract.columns)].astype(object).where(rows.notna(), None).to_numpy().tolist()
    columns = [
        rows["scenario"],
        row_names(batch, name),
        rows.groupby("scenario").cumcount() + 1 if is_money or not contract.key else [None] * len(rows),
        rows["kind"] if "kind" in rows else [None] * len(rows),
        sizes.astype(object).where(sizes.notna(), None),
        (digest(*each)[:16] for each in cells),
        _are_due(this_year, rows, contract) if is_last_year else [False] * len(rows),
    ]
    for scenario, *about, is_due in zip(*columns, strict=True):
        yield scenario, name, is_last_year, *about, is_money, not contract.inherited, is_due


def _are_due(this_year: Batch, last_years: pd.DataFrame, contract: Contract) -> list[bool]:
    """Which of last year's rows this year should have too.

    Not those of one year's events, nor any that the rules withdrew, nor those of a table that is now had another way.
    """
    is_dated = any(contract.columns[name].kind in ("date", "month", "year") for name in contract.key)
    is_standing = contract.inherited or contract.required or contract.name in MONEY_LISTS
    if is_dated or not is_standing or not (contract.key or contract.number_columns):
        return [False] * len(last_years)

    def gives_it(scenario: int) -> bool:
        hows = {each.how for each in this_year.sources.get(scenario, []) if each.table == contract.name}
        return "derived" not in hows and (bool(hows) or not contract.inherited)

    years = dict(zip(this_year.scenarios["scenario"], this_year.scenarios["rules_year"], strict=True))
    giving = {scenario for scenario, year in years.items() if contract.applies_in(year) and gives_it(scenario)}
    keys = last_years[list(contract.key)].fillna("").to_numpy().tolist()
    return [
        scenario in giving and exists_in(contract, tuple(key), years[scenario])
        for scenario, key in zip(last_years["scenario"], keys, strict=True)
    ]
