"""Writes workbooks in one house style. Text is always stored as text, never as a formula or a link."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from cdcm_pipeline.rules.tariffs import DECIMALS

Style = Mapping[str, object]

NAVY = "#17365D"
BAND_COLOURS = {"red": "#F4B6B6", "amber": "#FFDD99", "green": "#BFE3B4", "black": "#BFBFBF", "yellow": "#FFF3A3"}
RATE_HEADINGS = {
    "unit_rate_1": "Red/black unit charge\np/kWh",
    "unit_rate_2": "Amber/yellow unit charge\np/kWh",
    "unit_rate_3": "Green unit charge\np/kWh",
    "fixed": "Fixed charge p/MPAN/day",
    "capacity": "Capacity charge p/kVA/day",
    "exceeded_capacity": "Exceeded capacity charge\np/kVA/day",
    "reactive": "Reactive power charge\np/kVArh",
}
RATE_FORMATS = {component: "0." + "0" * decimals for component, decimals in DECIMALS.items()}

TITLE = {"bold": True, "font_size": 14, "font_color": NAVY, "border": 0}
HEADING = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "align": "center"}
WRAPPED = {"text_wrap": True}
PLAIN = {"border": 0}
_LINK = {"font_color": "#0563C1", "underline": 1}
_BASE = {"font_name": "Arial", "font_size": 10, "valign": "vcenter", "border": 1, "border_color": "#C9CED6"}
_LONGEST_TEXT = 32_767
_A4 = 9


class Book:
    """A workbook that is being written. Cells of the same style share one format."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[object, Any] = {}

    def style(self, style: Style | None = None) -> Any:
        key = tuple((style or {}).items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({**_BASE, **dict(key)})
        return self._formats[key]


class Page:
    """One sheet, set up to print on landscape A4, one page wide. Rows and columns count from 0."""

    # How many characters of text fit in one unit of column width, which is the width of a digit.
    characters_per_width = 1.0

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.book, self.widths, self.last_column = book, widths, len(widths) - 1
        self.sheet = sheet = book.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&RPage &P of &N")
        self.heights: dict[int, float] = {}

    def put(self, row: int, column: int, value: Any, style: Style | None = None, last: int | None = None) -> None:
        """Write a cell, merged as far as the column `last`."""
        cell_format = self.book.style(style)
        if last is not None and last > column:
            self.sheet.merge_range(row, column, row, last, "", cell_format)
        if isinstance(value, str) and value:
            # XlsxWriter would take text of this one shape for its own rich-text markup.
            text = f" {value}" if value.startswith("<r>") else value
            self.sheet.write_string(row, column, text[:_LONGEST_TEXT], cell_format)
        elif isinstance(value, bool):
            self.sheet.write_boolean(row, column, value, cell_format)
        elif isinstance(value, str) or pd.isna(value):
            self.sheet.write_blank(row, column, None, cell_format)
        else:
            self.sheet.write_number(row, column, value, cell_format)

    def put_text(self, row: int, column: int, text: str | None, style: Style, last: int | None = None) -> None:
        """Write wrapped text, merged as far as the column `last`, and make its row tall enough."""
        self.put(row, column, text, {**style, **WRAPPED}, last)
        width = sum(self.widths[column : (last or column) + 1])
        self.heighten(row, height_for([text], [width * self.characters_per_width]))

    def heighten(self, row: int, points: float) -> None:
        """Make a row at least this tall."""
        if points > self.heights.get(row, 0):
            self.heights[row] = points
            self.sheet.set_row(row, points)

    def link(self, row: int, sheet: str, text: str, style: Style | None = None) -> None:
        """Write a link to another sheet, in the first column."""
        self.sheet.write_url(row, 0, f"internal:'{sheet}'!A1", self.book.style({**(style or {}), **_LINK}), text)


def number(num_format: str, **more: object) -> dict[str, object]:
    return {"num_format": num_format, **more}


def height_for(texts: Sequence[object], widths: Sequence[float]) -> float:
    """A row's height for wrapped text, which not every spreadsheet program works out for itself."""
    lines = (
        sum(1 + int(len(line) * 1.05 // width) for line in str(text or "").split("\n"))
        for text, width in zip(texts, widths, strict=True)
    )
    return min(4 + 13 * max(lines), 409)


@contextmanager
def writing(path: Path, title: str) -> Iterator[Book]:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        # A fixed date keeps the bytes the same for the same figures.
        workbook.set_properties({"title": title, "created": datetime(2020, 1, 1)})
        yield Book(workbook)
    path.write_bytes(content.getvalue())
