"""One small history, and the ways to write it. The writers know nothing of the product's readers."""

import gzip
import zipfile

import numpy as np
import pandas as pd

MPANS = ["9912345678906", "9900000000070"]
# Three days round each clock change, and one in high summer.
PERIODS = [("2022-07-01", "2022-07-02"), ("2022-10-29", "2022-11-01"), ("2023-03-25", "2023-03-28")]
REGISTER = f"site,from_date,user_type\n{MPANS[0]},2000-01-01,LV Site Specific\n{MPANS[1]},2000-01-01,HV Site Specific\n"
USER_TYPES = dict(zip(MPANS, ["LV Site Specific", "HV Site Specific"], strict=True))
HALF_HOUR = pd.Timedelta(minutes=30)


def readings(seed, periods=PERIODS, zone="Europe/London"):
    """Whole days in `zone`, with each half hour's UTC start, clock start, settlement date and period."""
    utc = pd.DatetimeIndex(
        np.concatenate(
            [pd.date_range(*each, freq="30min", tz=zone, inclusive="left").tz_convert(None) for each in periods]
        )
    )
    clock = utc.tz_localize("UTC").tz_convert("Europe/London")
    midnight = clock.normalize().tz_convert(None)
    times = pd.DataFrame(
        {
            "utc": utc,
            "clock": clock,
            "date": clock.tz_localize(None).normalize(),
            "period": (utc - midnight) // HALF_HOUR + 1,
        }
    )
    rows = pd.concat([times.assign(mpan=mpan) for mpan in MPANS], ignore_index=True)
    return rows.assign(kwh=np.random.default_rng(seed).integers(300, 900, len(rows)) / 10)


def long(rows, **columns):
    return pd.DataFrame(columns, index=rows.index).to_csv(index=False)


def by_period(rows, **more):
    return long(rows, mpan=rows.mpan, settlement_date=rows.date, settlement_period=rows.period, kwh=rows.kwh, **more)


def stamped(rows, stamps, style="%d/%m/%Y %H:%M"):
    return long(rows, MPAN=rows.mpan, Timestamp=stamps.dt.strftime(style), kWh=rows.kwh, Status="A")


def apart(rows, half_hours_on):
    times_of_day = (rows.clock.dt.tz_localize(None) + half_hours_on * HALF_HOUR).dt.strftime("%H:%M")
    return long(rows, MPAN=rows.mpan, Date=rows.date, Time=times_of_day, kWh=rows.kwh)


def flow(rows, name="D0036", created="20230401060000", flag="A", is_utc=None):
    codes = {"D0036": ("101", "102", "103"), "D0275": ("25B", "26B", "27B"), "D0379": ("25B", "26B", "66L")}[name]
    days = rows.utc.dt.normalize() if (name != "D0036" if is_utc is None else is_utc) else rows.date
    lines = []
    for (mpan, quantity), of_mpan in rows.groupby([rows.mpan, rows.get("quantity", pd.Series("AI", rows.index))]):
        lines.append(f"{codes[0]}|{mpan}|{quantity}|SUPP|")
        for day, of_day in of_mpan.groupby(days):
            lines += [f"{codes[1]}|{day:%Y%m%d}|", *(f"{codes[2]}|{flag}|{kwh}|" for kwh in of_day.kwh)]
    return "\n".join(
        [f"ZHV|1|{name}001|C|ABCD|R|WXYZ|{created}||||OPER|", *lines, f"ZPT|1|{len(lines)}||2|{created}|", ""]
    )


def wide(rows, headings, cells, days=None, total=False):
    """`cells` turns a day's values into its row."""
    lines = [",".join(["MPAN", "Date", *["Total"] * total, *headings])]
    for (mpan, day), of_day in rows.groupby([rows.mpan, rows.date if days is None else days]):
        values = of_day.kwh.tolist()
        lines.append(",".join(map(str, [mpan, f"{day:%d-%b-%y}", *[round(sum(values), 1)] * total, *cells(values)])))
    return "\n".join([*lines, ""])


def times(first):
    return [f"{slot // 2 % 24:02d}:{slot % 2 * 30:02d}" for slot in range(first, first + 48)]


def padded(values, filler=""):
    return values + [filler] * (50 - len(values))


def repeated_hour_last(values):
    if len(values) == 46:
        return [*values[:2], "", "", *values[2:], "", ""]
    return [*values[:4], *values[6:], *values[4:6]] if len(values) == 50 else padded(values)


def in_zip(folder, **members):
    with zipfile.ZipFile(folder / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"inner/{name}", content)


NUMBERED = [f"kWh_{period}" for period in range(1, 51)]
UTC_LAYOUT = '- files: "*"\n  time: utc\n'

