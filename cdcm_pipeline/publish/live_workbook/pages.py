"""Draws one sheet: its heading, then its blocks side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from statistics import median
from typing import Any, Literal

from cdcm_pipeline.files.workbook_writing import HEADING, NAVY, PLAIN, TITLE, Book, Page, Style, height_for
from cdcm_pipeline.formulas.grid import FIRST_ROW, Block, Sheet
from cdcm_pipeline.formulas.values import Address, Formula, is_error, is_live, result_of
from cdcm_pipeline.publish.live_workbook.inputs import InputCell
from cdcm_pipeline.publish.live_workbook.validity import VALID
from cdcm_pipeline.rules.column_words import unit_of

INPUT = {"bg_color": "#FFF8DC", "font_color": "#0000C0", "locked": False}
PARAGRAPH = {**PLAIN, "text_wrap": True, "valign": "top"}
SUBTITLE = {**PLAIN, "bold": True, "font_color": NAVY}
_NOTE = {**PLAIN, "italic": True, "font_size": 8, "font_color": "#595959", "text_wrap": True, "valign": "bottom"}
_UNIT = {"font_size": 9, "bg_color": "#E4EAF3", "align": "center", "text_wrap": True}
# LibreOffice would show some truth values as 1 and 0.
_TRUTH: dict[str, object] = {"num_format": '"TRUE";"TRUE";"FALSE"', "align": "center"}
_FAILED = {"bg_color": "#C00000", "font_color": "white", "bold": True}
_STATUS = {**PARAGRAPH, **_FAILED, "valign": "vcenter"}
_TAB_COLOURS = {
    "result": NAVY,
    "input": "#FFD966",
    "held as given": "#9DC3E6",
    "calculation": "#A6A6A6",
    "check": "#70AD47",
}
_ALLOWED_WHEN_LOCKED = {"format_columns": True, "format_rows": True, "autofilter": True}

_TITLE_ROW, _DESCRIPTION_ROW, _SOURCE_ROW, _STATUS_ROW, _BLOCK_ROW, _NOTE_ROW, _UNIT_ROW, _HEADING_ROW = range(
    FIRST_ROW
)
_NUMBER_WIDTH, _WIDEST_TEXT, _GAP_WIDTH, _PARAGRAPH_WIDTH = 15, 70, 3, 120
# A validation's bounds include their ends, so a strict bound is moved in by this much.
_STRICTLY = {"gt": 1e-12, "lt": -1e-12}
_NO_BOUND = 1e99


@dataclass
class SheetPlan:
    """What one sheet shows. `notes`, `units` and `formats` are those of the first block's columns."""

    sheet: Sheet
    kind: Literal["result", "input", "held as given", "calculation", "check"]
    description: str
    source: str = ""
    notes: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    formats: Mapping[str, str] = field(default_factory=dict)
    inputs: Mapping[Address, InputCell] = field(default_factory=dict)
    # Text to put after each row of the first block, by heading.
    remarks: Mapping[str, Sequence[str]] = field(default_factory=dict)


class LockedPage(Page):
    """A sheet that is locked with no password, which prevents accidents and hides nothing."""

    def __init__(self, book: Book, name: str, widths: Sequence[float], tab_colour: str) -> None:
        super().__init__(book, name, widths)
        self.sheet.set_tab_color(tab_colour)
        self.sheet.protect("", _ALLOWED_WHEN_LOCKED)

    def put_formula(self, row: int, column: int, text: str, result: Any, style: Style) -> None:
        stored = "" if result is None else "#DIV/0!" if is_error(result) else result
        self.sheet.write_formula(row, column, text, self.book.style(style), stored)

    def put_status(self, row: int, last: int, text: str, result: str) -> None:
        """Write the line that says whether the workbook is valid: green if it is, and otherwise red."""
        self.put(row, 0, None, _STATUS, last)
        self.put_formula(row, 0, text, result, _STATUS)
        passed = self.book.workbook.add_format({"bg_color": "#DDEFD9", "font_color": "#1E5C1A"})
        rule = {"type": "formula", "criteria": f'=$A${row + 1}="{VALID}"', "format": passed}
        self.sheet.conditional_format(row, 0, row, last, rule)
        self.heighten(row, 30)


