"""Reads a block of a wide table: a row for each day."""

import numpy as np

from cdcm_pipeline.settlement import clock, labels
from cdcm_pipeline.settlement.blocks.block_result import whole_amounts
from cdcm_pipeline.settlement.blocks.decoding import Coded, Floats, Mask
from cdcm_pipeline.settlement.clock import CHANGE_SLOT, SLOTS, Integers
from cdcm_pipeline.settlement.measures import UNITS, measure_in
from cdcm_pipeline.settlement.recognition.shape import Channel
from cdcm_pipeline.settlement.stretches import Readings
from cdcm_pipeline.settlement.tables.rows import Rows, estimated, without_false_readings

# The minutes that head October's repeated hour, as starts and as ends.
_REPEATED_HOURS = ([60, 90], [90, 120])


def read_wide(rows: Rows) -> None:
    rows.check_zone()
    for channel in rows.shape.channels:
        _read_channel(rows, channel)


def _read_channel(rows: Rows, channel: Channel) -> None:
    shape, decoder, is_utc = rows.shape, rows.decoder, rows.convention.is_utc
    days, measures = rows.days(channel), rows.measures(channel)
    lengths = clock.lengths_of(days, is_utc=is_utc)
    scales = rows.kwh_in_one(channel, measures)
    kwh = np.column_stack([rows.numbers(column) * scales for column in channel.values])
    flags = np.zeros(kwh.shape, np.int8)
    for slot, column in enumerate(channel.slot_flags):
        flags[:, slot] = rows.coded(column, labels.parse_flag).array(np.int8)
    if (flags_of_days := rows.flags(channel.flags)) is not None:
        flags = np.maximum(flags, flags_of_days[:, None])
    is_written = ~np.isnan(kwh) & ~((flags == labels.PADDING) & (kwh == 0))
    periods = _periods_of_slots(channel.slot_minutes, lengths, np.where(is_written, kwh, np.nan))
    kwh = without_false_readings(kwh, flags)
    amounts = np.column_stack(
        [whole_amounts(kwh[:, slot], decoder, column.name) for slot, column in enumerate(channel.values)]
    )
    present = ~np.isnan(kwh)

    counts = is_written.sum(axis=1)
    is_wrong = ((periods == 0) & (amounts != 0)).any(axis=1) | (
        (lengths > SLOTS) & (counts == SLOTS) & is_written[:, :SLOTS].all(axis=1)
    )
    is_wrong |= (lengths > len(channel.values)) & (counts > 0)
    if rows.block.widths is not None:
        # A row that stops early may have lost a cell anywhere, and anything after its values has then slid into them.
        ends_with_values = all(
            column in channel.values
            for column in shape.columns[channel.values[0].place :]
            if column.heading or column.distinct
        )
        is_wrong |= (rows.block.widths < len(shape.columns)) & (counts > 0) & ~(ends_with_values & (counts == lengths))
    decoder.refuse(
        is_wrong & ~decoder.refused,
        None,
        lambda row: (
            (
                f"Found {counts[row]} values, but {clock.date_text(days[row])} has {lengths[row]} half hours. "
                if counts[row] != lengths[row]
                else (
                    f"The cells of {clock.date_text(days[row])} do not line up with "
                    f"the headings of its {lengths[row]} half hours. "
                )
            )
            + clock.wrong_length_advice(is_utc=is_utc)
        ),
    )
    rows.result.proves_clock |= bool(((lengths != SLOTS) & (counts == lengths)).any())
    if channel.slot_minutes[SLOTS:] and len(set(channel.slot_minutes[:SLOTS])) == SLOTS and (counts > SLOTS).any():
        is_last = channel.slot_minutes[SLOTS:] in _REPEATED_HOURS
        rows.result.notes.add(
            "October's two extra columns are read as "
            + ("the repeated hour" if is_last else "the last two half hours of the day")
        )
    _check_totals(rows, channel, measures, kwh, scales, present.sum(axis=1) == lengths)

    day_labels = rows.labels(channel, measures)
    kept = present & (periods > 0) & rows.usable[:, None]
    row_of = np.nonzero(kept)[0]
    rows.result.add(
        Readings(
            {name: label.take(row_of) for name, label in day_labels.items()} | {"is_estimated": estimated(flags[kept])},
            clock.day_starts(days, is_utc=is_utc)[row_of] + periods[kept] - 1,
            amounts[kept],
            decoder.lines[row_of],
        )
    )


def _periods_of_slots(minutes: list[int], lengths: Integers, kwh: Floats) -> Integers:
    """The settlement period of each cell, or 0 where its day has none.

    Columns headed by start times hold these periods:

        heading         00:00  00:30  01:00  01:30  02:00  …  23:30  01:00  01:30
        ordinary day      1      2      3      4      5    …   48      0      0
        March's day       1      2      0      0      3    …   46      0      0
        October's day     1      2      3      4      7    …   50      5      6
    """
    in_turn = np.arange(1, kwh.shape[1] + 1)
    periods = np.where(in_turn <= lengths[:, None], in_turn, 0)
    if not minutes:
        return periods
    # Columns headed by times of day may hold the repeated hour in place, or at the end.
    repeats = np.array([minute in minutes[:slot] for slot, minute in enumerate(minutes)])
    if [minutes[slot] for slot in np.flatnonzero(repeats)] not in _REPEATED_HOURS:
        repeats[:] = False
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


def _check_totals(
    rows: Rows, channel: Channel, measures: Coded, kwh: Floats, scales: Floats, is_whole_day: Mask
) -> None:
    """Refuse a row that disagrees with its daily total: a value was lost, or the columns were misread."""
    if not channel.total:
        return
    stated, sums = rows.numbers(channel.total), np.nansum(kwh, axis=1)
    totals = stated * scales
    slack = 0.02 * np.abs(sums) + 2.5 * scales  # Each value may have been rounded.
    agrees = np.isnan(stated) | (np.abs(totals - sums) <= slack)
    # A total may have a unit of its own, and a total of mean power may be given as energy.
    if unit := measure_in(channel.total.heading).unit:
        agrees |= np.abs(stated * UNITS[unit] - sums) <= slack
    agrees |= measures.mapped(lambda each: each.is_power).array(bool) & (np.abs(2 * totals - sums) <= slack)
    agrees |= measures.mapped(lambda each: each.is_other).array(bool)
    rows.decoder.refuse(
        is_whole_day & ~agrees & ~rows.decoder.refused,
        channel.total.name,
        lambda row: (
            f"The total is {totals[row]:g} kWh, but the half hours sum to {sums[row]:g}. If they are cumulative "
            "meter readings, supply the advances; otherwise correct the row, or give this column the role `ignore` in "
            "layout.yaml."
        ),
    )
