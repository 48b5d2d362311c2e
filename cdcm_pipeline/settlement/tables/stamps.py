"""Turns time stamps into half hours: starts or ends, UTC or clock time, and October's repeated hour."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cdcm_pipeline.settlement import clock
from cdcm_pipeline.settlement.blocks.block_result import BlockResult
from cdcm_pipeline.settlement.blocks.decoding import Coded, Decoder, Mask
from cdcm_pipeline.settlement.clock import CHANGE_SLOT, SLOTS, Integers
from cdcm_pipeline.settlement.stretches import Readings
from cdcm_pipeline.settlement.times import NO_OFFSET

# A blank in October's repeated hour still counts as one of its two readings, so it is kept until they are ordered.
BLANK = np.iinfo(np.int64).min


@dataclass(frozen=True)
class Convention:
    is_utc: bool = False
    marks_end: bool = False
    # With the date and time in separate columns: whether a date's 00:00 is the end of that day.
    midnight_closes_day: bool = False


def half_hours_of(
    written: Integers, offsets: Integers, convention: Convention, decoder: Decoder, column: str
) -> tuple[Integers, Mask]:
    """Each stamp's half hour, taking summer time in the repeated hour; and which stamps are in that hour."""
    starts = written - convention.marks_end
    is_bare = offsets == NO_OFFSET
    stated = starts - np.where(is_bare, 0, offsets)
    if convention.is_utc or not is_bare.any():
        return stated, np.zeros(len(written), bool)

    days, slots = np.divmod(starts, SLOTS)
    lengths = clock.day_lengths()[days]
    if convention.marks_end:  # The half hour before the spring change ends at 01:00 GMT, which is also 02:00 BST.
        slots = np.where((lengths < SLOTS) & (slots == CHANGE_SLOT + 1), CHANGE_SLOT - 1, slots)
    in_changed_hour = (slots >= CHANGE_SLOT) & (slots < CHANGE_SLOT + 2)
    decoder.refuse(
        is_bare & (lengths < SLOTS) & in_changed_hour & ~decoder.refused,
        column,
        lambda row: (
            f"The clocks skipped this time on {clock.date_text(days[row])}. "
            "If the stamps are in UTC, put `time: utc` in layout.yaml."
        ),
        by=days,
    )
    on_clock = clock.midnights()[days] + slots + np.where(slots >= CHANGE_SLOT + 2, lengths - SLOTS, 0)
    is_repeated = (lengths > SLOTS) & (in_changed_hour | (convention.marks_end & (slots == CHANGE_SLOT - 1)))
    return np.where(is_bare, on_clock, stated), is_bare & is_repeated


def settle_repeated_hour(waiting: list[Readings], *, runs_forwards: bool, marks_end: bool) -> Readings:
    """Place the readings of October's repeated hour. Of two equal stamps, the earlier in the file's order is BST."""
    frames = [
        pd.DataFrame(
            {name: np.broadcast_to(label.array(object, None), each.lines.shape) for name, label in each.labels.items()}
            | {
                "half_hour": each.half_hours,
                "amount": each.amounts,
                "line": each.lines,
                "is_blank": each.amounts == BLANK,
            }
        )
        for each in waiting
    ]
    rows = pd.concat(frames, ignore_index=True).sort_values("line", ascending=runs_forwards, kind="stable")
    names = list(waiting[0].labels)
    same_stamp = rows.groupby([*(name for name in names if name != "is_estimated"), "half_hour"], dropna=False)
    # Where rows are duplicated too, the first value is summer's wherever it comes.
    has_two_values = same_stamp["amount"].transform("nunique") > 1
    is_winter = np.where(
        has_two_values, rows["amount"] != same_stamp["amount"].transform("first"), same_stamp.cumcount() % 2 == 1
    )
    half_hours = rows["half_hour"].to_numpy()
    if marks_end:
        # An end stamp of 02:00 comes once if the half hour before the change is stamped 01:00 GMT: it is then winter's.
        slots = half_hours - clock.midnights()[clock.days_of_half_hours()[half_hours]]
        is_winter |= (slots == CHANGE_SLOT + 1) & (same_stamp["line"].transform("size").to_numpy() == 1)
    labels = {}
    for name in names:
        codes, values = pd.factorize(rows[name], use_na_sentinel=False)
        labels[name] = Coded([None if pd.isna(value) else value for value in values], codes)
    settled = Readings(labels, half_hours + 2 * is_winter, rows["amount"].to_numpy(), rows["line"].to_numpy())
    return settled.take(~rows["is_blank"].to_numpy())


def proven_convention(
    assumed: Convention, given_stamps: str | None, results: Sequence[BlockResult]
) -> Convention | None:
    """The convention that a file's stamps prove, given the layout's. None if they could mark either end."""
    first, last = (
        min(result.stamp_range[0] for result in results if result.stamp_range),
        max(result.stamp_range[1] for result in results if result.stamp_range),
    )
    # Stamps in UTC that cover clock days begin and end an hour early in summer.
    is_clock = not assumed.is_utc and any(result.has_bare_stamps for result in results)
    midnights = {0} if is_clock else {0, SLOTS - 2}
    fits_starts = {first % SLOTS, (last + 1) % SLOTS} <= midnights
    fits_ends = {(first - 1) % SLOTS, last % SLOTS} <= midnights
    if given_stamps != "start" and (votes := [result.midnight_votes for result in results if result.midnight_votes]):
        opening, closing = np.sum(votes, axis=0)
        if closing > 3 * opening or (given_stamps == "end" and (first % SLOTS, last % SLOTS) == (0, SLOTS - 1)):
            return replace(assumed, marks_end=True, midnight_closes_day=True)
    if given_stamps or fits_starts:
        return assumed
    return replace(assumed, marks_end=True) if fits_ends else None
