"""Seasons as a schedule of charges words them, to and from sets of month-days."""

import re
from itertools import groupby

from cdcm_pipeline.files.dates import MONTH_NAMES, month_number
from data_contracts.inputs.time_bands import MONTH_DAYS

Season = frozenset[str]

ALL_YEAR: Season = frozenset(MONTH_DAYS)
_DATE = r"(?:(\d{1,2})(?:st|nd|rd|th)?\s*)?([a-z]+)"
_RANGE = re.compile(rf"{_DATE}(?:\s*(?:to|-|\u2013)\s*{_DATE})?")


def between(first: str, last: str) -> Season:
    start, end = MONTH_DAYS.index(first), MONTH_DAYS.index(last)
    return frozenset(MONTH_DAYS[start : end + 1] if start <= end else MONTH_DAYS[start:] + MONTH_DAYS[: end + 1])


def parse_season(text: str) -> Season:
    """The dates that a season's wording covers. Raises ValueError if any word is not understood."""
    main, *amendments = re.split(r"\(?\b(excluding|except|plus)\b", text.lower())
    season = _listed(main) if re.sub(r"all\s*year|[\W_]", "", main) else ALL_YEAR
    for word, dates in zip(amendments[::2], amendments[1::2], strict=True):
        season = season | _listed(dates) if word == "plus" else season - _listed(dates)
    return season


def _listed(text: str) -> Season:
    season: Season = frozenset()
    for item in filter(None, map(str.strip, re.split(r",|&|\band\b", re.sub(r"\binclusive\b|[().]", " ", text)))):
        match = _RANGE.fullmatch(item)
        if not match:
            raise ValueError(item)
        last = match.group(3, 4) if match[4] else match.group(1, 2)
        season |= between(_days_of(*match.group(1, 2))[0], _days_of(*last)[-1])
    return season


def _days_of(day: str | None, month: str) -> list[str]:
    start = f"{month_number(month) or 0:02d}-{day.zfill(2) if day else ''}"
    days = [each for each in MONTH_DAYS if each.startswith(start)]
    if not days:
        raise ValueError(month)
    return days


def date_ranges(season: Season) -> list[tuple[str, str]]:
    """The first and last day of each unbroken part of a season. A part that spans 1 April stays whole."""
    parts = [list(days) for inside, days in groupby(MONTH_DAYS, season.__contains__) if inside]
    if len(parts) > 1 and {MONTH_DAYS[0], MONTH_DAYS[-1]} <= season:
        parts[0] = parts.pop() + parts[0]
    return [(part[0], part[-1]) for part in parts]


# The only seasons that the billing system Chellow recognises, in its exact words.
STANDARD_WORDINGS = {
    parse_season(wording): wording
    for wording in (
        "April to March Inclusive",
        "November to February Inclusive",
        "March to October Inclusive",
        "June to August Inclusive",
        "November to February Inclusive (excluding 22nd Dec to 4th Jan inclusive)",
        "Mar to Oct Inclusive (plus 22nd Dec to 4th Jan inclusive)",
    )
}
_SPRING_AND_AUTUMN = "March, April, May and September, October"


def season_wording(season: Season) -> str:
    if season == parse_season(_SPRING_AND_AUTUMN):
        return _SPRING_AND_AUTUMN

    def worded(month_day: str) -> str:
        return f"{int(month_day[3:])} {MONTH_NAMES[int(month_day[:2]) - 1].title()}"

    ranges = " and ".join(f"{worded(first)} to {worded(last)}" for first, last in date_ranges(season))
    return STANDARD_WORDINGS.get(season, f"{ranges} Inclusive")
