"""Writes CSV: the same bytes for the same values, and no text that a spreadsheet would run as a formula."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

# For each column, its number of decimals; or a number for each row, where rates of several kinds share a column.
Decimals = Mapping[str, int | pd.Series]

_ROWS_AT_ONCE = 200_000


def column_text(values: pd.Series, decimals: int | pd.Series | None = None) -> pa.Array:
    """A column as text. Numbers keep every digit unless `decimals` is given; a missing value is empty."""
    if isinstance(decimals, pd.Series):
        pairs = zip(values, decimals[values.index], strict=True)
        return pa.array(["" if pd.isna(value) else f"{value:.{int(places)}f}" for value, places in pairs], pa.string())
    array = pa.array(values, from_pandas=True)
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if pa.types.is_floating(array.type):
        array = pc.add(array, 0.0)  # Never -0.
        if decimals is not None:
            array = array.cast(pa.decimal128(38, decimals), safe=False)
    elif pa.types.is_timestamp(array.type):
        array = array.cast(pa.timestamp("s"), safe=False)
    return array.cast(pa.string()).fill_null("")


def _guarded(text: pa.Array) -> pa.Array:
    text = pc.replace_substring_regex(text, r"^([=+\-@\t\r])", r"'\1")
    in_quotes = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, r'[",\r\n]'), in_quotes, text)


def _cells(values: pd.Series, decimals: int | pd.Series | None) -> pa.Array:
    if pd.api.types.infer_dtype(values) == "mixed":  # Each cell is a number or a name.
        is_text = values.map(lambda value: isinstance(value, str))
        names, numbers = values.where(is_text).astype("str"), values.mask(is_text).astype(float)
        return pc.if_else(pa.array(is_text), _cells(names, None), _cells(numbers, decimals))
    text = column_text(values, decimals)
    if pd.api.types.infer_dtype(values) != "string":
        return text
    distinct = text.dictionary_encode()
    return _guarded(distinct.dictionary).take(distinct.indices)


def csv_chunks(rows: pd.DataFrame, decimals: Decimals | None = None, *, headings: bool = True) -> Iterator[str]:
    if headings:
        yield ",".join(_guarded(pa.array(map(str, rows.columns), pa.string())).to_pylist()) + "\n"
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows.iloc[start : start + _ROWS_AT_ONCE]
        cells = [_cells(part[name], (decimals or {}).get(name)) for name in part.columns]
        yield "\n".join(pc.binary_join_element_wise(*cells, ",").to_pylist()) + "\n"


def write_csv(path: Path, rows: pd.DataFrame, decimals: Decimals | None = None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(csv_chunks(rows, decimals))
