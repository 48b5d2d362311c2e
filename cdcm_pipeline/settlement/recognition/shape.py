"""What is known of a table of readings: the role of each column, and where its values are."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from cdcm_pipeline.files.cells import number_of
from cdcm_pipeline.files.numbers import DecimalMark
from cdcm_pipeline.problems import quoted
from cdcm_pipeline.settlement.advice import Advisor
from cdcm_pipeline.settlement.layout import ColumnRule, Options
from cdcm_pipeline.settlement.measures import Measure, spaced
from cdcm_pipeline.settlement.recognition.sample import Kind, kind_of
from cdcm_pipeline.settlement.roles import SERIES_ROLES, UNREAD_ROLES, Role

CORRECTION_SERIES = ("gsp_correction", "GSP group")
NUMERIC_ROLES = (Role.VALUE, Role.TOTAL, Role.CORRECTION, Role.MULTIPLIER)
_CELLS_JUDGED = 100


@dataclass(eq=False)
class Column:
    """One column of a table. `cells` are from the sample, one for each of its rows."""

    place: int
    heading: str
    cells: list[str]
    has_own_heading: bool
    role: Role | None = None
    rule: ColumnRule | None = None
    # How its dates or times are written, if not in a usual way.
    format: str | None = None
    # What its cells stand for, by their text in lower case.
    words: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """The column's name in a problem's place, after the word `column`."""
        return self.heading if self.has_own_heading else f"{self.place + 1}{f' ({self.heading})' * bool(self.heading)}"

    @property
    def key(self) -> str:
        """The column's name in layout.yaml."""
        return self.heading if self.has_own_heading else f"column {self.place + 1}"

    def __str__(self) -> str:
        return quoted(self.heading) if self.has_own_heading else f"column {self.name}"

    def says(self, pattern: str) -> bool:
        """Whether the pattern is found in the heading's lower-case words."""
        return bool(re.search(pattern, spaced(self.heading)))

    @cached_property
    def distinct(self) -> list[str]:
        """The first different cells that are not blank."""
        return [cell for cell in list(dict.fromkeys(self.cells))[:_CELLS_JUDGED] if kind_of(cell) != Kind.BLANK]

    @cached_property
    def kind(self) -> Kind:
        """The kind of most cells, so that a few faulty ones are refused in their own rows."""
        kinds = Counter(map(kind_of, self.distinct))
        return max(kinds, key=lambda kind: (kinds[kind], kind != Kind.TEXT), default=Kind.BLANK)


def key_of(run: list[Column]) -> str:
    """How layout.yaml names a column, or a run of evenly spaced columns."""
    if len(run) == 1:
        return run[0].key
    first, second, *_ = places = sorted(column.place + 1 for column in run)
    return f"columns {first}-{places[-1]}" + f" step {second - first}" * (second - first > 1)


@dataclass
class Channel:
    """The values of one series and quantity, unless each row says: one column, or one for each half hour."""

    values: list[Column]
    measure: Measure = field(default_factory=Measure)
    series: tuple[str, str] | None = None
    # Flags for every value in the row; and those that go with the half hours' columns, one each.
    flags: list[Column] = field(default_factory=list)
    slot_flags: list[Column] = field(default_factory=list)
    # The minute of the day in each half hour's heading; empty if they are numbered.
    slot_minutes: list[int] = field(default_factory=list)
    total: Column | None = None
    # The date in the heading, in a table with a column for each day.
    day: int | None = None


@dataclass
class Shape:
    columns: list[Column]
    options: Options
    advisor: Advisor
    title: list[str]
    mark: DecimalMark = "."
    channels: list[Channel] = field(default_factory=list)
    # The series of the whole table, if it does not come from a column.
    series: tuple[str, str] | None = None
    # Labels that could name a meter, in a table that is read as one series. Each must have one word throughout.
    meter_labels: list[Column] = field(default_factory=list)
    # What layout.yaml or the title gives to values whose heading and row do not say.
    default_measure: Measure = field(default_factory=Measure)
    # `utc` or `clock`, and `start` or `end`, as far as layout.yaml or the sample shows them.
    time: str | None = None
    stamps: str | None = None
    assumed: set[str] = field(default_factory=set)

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def find(self, *roles: Role) -> Column | None:
        """The first column with the earliest of these roles."""
        return next((column for role in roles for column in self.having(role)), None)

    @property
    def read_columns(self) -> list[Column]:
        return [column for column in self.columns if column.role not in UNREAD_ROLES or (column.words and column.rule)]

    @property
    def series_column(self) -> Column | None:
        return self.find(*SERIES_ROLES)

    @property
    def is_wide(self) -> bool:
        return any(len(channel.values) > 1 for channel in self.channels)

    def numbers(self, column: Column, rows: int = _CELLS_JUDGED) -> list[float | None]:
        """The first numbers in the sample, with None for anything else."""
        numbers: list[float | None] = []
        for cell in column.cells[:rows]:
            try:
                numbers.append(number_of(cell, self.mark))
            except ValueError:
                numbers.append(None)
        return numbers
