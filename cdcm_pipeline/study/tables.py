"""Reads one table, from a CSV file, a sheet or a frame, into rows typed as its contract asks."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from cdcm_pipeline import limits
from cdcm_pipeline.files import text_files
from cdcm_pipeline.files.cells import plain, text_of, value_of
from cdcm_pipeline.files.llfc_lists import llfc_columns, llfc_table
from cdcm_pipeline.files.numbers import DecimalMark, decimal_mark
from cdcm_pipeline.files.sheets import Sheet
from cdcm_pipeline.files.workbook_reading import Workbook
from cdcm_pipeline.problems import InputError, Problem, quoted, refusal, suggestion
from cdcm_pipeline.study import forms
from cdcm_pipeline.study.stray_rows import NumberedRows, stray_rows
from data_contracts.batch import Origin
from data_contracts.contract import Column, Contract


@dataclass(frozen=True)
class Grid:
    """The cells of a file or sheet, before any is understood. Only a text file has a delimiter."""

    file: str
    rows: Sequence[Sequence[Any]]
    delimiter: str | None = None
    sha256: str | None = None
    # The number that a spreadsheet shows beside the first of the rows.
    first_row: int = 1
    hidden_rows: frozenset[int] = frozenset()


@dataclass
class Table:
    """The rows read from one table. A cell that could not be read has a problem here, and no value in its record."""

    records: list[dict[str, Any]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    sha256: str | None = None


def headings_of(contract: Contract) -> list[str]:
    return ["parameter", "value"] if contract.by_parameter else [each.heading for each in contract.columns.values()]


def _heading_score(row: Sequence[Any], contract: Contract) -> int:
    return len({plain(text_of(cell)) for cell in row[:500]} & set(map(plain, headings_of(contract))))


def grid_of_sheet(workbook: Workbook, sheet: str, file: str) -> Grid:
    return Grid(file, workbook.rows(sheet), sha256=workbook.sha256, hidden_rows=workbook.hidden_rows(sheet))


def grid_of_file(path: Path, file: str, contract: Contract | None = None) -> Grid:
    """The cells of a CSV file or workbook. With no contract, the delimiter is the one that makes the most cells."""
    name = contract.name if contract else path.stem
    content = text_files.read_bytes(path, file)
    if text_files.is_workbook(content):
        workbook = Workbook(content, file)
        named = [sheet for sheet in workbook.sheet_names if plain(sheet) == plain(name)]
        if not named and len(workbook.sheet_names) != 1:
            raise refusal(f"This workbook has several sheets. Name the one to read {name}.", file)
        return grid_of_sheet(workbook, (named or workbook.sheet_names)[0], file)
    text = text_files.decoded(content, file)
    delimiter = text_files.delimiter_of(text, lambda row: _heading_score(row, contract) if contract else len(row))
    return Grid(file, text_files.split_rows(text, delimiter, file), delimiter, sha256(content).hexdigest())


def grid_of_frame(frame: pd.DataFrame, contract: Contract) -> Grid:
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    if contract.by_parameter and len(frame) == 1 and not _heading_score(list(frame.columns), contract):
        given = frame.drop(columns=["area", "year", "scenario"], errors="ignore")
        frame = given.melt(var_name="parameter").dropna()
    return Grid(
        f"the frame {contract.name}",
        [list(frame.columns), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()],
    )


def read_table(grid: Grid, contract: Contract) -> Table:
    """Read a grid's rows. Raises InputError only if it has no usable headings or is too big."""
    if contract.name == "llfcs" and any(map(llfc_columns, grid.rows[: text_files.HEADING_SEARCH_ROWS])):
        pasted = llfc_table(Sheet(grid.file, grid.rows)).to_dict("records")  # Straight from Annex 1.
        return Table(
            [
                {
                    "llfc": each["llfc"],
                    "tariff": each["tariff"],
                    "measurement_class": None,
                    "closed": each["closed"],
                    "origin": Origin(grid.file, each["row"]),
                }
                for each in pasted
            ],
            [],
            grid.sha256,
        )
    heading_index, places = _find_headings(grid, contract)
    table = Table(sha256=grid.sha256)
    body = list(_body(grid, heading_index, places, table))
    if any(map(forms.is_aside, headings := grid.rows[heading_index])):
        table.problems += forms.forgotten_cells(grid.file, headings, body, places, contract)
        body = forms.filled_rows(body, places, contract)
    if len(body) > limits.TABLE_ROWS:
        message = f"This table has more than the limit of {limits.TABLE_ROWS:,} rows. Delete those that are not needed."
        raise refusal(message, grid.file)
    numeric = [
        place
        for name, place in places.items()
        if (name == "value" and contract.by_parameter)
        or (name in contract.columns and contract.columns[name].kind.startswith(("number", "whole")))
    ]
    texts = {row[place] for _, row in body for place in numeric if isinstance(row[place], str)}
    reader = _CellReader(grid.file, decimal_mark(map(text_of, texts), grid.delimiter), table)
    strays = stray_rows(body, places, contract, reader.mark)
    for number, message in strays.items():
        reader.refuse(message, number)
    body = [(number, row) for number, row in body if number not in strays]
    table.problems += [*_short_row_warning(grid, body, places, contract), *_hidden_row_warning(grid, body)]
    (_read_parameters if contract.by_parameter else _read_rows)(body, places, contract, reader)
    return table


