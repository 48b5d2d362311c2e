"""A sheet of the review pack, written from the top down: the part that prints, then the detail that does not."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from cdcm_pipeline.files.workbook_writing import HEADING, NAVY, PLAIN, TITLE, Book, Page, Style, height_for, number

TEXT: Style = {"shrink": True}
TOTAL: Style = {"bold": True, "bg_color": "#E7E9ED"}
SECTION: Style = {"bold": True, "font_color": NAVY, "bg_color": "#F3F5F8"}
POUNDS = number("#,##0", shrink=True)
PERCENT_CHANGE = number('+#,##0.0"%";-#,##0.0"%";0.0"%"', shrink=True)
_PARAGRAPH: Style = {**PLAIN, "text_wrap": True, "valign": "top"}
_NOTE: Style = {**_PARAGRAPH, "font_color": "#55606E"}
_ROW_POINTS, _PARAGRAPH_GAP_POINTS = 13.5, 3
_PORTRAIT_WIDTH = 116
_CHART_ROWS = 17
_PIXELS_A_CHARACTER = 7


def decimals(places: int) -> Style:
    return number(f"#,##0.{'0' * places}", shrink=True)


def change(places: int) -> Style:
    digits = f"#,##0.{'0' * places}"
    # A change that rounds to zero has no sign.
    least = f"0.{'0' * places}5"
    return number(f"[>={least}]+{digits};[<=-{least}]-{digits};{digits}", shrink=True)


class PackPage(Page):
    characters_per_width = 1.1

    def __init__(self, book: Book, name: str, title: str, widths: Sequence[float]) -> None:
        """`widths` are the widths of the columns that are printed."""
        super().__init__(book, name, widths)
        self.row = 1
        self._breaks: list[int] = []
        if sum(widths) <= _PORTRAIT_WIDTH:
            self.sheet.set_portrait()
        self.sheet.set_default_row(_ROW_POINTS)
        self.sheet.set_footer("&L&8Review pack&R&8Page &P of &N")
        self.sheet.set_row(0, 26)
        self.put(0, 0, title, TITLE)

    def heading(self, text: str) -> None:
        self.sheet.set_row(self.row, 28)
        self.put(self.row, 0, text, {**TITLE, "font_size": 11, "valign": "bottom"})
        self.row += 1

    def paragraph(self, text: str, style: Style = _PARAGRAPH, label: str | None = None) -> None:
        """Write text across the page; or, beside a label, across the rest of it."""
        if label:
            self.put(self.row, 0, label, {**_PARAGRAPH, "bold": True})
        self.put_text(self.row, int(label is not None), text, {**_PARAGRAPH, **style}, self.last_column)
        self.heighten(self.row, self.heights[self.row] + _PARAGRAPH_GAP_POINTS)
        self.row += 1

    def note(self, text: str) -> None:
        self.paragraph(text, _NOTE)

    def headings(self, texts: Sequence[str], widths: Sequence[float] | None = None) -> None:
        self.sheet.set_row(self.row, height_for(texts, [each - 1 for each in widths or self.widths[: len(texts)]]))
        self.line(texts, [HEADING] * len(texts))

    def line(self, values: Sequence[object], styles: Sequence[Style], emphasis: Style | None = None) -> None:
        for column, (value, style) in enumerate(zip(values, styles, strict=True)):
            self.put(self.row, column, value, {**style, **emphasis} if emphasis else style)
        self.row += 1

    def make_room(self, texts: Sequence[str], widths: Sequence[float]) -> None:
        """Heighten the next row, if these texts wrap in columns of these widths."""
        if any(len(text) > 1.05 * width for text, width in zip(texts, widths, strict=True)):
            self.sheet.set_row(self.row, height_for(texts, widths))

    def section(self, text: str) -> None:
        """Write a heading within a table."""
        self.put(self.row, 0, text, SECTION, self.last_column)
        self.row += 1

    def new_page(self) -> None:
        self._breaks.append(self.row)
        self.sheet.set_h_pagebreaks(self._breaks)

    def end_of_print(self, detail: str | None = None) -> None:
        """End the part of the sheet that prints. `detail` is the heading of whatever follows."""
        # LibreOffice prints even a hidden sheet if it has a print area.
        if not self.sheet.hidden:
            self.sheet.print_area(0, 0, self.row - 1, self.last_column)
        if detail:
            self.row += 1
            self.heading(f"{detail} (not printed)")

    def listing(self, headings: Sequence[str], rows: Iterable[Sequence[Any]], styles: Sequence[Style]) -> int:
        """Write a long table with a filter, leaving empty cells unwritten. Returns the row after the headings."""
        extra = len(headings) - len(self.widths)
        if extra > 0:
            self.sheet.set_column(len(self.widths), len(headings) - 1, 14)
        self.headings(headings, [*self.widths, *[14] * extra][: len(headings)])
        first, styles = self.row, [{**style, **PLAIN} for style in styles]
        for values in rows:
            for column, value in enumerate(values):
                if pd.notna(value):
                    self.put(self.row, column, value, styles[column])
            self.row += 1
        self.sheet.autofilter(first - 1, 0, self.row - 1, len(headings) - 1)
        return first

    def room_for_chart(self) -> int:
        self.row += _CHART_ROWS + 1
        return self.row - _CHART_ROWS - 1

    def chart(
        self, row: int, kind: dict[str, str], title: str, series: list[dict[str, Any]], values_axis: dict[str, Any]
    ) -> None:
        chart = self.book.workbook.add_chart(kind)
        for each in series:
            chart.add_series({"gap": 50, "invert_if_negative": False, **each})
        chart.set_title({"name": title, "name_font": {"name": "Arial", "size": 11, "color": NAVY}})
        is_bar, font = kind["type"] == "bar", {"num_font": {"name": "Arial", "size": 9}}
        set_values, set_names = (chart.set_x_axis, chart.set_y_axis) if is_bar else (chart.set_y_axis, chart.set_x_axis)
        set_values({**font, "major_gridlines": {"visible": True, "line": {"color": "#E0E0E0"}}, **values_axis})
        set_names({**font, "label_position": "low", "reverse": is_bar, "interval_unit": 1})
        chart.set_legend({"position": "bottom", "font": font["num_font"]} if len(series) > 1 else {"none": True})
        chart.set_chartarea({"border": {"none": True}})
        chart.set_size({"width": _PIXELS_A_CHARACTER * sum(self.widths), "height": _CHART_ROWS * _ROW_POINTS * 4 / 3})
        self.sheet.insert_chart(row, 0, chart, {"description": title})
