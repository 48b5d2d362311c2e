"""What a summary shows, when a whole result is too long to read."""

from collections.abc import Callable, Collection, Iterable
from functools import cache
from typing import Any

from cdcm_pipeline.problems import counted
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, UNBANDED, tariff_list, tariff_names
from cdcm_pipeline.terminal.text import paragraph

# The most lines in a summary of one area and year. It leaves room, within 120, for the notes on standard error.
MOST_LINES = 112
# A summary shows only this band of a user type that has residual bands.
_MIDDLE_BAND = "Band 2"


@cache
def tariff_facts() -> dict[str, dict[str, Any]]:
    return {row["tariff"]: row for row in tariff_list().rows}


def all_the_way(tariffs: Iterable[str]) -> list[str]:
    """The all-the-way tariffs among these. They are told by name, since a comparison makes up some names."""
    return [name for name in dict.fromkeys(tariffs) if not name.startswith("LDNO ")]


def main_tariffs(tariffs: Collection[str]) -> list[str]:
    """One all-the-way tariff of each user type that the report leads with."""
    main = {
        name
        for band in (UNBANDED, _MIDDLE_BAND)
        for name in tariff_names(is_headline=True, boundary=ALL_THE_WAY, band=band)
    }
    return [name for name in dict.fromkeys(tariffs) if name in main]


def main_first(tariffs: Collection[str]) -> list[str]:
    """The main tariffs, then the other all-the-way ones, then the rest."""
    return list(dict.fromkeys([*main_tariffs(tariffs), *all_the_way(tariffs), *tariffs]))


def as_many_as_fit(text_of: Callable[[int], str], most: int, least: int = 1) -> str:
    """The fullest text that fits in a summary. `text_of(n)` shows the first n of `most` things."""
    if most <= MOST_LINES and fits(whole := text_of(most)):
        return whole
    fewest, most = min(least, most), min(most, MOST_LINES)
    while fewest < most:
        middle = (fewest + most + 1) // 2
        fewest, most = (middle, most) if fits(text_of(middle)) else (fewest, middle - 1)
    return text_of(fewest)


def fits(text: str) -> bool:
    return text.count("\n") < MOST_LINES


def left_out(tariffs: Collection[str], shown: Collection[str], what: str = "") -> str:
    """A last line that says which tariffs are not shown, and how to see them; or nothing."""
    missing = set(tariffs) - set(shown)
    own = len(all_the_way(missing))
    counts = {"all-the-way tariff": own, "LDNO tariff": len(missing) - own}
    listed = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    return "\n" + paragraph(f"Not shown: {what}{listed}. Use --all, or --tariff NAME.") if missing else ""
