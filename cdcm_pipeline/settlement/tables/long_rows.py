"""Reads a block of a long table: a row for each half hour."""

from functools import partial

import numpy as np

from cdcm_pipeline.settlement import clock, labels, times
from cdcm_pipeline.settlement.blocks.block_result import whole_amounts
from cdcm_pipeline.settlement.blocks.decoding import Coded, Floats, Mask, zipped
from cdcm_pipeline.settlement.clock import SLOTS, Integers
from cdcm_pipeline.settlement.recognition.shape import CORRECTION_SERIES, Channel, Column
from cdcm_pipeline.settlement.roles import Role
from cdcm_pipeline.settlement.stretches import Readings
from cdcm_pipeline.settlement.tables.rows import CORRECTION_SCALE, Rows, estimated, without_false_readings
from cdcm_pipeline.settlement.tables.stamps import BLANK, half_hours_of
from cdcm_pipeline.settlement.times import NO_OFFSET

# Stands in for the stamp of a row that is not read. Any value up to SLOTS would be taken for a time with no date.
_NO_STAMP = 2 * SLOTS


def read_long(rows: Rows) -> None:
    by_day: dict[int | None, list[Channel]] = {}
    for channel in rows.shape.channels:
        by_day.setdefault(channel.day, []).append(channel)
    for channels in by_day.values():
        _read_channels(rows, channels)


def _read_channels(rows: Rows, channels: list[Channel]) -> None:
    """Read the channels whose values all belong to each row's own half hour."""
    decoder = rows.decoder
    values = [_values_of(rows, channel) for channel in channels]
    is_blank = np.logical_and.reduce([np.isnan(kwh) for kwh, _ in values])
    period = rows.shape.find(Role.PERIOD)
    half_hours, is_repeated = (
        _by_period(rows, period, rows.days(channels[0]), is_blank) if period else _by_stamp(rows, channels[0], is_blank)
    )
    for channel, (kwh, of_values) in zip(channels, values, strict=True):
        name = channel.values[0].name
        amounts = whole_amounts(kwh, decoder, name)
        if channel.series == CORRECTION_SERIES:
            is_impossible = (kwh <= 0) | (kwh > 10 * CORRECTION_SCALE)
            decoder.refuse(is_impossible, name, lambda _: "A correction factor is near 1. Correct this one.")
        readings = Readings(of_values, half_hours, amounts, decoder.lines)
        rows.result.add(readings.take(rows.usable & ~np.isnan(kwh) & ~is_repeated))
        if is_repeated.any():
            amounts[np.isnan(kwh)] = BLANK
            rows.result.repeated.append(readings.take(rows.usable & is_repeated))


def _values_of(rows: Rows, channel: Channel) -> tuple[Floats, dict[str, Coded]]:
    """Each row's kWh, and its labels."""
    measures = rows.measures(channel)
    kwh, scales = rows.numbers(channel.values[0]), rows.kwh_in_one(channel, measures)
    if (scales != 1).any():
        kwh = kwh * scales
    flags = rows.flags(channel.flags)
    if flags is None:
        return kwh, rows.labels(channel, measures) | {"is_estimated": Coded([False])}
    return without_false_readings(kwh, flags), rows.labels(channel, measures) | {"is_estimated": estimated(flags)}


def _by_period(rows: Rows, column: Column, days: Integers, is_blank: Mask) -> tuple[Integers, Mask]:
    is_utc = rows.convention.is_utc
    periods = rows.coded(column, times.parse_period).array(np.int32, 1)
    lengths = clock.lengths_of(days, is_utc=is_utc)
    rows.decoder.refuse(
        (periods > lengths) & ~is_blank & ~rows.decoder.refused,
        column.name,
        lambda row: (
            f"Found period {periods[row]}, but {clock.date_text(days[row])} has only {lengths[row]}. "
            + clock.wrong_length_advice(is_utc=is_utc)
        ),
        by=days,
    )
    rows.result.proves_clock |= bool(((lengths != SLOTS) & (periods == lengths) & ~is_blank).any())
    rows.check_zone()
    return clock.day_starts(days, is_utc=is_utc) + periods - 1, np.zeros(len(days), bool)


def _stamps_in(rows: Rows, column: Column) -> tuple[Integers, Integers]:
    """Each row's half hour as written, and its offset from UTC."""
    if column.role == Role.HOUR:
        parts = zipped([rows.coded(column, str), rows.optional(Role.MINUTE, str)])
        stamps = rows.refuse_values(parts.mapped(_time_of_parts), column)
    else:
        stamps = rows.coded(column, partial(times.parse_written_stamp, style=column.format))
    return (
        stamps.mapped(lambda stamp: stamp[0]).array(np.int32, _NO_STAMP),
        stamps.mapped(lambda stamp: stamp[1]).array(np.int32, NO_OFFSET),
    )


def _time_of_parts(parts: tuple[str, str]) -> tuple[int, int] | ValueError:
    text = f"{parts[0]}:{parts[1]:0>2}"
    try:
        return times.parse_written_stamp(text)
    except ValueError:
        return ValueError(f"Found the time {text!r}, which is not on the hour or half hour. Correct it.")


