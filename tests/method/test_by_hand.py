"""Macros, and whole calculations, whose figures can be checked on paper. `tests/models` has each model alone."""

from datetime import date

import pandas as pd
import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.engine.sql_files import macro_files
from cdcm_pipeline.files.sheets import as_shown
from cdcm_pipeline.method import asset_scaling
from cdcm_pipeline.rules.years import year_of, year_starting
from data_contracts.inputs.time_bands import span_mask
from tests.support import append, empty_workspace, errors_of, next_year, rate, set_parameter, swap, table, write


def evaluate(macro, query, **tables):
    workspace = empty_workspace()
    workspace.build(*macro_files()[macro].tables)
    workspace.define(macro_files()[macro].text)
    for name, rows in tables.items():
        workspace.db.load(name, pd.DataFrame(rows))
    return workspace.db.rows(query)


@pytest.mark.parametrize(
    ("sites", "groups"),
    [
        ([2, 2, 2, 2], "1 2 3 4"),
        ([1, 5, 5, 5], "1+2 1+2 3 4"),
        ([5, 5, 1.9, 5], "1 2+3 2+3 4"),
        ([5, 5, 5, 0], "1 2 3+4 3+4"),
        ([1, 1, 1, 1], "1+2 1+2 3+4 3+4"),
        ([0.7, 0.7, 0.6, 9], "1+2+3 1+2+3 1+2+3 4"),
        ([9, 1, 0, 1], "1 2+3+4 2+3+4 2+3+4"),
        ([0, 0, 1, 0], "1+2+3+4 1+2+3+4 1+2+3+4 1+2+3+4"),
    ],
)
def test_thin_bands_merge_in_the_laws_order(sites, groups):
    counts = {"scenario": 0, "family": "F", "band": [f"Band {band}" for band in range(1, 5)], "sites": sites}
    merged = evaluate(
        "merge_thin_bands", "select residual_group from merge_thin_bands('counts') order by band", counts=counts
    )
    assert " ".join(group.removeprefix("F band ") for (group,) in merged) == groups


@pytest.mark.parametrize(
    ("amount", "decimals", "expected"),
    [
        (2.675, 2, "2.68"),
        (-2.675, 2, "-2.68"),
        (1.0049999999999997, 2, "1.01"),
        (1.00499999999, 2, "1.0"),
        (-0.0004, 3, "0.0"),
    ],
)
def test_rates_round_as_a_spreadsheet_does(amount, decimals, expected):
    [(rounded,)] = evaluate("spreadsheet_round", f"select spreadsheet_round('{amount!r}'::double, {decimals})")
    assert repr(rounded) == repr(as_shown(amount, decimals)) == expected


def test_mpans_at_higher_boundaries_share_the_pass_through(year):
    volumes = table(year / "volumes.csv").set_index("tariff")
    domestic = volumes.loc[volumes.index.str.endswith("Domestic Aggregated"), "mpans"]
    assert "LDNO EHV: Domestic Aggregated" in domestic.index
    adders = calculate(year).table("pass_through_adders").set_index("user_type")
    expected = 100 / 365 * 1_500_000 / domestic.sum()
    assert adders.at["Domestic Aggregated", "supplier_of_last_resort_p_per_day"] == pytest.approx(expected)


def test_the_excess_adder_goes_on_after_the_floor(year):
    swap(year / "target_revenue.csv", "472000000", "150000000")
    assert rate(calculate(year), "Domestic Aggregated", "fixed") == 0
    append(year / "target_revenue.csv", "Late claim,excess_supplier_of_last_resort,6750000")
    assert rate(calculate(year), "Domestic Aggregated", "fixed") == 1


def test_a_sum_left_over_is_a_prominent_warning(year):
    swap(year / "target_revenue.csv", "472000000", "20000000")
    cause, warning = calculate(year).warnings
    assert cause.table == "target_revenue"
    assert warning.message.startswith("THE TARGET IS MISSED")
    assert "the parameter asset_scaling_step" in warning.message


