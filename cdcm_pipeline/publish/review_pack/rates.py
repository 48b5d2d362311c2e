"""The sheets of rates: this year's beside last year's, and each year's tariffs."""

from typing import Any

import pandas as pd

from cdcm_pipeline.files.workbook_writing import HEADING, Book, Style
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import charge_name, printed_year
from cdcm_pipeline.publish.review_pack.page import PERCENT_CHANGE, TEXT, PackPage, change, decimals
from cdcm_pipeline.publish.review_pack.tables import basis_of
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, tariff_names

_COMPONENTS = rule_table("components").rows
# The components on each printed page: the unit rates, the daily charges, and reactive power.
_PAGES = [_COMPONENTS[:3], _COMPONENTS[3:6], _COMPONENTS[6:]]
_FIGURES = ["earlier_rate", "rate", "change", "change_percent"]
_NO_RATE: Style = {"bg_color": "#EEF0F3"}


def write_rate_changes(book: Book, summary: Summary, year_before: str, rates: pd.DataFrame) -> None:
    years = [printed_year(year_before), printed_year(summary.year)]
    page = PackPage(book, "Rates", f"Rates for {years[1]} beside those for {years[0]}", [44, *[9.5] * 12])
    is_all_the_way = rates["tariff"].isin(tariff_names(boundary=ALL_THE_WAY))
    for number, components in enumerate(_PAGES):
        if number:
            page.new_page()
        _side_by_side(page, summary.year, years, components, rates[is_all_the_way])
    _say_what_is_compared(page, years[0], rates[is_all_the_way])
    page.note(summary.about_year_before)
    page.end_of_print("LDNO tariffs")
    for components in _PAGES:
        _side_by_side(page, summary.year, years, components, rates[~is_all_the_way])
        page.row += 1
    page.sheet.freeze_panes(0, 1)
    page.sheet.repeat_rows(0)


def _side_by_side(
    page: PackPage, year: str, years: list[str], components: list[dict[str, Any]], rates: pd.DataFrame
) -> None:
    by_tariff: dict[str, dict[str, list[float]]] = {}
    for tariff, component, *figures in rates[["tariff", "component", *_FIGURES]].to_numpy().tolist():
        by_tariff.setdefault(tariff, {})[component] = figures
    components = [each for each in components if each["component"] in set(rates["component"])]
    page.put(page.row, 0, "", HEADING)
    for place, each in enumerate(components):
        text = f"{charge_name(each['component'], year)}, {each['unit']}"
        page.put(page.row, 1 + 4 * place, text, HEADING, 4 + 4 * place)
    page.row += 1
    page.line(["Tariff", *[*years, "Change", "%"] * len(components)], [HEADING] * (1 + 4 * len(components)))
    styles = {each["component"]: _styles(each["decimals"]) for each in components}
    for tariff, own in by_tariff.items():
        if own.keys() & styles.keys():
            page.line(
                [tariff, *(value for name in styles for value in own.get(name, [None] * 4))],
                [TEXT, *(style for name in styles for style in (styles[name] if name in own else [_NO_RATE] * 4))],
            )


def _styles(places: int) -> list[Style]:
    return [{**decimals(places), "left": 2}, {**decimals(places), "bold": True}, change(places), PERCENT_CHANGE]


def _say_what_is_compared(page: PackPage, year_before: str, rates: pd.DataFrame) -> None:
    renamed = rates[rates["earlier_tariff"].notna() & (rates["earlier_tariff"] != rates["tariff"])]
    pairs = dict.fromkeys(zip(renamed["tariff"], renamed["earlier_tariff"], strict=True))
    replaced = [f"{tariff} beside {earlier}" for tariff, earlier in pairs if not tariff.startswith(earlier)]
    page.row += 1
    page.note("A grey cell is a charge that the tariff does not have. A change from zero has no percentage.")
    page.note("A negative rate is a credit, and its percentage is positive if the credit grows.")
    if len(replaced) < len(pairs):
        page.note(f"There were no residual bands in {year_before}, so each band is set beside its user type's rates.")
    if replaced:
        page.note(f"A new tariff is set beside the main one that it replaces: {'; '.join(replaced)}.")
    if rates["earlier_rate"].isna().any():
        page.note(f"A rate is blank for {year_before} if it is new, or was then charged in other time bands.")


def write_tariffs(book: Book, summary: Summary) -> None:
    """Write a sheet for each year. Old years and held years are hidden, since every visible sheet prints."""
    for key, rows in summary.pack.tariffs.groupby("year"):
        year = str(key)
        role = summary.pack.role_of(year) if year in summary.years else "inputs held, with no forecast"
        page = PackPage(book, f"Tariffs {year}", f"Tariffs for {printed_year(year)} ({role})", [50, *[14] * 7])
        if year < summary.year:
            page.note(f"These are {basis_of(summary.pack.records, year)}.")
        if year not in summary.years or year < (summary.year_before or summary.year):
            page.sheet.hide()
        headings = ["Tariff", *(f"{charge_name(each['component'], year)}\n{each['unit']}" for each in _COMPONENTS)]
        styles = [TEXT, *(decimals(each["decimals"]) for each in _COMPONENTS)]
        is_all_the_way = rows["tariff"].isin(tariff_names(boundary=ALL_THE_WAY))
        page.headings(headings)
        page.sheet.freeze_panes(page.row, 1)
        for values in rows[is_all_the_way].drop(columns="year").to_numpy().tolist():
            page.line(
                values, [_NO_RATE if pd.isna(value) else style for value, style in zip(values, styles, strict=True)]
            )
        page.sheet.fit_to_pages(1, 1)
        page.end_of_print("LDNO tariffs")
        page.listing(headings, rows[~is_all_the_way].drop(columns="year").to_numpy().tolist(), styles)
