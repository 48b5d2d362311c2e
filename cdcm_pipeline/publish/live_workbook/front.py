"""The front sheet: what the workbook is, whether it is still valid, and what is on each sheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.files.workbook_writing import HEADING, NAVY, TITLE, WRAPPED, Book, height_for, number
from cdcm_pipeline.formulas.grid import Sheet
from cdcm_pipeline.formulas.values import Address, Formula, result_of
from cdcm_pipeline.publish.live_workbook.contents import Contents
from cdcm_pipeline.publish.live_workbook.pages import PARAGRAPH, SUBTITLE, Page, new_sheet, put_formula, put_status

STATUS = Address("Start", 0, 2)
_WIDTHS = (36, 18, 66, 34)
_LAST = len(_WIDTHS) - 1
_LINK = {"font_color": "#0563C1", "underline": 1}

_REVENUE = {
    "target_revenue_gbp": "Target revenue, £",
    "tariff_revenue_gbp": "Raised by the tariffs, £",
    "left_over_gbp": "Left over by revenue matching, £",
}
_HOW_TO_USE = (
    "Edit the yellow cells on the input sheets, and read the result on the sheet Tariffs. All other cells are locked, "
    "with no password. After each edit, read the coloured line above: it turns red, and gives the reason, if an input "
    "breaks its contract or the edit is one that this workbook cannot follow. Then undo the edit, or make it in the "
    "study and run cdcm workbook again.",
    "Each grey sheet is one step of the method, with its result on the left and its workings to the right. "
    "A component's unit is p/kWh for a unit rate, p/MPAN/day for the fixed charge, p/kVA/day for capacity and p/kVArh "
    "for reactive power.",
)


def _held_as_given(contents: Contents) -> Iterator[str]:
    yield "The year's rules, the revenue matching method, and the names and number of the rows."
    if any(record.get("origin") == "history" for sheet in contents.inputs for record in sheet.table.records()):
        yield "The load characteristics that came from half-hourly history."
    if contents.merges_bands:
        yield "Which residual bands are merged because they have under two sites."
    if contents.searched_factor < 1:
        yield (
            f"The factor of {contents.searched_factor:g} on asset costs, which a search found. Any edit may change it, "
            "so fill in asset_scaling on the sheet parameters before you edit anything else."
        )
    elif result_of(contents.record("given_asset_scaling")["is_searched"]):
        yield "That asset costs need no scaling down to return a surplus."
    for sheet in contents.held:
        behind = ", ".join(contents.inputs_behind.get(sheet.name, ()))
        caution = f" The workbook cannot follow an edit to the inputs behind it: {behind}." if behind else ""
        yield f"The sheet {sheet.name}. {contents.workspace.graph[sheet.name].description}{caution}"


def draw_front(book: Book, title: str, contents: Contents, status: Formula, pages: Sequence[Page]) -> None:
    sheet = Sheet(STATUS.sheet)
    worksheet = new_sheet(book, sheet.name, _WIDTHS, NAVY)

    def section(row: int, heading: str, paragraphs: Sequence[str] = ()) -> int:
        book.put(worksheet, row, 0, heading, SUBTITLE)
        for place, text in enumerate(paragraphs, row + 1):
            book.put(worksheet, place, 0, text, PARAGRAPH, _LAST)
            worksheet.set_row(place, height_for([text], [sum(_WIDTHS)]))
        return row + len(paragraphs) + 1

    book.put(worksheet, 0, 0, title, TITLE)
    worksheet.set_row(0, 24)
    about = (
        "Distribution use-of-system tariffs under DCUSA Schedule 16, as live formulas. "
        f"cdcm-pipeline {product_version()} generated them from the SQL that sets the tariffs."
    )
    book.put(worksheet, 1, 0, about, PARAGRAPH, _LAST)
    worksheet.set_row(1, 20)
    put_status(book, worksheet, STATUS.row, _LAST, sheet.formula_text(status), status.result)

    revenue = contents.record("revenue_reconciliation")
    figures = {"Input cells edited": contents.edits} | {label: revenue[name] for name, label in _REVENUE.items()}
    for row, (label, figure) in enumerate(figures.items(), STATUS.row + 2):
        book.put(worksheet, row, 0, label)
        put_formula(worksheet, row, 1, sheet.formula_text(figure), result_of(figure), book.style(number("#,##0")))
    row = section(STATUS.row + len(figures) + 3, "How to use it", _HOW_TO_USE)
    row = section(row + 1, "Held as given", list(_held_as_given(contents)))
    _list_sheets(book, worksheet, section(row + 1, "Sheets"), pages)


def _list_sheets(book: Book, worksheet: Any, top: int, pages: Sequence[Page]) -> None:
    for column, heading in enumerate(["Sheet", "Kind", "What it holds", "Source"]):
        book.put(worksheet, top, column, heading, HEADING)
    for row, page in enumerate(pages, top + 1):
        texts = [page.sheet.name, page.kind, page.description, page.source]
        worksheet.write_url(row, 0, f"internal:'{page.sheet.name}'!A1", book.style(_LINK), page.sheet.name)
        for column, text in enumerate(texts[1:], start=1):
            book.put(worksheet, row, column, text, WRAPPED)
        worksheet.set_row(row, height_for(texts, _WIDTHS))
