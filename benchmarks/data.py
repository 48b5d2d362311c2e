"""Generates the benchmarks' half-hourly files: seeded, and the same readings in each format."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cdcm_pipeline.example.readings import half_hours
from cdcm_pipeline.rules.mpans import with_check_digit

USER_TYPES = ("LV Site Specific", "LV Sub Site Specific", "HV Site Specific")


def mpans(count: int) -> list[str]:
    return [with_check_digit(f"99{number:010d}") for number in range(1, count + 1)]


def write_register(area: Path, sites: int) -> None:
    rows = [
        f"{mpan},2015-04-01,{USER_TYPES[place % 3]},150,{place % 4 + 1}\n" for place, mpan in enumerate(mpans(sites))
    ]
    area.mkdir(parents=True, exist_ok=True)
    (area / "sites.csv").write_text("site,from_date,user_type,mic_kva,band\n" + "".join(rows), encoding="ascii")


def _kwh(times: pd.DataFrame, series: int) -> Iterator[NDArray[np.float64]]:
    random = np.random.default_rng(1)
    shape = 1.2 + np.sin((times["hour"].to_numpy() - 8) / 24 * 2 * np.pi)
    for _ in range(series):
        yield shape * random.uniform(10, 400) * random.uniform(0.8, 1.2, len(times))


def _three_decimals(kwh: NDArray[np.float64]) -> pa.Array:
    return pa.array(kwh).cast(pa.decimal128(12, 3), safe=False).cast(pa.string())


def _values(times: pd.DataFrame, series: int) -> Iterator[pa.Array]:
    return map(_three_decimals, _kwh(times, series))


def _joined(*parts: object) -> memoryview:
    lines = pc.binary_join_element_wise(*parts, "\n", "")
    return memoryview(lines.buffers()[2])[: pc.sum(pc.binary_length(lines)).as_py()]


def write_long_csv(path: Path, sites: int, times: pd.DataFrame, quantities: tuple[str, ...] = ()) -> None:
    """Write readings one half hour a row. Without `quantities` there is no such column, which means active import."""
    when = pa.array("," + times["date"].dt.strftime("%Y-%m-%d") + "," + times["period"].astype(str) + ",", pa.string())
    owners = [f"{mpan},{each}".rstrip(",") for mpan in mpans(sites) for each in quantities or ("",)]
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(f"mpan,{'quantity,' * bool(quantities)}settlement_date,settlement_period,kwh\n".encode())
        for owner, values in zip(owners, _values(times, len(owners)), strict=True):
            file.write(_joined(owner, when, values))


def write_csv_in_time_order(path: Path, sites: int, times: pd.DataFrame) -> None:
    """Write every site's first half hour, then every site's second, and so on."""
    owners, kwh = pa.array(mpans(sites)), np.column_stack(list(_kwh(times, sites)))
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(b"mpan,settlement_date,settlement_period,kwh\n")
        for day, period, of_sites in zip(times["date"], times["period"], kwh, strict=True):
            file.write(_joined(owners, f",{day:%Y-%m-%d},{period},", _three_decimals(of_sites)))


def write_quoted_csv(path: Path, sites: int, times: pd.DataFrame) -> None:
    """Write readings one half hour a row, with quotation marks round every cell."""
    when = pa.array(
        '","' + times["date"].dt.strftime("%Y-%m-%d") + '","' + times["period"].astype(str) + '","', pa.string()
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(b'"mpan","settlement_date","settlement_period","kwh"\n')
        for mpan, values in zip(mpans(sites), _values(times, sites), strict=True):
            file.write(_joined(f'"{mpan}', when, values, '"'))


def write_d0036(path: Path, sites: int, times: pd.DataFrame) -> None:
    dates = "102|" + times["date"].dt.strftime("%Y%m%d") + "|\n"
    starts = pa.array(dates.where(times["period"] == 1, "") + "103|A|", pa.string())
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(b"ZHV|1|D0036001|C|COLL|R|EXMP|20240401060000||||OPER|\n")
        for mpan, values in zip(mpans(sites), _values(times, sites), strict=True):
            file.write(f"101|{mpan}|AI|SUPP|\n".encode())
            file.write(_joined(starts, values, "|"))
        file.write(f"ZPT|1|{sites * (1 + times['date'].nunique() + len(times))}||{sites}|20240401060001|\n".encode())


def history_year() -> pd.DataFrame:
    return half_hours("2022-04-01", "2023-04-01")
