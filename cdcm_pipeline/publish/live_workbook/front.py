"""The front sheet: what the workbook is, whether it is still valid, and what is on each sheet."""

from collections.abc import Iterator, Sequence

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.files.workbook_writing import HEADING, NAVY, TITLE, WRAPPED, Book, height_for, number
from cdcm_pipeline.formulas.grid import Sheet
from cdcm_pipeline.formulas.values import Address, Formula, result_of
from cdcm_pipeline.publish.live_workbook.contents import Contents
from cdcm_pipeline.publish.live_workbook.pages import PARAGRAPH, SUBTITLE, LockedPage, SheetPlan

STATUS = Address("Start", 0, 2)
_WIDTHS = (36, 18, 66, 34)
_LAST = len(_WIDTHS) - 1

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


def draw_front(book: Book, title: str, contents: Contents, status: Formula, plans: Sequence[SheetPlan]) -> None:
    sheet = Sheet(STATUS.sheet)
    page = LockedPage(book, sheet.name, _WIDTHS, NAVY)

    def section(row: int, heading: str, paragraphs: Sequence[str] = ()) -> int:
        page.put(row, 0, heading, SUBTITLE)
        for place, text in enumerate(paragraphs, row + 1):
            page.put_text(place, 0, text, PARAGRAPH, _LAST)
        return row + len(paragraphs) + 1

    page.put(0, 0, title, TITLE)
    page.heighten(0, 24)
    about = (
        "Distribution use-of-system tariffs under DCUSA Schedule 16, as live formulas. "
        f"cdcm-pipeline {product_version()} generated them from the SQL that sets the tariffs."
    )
    page.put(1, 0, about, PARAGRAPH, _LAST)
    page.heighten(1, 20)
    page.put_status(STATUS.row, _LAST, sheet.formula_text(status), status.result)

    revenue = contents.record("revenue_reconciliation")
    figures = {"Input cells edited": contents.edits} | {label: revenue[name] for name, label in _REVENUE.items()}
    for row, (label, figure) in enumerate(figures.items(), STATUS.row + 2):
        page.put(row, 0, label)
        page.put_formula(row, 1, sheet.formula_text(figure), result_of(figure), number("#,##0"))
    row = section(STATUS.row + len(figures) + 3, "How to use it", _HOW_TO_USE)
    row = section(row + 1, "Held as given", list(_held_as_given(contents)))
    _list_sheets(page, section(row + 1, "Sheets"), plans)


def _list_sheets(page: LockedPage, top: int, plans: Sequence[SheetPlan]) -> None:
    for column, heading in enumerate(["Sheet", "Kind", "What it holds", "Source"]):
        page.put(top, column, heading, HEADING)
    for row, plan in enumerate(plans, top + 1):
        texts = [plan.sheet.name, plan.kind, plan.description, plan.source]
        page.link(row, plan.sheet.name, plan.sheet.name)
        for column, text in enumerate(texts[1:], start=1):
            page.put(row, column, text, WRAPPED)
        page.heighten(row, height_for(texts, _WIDTHS))
