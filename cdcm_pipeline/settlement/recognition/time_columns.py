"""Finds the columns that say when each reading was, and what they show of its clock."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from cdcm_pipeline.problems import quoted
from cdcm_pipeline.settlement import clock, labels, times
from cdcm_pipeline.settlement.clock import SLOTS
from cdcm_pipeline.settlement.labels import accepts
from cdcm_pipeline.settlement.layout import CHOOSE
from cdcm_pipeline.settlement.measures import measure_in
from cdcm_pipeline.settlement.recognition.sample import FEWEST_SLOTS, Kind, kind_of
from cdcm_pipeline.settlement.recognition.shape import Column, Shape
from cdcm_pipeline.settlement.recognition.titles import title_zone, zone_in
from cdcm_pipeline.settlement.recognition.word_columns import in_doubt
from cdcm_pipeline.settlement.roles import Role
from cdcm_pipeline.settlement.times import NO_OFFSET

_TIME_HEADING = r"date|time|stamp|epoch|unix|\b(day|start|end|from|to|ts|dt|hhmm|slot|period|interval|hh|hour)\b"
_PERIOD_HEADING = r"^(sett\w* ?|trading |time |hh )?(period|sp|hh|half ?hour|slot|interval) ?(no|num|number|id|index)?$"
_END_HEADING = r"\b(end|ending|ends|finish|until|stop)\b|^to\b|\bto$|end(time|date)|(period|interval)end"
_START_HEADING = r"start|begin|commenc|\bfrom\b"
# Headings of dates that are about the file, such as when it was made, and not about the reading.
_OTHER_HEADING = (
    r"creat|updat|receiv|publish|insert|modif|extract|download|upload|process|aggregation|issue|invoice|contract"
    r"|install|\b(run|load(ed)?|export(ed)?|generated|report|bill(ing)?|week|month|max|peak)\b"
)
_PARTS = {
    Role.YEAR: "year|yr|yyyy",
    Role.MONTH: "month|mm",
    Role.DAY: "day|dd",
    Role.HOUR: "hours?|hr",
    Role.MINUTE: "min(ute)?s?",
}
_DURATION_HEADING = r"duration|resolution|granularity|(interval|period) (length|min)"
_ROWS_COMPARED = 200


def find_timing(shape: Shape) -> None:
    """Choose the columns of time: a date with a period or a time, a timestamp, or in a wide table a date alone."""
    found = _candidates(shape)
    if shape.is_wide:
        _choose_date(shape, found[Role.DATE] or found[Role.TIMESTAMP])
    else:
        _choose_half_hour(shape, found)
    _refuse_month_first(shape)
    # Days that start at 23:00 UTC are clock days, whatever their heading says.
    has_clock_days = shape.is_wide and found[Role.TIMESTAMP] and not found[Role.DATE]
    shape.time = shape.options.time or (None if has_clock_days else _zone_stated(shape)) or shape.time
    shape.stamps = shape.options.stamps or shape.stamps


def _candidates(shape: Shape) -> dict[Role, list[Column]]:
    """The columns that could be the reading's date, timestamp, time and period. Each is OTHER_TIME until chosen."""
    found: dict[Role, list[Column]] = {Role.DATE: [], Role.TIMESTAMP: [], Role.TIME: [], Role.PERIOD: []}
    for column in shape.having(None):
        is_constant_interval = column.says("^interval$") and column.distinct in (["15"], ["30"], ["60"], ["1800"])
        if is_constant_interval or (column.says(_DURATION_HEADING) and column.distinct):
            column.role = Role.DURATION
        elif role := _role_by_cells(column):
            found[role].append(column)
            column.role = Role.OTHER_TIME
    likely = {role: [each for each in columns if not each.says(_OTHER_HEADING)] for role, columns in found.items()}
    likely |= {role: shape.having(role) for role in found if shape.having(role)}
    if not (likely[Role.DATE] or likely[Role.TIMESTAMP] or _has_days_across(shape)):
        likely |= {role: found[role] for role in (Role.DATE, Role.TIMESTAMP)}
    for column in (*likely[Role.TIME], *shape.having(Role.END)):
        column.format = column.format or _numeric_time_style(column)
    return likely


def _has_days_across(shape: Shape) -> bool:
    return any(kind_of(column.heading) == Kind.DATE for column in shape.having(None, Role.VALUE))


