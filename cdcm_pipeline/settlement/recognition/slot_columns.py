"""Finds the runs of values, a column for each half hour, that make a table wide."""

import re
from collections import defaultdict
from itertools import takewhile

from cdcm_pipeline.settlement.clock import SLOTS
from cdcm_pipeline.settlement.labels import mpans_in
from cdcm_pipeline.settlement.layout import CHOOSE
from cdcm_pipeline.settlement.measures import measure_in
from cdcm_pipeline.settlement.recognition.sample import FEWEST_SLOTS, Kind, kind_of
from cdcm_pipeline.settlement.recognition.shape import Channel, Column, Shape, key_of
from cdcm_pipeline.settlement.recognition.slot_headings import (
    families,
    in_number_order,
    runs_in,
    slot_heading,
    slot_minutes,
)
from cdcm_pipeline.settlement.recognition.word_columns import FLAG_HEADING
from cdcm_pipeline.settlement.roles import Role
from cdcm_pipeline.settlement.times import LONGEST_DAY

_EXTRA_SLOT_HEADING = r"^$|\b(dst|bst|gmt|extra|additional|spare|clock|oct(ober)?|49|50|midnight)\b"
# `Meter 1` to `Meter 48` are not half hours.
_METER_HEADING = r"\b(meter|site|feeder|mpan|circuit|customer|house)$"
# What a day's total can be as a multiple of its row's sum, when the two are in different units.
_TOTAL_RATIOS = (1, 0.5, 2, 1e-3, 1e3, 5e-4)


def find_slots(shape: Shape) -> list[Channel]:
    """A channel for each run of numbers; none if the table is long."""
    runs = _named_runs(shape)
    if runs or not shape.having(Role.VALUE):  # Otherwise the layout has named the columns of a long table.
        runs = [*runs, *_headed_runs(shape)] or _unheaded_runs(shape)
    return [_channel(shape, run) for run in runs]


def holds_values(run: list[Column]) -> bool:
    """Whether a run is of numbers that are not codes for flags."""
    kinds = [column.kind for column in run]
    has_few_codes = len({cell for column in run for cell in column.distinct}) <= 3
    is_flags = has_few_codes and run[0].says(FLAG_HEADING) and not run[0].says("kw|consum")
    return kinds.count(Kind.TEXT) <= kinds.count(Kind.NUMBER) and not is_flags


def _named_runs(shape: Shape) -> list[list[Column]]:
    by_rule = defaultdict(list)
    for column in shape.having(Role.VALUE):
        by_rule[column.rule].append(column)
    return [run for run in by_rule.values() if len(run) >= FEWEST_SLOTS]


def _headed_runs(shape: Shape) -> list[list[Column]]:
    slots = [each for each in shape.having(None) if slot_heading(each.heading).is_slot and not _is_series_or_date(each)]
    runs = [run for family in families(slots) for run in runs_in(family) if holds_values(run)]
    runs = [run for run in runs if not re.search(_METER_HEADING, slot_heading(run[0].heading).words)]
    whole = [run for run in runs if len(run) >= FEWEST_SLOTS]
    if not whole and (hourly := next((run for run in runs if len(run) in (23, 24, 25)), None)):
        raise shape.advisor.refusal(
            f"There are {len(hourly)} columns from {hourly[0]} to {hourly[-1]}, so this is hourly. "
            "Get half-hourly readings."
        )
    if any(any(column.distinct for column in run) for run in whole):
        # An empty run beside a full one is for flags, unless its heading says what it measures.
        whole = [run for run in whole if any(each.distinct for each in run) or measure_in(run[0].heading)]
    taken = {column for run in whole for column in run}
    return [_with_odd_headings(shape, run, taken) for run in whole]


def _is_series_or_date(column: Column) -> bool:
    return bool(mpans_in(column.heading)) or kind_of(column.heading) == Kind.DATE


