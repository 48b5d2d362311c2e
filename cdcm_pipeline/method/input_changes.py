"""Lists the inputs that differ between two years, and prices each by undoing it alone."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.forecast_and_bridge.stored_inputs import batch_of
from cdcm_pipeline.method.input_cells import row_names
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.method.trials import MONEY_LISTS, Edit, Trial, money_moved
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch
from data_contracts.contract import Contract
from data_contracts.forms import exists_in
from data_contracts.inputs import INPUTS

# How many changes the report, the pack and the commands show.
LARGEST = 10
# Of the inputs that are not numbers, only these move a rate.
_TEXT_INPUTS = ("kind", "residual_method")
_TYPES = {
    "scenario": "int32",
    "position": "int32",
    **dict.fromkeys(["input_table", "row_key", "input_column"], "str"),
    **dict.fromkeys(["old_amount", "new_amount", "moved_gbp"], "float64"),
    **dict.fromkeys(["old_text", "new_text"], "str"),
}

Record = dict[Any, Any]


class _Change(NamedTuple):
    """One changed cell. `undoing` is None if the rules added or withdrew its row."""

    scenario: int
    table: str
    row: str
    column: str
    old: Any
    new: Any
    undoing: Edit | None


def changed_inputs(graph: Graph, years: Batch, pairs: Sequence[tuple[int, int]]) -> pd.DataFrame:
    """The changes in each pair of scenarios, the most money first. `years` has their inputs as the tariffs use them."""
    changes = [change for pair in pairs for name in years.tables for change in _changes(years, INPUTS[name], *pair)]
    moved: dict[int, float | None] = {}
    trials = {}
    for place, change in enumerate(changes):
        if change.table in MONEY_LISTS and change.column != "kind":
            moved[place] = abs((change.new or 0) - (change.old or 0))
        elif change.undoing:
            trials[place] = Trial(change.scenario, [change.undoing])
    moved |= zip(trials, money_moved(graph, years, list(trials.values())), strict=True)
    order = sorted(range(len(changes)), key=lambda place: (place not in moved, -round(moved.get(place) or 0)))
    rows = []
    for position, place in enumerate(order, 1):
        scenario, *cell, old, new, _ = changes[place]
        amounts, texts = (
            ((None, None), (old, new)) if cell[2] == "kind" or cell[1] in _TEXT_INPUTS else ((old, new), (None, None))
        )
        rows.append((scenario, position, *cell, *amounts, moved.get(place), *texts))
    return pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES).round({"moved_gbp": 0})


def as_listed(changes: pd.DataFrame) -> pd.DataFrame:
    """The changes as `table, row, column, old, new, moved_gbp`. An old or new value is a number, or else a name."""
    sides = {side: changes[f"{side}_amount"].astype(object).fillna(changes[f"{side}_text"]) for side in ("old", "new")}
    listed = changes.assign(**sides).rename(
        columns={"input_table": "table", "row_key": "row", "input_column": "column"}
    )
    return listed[["table", "row", "column", "old", "new", "moved_gbp"]].reset_index(drop=True)


def _records(years: Batch, contract: Contract, scenario: int) -> dict[str, Record]:
    own = replace(years, tables={contract.name: years.tables[contract.name]}).only([scenario])
    rows = own.tables[contract.name][list(contract.columns)]
    names = [""] * len(rows) if contract.by_parameter else row_names(own, contract.name)
    return dict(zip(names, rows.astype(object).where(rows.notna(), None).to_dict("records"), strict=True))


def _changes(years: Batch, contract: Contract, old_run: int, new_run: int) -> Iterator[_Change]:
    before, after = (_records(years, contract, run) for run in (old_run, new_run))
    both_years = years.scenarios.set_index("scenario").loc[[old_run, new_run], "rules_year"].tolist()
    for name in dict.fromkeys([*after, *before]):
        old, new = before.get(name), after.get(name)
        key = tuple((new or old or {})[part] for part in contract.key)
        is_in_both = all(contract.applies_in(year) and exists_in(contract, key, year) for year in both_years)
        texts = [column for column in _TEXT_INPUTS if column in contract.columns and old and new]
        for column in (*contract.number_columns, *texts):
            values = [side and side[column] for side in (old, new)]
            if not _is_same(*(contract.columns[column].blank if each is None else each for each in values)):
                undoing = Edit(contract.name, name, _undone(contract, column, old, new)) if is_in_both else None
                cell = (column, "value") if contract.by_parameter else (name, column)
                yield _Change(new_run, contract.name, *cell, values[0], values[1], undoing)


def _is_same(old: Any, new: Any) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=1e-12, abs_tol=1e-12)
    return bool(old == new)


def _undone(contract: Contract, column: str, old: Record | None, new: Record | None) -> Record | None:
    """The cells that put one cell back as it was; or None, if that takes removing its row."""
    blanks = {name: each.blank for name, each in contract.columns.items() if each.blank is not None}
    if old is None:
        return {column: blanks[column]} if column in blanks else None
    return (old | blanks if new is None else {}) | {column: old[column]}


def _load_changes(workspace: Workspace) -> None:
    this_year = tariff_inputs_of(workspace)
    scenarios = this_year.scenarios[~this_year.scenarios["scenario"].isin(workspace.failed_scenarios())]
    cells = workspace.db.frame("from earlier_inputs qualify year = max(year) over (partition by scenario)")
    earlier = batch_of(cells[cells["scenario"].isin(scenarios["scenario"])], scenarios)
    first = int(this_year.scenarios["scenario"].max()) + 1 if len(this_year) else 0
    earlier = earlier.copies(earlier.scenarios["scenario"].tolist(), first)
    pairs = list(zip(earlier.scenarios["scenario"], earlier.scenarios["owner"], strict=True))
    workspace.db.load("input_changes", changed_inputs(workspace.graph, Batch.joined([this_year, earlier]), pairs))


INPUT_CHANGES = Step(
    name="input_changes",
    group="review",
    description="Each input that differs from the year before's, with the money that it moves, the largest first.",
    law="Schedule 20 ¶1.1",
    build=_load_changes,
    inputs=("earlier_inputs", *used_tables().values()),
    key=("scenario", "position"),
    when=("earlier_inputs",),
    reruns=("trial_movements",),
    column_notes={"moved_gbp": "Empty for a row that the rules added or withdrew."},
)
