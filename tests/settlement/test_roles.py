"""Columns are known by what they hold. Doubt is refused, with an entry for layout.yaml that gives the right figures."""

import io

import pandas as pd
import pytest

from cdcm_pipeline.settlement.blocks import chunks
from tests.settlement.shapes import HALF_HOUR, MPANS, readings, times
from tests.settlement.staged import stage

ROWS = readings(5, [("2022-07-04", "2022-07-07")])
ONE = ROWS[ROWS.mpan == MPANS[0]]
NUMBERS = list(range(1, 49))


def figures(rows=ROWS, quantity="AI"):
    return {(row.mpan, quantity, f"{row.date:%Y-%m-%d}", row.period): row.kwh for row in rows.itertuples()}


def text(columns, rows=ROWS, **options):
    return pd.DataFrame(columns, index=rows.index).to_csv(index=False, **options)


def keyed(more, rows=ROWS, **options):
    return text({"MPAN": rows.mpan, "Date": rows.date, "Period": rows.period} | more, rows, **options)


def timed(more, rows=ROWS):
    return text({"MPAN": rows.mpan} | more | {"kWh": rows.kwh}, rows)


def at(style, later=0, column="clock"):
    return (ROWS[column] + later * HALF_HOUR).dt.strftime(style)


def days(headings, cells=lambda mpan, day, kwh: [mpan, day, *kwh], rows=ROWS):
    lines = [cells(mpan, f"{day:%d/%m/%Y}", each.kwh.tolist()) for (mpan, day), each in rows.groupby(["mpan", "date"])]
    return "".join(",".join(map(str, line)) + "\n" for line in [*filter(None, [headings]), *lines])


def slots(style, labels=NUMBERS):
    return [style.format(label) for label in labels]


def alternating(*runs):
    return [cell for cells in zip(*runs, strict=True) for cell in cells]


def body(table):
    return table.split("\n", 1)[1]


def across(by, rows, index):
    return rows.assign(day=rows.date.dt.strftime("%d/%m/%Y"), Time=at("%H:%M"), When=at("%Y-%m-%d %H:%M")).pivot(
        index=index, columns=by, values="kwh"
    )


