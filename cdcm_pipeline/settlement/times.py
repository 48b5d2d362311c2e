"""Reads the dates, times and periods of readings. Each parser raises ValueError, which completes "Found 'x', …"."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from cdcm_pipeline.files.dates import minutes_of, parse_instant, parse_stamp
from cdcm_pipeline.settlement import clock
from cdcm_pipeline.settlement.clock import SLOTS

NO_OFFSET = 99
LONGEST_DAY = 50
# The ways to write a time of day as a bare number, each with its conversion to minutes.
NUMERIC_TIMES: dict[str, Callable[[float], float]] = {
    "hhmm": lambda number: number // 100 * 60 + number % 100 if number % 100 < 60 else -1,
    "hhmmss": lambda number: NUMERIC_TIMES["hhmm"](number // 100) + number % 100 / 60,
    "hh.mm": lambda number: round(number % 1 * 100) + 60 * int(number),
    "hours": lambda number: number * 60,
    "minutes": lambda number: number,
    "days": lambda number: number * 24 * 60,
}
# Seconds or milliseconds since 1970, from 2001 to 2033.
EPOCH_TIME = re.compile(r"(1[0-9]{9})(000|\.0+)?")

_CLOCK_TIME = r"\d\d?[:.]\d\d(?::\d\d)?(?: ?[ap]m)?"
_RANGE = re.compile(rf"(?i)(.*?({_CLOCK_TIME}))\s*(?:-|\u2013|to)\s*({_CLOCK_TIME})")
_EXCEL_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-01)( |$)|^1 day, ")
_OFF_THE_HALF_HOUR = "which is not on the hour or half hour. Readings must be half-hourly."
_PERIOD = re.compile(r"(?i)(?:sp|hh|p|period)?[ _]?([0-9]{1,4})(?:\.0)?")


def parse_period(text: str) -> int:
    if not ((match := _PERIOD.fullmatch(text)) and 1 <= int(match[1]) <= LONGEST_DAY):
        raise ValueError("but a settlement period is a whole number from 1 to 50. Correct it.")
    return int(match[1])


def minutes_in(text: str, style: str | None = None) -> float | None:
    """Minutes since midnight, if this is a time of day alone. `style` may be one of NUMERIC_TIMES."""
    if style in NUMERIC_TIMES and re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        minutes = NUMERIC_TIMES[style](float(text))
        return minutes if 0 <= minutes <= 24 * 60 else None
    if _EXCEL_DAY_ZERO.match(text):
        text = _EXCEL_DAY_ZERO.sub("", text) or "00:00"
    return minutes_of(re.sub(r"(?i)^((1[3-9]|2[0-4])[:.][0-9:]+) ?pm$", r"\1", text))


def _written(text: str, style: str | None) -> tuple[datetime, int | None]:
    if style and "%" in style:
        try:
            return parse_stamp(datetime.strptime(text, style))
        except ValueError:
            raise ValueError(f"which does not fit the format {style} in layout.yaml. Correct one of them.") from None
    if epoch := EPOCH_TIME.fullmatch(text):
        return parse_stamp(datetime.fromtimestamp(int(epoch[1]), UTC))
    # A colon may join the date to the time, as in 04JUL2022:00:30:00.
    return parse_stamp(re.sub(r"(?i)^(\d\d[a-z]{3}\d{2,4}):", r"\1 ", text))


def parse_day(text: str, style: str | None = None) -> int:
    stamp, offset = _written(text, style)
    day = clock.day_number(stamp.date())
    if stamp.time() == datetime.min.time():
        return day
    # A summer day's midnight, written in UTC.
    if offset == 0 and f"{stamp:%H%M%S}" == "230000" and clock.midnights()[day + 1] % SLOTS:
        return day + 1
    raise ValueError("which has a time of day, but only a date belongs here. Remove the time.")


def is_range(text: str) -> bool:
    """Whether text is a span of time, such as `00:00 - 00:30`. An offset, as in `T00:00:00-05:00`, is not."""
    return bool(_RANGE.fullmatch(text)) and not re.search(r"(T\d\d:\d\d|:\d\d:\d\d)-\d\d:\d\d$", text)


def parse_written_stamp(text: str, style: str | None = None) -> tuple[int, int]:
    """Half hours since 1970 on the stamp's own clock, and its offset in half hours. A bare time counts from 0."""
    if is_range(text) and (match := _RANGE.fullmatch(text)):
        text, length = match[1], ((minutes_in(match[3]) or 0) - (minutes_in(match[2]) or 0)) % (24 * 60)
        if round(length) == 60:
            raise ValueError("which lasts an hour. These rows are hourly: get half-hourly readings.")
        if round(length) % 60 not in (29, 30) or 90 < length < 23 * 60:  # A change of the clocks moves it an hour.
            raise ValueError("which does not last half an hour. Readings must be half-hourly.")
    minutes = minutes_in(text, style)
    day, offset = 0, None
    if minutes is None:
        stamp, offset = _written(text, style)
        is_time_only = bool(style) and stamp.year == 1900
        day = 0 if is_time_only else clock.day_number(stamp.date())
        minutes = (stamp - stamp.replace(hour=0, minute=0, second=0, microsecond=0)) / timedelta(minutes=1)
    # A logger's stamp may be some seconds late, and an end may be written as 00:29 or 00:29:59.
    slot = round(minutes / 30)
    if not -1 <= minutes - 30 * slot < 1 or (offset or 0) % 30 or abs(offset or 0) > 14 * 60:
        raise ValueError(_OFF_THE_HALF_HOUR)
    return day * SLOTS + slot, NO_OFFSET if offset is None else offset // 30


def parse_created(text: str) -> datetime | None:
    """When a row was made, in UTC."""
    return parse_instant(text) if text else None


def parse_duration(text: str) -> bool:
    length = re.sub(r"^pt|\s|\.0+$", "", text.lower())
    if re.fullmatch(r"(60|3600|0?1:00(:00)?|1 ?h\w*|hour(ly)?|60m\w*)", length):
        raise ValueError("so these rows are hourly. Get half-hourly readings.")
    if not re.fullmatch(r"30(m\w*)?|1800s?|0\.5h?|0?0:30(:00)?|hh|half[-_]?hour(ly)?", length):
        raise ValueError("which is not half an hour. Readings must be half-hourly.")
    return True
