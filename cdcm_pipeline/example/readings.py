"""Generates the example's half-hourly readings: seeded, with daily, weekly and seasonal shapes."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

Load = NDArray[np.float64]

_SEED = 16
_HISTORY_START_YEARS = (2022, 2023, 2024)
_BILLED_MONTH = "2027-06"
_YEARLY_GWH = {
    "Domestic Aggregated": 6200,
    "Domestic Aggregated (Related MPAN)": 40,
    "Non-Domestic Aggregated": 2100,
    "Non-Domestic Aggregated (Related MPAN)": 12,
    "LV Site Specific": 2300,
    "LV Sub Site Specific": 14,
    "HV Site Specific": 4300,
    "Unmetered Supplies": 170,
}
_LOSSES_AND_EHV = 1.15


def half_hours(first_day: str, day_after: str) -> pd.DataFrame:
    clock = pd.date_range(first_day, day_after, freq="30min", tz="Europe/London", inclusive="left").tz_localize(None)
    frame = pd.DataFrame({"date": clock.normalize(), "hour": clock.hour + clock.minute / 60 + 0.25})
    return frame.assign(period=frame.groupby("date").cumcount() + 1)


def _shapes(times: pd.DataFrame, random: np.random.Generator) -> dict[str, Load]:
    hour, dates = times["hour"].to_numpy(), times["date"].dt
    is_working_day = (dates.day_of_week < 5).to_numpy()
    winter = np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 10) / 365)
    day = (times["date"] - times["date"].iloc[0]).dt.days.to_numpy()
    cold_spell = np.convolve(random.normal(0, 0.015, day.max() + 5), np.ones(5), "valid")[day]

    def bump(centre: float, width: float) -> Load:
        return np.asarray(np.exp(-(((hour - centre) / width) ** 2)))

    def business(base: float, weekend: float) -> Load:
        opening = 1 / (1 + np.exp(2 * (7.5 - hour))) / (1 + np.exp(1.1 * (hour - 18.5)))
        return np.asarray(
            (base + opening * np.where(is_working_day, 1, weekend)) * (1 + 0.13 * winter + cold_spell / 2)
        )

    is_dark = 1 / (1 + np.exp(3 * (6.1 - 2.3 * winter - np.abs(hour - 12.3))))
    storage_heating = (0.06 + bump(3, 2.2)) * (1.15 + winter)
    return {
        "Domestic Aggregated": (0.5 + 0.3 * bump(8, 1.6) + 0.3 * bump(13, 4) + 0.95 * bump(18, 2.6))
        * (1 + 0.24 * winter + cold_spell),
        "Domestic Aggregated (Related MPAN)": storage_heating,
        "Non-Domestic Aggregated": business(0.55, 0.4),
        "Non-Domestic Aggregated (Related MPAN)": storage_heating + 0.1,
        "LV Site Specific": business(0.8, 0.35),
        "LV Sub Site Specific": business(0.95, 0.35),
        "HV Site Specific": business(1.9, 0.25),
        "Unmetered Supplies": 0.12 + is_dark,
    }


def write_history(folder: Path) -> None:
    """Write three years of readings by user type, one half hour a row."""
    random = np.random.default_rng(_SEED)
    folder.mkdir(parents=True, exist_ok=True)
    for start_year in _HISTORY_START_YEARS:
        times = half_hours(f"{start_year}-04-01", f"{start_year + 1}-04-01")
        loads = {}
        for name, shape in _shapes(times, random).items():
            noisy = shape * random.normal(1, 0.008, len(times))
            loads[name] = noisy / noisy.sum() * _YEARLY_GWH[name] * 1000 * random.normal(1, 0.015)
        loads["system"] = np.sum(list(loads.values()), axis=0) * _LOSSES_AND_EHV
        table = pa.table(
            {
                "settlement_date": np.tile(times["date"].to_numpy("datetime64[D]"), len(loads)),
                "settlement_period": np.tile(times["period"], len(loads)),
                "user_type": pa.array(list(loads)).take(np.repeat(np.arange(len(loads)), len(times))),
                "mwh": np.concatenate(list(loads.values())).round(3),
                "run": pa.repeat("RF", len(loads) * len(times)),
            }
        )
        with (folder / f"load_{start_year}-{(start_year + 1) % 100}.csv").open("wb") as file:
            file.write(f"{','.join(table.column_names)}\n".encode())
            pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False, quoting_style="none"))


def write_site_readings(folder: Path, register: Path) -> None:
    """Write a month of readings for every registered site, as a D0036 flow, for bills."""
    random = np.random.default_rng(_SEED)
    times = half_hours(f"{_BILLED_MONTH}-01", str(pd.Period(_BILLED_MONTH) + 1))
    demand = _shapes(times, random)["LV Sub Site Specific"]
    solar = np.clip(np.cos((times["hour"].to_numpy() - 13) / 5), 0, None) ** 2
    lines, mpan_records = [], 0
    with register.open(encoding="utf-8") as file:
        sites = [site for site in csv.DictReader(file) if not site["to_date"] and "Site Specific" in site["user_type"]]
    for site in sites:
        if "Generation" in site["user_type"]:
            active = 400 * solar * random.uniform(0.5, 1, len(times))
        else:
            active = demand / demand.max() * float(site["mic_kva"]) / 2 * random.uniform(0.55, 1.02)
            active *= random.normal(1, 0.03, len(times))
        quantities = {
            "AE" if "Generation" in site["user_type"] else "AI": active,
            "RI": active * random.uniform(0.2, 0.45),
        }
        for quantity, values in quantities.items():
            lines.append(f"101|{site['mpans']}|{quantity}|SUPP|")
            mpan_records += 1
            for day, of_day in pd.Series(values).groupby(times["date"].dt.strftime("%Y%m%d")):
                lines += [f"102|{day}|", *(f"103|A|{value:.1f}|" for value in of_day)]
    header = "ZHV|0000000001|D0036001|C|COLL|R|EXMP|20270702060000||||OPER|"
    trailer = f"ZPT|0000000001|{len(lines)}||{mpan_records}|20270702060001|"
    (folder / f"sites_{_BILLED_MONTH}.d0036").write_bytes("\n".join([header, *lines, trailer, ""]).encode())
    (folder / "layout.yaml").write_bytes(
        b'# What the files cannot say for themselves.\n- files: "*.d0036"\n  time: clock\n'
    )
