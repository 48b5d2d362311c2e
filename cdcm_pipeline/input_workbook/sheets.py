"""Writes one table's sheet: notes above the headings, cells to fill in, and columns beside them that are not read."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from cdcm_pipeline.files.workbook_reading import column_letters
from cdcm_pipeline.files.workbook_writing import HEADING, PLAIN, TITLE, WRAPPED, Book, Page, Style, height_for
from cdcm_pipeline.input_workbook.columns import allowed_words, is_number, number_format, unit_words, usual_words
from cdcm_pipeline.input_workbook.plan import Form, FormRow
from cdcm_pipeline.input_workbook.validation import DropDowns
from cdcm_pipeline.study.forms import NOT_READ, last_year_heading
from data_contracts.contract import Column
from data_contracts.forms import choices_in, label_columns, listed_rows, unused_columns

TO_FILL = {"bg_color": "#FFF9DB", "font_color": "#0B3D91"}
UNUSED = {"bg_color": "#D9D9D9"}
ASIDE = {"bg_color": "#F3F4F6", "font_color": "#555555", "italic": True}
NEEDED_COLOUR = "#E69F00"
_REMARK = {"font_color": "#444444", "indent": 1}
_ASIDE_HEADING = {**HEADING, "bg_color": "#6B7280"}
_NOTE = {**WRAPPED, "font_size": 9, "font_color": "#444444", "valign": "top", "bg_color": "#EAF0F8"}
# The notes are in smaller type, so more of them fits on a line.
_NOTE_CHARACTERS = 1.1
_TITLE_ROW, _PURPOSE_ROW, _MEANING_ROW, _UNIT_ROW, _HEADING_ROW, _FIRST_ROW = range(6)
_SPARE_ROWS = 15
# Drop-down lists and limits reach this far below the last row.
_ROWS_TO_ADD = 1000
_NUMBER_WIDTH, _TEXT_WIDTH, _NOTES_WIDTH = 20, 26, 30
_CHANGE = {**ASIDE, "num_format": "+0.0%;-0.0%;0.0%", "align": "right"}
# With more columns of figures than this, each row's own usual range is given only in its cells' prompts.
_MOST_RANGES_BESIDE = 2


@dataclass
class _Block:
    """One column of the sheet. `notes` are its meaning and range, then its unit."""

    heading: str
    width: float
    cells: Sequence[tuple[object, Style]]
    notes: Sequence[str] = ("", "")
    number_format: str = "General"
    # For a figure to fill in: whether last year's, and then the change on it, are in the next two columns.
    is_compared: bool = False


def write_sheet(book: Book, form: Form, drop_downs: DropDowns) -> None:
    contract = form.contract
    blocks = _parameter_blocks(form) if contract.by_parameter else _row_blocks(form, drop_downs.year)
    blocks.append(_Block(f"Your notes {NOT_READ}", _NOTES_WIDTH, [(None, {})] * len(blocks[0].cells)))
    widths = [block.width for block in blocks]
    page = Page(book, contract.name, widths)
    sheet = page.sheet
    if form.is_needed:
        sheet.set_tab_color(NEEDED_COLOUR)
    if form.is_hidden:
        sheet.hide()
    _write_title(page, form)
    for place, block in enumerate(blocks):
        sheet.set_column(place, place, block.width, book.style({**PLAIN, "num_format": block.number_format}))
        for row, note in enumerate(() if contract.by_parameter else block.notes, _MEANING_ROW):
            page.put(row, place, note, {**_NOTE, "bold": row == _UNIT_ROW})
        page.put(_HEADING_ROW, place, block.heading, _ASIDE_HEADING if NOT_READ in block.heading else HEADING)
        for row, (value, style) in enumerate(block.cells, _FIRST_ROW):
            page.put(row, place, str(value).removesuffix(" 00:00:00") if isinstance(value, date) else value, style)
    _write_comparisons(page, form, blocks)
    sheet.set_row(_HEADING_ROW, height_for([block.heading for block in blocks], widths))
    if contract.by_parameter:
        for row in (_MEANING_ROW, _UNIT_ROW):
            sheet.set_row(row, 3)
        for row, cells in enumerate(zip(*(block.cells for block in blocks), strict=True), _FIRST_ROW):
            sheet.set_row(row, height_for([value for value, _ in cells], widths))
            sheet.data_validation(row, 1, row, 1, drop_downs.rule(contract.columns[cells[0][0]]))
    else:
        for row, notes in enumerate(zip(*(block.notes for block in blocks), strict=True), _MEANING_ROW):
            spans = [sum(widths[place : place + 1 + 2 * block.is_compared]) for place, block in enumerate(blocks)]
            sheet.set_row(row, height_for(notes, [span * _NOTE_CHARACTERS for span in spans]))
        _validate_rows(sheet, form, drop_downs, [block.heading for block in blocks])
    sheet.freeze_panes(_FIRST_ROW, 1)
    sheet.repeat_rows(_UNIT_ROW, _HEADING_ROW)


def _write_comparisons(page: Page, form: Form, blocks: Sequence[_Block]) -> None:
    """Write each figure's live change on last year's; and above the headings, the totals of a list of money."""
    last_row = _FIRST_ROW + len(blocks[0].cells)
    for place, block in ((place, block) for place, block in enumerate(blocks) if block.is_compared):
        new, old = column_letters(place), column_letters(place + 1)
        rows = [row for row, (value, _) in enumerate(blocks[place + 1].cells, _FIRST_ROW) if isinstance(value, float)]
        if not form.contract.by_parameter:
            page.put(_MEANING_ROW, place, block.notes[0], _NOTE, place + 2)
        if block.heading == "amount_gbp" and form.contract.key == ("item",):
            _write_totals(page, form, blocks, place, last_row)
            rows.append(_UNIT_ROW)
        for row in rows:
            now, then = f"{new}{row + 1}", f"{old}{row + 1}"
            formula = f'=IF(AND(ISNUMBER({now}),N({then})<>0),({now}-{then})/ABS({then}),"")'
            page.sheet.write_formula(row, place + 2, formula, page.book.style(_CHANGE), "")


def _write_totals(page: Page, form: Form, blocks: Sequence[_Block], place: int, last_row: int) -> None:
    """Write this year's total and last year's, in place of their units. Revenue outside the CDCM is taken off."""
    headings, style = [block.heading for block in blocks], {**_NOTE, "bold": True, "num_format": "£#,##0"}

    def cells_of(column: int) -> str:
        return f"{column_letters(column)}{_FIRST_ROW + 1}:{column_letters(column)}{last_row + _ROWS_TO_ADD}"

    has_kinds = "kind" in headings
    outside = f'-2*SUMIF({cells_of(headings.index("kind"))},"outside_cdcm",{cells_of(place)})' if has_kinds else ""
    signs = [-1 if row.last_year.get("kind") == "outside_cdcm" else 1 for row in form.rows]
    last_years = sum(sign * (row.last_year.get("amount_gbp") or 0) for sign, row in zip(signs, form.rows, strict=True))
    page.put(_UNIT_ROW, 0, "Total, less any outside_cdcm, in £ a year" if has_kinds else "Total, in £ a year", style)
    page.sheet.write_formula(_UNIT_ROW, place, f"=SUM({cells_of(place)}){outside}", page.book.style(style), 0)
    page.put(_UNIT_ROW, place + 1, last_years, style)


def _compared(block: _Block, last_year: _Block) -> list[_Block]:
    """A column of figures, then last year's, then the change."""
    change = _Block(f"Change in {block.heading} {NOT_READ}", block.width, [(None, ASIDE)] * len(block.cells))
    return [replace(block, is_compared=True), last_year, change]


