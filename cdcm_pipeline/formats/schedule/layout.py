"""What the sheets of our schedule share: titles, lists, tables of times, notes and shading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cdcm_pipeline.files.workbook_writing import (
    BAND_COLOURS,
    HEADING,
    PLAIN,
    TITLE,
    WRAPPED,
    Book,
    Page,
    Style,
    height_for,
)
from cdcm_pipeline.formats.schedule.write_time_bands import BandRow
from cdcm_pipeline.study.identity import Identity

# The house style's black band is a grey, which here would look like a charge that does not apply.
BAND_SHADES: dict[str, Style] = {
    **{band: {"bg_color": BAND_COLOURS[band]} for band in ("red", "amber", "green")},
    "black": {"bg_color": "#000000", "font_color": "#FFFFFF"},
    "yellow": {"bg_color": "#FFFF66"},
    "super red": {"bg_color": BAND_COLOURS["red"]},
}
GREYED: Style = {"bg_color": "#D9D9D9", "border_color": "#B3B8C0"}
CODES: Style = {"num_format": "@", "text_wrap": True, "align": "center"}
SUBHEADING: Style = {"bold": True, "align": "center", "text_wrap": True, "bg_color": "#DCE6F1"}
GREY_NOTE = "A grey cell is a charge that does not apply. A negative charge is a credit. Charges exclude VAT."
FIRST_BAND_ROW = 5
CLOCK_NOTE = "All the above times are in UK Clock time"
HIDDEN: Style = {"num_format": ";;;"}
_LONGEST_FOOTER_NAME = 80
# The tallest sheets that still print at about 5½ points on one page.
_LANDSCAPE_POINTS, _PORTRAIT_POINTS = 920, 1450


@dataclass(frozen=True)
class Column:
    heading: str
    width: float
    values: Sequence[Any]
    # One style for the whole column, or one for each row.
    style: Style | Sequence[Style]


def rate_column(heading: str, values: pd.Series, decimals: int, shades: Sequence[Style] | None = None) -> Column:
    """A column of rates, in which an empty cell is grey."""
    # The format ends with a margin as wide as a W.
    style = {"num_format": f"#,##0.{'0' * decimals}_W"}
    styles = [
        GREYED if is_empty else {**style, **shade} if shade else style
        for is_empty, shade in zip(values.isna().tolist(), shades or [{}] * len(values), strict=True)
    ]
    return Column(heading, 13.5, values.tolist(), styles)


def code_column(heading: str, lists: pd.Series, least_width: float = 16) -> Column:
    """A column of lists of codes, wide enough for the longest to wrap onto a few lines."""
    texts = lists.fillna("").tolist()
    return Column(heading, min(max(least_width, max(map(len, texts), default=0) / 6), 48), texts, CODES)


def name_column(heading: str, names: pd.Series, least_width: float = 24) -> Column:
    texts = names.tolist()
    return Column(heading, min(max(least_width, max(map(len, texts), default=0) * 0.95 + 2), 66), texts, WRAPPED)


class SchedulePage(Page):
    characters_per_width = 1.15

    def __init__(self, book: Book, identity: Identity, name: str, widths: Sequence[float]) -> None:
        super().__init__(book, name, widths)
        self.identity = identity
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        company = identity.company[:_LONGEST_FOOTER_NAME].replace("&", "&&")
        self.sheet.set_footer(f"&L&A&C{company}, {identity.printed_year}, {identity.status}&RPage &P of &N")

    @classmethod
    def annex(cls, book: Book, identity: Identity, name: str, widths: Sequence[float]) -> "SchedulePage":
        page = cls(book, identity, name, widths)
        page.link(0, "Overview", "Back to Overview", PLAIN)
        return page

    def title(self, subject: str) -> None:
        identity = self.identity
        status = identity.status.capitalize()
        self.banner(1, f"{identity.company} - Effective from {identity.effective_from} - {status} {subject}")

    def banner(self, row: int, text: str) -> None:
        self.put(row, 0, text, {**TITLE, **WRAPPED, "font_size": 12}, self.last_column)
        self.heighten(row, 6 + 1.25 * height_for([text], [sum(self.widths) * 0.85]))

    def notes(self, row: int, *notes: str) -> int:
        """Write each note across the page. Returns the first free row."""
        for place, note in enumerate(notes, row):
            self.put_text(place, 0, note, PLAIN, self.last_column)
        return row + len(notes)

    def table(self, top: int, columns: Sequence[Column], heading: Style = HEADING) -> int:
        """Write headings at `top`, and the rows beneath. Returns the first free row."""
        for place, column in enumerate(columns):
            self.put_text(top, place, column.heading, heading)
            styles = [column.style] * len(column.values) if isinstance(column.style, Mapping) else column.style
            for row, (value, style) in enumerate(zip(column.values, styles, strict=True), top + 1):
                is_long = isinstance(value, str) and len(value) > column.width
                (self.put_text if is_long else self.put)(row, place, value, style)
        return top + len(columns[0].values) + 1

    def long_table(self, top: int, columns: Sequence[Column]) -> int:
        """Write a table whose headings are printed on every page."""
        self.sheet.repeat_rows(top)
        return self.table(top, columns)

    def times(
        self, top: int, rows: Sequence[BandRow], first: int, columns: Mapping[str, int], last: int, note: str
    ) -> int:
        """Write the days in column `first`, each band's times in its own, then `Notes`. Returns the next free row."""
        starts = [first, *columns.values()]
        ends = [after - 1 for after in [*starts[1:], last + 1]]
        for row, each in enumerate(rows, top):
            # A row with no times is there only for an importer, so its label is not shown.
            self.put_text(row, first, each.label, WRAPPED if each.times else {**HIDDEN, **GREYED}, ends[0])
            for (band, column), end in zip(columns.items(), ends[1:], strict=True):
                self.put_text(row, column, each.times.get(band), CODES if band in each.times else GREYED, end)
        self.put_text(top + len(rows), first, "Notes", WRAPPED, ends[0])
        self.put_text(top + len(rows), starts[1], note, WRAPPED, last)
        return top + len(rows) + 1

    def time_bands(
        self, title: str, rows: Sequence[BandRow], first: int, columns: Mapping[str, int], last: int, note: str
    ) -> int:
        """Write a table of times under two rows of headings, from the sheet's fourth row."""
        starts = [first, *columns.values()]
        ends = [after - 1 for after in [*starts[1:], last + 1]]
        self.put_text(3, first, title, HEADING, last)
        self.put_text(4, first, "" if first else "Time periods", SUBHEADING, ends[0])
        for (band, column), end in zip(columns.items(), ends[1:], strict=True):
            self.put_text(4, column, f"{band.title()} Time Band", {**SUBHEADING, **BAND_SHADES[band]}, end)
        return self.times(FIRST_BAND_ROW, rows, first, columns, last, note)

    def fit_on_one_page(self, row_count: int) -> None:
        """Fit the sheet on one printed page, unless that would make the print too small."""
        height = sum(self.heights.get(row, 15) for row in range(row_count))
        if height <= _PORTRAIT_POINTS:
            self.sheet.fit_to_pages(1, 1)
        if _LANDSCAPE_POINTS < height <= _PORTRAIT_POINTS:
            self.sheet.set_portrait()