KWH = {"kWh": ROWS.kwh}
UNIX = ROWS.utc.astype("datetime64[s]").astype("int64")
SERIAL = (ROWS.clock.dt.tz_localize(None) - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
ALL, OF_ONE = figures(), figures(ONE)
WITH_REACTIVE = ALL | figures(ROWS.assign(kwh=1.0), "RI")
WITH_EXPORT = ALL | figures(ROWS.assign(kwh=1.0), "AE")

UNAIDED = {
    "headings that mean nothing": (text({"a": ROWS.period, "b": ROWS.mpan, "c": ROWS.date, "kWh": ROWS.kwh}), ALL),
    "a long table with no headings": (body(keyed({"v": ROWS.kwh, "u": "kWh", "f": "A"})), ALL),
    "periods from 0": (keyed({"Period": ROWS.period - 1} | KWH), ALL),
    "periods as SP1": (keyed({"Period": "SP" + ROWS.period.astype(str)} | KWH), ALL),
    "periods as ranges of time": (keyed({"Period": at("%H:%M") + " - " + at("%H:%M", 1)} | KWH), ALL),
    "a period beside its time": (keyed({"Time": at("%H:%M", 1)} | KWH), ALL),
    "periods of UTC days, proved by a stamp": (
        timed(
            {
                "Day": at("%F", 0, "utc"),
                "HH": ROWS.utc.dt.hour * 2 + ROWS.utc.dt.minute // 30 + 1,
                "At": at("%FT%RZ", 0, "utc"),
            }
        ),
        ALL,
    ),
    "local and UTC stamps": (timed({"Local time": at("%F %R"), "UTC time": at("%F %R", 0, "utc")}), ALL),
    "local and UTC dates and times": (
        timed(
            {
                "Local date": at("%F"),
                "Local time": at("%R"),
                "UTC date": at("%F", 0, "utc"),
                "UTC time": at("%R", 0, "utc"),
            }
        ),
        ALL,
    ),
    "a UTC date beside a period": (keyed({"UTC date": at("%F", 0, "utc")} | KWH), ALL),
    "a UTC time beside a clock time": (timed({"Date": at("%F"), "UTC": at("%R", 0, "utc"), "Time": at("%R")}), ALL),
    "times as hhmmss": (timed({"Date": at("%Y%m%d"), "Time": at("%H%M%S")}), ALL),
    "from and to": (timed({"To": at("%d/%m/%Y %R", 1), "From": at("%d/%m/%Y %R")}), ALL),
    "two stamps with no names": (timed({"x": at("%F %R", 1), "y": at("%F %R")}), ALL),
    "start and end dates and times": (
        timed({"End date": at("%F", 1), "End time": at("%R", 1), "Start date": at("%F"), "Start time": at("%R")}),
        ALL,
    ),
    "an end date and time alone": (timed({"End date": at("%F", 1), "End time": at("%R", 1)}), ALL),
    "ends a second early": (
        timed({"From": at("%F %T"), "To": (ROWS.clock + pd.Timedelta("1799s")).dt.strftime("%F %T")}),
        ALL,
    ),
    "milliseconds since 1970": (timed({"t": UNIX * 1000}), ALL),
    "a spreadsheet's serial numbers": (timed({"Date time": SERIAL.round(6)}), ALL),
    "times as fractions of a day": (timed({"Date": ROWS.date, "Time": (SERIAL % 1).round(6)}), ALL),
    "times as decimal hours": (timed({"Date": ROWS.date, "Hour": (ROWS.period - 1) / 2}), ALL),
    "compact stamps": (timed({"When": at("%Y%m%d%H%M")}), ALL),
    "a column for each part of the time": (
        timed({"Year": at("%Y"), "Month": at("%m"), "Day": at("%d"), "Hour": at("%H"), "Minute": at("%M")}),
        ALL,
    ),
    "a zone on each row": (timed({"When": at("%F %R", 0, "utc"), "TZ": "UTC"}), ALL),
    "dates of the paperwork": (timed({"Created": at("%F %R", 7), "When": at("%F %R"), "Due": "2022-09-01"}), ALL),
    "a duration": (timed({"When": at("%F %R"), "Duration": 1800}), ALL),
    "power beside energy": (keyed({"Demand kW": ROWS.kwh * 2, "kVA": 9.5, "PF": 0.9, "Energy kWh": ROWS.kwh}), ALL),
    "a register beside its advance": (keyed({"Reading": ROWS.kwh.cumsum().round(1) + 5000} | KWH), ALL),
    "losses and forecasts": (
        keyed({"Loss adjusted kWh": ROWS.kwh * 1.05, "Forecast kWh": 3.3, "LLF": 1.05} | KWH),
        ALL,
    ),
    "prices, carbon and weather": (keyed({"p/kWh": 14.2, "Cost (£)": 3.1, "kgCO2e": 7.7, "Temp °C": 19} | KWH), ALL),
    "kWh a half hour": (keyed({"KWH/hh (per half hour)": ROWS.kwh}), ALL),
    "consumption beside export": (keyed({"Consumption": ROWS.kwh, "Export kWh": 1, "Unit": "kWh"}), WITH_EXPORT),
    "reactive with no direction": (keyed(KWH | {"kVArh": 1}), WITH_REACTIVE),
    "a unit and a direction apart": (
        keyed({"v": ROWS.kwh, "u": "kWh", "d": "Import"}) + body(keyed({"v": 1, "u": "kVArh", "d": "Import"})),
        WITH_REACTIVE,
    ),
    "rows of kVA and gas": (
        keyed({"Value": ROWS.kwh, "Type": "kWh", "Fuel": "Electricity"})
        + body(keyed({"Value": 1, "Type": "kVA", "Fuel": "Electricity"}))
        + body(keyed({"Value": 1, "Type": "kWh", "Fuel": "Gas"})),
        ALL,
    ),
    "an MPAN beside a name": (keyed({"MPAN": "Depot (" + ROWS.mpan + ")"} | KWH), ALL),
    "an MPAN with its top line": (keyed({"MPAN": "00845123" + ROWS.mpan} | KWH), ALL),
    "names that look like units": (
        keyed({"Site name": "Gas Street", "Address": "Export House", "GSP": "E"} | KWH),
        ALL,
    ),
    "a meter exchange": (keyed({"Serial": ROWS.date.dt.day.map({4: "K1", 5: "K1", 6: "K2"})} | KWH), ALL),
    "a column for each MPAN": (
        across("mpan", ROWS, "When").assign(**{"Total kWh": 1}).rename(columns=lambda name: f"{name} kWh").to_csv(),
        ALL,
    ),
    "MPANs above units": (
        f",{','.join(sorted(MPANS))}\nWhen,kWh,kWh\n" + body(across("mpan", ROWS, "When").to_csv()),
        ALL,
    ),
    "units below headings": (keyed({"Value": ROWS.kwh * 2}).replace("Value\n", "Value\n,,,kW\n"), ALL),
    "a column for each day": (f"MPAN,{MPANS[0]}\n\n" + across("day", ONE, "Time").to_csv(), OF_ONE),
    "a title with the MPAN, unit and clock": (
        f"Data export\nMPAN:,{MPANS[0]}\nFrom,04/07/2022,To,06/07/2022\nUnits:,kW\nAll times are GMT\n\n"
        + text({"When": at("%F %R", 0, "utc"), "Value": ONE.kwh * 2}, ONE),
        OF_ONE,
    ),
    "a title that says export": (f"Channel: Active export\n{keyed(KWH)}", figures(quantity="AE")),
    "totals and a footer": (keyed(KWH) + f"{MPANS[1]} Total,,,5\nTotal,,,9\n\nEnd of report\n", ALL),
    "header and trailer records": ("HDR,SUPP,20220708\n" + body(keyed({"v": ROWS.kwh, "u": "kWh"})) + "TRL,288\n", ALL),
    "slots from 0": (days(["MPAN", "Date", *slots("hh{:02d}", range(48))]), ALL),
    "slots as hhmm": (days(["MPAN", "Date", *(int(time.replace(":", "")) for time in times(1))]), ALL),
    "slots as decimal hours": (days(["MPAN", "Date", *(slot / 2 for slot in range(48))]), ALL),
    "slots on a 12-hour clock": (days(["MPAN", "Date", *at("%I:%M %p", 1)[:48]]), ALL),
    "slots with numbers and times": (days(["MPAN", "Date", *(f"P{n} ({t})" for n, t in enumerate(times(0), 1))]), ALL),
    "slots as t_00_30": (days(["MPAN", "Date", *(f"t_{time.replace(':', '_')}" for time in times(1))]), ALL),
    "slots under one heading": (days(["MPAN", "Date", *["kWh"] * 48]), ALL),
    "a block of reactive": (
        days(["MPAN", "Date", *slots("kWh_{}"), *slots("kVArh_{}")], lambda *row: [*row[:2], *row[2], *[1] * 48]),
        WITH_REACTIVE,
    ),
    "import and export in turn": (
        days(
            ["MPAN", "Date", *alternating(slots("AI {}"), slots("AE {}"))],
            lambda *row: [*row[:2], *alternating(row[2], [1] * 48)],
        ),
        WITH_EXPORT,
    ),
    "a block of prices": (
        days(["MPAN", "Date", *slots("Price {}"), *slots("HH{}")], lambda *row: [*row[:2], *[7] * 48, *row[2]]),
        ALL,
    ),
    "a day's statistics": (
        days(
            ["Date", "Day", "Total", "Max kW", "Time of max", *times(0), "Night kWh", "MPAN"],
            lambda mpan, day, kwh: [
                day,
                "Mon",
                sum(kwh),
                2 * max(kwh),
                times(0)[kwh.index(max(kwh))],
                *kwh,
                sum(kwh[:14]),
                mpan,
            ],
        ),
        ALL,
    ),
    "no headings, with a serial and a total": (
        days(None, lambda mpan, day, kwh: [mpan, 4711, day, sum(kwh), *kwh]),
        ALL,
    ),
    "no headings, with a total last": (days(None, lambda mpan, day, kwh: [day, mpan, *kwh, sum(kwh), ""]), ALL),
    "no headings, with flags": (days(None, lambda *row: [*row[:2], *alternating(row[2], "A" * 48)]), ALL),
}


@pytest.mark.parametrize(("content", "expected"), UNAIDED.values(), ids=UNAIDED)
def test_a_table_is_read_unaided(tmp_path, content, expected):
    staged = stage(tmp_path, content)
    assert not staged.errors, staged.said
    assert staged.kwh == expected


CHANGES = readings(3)
NAIVE = CHANGES.clock.dt.tz_localize(None)
ON_CHANGE_DAYS = {
    "starts and ends": timed({"From": NAIVE, "To": (CHANGES.clock + HALF_HOUR).dt.tz_localize(None)}, CHANGES),
    "ranges": timed(
        {"Day": CHANGES.date, "Slot": NAIVE.dt.strftime("%R-") + (CHANGES.clock + HALF_HOUR).dt.strftime("%R")}, CHANGES
    ),
    "a zone on each row": timed({"When": NAIVE, "Zone": CHANGES.clock.dt.strftime("%Z")}, CHANGES),
    "periods from 0": keyed({"Period": CHANGES.period - 1, "kWh": CHANGES.kwh}, CHANGES),
    "no headings, and rows of three lengths": days(None, rows=CHANGES),
}


@pytest.mark.parametrize("content", ON_CHANGE_DAYS.values(), ids=ON_CHANGE_DAYS)
def test_the_days_when_the_clocks_change_are_read_unaided(tmp_path, content):
    staged = stage(tmp_path, content)
    assert staged.kwh == figures(CHANGES), staged.said


IS_EARLY = ROWS.period <= 12
FLAGS = {
    "yes and no": keyed(KWH | {"Estimated": IS_EARLY.map({True: "Y", False: "N"})}),
    "true for actual": keyed(KWH | {"IsActual": ~IS_EARLY}),
    "ones and zeros": keyed(KWH | {"estimate_flag": IS_EARLY.astype(int)}),
    "only estimates are marked": keyed(KWH | {"Note": IS_EARLY.map({True: "Substituted", False: ""})}),
    "one for each quantity": keyed({"AI": ROWS.kwh, "f1": IS_EARLY.map({True: "E", False: "A"}), "RI": 1, "f2": "A"}),
    "unheaded, after each value": days(
        ["MPAN", "Date", *alternating(times(0), [""] * 48)],
        lambda *row: [*row[:2], *alternating(row[2], ["E"] * 12 + [""] * 36)],
    ),
    "numbered as pandas repeats them": days(
        ["MPAN", "Date", *alternating(times(0), ["Flag", *slots("Flag.{}", NUMBERS[:-1])])],
        lambda *row: [*row[:2], *alternating(row[2], "E" * 12 + "A" * 36)],
    ),
    "under the same times": days(
        ["MPAN", "Date", *alternating(times(0), times(0))],
        lambda *row: [*row[:2], *alternating(row[2], "E" * 12 + "A" * 36)],
    ),
    "one block for the first of two quantities": days(
        ["MPAN", "Date", *slots("kWh {}"), *slots("kVArh {}"), *slots("Status {}")],
        lambda *row: [*row[:2], *row[2], *[1] * 48, *"E" * 12, *"A" * 36],
    ),
    "a block with no headings": days(None, lambda *row: [*row[:2], *row[2], *"E" * 12, *"A" * 36]),
}


@pytest.mark.parametrize("content", FLAGS.values(), ids=FLAGS)
def test_estimates_are_found_however_they_are_marked(tmp_path, content):
    staged = stage(tmp_path, content)
    assert staged.estimated == set(figures(ROWS[IS_EARLY])), staged.said


def two(column, first, second):
    return keyed({column: first} | KWH) + body(keyed({column: second, "kWh": 1}))


NAMES = ROWS.mpan.map(dict(zip(MPANS, ["Depot", "Mill"], strict=True)))
# The file, what the refusal names, which of its entries is true, what replaces each CHOOSE, and the figures then.
DOUBTS = {
    "channels by number": (two("Channel", "1", "AE"), "Channel", 0, ["AI", "AE"], WITH_EXPORT),
    "a label that tells repeats apart": (two("Circuit", "x", "y"), "Circuit", 0, ["AI", "skip"], ALL),
    "registers that look like runs": (two("Register", "R1", "R2"), "Register", 0, ["AI", "AE"], WITH_EXPORT),
    "a name that says export": (two("Meter", "Depot", "Depot Export"), "Meter", 0, ["AI", "AE"], WITH_EXPORT),
    "codes that come and go": (
        keyed(KWH | {"Ind": IS_EARLY.map({True: "V", False: "B"})}),
        "Ind",
        0,
        ["AE", "AI"],
        figures(ROWS[IS_EARLY], "AE") | figures(ROWS[~IS_EARLY]),
    ),
    "flags by number": (
        days(
            ["MPAN", "Date", *alternating(times(0), slots("Status {}"))],
            lambda *row: [*row[:2], *alternating(row[2], [7] * 48)],
        ),
        "Status 1",
        0,
        ["actual"],
        ALL,
    ),
    "an export MPAN": (keyed(KWH).replace("MPAN", "Export MPAN"), "'Export MPAN'", 1, [], figures(quantity="AE")),
    "unknown numbers beside a maximum": (
        keyed({"Max demand kW": 9.5, "Elec": ROWS.kwh}),
        "'Elec'",
        0,
        [],
        ALL,
    ),
    "an E alone": (keyed(KWH | {"Ind": "E"}), "'Ind'", 1, [], figures(quantity="AE")),
    "an unknown flag": (keyed(KWH | {"Quality": "Q7"}), "Quality", 0, ["actual"], ALL),
    "two columns of kWh": (keyed({"Main kWh": ROWS.kwh, "Check kWh": 1}), "'Check kWh'", 0, [], ALL),
    "no unit": (keyed({"Value": ROWS.kwh * 2}), "'Value'", 0, ["kW"], ALL),
    "solar": (keyed({"Solar kWh": ROWS.kwh}), "'Solar kWh'", 1, [], figures(quantity="AE")),
    "two MPANs": (keyed({"MPAN": MPANS[1], "Other MPAN": MPANS[0]} | KWH, ONE), "'Other MPAN'", 1, [], OF_ONE),
    "meters by name": (keyed({"MPAN": NAMES} | KWH).replace("MPAN", "Site"), "'Site'", 1, MPANS, ALL),
    "two stamps an hour apart": (timed({"a": at("%F %R", 0, "utc"), "b": at("%F %R")}), "'b'", 1, [], ALL),
    "two dates": (
        keyed({"Date": ROWS.date + 96 * HALF_HOUR, "d": ROWS.date} | KWH).replace("Date", "c"),
        "'d'",
        1,
        [],
        ALL,
    ),
    "the month first": (keyed({"Date": at("%m/%d/%Y")} | KWH), "Date", 0, [], ALL),
    "a multiplier": (keyed({"kWh": ROWS.kwh / 10, "Multiplier": 10}), "Multiplier", 0, [], ALL),
    "a word for a missing value": (
        keyed({"kWh": ROWS.kwh.astype(object).mask(IS_EARLY, "n/a")}),
        "kWh",
        0,
        [],
        figures(ROWS[~IS_EARLY]),
    ),
    "a total that shows kW": (
        days(
            ["MPAN", "Date", *times(0), "Total kWh"],
            lambda *row: [*row[:2], *(2 * each for each in row[2]), sum(row[2])],
        ),
        "'Total kWh'",
        0,
        ["kW"],
        ALL,
    ),
    "49 numbers with no headings": (days(None, lambda *row: [*row[:2], 7, *row[2]]), "column 3", 0, ["4-51"], ALL),
    "two blocks of kWh": (
        days(["MPAN", "Date", *slots("Main {}"), *slots("Check {}")], lambda *row: [*row[:2], *row[2], *[1] * 48]),
        "'Check 1'",
        0,
        [],
        ALL,
    ),
}


@pytest.mark.parametrize(("content", "named", "choice", "answers", "expected"), DOUBTS.values(), ids=DOUBTS)
def test_doubt_is_refused_with_an_entry_that_settles_it(tmp_path, content, named, choice, answers, expected):
    refused = stage(tmp_path, content)
    assert named in refused.errors[0].line
    entry = refused.entries[choice]
    if answers:
        assert stage(tmp_path, content, entry).errors
    for answer in answers:
        entry = entry.replace("CHOOSE", answer, 1)
    staged = stage(tmp_path, content, entry)
    assert staged.kwh == expected, staged.said


HOURS = ROWS[ROWS.period % 2 == 1]
NOT_HALF_HOURLY = {
    "hourly stamps": (timed({"When": at("%F %R")}, HOURS), "hourly"),
    "one hourly meter": (timed({"When": at("%F %R")}, pd.concat([ONE, HOURS[HOURS.mpan == MPANS[1]]])), "hourly"),
    "hourly ranges": (timed({"Date": ROWS.date, "Time": at("%R") + "-" + at("%R", 2)}, HOURS), "hourly"),
    "hours by number": (timed({"Date": ROWS.date, "Hour": ROWS.period // 2}, HOURS), "hourly"),
    "24 periods": (keyed({"Period": ROWS.period // 2 + 1} | KWH, HOURS), "hourly"),
    "24 columns": (days(["MPAN", "Date", *times(0)[::2]], rows=HOURS), "hourly"),
    "a duration of an hour": (timed({"When": at("%F %R"), "Duration": 60}, HOURS[:3]), "hourly"),
    "96 columns": (days(["MPAN", "Date", *range(1, 97)], lambda *row: [*row[:2], *row[2] * 2]), "48 or 50"),
    "one day's total": (timed({"Date": ROWS.date}, ROWS[:1]), "no time of day"),
    "only a price": (keyed({"Rate (p/kWh)": ROWS.kwh}), "'Rate (p/kWh)'"),
    "a scaled unit": (keyed({"kWh x10": ROWS.kwh}), "not in a known unit"),
    "a scaled unit in a title": ("All figures in thousands of kWh\n" + keyed(KWH), "puts a factor on it"),
    "a factor in a title": ("Units: kWh x 1,000\n" + days(["MPAN", "Date", *NUMBERS]), "puts a factor on it"),
    "a scaled unit over times": (days(["MPAN", "Date", *slots("{} (thousand kWh)", times(0))]), "not in a known unit"),
    "a scaled unit over periods": (days(["MPAN", "Date", *slots("Million kWh {}")]), "not in a known unit"),
    "a factor over times": (days(["MPAN", "Date", *slots("{} kWh x100", times(0))]), "not in a known unit"),
    "UTC times on a clock date": (timed({"Date": ROWS.date, "Time (UTC)": at("%R", 0, "utc")}), "before midnight"),
    "only kVA": (keyed({"kVA": ROWS.kwh}), "'kVA'"),
    "a long line": (keyed(KWH) + "x" * 66_000 + "\n", "64 kB"),
    "a long line below the sample": (keyed(KWH) + "\n" * 3000 + f"{'x' * 66_000},2022-07-08,1,1\n", "64 kB"),
}


@pytest.mark.parametrize(("content", "words"), NOT_HALF_HOURLY.values(), ids=NOT_HALF_HOURLY)
def test_what_is_not_half_hourly_energy_is_refused(tmp_path, content, words):
    assert words in stage(tmp_path, content).errors[0].line


@pytest.mark.parametrize(
    "title",
    ["kWh from 01/10/2022", "Thousand Oaks depot", "Supply of kWh, agreed capacity 1,000 kVA", "Account 12/100"],
)
def test_a_title_that_only_looks_like_a_factor_changes_nothing(tmp_path, title):
    assert stage(tmp_path, f"{title}\n" + days(["MPAN", "Date", *slots("kWh/{}")])).kwh == ALL


def test_a_layout_can_give_the_unit_that_a_scaled_title_means(tmp_path):
    content = "All figures in thousands of kWh\n" + days(["MPAN", "Date", *NUMBERS])
    entry = stage(tmp_path, content).entries[0].replace("CHOOSE", "MWh")
    for layout in (entry, "- files: readings.csv\n  unit: MWh"):
        assert stage(tmp_path, content, layout).kwh == pytest.approx({key: 1000 * kwh for key, kwh in ALL.items()})


LONG = readings(1, [("2022-05-01", "2022-06-15")]).query("mpan == @MPANS[0]")
LAST = LONG.index == LONG.index[-1]


@pytest.mark.parametrize(
    ("column", "usual", "late"),
    [("Remark", "", "kW"), ("Kind", "Supply", "Export"), ("Note", "", "E"), ("Meter", "K1", "K2"), ("Flag", "A", "?")],
)
def test_a_word_far_below_the_sample_is_not_passed_over(tmp_path, monkeypatch, column, usual, late):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 20_000)
    words = pd.Series(usual, LONG.index).mask(LAST, late)
    content = text({"Date": LONG.date, "Period": LONG.period, "kWh": LONG.kwh, column: words}, LONG)
    [error] = stage(tmp_path, content, f'- files: "*"\n  series: "{MPANS[0]}"\n').errors
    assert (error.row, error.column) == (len(LONG) + 1, column)


def test_a_second_meters_title_is_not_taken_for_a_note(tmp_path):
    parts = [
        f"MPAN: {mpan}\n" + text({"When": at("%F %R"), "kWh": rows.kwh}, rows) for mpan, rows in ROWS.groupby("mpan")
    ]
    assert MPANS[0] in stage(tmp_path, "".join(parts)).errors[0].message


def test_a_layout_names_columns_by_heading_or_position_and_translates_their_words(tmp_path):
    def part(code, kwh, sent):
        return text({"a": NAMES, "b": at("%d%m%Y"), "c": ROWS.period, "d": code, "e": kwh, "f": 3.5, "g": sent})

    layout = f"""
- files: readings.csv
  columns:
    a: {{role: mpan, words: {{Depot: {MPANS[0]}, Mill: {MPANS[1]}}}}}
    column 2: {{role: date, format: "%d%m%Y"}}
    3: period
    d: {{role: quantity, words: {{7: AI, 8: AE}}}}
    e: {{role: value, unit: Wh}}
    g: created
- files: "*.csv"
  columns:
    d: {{role: quantity, words: {{9: skip}}}}
"""
    later = [part(8, 1000, "2022-08-01"), part(9, "x", "2022-08-01"), part(7, 5, "2022-07-31")]
    staged = stage(tmp_path, part(7, ROWS.kwh * 1000, "2022-08-01") + "".join(map(body, later)), layout)
    assert staged.kwh == WITH_EXPORT, staged.said


def test_a_layout_can_speak_of_one_sheet(tmp_path):
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        pd.DataFrame({"Printed": ["2022-08-01"], "Sites": [2]}).to_excel(writer, sheet_name="Cover", index=False)
        for name, (_, rows) in zip(["Mill", MPANS[0]], ROWS.groupby("mpan"), strict=True):
            rows[["date", "period", "kwh"]].to_excel(writer, sheet_name=name, index=False)
    [entry] = stage(tmp_path, book.getvalue(), name="a.xlsx").entries
    staged = stage(tmp_path, book.getvalue(), entry.replace("CHOOSE", MPANS[1]), name="a.xlsx")
    assert staged.kwh == ALL
    assert "Sheet Cover" in staged.said


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("columns: {Dait: date}", "Did you mean 'Date'"),
        ("columns: {column 9: date}", "there are 4 columns"),
        ("columns: {Date: when}", "not a known role"),
        ("columns: {Date: date, Period: date}", "both 'Date' and 'Period'"),
        ("columns: [Date]", "pairs"),
        ("columns: {Date: {words: {a: b}}}", "needs a `role`"),
        ("heading_row: top", "row's number"),
    ],
)
def test_a_faulty_layout_is_refused(tmp_path, setting, words):
    assert words in stage(tmp_path, keyed(KWH), f'- files: "*"\n  {setting}\n').said
