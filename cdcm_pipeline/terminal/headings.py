"""The heading and unit under which a table shows a column that CSV gives by its code name."""

from collections.abc import Collection

from cdcm_pipeline.rules.column_words import capitalised, words_and_unit
from cdcm_pipeline.rules.rate_words import RATE_UNITS, UNIT_RATES, rate_word

Heading = tuple[str, str]


def heading_of(name: str) -> Heading:
    words, unit = words_and_unit(name)
    return capitalised(words), unit


def unit_rate_headings(tariffs: Collection[str], year: str | None = None) -> dict[str, Heading]:
    """The headings of the unit rates in a table of these tariffs, such as "Red or black"."""
    headings = {}
    for component in UNIT_RATES:
        words = dict.fromkeys(rate_word(tariff, component, year) for tariff in tariffs)
        words.pop(component.replace("_", " "), None)  # A tariff that has no such rate.
        *others, last = ["single" if word == "unit rate" and len(words) > 1 else word for word in words] or [component]
        text = f"{', '.join(others)} or {last}" if others else last
        headings[component] = text.capitalize(), RATE_UNITS[component]
    return headings
