"""The report's charts, as SVG to place inside the page. They are drawn narrow, so that they can be read on a phone."""

import io
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_NAVY, _RISE, _FALL = "#17365d", "#c2571a", "#2a7f62"
_COLOURS = [_NAVY, "#5b9bd5", "#ed9b33", _FALL, "#8e5ea2", _RISE]
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#9aa3af",
    "axes.axisbelow": True,
    "grid.color": "#e5e8ec",
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_WIDTH_INCHES = 4.8


def _svg(label: str, height: float, margins: tuple[float, float], draw: Callable[[Axes], None]) -> Markup:
    """`margins` are the inches to leave at the left and the bottom."""
    text = io.StringIO()
    with matplotlib.rc_context({**_STYLE, "svg.hashsalt": label}):
        figure = Figure((_WIDTH_INCHES, height))
        left, bottom = margins[0] / _WIDTH_INCHES, margins[1] / height
        draw(figure.add_axes((left, bottom, 0.97 - left, 1 - bottom - 0.12 / height)))
        figure.savefig(text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    svg = text.getvalue()
    view_box = re.findall(r'viewBox="[^"]*"', svg)[0]
    body = svg[svg.index(">", svg.index("<svg")) + 1 :]
    body = re.sub(r' id="[a-z.]+[0-9]?d?_\d+"|<style.*?</style>|font-family: [^;"]*;?', "", body)
    return Markup('<svg role="img" aria-label="{}" ').format(label) + Markup(f"{view_box}>{body}")


def waterfall(label: str, start: tuple[str, float], steps: Mapping[str, float], end: tuple[str, float]) -> Markup:
    levels = start[1] + np.cumsum([0, *steps.values()])
    spread = max(float(np.ptp(levels)), 0.01)
    floor = levels.min() - 0.3 * spread

    def draw(axes: Axes) -> None:
        names = [start[0], *(textwrap.fill(step[0].upper() + step[1:], 24) for step in steps), end[0]]
        widths, lefts = [start[1] - floor, *steps.values(), end[1] - floor], [floor, *levels[:-1], floor]
        colours = [_NAVY, *(_RISE if change > 0 else _FALL for change in steps.values()), _NAVY]
        axes.barh(range(len(names)), widths, left=lefts, color=colours, tick_label=names, height=0.62)
        texts = [f"£{start[1]:,.2f}", *(f"{change:+,.2f}" for change in steps.values()), f"£{end[1]:,.2f}"]
        for place, text in enumerate(texts):
            axes.text(max(lefts[place], lefts[place] + widths[place]) + 0.03 * spread, place, text, va="center")
        axes.set_xlim(floor, levels.max() + 0.55 * spread)
        axes.invert_yaxis()
        axes.set_xticks([])
        axes.tick_params(length=0)
        axes.spines["bottom"].set_visible(False)

    return _svg(label, 0.3 + 0.4 * (len(steps) + 2), (1.95, 0.05), draw)


def bars(label: str, values: pd.Series, value_format: str) -> Markup:
    def draw(axes: Axes) -> None:
        axes.barh(
            [textwrap.fill(str(name), 24) for name in values.index],
            values,
            color=[_NAVY if each >= 0 else _FALL for each in values],
            height=0.62,
        )
        for place, value in enumerate(values):
            axes.text(
                max(value, 0) + 0.02 * values.abs().max(),
                place,
                value_format.format(value).replace("£-", "-£"),
                va="center",
            )
        axes.set_xlim(min(values.min(), 0), values.abs().max() * 1.35 or 1)
        axes.invert_yaxis()
        axes.set_xticks([])
        axes.tick_params(length=0)
        axes.spines["bottom"].set_visible(False)

    return _svg(label, 0.3 + 0.36 * len(values), (1.95, 0.05), draw)


def lines(label: str, series: pd.DataFrame, unit: str, ticks: Sequence[float] | None = None) -> Markup:
    """A line for each column."""
    legend_inches = 0.22 * ((len(series.columns) + 1) // 2)

    def draw(axes: Axes) -> None:
        for name, colour in zip(series.columns, _COLOURS, strict=False):
            axes.plot(series.index, series[name], label=name, color=colour, marker=None if ticks else "o", markersize=4)
        axes.set_ylabel(unit)
        axes.grid(axis="y")
        if ticks:
            axes.set_xticks(ticks, [f"{tick:02.0f}:00" for tick in ticks])
        elif len(series) > 6:
            axes.tick_params(axis="x", labelrotation=30, labelsize=8)
        axes.figure.legend(loc="lower center", ncols=2, columnspacing=1, handlelength=1.2)

    return _svg(label, 2.9 + legend_inches, (0.7, 0.55 + legend_inches), draw)