def _role_by_cells(column: Column) -> Role | None:
    cells = column.distinct
    if column.kind == Kind.TIME:
        return Role.TIME
    if column.kind == Kind.DATE:
        return _date_or_timestamp(column)
    if not cells or measure_in(column.heading):
        return None
    if all(times.EPOCH_TIME.fullmatch(cell) and _written(column, cell) for cell in cells):
        return Role.TIMESTAMP if column.says(_TIME_HEADING) or len(cells) > 2 else None
    if column.says("date|time|^day$") and all(re.fullmatch(r"[345]\d{4}([.,]\d+)?", cell) for cell in cells):
        return Role.DATE if all(map(str.isdecimal, cells)) else Role.TIMESTAMP  # A spreadsheet's serial numbers.
    could_be_periods = all(cell.isdecimal() and int(cell) <= times.LONGEST_DAY for cell in cells) and cells != [
        "0",
        "30",
    ]
    has_whole_day = column.kind == Kind.NUMBER and len(cells) >= FEWEST_SLOTS and _runs_in_order(column)
    if not could_be_periods and (column.says("time|start|end") or has_whole_day) and _numeric_time_style(column):
        return Role.TIME
    is_periods = column.says(_PERIOD_HEADING) and any(accepts(times.parse_period, cell) for cell in cells)
    return Role.PERIOD if is_periods else None


def _date_or_timestamp(column: Column) -> Role | None:
    stamps = {cell: _written(column, cell) for cell in column.distinct}
    is_identifier = column.says("serial|account|ref|meter") and not column.says(_TIME_HEADING)
    if all(map(str.isdecimal, stamps)) and (is_identifier or not any(stamps.values())):
        return None
    has_time = any(
        stamp[0] % SLOTS if stamp else re.search(r"(?<!00):\d|:[1-9]", cell) for cell, stamp in stamps.items()
    )
    return Role.TIMESTAMP if has_time else Role.DATE


def _numeric_time_style(column: Column) -> str | None:
    """The first of NUMERIC_TIMES in which each number is a different half hour of the day."""
    for style in times.NUMERIC_TIMES if column.kind == Kind.NUMBER else ():
        minutes = [times.minutes_in(cell, style) for cell in column.distinct]
        slots = {round(each / 30) for each in minutes if each is not None and abs(each - 30 * round(each / 30)) < 0.1}
        if len(slots) == len(minutes):
            return style
    return None


def _runs_in_order(column: Column) -> bool:
    """Whether its different numbers first appear in order, as half hours do and loads do not."""
    numbers = [float(re.sub(r"[^0-9.]", "", cell) or 0) for cell in column.distinct]
    rises = sum(later > earlier for earlier, later in pairwise(numbers))
    return min(rises, len(numbers) - 1 - rises) <= 2


def _written(column: Column, cell: str) -> tuple[int, int] | None:
    try:
        return times.parse_written_stamp(cell, column.format)
    except ValueError:
        return None


def _choose_date(shape: Shape, candidates: list[Column]) -> None:
    if not candidates and _find_parts(shape, Role.YEAR, Role.MONTH, Role.DAY):
        return
    # If its dates are faulty, each is refused in its own row.
    candidates = candidates or [each for each in shape.having(None) if each.says(r"^(sett\w* ?|read\w* )?date$")]
    if not candidates:
        raise shape.advisor.refusal(
            "This is not a D0036, D0275 or D0379 flow, and has no heading or column of dates that can be read. "
            "If it holds no readings, move it. Otherwise: "
            + shape.advisor.paste({CHOOSE: '{role: date, format: "%d%m%Y"}'}, "the dates' own format, and their column")
        )
    most, time = max(len(each.distinct) for each in candidates), shape.find(Role.TIME)
    time_zone = zone_in(time.heading) if time else None
    preferences: list[Callable[[Column], object]] = [
        lambda each: not each.says(_END_HEADING),
        lambda each: 3 * len(each.distinct) > most,  # Not the week, the month or the day of the export.
        lambda each: time_zone and zone_in(each.heading) == time_zone,
        lambda each: each.says(r"^(sett\w*|read\w*|consumption|usage)? ?(date|day)$"),
    ]
    for is_better in preferences:
        candidates = list(filter(is_better, candidates)) or candidates
    if len({tuple(_written(each, cell) for cell in each.cells[:_ROWS_COMPARED]) for each in candidates}) > 1:
        raise in_doubt(shape, candidates, Role.DATE)
    candidates[0].role = Role.DATE


def _find_parts(shape: Shape, *roles: Role) -> bool:
    """Whether a date, or a time, has a column for each of its parts."""
    parts = {
        role: shape.find(role) or next((each for each in shape.having(None) if each.says(f"^({_PARTS[role]})$")), None)
        for role in roles
    }
    for role, column in parts.items():
        if column and all(parts.values()):
            column.role = role
    return all(parts.values())


