"""Every number that has a usual range, as one long table, with the year before's number and its ranges."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.input_cells import cells_in, row_names
from cdcm_pipeline.rules.usual_ranges import SERVICE, RangeList, UsualRange, default_ranges, names_of, ranges_of
from cdcm_pipeline.rules.years import year_before
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import read_unchecked, years_of
from cdcm_pipeline.study.sources import arrow_rows
from data_contracts.batch import Batch
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS

# The row that stands for the sum of the revenue lines. The reader refuses a real line of this name.
TOTAL = "Total"
# The study's tables that change what is reported.
SETTINGS = ("usual_ranges", "volume_limits", "accepted_findings")
CELL = ["input_table", "row_key", "input_column"]
Cell = tuple[str, str, str]

_NAMES = [("scenario", pa.int32()), *((name, pa.string()) for name in CELL)]
_VALUES = pa.schema(
    [
        *_NAMES,
        ("value", pa.float64()),
        ("kind", pa.string()),
        ("service_gbp", pa.float64()),
        ("previous_value", pa.float64()),
    ]
)
_RANGES = pa.schema(
    [
        *_NAMES[1:],
        ("per", pa.string()),
        ("low", pa.float64()),
        ("high", pa.float64()),
        ("may_be_zero", pa.bool_()),
        ("change", pa.float64()),
        ("noise", pa.float64()),
        *((name, pa.string()) for name in ("per_table", "per_row", "per_column")),
    ]
)


def years_before(batch: Batch) -> dict[int, AreaYear]:
    years, folders_of = {}, cache(lambda area: area.years)
    for scenario, own in years_of(batch).items():
        year = year_before(own.year)
        if year in folders_of(own.area):
            years[scenario] = AreaYear(own.area, year)
    return years


def scenarios_before(batch: Batch) -> dict[int, int]:
    """For each scenario whose year before is in the batch too, that year's scenario."""
    numbers = {year: scenario for scenario, year in years_of(batch).items()}
    return {scenario: numbers[year] for scenario, year in years_before(batch).items() if year in numbers}


def _with_ranges(workspace: Workspace) -> Batch:
    """The workspace's tables that have rows, and any usual range."""
    batch = workspace.batch
    ranged = {each.table for each in default_ranges().ranges}
    if batch.has_rows("usual_ranges"):
        ranged |= set(batch.tables["usual_ranges"]["table"]) - {"usual_ranges"}
    return replace(batch, tables={name: rows for name, rows in batch.tables.items() if name in ranged and len(rows)})


def tables_of_year_before(workspace: Workspace) -> Batch:
    """The year before's tables, under the later year's scenario. A year that is not in the batch is read."""
    own = workspace.batch.tables
    batch = replace(
        workspace.batch, tables={name: own[name] for name in own if name not in SETTINGS and not INPUTS[name].per_area}
    )
    later = {earlier: scenario for scenario, earlier in scenarios_before(batch).items()}
    unread = {scenario: year for scenario, year in years_before(batch).items() if scenario not in later.values()}
    read = read_unchecked(unread, batch.tables)
    workspace.note_sources(read)
    tables = {
        name: pd.concat([rows.assign(scenario=rows["scenario"].map(later)), read.tables[name]], ignore_index=True)
        for name, rows in batch.only(list(later)).tables.items()
    }
    return replace(batch, tables=tables)


class Number(NamedTuple):
    """One input number.

    `kind` is a revenue line's kind; or the user type that a service model chiefly serves, at a cost of `service_gbp`.
    """

    value: float
    kind: str = ""
    service_gbp: float | None = None


# The limits on rates and typical bills are kept with those on the inputs.
_RESULTS = {("tariffs", "*", column): Number(0) for column in ("rate", "bill")}


def _numbers_in(batch: Batch) -> dict[int, dict[Cell, Number]]:
    """Each scenario's numbers, by their cells. A parameter is a row, as it is written."""
    cells = list(cells_in(batch, row_names))
    kinds = {cell[:3]: str(cell.value) for cell in cells if cell.column == "kind"}
    numbers: dict[int, dict[Cell, Number]] = {scenario: {} for scenario in batch.scenarios["scenario"]}
    for scenario, table, row, column, value in cells:
        if not isinstance(value, str):
            cell = (table, column, "value") if INPUTS[table].by_parameter else (table, row, column)
            numbers[scenario][cell] = Number(value, kinds.get((scenario, table, row), ""))
    for own in numbers.values():
        if lines := [number for cell, number in own.items() if cell[0] == "target_revenue"]:
            total = math.fsum(line.value for line in lines if line.kind != "outside_cdcm")
            own["target_revenue", TOTAL, "amount_gbp"] = Number(total)
        _add_service_costs(own)
    return numbers


