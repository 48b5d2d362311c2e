"""Made-up days in the shapes of suppliers', collectors' and portals' exports, each of which was once misread."""

import shutil
from collections import Counter
from pathlib import Path

import pytest

from tests.billing.made_up import TARIFFS
from tests.settlement.staged import Staged
from tests.support import call_cdcm, read, write

EXPORTS = Path(__file__).with_name("exports")
FIRST, SECOND = "9900000007312", "9900000009426"
# Red, amber and green kWh on Monday 4 July 2022.
DAY = {(FIRST, "AI"): (141, 732, 848)}
BOTH = DAY | {(SECOND, "AI"): (162, 652, 775)}
LAGGING = {(FIRST, "RI"): (172, 719, 583)}
READ = {
    "date-heading": BOTH,
    "day-flag-lost": DAY,
    "direction-column-ignored": {(FIRST, "AI"): (141, 498, 848), (FIRST, "AE"): (0, 234, 0)},
    "empty-export": DAY,
    "epoch-column-ignored": DAY,
    "extra-october-columns": {(FIRST, "AI"): (0, 0, 1737)},
    "flag-block-lost": DAY,
    "flags-before-values": DAY,
    "grand-total-row": BOTH,
    "kw-in-a-type-column": DAY,
    "lag-and-lead": DAY | LAGGING | {(FIRST, "RE"): (196, 733, 687)},
    "mpan-heading": BOTH,
    "mpan-under-channel": DAY,
    "no-headings": BOTH,
    "null-value": {(FIRST, "AI"): (141, 732, 789)},
    "period-heading": DAY,
    "price-beside-energy": DAY,
    "price-taken-for-energy": DAY,
    "quantity-in-a-description": DAY | LAGGING,
    "reactive-taken-for-active": LAGGING,
    "run-type-heading": DAY,
    "slots-24-hour-pm": DAY,
    "slots-interval": DAY,
    "slots-with-words": DAY,
    "stamp-heading": DAY,
    "stamps-with-seconds": DAY,
    "time-as-hhmm": DAY,
    "time-slot-heading": DAY,
    "unknown-quality-zeros": {(FIRST, "AI"): (0, 732, 848)},
    "watt-hours": DAY,
}
REFUSED = {"df2": ["DF2"], "hourly-rows": ["hourly", "column End"], "two-meters-as-one": [FIRST, SECOND, "Site Id"]}
ESTIMATED = {"day-flag-lost": 48, "flag-block-lost": 12, "flags-before-values": 12}
MISSING = {"null-value": 1, "unknown-quality-zeros": 6}


def by_band(kwh):
    totals = Counter()
    for (series, quantity, date, period), amount in kwh.items():
        band = 2 if date != "2022-07-04" else 0 if 33 <= period <= 38 else 1 if 16 <= period <= 42 else 2
        totals[series, quantity, band] += amount
    return {key[:2]: tuple(totals[(*key[:2], band)] for band in range(3)) for key in list(totals)}


def test_every_export_has_a_case():
    assert {folder.name for folder in EXPORTS.iterdir()} == {*READ, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_an_export_gives_its_day(tmp_path, name):
    staged = Staged(EXPORTS / name, tmp_path)
    assert not staged.errors
    assert by_band(staged.kwh) == READ[name]
    assert len(staged.estimated) == ESTIMATED.get(name, 0)
    assert len(staged.kwh) == (50 if "october" in name else 48) * len(READ[name]) // (
        2 if name == "direction-column-ignored" else 1
    ) - MISSING.get(name, 0)
    assert ("is empty" in staged.said) == (name == "empty-export")


@pytest.mark.parametrize("name", REFUSED)
def test_an_export_that_cannot_be_read_is_refused_with_its_cause(tmp_path, name):
    [error] = Staged(EXPORTS / name, tmp_path).errors
    assert [word for word in REFUSED[name] if word not in error.line] == []


def test_two_meters_are_each_their_own_without_a_series(tmp_path):
    shutil.copytree(EXPORTS / "two-meters-as-one", tmp_path / "files", ignore=shutil.ignore_patterns("layout.yaml"))
    assert {key[:3] for key in Staged(tmp_path / "files", tmp_path / "staging").kwh} == {
        (FIRST, "AI", "2022-07-04"),
        (SECOND, "AI", "2022-07-05"),
    }


@pytest.fixture
def area_of(year):
    """Makes an area of one export, whose two sites are registered for its day."""

    def make(name):
        area, day = year.parent, "2022-10-30" if "october" in name else "2022-07-04"
        shutil.copytree(EXPORTS / name, area / "settlement")
        sites = sorted({site for site, _ in READ[name]})
        rows = "".join(f"{site},{day},{day},LV Sub Site Specific,200,1\n" for site in sites)
        write(area / "sites.csv", f"site,from_date,to_date,user_type,mic_kva,band\n{rows}")
        write(
            year / "time_bands.csv", read(year / "time_bands.csv").replace("07:00", "07:30").replace("21:30", "21:00")
        )
        year.rename(area / "2022-23")
        return area

    return make


def bill(area, month="2022-07", expect=0):
    tariffs = write(area.parent / "tariffs.csv", TARIFFS)
    return call_cdcm("bill", "sites", area, "--month", month, "--tariffs", tariffs, "--format", "csv", expect=expect)


# Every export's readings are checked as they are staged. These are the ones whose bills show something more.
BILLED = ["date-heading", "extra-october-columns", "lag-and-lead", "quantity-in-a-description", *MISSING]


@pytest.mark.slow
@pytest.mark.parametrize("name", [*BILLED, "reactive-taken-for-active"])
def test_an_export_is_billed(area_of, name):
    ran = bill(area_of(name), "2022-10" if "october" in name else "2022-07")
    billed = ran.rows.groupby(["site", "component"])["quantity"].sum()
    for site in {site for site, _ in READ[name]}:
        units = tuple(billed.get((site, f"unit_rate_{rate}"), 0) for rate in (1, 2, 3))
        assert units == READ[name].get((site, "AI"), (0, 0, 0))
        assert not billed.get((site, "exceeded_capacity"))
    reactive = {"quantity-in-a-description": 932.07, "lag-and-lead": 1411.58}.get(name, 0)
    assert billed.get((FIRST, "reactive"), 0) == pytest.approx(reactive, abs=0.005)
    assert ("missing" in ran.err) == (name in (*MISSING, "reactive-taken-for-active"))


@pytest.mark.slow
def test_export_rows_are_not_billed_on_an_import_tariff(area_of):
    assert "export" in bill(area_of("direction-column-ignored"), expect=1).err


@pytest.mark.slow
@pytest.mark.parametrize("name", ESTIMATED)
def test_an_exports_estimates_are_reported(area_of, name):
    said = call_cdcm("load-factors", area_of(name), expect=1).err
    assert f"{100 * ESTIMATED[name] // 48}" in next(line for line in said.splitlines() if "estimate" in line)