def draw(book: Book, plan: SheetPlan, status: Formula) -> None:
    first = plan.sheet.blocks[0]
    if plan.remarks:
        remarks = Block(plan.sheet, "", list(plan.remarks))
        remarks.rows = [list(row) for row in zip(*plan.remarks.values(), strict=True)]
        remarks.show()
    widths = [width for block in plan.sheet.blocks for width in (*_widths(block), _GAP_WIDTH)][:-1]
    while sum(widths) < _PARAGRAPH_WIDTH:
        widths.append(_NUMBER_WIDTH)
    page = LockedPage(book, plan.sheet.name, widths, _TAB_COLOURS[plan.kind])

    last = next(column for column, span in enumerate(accumulate(widths)) if span >= _PARAGRAPH_WIDTH)
    page.put(_TITLE_ROW, 0, plan.sheet.name, TITLE)
    page.sheet.set_row(_TITLE_ROW, 22)
    for row, text in ((_DESCRIPTION_ROW, plan.description), (_SOURCE_ROW, plan.source)):
        page.put_text(row, 0, text, PARAGRAPH, last)
        if not text:
            page.sheet.set_row(row, 2)
    if plan.kind in ("result", "input"):
        page.put_status(_STATUS_ROW, last, f"={status.text}", status.result)
    else:
        page.sheet.set_row(_STATUS_ROW, 2)

    notes = [plan.notes.get(first.columns[column], "") for column in first.shown]
    for place, note in enumerate(notes):
        page.put(_NOTE_ROW, place, note, _NOTE)
    height = 0.85 * height_for(notes, [1.1 * width for width in widths[: len(notes)]])
    page.sheet.set_row(_NOTE_ROW, height if any(notes) else 2)
    has_workings = len(plan.sheet.blocks) > 1 and not plan.remarks
    page.sheet.set_row(_BLOCK_ROW, 16 if has_workings else 4)
    units = []
    for block in plan.sheet.blocks:
        page.put(_BLOCK_ROW, block.left, block.title if has_workings else None, SUBTITLE)
        units += _draw_block(page, plan, block)
    page.sheet.set_row(_UNIT_ROW, height_for(units, [_NUMBER_WIDTH + 2] * len(units)) if any(units) else 2)
    page.sheet.set_row(_HEADING_ROW, 20)
    _validate(page.sheet, plan.inputs)
    page.sheet.freeze_panes(FIRST_ROW, 0 if has_workings else 1)
    page.sheet.repeat_rows(_UNIT_ROW, _HEADING_ROW)
    if not plan.inputs and not has_workings and len(first.rows) > 1:
        page.sheet.autofilter(_HEADING_ROW, 0, FIRST_ROW + len(first.rows) - 1, len(first.shown) - 1)


def _widths(block: Block) -> list[float]:
    widths: list[float] = []
    for column in block.shown:
        longest = max((len(row[column]) for row in block.rows if isinstance(row[column], str)), default=0)
        widths.append(min(max(longest + 2, len(block.columns[column]) + 4, _NUMBER_WIDTH), _WIDEST_TEXT))
    return widths


def _draw_block(page: LockedPage, plan: SheetPlan, block: Block) -> list[str]:
    """Draw one block. Returns the units of its columns."""
    units, is_first = [], block is plan.sheet.blocks[0]
    for place, column in enumerate(block.shown, block.left):
        name, values = block.columns[column], [row[column] for row in block.rows]
        results = list(map(result_of, values))
        numbers = [each for each in results if type(each) in (int, float) and not is_error(each)]
        unit = plan.units[name] if is_first and name in plan.units else unit_of(name) if numbers else ""
        units.append(unit)
        page.put(_UNIT_ROW, place, unit, _UNIT if unit else PLAIN)
        page.put(_HEADING_ROW, place, name, HEADING if is_first else {**HEADING, "bg_color": "#5B6F8C"})
        style: dict[str, object] = {"num_format": plan.formats.get(name) or _number_format(numbers)} if numbers else {}
        if any(isinstance(each, str) and len(each) > _WIDEST_TEXT for each in results):
            style["text_wrap"] = True
        if any(isinstance(each, bool) for each in results):
            style = _TRUTH
        elif name == "check":
            style = {"align": "center"}
        for row, (value, result) in enumerate(zip(values, results, strict=True), FIRST_ROW):
            if is_live(value):
                page.put_formula(row, place, plan.sheet.formula_text(value), result, style)
            elif plan.inputs and (plan.sheet.name, place, row) in plan.inputs:
                own = {"num_format": _number_format([value or 0])} if plan.remarks else style
                page.put(row, place, value, {**own, **INPUT})
            else:
                page.put(row, place, value if value is None or isinstance(value, int | float) else str(value), style)
        if name == "holds":
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": "FALSE",
                "format": page.book.workbook.add_format(_FAILED),
            }
            page.sheet.conditional_format(FIRST_ROW, place, FIRST_ROW + len(values), place, rule)
    return units


def _number_format(numbers: Sequence[float]) -> str:
    """A number format with enough decimals for the column's typical number."""
    typical = median([abs(each) for each in numbers if each] or [1])
    if typical >= 10_000 or (typical > 1 and all(each == round(each) for each in numbers)):
        return "#,##0"
    return "#,##0.00" if typical >= 1000 else "#,##0.0000" if typical >= 0.001 else "0.00000000"


def _validate(worksheet: Any, inputs: Mapping[Address, InputCell]) -> None:
    """Give each run of like cells the range of its contract."""
    runs: list[tuple[Address, list[InputCell]]] = []
    for address, cell in sorted(inputs.items()):
        top, run = runs[-1] if runs else (address, [])
        is_next = run and address == (top.sheet, top.column, top.row + len(run))
        if is_next and (cell.column.name, cell.bounded) == (run[0].column.name, run[0].bounded):
            run.append(cell)
        else:
            runs.append((address, [cell]))
    for top, (cell, *others) in runs:
        limits = cell.column.limits if cell.bounded else {}
        bounds = {side[0]: limit + _STRICTLY.get(side, 0) for side, limit in limits.items()}
        rule = {
            "validate": "decimal",
            "criteria": "between",
            "minimum": bounds.get("g", -_NO_BOUND),
            "maximum": bounds.get("l", _NO_BOUND),
            "error_title": "Outside the contract",
            "error_message": f"{cell.column.name} must be {cell.requirement}.",
        }
        worksheet.data_validation(top.row, top.column, top.row + len(others), top.column, rule)
