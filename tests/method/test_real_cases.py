"""Real distributors' inputs give the rates that an independent model gives."""

import re
from collections import Counter

import pytest

from cdcm_pipeline import calculate
from tests.support import read, table

# Each working in the cases, and the table, key and column that holds it here.
WORKINGS = {
    "asset_annuity_gbp_per_kw_year": ("network_unit_costs", ["level"], "asset_annuity_gbp_per_kw_year"),
    "correction_factor": ("load_coefficients", ["user_type"], "correction_factor"),
    "simultaneous_load_kw": ("level_loads", ["level"], "simultaneous_load_kw"),
    "diversity_allowance": ("level_loads", ["level"], "diversity_allowance"),
    "adjusted_load_kw": ("level_loads", ["level"], "adjusted_load_kw"),
    "operating_rate": ("operating_rates", [], "operating_rate"),
    "before_matching": ("yardsticks", ["user_type", "component"], "yardstick"),
    "residual_gbp": ("residuals", [], "residual_gbp"),
    "residual_by_group_gbp": ("residual_shares", ["residual_group"], "residual_by_group_gbp"),
    "residual_fixed_p_per_day": ("residual_fixed_adders", ["residual_group"], "residual_fixed_p_per_day"),
    "residual_unit_p_per_kwh": ("residual_variable_adders", ["residual_group"], "adder"),
    "left_over_gbp": ("left_overs", [], "left_over_gbp"),
    "asset_scaling": ("asset_scaling", [], "scaling_factor"),
}
# Five are out by a last digit. In three, the published LDNO rates do not follow from the all-the-way ones.
INEXACT_FITS = {
    *((area, year) for area in ("spen-spd", "spen-spm", "ukpn-lpn") for year in ("2023-24", "2027-28")),
    ("ukpn-lpn", "2025-26"),
    ("enwl", "2027-28"),
}
YEARS = {"real": 20, "edges": 6, "pcdm": 10, "profile-classes": 110}


def expected_folders(shared, name):
    folders = sorted((shared / "cases" / "expected" / name).glob("*/*"))
    assert len(folders) == YEARS[name]
    return folders


@pytest.mark.parametrize("name", YEARS)
def test_every_rate_is_exact(shared, cdcm, name):
    printed = cdcm("tariffs", shared / "cases" / name, "--format", "csv").out.splitlines()
    expected = [
        f"{folder.parent.name},{folder.name},{line}"
        for folder in expected_folders(shared, name)
        for line in read(folder / "tariffs.csv").splitlines()[1:]
    ]
    assert printed[1:] == expected


def test_fitted_inputs_give_the_published_tariffs_of_the_later_years(shared, cdcm):
    ours = cdcm("tariffs", shared / "cases" / "fitted", "--format", "csv").rows.groupby(["area", "year"])
    inexact = {
        (area, year)
        for (area, year), rates in ours
        if not rates.drop(columns=["area", "year"])
        .set_index("tariff")
        .equals(table(shared / "published" / area / year / "tariffs.csv").set_index("tariff"))
    }
    assert (len(ours), inexact) == (50, INEXACT_FITS)


@pytest.mark.parametrize("name", ["real", "edges"])
def test_workings_agree(shared, name):
    result = calculate(shared / "cases" / name)
    ours = {
        (row["area"], row["year"], step, "|".join(row[part] for part in key)): row[column]
        for step, (model, key, column) in WORKINGS.items()
        for row in result.table(model).to_dict("records")
    }
    for folder in expected_folders(shared, name):
        for step, key, value in table(folder / "workings.csv").fillna({"key": ""}).itertuples(index=False):
            if step in WORKINGS:
                assert ours[folder.parent.name, folder.name, step, key] == pytest.approx(value, rel=1e-9, abs=1e-9)


def test_pcdm_discounts_agree(shared):
    discounts = (
        calculate(shared / "cases" / "pcdm").table("ldno_discounts_used").set_index(["area", "boundary", "end_user"])
    )
    for folder in expected_folders(shared, "pcdm"):
        for boundary, end_user, discount in table(folder / "ldno_discounts.csv").itertuples(index=False):
            assert discounts.at[(folder.parent.name, boundary, end_user), "discount"] == pytest.approx(
                discount, abs=1e-12
            )


def test_time_bands_count_to_the_given_hours(shared):
    result = calculate(shared / "cases" / "pcdm")
    assert len(result.table("time_band_hours")) == 60
    assert result.table("counted_band_hours").equals(result.table("time_band_hours"))


def test_real_inputs_are_questioned_only_for_their_revenue_and_for_service_models_that_went(shared):
    found = calculate(shared / "cases" / "real").warnings
    assert {each.file for each in found} == {"2022-23/target_revenue.csv", "2022-23/service_model_use.csv"}
    kinds = Counter(re.search("moves the target|had the row|last year's was", each.message)[0] for each in found)
    assert kinds == {"moves the target": 9, "had the row": 19, "last year's was": 1}


def test_every_explanation_sums_to_its_rate(shared):
    result = calculate(shared / "cases" / "real")
    key = ["area", "year", "tariff", "component"]
    sums = result.table("rate_explanations").groupby(key)["value"].sum()
    assert (sums - result.table("rates").set_index(key)["rate"]).abs().max(skipna=False) < 1e-10


def test_the_workings_of_the_profile_class_years_agree(shared):
    result = calculate(shared / "cases" / "profile-classes", area="ukpn-lpn")
    equalising = {
        name: ("equalising_factors", ["partner", "level"], name) for name in ("equalising_ratio", "equalising_factor")
    }
    workings = WORKINGS | equalising
    ours = {
        (row["year"], step, "|".join(row[part] for part in key)): row[column]
        for step, (model, key, column) in workings.items()
        for row in result.table(model).to_dict("records")
    }
    for folder in sorted((shared / "cases" / "expected" / "profile-classes" / "ukpn-lpn").iterdir()):
        for step, key, value in table(folder / "workings.csv").fillna({"key": ""}).itertuples(index=False):
            if step in workings:
                assert ours[folder.name, step, key] == pytest.approx(value, rel=1e-9, abs=1e-9)
    key = ["year", "tariff", "component"]
    sums = result.table("rate_explanations").groupby(key)["value"].sum()
    assert (sums - result.table("rates").set_index(key)["rate"]).abs().max(skipna=False) < 1e-10