def is_blank_form(grid: Grid, contract: Contract) -> bool:
    """Whether this is a sheet of an input workbook on which nothing has been filled in."""
    if not any(forms.is_aside(cell) for row in grid.rows[: text_files.HEADING_SEARCH_ROWS] for cell in row):
        return False
    heading_index, places = _find_headings(grid, contract)
    return any(map(forms.is_aside, grid.rows[heading_index])) and all(
        forms.is_untouched(row, places, contract) for _, row in _body(grid, heading_index, places, Table())
    )


def _find_headings(grid: Grid, contract: Contract) -> tuple[int, dict[str, int]]:
    expected = headings_of(contract)
    top = grid.rows[: text_files.HEADING_SEARCH_ROWS]
    index, best = 0, 0
    for number, row in enumerate(top):
        if best < len(expected) and (score := _heading_score(row, contract)) > best:
            index, best = number, score
    if not best:
        is_empty = not any(text_of(cell) for row in top for cell in row)
        found = "This table is empty." if is_empty else "No heading row was found."
        raise refusal(f"{found} It needs the headings {','.join(expected)}.", grid.file, 1)
    written = ["" if forms.is_aside(cell) else text_of(cell) for cell in top[index]]
    spelled = [plain(heading) for heading in written]
    others = {plain(heading): heading for heading in written if plain(heading) not in map(plain, expected)}
    optional = {column.heading for column in contract.columns.values() if column.optional}
    problems = []
    for name in expected:
        near = get_close_matches(plain(name), others, n=1, cutoff=0.8)
        if spelled.count(plain(name)) > 1:
            problems.append(
                Problem("This heading appears twice. Keep one.", file=grid.file, row=index + 1, column=name)
            )
        elif plain(name) not in spelled and (near or name not in optional):
            remedy = f"If it is {quoted(others[near[0]])}, rename that." if near else "Add it."
            problems.append(Problem(f"There is no column {name}. {remedy}", file=grid.file, row=index + 1, column=name))
    if problems:
        raise InputError(problems)
    names = expected if contract.by_parameter else contract.columns
    return index, {
        name: spelled.index(plain(heading))
        for name, heading in zip(names, expected, strict=True)
        if plain(heading) in spelled
    }


def _body(grid: Grid, heading_index: int, places: dict[str, int], table: Table) -> Iterator[tuple[int, Sequence[Any]]]:
    """The rows of data, numbered as a spreadsheet shows them, and as wide as the headings."""
    headings = grid.rows[heading_index]
    rows = [
        (number, row)
        for number, row in enumerate(grid.rows[heading_index + 1 :], start=heading_index + 1 + grid.first_row)
        if row != headings and not _is_blank_or_comment(row, places)
    ]
    ends_with_delimiter = len({len(row) for _, row in rows}) == 1
    for number, row in rows:
        extra = row[len(headings) :]
        if grid.delimiter and extra and (any(map(text_of, extra)) or not ends_with_delimiter):
            message = (
                f"This row has {len(row)} cells under {len(headings)} headings, so its values may have slipped. "
                f"Put quotation marks round any value that contains {grid.delimiter!r}, or remove the extra cell."
            )
            table.problems.append(Problem(message, file=grid.file, row=number))
        elif grid.delimiter and any(cell.count("\n") and cell.count(grid.delimiter) >= len(headings) for cell in row):
            message = "A quotation mark here is not closed, so the rows below have run into one cell. Close it."
            table.problems.append(Problem(message, file=grid.file, row=number))
        else:
            yield number, [*row, *[""] * (len(headings) - len(row))]


