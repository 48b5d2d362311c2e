"""The sheets of inputs: every input by year, and this year's volumes."""

from typing import Any

import pandas as pd

from cdcm_pipeline.files.workbook_writing import HEADING, PLAIN, WRAPPED, Book, Style, number
from cdcm_pipeline.publish.presentation.summary import Summary
from cdcm_pipeline.publish.presentation.wording import input_name, item_and_measure, printed_year, revenue_kind
from cdcm_pipeline.publish.review_pack.page import POUNDS, TEXT, PackPage
from cdcm_pipeline.rules.column_words import capitalised, in_words
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, tariff_names
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.inputs import INPUTS

# The cells of one input, by year.
_Cells = dict[str, dict[Any, Any]]

_STATUS_COLOURS = {
    "history": "#E7E9ED",
    "given": "#DCEBFA",
    "grown": "#E2F2DA",
    "recounted": "#FFF6D6",
    "held": "#FFFFFF",
}
_MOST_PRINTED_ROWS = 50
# These parameters are on the cover, and play no part in the tariffs.
_IDENTITY = ("company", "status", "gsp_group")
# Ratios that contracts count as fractions, but that nobody writes as percentages.
_RATIOS = ("power_factor", "kvar_per_kva", "load_factor", "coincidence_factor")


def write_inputs(book: Book, summary: Summary) -> None:
    years = summary.printed_years_with_inputs
    older = [year for year in summary.years_with_inputs if year not in years]
    page = PackPage(book, "Inputs", "Inputs", [38, 34, 7, *[12] * len(years)])
    key = "Grey is history and blue is given."
    if summary.has_forecast:
        key += " In the forecast, green is grown, yellow is worked out afresh and white is held from the year before."
    page.note(key)
    headings = ["Item", "Measure", "Unit", *map(printed_year, years)]
    unprinted = ["Status by year", "Reasons given", *map(printed_year, older)]
    page.sheet.set_column(len(headings), len(headings) + 1, 44)
    page.sheet.set_column(len(headings) + 2, len(headings) + len(unprinted), 12)
    page.sheet.repeat_rows(page.row)
    page.line([*headings, *unprinted], [HEADING] * (len(headings) + len(unprinted)))
    page.sheet.freeze_panes(page.row, 2)

    tables = _by_table(summary)
    tables = {name: tables[name] for name in ("target_revenue", *tables)}
    in_print = {
        table: {
            key: cells
            for key, cells in inputs.items()
            # Last year's lines of revenue are needed for its total. Other rows that have gone are only clutter.
            if summary.year in cells or (table == "target_revenue" and summary.year_before in cells)
        }
        for table, inputs in tables.items()
        if table in used_tables() and table != "volumes"
    }
    in_print = {table: inputs for table, inputs in in_print.items() if len(inputs) <= _MOST_PRINTED_ROWS}
    for table, inputs in in_print.items():
        _table(page, summary, table, inputs, older)
    page.end_of_print("Longer tables, and inputs that only other years have")
    for table, inputs in tables.items():
        rest = {key: cells for key, cells in inputs.items() if key not in in_print.get(table, {})}
        _table(page, summary, table, rest, older)


def _by_table(summary: Summary) -> dict[str, dict[tuple[str, str], _Cells]]:
    """Each table's inputs, by row and column. A line of the target revenue has its kind in place of a column."""
    rows = summary.pack.inputs
    rows = rows[rows["year"].isin(summary.years) & ~((rows["table"] == "parameters") & rows["column"].isin(_IDENTITY))]
    is_kind = (rows["table"] == "target_revenue") & (rows["column"] == "kind")
    kinds = rows[is_kind].set_index(["row", "year"])["text"].to_dict()
    names = list(rows.columns)
    tables: dict[str, dict[tuple[str, str], _Cells]] = {}
    for values in rows[~is_kind].to_numpy().tolist():
        cell = dict(zip(names, values, strict=True))
        column = kinds[cell["row"], cell["year"]] if cell["table"] == "target_revenue" else cell["column"]
        tables.setdefault(cell["table"], {}).setdefault((cell["row"], column), {})[cell["year"]] = cell
    return tables


