"""From history to load factors, and on to the tariffs."""

import shutil

import numpy as np
import pandas as pd
import pytest

from cdcm_pipeline import calculate
from tests.settlement import shapes
from tests.support import errors_of, set_parameter, table, write

DOMESTIC, HV = "Domestic Aggregated", "HV Site Specific"


def flat_year(start_year):
    times = shapes.readings(0, [(f"{start_year}-04-01", f"{start_year + 1}-04-01")])
    return times[times.mpan == shapes.MPANS[0]].assign(kwh=10.0)


def write_year(area, start_year, series, name=None):
    """`series` gives each user type's loads that are not 10, by half hour of the year. None is a gap."""
    parts = []
    for user_type, loads in series.items():
        rows = flat_year(start_year).assign(user_type=user_type)
        rows.loc[list(loads), "kwh"] = np.array(list(loads.values()), float)
        parts.append(
            rows.rename(columns={"date": "settlement_date"})[["settlement_date", "period", "user_type", "kwh"]]
        )
    write(area / "settlement" / (name or f"{start_year}.csv"), pd.concat(parts).to_csv(index=False))


def factors(cdcm, area, *options):
    ran = cdcm("load-factors", area, "--format", "csv", *options)
    return ran.rows.set_index(["year", "user_type"]), ran.err


def test_the_real_national_demand_files(shared, tmp_path, cdcm):
    shutil.copytree(shared / "data" / "neso", tmp_path / "settlement", copy_function=shutil.copyfile).chmod(0o755)
    series = {"TSD": HV, "ENGLAND_WALES_DEMAND": DOMESTIC}
    write(
        tmp_path / "settlement" / "layout.yaml",
        f"- files: demanddata_*.csv\n  unit: MW\n  series: {series | {'ND': 'system'}}",
    )
    found, _ = factors(cdcm, tmp_path)
    wanted = table(shared / "data" / "neso" / "expected.csv").query("series in @series")
    assert len(wanted) == 10
    for row in wanted.itertuples():
        ours = found.loc[(row.year.replace("/", "-"), series[row.series])]
        assert (round(ours.load_factor, 9), round(ours.coincidence_factor, 9)) == (
            row.load_factor,
            row.coincidence_factor,
        )


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.slow
def test_a_year_in_any_shape_gives_the_same_factors(tmp_path, cdcm, seed):
    rows = shapes.readings(seed, [("2022-04-01", "2023-04-01")])
    loads = rows.pivot(index="utc", columns="mpan", values="kwh")
    wanted = np.column_stack([loads.mean() / loads.max(), loads.loc[loads.sum(axis=1).round(6).idxmax()] / loads.max()])
    for number, shape in enumerate(list(shapes.IN_CLOCK_DAYS.values())[seed - 1 :: 2]):
        found, _ = factors(cdcm, shapes.write_shape(tmp_path / str(number), shape, rows))
        ours = found.loc["average"].loc[
            [shapes.USER_TYPES[mpan] for mpan in loads], ["load_factor", "coincidence_factor"]
        ]
        assert ours.to_numpy() == pytest.approx(wanted, rel=1e-12)


def test_factors_by_hand_with_the_earliest_of_tied_peaks(tmp_path, cdcm):
    write_year(tmp_path, 2021, {"system": {100: 19, 200: 19}, DOMESTIC: {100: 15, 200: 12, 300: 20}})
    found, messages = factors(cdcm, tmp_path)
    assert found.loc[("2021-22", DOMESTIC), ["load_factor", "coincidence_factor"]].tolist() == pytest.approx(
        [(10 + 17 / 17520) / 20, 0.75]
    )
    assert "only 1 complete year" in messages


def test_the_average_is_of_the_latest_three_years_that_had_ended_in_time(tmp_path, cdcm):
    for start_year, peak in zip(range(2019, 2024), (20, 12.5, 16, 20, 10), strict=True):
        write_year(tmp_path, start_year, {"system": {5: 19}, DOMESTIC: {9: peak}})
    assert factors(cdcm, tmp_path)[0].at[("average", DOMESTIC), "coincidence_factor"] == pytest.approx(
        (0.625 + 0.5 + 1) / 3
    )
    in_time, _ = factors(cdcm, tmp_path, "--year", "2025-26")
    assert in_time.at[("average", DOMESTIC), "coincidence_factor"] == pytest.approx((0.8 + 0.625 + 0.5) / 3)


@pytest.mark.parametrize(("gaps", "is_used"), [(range(1000, 1350), True), (range(1000, 1351), False), ([5], False)])
def test_a_year_needs_98_percent_of_its_half_hours_and_the_system_peak(tmp_path, cdcm, gaps, is_used):
    write_year(tmp_path, 2021, {"system": {5: 19}, HV: {}, DOMESTIC: dict.fromkeys(gaps)})
    found, messages = factors(cdcm, tmp_path)
    assert (("2021-22", DOMESTIC) in found.index) == is_used
    assert f"gap of {len(gaps)} half hours" in messages


