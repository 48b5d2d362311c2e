"""The sheets of words: the cover, the commentary and the notes."""

import pandas as pd

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.files.workbook_writing import WRAPPED, Book
from cdcm_pipeline.publish.presentation.ehv import Ehv
from cdcm_pipeline.publish.presentation.summary import NO_FORECAST, Summary
from cdcm_pipeline.publish.presentation.wording import printed_year, without_code_names
from cdcm_pipeline.publish.review_pack.page import PERCENT_CHANGE, POUNDS, TEXT, PackPage, change, decimals
from cdcm_pipeline.publish.review_pack.tables import DISCLAIMER
from cdcm_pipeline.rules.column_words import capitalised
from cdcm_pipeline.rules.years import dated_rules, rules_in_force

_MOVEMENTS_ON_COVER = 4
_WARNING = {"bg_color": "#FFF4DC"}


def write_cover(book: Book, summary: Summary, ehv: Ehv | None) -> None:
    identity = summary.pack.identity
    page = PackPage(book, "Cover", f"Review pack for {identity.printed_year}", [42, 15, 15, 14, 10])
    page.paragraph(identity.company, {"bold": True})
    page.note(
        f"{identity.status.capitalize()} use-of-system charges under DCUSA Schedule 16, from {identity.effective_from}"
    )
    if identity.issue:
        page.paragraph(f"This is {identity.issue}.", {"bold": True})
    page.heading("The result")
    for text in summary.missed_target:
        page.paragraph(text, {"bold": True, "bg_color": "#FDE3E0"})
    page.paragraph(summary.result, {"bold": True})
    if ehv:
        page.paragraph(ehv.sentence)
    _key_figures(page, summary)
    if summary.year_before:
        page.note(summary.about_year_before)
    page.heading("The main movements, the most money first")
    nothing = (
        "No bill moves by enough to comment on." if summary.year_before else "There is no earlier year to compare with."
    )
    for text in [*(summary.movements[:_MOVEMENTS_ON_COVER] or [nothing]), *summary.method_notes]:
        page.paragraph(text)
    page.heading(f"Open warnings: {len(summary.warnings) or 'none'}")
    for text in summary.warnings:
        page.paragraph(text, _WARNING)
    if summary.accepted:
        page.heading("Findings that were reviewed and accepted")
        for text in summary.accepted:
            page.paragraph(text)
    page.heading("About this pack")
    beside = "this year's rates beside last year's, " if summary.year_before else ""
    page.paragraph(
        f"The pages that follow give {beside}the commentary, typical bills, the bridge, revenue, "
        f"{'the EHV sites, ' if ehv else ''}each year's tariffs, the inputs and the rules."
    )
    page.note(DISCLAIMER if summary.has_forecast else f"{DISCLAIMER} {NO_FORECAST}")
    page.end_of_print()


def _key_figures(page: PackPage, summary: Summary) -> None:
    before = summary.year_before
    count = 5 if before else 2
    years = [*filter(None, [before]), summary.year]
    page.headings(["£ a year", *map(printed_year, years), "Change", "Change, %"][:count])
    amounts = summary.pack.revenue.set_index("line")
    target = [amounts.reindex(columns=years)[year]["Target revenue"] for year in years]
    moved = [target[-1] - target[0], 100 * (target[-1] / target[0] - 1) if target[0] else None]
    styles = [TEXT, *[POUNDS] * len(years), {"num_format": "+#,##0;-#,##0;0"}, PERCENT_CHANGE]
    page.line(["Target revenue", *target, *moved][:count], styles[:count], {"bold": True})
    styles = [TEXT, *[decimals(2)] * len(years), change(2), PERCENT_CHANGE]
    for bill in summary.headlines:
        bills = [bill["total"] - bill["change"], bill["total"]][-len(years) :]
        values = [f"Typical {bill['tariff']} bill", *bills, bill["change"], bill["change_percent"]]
        page.line(values[:count], styles[:count])


def write_commentary(book: Book, summary: Summary) -> None:
    page = PackPage(book, "Commentary", "Commentary", [19, 79])
    year = printed_year(summary.year)
    about = f"Drawn from the figures. Bills are in order of the money that they move, at the volumes of {year}."
    page.note(f"{about} {summary.about_year_before}".strip())
    page.heading(year)
    this_year = [*summary.missed_target, *summary.movements, *summary.method_notes]
    for text in this_year or ["The figures call for no comment."]:
        page.paragraph(text)
    if summary.own_commentary:
        page.heading("The analyst's own commentary")
        for text in filter(str.strip, summary.own_commentary.splitlines()):
            page.paragraph(text)
    if later := summary.notes_on([each for each in summary.years if each > summary.year]):
        page.heading("The years ahead")
        _notes_by_year(page, later)
    earlier = summary.notes_on([each for each in summary.years if each < summary.year])
    page.end_of_print("Earlier years" if earlier else None)
    if earlier:
        page.note(summary.about_bills)
    _notes_by_year(page, earlier)


def _notes_by_year(page: PackPage, notes: list[tuple[str, list[str]]]) -> None:
    for span, texts in notes:
        page.paragraph(" ".join(texts), label=span)


def write_notes(book: Book, summary: Summary, rules: pd.DataFrame) -> None:
    page = PackPage(book, "Notes", "Rules, assumptions and notes", [64, 34])
    page.heading(f"The rules in force in {printed_year(summary.year)}")
    page.headings(["Rule", "Source"])
    in_force = rules[rules["year"] == summary.year].set_index("rule")
    in_force = in_force.loc[[name for name in _rules_worth_listing(summary.year) if name in in_force.index]]
    for sentence, reference in zip(in_force["sentence"], in_force["reference"], strict=True):
        texts = [sentence, capitalised(without_code_names(reference))]
        page.make_room(texts, page.widths)
        page.line(texts, [WRAPPED, WRAPPED])
    reasons = summary.pack.inputs.dropna(subset="reason").groupby("year")["reason"]
    if summary.has_forecast and len(reasons):
        page.heading("The reasons given for the forecast")
        for year, given in reasons:
            distinct = dict.fromkeys(reason for each in given for reason in each.split("; "))
            page.paragraph(f"{printed_year(str(year))}: {'; '.join(distinct)}")
    page.heading("What is not printed")
    page.paragraph(
        "Long detail lies below or beside the printed part of each sheet: the LDNO tariffs, the bridge of every rate, "
        "revenue by tariff, and the longer tables of inputs. The CSV files that come with this pack hold every row."
    )
    if any(sheet.hidden for sheet in book.workbook.worksheets()):
        page.paragraph("Other years' tariffs are on hidden sheets. To see one, right-click any tab and choose Unhide.")
    page.note(f"Made with cdcm-pipeline {product_version()}.")
    page.end_of_print("For tracing this pack to its inputs")
    cover = summary.pack.cover.set_index("item")["value"]
    for item in ("Area", "Input fingerprint"):
        page.paragraph(f"{item}: {cover[item]}")


def _rules_worth_listing(year: str) -> list[str]:
    """The rules that move the tariffs, and any other that has changed by this year and is not about printing."""
    return [
        name
        for name, rule in dated_rules().items()
        if "events" in rule
        or (rules_in_force(year)[name].value != rule["values"][0]["value"] and not name.startswith("prints_"))
    ]
