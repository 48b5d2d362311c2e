"""A sheet whose cells are found by position, and whose problems name the cell."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from cdcm_pipeline.files.cells import known_name, number_of, plain, text_of
from cdcm_pipeline.files.workbook_reading import column_letters
from cdcm_pipeline.problems import Problem, Severity, quoted, suggestion
from data_contracts.inputs.volumes import TARIFFS

_NAMES = tuple(TARIFFS)


@dataclass(frozen=True)
class Sheet:
    """One sheet's cells. Rows and columns count from 0, and `name` includes the file's name."""

    name: str
    rows: Sequence[Sequence[Any]]

    def cell(self, row: int, column: int) -> Any:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.cell(row, column))

    def number(self, row: int, column: int, problems: list[Problem]) -> float | None:
        """A cell's number, or None if it is blank or a dash. A cell that cannot be read adds to `problems`."""
        try:
            return number_of(self.cell(row, column))
        except ValueError as reason:
            problems.append(self.problem(f"Found {quoted(self.text(row, column))}, {reason}", row, column))
            return None

    def find_row(self, first_cell: str) -> int | None:
        return next((row for row in range(min(len(self.rows), 200)) if plain(self.text(row, 0)) == first_cell), None)

    def problem(self, message: str, row: int, column: int, severity: Severity = "error") -> Problem:
        letters = column_letters(column)
        return Problem(f"Cell {letters}{row + 1}: {message}", severity, file=self.name, row=row + 1, column=letters)

    def unrounded(self, rate: float, row: int, column: int) -> Problem:
        message = f"Found {quoted(rate)}, which has more decimals than a published rate. It is read as rounded."
        return self.problem(message, row, column, "warning")


def as_shown(number: float, decimals: int) -> float:
    """Rounds as the macro `spreadsheet_round` does, without starting a database. A test keeps the two equal."""
    return float(Decimal(f"{number:.15g}").quantize(Decimal(10) ** -decimals, ROUND_HALF_UP, Context(prec=400))) + 0


def tariff_rows(sheet: Sheet, problems: list[Problem], elsewhere: Collection[str] = ()) -> Iterator[tuple[int, str]]:
    """Each row below `Tariff name`, with its tariff. An unknown or repeated name adds to `problems`."""
    seen = set(elsewhere)
    heading = sheet.find_row("tariffname")
    if heading is None:
        problems.append(
            sheet.problem("There is no `Tariff name` heading in column A. Is this a schedule of charges?", 0, 0)
        )
        return
    for row in range(heading + 1, len(sheet.rows)):
        written = sheet.text(row, 0)
        if not written or written.startswith("*"):
            return
        tariff = known_name(written, _NAMES)
        if tariff in seen:
            problems.append(sheet.problem(f"Found {quoted(written)} again. Keep one of the two.", row, 0))
        elif tariff:
            seen.add(tariff)
            yield row, tariff
        else:
            problems.append(
                sheet.problem(f"Found {quoted(written)}, which is not a tariff. {suggestion(written, TARIFFS)}", row, 0)
            )