def _choose_half_hour(shape: Shape, found: dict[Role, list[Column]]) -> None:
    dates, stamps, clock_times, periods = found.values()
    named = shape.find(Role.PERIOD, Role.TIME, Role.TIMESTAMP)
    # A stamp or time that is off the half hour, or never changes, cannot be the reading's if another column can.
    usable = [each for each in (*stamps, *clock_times) if len(each.distinct) > 1 and _written(each, each.distinct[0])]
    if not (periods or usable or named):
        periods = _unheaded_periods(shape)
    if periods or usable:
        stamps, clock_times = (
            [each for each in columns if each in usable or each is named] for columns in (stamps, clock_times)
        )
    if named:
        role = named.role
    elif periods and (dates or not stamps):
        role = Role.PERIOD
    else:
        role = Role.TIMESTAMP if stamps else Role.TIME
    if role == Role.TIME and not clock_times and not _find_parts(shape, Role.HOUR, Role.MINUTE):
        if hours := next((each for each in shape.having(None) if each.says(r"^(hours?|hr)\b")), None):
            raise shape.advisor.refusal("These rows are hourly. Get half-hourly readings.", hours.name)
        # The sample may not have reached the second half hour. If there is none, the rows are refused as daily.
        _choose_date(shape, dates)
        role, stamps = Role.TIMESTAMP, shape.having(Role.DATE)
        if not stamps:
            raise shape.advisor.refusal("These rows have no time of day. Get half-hourly readings.")
    if role == Role.TIME and clock_times:
        # A time in UTC goes only with a date in UTC, if there is a choice.
        has_utc_date = any(zone_in(each.heading) == "utc" for each in dates)
        matching = [each for each in clock_times if (zone_in(each.heading) == "utc") == has_utc_date]
        _choose_stamp(shape, matching or clock_times, role)
    if role != Role.TIMESTAMP and (dates or not _has_days_across(shape)):
        _choose_date(shape, dates)
    if role == Role.PERIOD:
        _choose_period(shape, periods, stamps)
    elif role == Role.TIMESTAMP:
        _choose_stamp(shape, stamps, role)
        ends = [each for each in clock_times if each.says(_END_HEADING)]
        if ends and not shape.find(Role.END) and shape.stamps != "end":
            ends[0].role = Role.END


def _unheaded_periods(shape: Shape) -> list[Column]:
    candidates = [
        column
        for column in shape.having(None)
        if len(column.distinct) >= FEWEST_SLOTS and not measure_in(column.heading)
        if all(cell == "0" or accepts(times.parse_period, cell) for cell in column.distinct)
    ]
    return [column for column in candidates if _runs_in_order(column)] or candidates


def _choose_period(shape: Shape, periods: list[Column], stamps: list[Column]) -> None:
    if len({tuple(each.cells) for each in periods}) > 1:
        raise in_doubt(shape, periods, Role.PERIOD)
    period, date = periods[0], shape.find(Role.DATE)
    period.role = Role.PERIOD
    numbers = {int(cell) for cell in period.distinct if cell.isdecimal()}
    if numbers >= set(range(SLOTS)) and Counter(period.cells)["0"] > 2 * Counter(period.cells)[str(SLOTS)]:
        period.words = {f"{slot:0{width}}": str(slot + 1) for slot in range(times.LONGEST_DAY) for width in (1, 2)}
    elif numbers == set(range(1, 25)) and date and len(date.distinct) > 1 and not period.rule:
        raise shape.advisor.refusal(
            "Each day has periods 1 to 24 only, so these rows look hourly. Get half-hourly readings.", period.name
        )
    if date and date.says("settlement|^sett"):
        shape.time = "clock"
    if date and not period.words:
        _compare_with_stamps(shape, date, period, stamps)


def _compare_with_stamps(shape: Shape, date: Column, period: Column, stamps: list[Column]) -> None:
    """Check a UTC timestamp against the periods. It then replaces them, unless their own clock is known."""
    step = len(date.cells) // _ROWS_COMPARED + 1
    for stamp in stamps:
        rows = []
        for day, number, cell in zip(date.cells[::step], period.cells[::step], stamp.cells[::step], strict=True):
            with suppress(ValueError):
                written, offset = times.parse_written_stamp(cell)
                if offset != NO_OFFSET or zone_in(stamp.heading) == "utc":
                    instant = written if offset == NO_OFFSET else written - offset
                    rows.append((times.parse_day(day, date.format), times.parse_period(number), instant))
        if not rows:
            continue
        days, numbers, instants = np.array(rows).T
        # How far each stamp is from the end of its period, if days start at midnight in clock time and in UTC.
        gaps = [set(instants - clock.day_starts(days, is_utc=is_utc) - numbers) for is_utc in (False, True)]
        fitting = [each for each in gaps if each in ({-1}, {0})]
        if not fitting and not period.rule:
            entries = {
                "the date and period are right": shape.advisor.entry({stamp.key: "ignore"}),
                f"{stamp} is right": shape.advisor.entry({stamp.key: "timestamp"}),
            }
            raise shape.advisor.refusal(
                f"{stamp} does not give the same half hours as {date} and {period}. {shape.advisor.either(entries)}",
                stamp.name,
            )
        is_clock_known = shape.options.time or (shape.time and gaps[0] in fitting)
        if fitting and not (is_clock_known or period.rule or shape.options.stamps):
            stamp.role, date.role, period.role = Role.TIMESTAMP, Role.OTHER_TIME, Role.OTHER_TIME
            shape.stamps = "end" if fitting[0] == {0} else "start"
            return


