"""Where formulas stand: each sheet is a row of blocks, side by side, and each block is one table."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from xlsxwriter.utility import xl_col_to_name

from cdcm_pipeline.formulas.values import (
    Address,
    Formula,
    UntranslatableError,
    Value,
    cell_text,
    is_live,
    is_null,
    reference,
    result_of,
)

# Every block's first row of values. The rows above are for titles and headings.
FIRST_ROW = 8
_LONGEST_SHEET_NAME = 31
_LONGEST_FORMULA = 8192


def range_text(first: Address, last: Address | None = None) -> str:
    text = f"'{first.sheet}'!{xl_col_to_name(first.column)}{first.row + 1}"
    return text if last in (None, first) else f"{text}:{xl_col_to_name(last.column)}{last.row + 1}"


def ranges_text(addresses: Iterable[Address]) -> list[str]:
    """The fewest ranges, each down one column, that cover these cells."""
    runs: list[list[Address]] = []
    for address in sorted(addresses):
        if runs and runs[-1][1] == (address.sheet, address.column, address.row - 1):
            runs[-1][1] = address
        else:
            runs.append([address, address])
    return [range_text(first, last) for first, last in runs]


@dataclass
class Sheet:
    name: str
    # The blocks that have taken their place, from the left.
    blocks: list["Block"] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name = self.name[:_LONGEST_SHEET_NAME]

    def formula_text(self, formula: Formula) -> str:
        """A formula as it is typed in a cell of this sheet."""
        text = "=" + cell_text(formula).replace(f"'{self.name}'!", "")
        if len(text) > _LONGEST_FORMULA:
            raise UntranslatableError(f"{self.name}: a formula of more than {_LONGEST_FORMULA} characters")
        return text


class Block:
    """One table on a sheet. It is placed when one of its addresses is first needed, so an unused one is not shown."""

    def __init__(self, sheet: Sheet, title: str, columns: Sequence[str], hidden: Collection[str] = ()) -> None:
        self.sheet = sheet
        self.title = title
        self.columns = list(columns)
        self.shown = [place for place, name in enumerate(columns) if name not in hidden]
        self.rows: list[list[Value]] = []

    @cached_property
    def left(self) -> int:
        before = self.sheet.blocks[-1] if self.sheet.blocks else None
        self.sheet.blocks.append(self)
        return before.left + len(before.shown) + 1 if before else 0

    def show(self) -> "Block":
        """Take the next place on the sheet now."""
        _ = self.left
        return self

    def address(self, row: int, column: int) -> Address:
        return Address(self.sheet.name, self.left + self.shown.index(column), FIRST_ROW + row)

    def range(self, column: int, first: int = 0, last: int | None = None) -> str:
        """The range of part of a column; by default, all that the column holds so far."""
        last = len(self.rows) - 1 if last is None else last
        return range_text(self.address(first, column), self.address(last, column))

    def reference(self, row: int, column: int) -> Formula:
        value, address = self.rows[row][column], self.address(row, column)
        return reference(range_text(address), result_of(value), nullable=bool(is_null(value)), address=address)

    def add_row(self, values: Sequence[Value] = ()) -> int:
        self.rows.append(list(values))
        return len(self.rows) - 1

    def add_total(self, label: str) -> Value:
        """End a block of labels and numbers with their sum."""
        total = Formula(f"SUM({self.range(1)})", sum(result_of(row[1]) for row in self.rows))
        self.add_row([label])
        return self.add_cell(total)

    def add_cell(self, value: Value) -> Value:
        """Put a value next in the last row. Returns what other formulas should use in its place."""
        self.rows[-1].append(value)
        return self.reference(len(self.rows) - 1, len(self.rows[-1]) - 1) if is_live(value) else value
