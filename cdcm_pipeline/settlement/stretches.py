"""Packs readings into stretches: a series' consecutive half hours within one day, held as one row with a list.

A year of one meter is then 365 rows, not 17,520, which makes finding duplicates and joining the register cheap.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cdcm_pipeline.settlement import clock
from cdcm_pipeline.settlement.blocks.decoding import Coded
from cdcm_pipeline.settlement.clock import Integers
from cdcm_pipeline.settlement.summary import Contents

LABEL_TYPES = {
    "kind": pa.string(),
    "series": pa.string(),
    "measurement_class": pa.string(),
    "quantity": pa.string(),
    "run": pa.int8(),
    "created": pa.timestamp("us"),
    "is_estimated": pa.bool_(),
}
_STRETCH_TYPES = {
    "settlement_date": pa.date32(),
    "first_period": pa.int32(),
    "period_count": pa.int32(),
    "amounts": pa.list_(pa.field("item", pa.int64(), nullable=False)),
    "negative_periods": pa.int64(),
    "line": pa.int64(),
    "line_step": pa.int32(),
}
SCHEMA = pa.schema(
    [*LABEL_TYPES.items(), *(pa.field(name, kind, nullable=False) for name, kind in _STRETCH_TYPES.items())]
)
CUMULATIVE_REFUSAL = (
    "These look like cumulative meter readings, not the energy of each half hour. Supply the advances; "
    "or, if that is what they are, put `values: advances` in layout.yaml."
)
# Readings are sorted first if they would otherwise make stretches shorter than this, on average.
_SHORT_STRETCH = 4
# This many readings in a row, each an hour after the last, make a series hourly.
_HOURLY_RUN = 12


@dataclass(frozen=True)
class Readings:
    labels: dict[str, Coded]
    half_hours: Integers
    amounts: Integers
    lines: Integers

    def take(self, rows: NDArray[Any]) -> "Readings":
        if rows.dtype == bool and rows.all():
            return self
        labels = {name: label.take(rows) for name, label in self.labels.items()}
        return Readings(labels, self.half_hours[rows], self.amounts[rows], self.lines[rows])

    def series_codes(self) -> list[Integers]:
        return [
            label.codes for name, label in self.labels.items() if label.codes is not None and name != "is_estimated"
        ]


@dataclass(frozen=True)
class Trend:
    """How readings move from each to the next, which tells cumulative meter readings from advances."""

    steps: int = 0
    rises: int = 0
    falls: int = 0
    # The lowest reading divided by the total rise, in a block whose readings never fall. A register's is large.
    start_to_gain: float = 0

    def __add__(self, other: "Trend") -> "Trend":
        sums = (self.steps + other.steps, self.rises + other.rises, self.falls + other.falls)
        return Trend(*sums, max(self.start_to_gain, other.start_to_gain))

    @property
    def looks_cumulative(self) -> bool:
        """Whether these are a register's readings. Real load falls each night; one day of it may rise, but from low."""
        never_falls = self.rises > self.steps / 10 and self.falls <= self.steps / 1000
        return never_falls and (self.steps > 50 or (self.steps > 40 and self.start_to_gain > 10))


def _follows_on(readings: Readings) -> NDArray[np.bool_]:
    follows: NDArray[np.bool_] = np.diff(readings.half_hours) == 1
    for codes in readings.series_codes():
        follows &= codes[1:] == codes[:-1]
    return follows