def service_model_of(weight: Cell) -> Cell:
    """The cost that a weight of `service_model_use` multiplies."""
    return "service_models", weight[1].partition("|")[2], "cost_gbp"


def _add_service_costs(numbers: dict[Cell, Number]) -> None:
    """Give each user type's main service its whole cost, which areas split between weight and model as they like."""
    products: dict[str, dict[Cell, float]] = {}
    for cell in sorted(
        cell for cell in numbers if cell[0] == "service_model_use" and service_model_of(cell) in numbers
    ):
        products.setdefault(cell[1].partition("|")[0], {})[cell] = (
            numbers[cell].value * numbers[service_model_of(cell)].value
        )
    for user_type, own in products.items():
        weight = max(own, key=own.__getitem__)
        for cell in (cell for cell in (weight, service_model_of(weight)) if not numbers[cell].kind):
            numbers[cell] = Number(numbers[cell].value, user_type, sum(own.values()))


def _comparable(numbers: dict[Cell, Number], before: dict[Cell, Number]) -> dict[Cell, float]:
    """The year before's values, less those of a service whose weight and cost have both been restated."""

    def has_moved(cell: Cell) -> bool:
        return cell in before and not math.isclose(numbers[cell].value, before[cell].value, rel_tol=0.2)

    pairs = [(cell, service_model_of(cell)) for cell in numbers if cell[0] == "service_model_use"]
    restated = {cell for pair in pairs if pair[1] in numbers and all(map(has_moved, pair)) for cell in pair}
    return {cell: number.value for cell, number in before.items() if cell not in restated}


def arrow_table(rows: Collection[tuple[Any, ...]], schema: pa.Schema) -> pa.Table:
    return pa.table(list(zip(*rows, strict=True)) or [()] * len(schema), schema=schema)


def _numbers_of(workspace: Workspace) -> dict[int, dict[Cell, Number]]:
    return _numbers_in(_with_ranges(workspace))


def input_values(workspace: Workspace) -> pa.Table:
    last_year, ranged = workspace.once(tables_of_year_before), _with_ranges(workspace).tables
    own = workspace.once(_numbers_of)
    before = _numbers_in(
        replace(last_year, tables={name: rows for name, rows in last_year.tables.items() if name in ranged})
    )
    rows = []
    for scenario, numbers in own.items():
        previous = _comparable(numbers, before[scenario])
        rows += [(scenario, *cell, *number, previous.get(cell)) for cell, number in numbers.items()]
    return arrow_table(rows, _VALUES)


def divisor_of(cell: Cell, per: str) -> Cell:
    """The cell that a range's `per` names: a column of the same row, or else a parameter."""
    owner = _owner_of(cell[0], per)
    if owner is None:
        return "", "", ""
    return (owner.name, per, "value") if owner.by_parameter else (owner.name, cell[1], per)


@cache
def _owner_of(table: str, column: str) -> Contract | None:
    if not column.isidentifier() or column == SERVICE or table not in INPUTS:
        return None
    contracts = (INPUTS[table], *(each for each in INPUTS.values() if each.by_parameter))
    return next((contract for contract in contracts if column in contract.columns), None)


def input_ranges(workspace: Workspace) -> pa.Table:
    """The usual ranges of each scenario's cells. Years with the same overrides share one look-up for each cell."""
    ranges: list[tuple[Any, ...]] = []
    looked_up: dict[tuple[UsualRange, ...], dict[tuple[Cell, str], range]] = {}
    scenarios, places = list[int](), list[int]()
    for scenario, numbers in workspace.once(_numbers_of).items():
        overrides = tuple(map(UsualRange.of, workspace.batch.records("usual_ranges", scenario)))
        own, known = RangeList(overrides) if overrides else None, looked_up.setdefault(overrides, {})
        for cell, number in (numbers | _RESULTS).items():
            if (cell, number.kind) not in known:
                table, row, column = cell
                found = ranges_of(table, names_of(table, row, number.kind), column, own)
                known[cell, number.kind] = range(len(ranges), len(ranges) + len(found))
                ranges += [(*cell, *each[3:], *divisor_of(cell, each.per)) for each in found]
            places += known[cell, number.kind]
        scenarios += [scenario] * (len(places) - len(scenarios))
    rows = arrow_table(ranges, _RANGES).take(pa.array(places, pa.int32()))
    return rows.add_column(0, "scenario", pa.array(scenarios, pa.int32()))


def previous_volumes(workspace: Workspace) -> pa.Table:
    return arrow_rows(
        workspace.once(tables_of_year_before).tables.get("volumes", INPUTS["volumes"].frame([])), INPUTS["volumes"]
    )
