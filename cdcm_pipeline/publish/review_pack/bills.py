"""The sheets of typical bills: what they are in each year, and the bridge between years."""

from cdcm_pipeline.files.workbook_writing import NAVY, WRAPPED, Book
from cdcm_pipeline.method.forecast_and_bridge.bridge import bridge_steps
from cdcm_pipeline.publish.presentation.bridges import ORDER_NOTE, BillBridge
from cdcm_pipeline.publish.presentation.changes import NOTE, TITLE, largest_changes
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import as_label, charge_name, charge_of_tariff, printed_year
from cdcm_pipeline.publish.review_pack.page import PERCENT_CHANGE, POUNDS, TEXT, TOTAL, PackPage, change, decimals
from cdcm_pipeline.rules.tariffs import COMPONENTS

_VALUE_LABELS = {"value": True, "font": {"name": "Arial", "size": 8}}
# A step's effect below this is binary noise.
_LEAST_EFFECT = 1e-9


def write_typical_bills(book: Book, summary: Summary) -> None:
    years, bills = summary.printed_years, summary.pack.typical_bills
    page = PackPage(book, "Typical bills", "Typical bills", [38, 7.5, *[10] * len(years), 10])
    about = f"{summary.about_bills} A negative bill is a credit, which is said to rise as it grows."
    page.note(f"{about} {summary.about_year_before}".strip())
    chart_row = page.room_for_chart() if summary.headlines and len(summary.years) > 1 else None
    page.headings(["Tariff", "Unit", *map(printed_year, years), f"Change in {printed_year(summary.year)}"])
    changes = bills[bills["year"] == summary.year].set_index("tariff")["change_percent"]
    for tariff, unit, *totals in summary.bill_totals()[years].reset_index().to_numpy().tolist():
        styles = [{**decimals(3 if unit == "p/kWh" else 2), "bold": year == summary.year} for year in years]
        page.line([tariff, unit, *totals, changes.get(tariff)], [TEXT, TEXT, *styles, PERCENT_CHANGE])
    page.end_of_print("Every year, by charge")

    bills = bills[bills["year"].isin(summary.years)].reset_index(drop=True)
    columns = ["tariff", "bill_unit", "year", "total", "change", "change_percent", *COMPONENTS]
    first = page.listing(
        [
            "Tariff",
            "Unit",
            "Year",
            "Bill",
            "Change",
            "Change, %",
            *(charge_name(each, summary.year) for each in COMPONENTS),
        ],
        bills.assign(year=bills["year"].map(printed_year))[columns].to_numpy().tolist(),
        [TEXT, TEXT, TEXT, decimals(2), change(2), PERCENT_CHANGE, *[decimals(2)] * len(COMPONENTS)],
    )
    if chart_row:
        tariff = summary.headlines[0]["tariff"]
        charted = bills[bills["tariff"] == tariff]
        top, bottom = first + charted.index[0], first + charted.index[-1]
        series = {
            "categories": [page.sheet.name, top, 2, bottom, 2],
            "values": [page.sheet.name, top, 3, bottom, 3],
            "fill": {"color": "#93A7C2"},
            "points": [{"fill": {"color": NAVY}} if year == summary.year else None for year in charted["year"]],
            "data_labels": {**_VALUE_LABELS, "num_format": "£#,##0"},
        }
        # Left to itself, a spreadsheet would start the axis above zero.
        axis = {"num_format": "£#,##0", "min": 0 if charted["total"].min() >= 0 else None}
        page.chart(chart_row, {"type": "column"}, f"The typical {tariff} bill, £ a year", [series], axis)


def write_bridge(book: Book, summary: Summary, bridge: BillBridge | None) -> None:
    page = PackPage(book, "Bridge", "Bridge: why the typical bills move", [48, *[13.5] * 4])
    if summary.year_before:
        page.note(summary.about_year_before)
    if bridge:
        _headline_bills(page, bridge)
    elif summary.years_with_inputs == summary.years:
        page.note("There is no typical bill in two years to bridge.")
    _largest_changes(page, summary)
    pack = summary.pack
    rows = pack.bridge[pack.bridge["year"].isin(summary.years)]
    page.end_of_print("Every rate and bill, from the year before to the year shown" if len(rows) else None)
    if len(rows):
        page.note(f"{ORDER_NOTE} A blank step has no effect.")
        labels = {step["step"]: step["in_words"] for step in bridge_steps().rows}
        charges = list(map(charge_of_tariff, rows["tariff"], rows["component"]))
        steps = rows[pack.bridge_steps]
        worded = rows.assign(year=rows["year"].map(printed_year), component=charges)
        worded = worded[["tariff", "component", "unit", "year", "movement"]].join(steps[steps.abs() > _LEAST_EFFECT])
        page.listing(
            ["Tariff", "Charge", "Unit", "Year", "Movement", *(as_label(labels.get(each, each)) for each in steps)],
            worded.to_numpy().tolist(),
            [*[TEXT] * 4, *[change(3)] * (1 + len(pack.bridge_steps))],
        )


def _largest_changes(page: PackPage, summary: Summary) -> None:
    if changes := largest_changes(summary):
        page.heading(TITLE)
        page.note(NOTE)
        page.headings(["Input", "Before", printed_year(summary.year), "Moves, £"])
        for label, old, new, moved_gbp in changes:
            is_large = any(isinstance(each, float) and abs(each) >= 1000 for each in (old, new))
            page.make_room([label], page.widths[:1])
            page.line([label, old, new, moved_gbp], [WRAPPED, *[POUNDS if is_large else decimals(4)] * 2, POUNDS])


def _headline_bills(page: PackPage, bridge: BillBridge) -> None:
    tariffs = list(bridge.steps.columns)
    levels, changes = ([TEXT, *[style] * len(tariffs)] for style in (decimals(2), change(2)))
    page.note(f"{bridge.note} Revenue is matched in every step, so most steps only move money between tariffs.")
    page.headings(["£ a year", *tariffs])
    page.line([f"Bill in {printed_year(bridge.earlier_year)}", *bridge.start], levels, TOTAL)
    first = page.row
    for values in bridge.steps.mask(bridge.steps.abs() < _LEAST_EFFECT, 0).reset_index().to_numpy().tolist():
        page.line(values, changes)
    series = {
        "categories": [page.sheet.name, first, 0, page.row - 1, 0],
        "values": [page.sheet.name, first, 1, page.row - 1, 1],
        "fill": {"color": NAVY},
        "data_labels": {**_VALUE_LABELS, "num_format": "+#,##0.00;-#,##0.00;0.00"},
    }
    page.line([f"Bill in {printed_year(bridge.year)}", *bridge.end], levels, TOTAL)
    page.line(["Change", *(bridge.end - bridge.start)], changes)
    page.row += 1
    title = f"Each step's effect on the typical {tariffs[0]} bill, £ a year"
    page.chart(page.room_for_chart(), {"type": "bar"}, title, [series], {"visible": False})
