"""The sheets that formulas start from: the inputs, and the results that the workbook holds as given."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from cdcm_pipeline.formulas.context import Guard
from cdcm_pipeline.formulas.grid import Block, Sheet, range_text
from cdcm_pipeline.formulas.tables import Table
from cdcm_pipeline.formulas.values import COMPARISON, Address, Formula, all_of, any_of, compare, is_live, reference
from data_contracts.contract import Column, Contract

_SIGNS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<="}
_VALUE = 1
_ROWS_WATCHED_BELOW = 1000


@dataclass(frozen=True)
class InputCell:
    """A cell that may be edited. It is not `bounded` if the contract excuses it from the column's range."""

    column: Column
    row_name: str
    formula: Formula
    bounded: bool

    @property
    def requirement(self) -> str:
        return f"a number, {self.column.allowed_range}" if self.bounded and self.column.limits else "a number"

    @property
    def test(self) -> Formula:
        cell = self.formula
        is_empty = Formula(f"ISBLANK({cell.text})", bool(cell.null and cell.null.result))
        number = Formula(cell.text, 0 if is_empty.result else cell.result)
        limits = _within_limits(self.column, number) if self.bounded else True
        test = all_of(Formula(f"ISNUMBER({cell.text})", not is_empty.result), limits)
        return any_of(is_empty, test) if cell.null or cell.may_be_blank else test  # type: ignore[no-any-return]


def _within_limits(column: Column, value: object) -> object:
    return all_of(*(compare(_SIGNS[side], value, limit) for side, limit in column.limits.items()))


@dataclass
class GivenSheet:
    """A sheet of inputs or held results. `table` has a reference for each number, and `original` is a fixed copy."""

    block: Block
    original: Block
    table: Table
    contract: Contract | None = None
    inputs: dict[Address, InputCell] = field(default_factory=dict)
    # Each parameter's cell.
    names: dict[str, Address] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.block.title

    def edits(self, columns: Collection[str] | None = None) -> Formula:
        """A formula that counts the edited cells in these columns, or in the whole table."""
        last_row = len(self.block.rows) - 1
        if columns is None:
            spans = [((0, 0), (last_row, len(self.block.columns) - 1))]
        elif self.names:
            spans = [((row, _VALUE), (row, _VALUE)) for row, name in enumerate(self.names) if name in columns]
        else:
            spans = [((0, at), (last_row, at)) for at, name in enumerate(self.block.columns) if name in columns]
        return Formula("+".join(self._edits_in(*span) for span in spans) or "0", 0, COMPARISON + 1)

    def _edits_in(self, first: tuple[int, int], last: tuple[int, int]) -> str:
        now, before = (range_text(each.address(*first), each.address(*last)) for each in (self.block, self.original))
        return f"SUMPRODUCT(1*(({now}<>{before})+(ISBLANK({now})<>ISBLANK({before}))>0))"

    def guards(self) -> Iterator[Guard]:
        for cell in self.inputs.values():
            subject = f"In {self.name}, {cell.column.name} must be {cell.requirement}."
            yield Guard(subject, cell.row_name, cell.test)
        subject = "Names, choices and results held as given cannot be changed in the workbook."
        for column in range(len(self.block.columns)):
            for first, last in self._locked_runs(column):
                unchanged = compare("=", Formula(self._edits_in((first, column), (last, column)), 0), 0)
                yield Guard(subject, f"{self.name}, {self.block.columns[column]}", unchanged)
        height, last_column = len(self.block.rows), len(self.block.columns) - 1
        below = range_text(self.block.address(height, 0), self.block.address(height + _ROWS_WATCHED_BELOW, last_column))
        yield Guard("Rows cannot be added in the workbook.", self.name, Formula(f"COUNTA({below})=0", True, COMPARISON))

    def _locked_runs(self, column: int) -> list[list[int]]:
        runs: list[list[int]] = []
        for row in range(len(self.block.rows)):
            if self.block.address(row, column) not in self.inputs:
                if runs and runs[-1][1] == row - 1:
                    runs[-1][1] = row
                else:
                    runs.append([row, row])
        return runs


def given_sheet(name: str, rows: Table, originals: Sheet, contract: Contract | None = None) -> GivenSheet:
    """Lay a table out. Only a contract's numbers may be edited, and not in a row that came from history."""
    records = rows.records()
    by_parameter = bool(contract and contract.by_parameter)
    columns = [each for each in rows.columns if each != "scenario" and (not by_parameter or each in _columns(contract))]
    block = Block(Sheet(name), name, ["parameter", "value"] if by_parameter else columns).show()
    if by_parameter:
        block.rows = [[column, records[0][column]] for column in columns]
    else:
        block.rows = [[record[column] for column in columns] for record in records]
    original = Block(originals, name, [f"{column} as generated" for column in block.columns]).show()
    original.rows = block.rows
    sheet = GivenSheet(block, original, rows, contract)

    for row, record in enumerate(records):
        row_name = " | ".join(value for value in record.values() if isinstance(value, str)) if not by_parameter else ""
        for place, name_of_column in enumerate(columns):
            address = block.address(place, _VALUE) if by_parameter else block.address(row, place)
            value, column = record[name_of_column], _columns(contract).get(name_of_column)
            is_input = column is not None and column.kind == "number" and record.get("origin") != "history"
            if is_input or isinstance(value, float):
                nullable = bool(column and column.nullable)
                record[name_of_column] = reference(range_text(address), value, nullable=nullable, address=address)
            if column and is_live(cell := record[name_of_column]) and is_input:
                cell.may_be_blank = column.blank == 0
                sheet.inputs[address] = InputCell(column, row_name, cell, _within_limits(column, value) is not False)
            if by_parameter:
                sheet.names[name_of_column] = address
    sheet.table = Table(rows.columns, [list(record.values()) for record in records])
    return sheet


def _columns(contract: Contract | None) -> dict[str, Column]:
    return contract.columns if contract else {}