@pytest.mark.parametrize("step", [0.000001, 0.07])
def test_a_step_asks_for_the_largest_multiple_that_returns_the_surplus(year, step, monkeypatch):
    passes, one_pass = [], asset_scaling._factors_that_match
    monkeypatch.setattr(asset_scaling, "_factors_that_match", lambda *given: passes.append(1) or one_pass(*given))
    swap(year / "target_revenue.csv", "472000000", "210000000")
    set_parameter(year, "asset_scaling_step", f"{step:f}")
    result = calculate(year)
    factor = result.table("asset_scaling").at[0, "scaling_factor"]
    assert (factor / step, len(passes) <= 3) == (pytest.approx(round(factor / step), abs=1e-6), True)
    assert any(f"in steps of {step:f}".rstrip("0") + "," in each.message for each in result.warnings)
    assert not result.table("left_overs").at[0, "is_material"]
    set_parameter(year, "asset_scaling", f"{factor + step:f}")
    assert calculate(year).table("left_overs").at[0, "is_material"]


def test_assets_are_scaled_by_the_first_factor_that_returns_the_surplus(year):
    swap(year / "target_revenue.csv", "472000000", "235000000")
    later = next_year(year)
    result = calculate(later)
    factor = result.table("asset_scaling").at[0, "scaling_factor"]
    assert factor < 1
    assert any("this project's own" in each.message for each in result.warnings)
    assert not result.table("left_overs").at[0, "is_material"]
    set_parameter(year, "asset_scaling", round(factor + 0.01, 2))
    assert calculate(later).table("left_overs").at[0, "is_material"]


def test_contributions_from_2025_draw_a_warning(year):
    swap(year / "customer_contributions.csv", "HV,HV,0", "HV,HV,0.5")
    [warning] = calculate(year).warnings
    assert warning.file.endswith("customer_contributions.csv")


def test_a_later_year_says_whose_rules_it_takes(year):
    assert "2027-28" in calculate(next_year(year, "2030-31")).warnings[0].message


def test_a_year_before_the_rules_is_refused(year):
    assert "the first year is 2010-11" in errors_of(calculate, year.rename(year.with_name("2009-10")))[0].message


def test_smart_meter_costs_raise_the_lv_discount_by_their_real_value(study):
    year = study / "exampleshire" / "2026-27"

    def discount(cost, index):
        set_parameter(year, "smart_meter_communications_gbp", cost, "pcdm_parameters.csv")
        set_parameter(year, "price_index_charging_year", index, "pcdm_parameters.csv")
        return calculate(year).table("pcdm_discounts").set_index(["boundary", "end_user"]).at[("LV", "LV"), "discount"]

    assert discount(0, 200) < discount(4e6, 200) == discount(2e6, 100)


def test_no_load_at_the_peak_is_refused_not_published(year):
    rows = table(year / "load_characteristics.csv").assign(coincidence_factor=0)
    write(year / "load_characteristics.csv", rows.to_csv(index=False))
    assert "cannot be calculated" in errors_of(calculate, year)[0].message


def test_binary_noise_is_no_volume(year):
    volumes = table(year / "volumes.csv").astype({"mpans": float})
    is_hv = volumes["tariff"].str.contains("HV Site Specific")
    noisy, clean = (
        calculate(year, volumes=volumes.assign(mpans=volumes["mpans"].mask(is_hv, zero))) for zero in (3e-17, 0)
    )
    assert noisy.tariffs.equals(clean.tariffs)


def test_python_and_sql_agree_on_a_dates_charging_year():
    days = [date(2024, 2, 29), date(2024, 3, 31), date(2024, 4, 1), date(2024, 12, 31)]
    years = evaluate("charging_year_of", "select charging_year_of(day) from days order by day", days={"day": days})
    assert [year_starting(year) for (year,) in years] == list(map(year_of, days)) == ["2023-24"] * 2 + ["2024-25"] * 2


@pytest.mark.parametrize(
    ("first", "last"), [("04-01", "03-31"), ("11-01", "02-29"), ("06-01", "08-31"), ("12-22", "01-04")]
)
def test_python_and_sql_agree_on_the_dates_that_a_time_band_covers(first, last):
    covers = " or ".join(f"time_band_covers('{days}', '{first}', '{last}', day)" for days in ("weekdays", "weekends"))
    days = {"day": pd.date_range("2023-04-01", "2024-03-31")}
    found = evaluate("time_band_covers", f"select {covers} from days order by day", days=days)
    assert [covered for (covered,) in found] == span_mask(first, last, "00:00", "24:00")[:, 0].tolist()
