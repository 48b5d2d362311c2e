"""Reads a block of a long table (a row for each half hour) or a wide one (a row for each day)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from cdcm_pipeline.settlement import clock, labels
from cdcm_pipeline.settlement.blocks import Block
from cdcm_pipeline.settlement.clock import CHANGE_SLOT, SLOTS, Integers
from cdcm_pipeline.settlement.decoding import Coded, Decoder, Flags, Floats, blank_cells
from cdcm_pipeline.settlement.headings import Shape
from cdcm_pipeline.settlement.parts import Part, whole_amounts
from cdcm_pipeline.settlement.stamps import BLANK, NO_OFFSET, Convention, half_hours_of, parse_written_stamp
from cdcm_pipeline.settlement.stretches import Readings
from cdcm_pipeline.study.dates import parse_date
from cdcm_pipeline.study.numbers import DecimalMark

_LONGEST_DAY = 50


def _parse_day(text: str) -> int:
    return clock.day_number(parse_date(text).date())


def _parse_period(text: str) -> int:
    digits = text.removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 5 and 1 <= int(digits) <= _LONGEST_DAY):
        raise ValueError("but a settlement period is a whole number from 1 to 50. Correct it.")
    return int(digits)


@dataclass
class TableReader:
    shape: Shape
    convention: Convention
    mark: DecimalMark
    _known: dict[object, dict[object, object]] = field(default_factory=dict)

    def read(self, block: Block) -> Part:
        rows = _Rows(self.shape, block, self.convention, Decoder(block.lines, self._known, self.mark))
        (_read_wide if self.shape.slots else _read_long)(rows)
        rows.part.faults = rows.decoder.faults
        return rows.part


@dataclass
class _Rows:
    shape: Shape
    block: Block
    convention: Convention
    decoder: Decoder

    def __post_init__(self) -> None:
        self.part = Part(self.block.line_count)
        self._skip_empty_rows()
        width, widths = len(self.shape.headings), self.block.widths
        if widths is not None:
            self.decoder.refuse(
                widths > width,
                None,
                lambda row: f"This row has {widths[row]} cells under {width} headings. Remove the extra separator.",
            )

    def _skip_empty_rows(self) -> None:
        places = self.shape.places
        timing = places.get("date", places.get("stamp", 0))
        empty = blank_cells(self.block.columns[timing])
        for cells in self.block.columns.values() if empty.any() else ():
            empty &= blank_cells(cells)
        # Files joined end to end repeat their headings.
        is_heading = Decoder(self.block.lines, self.decoder.known).coded(
            self.block.columns[timing], None, lambda text: text == self.shape.headings[timing]
        )
        self.decoder.skipped = empty | is_heading.array(bool) if any(is_heading.values) else empty

    def coded(self, role: str, parse: Callable[[str], object], default: object = None) -> Coded:
        if role not in self.shape.places:
            return Coded([default])
        place = self.shape.places[role]
        return self.decoder.coded(self.block.columns[place], self.shape.headings[place], parse)

    def labels(self, series: tuple[str, str] | None, quantity: str | None) -> dict[str, Coded]:
        shape = self.shape
        kind = series[0] if series else shape.series_kind or ""
        return {
            "kind": Coded([kind]),
            "series": Coded([series[1]]) if series else self.coded(kind, partial(labels.parse_series, kind)),
            "measurement_class": self.coded("measurement_class", labels.parse_class)
            if kind == "llfc"
            else Coded([None]),
            "quantity": Coded([quantity])
            if quantity
            else self.coded("quantity", labels.parse_quantity, shape.quantity or "AI"),
            "run": self.coded("run", labels.parse_run),
        }

    def kwh(self, place: int, scale: float | None) -> Floats:
        values = self.decoder.numbers(self.block.columns[place], self.shape.headings[place])
        return values * (scale or self.coded("unit", labels.parse_unit).array(np.float64))

    def days(self) -> Integers:
        return self.coded("date", _parse_day).array(np.int32, 1)

    @property
    def usable(self) -> Flags:
        return ~(self.decoder.skipped | self.decoder.refused)


def _estimated(flags: Integers) -> Coded:
    return Coded([False, True], (flags == labels.ESTIMATED).view(np.int8))


def _read_long(rows: _Rows) -> None:
    shape, decoder = rows.shape, rows.decoder
    values = [rows.kwh(channel.place, channel.scale) for channel in shape.channels]
    flags = rows.coded("flag", labels.parse_flag).array(np.int8) if "flag" in shape.places else None
    if flags is not None:
        values = [np.where((flags == labels.PADDING) & (kwh == 0), np.nan, kwh) for kwh in values]
    is_blank = np.logical_and.reduce([np.isnan(kwh) for kwh in values])
    half_hours, is_repeated = _by_period(rows, is_blank) if "period" in shape.places else _by_stamp(rows, is_blank)

    for channel, kwh in zip(shape.channels, values, strict=True):
        heading = shape.headings[channel.place]
        amounts = whole_amounts(kwh, decoder, heading)
        if channel.series and channel.series[0] == "gsp_correction":
            decoder.refuse(amounts < 0, heading, lambda _: "A correction factor cannot be negative. Correct it.")
        estimated = {"is_estimated": Coded([False]) if flags is None else _estimated(flags)}
        readings = Readings(
            rows.labels(channel.series or shape.series, channel.quantity) | estimated,
            half_hours,
            amounts,
            decoder.lines,
        )
        rows.part.add(readings.take(rows.usable & ~np.isnan(kwh) & ~is_repeated))
        if is_repeated.any():
            amounts[np.isnan(kwh)] = BLANK
            rows.part.repeated.append(readings.take(rows.usable & is_repeated))


def _by_period(rows: _Rows, is_blank: Flags) -> tuple[Integers, Flags]:
    is_utc = rows.convention.is_utc
    days, periods = rows.days(), rows.coded("period", _parse_period).array(np.int32, 1)
    lengths = clock.lengths_of(days, is_utc=is_utc)
    rows.decoder.refuse(
        (periods > lengths) & ~is_blank & ~rows.decoder.refused,
        rows.shape.headings[rows.shape.places["period"]],
        lambda row: (
            f"Found period {periods[row]}, but {clock.date_text(days[row])} has only {lengths[row]}. "
            + clock.wrong_length_advice(is_utc=is_utc)
        ),
        by=days,
    )
    return clock.day_starts(days, is_utc=is_utc) + periods - 1, np.zeros(len(days), bool)


def _by_stamp(rows: _Rows, is_blank: Flags) -> tuple[Integers, Flags]:
    decoder, heading = rows.decoder, rows.shape.headings[rows.shape.places["stamp"]]
    stamps = rows.coded("stamp", parse_written_stamp)
    written, offsets = (
        Coded([value and value[part] for value in stamps.values], stamps.codes).array(np.int32, missing)
        for part, missing in ((0, 2 * SLOTS), (1, NO_OFFSET))
    )
    is_time_only = written <= SLOTS
    if "date" in rows.shape.places:
        days = rows.days()
        # Beside a date, an end stamp of 00:00 that follows 23:30 of the same date closes that day.
        closes_day = is_time_only & (written == 0) & (np.roll(written, 1) == SLOTS - 1) & (np.roll(days, 1) == days)
        closes_day[:1] = False
        written = np.where(is_time_only, days * SLOTS + written + SLOTS * closes_day, written)
    else:
        decoder.refuse(is_time_only, heading, lambda _: "This is a time with no date. Add the date.", by=written)
    written = np.where(rows.usable, written, 2 * SLOTS)

    if rows.usable.any():
        usable = written[rows.usable]
        rows.part.stamp_range = int(usable.min()), int(usable.max())
        rows.part.direction = int(np.sign(np.diff(usable)).sum())
        rows.part.has_bare_stamps = bool((offsets[rows.usable] == NO_OFFSET).any())
        if len(usable) > 1 and not (usable % SLOTS).any():
            decoder.refuse(
                rows.usable, heading, lambda _: "This has no time of day. Add it, or a period column.", by=offsets
            )
    # A blank at a time that the clocks skipped is only padding.
    was_skipped, decoder.skipped = decoder.skipped, decoder.skipped | is_blank
    found = half_hours_of(written, offsets, rows.convention, decoder, heading)
    decoder.skipped = was_skipped
    return found


def _read_wide(rows: _Rows) -> None:
    shape, decoder, is_utc = rows.shape, rows.decoder, rows.convention.is_utc
    days = rows.days()
    lengths = clock.lengths_of(days, is_utc=is_utc)
    kwh = np.column_stack([rows.kwh(place, shape.slot_scale) for place in shape.slots])
    flags = np.zeros(kwh.shape, np.int8)
    for slot, place in enumerate(shape.slot_flags):
        flags[:, slot] = decoder.coded(rows.block.columns[place], "flag", labels.parse_flag).array(np.int8)
    kwh[(flags == labels.PADDING) & (kwh == 0)] = np.nan
    amounts = np.column_stack(
        [whole_amounts(kwh[:, slot], decoder, shape.headings[place]) for slot, place in enumerate(shape.slots)]
    )
    present = ~np.isnan(kwh)

    periods = _periods_of_slots(shape, lengths, kwh)
    counts = present.sum(axis=1)
    is_wrong = ((periods == 0) & (amounts != 0)).any(axis=1) | (
        (lengths > SLOTS) & (counts == SLOTS) & present[:, :SLOTS].all(axis=1)
    )
    is_wrong |= (lengths > len(shape.slots)) & (counts > 0)
    if rows.block.widths is not None:  # A row that stops early may have lost a cell anywhere.
        is_wrong |= (rows.block.widths <= shape.slots[-1]) & (counts != lengths) & (counts > 0)
    decoder.refuse(
        is_wrong & ~decoder.refused,
        None,
        lambda row: (
            f"Found {counts[row]} values, but {clock.date_text(days[row])} has {lengths[row]} half hours. "
            + clock.wrong_length_advice(is_utc=is_utc)
        ),
    )
    _check_totals(rows, kwh, counts == lengths)

    day_labels = rows.labels(shape.series, None)
    kept = present & (periods > 0) & rows.usable[:, None]
    row_of = np.nonzero(kept)[0]
    rows.part.add(
        Readings(
            {name: label.take(row_of) for name, label in day_labels.items()}
            | {"is_estimated": _estimated(flags[kept])},
            clock.day_starts(days, is_utc=is_utc)[row_of] + periods[kept] - 1,
            amounts[kept],
            decoder.lines[row_of],
        )
    )


def _periods_of_slots(shape: Shape, lengths: Integers, kwh: Floats) -> Integers:
    """The settlement period of each cell, or 0 where its day has none."""
    in_turn = np.arange(1, len(shape.slots) + 1)
    periods = np.where(in_turn <= lengths[:, None], in_turn, 0)
    minutes = shape.slot_minutes
    if not minutes:
        return periods
    # Columns headed by times of day may hold the repeated hour in place, or at the end.
    repeats = np.array(
        [minute in minutes[:slot] and minute < 180 and minute > 30 for slot, minute in enumerate(minutes)]
    )
    ordinary = np.where(repeats, 0, np.cumsum(~repeats))
    ordinary[ordinary > SLOTS] = 0
    periods[lengths == SLOTS] = ordinary
    if repeats[-1]:
        late = np.where(ordinary > CHANGE_SLOT + 2, ordinary + 2, ordinary)
        late[repeats] = CHANGE_SLOT + 3, CHANGE_SLOT + 4
        periods[lengths > SLOTS] = late
    # On the short day the skipped hour's two columns are empty, unless the values have been closed up to the left.
    is_closed_up = np.isnan(kwh[:, SLOTS - 2 :]).all(axis=1)
    for is_unused in (np.nan_to_num(kwh) == 0, np.isnan(kwh)):
        for first in range(CHANGE_SLOT + (minutes[0] == 0), CHANGE_SLOT + 2):
            skipped = (ordinary == first) | (ordinary == first + 1)
            fits = (
                (lengths < SLOTS)
                & is_unused[:, skipped].all(axis=1)
                & (np.isnan(kwh[:, skipped]).all(axis=1) | ~is_closed_up)
            )
            periods[fits] = np.where(skipped, 0, np.where(ordinary > first, ordinary - 2, ordinary))
    return periods


def _check_totals(rows: _Rows, kwh: Floats, is_whole_day: Flags) -> None:
    """A daily total that disagrees with its row shows that a value was lost, or that the columns are not as read."""
    if "total" not in rows.shape.places:
        return
    place, scale = rows.shape.places["total"], rows.shape.slot_scale
    totals, sums = rows.kwh(place, scale), np.nansum(kwh, axis=1)
    # Each value may have been rounded; and a total of mean kW may be given as kWh.
    slack = 0.02 * np.abs(sums) + 2.5 * (scale or 1)
    rows.decoder.refuse(
        is_whole_day & (np.abs(totals - sums) > slack) & (np.abs(2 * totals - sums) > slack) & ~rows.decoder.refused,
        rows.shape.headings[place],
        lambda row: (
            f"The total is {totals[row]:g} kWh, but the half hours sum to {sums[row]:g}. If they are cumulative "
            "meter readings, supply the advances; otherwise correct the row, or remove the column of totals."
        ),
    )