def _write_title(page: Page, form: Form) -> None:
    """Write a sheet's title and purpose, over the first columns only, so that they stay on the screen."""
    last = max(place for place in range(1, len(page.widths)) if place == 1 or sum(page.widths[: place + 1]) <= 150)
    purpose = f"{form.contract.description.replace('`', '')} {form.if_blank}"
    page.put(_TITLE_ROW, 0, f"Table: {form.contract.name}", TITLE, last)
    page.put_text(_PURPOSE_ROW, 0, purpose, PLAIN, last)
    page.heighten(_TITLE_ROW, 22)


def _typed(value: object, column: Column) -> object:
    """A value as a number, if its column holds numbers. The example's figures arrive as text."""
    if isinstance(value, str) and (is_number(column) or column.kind == "number_or_name"):
        with suppress(ValueError):
            return float(value)
    return value


def _cell(value: object, column: Column, style: Style) -> tuple[object, Style]:
    return _typed(value, column), {**style, "num_format": number_format(column)}


def _parameter_blocks(form: Form) -> list[_Block]:
    table = form.contract.name
    columns = [form.contract.columns[row.key[0]] for row in form.rows]

    def aside(heading: str, width: float, texts: Sequence[str]) -> _Block:
        return _Block(f"{heading} {NOT_READ}", width, [(text, {**WRAPPED, **_REMARK}) for text in texts])

    def values(heading: str, cells: Sequence[object], style: Style) -> _Block:
        return _Block(
            heading, 30, [_cell(*each, {**style, "align": "right"}) for each in zip(cells, columns, strict=True)]
        )

    last_year = [row.last_year["value"] for row in form.rows]
    to_fill = values("value", [row.cells["value"] for row in form.rows], TO_FILL)
    ranges = [
        usual_words(table, [(each.name, "")], "value", each, form.scales) or allowed_words(each) for each in columns
    ]
    meanings = [each.description + " Optional." * (each.nullable or each.blank is not None) for each in columns]
    return [
        _Block("parameter", 4 + max(len(each.name) for each in columns), [(each.name, {}) for each in columns]),
        *(_compared(to_fill, values(last_year_heading("value"), last_year, ASIDE)) if any(last_year) else [to_fill]),
        aside("Unit", 14, list(map(unit_words, columns))),
        aside("Meaning", 50, meanings),
        aside("Range", 44, ranges),
    ]


