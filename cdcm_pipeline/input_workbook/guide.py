"""The first sheet of an input workbook: how to use it, and what each of the other sheets is for."""

from collections.abc import Sequence

from cdcm_pipeline.files.workbook_writing import HEADING, NAVY, PLAIN, TITLE, WRAPPED, Book, Page, Style, height_for
from cdcm_pipeline.input_workbook.plan import Form, Plan
from cdcm_pipeline.input_workbook.sheets import ASIDE, TO_FILL, UNUSED
from cdcm_pipeline.study.forms import NOT_READ

_WIDTHS = (26, 72, 52)
_STEPS = [
    "Fill in the sheets that are needed: their tabs are orange. Each sheet gives the meaning, unit and usual range of "
    "its columns; a selected cell shows its own row's range. A figure outside its usual range is used, with a warning.",
    "Leave alone any sheet or row that you do not need. A sheet with nothing filled in is not read. "
    "A sheet with anything filled in is the whole table: none of it then comes from an earlier year.",
    "Save this file as {area}/{year}/inputs.xlsx in your study. The folders' names say which area and year it is for.",
    "Run `cdcm check` on the study, which names every cell that is missing or unlikely. Then run `cdcm tariffs`.",
]
_ALSO = (
    "You may add rows, use formulas, and add sheets and columns of your own. Keep the names of these sheets, and their "
    "headings. The site register (sites.csv) and the half-hourly history belong in the area's folder, not here."
)
_COLOURS: list[tuple[Style, str, str]] = [
    (TO_FILL, "To fill in", "Money is in pounds, not thousands or millions. Type a percentage with its sign: 3.9%."),
    (UNUSED, "Does not apply", "The method makes no use of this cell."),
    (ASIDE, "Not read", f"A column headed {NOT_READ}, such as last year's figures, never affects the tariffs."),
]


def write_guide(book: Book, plan: Plan, forms: Sequence[Form]) -> None:
    page = Page(book, "Guide", _WIDTHS)
    page.sheet.set_portrait()
    row = 0

    def across(text: str, style: Style, height: float = 0) -> None:
        nonlocal row
        page.put_text(row, 0, text, style, page.last_column)
        page.heighten(row, height)
        row += 1

    def subheading(text: str) -> None:
        across(text, {**PLAIN, "bold": True, "font_size": 12, "font_color": NAVY, "valign": "bottom"}, 28)

    across(f"Tariff inputs for {plan.area}, {plan.year}", TITLE, 26)
    if plan.given:
        across("Every figure in this example is made up.", {**PLAIN, "bold": True})
    subheading("How to use this workbook")
    for number, step in enumerate(_STEPS, start=1):
        across(f"{number}. {step.format(area=plan.area, year=plan.year).replace('`', '')}", PLAIN)
    across(_ALSO, PLAIN)
    subheading("Colours")
    for style, name, meaning in _COLOURS:
        page.put(row, 0, name, style)
        page.put(row, 1, meaning, PLAIN, page.last_column)
        row += 1
    subheading("Sheets")
    for place, heading in enumerate(["Sheet", "What it holds", "Is it needed?"]):
        page.put(row, place, heading, HEADING)
    first_hidden = next((form for form in forms if form.is_hidden), None)
    row += 1
    for form in forms:
        if form is first_hidden:
            subheading("Hidden sheets, which most areas do not need")
            across("To use one, right-click any tab and choose Unhide. A hidden sheet is read like any other.", PLAIN)
        name, purpose, line = form.contract.name, form.contract.description.replace("`", ""), row
        row += 1
        if form.is_hidden:
            page.put(line, 0, name)
        else:
            page.link(line, name, name)
        page.put(line, 1, purpose, WRAPPED)
        page.put(line, 2, form.if_blank, {**WRAPPED, **(TO_FILL if form.is_needed else {})})
        page.heighten(line, height_for([name, purpose, form.if_blank], _WIDTHS))