# Each gives a file's content, or writes its own; and perhaps a layout.
IN_CLOCK_DAYS = {
    "long, by period": lambda rows, _: by_period(rows),
    "long, half hour by half hour": lambda rows, _: by_period(rows.sort_values("utc")),
    "long, shuffled": lambda rows, _: by_period(rows.sample(frac=1, random_state=1)),
    "by user type, in MW": lambda rows, _: long(
        rows,
        **{
            "Settlement Date": rows.date.dt.strftime("%Y%m%d"),
            "Period": rows.period,
            "user_type": rows.mpan.map(USER_TYPES).str.upper(),
            "MW": (rows.kwh / 500).round(6),
        },
    ),
    "clock starts": lambda rows, _: stamped(rows, rows.clock),
    "clock starts, newest first": lambda rows, _: stamped(rows[::-1], rows.clock),
    "clock ends, as the clock read": lambda rows, _: stamped(rows, rows.clock + HALF_HOUR),
    "clock ends, half an hour on": lambda rows, _: stamped(rows, rows.clock.dt.tz_localize(None) + HALF_HOUR),
    "stamps with offsets": lambda rows, _: stamped(rows, rows.clock, "%Y-%m-%dT%H:%M:%S%z"),
    "UTC ends": lambda rows, _: (stamped(rows, rows.utc + HALF_HOUR), UTC_LAYOUT + "  stamps: end\n"),
    "date and time apart": lambda rows, _: long(
        rows, mpan=rows.mpan, Date=rows.date, Time=rows.clock.dt.strftime("%I:%M %p"), kwh=rows.kwh
    ),
    "date and start time, day by day": lambda rows, _: apart(rows.sort_values(["date", "mpan", "utc"]), 0),
    "date and end time, midnight last": lambda rows, _: apart(rows, 1),
    "date and end time, half hour by half hour": lambda rows, _: apart(rows.sort_values(["utc", "mpan"]), 1),
    "date and end time, newest first": lambda rows, _: apart(rows[::-1], 1).rstrip(),
    "ends in UTC that cover clock days": lambda rows, _: stamped(rows, rows.utc + HALF_HOUR, "%Y-%m-%dT%H:%MZ"),
    "every row twice": lambda rows, _: stamped(doubled := rows.loc[rows.index.repeat(2)].reset_index(), doubled.clock),
    "files joined end to end": lambda rows, _: by_period(rows[:300]) + by_period(rows[300:]),
    "import beside export": lambda rows, _: by_period(rows, **{"Exported kWh": 5, "Reactive Import (kVArh)": 2}),
    "a direction on each row": lambda rows, _: (
        by_period(rows, Direction="Import") + by_period(rows.assign(kwh=1), Direction="Export")
    ),
    "wide, by ends that run on": lambda rows, _: wide(rows, [*times(1), "00:30", "01:00"], padded),
    "wide, with two unheaded columns": lambda rows, _: wide(rows, [*NUMBERED[:48], "", ""], padded),
    "D0275 with no flags": lambda rows, _: flow(rows, "D0275", is_utc=False).replace("27B|A|", "27B|"),
    "wide, numbered": lambda rows, _: wide(rows, NUMBERED, lambda values: padded(values, "-"), total=True),
    "wide, ragged": lambda rows, _: wide(rows, [f"P{period}" for period in range(1, 51)], list),
    "wide, with flags": lambda rows, _: wide(
        rows,
        [word for name in NUMBERED for word in (name, "Flag")],
        lambda values: [word for value in padded(values) for word in (value, "E" if value else "")],
    ),
    "wide, a block of flags": lambda rows, _: wide(
        rows,
        [f"HH{period}" for period in range(1, 51)] * 2,
        lambda values: padded(values) + padded(["Actual"] * len(values)),
    ),
    "wide, by time": lambda rows, _: wide(rows, [*times(0), "01:00", "01:30"], repeated_hour_last),
    "D0036": lambda rows, _: flow(rows),
    "D0275 in clock days": lambda rows, _: flow(rows, "D0275", is_utc=False),
    "UTF-16, semicolons and a title": lambda rows, _: (
        "Readings\r\n\r\n" + by_period(rows).replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    ).encode("utf-16"),
    "gzip": lambda rows, _: gzip.compress(flow(rows).encode()),
    "zip, with overlapping copies": lambda rows, folder: in_zip(
        folder, a=by_period(rows[:500]), b=gzip.compress(by_period(rows[400:]).encode())
    ),
    "Parquet": lambda rows, folder: (
        rows[["mpan", "clock", "kwh"]].rename(columns={"clock": "timestamp"}).to_parquet(folder / "a.parquet")
    ),
    "xlsx": lambda rows, folder: (
        rows[["mpan", "date", "period", "kwh"]].astype({"mpan": "int64"}).to_excel(folder / "a.xlsx", index=False)
    ),
}
IN_UTC_DAYS = {
    "D0275": lambda rows, _: flow(rows, "D0275"),
    "D0379": lambda rows, _: flow(rows, "D0379"),
    "UTC, by ends that prove themselves": lambda rows, _: (stamped(rows, rows.utc + HALF_HOUR), UTC_LAYOUT),
    "wide UTC ends": lambda rows, _: (wide(rows, times(1), list, rows.utc.dt.normalize()), UTC_LAYOUT),
    "wide UTC ranges": lambda rows, _: (
        wide(rows, [f"{a} - {b}" for a, b in zip(times(0), times(1), strict=True)], list, rows.utc.dt.normalize()),
        UTC_LAYOUT,
    ),
    "wide UTC compact": lambda rows, _: (
        wide(rows, [f"H{time.replace(':', '')}" for time in times(1)], list, rows.utc.dt.normalize()),
        UTC_LAYOUT,
    ),
}


def write_shape(area, shape, rows):
    folder = area / "settlement"
    folder.mkdir(parents=True)
    (area / "sites.csv").write_bytes(REGISTER.encode())
    made = shape(rows, folder)
    for name, content in zip(
        ("readings.dat", "layout.yaml"), made if isinstance(made, tuple) else [made], strict=False
    ):
        if content is not None:
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return area