def _choose_stamp(shape: Shape, candidates: list[Column], role: Role) -> None:
    def certainty(column: Column) -> tuple[bool, bool, bool]:
        first = _written(column, column.distinct[0]) if column.distinct else None
        zone = zone_in(column.heading)
        return bool(first and first[1] != NO_OFFSET), zone == "utc", zone == "clock"

    def gap(earlier: Column, later: Column) -> int | None:
        """The usual number of half hours from one to the other, as written."""
        pairs = list(zip(earlier.cells, later.cells, strict=True))[:20]
        stamps = [(_written(earlier, first), _written(later, second)) for first, second in pairs]
        gaps = Counter(second[0] - first[0] for first, second in stamps if first and second)
        return gaps.most_common(1)[0][0] if gaps else None

    ends = [
        each
        for each in candidates
        if each.says(_END_HEADING)
        or any(
            gap(other, each) == 1 and certainty(other) == certainty(each) for other in candidates if other is not each
        )
    ]
    starts = [each for each in candidates if each not in ends]
    chosen = max(starts or ends, key=certainty)
    peers = [each for each in starts or ends if certainty(each) == certainty(chosen)]
    if not certainty(chosen)[0] and (rivals := [each for each in peers if each is not chosen and gap(chosen, each)]):
        raise in_doubt(shape, [chosen, *rivals], role)
    chosen.role = role
    if starts and not shape.find(Role.END):
        for end in [each for each in ends if certainty(each) == certainty(chosen) and gap(chosen, each) != 0][:1]:
            end.role = Role.END
    if not starts:
        shape.stamps = "end"
    elif shape.find(Role.END) or chosen.says(_START_HEADING) or any(map(times.is_range, chosen.distinct[:1])):
        shape.stamps = "start"


def _zone_stated(shape: Shape) -> str | None:
    if column := shape.find(Role.ZONE):
        offsets = {labels.parse_zone(cell) for cell in column.distinct if accepts(labels.parse_zone, cell)}
        return "utc" if offsets == {0} and not shape.find(Role.TIMESTAMP, Role.TIME) else "clock"
    timing = [
        each.heading for role in (Role.TIMESTAMP, Role.TIME, Role.PERIOD, Role.DATE) for each in shape.having(role)
    ]
    timing += [channel.values[0].heading for channel in shape.channels if shape.is_wide]
    return next(filter(None, map(zone_in, timing)), None) or title_zone(shape.title)


def _refuse_month_first(shape: Shape) -> None:
    """Refuse dates that look month first: 07/01, 07/02 and 07/03 are likelier three days than three months."""
    column = shape.find(Role.DATE, Role.TIMESTAMP)
    if not column or column.format:
        return
    written = {match.groups() for cell in set(column.cells) if (match := re.match(r"(\d\d?)(\W)(\d\d?)\W(\d+)", cell))}
    firsts, seconds = ({int(parts[index]) for parts in written} for index in (0, 2))
    if len(firsts) == 1 and min(firsts) <= 12 and len(seconds) > 2 and max(seconds) - min(seconds) < len(seconds):
        _, mark, _, year = min(written)
        example = column.distinct[0]
        rest = {0: "", 1: " %H:%M"}.get(example.count(":"), " %H:%M:%S")
        rest = f"{mark}%{'Y' if len(year) == 4 else 'y'}{rest}"
        entries = {
            f"the {name} is first": shape.advisor.entry(
                {column.key: f'{{role: {column.role}, format: "{start}{rest}"}}'}
            )
            for name, start in (("month", f"%m{mark}%d"), ("day", f"%d{mark}%m"))
        }
        raise shape.advisor.refusal(
            f"Dates such as {quoted(example)} seem to have the month first. {shape.advisor.either(entries)}",
            column.name,
        )
