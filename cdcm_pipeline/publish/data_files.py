"""The published CSV files, and the database of every input and working."""

import pandas as pd

from cdcm_pipeline.engine.database import identifier, literal
from cdcm_pipeline.engine.ledger import LEDGER_SCHEMA
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.csv_writing import write_csv
from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS


def in_input_format(rows: pd.DataFrame, contract: Contract) -> pd.DataFrame:
    """One scenario's rows as a user would write them, with names in the law's order."""
    columns = rows[list(contract.columns)]
    if contract.by_parameter:
        return pd.DataFrame({"parameter": columns.columns, "value": columns.iloc[0].to_numpy()}).dropna().astype(str)

    def in_law_order(names: pd.Series) -> pd.Series:
        choices = contract.columns[str(names.name)].choices
        return names.map(choices.index) if choices else names

    return columns.sort_values(list(contract.key), key=in_law_order) if contract.key else columns


def write_tariffs(workspace: Workspace) -> None:
    tariffs = workspace.table("tariffs")[["tariff", *COMPONENTS]]
    write_csv(workspace.folder_for("tariffs_csv") / "tariffs.csv", tariffs, DECIMALS)


def _write_as_used(workspace: Workspace, name: str) -> None:
    rows = in_input_format(workspace.table(f"{name}_used"), INPUTS[name])
    write_csv(workspace.folder_for(f"{name}_csv") / f"{name}.csv", rows)


def write_load_characteristics(workspace: Workspace) -> None:
    _write_as_used(workspace, "load_characteristics")


def write_ldno_discounts(workspace: Workspace) -> None:
    _write_as_used(workspace, "ldno_discounts")


def _views_of_files(workspace: Workspace) -> set[str]:
    """The views that read staged history from the working folder. They would break wherever the model was sent."""
    names: set[str] = set()
    for step in workspace.graph.annual_steps:
        reads_files = not isinstance(step, SqlStep) or not names.isdisjoint(step.reads)
        if step.is_view and reads_files and workspace.applies(step.name):
            names.add(step.name)
    return names


def write_model(workspace: Workspace) -> None:
    """Copy the working database to `model.duckdb`, so that a user who holds it open cannot block the next run."""
    db = workspace.db
    [(working,)] = db.rows("select current_database()")
    path = workspace.folder_for("model_duckdb") / "model.duckdb"
    db.execute(f"attach {literal(path)} as published (block_size 16384)")
    try:
        db.execute(f"copy from database {identifier(working)} to published")
        db.execute(f"drop schema published.{LEDGER_SCHEMA} cascade")
        with db.transaction():
            for name in _views_of_files(workspace):
                db.execute(f"drop view if exists published.{identifier(name)}")
            for (name,) in db.rows("select table_name from duckdb_tables() where database_name = 'published'"):
                if step := workspace.graph.steps.get(name):
                    comment = " ".join(filter(None, [step.description, step.law]))
                    db.execute(f"comment on table published.{identifier(name)} is {literal(comment)}")
    finally:
        db.execute("detach published")
