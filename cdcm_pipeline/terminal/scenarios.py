"""What-ifs beside the base case: the change in typical bills, then in each tariff's rates."""

from collections.abc import Sequence

import pandas as pd

from cdcm_pipeline.problems import counted
from cdcm_pipeline.rules.ehv_rates import SITE_DECIMALS
from cdcm_pipeline.rules.tariffs import DECIMALS
from cdcm_pipeline.terminal.headings import Heading, heading_of, unit_rate_headings
from cdcm_pipeline.terminal.layout import Column, laid_out
from cdcm_pipeline.terminal.summaries import MOST_LINES, as_many_as_fit, fits, left_out, main_first, main_tariffs
from cdcm_pipeline.terminal.tables import change_cell, number_cells, rate_cell
from cdcm_pipeline.terminal.text import one_line, paragraph

_BASE = "Base case"
_FEW_CUSTOMERS = 5
_CUSTOMERS = "Each typical customer keeps the base case's volumes, so only prices move."


def customers_to_show(tariffs: Sequence[str]) -> list[str]:
    """The tariffs whose typical bills are shown: the main ones, or all if the study names only a few customers."""
    return list(tariffs) if len(tariffs) <= _FEW_CUSTOMERS else main_tariffs(tariffs) or list(tariffs[:_FEW_CUSTOMERS])


def scenarios_text(base: pd.DataFrame, what_ifs: pd.DataFrame, bills: pd.DataFrame, *, in_full: bool) -> str:
    """One year's what-ifs, as text. `bills` is the model `what_if_bills`, for the customers to show."""
    area, year = base[["area", "year"]].iloc[0]
    names, tariffs = what_ifs["scenario"].unique().tolist(), base["tariff"].tolist()
    title = paragraph(f"{area} {year}: {counted(len(names), 'scenario')} against the base case")
    rates = what_ifs.groupby("tariff", sort=False)

    def rates_table(tariff: str) -> str:
        own = base[base["tariff"] == tariff]
        return (
            f"{paragraph(tariff)}\n{_rates(own, rates.get_group(tariff), DECIMALS, unit_rate_headings([tariff], year))}"
        )

    if in_full:
        return "\n\n".join([title, *_bills(bills, names), *map(rates_table, tariffs)])

    def text_of(shown_names: Sequence[str], shown_tariffs: Sequence[str]) -> str:
        others = f"Not shown: {counted(len(names) - len(shown_names), 'scenario')} with less effect on these bills."
        parts = [title, *_bills(bills, shown_names), *map(rates_table, shown_tariffs)]
        last = "\n" + paragraph(others) if len(shown_names) < len(names) else ""
        return "\n\n".join(parts) + f"\n{last}" + left_out(tariffs, shown_tariffs, "the rates of ")

    if len(names) < MOST_LINES and fits(text_of(names, [])):
        billed = bills["tariff"].unique().tolist() or main_first(tariffs)[:1]
        return as_many_as_fit(lambda count: text_of(names, billed[:count]), len(billed), least=0)
    effects = bills["change_percent"].abs().groupby(bills["scenario"]).max().reindex(names)
    largest = effects.sort_values(ascending=False, kind="stable").index.tolist()
    return as_many_as_fit(lambda count: text_of(largest[:count], []), len(largest))


def site_scenarios_text(base: pd.DataFrame, what_ifs: pd.DataFrame) -> str:
    """One year's what-ifs for EHV sites, as text. What a site pays in a year stands in for a typical bill."""
    area, year = what_ifs[["area", "year"]].iloc[0]
    decimals = SITE_DECIMALS | {"import_gbp": 2, "export_gbp": 2}
    tables = [
        f"{paragraph(str(site))}\n{_rates(base[base['site'] == site], rows, decimals, {})}"
        for site, rows in what_ifs.groupby("site", sort=False)
    ]
    return "\n\n".join([paragraph(f"{area} {year}: each scenario against the base case"), *tables])


def _bills(bills: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """The table of typical bills, with a column for each customer and each scenario's change in £ and percent."""
    if bills.empty:
        return []
    labels = [_BASE, *(label for name in names for label in (one_line(name), "  as a percentage"))]
    columns = [Column("Typical bill, and its change", labels)]
    for tariff, rows in bills.groupby("tariff", sort=False):
        unit = rows["bill_unit"].iloc[0]
        places = 2 if unit.startswith("£") else 3
        cells = number_cells(rows["base_total"].iloc[:1], places)
        for change, percent in rows.set_index("scenario").loc[list(names), ["change", "change_percent"]].to_numpy():
            cells += [change_cell(change, places, ","), change_cell(percent, 1) + "%" if pd.notna(percent) else ""]
        columns.append(Column(str(tariff), cells, unit, is_number=True))
    return [f"{laid_out(columns)}\n{paragraph(_CUSTOMERS)}"]


def _rates(base: pd.DataFrame, what_ifs: pd.DataFrame, decimals: dict[str, int], headings: dict[str, Heading]) -> str:
    labels = [_BASE, *(label for name in what_ifs["scenario"] for label in (one_line(name), "  change"))]
    columns = [Column("Scenario", labels)]
    for name, places in decimals.items():
        before = base[name].iloc[0] if len(base) else float("nan")
        cells = [rate_cell(before, places)]
        for rate in what_ifs[name].tolist():
            cells += [rate_cell(rate, places), change_cell(rate - before, places)]
        if any(cells):
            heading, unit = headings.get(name) or heading_of(name)
            columns.append(Column(heading, cells, unit, is_number=True))
    return laid_out(columns)
