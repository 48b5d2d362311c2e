"""The sheets of revenue: from the CDCM's tariffs, and from the EHV sites."""

import pandas as pd

from cdcm_pipeline.files.workbook_writing import NAVY, Book
from cdcm_pipeline.publish.presentation.ehv import AMOUNTS, SITE_COLUMNS, Ehv
from cdcm_pipeline.publish.presentation.revenue import RECOVERY, revenue_statement
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import charge_of_tariff, printed_year
from cdcm_pipeline.publish.review_pack.page import POUNDS, TEXT, TOTAL, PackPage, decimals

_COLOURS = dict(zip(RECOVERY.values(), [NAVY, "#93A7C2", "#ED9B33"], strict=True))
_PRINTED_SITES = 40


def write_revenue(book: Book, summary: Summary, payers: pd.DataFrame) -> None:
    years = summary.printed_years_with_inputs
    page = PackPage(book, "Revenue", "Revenue", [38, *[12.5] * len(years)])
    page.note("The target, and what the rounded tariffs raise from the forecast volumes.")
    top = page.row
    rows = _statement(page, summary, years)
    series = [
        {
            "name": label,
            "categories": [page.sheet.name, top, 1, top, len(years)],
            "values": [page.sheet.name, rows[label], 1, rows[label], len(years)],
            "fill": {"color": colour},
        }
        for label, colour in _COLOURS.items()
        if label in rows
    ]
    page.row += 1
    if series:
        has_surplus = (summary.pack.revenue.set_index("line").loc[list(RECOVERY), years] < 0).any(axis=None)
        axis = {"num_format": '£#,##0,,"m"', "min": None if has_surplus else 0}
        kind = {"type": "column", "subtype": "stacked"}
        page.chart(page.room_for_chart(), kind, "How the tariffs recover the target", series, axis)
    page.heading("Revenue by user type, with its related MPANs and LDNO tariffs")
    page.headings(["£", printed_year(summary.year)])
    by_size = payers.sort_values("raised_gbp", ascending=False, kind="stable")
    for values in by_size[["payer", "raised_gbp"]].to_numpy().tolist():
        page.line(values, [TEXT, POUNDS])
    page.end_of_print("Detail")
    if years != summary.years_with_inputs:
        _statement(page, summary, summary.years_with_inputs)
        page.row += 1
    raised = summary.pack.revenue_by_tariff.dropna(subset=summary.years_with_inputs, how="all")
    charges = list(map(charge_of_tariff, raised["tariff"], raised["component"]))
    page.listing(
        ["Tariff", "Charge", *(f"{printed_year(year)}, £" for year in summary.years_with_inputs)],
        raised.assign(component=charges)[["tariff", "component", *summary.years_with_inputs]].to_numpy().tolist(),
        [TEXT, TEXT, *[POUNDS] * len(summary.years_with_inputs)],
    )


def _statement(page: PackPage, summary: Summary, years: list[str]) -> dict[str, int]:
    """Write the revenue statement. Returns the row of each of its lines, by label."""
    page.headings(["£", *map(printed_year, years)], [page.widths[1]] * (1 + len(years)))
    rows = {}
    for line in revenue_statement(summary.pack, years):
        rows[line.label] = page.row
        if line.kind == "heading":
            page.section(line.label)
        else:
            emphasis = TOTAL if line.kind == "total" else None
            page.line([line.label, *line.amounts_gbp], [TEXT, *[POUNDS] * len(years)], emphasis)
    return rows


def write_ehv(book: Book, summary: Summary, ehv: Ehv) -> None:
    title = f"EHV sites and their revenue in {printed_year(summary.year)}"
    page = PackPage(book, "EHV", title, [40, 15, *[14] * 3])
    amounts = ["Import, £", "Export, £", "Total, £"]
    page.note(ehv.sentence)
    page.headings(["Residual band", "Sites", *amounts])
    for place, values in enumerate(ehv.bands.to_numpy().tolist(), 1):
        page.line(values, [TEXT, *[POUNDS] * 4], TOTAL if place == len(ehv.bands) else None)
    page.heading(f"The {_PRINTED_SITES} sites that pay most" if len(ehv.sites) > _PRINTED_SITES else "Each site")
    headings, styles = ["Site", "Residual band", *amounts], [TEXT, TEXT, *[POUNDS] * 3]
    sites = ehv.sites[["site", "band", *AMOUNTS, *SITE_COLUMNS]].to_numpy().tolist()
    page.headings(headings)
    for values in sites[:_PRINTED_SITES]:
        page.line(values[: len(styles)], styles)
    page.end_of_print("Every site, with its rates")
    page.listing(
        [*headings, *(f"{name}, {unit}" for name, unit, _ in SITE_COLUMNS.values())],
        sites,
        [*styles, *(decimals(places) for _, _, places in SITE_COLUMNS.values())],
    )