def _row_blocks(form: Form, year: str) -> list[_Block]:
    contract, labels = form.contract, label_columns(form.contract)
    listed = set(listed_rows(contract, year))
    rows = [*form.rows, *[FormRow()] * (0 if listed else _SPARE_ROWS)]

    def style_of(row: FormRow, name: str) -> Style:
        if row.key in listed:
            return {} if name in labels else UNUSED if name in unused_columns(contract, row.key) else TO_FILL
        return UNUSED if labels and row.last_year and not row.key else TO_FILL

    def width_of(column: Column) -> float:
        texts = [
            *choices_in(column, year),
            *(str(each.get(column.name) or "") for row in rows for each in (row.cells, row.last_year)),
        ]
        if is_number(column) or not any(texts):
            return max(_TEXT_WIDTH if column.kind.endswith("text") else _NUMBER_WIDTH, len(column.heading) + 3)
        return min(max(_NUMBER_WIDTH, len(column.heading) + 3, *(len(text) + 2 for text in texts)), 70)

    blocks, beside, ranges = [], [], []
    for name, column in contract.columns.items():
        cells = [_cell(row.cells.get(name), column, style_of(row, name)) for row in rows]
        usual = usual_words(contract.name, map(_range_name, rows), name, column, form.scales)
        notes = [f"{_meaning(column)}\n{usual or allowed_words(column)}".strip(), unit_words(column)]
        blocks.append(_Block(column.heading, width_of(column), cells, notes, number_format(column)))
        # A row's name and kind are repeated only where this year has no such row.
        old = [
            None if row.key and (name in row.cells or style_of(row, name) is UNUSED) else row.last_year.get(name)
            for row in rows
        ]
        if any(value is not None for value in old):
            cells = [_cell(value, column, ASIDE) for value in old]
            last_year = _Block(last_year_heading(column.heading), width_of(column), cells)
            # Rows with no name of their own are listed as they come, so last year's need not be this year's.
            if is_number(column) and labels:
                blocks[-1:] = _compared(blocks[-1], last_year)
            else:
                beside.append(last_year)
        own = [
            usual_words(contract.name, [_range_name(row)], name, column, form.scales) if row.key else "" for row in rows
        ]
        if len(contract.number_columns) <= _MOST_RANGES_BESIDE and len(set(filter(None, own))) > 1:
            width = min(max(map(len, own)), 80) + 3
            ranges.append(_Block(f"Range of {column.heading} {NOT_READ}", width, [(text, _REMARK) for text in own]))
    return blocks + beside + ranges


def _meaning(column: Column) -> str:
    if column.blank is not None:
        return f"{column.description} Blank means {str(column.blank).replace('_', ' ')}."
    return column.description + " Optional." * column.optional


def _range_name(row: FormRow) -> tuple[str, str]:
    """A row's key and kind, by which its usual ranges are found."""
    return "|".join(row.key), row.cells.get("kind") or ""


def _validate_rows(sheet: Any, form: Form, drop_downs: DropDowns, headings: list[str]) -> None:
    """Give each cell its drop-down list or limits, and a prompt with its own row's usual range."""
    contract, end = form.contract, _FIRST_ROW + len(form.rows)
    for name, column in contract.columns.items():
        letters = column_letters(headings.index(column.heading))
        cells_by_prompt: dict[str, list[str]] = {}
        for number, row in enumerate(form.rows, _FIRST_ROW + 1):
            prompt = usual_words(contract.name, [_range_name(row)], name, column, form.scales)
            cells_by_prompt.setdefault(prompt, []).append(f"{letters}{number}")
        below = f"{letters}{end + 1}:{letters}{end + _ROWS_TO_ADD}"
        if not any(cells_by_prompt):
            cells_by_prompt = {"": []}
            below = f"{letters}{_FIRST_ROW + 1}:{letters}{end + _ROWS_TO_ADD}"
        cells_by_prompt.setdefault("", []).append(below)
        for prompt, cells in cells_by_prompt.items():
            rule = drop_downs.rule(column, prompt) | {"multi_range": " ".join(cells)}
            if contract.refers_to and contract.refers_to[1] == name:
                rule |= {
                    "validate": "list",
                    "source": f"={contract.refers_to[0]}!$A${_FIRST_ROW + 1}:$A${_ROWS_TO_ADD}",
                }
            sheet.data_validation(cells[0], rule)