def packed(readings: Readings) -> tuple[pa.Table, Trend]:
    count = len(readings.amounts)
    if not count:
        return SCHEMA.empty_table(), Trend()
    follows = _follows_on(readings)
    if count - np.count_nonzero(follows) > count // _SHORT_STRETCH:
        readings = readings.take(np.lexsort([readings.half_hours, *readings.series_codes()]))
        follows = _follows_on(readings)
    amounts = readings.amounts
    rises, falls = (
        np.count_nonzero(follows & moved) for moved in (amounts[1:] > amounts[:-1], amounts[1:] < amounts[:-1])
    )
    start_to_gain = amounts.min() / np.diff(amounts)[follows].sum() if rises and not falls else 0
    trend = Trend(int(np.count_nonzero(follows)), int(rises), int(falls), float(start_to_gain))

    days = clock.days_of_half_hours().take(readings.half_hours)
    follows &= days[1:] == days[:-1]
    if (flags := readings.labels.get("is_estimated", Coded([])).codes) is not None:
        follows &= flags[1:] == flags[:-1]
    # Within a stretch the line numbers rise evenly, so that any reading's own line can be worked out.
    line_steps = np.diff(readings.lines, append=readings.lines[-1])
    follows[1:] &= ~follows[:-1] | (line_steps[1:-1] == line_steps[:-2])

    starts = np.concatenate([[0], np.flatnonzero(~follows) + 1])
    offsets = np.append(starts, count).astype(np.int32)
    columns = {
        name: _label_column(readings.labels.get(name, Coded([None])), starts, kind)
        for name, kind in LABEL_TYPES.items()
    }
    first_periods = readings.half_hours[starts] - clock.midnights()[days[starts]] + 1
    columns |= {
        "settlement_date": pa.array(days[starts]).cast(pa.date32()),
        "first_period": first_periods,
        "period_count": np.diff(offsets),
        "amounts": pa.ListArray.from_arrays(offsets, amounts, SCHEMA.field("amounts").type),
        "negative_periods": _negative_periods(amounts, starts, first_periods),
        "line": readings.lines[starts],
        "line_step": line_steps[starts],
    }
    return pa.table(columns, schema=SCHEMA), trend


def first_hourly_line(stretches: pa.Table) -> int | None:
    """The first line at which a series has a reading only every other half hour, if there is one."""
    is_alone = stretches["period_count"].to_numpy() == 1
    if np.count_nonzero(is_alone) < _HOURLY_RUN:
        return None
    series = stretches["series"]
    is_hour_on = (np.diff(stretches["first_period"].to_numpy()) == 2) & is_alone[1:] & is_alone[:-1]
    is_hour_on &= pc.equal(series[1:], series[:-1]).to_numpy()
    starts = np.flatnonzero(np.convolve(is_hour_on, np.ones(_HOURLY_RUN - 1), "valid") == _HOURLY_RUN - 1)
    return int(stretches["line"][int(starts[0])].as_py()) if len(starts) else None


def contents_of(stretches: pa.Table) -> Contents:
    if not len(stretches):
        return Contents()
    counts, amounts = stretches["period_count"], stretches["amounts"].chunk(0)
    sums = pa.array(np.add.reduceat(amounts.values.to_numpy(), amounts.offsets.to_numpy()[:-1]))
    is_energy = pc.not_equal(stretches["kind"], "gsp_correction")
    by_quantity = {
        quantity: pc.sum(sums.filter(pc.and_(is_energy, pc.equal(stretches["quantity"], quantity)))).as_py()
        for quantity in pc.unique(stretches["quantity"].filter(is_energy)).to_pylist()
    }
    return Contents(
        set(pc.unique(stretches["series"]).to_pylist()),
        set(map(str, pc.min_max(stretches["settlement_date"]).as_py().values())),
        Counter(by_quantity),
        pc.sum(counts).as_py(),
        pc.sum(counts.filter(stretches["is_estimated"])).as_py() or 0,
    )


def _negative_periods(amounts: Integers, starts: Integers, first_periods: Integers) -> Integers:
    """The periods of each stretch that are negative, as bits, with period 1 lowest."""
    rows = np.flatnonzero(amounts < 0)
    stretches = starts.searchsorted(rows, side="right") - 1
    masks = np.zeros(len(starts), np.int64)
    np.bitwise_or.at(masks, stretches, 1 << (first_periods[stretches] - 1 + rows - starts[stretches]))
    return masks


def _label_column(label: Coded, rows: Integers, kind: pa.DataType) -> pa.Array:
    values = pa.array(label.values, kind)
    return pa.repeat(values[0], len(rows)) if label.codes is None else values.take(label.codes[rows])