def _by_stamp(rows: Rows, channel: Channel, is_blank: Mask) -> tuple[Integers, Mask]:
    shape, decoder, result = rows.shape, rows.decoder, rows.result
    [column] = shape.having(Role.TIMESTAMP, Role.TIME, Role.HOUR)[:1]
    written, offsets = _stamps_in(rows, column)
    if end := shape.find(Role.END):
        _check_ends(rows, end, written, offsets)
    if shape.find(Role.ZONE) and not shape.options.time:
        stated = rows.optional(Role.ZONE, labels.parse_zone).array(np.int32, NO_OFFSET)
        offsets = np.where(offsets == NO_OFFSET, stated, offsets)
    is_time_only = (written <= SLOTS) & rows.usable
    if column.role != Role.TIMESTAMP and is_time_only.any():
        days = rows.days(channel)
        owners = rows.owners()
        _refuse_days_from_2300(rows, column, owners, days, written)
        result.midnight_votes = _midnight_votes(owners, days, written)
        closes_day = (written == 0) & rows.convention.midnight_closes_day
        written = np.where(is_time_only, days * SLOTS + written + SLOTS * closes_day, written)
    else:
        decoder.refuse(is_time_only, column.name, lambda _: "This is a time with no date. Add the date.", by=written)
    written = np.where(rows.usable, written, _NO_STAMP)

    if rows.usable.any():
        usable = written[rows.usable]
        limits = (int(usable.min()), int(usable.max()), *(result.stamp_range or ()))
        result.stamp_range = min(limits), max(limits)
        result.direction += int(np.sign(np.diff(usable)).sum())
        result.has_bare_stamps |= bool((offsets[rows.usable] == NO_OFFSET).any())
        if not (usable % SLOTS).any() and (len(usable) > 1 or ":" not in "".join(column.distinct)):
            decoder.refuse_once(rows.usable, column.name, "This has no time of day. Add it, or a period column.")
    # A blank at a time that the clocks skipped is only padding.
    was_skipped, decoder.skipped = decoder.skipped, decoder.skipped | is_blank
    found = half_hours_of(written, offsets, rows.convention, decoder, column.name)
    decoder.skipped = was_skipped
    # A file in UTC would have had a stamp in the hour that the clocks skipped, and been refused.
    days, slots = np.divmod(written, SLOTS)
    result.proves_clock |= bool(((clock.day_lengths()[days] < SLOTS) & (slots > clock.CHANGE_SLOT)).any())
    return found


def _check_ends(rows: Rows, column: Column, starts: Integers, start_offsets: Integers) -> None:
    ends, end_offsets = _stamps_in(rows, column)
    has_offsets = (start_offsets != NO_OFFSET) & (end_offsets != NO_OFFSET)
    lengths = ends - starts - np.where(has_offsets, end_offsets - start_offsets, 0)
    lengths = np.where((ends <= SLOTS) | (starts <= SLOTS), lengths % SLOTS, lengths)
    # As the clocks change, a half hour seems to end an hour early or late.
    spans_change = ~has_offsets & np.isin(lengths, (3, -1, SLOTS - 1)) & (starts % SLOTS <= clock.CHANGE_SLOT + 1)
    rows.decoder.refuse(
        (lengths != 1) & ~spans_change & ~rows.decoder.refused,
        column.name,
        lambda row: (
            "This row ends an hour after it starts, so the rows are hourly. Get half-hourly readings."
            if lengths[row] == 2
            else f"This row ends {30 * lengths[row]} minutes after it starts. Readings must be half-hourly."
        ),
        by=lengths,
    )


def _refuse_days_from_2300(rows: Rows, column: Column, owners: Integers, days: Integers, slots: Integers) -> None:
    """Refuse UTC times under a clock date. In summer they run 23:00, 23:30, 00:00, so the first hour would go last."""
    first = np.flatnonzero((slots[:-3] >= SLOTS - 2) & (slots[:-3] < SLOTS))
    wraps = (days[first + 3] == days[first]) & (owners[first + 3] == owners[first])
    wraps &= (slots[first + 3] == (slots[first] + 3) % SLOTS) & ((first == 0) | (days[first - 1] != days[first]))
    wraps &= (slots[first + 1] % SLOTS == (slots[first] + 1) % SLOTS) & (
        slots[first + 2] % SLOTS == (slots[first] + 2) % SLOTS
    )
    is_refused = np.zeros(len(slots), bool)
    is_refused[first[wraps]] = True
    message = "This date's times start before midnight, so they are not on its clock. Add a period or a full timestamp."
    rows.decoder.refuse_once(is_refused, column.name, message)


def _midnight_votes(owners: Integers, days: Integers, slots: Integers) -> tuple[int, int]:
    """How often a date's 00:00 is beside its 00:30, opening the day; and how often beside its 23:30, closing it."""
    are_neighbours = (days[1:] == days[:-1]) & ((slots[1:] == 0) | (slots[:-1] == 0))
    if np.count_nonzero(slots[1:] == slots[:-1]) < len(slots) / 3:  # Each series has its own run of rows.
        are_neighbours &= owners[1:] == owners[:-1]
    others = (slots[1:] + slots[:-1])[are_neighbours]
    return int(np.count_nonzero(others == 1)), int(np.count_nonzero(others == SLOTS - 1))