def _table(
    page: PackPage, summary: Summary, table: str, inputs: dict[tuple[str, str], _Cells], older: list[str]
) -> None:
    if inputs:
        page.section(capitalised(in_words(table)))
    for (row, column), cells in sorted(inputs.items(), key=lambda each: _place(table, *each[0])):
        latest = cells[max(cells)]
        is_percentage = latest["unit"] == "fraction" and column not in _RATIOS
        unit = "%" if is_percentage else "" if latest["unit"] == "fraction" else latest["unit"]
        name = revenue_kind(column) if table == "target_revenue" else input_name(table, column, latest["year"])
        if INPUTS[table].by_parameter:
            page.put(page.row, 0, name, TEXT, 1)
        else:
            texts = item_and_measure(table, row, name)
            page.make_room(texts, page.widths[:2])
            for place, text in enumerate(texts):
                page.put(page.row, place, text, WRAPPED)
        statuses = ", ".join(cell["status"] for cell in cells.values())
        reasons = "; ".join(dict.fromkeys(cell["reason"] for cell in cells.values() if isinstance(cell["reason"], str)))
        written = [
            (unit, TEXT),
            *(_figure(cells.get(year), is_percentage) for year in summary.printed_years_with_inputs),
            (statuses, {**PLAIN, "indent": 1}),
            (reasons, PLAIN),
            *(_figure(cells.get(year), is_percentage) for year in older),
        ]
        for place, (value, style) in enumerate(written, 2):
            page.put(page.row, place, value, style)
        page.row += 1


def _place(table: str, row: str, column: str) -> list[object]:
    """An input's sort key, which puts rows and columns in the contract's order. That is also the law's."""
    contract = INPUTS[table]
    parts = row.split("|") if len(contract.key) > 1 else [row]
    orders = [*(contract.columns[name].choices for name in contract.key), list(contract.columns)]
    if table == "target_revenue":
        return [contract.columns["kind"].choices.index(column), row]
    named = zip([*parts[: len(contract.key)], column], orders, strict=True)
    return [row * (not contract.key), *((order.index(name) if name in order else 0, name) for name, order in named)]


def _figure(cell: dict[Any, Any] | None, is_percentage: bool) -> tuple[object, Style]:
    if cell is None:
        return None, {}
    style = {"bg_color": _STATUS_COLOURS[cell["status"]], "align": "right", "shrink": True}
    if isinstance(cell["text"], str):
        is_choice = cell["text"] in INPUTS[cell["table"]].columns[cell["column"]].choices
        return in_words(cell["text"]) if is_choice else cell["text"], style
    is_whole = abs(cell["value"]) >= 1000 or (cell["value"] % 1 == 0 and cell["unit"] not in ("", "fraction"))
    digits = "#,##0" if is_whole else "0.0000" if cell["unit"] in ("", "fraction") else "0.00"
    return cell["value"], number("0.00%" if is_percentage else digits, **style)


def write_volumes(book: Book, summary: Summary) -> None:
    year, rows = summary.year, summary.pack.inputs
    page = PackPage(book, "Volumes", f"Forecast volumes for {printed_year(year)}", [50, *[14] * 7])
    page.note("The all-the-way tariffs. The sheet Inputs has the LDNO tariffs and the other years.")
    columns = [INPUTS["volumes"].columns[name] for name in rule_table("components").column("volume")]
    names = [input_name("volumes", column.name, year) for column in columns]
    units = [column.unit if column.unit != name else "" for column, name in zip(columns, names, strict=True)]
    page.headings(["Tariff", *(f"{name}\n{unit}".strip() for name, unit in zip(names, units, strict=True))])
    given = rows[(rows["table"] == "volumes") & (rows["year"] == year)]
    volumes: pd.DataFrame = given.pivot(index="row", columns="column", values="value")
    volumes = volumes.reindex(index=tariff_names(year, boundary=ALL_THE_WAY), columns=[each.name for each in columns])
    for values in volumes.mask(volumes == 0).reset_index().to_numpy().tolist():
        page.line(values, [TEXT, *[POUNDS] * len(columns)])
    page.sheet.fit_to_pages(1, 1)
    page.end_of_print()
