"""Any frame as a table, with headings, units and rates in an analyst's words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import pandas as pd

from cdcm_pipeline.files.csv_writing import Decimals, column_text
from cdcm_pipeline.rules.ehv_rates import SITE_RATES
from cdcm_pipeline.rules.rate_words import RATE_UNITS, UNIT_RATES, rate_word
from cdcm_pipeline.terminal.headings import Heading, heading_of, unit_rate_headings
from cdcm_pipeline.terminal.layout import Column, laid_out
from cdcm_pipeline.terminal.text import one_line, paragraph

_UNITS_OF_RATES = RATE_UNITS | {name: unit for name, (unit, _) in SITE_RATES.items()} | {"interest": "a year"}
_UNITS_OF_RATES["super_red"] = "p/kWh"  # As a bill calls an EHV site's unit rate.
_MOST_KEYS = 3


def tables_of(rows: pd.DataFrame, decimals: Decimals | None = None, sections: Sequence[str] = ()) -> Iterator[str]:
    """One table; or one for each value of the `sections` columns, under that title."""
    if "rate" in rows and "component" in rows:
        rows = rows.copy()
        rows.insert(list(rows).index("rate") + 1, "unit", units_of(rows["component"]))
    if "component" in rows:
        rows = rows.assign(component=rate_words(rows))
    if not sections:
        yield table_text(rows, decimals)
        return
    for titles, section in rows.groupby(list(sections), sort=False, dropna=False):
        title = paragraph(" ".join(str(each) for each in titles if pd.notna(each)))
        yield f"{title}\n{table_text(section.drop(columns=list(sections)), decimals)}\n"


def rate_words(rows: pd.DataFrame, year: str | None = None) -> list[str]:
    """What each row's `component` is called on its tariff."""
    tariffs = rows["tariff"] if "tariff" in rows else [""] * len(rows)
    return [rate_word(tariff, each, year) for tariff, each in zip(tariffs, rows["component"].fillna(""), strict=True)]


def units_of(components: Iterable[str]) -> list[str]:
    return [_UNITS_OF_RATES.get(each, "") for each in components]


def table_text(
    rows: pd.DataFrame, decimals: Decimals | None = None, headings: Mapping[str, Heading] | None = None
) -> str:
    """A frame as a table, less any column that has no value in any row."""
    if headings is None:
        headings = unit_rate_headings(rows["tariff"].dropna().unique()) if {"tariff", *UNIT_RATES} <= set(rows) else {}
    names = [name for name in rows.columns if rows[name].notna().any()] or list(rows.columns)
    columns = [
        _column(rows[name], headings.get(name) or heading_of(name), (decimals or {}).get(name)) for name in names
    ]
    return laid_out(columns, _key_count(columns))


def _key_count(columns: Sequence[Column]) -> int:
    """How many of the first columns it takes to tell the rows apart."""
    for count in range(1, min(len(columns), _MOST_KEYS)):
        keys = list(zip(*(each.cells for each in columns[:count]), strict=True))
        if columns[count].is_number or len(set(keys)) == len(keys):
            return count
    return min(len(columns), _MOST_KEYS)


def _column(values: pd.Series, heading: Heading, places: int | pd.Series | None) -> Column:
    name, unit = heading
    kind = pd.api.types.infer_dtype(values)
    if kind == "boolean":
        return Column(name, ["" if pd.isna(value) else "yes" if value else "no" for value in values], unit)
    if kind not in ("floating", "integer", "decimal"):
        return Column(name, [one_line(cell) for cell in column_text(values).to_pylist()], unit)
    if unit == "%":
        cells = number_cells(100 * values, 1)
    elif unit.startswith("£"):
        cells = number_cells(values, 2)
    elif places is None and kind == "floating":
        cells = _aligned_at_the_point(values)
    else:
        cells = column_text(values, places).to_pylist()
    return Column(name, cells, unit, is_number=True)


def _aligned_at_the_point(values: Iterable[float]) -> list[str]:
    """Each number with as many decimals as it needs, up to six; or two, if it is large."""
    texts = ["" if pd.isna(each) else f"{each:z,.{2 if abs(each) >= 10_000 else 6}f}".rstrip("0") for each in values]
    places = [len(text.partition(".")[2]) for text in texts]
    most = max(places, default=0)
    return [
        text and text.rstrip(".") + " " * (most - count + (most > 0 and not count))
        for text, count in zip(texts, places, strict=True)
    ]


def number_cells(values: Iterable[float], places: int) -> list[str]:
    return ["" if pd.isna(value) else f"{value:z,.{places}f}" for value in values]


def rate_cell(value: float, places: int) -> str:
    """A rate as it is published, with no thousands separator."""
    return "" if pd.isna(value) else f"{value:z.{places}f}"


def change_cell(value: float, places: int, separator: str = "") -> str:
    """A change, with its sign unless it shows as zero."""
    if pd.isna(value):
        return ""
    return f"{value:{'+' if round(value, places) else 'z'}{separator}.{places}f}"
