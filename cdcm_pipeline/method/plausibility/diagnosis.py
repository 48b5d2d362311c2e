"""Gathers the cells that are outside their limits into one finding for each slip."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from cdcm_pipeline.method.plausibility.causes import SWAPPED, TestedCell, are_swapped
from cdcm_pipeline.method.plausibility.input_values import TOTAL, Cell, divisor_of, service_model_of
from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.problems import counted, number_text
from cdcm_pipeline.rules.usual_ranges import OTHER_MWH
from data_contracts.inputs import INPUTS

# This many unusual cells in one column are reported as one slip.
_COLUMN_SLIP = 3
# With this many, the slip is taken to run down the whole column.
WHOLE_COLUMN = 6


class _Suspect(NamedTuple):
    cell: TestedCell
    cause: str
    correction: float
    partner: TestedCell | None = None


def cell_slips(indicators: pd.DataFrame) -> Iterator[Slip]:
    """The slips in single inputs. `indicators` is `input_indicators`, with the column `is_unexpected`."""
    rows = ["scenario", "input_table", "row_key"]
    in_doubt = indicators.merge(indicators.loc[indicators["is_unexpected"], rows].drop_duplicates())
    tests: dict[int, dict[Cell, list[dict[Any, Any]]]] = {}
    for test in in_doubt.to_dict("records"):
        cell = test["input_table"], test["row_key"], test["input_column"]
        tests.setdefault(test["scenario"], {}).setdefault(cell, []).append(test)
    for scenario, by_cell in tests.items():
        tables: dict[str, dict[str, list[TestedCell]]] = {}
        for (table, row, column), kept in _one_of_each_service(_without_doubtful_divisors(by_cell)).items():
            tables.setdefault(table, {}).setdefault(row, []).append(TestedCell(table, row, column, kept))
        for table, by_row in tables.items():
            suspects = [suspect for cells in by_row.values() for suspect in _suspects_in_row(cells)]
            totals = [each for each in suspects if (table, each.cell.row) == ("target_revenue", TOTAL)]
            groups = _grouped([each for each in suspects if each not in totals], table)
            yield from (_slip(scenario, group) for group in (*groups, totals) if group)


def _without_doubtful_divisors(tests: dict[Cell, list[dict[Any, Any]]]) -> dict[Cell, list[dict[Any, Any]]]:
    """Each cell's tests, less any ratio to a cell that is itself unusual."""
    doubtful = {cell for cell, own in tests.items() if any(test["is_unexpected"] for test in own)}
    kept = {
        cell: [test for test in own if divisor_of(cell, test["per"]) not in doubtful - {cell}]
        for cell, own in sorted(tests.items())
    }
    return {cell: own for cell, own in kept.items() if own}


def _one_of_each_service(tests: dict[Cell, list[dict[Any, Any]]]) -> dict[Cell, list[dict[Any, Any]]]:
    """The tests, less those of a service's weight or its model's cost where both are unusual. The likelier stays."""

    def has_moved(cell: Cell) -> bool:
        return any(test["is_unexpected"] and test["expectation"] == "change_in_input" for test in tests[cell])

    cleared = set()
    for weight in (cell for cell in tests if cell[0] == "service_model_use" and service_model_of(cell) in tests):
        cost = service_model_of(weight)
        if not all(any(test["is_unexpected"] for test in tests[cell]) for cell in (weight, cost)):
            continue
        weight_value, cost_value = (tests[cell][0]["figure"] for cell in (weight, cost))
        if has_moved(weight) != has_moved(cost):
            cleared.add(cost if has_moved(weight) else weight)
        else:  # Some areas fix the cost at 1,000 or 10,000, or the weight at 1. Then the other is the slip.
            is_unit_cost = cost_value in (1e3, 1e4)
            cleared.add(cost if weight_value != 1 and (is_unit_cost or not 0.15 < weight_value < 1) else weight)
    return {cell: own for cell, own in tests.items() if cell not in cleared}


def _suspects_in_row(cells: list[TestedCell]) -> list[_Suspect]:
    failing = sorted((cell for cell in cells if cell.failures), key=lambda cell: -cell.distance_from_expected)
    # One wrong number upsets its ratio to every other in the row, so a ratio alone blames only the furthest cell.
    blamed = [cell for cell in failing if any(test["per"] != OTHER_MWH for test in cell.failures)] or failing[:1]
    for cell in blamed[:2] if len(blamed) <= 2 else []:
        for other in cells:
            if other is not cell and are_swapped(cell, other):
                return [_Suspect(cell, SWAPPED, other.value, other)]
    return [_Suspect(cell, *cell.diagnosis()) for cell in blamed]


def _grouped(suspects: list[_Suspect], table: str) -> list[list[_Suspect]]:
    """The suspects in groups, one for each slip: those that share a row, a much-affected column, or a swap."""
    in_column = Counter(each.cell.column for each in suspects)
    groups: list[tuple[set[object], list[_Suspect]]] = []
    for each in suspects:
        links: set[object] = {("row", each.cell.row)}
        for cell in filter(None, (each.cell, each.partner)):
            if each.partner or (in_column[cell.column] >= _COLUMN_SLIP and not INPUTS[table].by_parameter):
                links.add(("column", cell.column))
        # A slip down a column of units upsets ratios even in rows where the units themselves pass.
        if all(test["per"] == OTHER_MWH for test in each.cell.failures):
            links |= {("column", name) for name, count in in_column.items() if count >= WHOLE_COLUMN and "mwh" in name}
        joined = [group for group in groups if group[0] & links]
        groups = [group for group in groups if not group[0] & links]
        groups.append((links.union(*(old for old, _ in joined)), [*(one for _, old in joined for one in old), each]))
    return [members for _, members in groups]


def _slip(scenario: int, group: list[_Suspect]) -> Slip:
    [(cause, _)] = Counter(each.cause for each in group).most_common(1)
    first, _, _, partner = max(
        (each for each in group if each.cause == cause), key=lambda each: abs(each.correction - each.cell.value)
    )
    statements = [first.statement()]
    if first.row == TOTAL:
        statements = [f"The lines sum to {number_text(first.value)}.", *statements]
        cause = "Is a line missing, mistyped or counted twice? If the change is real, sign it off."
    if partner:
        statements.append(f"It would suit {partner.column}, which has {number_text(partner.value)}.")
    if len(group) > 1:
        columns = ", ".join(sorted({each.cell.column for each in group}))
        statements.append(f"So too for {counted(len(group) - 1, 'more cell')}, in {columns}.")
    cells = [cell for each in group for cell in (each.cell, each.partner) if cell]
    corrections = {(each.cell.row, each.cell.column): each.correction for each in group}
    corrections |= {(each.cell.row, each.partner.column): each.cell.value for each in group if each.partner}
    expectations = {test["expectation"] for cell in cells for test in cell.failures}
    return Slip(
        scenario,
        first.table,
        first.row,
        first.column,
        statements,
        cause,
        expectations,
        {(cell.row, cell.column): cell.value for cell in cells},
        corrections,
        is_always_reported="mpans_with_units" in expectations,
        rests_on_year_before=expectations == {"change_in_input"},
    )