def _with_odd_headings(shape: Shape, run: list[Column], taken: set[Column]) -> list[Column]:
    """A run, with the columns that continue it under other headings, such as October's two extra half hours."""
    step = run[1].place - run[0].place
    odd = [
        column
        for column in shape.columns[run[0].place : run[-1].place + 2 * step + 1 : step]
        if column.role is None and column not in taken and column.kind in (Kind.NUMBER, Kind.BLANK)
        if slot_heading(column.heading).minute is not None or column.says(_EXTRA_SLOT_HEADING)
    ]
    if len(run) + len(odd) not in (SLOTS, LONGEST_DAY):
        odd = [column for column in odd if column.heading]
    return sorted(run + odd, key=lambda column: column.place)


def _unheaded_runs(shape: Shape) -> list[list[Column]]:
    """Runs of numbers, side by side or between flags, that have no heading or one heading repeated."""
    numeric = [
        column
        for column in shape.having(None)
        if not column.has_own_heading and column.kind == Kind.NUMBER and not mpans_in(column.distinct[0])
    ]
    if len(numeric) < FEWEST_SLOTS:
        return []
    middle, after = numeric[len(numeric) // 2 :][:2]
    step = after.place - middle.place
    earlier = takewhile(numeric.__contains__, shape.columns[middle.place :: -step])
    later = takewhile(
        lambda column: column in numeric or (column.kind == Kind.BLANK and not column.role),
        shape.columns[after.place :: step],
    )
    run = [*reversed(list(earlier)), *later]
    while len(run) not in (SLOTS, LONGEST_DAY) and run[-1].kind == Kind.BLANK:
        run.pop()
    # The first or last number may be the sum of the rest.
    filled = [column for column in run if column.distinct]
    for total, rest in ((filled[0], filled[1:]), (filled[-1], filled[:-1])):
        if len(filled) > SLOTS and total_ratio(shape, total, rest) == 1:
            total.role = Role.TOTAL
            run = [column for column in run if column in rest or (total is filled[0] and not column.distinct)]
            run = run[:SLOTS] if len(run) < LONGEST_DAY else run
            break
    if len(run) not in (SLOTS, LONGEST_DAY):
        raise shape.advisor.refusal(
            f"There are {len(run)} columns of numbers from {run[0]} to {run[-1]}, and no headings to say which are "
            "the half hours. " + shape.advisor.paste({f"columns {CHOOSE}": "value"}, "their positions, such as 4-51,")
        )
    return [run]


def total_ratio(shape: Shape, total: Column, values: list[Column]) -> float | None:
    """Which of _TOTAL_RATIOS a column is to the sums of its first rows, if any."""
    rows = zip(shape.numbers(total, 10), *(shape.numbers(column, 10) for column in values), strict=True)
    pairs = [(stated, sum(filter(None, parts))) for stated, *parts in rows if stated and any(parts)]
    for ratio in _TOTAL_RATIOS if pairs else ():
        if all(abs(stated - ratio * added) <= 0.02 * abs(stated) for stated, added in pairs):
            return ratio
    return None


def _channel(shape: Shape, run: list[Column]) -> Channel:
    run = in_number_order(run)
    if len(run) not in (SLOTS, LONGEST_DAY):
        raise shape.advisor.refusal(
            f"There are {len(run)} columns from {run[0]} to {run[-1]}, but a half-hourly day needs 48 or 50. "
            "Correct them, or get half-hourly readings."
        )
    for column in run:
        column.role = Role.VALUE
    minutes = slot_minutes(run)
    if minutes is None and not run[0].rule:
        raise shape.advisor.refusal(
            f"The headings from {run[0]} to {run[-1]} are not the day's half hours in order, from 00:00, 00:30 or 1. "
            "Correct them. Or, if the columns do run in order from midnight: "
            + shape.advisor.paste({key_of(run): "value"}),
            run[0].name,
        )
    return Channel(run, slot_minutes=minutes or [])
