"""Settlement days and periods. A half hour is counted in UTC, and a day in days, both from 1970."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cdcm_pipeline.files.dates import parse_date

Integers = NDArray[np.integer]

SLOTS = 48
EPOCH = date(1970, 1, 1)
FIRST_DATE, LAST_DATE = date(1996, 1, 1), date(2099, 12, 31)
# The clocks change after this many half hours of the day: at 01:00 GMT.
CHANGE_SLOT = 2


@cache
def midnights() -> Integers:
    """The half hour at which each UK clock day starts."""
    days = pd.date_range(FIRST_DATE, LAST_DATE + pd.Timedelta(days=3), unit="s")
    modern = days.tz_localize("Europe/London").tz_convert("UTC").tz_localize(None).to_numpy().astype(np.int64) // 1800
    return np.concatenate([np.arange((FIRST_DATE - EPOCH).days) * SLOTS, modern]).astype(np.int32)


@cache
def day_lengths() -> Integers:
    """The number of periods in each clock day: 48, but 46 and 50 when the clocks change."""
    return np.diff(midnights()).astype(np.int8)


@cache
def days_of_half_hours() -> Integers:
    return np.repeat(np.arange(len(day_lengths()), dtype=np.int32), day_lengths())


def day_number(day: date) -> int:
    """A date as days since 1970. Raises ValueError, whose text completes "Found 'x', …"."""
    if not FIRST_DATE <= day <= LAST_DATE:
        raise ValueError(f"which is not between {FIRST_DATE.year} and {LAST_DATE.year}. Correct it.")
    return (day - EPOCH).days


def parse_day(text: str) -> int:
    return day_number(parse_date(text).date())


def date_text(day: int) -> str:
    return str(np.datetime64(int(day), "D"))


def day_starts(days: Integers, *, is_utc: bool) -> Integers:
    return days * SLOTS if is_utc else midnights().take(days)


def lengths_of(days: Integers, *, is_utc: bool) -> Integers:
    return np.full(len(days), SLOTS, np.int8) if is_utc else day_lengths().take(days)


def wrong_length_advice(*, is_utc: bool) -> str:
    other = "clock" if is_utc else "utc"
    return f"Get the day sent again; or, if the file's days are in {other} time, put `time: {other}` in layout.yaml."
