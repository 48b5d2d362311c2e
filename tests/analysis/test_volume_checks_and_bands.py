import pytest

from cdcm_pipeline import calculate
from tests.support import call_cdcm, make_two_years, table, write

RATES = ["rate_1_mwh", "rate_2_mwh", "rate_3_mwh"]
REGISTER = "site,from_date,to_date,user_type,mic_kva,annual_kwh,status,band\n"


def change_volumes(year, tariffs, change):
    rows = table(year / "volumes.csv").set_index("tariff").astype(float)
    chosen = rows.index.str.contains(tariffs)
    rows[chosen] = change(rows[chosen]).to_numpy()
    write(year / "volumes.csv", rows.to_csv())


SLIPS = {
    "kWh for MWh": (
        "HV Site Specific",
        lambda rows: rows * [1000, 1000, 1000, 1, 1, 1, 1],
        "MWh for each MPAN, but 700 to 6,000 is expected. Was kWh typed",
    ),
    "columns swapped": ("LV Site Specific", lambda rows: rows.iloc[:, [2, 1, 0, 3, 4, 5, 6]], "columns swapped"),
    "MVA for kVA": ("LV Site Specific", lambda rows: rows * [1, 1, 1, 1, 0.001, 1, 1], "MVA typed for kVA"),
    "MPANs up a quarter": (
        "LV Site Specific",
        lambda rows: rows * [1, 1, 1, 1.25, 1, 1, 1],
        "change by +25.1% on the year before",
    ),
    "a user type dropped": ("HV Generation", lambda rows: rows * 0, "has no units, but had"),
}


@pytest.fixture(scope="module")
def slipped(example, tmp_path_factory):
    """A study with an area for each slip, and what `cdcm check` finds in it."""
    study = tmp_path_factory.mktemp("volumes")
    for name, (tariffs, change, _) in SLIPS.items():
        change_volumes(make_two_years(example, study / name), tariffs, change)
    return study, call_cdcm("check", study, "--year", "2027-28", "--format", "csv").rows


@pytest.mark.parametrize("name", SLIPS)
def test_a_likely_slip_is_a_warning_at_its_rows(slipped, name):
    (study, warnings), (tariffs, _, words) = slipped, SLIPS[name]
    found = warnings[(warnings["area"] == name) & warnings["message"].str.contains(words, regex=False)].iloc[0]
    assert (found["severity"], found["file"]) == ("warning", "2027-28/volumes.csv")
    assert tariffs in table(study / name / "2027-28" / "volumes.csv")["tariff"][found["row"] - 2]


def test_the_python_api_gives_the_warnings_that_great_expectations_gives(slipped):
    study, warnings = slipped
    of_volumes = warnings.loc[warnings["file"] == "2027-28/volumes.csv", "message"]
    assert sorted(each.message for each in calculate(study, year="2027-28").warnings) == sorted(of_volumes)


def test_a_study_can_move_a_limit(year, cdcm):
    write(year / "volume_limits.csv", "expectation,user_type,low,high\nmwh_per_mpan,Domestic Aggregated,,3\n")
    assert "but 2 to 3 is expected" in cdcm("check", year).out


@pytest.mark.slow
def test_the_forecast_is_compared_with_history_and_the_register(study, cdcm):
    assert cdcm("check", study, "--strict").code == 0
    change_volumes(study / "exampleshire" / "2027-28", "LV Sub Site Specific", lambda rows: rows * 1.5)
    messages = cdcm("check", study, "--year", "2027-28").out
    assert "on history for 2024-25" in messages
    assert "LV Sub Site Specific Band 4 has +50% sites against sites.csv" in messages


def bands(cdcm, area, rows, year="2025-26", *options):
    write(area / "sites.csv", REGISTER + rows)
    return cdcm("bands", area, "--year", year, "--to", "2023-12", "--format", "csv", *options)


@pytest.mark.parametrize(("year", "band"), [("2025-26", "Band 2"), ("2026-27", "Band 1")])
def test_a_site_is_banded_on_its_24_month_average_under_the_years_boundaries(tmp_path, cdcm, year, band):
    spells = "S1,2022-01-01,2023-06-30,LV Site Specific,100,,,\nS1,2023-07-01,,LV Site Specific,60,,,\n"
    assert bands(cdcm, tmp_path, spells, year).rows.iloc[0, :3].tolist() == ["S1", band, 90]


SITES = {
    "a boundary belongs to the band below": ("2020-01-01,,HV Site Specific,422,,,", "2025-26", "Band 1", ""),
    "zero is in band 1": ("2020-01-01,,LV Site Specific,0,,,", "2025-26", "Band 1", ""),
    "aggregated sites go by consumption": ("2020-01-01,,Non-Domestic Aggregated,1,30000,,", "2025-26", "Band 4", ""),
    "months with no value are skipped": ("2023-06-15,,LV Site Specific,200,,,", "2025-26", "Band 3", "fewer than 24"),
    "a newer site takes its earliest value": (
        "2024-06-15,,LV Site Specific,200,,,",
        "2025-26",
        "Band 3",
        "no value in the window",
    ),
    "a given band overrides": ("2020-01-01,,LV Site Specific,10,,,4", "2025-26", "Band 4", "band given"),
    "back-up pays the residual at first": ("2020-01-01,,LV Site Specific,10,,back_up,", "2025-26", "Band 1", ""),
    "and not from 2026": ("2020-01-01,,LV Site Specific,10,,back_up,", "2026-27", "No Residual", "not final demand"),
}


@pytest.mark.parametrize(("spell", "year", "band", "flag"), SITES.values(), ids=SITES)
def test_banding_rules(tmp_path, cdcm, spell, year, band, flag):
    site = bands(cdcm, tmp_path, f"S,{spell}\n", year).rows.astype(object).fillna("").iloc[0]
    assert site["band"] == band
    assert site["flag"].startswith(flag)
    assert bool(site["flag"]) == bool(flag)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("S,2020-01-01,,LV Site Specific,,,,\n", "row 2 (S|2020-01-01), column mic_kva"),
        ("S,2020-01-01,2021-01-01,LV Site Specific,1,,,\nS,2021-01-01,,LV Site Specific,1,,,\n", "row 2 still covers"),
        ("S,2020-01-01,2019-01-01,LV Site Specific,1,,,\n", "before the start"),
        ("9912345678905,2020-01-01,,LV Site Specific,1,,,\n", "check digit"),
    ],
)
def test_a_bad_register_is_refused(tmp_path, cdcm, rows, words):
    ran = bands(cdcm, tmp_path, rows)
    assert ran.code == 1
    assert words in ran.err


def test_a_site_counts_for_its_share_of_the_year(tmp_path, cdcm):
    summary = bands(cdcm, tmp_path, "S,2020-01-01,2025-06-12,LV Site Specific,50,,,\n", "2025-26", "--summary").rows
    assert summary.loc[0, ["sites", "capacity_kva"]].tolist() == pytest.approx([0.2, 10])


def test_percentile_boundaries(tmp_path, cdcm):
    rows = "".join(f"S{number},2020-01-01,,LV Site Specific,{10 * number - 0.5},,,\n" for number in range(1, 11))
    assert bands(cdcm, tmp_path, rows, "2025-26", "--percentiles").rows["top"].tolist() == [40, 70, 90]
