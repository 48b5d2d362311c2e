"""The geometry of the report's charts, which `templates/charts.html` draws as SVG. Every scale includes zero."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from typing import NamedTuple

import pandas as pd

from cdcm_pipeline.publish.presentation.wording import pounds

# Charts are narrow, so that their text can be read on a phone.
_WIDTH = 440
_ROW_HEIGHT = 36
_PLOT_TOP, _PLOT_BOTTOM, _AXIS_WIDTH = 22, 160, 58
_MOST_LABELLED_COLUMNS = 7


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    start: float
    end: float

    @classmethod
    def covering(cls, values: Iterable[float], start: float, end: float) -> "_Scale":
        ends = [0, *values]
        return cls(min(ends), max(ends) if any(ends) else 1, start, end)

    def __call__(self, value: float) -> float:
        return round(self.start + (self.end - self.start) * (value - self.low) / (self.high - self.low), 2)


class Bar(NamedTuple):
    """One bar of a chart. `text` gives its value in words, and `kind` is its class in the style sheet."""

    label: str
    start: float
    end: float
    text: str
    kind: str


class Mark(NamedTuple):
    bar: Bar
    x: float
    y: float
    width: float
    height: float
    is_labelled: bool = True


class Chart(NamedTuple):
    """One chart's shapes. `zero` is where the axis lies, and each `grid` line and tick is a place and its text."""

    title: str
    height: float
    zero: float
    marks: Sequence[Mark] = ()
    grid: Sequence[tuple[float, str]] = ()
    ticks: Sequence[tuple[float, str]] = ()
    lines: Sequence[tuple[str, str]] = ()
    width: float = _WIDTH
    plot_left: float = _AXIS_WIDTH


def rows(title: str, bars: Sequence[Bar]) -> Chart:
    """A chart of bars across the page, each under its label."""
    scale = _Scale.covering((end for bar in bars for end in (bar.start, bar.end)), 1, _WIDTH - 1)
    marks = []
    for place, bar in enumerate(bars):
        left, right = sorted(map(scale, (bar.start, bar.end)))
        marks.append(Mark(bar, left, place * _ROW_HEIGHT + 19, round(right - left, 2), 11))
    return Chart(title, len(bars) * _ROW_HEIGHT, scale(0), marks)


def columns(title: str, bars: Sequence[Bar]) -> Chart:
    """A chart of columns of pounds. If there are too many to label, only the last and the current one are."""
    is_crowded = len(bars) > _MOST_LABELLED_COLUMNS
    values = _round_values([bar.end for bar in bars])
    scale = _Scale.covering(values if is_crowded else (bar.end for bar in bars), _PLOT_BOTTOM, _PLOT_TOP)
    left = _AXIS_WIDTH if is_crowded else 0
    pitch = (_WIDTH - left - 16 * is_crowded) / len(bars)
    width = round(min(0.7 * pitch, 64), 2)
    marks = []
    for place, bar in enumerate(bars):
        top, bottom = sorted((scale(0), scale(bar.end)))
        x = round(left + (place + 0.5) * pitch - width / 2, 2)
        is_labelled = not is_crowded or place == len(bars) - 1 or bar.kind == "current"
        marks.append(Mark(bar, x, top, width, round(bottom - top, 2), is_labelled))
    grid = [(scale(value), pounds(value, 2 if values[1] - values[0] < 1 else 0)) for value in values if is_crowded]
    return Chart(title, _PLOT_BOTTOM + (50 if is_crowded else 22), scale(0), marks, grid)


def days(title: str, percentages: pd.DataFrame) -> Chart:
    """A chart of the hours of a day, with a line for each column of the frame."""
    values = _round_values([100, *percentages.min(), *percentages.max()])
    up, across = _Scale.covering(values, _PLOT_BOTTOM, 8), _Scale(0, 24, _AXIS_WIDTH, _WIDTH - 20)
    lines = [
        (str(name), " ".join(f"{across(hour)},{up(value)}" for hour, value in zip(day.index, day, strict=True)))
        for name, day in ((name, column.dropna()) for name, column in percentages.items())
    ]
    return Chart(
        title,
        _PLOT_BOTTOM + 34 + 18 * ceil(len(lines) / 2),
        up(0),
        grid=[(up(value), f"{value:g}%") for value in values],
        ticks=[(across(hour), f"{hour:02d}:00") for hour in range(0, 25, 6)],
        lines=lines,
    )


def _round_values(values: Sequence[float]) -> list[float]:
    """At most six or so round values, evenly spaced, that cover these and zero."""
    low, high = min(0, *values), max(0, *values)
    least_step = (high - low) / 5 or 1
    power: float = 10 ** floor(log10(least_step))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= least_step)
    return [count * step for count in range(floor(low / step), ceil(high / step) + 1)]
