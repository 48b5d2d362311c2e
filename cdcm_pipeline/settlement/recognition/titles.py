"""Reads what the lines above a table's headings, and a sheet's name, say of all its readings."""

import re
from dataclasses import replace

from cdcm_pipeline.settlement import labels
from cdcm_pipeline.settlement.measures import Measure, is_only_a_measure, is_scaled, measure_in, spaced

# Sizes such as `50 kW`, prices, and words that are also quantities' codes.
_NOT_OF_THE_VALUES = re.compile(r"[0-9]+ [km]\w+|\b(p|gbp|per) [km]wh|\b(re|lead)\b")
_STATISTIC = re.compile(r"\b(total|max\w*|peak|capacity|average)\b.*[0-9]")

_DATE_OR_AMOUNT = re.compile(
    r"(?i)\d+[/.-]\d+([/.-]\d+)?|(?<!in )(?<!of )(?<![x×*] )(?<![x×*/\d,])[1-9]\d*([, ]\d{3})+"
)
_OF_THE_VALUES = re.compile(r"\b([kmg]?(wh?|varh?)|figures|values|readings|units)\b")


def scaling_line(title: list[str]) -> str | None:
    """The first line that puts a factor on the values, such as `All figures in thousands of kWh`."""
    lines = (line for line in title if _OF_THE_VALUES.search(spaced(line)))
    return next((line for line in lines if is_scaled(_DATE_OR_AMOUNT.sub(" ", line))), None)


def title_measure(title: list[str]) -> Measure:
    """The measure that a title states. Empty if its lines disagree, as where they list every quantity in the file."""
    stated = Measure()
    for line in title:
        words = _NOT_OF_THE_VALUES.sub(" ", spaced(line))
        if _STATISTIC.search(spaced(line)) or ("reactive" in words and re.search(r"\b(active|[km]wh?)\b", words)):
            continue
        measure = replace(measure_in(words), is_other=False)
        # `Export` alone usually means the file, as in `Data export`.
        setting = re.fullmatch(r"(?i)(?:[^:=]*[:=]|(?:channel|direction|quantity|type)\b)(.*)", line)
        names_quantity = (setting and is_only_a_measure(setting[1])) or re.search(r"export [km]w|[km]wh? export", words)
        try:
            stated = stated.combined_with(
                measure if names_quantity or measure.is_reactive is not None else Measure(measure.unit)
            )
        except ValueError:
            return Measure()
    return stated


def title_mpans(title: list[str]) -> set[str]:
    return {mpan for line in title for mpan in labels.mpans_in(line)}


def title_zone(title: list[str]) -> str | None:
    """The time zone that a title states. One beside a time, as in `Printed 09:15 GMT`, is not the readings'."""
    lines = (line for line in title if re.search(r"(?i)time|utc|gmt", line) and not re.search(r"\d:\d\d", line))
    return next(filter(None, map(zone_in, lines)), None)


def zone_in(text: str) -> str | None:
    words = spaced(text)
    if re.search(r"local|clock|\bbst\b|\buk time|london", words):
        return "clock"
    return "utc" if re.search(r"utc|gmt|zulu", words) else None
