"""How a column is shown and described: its number format, its unit, and the values that are allowed and usual."""

from collections.abc import Iterable, Mapping

from cdcm_pipeline.problems import number_text
from cdcm_pipeline.rules.usual_ranges import UsualRange, names_of, ranges_of
from data_contracts.contract import Column

_FORMATS_BY_UNIT = {
    "£": "£#,##0",
    "£/year": "£#,##0",
    "MPANs": "#,##0",
    "kVA": "#,##0",
    "MW": "General",
    "years": "General",
}
# Any other kind is formatted as text, so that a spreadsheet does not turn 001 into 1, or 04-01 into a date.
_FORMATS_BY_KIND = {"date": "yyyy-mm-dd", "timestamp": "yyyy-mm-dd hh:mm", "number_or_name": "General"}
_EXAMPLES = {
    "date": "a date",
    "timestamp": "a date and time",
    "month": "like 2027-06",
    "year": "like 2027-28",
    "month_day": "like 04-01",
    "clock_time": "like 16:30",
    "yes_no": "yes or no",
}
_LIMIT_WORDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def is_number(column: Column) -> bool:
    return column.kind in ("number", "whole")


def is_percentage(column: Column) -> bool:
    """Whether a column is shown in percent. Factors are not: a 0.95 typed in such a cell would become 0.95%."""
    return column.unit == "fraction" and not column.name.endswith(("factor", "_per_kva"))


def number_format(column: Column) -> str:
    if not is_number(column):
        return _FORMATS_BY_KIND.get(column.kind, "@")
    if is_percentage(column):
        return "0.00%"
    if column.unit in _FORMATS_BY_UNIT:
        return _FORMATS_BY_UNIT[column.unit]
    return "£#,##0.00" if column.unit.startswith("£") else "#,##0.000"


def unit_words(column: Column) -> str:
    if column.kind == "name":
        return "from the list"
    if column.unit == "fraction":
        return "%" if is_percentage(column) else "a decimal"
    return column.unit or _EXAMPLES.get(column.kind, "a number" if is_number(column) else "text")


def _figure(value: float, column: Column) -> str:
    if is_percentage(column):
        return f"{number_text(100 * value, 3)}%"
    if not column.unit.startswith("£"):
        return number_text(value, 3)
    pounds = f"{abs(value):.2f}" if 0.1 <= abs(value) < 100 and value % 1 else number_text(abs(value), 3)
    return f"{'-' * (value < 0)}£{pounds}"


def allowed_words(column: Column) -> str:
    limits = [f"{_LIMIT_WORDS[side]} {_figure(round(limit, 6), column)}" for side, limit in column.limits.items()]
    return f"Must be {' and '.join(limits)}." if limits else ""


def usual_words(
    table: str, rows: Iterable[tuple[str, str]], name: str, column: Column, scales: Mapping[str, float]
) -> str:
    """A sentence with the usual range that covers all these rows, each given by its key and kind. It may be empty.

    `scales` has what is known of the area, such as its size, so that a range can be given in the cell's own unit.
    """
    by_measure: dict[str, list[UsualRange]] = {}
    for key, kind in rows:
        for each in ranges_of(table, names_of(table, key, kind), name):
            if each.has_limits:
                scaled = each.times(scales[each.per]) if each.per in scales else each
                by_measure.setdefault(scaled.per, []).append(scaled)
    if not by_measure:
        return ""
    # A plain range is the easiest to use, and after it the one that the most rows have.
    ranges = by_measure.get("") or max(by_measure.values(), key=len)
    lows, highs = [each.low for each in ranges], [each.high for each in ranges]
    widest = ranges[0]._replace(
        low=None if None in lows else min(each or 0 for each in lows),
        high=None if None in highs else max(each or 0 for each in highs),
        may_be_zero=any(each.may_be_zero for each in ranges) and all(lows),
    )
    unit = f" {column.unit}" if column.unit in ("MWh", "MPANs", "kVA", "MVArh", "GWh") and not widest.per else ""
    return f"Usually {widest.in_words(lambda value: _figure(value, column))}{unit}."