def test_gsp_group_correction_applies_to_aggregated_types_only(tmp_path, cdcm):
    write_year(tmp_path, 2021, {"system": {0: 19}, DOMESTIC: {}, HV: {}})
    write(
        tmp_path / "settlement" / "gsp.csv",
        "settlement_date,settlement_period,gsp_correction_factor\n2021-04-01,2,1.25\n",
    )
    found, messages = factors(cdcm, tmp_path)
    assert found.loc["average", "coincidence_factor"].to_dict() == {DOMESTIC: 0.8, HV: 1}
    assert "17,519 half hours have no GSP group correction factor" in messages


def test_doubtful_readings_are_reported(tmp_path, cdcm):
    write_year(tmp_path, 2021, {DOMESTIC: {50: 21, 60: -1}, "Domestic Unrestricted": {}})
    _, messages = factors(cdcm, tmp_path)
    for words in (
        "spike of 21 kWh on 2021-04-02, period 3",
        "negative readings",
        "17,520 readings (175,200.0 kWh) are unmatched",
        "no `system` series",
    ):
        assert words in messages


def test_an_mpan_follows_the_register_by_date_and_an_llfc_its_class(year, cdcm):
    rows = flat_year(2021)
    write(year.parent / "settlement" / "mpan.txt", shapes.flow(rows, flag="E"))
    write(
        year.parent / "sites.csv",
        f"site,from_date,to_date,user_type,mpans\nS,2021-04-01,2022-03-30,{HV},{shapes.MPANS[0]}\n",
    )
    write(year / "llfcs.csv", "llfc,tariff,measurement_class\n007,Domestic Aggregated,F\n007,Unmetered Supplies,D\n")
    write(
        year.parent / "settlement" / "llfc.csv",
        shapes.long(rows, llfc=7, measurement_class="D", settlement_date=rows.date, period=rows.period, kwh=2),
    )
    found, messages = factors(cdcm, year.parent)
    assert found.loc["2021-22", "mwh"].to_dict() == pytest.approx({HV: 174.72, "Unmetered Supplies": 35.04})
    assert "48 readings (480.0 kWh) are unmatched" in messages
    assert "100.0% of the readings of HV Site Specific" in messages


def test_a_years_own_rows_beat_history_which_beats_inherited_rows(year):
    write_year(year.parent, 2021, {"system": {5: 19}, DOMESTIC: {9: 20}, HV: {9: 20}})
    later = shutil.copytree(year, year.with_name("2027-28"))
    write(later / "load_characteristics.csv", f"user_type,load_factor,coincidence_factor\n{HV},0.7,0.8\n")
    origins = calculate(later).table("load_characteristics_used").set_index("user_type")["origin"]
    assert origins[[HV, DOMESTIC, "LV Site Specific"]].tolist() == ["given", "history", "inherited"]
    (year / "load_characteristics.csv").unlink()
    assert len(errors_of(calculate, later)) == 6
    set_parameter(later, "last_history_year", "2020/21")
    assert len(errors_of(calculate, later)) == 7


def test_load_and_its_correction_can_share_a_file(tmp_path, cdcm):
    rows = flat_year(2021)
    correction = np.where(rows.index == 7, 1.25, 1)
    columns = {"settlement_date": rows.date, "period": rows.period, "user_type": DOMESTIC, "kwh": 10}
    write(tmp_path / "settlement" / "both.csv", shapes.long(rows, **columns, gsp_correction_factor=correction))
    assert factors(cdcm, tmp_path)[0].at[("2021-22", DOMESTIC), "maximum_kw"] == 25


def test_what_one_series_hides_or_doubles_in_another_is_reported(year, cdcm):
    rows = flat_year(2021)
    for name, of_llfc, more in (
        ("a", rows, {"llfc": 1}),
        ("b", rows[:480], {"llfc": "A01"}),
        ("c", rows, {"llfc": 1, "measurement_class": "F"}),
    ):
        write(
            year.parent / "settlement" / name,
            shapes.long(of_llfc, settlement_date=rows.date, period=rows.period, kwh=1, **more),
        )
    _, messages = factors(cdcm, year.parent)
    assert "355 LLFC-days are missing" in messages
    assert "LLFC 001 has readings both with a measurement class and without" in messages


@pytest.mark.slow
def test_history_taken_in_passes_gives_the_same_tariffs_and_warnings(year, monkeypatch):
    study = year.parent.parent
    for number in range(3):
        area = shutil.copytree(year.parent, study / f"area-{number}")
        shutil.copytree(area / year.name, area / "2027-28", ignore=shutil.ignore_patterns("load_*"))
        write_year(area, 2021, {"system": {5: 19}, DOMESTIC: {5: 12 + number, 9: 20, 11: -number}})
    whole = calculate(study, year="2027-28")
    monkeypatch.setattr("cdcm_pipeline.method.area_batches._YEARS_WITH_HISTORY_IN_A_BATCH", 2)
    in_passes = calculate(study, year="2027-28")
    assert whole.tariffs.groupby("area")["unit_rate_1"].first().nunique() == 3
    assert in_passes.tariffs.equals(whole.tariffs)
    assert sum("negative readings" in warning.message for warning in whole.warnings) == 2
    assert sorted(map(str, in_passes.warnings)) == sorted(map(str, whole.warnings))
    assert in_passes.table("yearly_load_factors").equals(whole.table("yearly_load_factors"))
