"""Lays columns of text out within a width. Words wrap, and a table may be split, but a figure is never cut."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from rich.cells import cell_len

from cdcm_pipeline.terminal.text import longest_word, paragraph, terminal_width, wrapped

_GAP = "  "
# A column of words that is narrower than this is hard to read.
_COMFORTABLE_WIDTH = 30
# Rather than split a table into more parts than this, its keys are wrapped.
_FEW_PANELS = 2
_NEVER_WRAPPED = 17
_MOST_OF_ITS_WIDTH = 0.6


@dataclass
class Column:
    heading: str
    cells: Sequence[str]
    unit: str = ""
    is_number: bool = False

    @cached_property
    def cell_width(self) -> int:
        return max(map(cell_len, set(self.cells)), default=0)

    @property
    def full_width(self) -> int:
        return max(self.cell_width, cell_len(self.heading), cell_len(self.unit))

    @property
    def snug_width(self) -> int:
        """The column's width if its heading wraps, and none of its cells does."""
        return max(self.cell_width, self._heading_floor)

    @property
    def roomy_width(self) -> int:
        """The column's width if its heading and its long cells wrap."""
        return min(self.snug_width, max(self.least_width, _COMFORTABLE_WIDTH))

    @property
    def wrapped_width(self) -> int:
        """The least width at which the column's cells still read well."""
        if self.cell_width <= _NEVER_WRAPPED:
            return self.snug_width
        return max(self.least_width, min(int(self.cell_width * _MOST_OF_ITS_WIDTH), _COMFORTABLE_WIDTH))

    @cached_property
    def least_width(self) -> int:
        if self.is_number:
            return self.snug_width
        words = {word for cell in set(self.cells) for word in cell.split()}
        return max(min(max(map(cell_len, words), default=0), _COMFORTABLE_WIDTH), self._heading_floor)

    @property
    def _heading_floor(self) -> int:
        return longest_word(f"{self.heading} {self.unit}")


def laid_out(columns: Sequence[Column], keys: int = 1, titles: Mapping[int, str] | None = None) -> str:
    """The columns as one table; or, if they cannot fit, as several that each repeat the first `keys` columns.

    `titles` are lines to print above the rows with those numbers.
    """
    width = terminal_width()
    if _span([each.wrapped_width for each in columns]) <= width or len(columns) <= keys + 1:
        return _panel(columns, range(len(columns[0].cells)), titles or {}, width)
    beside, others = columns[:keys], columns[keys:]
    groups = list(_groups([each.snug_width for each in beside], others, width))
    if len(groups) > _FEW_PANELS:
        groups = min(groups, list(_groups([each.wrapped_width for each in beside], others, width)), key=len)
    rows = range(len(columns[0].cells))
    filled = [[row for row in rows if any(each.cells[row] for each in group)] for group in groups]
    filled[0] = sorted({*filled[0], *set(rows).difference(*filled)})
    panels = (
        _panel([*beside, *group], own, titles or {}, width) for group, own in zip(groups, filled, strict=True) if own
    )
    return "\n\n".join(panels)


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _groups(beside: Sequence[int], others: Sequence[Column], width: int) -> Iterator[list[Column]]:
    """The other columns in groups, each as large as fits beside key columns of these widths."""
    group: list[Column] = []
    for column in others:
        if group and _span([*beside, *(each.roomy_width for each in (*group, column))]) > width:
            yield group
            group = []
        group.append(column)
    yield group


def _widths(columns: Sequence[Column], width: int) -> list[int]:
    """Each column's width, to fit. Headings wrap first, then the widest cells, and last of all long words."""
    widths = [each.full_width for each in columns]
    for floors in (
        [each.snug_width for each in columns],
        [each.wrapped_width for each in columns],
        [each.least_width for each in columns],
        [each.cell_width if each.is_number else min(each.least_width, 8) for each in columns],
    ):
        while _span(widths) > width:
            spare, place = max((widths[place] - floor, place) for place, floor in enumerate(floors))
            if spare <= 0:
                break
            widths[place] -= 1
    return widths


def _panel(columns: Sequence[Column], rows: Sequence[int], titles: Mapping[int, str], width: int) -> str:
    widths = _widths(columns, width)

    def line(cells: Sequence[str]) -> str:
        padded = (
            " " * (room - cell_len(cell)) + cell if column.is_number else cell + " " * (room - cell_len(cell))
            for cell, room, column in zip(cells, widths, columns, strict=True)
        )
        return _GAP.join(padded).rstrip()

    headings = [
        [part for text in (each.heading, each.unit) if text for part in wrapped(text, room)]
        for each, room in zip(columns, widths, strict=True)
    ]
    lines = [*map(line, zip_longest(*headings, fillvalue="")), line(["-" * room for room in widths])]
    previous = -1
    for row in rows:
        if above := [titles[at] for at in range(previous + 1, row + 1) if at in titles]:
            lines.append(paragraph(above[-1]))
        cells = [_cell_lines(each.cells[row], room) for each, room in zip(columns, widths, strict=True)]
        lines += map(line, zip_longest(*cells, fillvalue=""))
        previous = row
    return "\n".join(lines)


def _cell_lines(cell: str, room: int) -> list[str]:
    """A cell's wrapped lines. The later ones are indented, if there is room, so that they do not look like rows."""
    if cell_len(cell) <= room:
        return [cell]
    text = cell.lstrip()
    indent = cell.removesuffix(text)
    hanging = " " if longest_word(text) < room - len(indent) else ""
    first, *others = wrapped(text, room - len(indent))
    rest = wrapped(text.removeprefix(first).lstrip(), room - len(indent + hanging)) if others else []
    return [indent + first, *(indent + hanging + each for each in rest)]