def _short_row_warning(grid: Grid, body: NumberedRows, places: dict[str, int], contract: Contract) -> list[Problem]:
    """A warning of rows with too few cells. Leaving off empty cells is harmless, but a lost cell looks the same."""
    zeroed = [place for name, place in places.items() if name in contract.columns and contract.columns[name].blank == 0]
    short = [number for number, _ in body if zeroed and len(grid.rows[number - grid.first_row]) <= max(zeroed)]
    if not grid.delimiter or not short:
        return []
    others = f", as do {len(short) - 1} more" if len(short) > 1 else ""
    message = (
        f"This row has fewer cells than the headings{others}, and the rest are taken as 0. "
        "Check that no cell was lost and the file is not cut short, then add the missing separators."
    )
    return [Problem(message, "warning", file=grid.file, row=short[0])]


def _hidden_row_warning(grid: Grid, body: NumberedRows) -> list[Problem]:
    hidden = [number for number, _ in body if number in grid.hidden_rows]
    if not hidden:
        return []
    others = f", like {len(hidden) - 1} more down to row {hidden[-1]}" if len(hidden) > 1 else ""
    message = f"Row {hidden[0]} is hidden{others}, but it is counted. Unhide it if that is meant; if not, delete it."
    return [Problem(message, "warning", file=grid.file, row=hidden[0])]


def _is_blank_or_comment(row: Sequence[Any], places: dict[str, int]) -> bool:
    filled = (text for place in places.values() if place < len(row) and (text := text_of(row[place])))
    first = next(filled, None)
    return first is None or (first.startswith("# ") and next(filled, None) is None)


@dataclass
class _CellReader:
    file: str
    mark: DecimalMark
    table: Table
    _seen: dict[tuple[str, type, object], object] = field(default_factory=dict)

    def value(self, cell: object, column: Column, row: int, heading: str, row_name: str | None) -> object:
        cell = cell if isinstance(cell, Hashable) else str(cell)
        seen_as = (column.name, type(cell), cell)
        try:
            if seen_as not in self._seen:
                self._seen[seen_as] = value_of(cell, column, self.mark)
        except ValueError as reason:
            self.refuse(f"Found {quoted(text_of(cell))}, {reason}", row, heading, row_name)
        return self._seen.get(seen_as)

    def refuse(self, message: str, row: int, heading: str | None = None, row_name: str | None = None) -> None:
        self.table.problems.append(Problem(message, file=self.file, row=row, column=heading, row_name=row_name))
        if len(self.table.problems) >= limits.PROBLEMS_PER_FILE:
            stop = Problem("There are too many problems to list: reading stopped here.", file=self.file, row=row)
            raise InputError([*self.table.problems, stop])


def _read_rows(body: NumberedRows, places: dict[str, int], contract: Contract, reader: _CellReader) -> None:
    for number, row in body:
        row_name = "|".join(text_of(row[places[part]])[:80] for part in contract.key if part in places) or None
        record = {
            name: reader.value(row[places[name]], column, number, column.heading, row_name)
            if name in places
            else column.blank
            for name, column in contract.columns.items()
        }
        if record.get("end") == "00:00":
            record["end"] = "24:00"  # A span that ends at midnight ends the day.
        reader.table.records.append({**record, "origin": Origin(reader.file, number)})


def _read_parameters(body: NumberedRows, places: dict[str, int], contract: Contract, reader: _CellReader) -> None:
    columns = {plain(name): column for name, column in contract.columns.items()}
    record = {name: column.blank if column.optional else None for name, column in contract.columns.items()}
    rows: dict[str, int] = {}
    for number, row in body:
        written = text_of(row[places["parameter"]])
        column = columns.get(plain(written))
        if column is None:
            hint = suggestion(written, contract.columns)
            reader.refuse(f"Found {quoted(written)}, which is not a parameter. {hint}", number, "parameter")
        elif column.name in rows:
            message = f"Found {quoted(written)} again: row {rows[column.name]} already has it. Keep one of the two."
            reader.refuse(message, number, "parameter")
        else:
            rows[column.name] = number
            record[column.name] = reader.value(row[places["value"]], column, number, "value", column.name)
    reader.table.records.append({**record, "origin": Origin(reader.file, None, rows)})
