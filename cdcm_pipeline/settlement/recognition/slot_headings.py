"""Reads headings that name a half hour, such as `kWh_1`, `H0030` or `Consumption 13:00 PM`, and finds their runs."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from cdcm_pipeline.settlement.clock import SLOTS
from cdcm_pipeline.settlement.measures import spaced
from cdcm_pipeline.settlement.recognition.sample import FEWEST_SLOTS
from cdcm_pipeline.settlement.recognition.shape import Column
from cdcm_pipeline.settlement.times import LONGEST_DAY, NUMERIC_TIMES, minutes_in

_DAY_MINUTES = 24 * 60
_TIME = re.compile(r"(?i)(?<![0-9])([0-9]{1,2})[:._h]([0-9]{2})(?::00)?(?![0-9])(?: ?([ap]m)(?![a-z]))?")
# A fraction of a day, decimal hours, or a whole number.
_NUMBER = re.compile(r"0\.[0-9]{3,}|[0-9]{1,2}\.[05](?![0-9])|(?<![0-9])[0-9]{1,4}(?![0-9])")


@dataclass(frozen=True)
class SlotHeading:
    """A heading, split into the `words` that a run of columns share and the `minute` or `number` that differs."""

    words: str
    minute: int | None = None
    number: str | None = None

    @property
    def is_slot(self) -> bool:
        return self.minute is not None or self.number is not None


@lru_cache(1024)
def slot_heading(heading: str) -> SlotHeading:
    if (alone := minutes_in(heading)) is not None:
        return SlotHeading("", minute=round(alone))
    words = " ".join(re.sub(r"\d+|\b([ap]m|to)\b", " ", spaced(heading)).split())
    if time := _TIME.search(heading):
        hour = int(time[1]) % 12 + 12 * (time[3].lower() == "pm") if time[3] else int(time[1])
        return SlotHeading(words, minute=60 * hour + int(time[2]))
    numbers = _NUMBER.findall(heading)
    is_range = len(numbers) == 2 and all(len(number) == 4 for number in numbers)
    return SlotHeading(words, number=numbers[0 if is_range else -1] if numbers else None)


def without_slot(heading: str) -> str:
    """A heading less its half hour's own time or number, which may look like a factor: `kWh/10` is period 10."""
    number = slot_heading(heading).number
    return "".join(heading.rsplit(number, 1)) if number else _TIME.sub("", heading)


def families(columns: list[Column]) -> list[list[Column]]:
    """Groups of columns whose headings differ only in their numbers."""
    by_words = defaultdict(list)
    for column in columns:
        by_words[slot_heading(column.heading).words].append(column)
    return list(by_words.values())


def runs_in(family: list[Column]) -> list[list[Column]]:
    """The runs of half hours among like headings. Several runs may alternate, or follow each other."""
    headings = [slot_heading(column.heading) for column in family]
    count = len(family) // FEWEST_SLOTS
    if count < 2 or len(family) % count or len(set(headings)) > LONGEST_DAY:
        return [family]
    if headings[0].is_slot and headings[0] == headings[1]:
        return [family[start::count] for start in range(count)]
    length = len(family) // count
    return [family[start : start + length] for start in range(0, len(family), length)]


def in_number_order(run: list[Column]) -> list[Column]:
    """A run's columns in the order of their numbers, since a pivot table puts 10 before 2."""
    by_number = {(slot_heading(column.heading).number or "").lstrip("0"): column for column in run}
    wanted = [str(number + 1) for number in range(len(run))]
    return [by_number[number] for number in wanted] if by_number.keys() == set(wanted) else run


def slot_minutes(run: list[Column]) -> list[int] | None:
    """The minute of the day in each heading. Empty if they have no times, and None if they are not a day in order."""
    headings = [slot_heading(column.heading) for column in run]
    numbers = [float(heading.number or -1) for heading in headings[:SLOTS]]
    is_numbered = numbers in (list(range(SLOTS)), list(range(1, SLOTS + 1)))
    if is_numbered or not any(heading.is_slot for heading in headings):
        return []
    for to_minutes in NUMERIC_TIMES.values():
        minutes: list[int] = []
        for heading in headings:
            if heading.minute is not None:
                minutes.append(heading.minute)
            elif heading.number and headings[1].number:
                minutes.append(round(to_minutes(float(heading.number))))
            else:  # A column with no time of its own follows on from the one before.
                minutes.append(minutes[-1] + 30 if minutes else 0)
        day = list(dict.fromkeys(minute % _DAY_MINUTES for minute in minutes))
        steps = {(later - earlier) % _DAY_MINUTES for earlier, later in pairwise(day)}
        if day[0] in (0, 30) and len(day) == SLOTS and steps == {30}:
            return minutes
    return None
