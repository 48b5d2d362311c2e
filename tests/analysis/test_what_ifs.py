"""Scenarios, draws and forecasts equal separate runs on the same inputs."""

import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.analysis import what_if_batches
from cdcm_pipeline.rules.tariffs import COMPONENTS
from tests.support import append, errors_of, next_year, rate, set_parameter, swap, table, write

HEADINGS = "scenario,file,row,column,change,value\n"
RANGES = "file,row,column,change,low,high\n"
FORECAST = "year,file,row,column,change,value,reason\n"


def rates_of(rows):
    return rows[COMPONENTS].fillna(-1).to_numpy().tolist()


def test_each_scenario_starts_from_the_years_inputs(year, tmp_path, monkeypatch):
    monkeypatch.setattr(what_if_batches, "MOST_IN_A_PASS", 2)
    rows = [
        "a,parameters,rate_of_return,value,set,4%",
        "same,volumes,*,mpans,grow,0",
        "b,ldno_discounts.csv,HV|*,discount,add,0.125",
        "a,Parameters,Rate of return,Value,grow,0.25",
        "c,parameters,residual_method,value,set,exit_adder",
    ]
    result = calculate(year)
    found = dict(
        list(result.scenarios(write(tmp_path / "what.csv", HEADINGS + "\n".join(rows))).groupby("scenario", sort=False))
    )
    assert list(found) == ["a", "same", "b", "c"]
    assert rates_of(found["same"]) == rates_of(result.tariffs)
    discounts = table(year / "ldno_discounts.csv").assign(discount=[0.3, 0.625, 0.325, 0.225])
    assert rates_of(found["b"]) == rates_of(calculate(year, ldno_discounts=discounts).tariffs)
    assert rates_of(found["c"]) != rates_of(result.tariffs)
    set_parameter(year, "rate_of_return", 0.05)
    assert rates_of(found["a"]) == rates_of(calculate(year).tariffs)


def test_derived_inputs_and_their_sources_can_change(study):
    year = study / "exampleshire" / "2027-28"
    changes = HEADINGS + (
        "factors,load_characteristics,HV Site "
        "Specific,load_factor,grow,-0.1\npcdm,pcdm_parameters,hv_split,value,set,0.5\n"
    )
    result = calculate(year)
    found = dict(list(result.scenarios(table(changes)).groupby("scenario")))
    factors = result.table("load_characteristics_used").set_index("user_type")
    factors.loc["HV Site Specific", "load_factor"] *= 0.9
    assert rates_of(found["factors"]) == rates_of(calculate(year, load_characteristics=factors).tariffs)
    set_parameter(year, "hv_split", 0.5, "pcdm_parameters.csv")
    assert rates_of(found["pcdm"]) == rates_of(calculate(year).tariffs) != rates_of(result.tariffs)


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("volume,*,mpans,grow,0.1", "file", "Did you mean 'volumes'"),
        ("volumes,Domestic Agregated,mpans,grow,0.1", "row", "Did you mean 'Domestic Aggregated'"),
        ("volumes,*,tariff,set,1", "column", "nothing that can change"),
        ("volumes,*,mpans,double,1", "change", "not a known change"),
        ("parameters,power_factor,value,set,high", "value", "given a number"),
        ("parameters,power_factor,value,grow,0.5", "value", "outside its contract"),
        ("peaking_probabilities,HV,red,add,0.2", "value", "sum to 1.2"),
    ],
)
def test_a_bad_row_is_refused_with_its_row(plain_result, tmp_path, row, column, words):
    path = write(tmp_path / "what.csv", f"{HEADINGS}s,parameters,annuity_years,value,set,30\ns,{row}\n")
    [error] = errors_of(plain_result.scenarios, path)
    assert (error.row, error.column) == (3, column)
    assert words in error.message


def test_a_name_that_looks_like_a_formula_stays_text(year, tmp_path, cdcm):
    path = write(tmp_path / "what.csv", HEADINGS + "=1+1,parameters,annuity_years,value,set,30\n")
    assert set(cdcm("tariffs", year, "--scenarios", path, "--format", "csv").rows["scenario"]) == {"'=1+1"}


def test_draws_are_seeded_and_lie_within_their_range(plain_result):
    result, ranges = plain_result, table(RANGES + "parameters,rate_of_return,value,set,0.03,0.05\n")
    spread = result.simulate(ranges, draws=200, seed=1)
    assert spread.equals(result.simulate(ranges, draws=200, seed=1))
    assert not spread.equals(result.simulate(ranges, draws=200, seed=2))
    red = spread.set_index(["tariff", "component"]).loc[("Domestic Aggregated", "unit_rate_1"), ["p10", "p50", "p90"]]
    at = result.scenarios(
        table(
            HEADINGS
            + "".join(f"s{value},parameters,rate_of_return,value,set,{value}\n" for value in (0.032, 0.04, 0.048))
        )
    )
    assert red.tolist() == pytest.approx(
        at.loc[at["tariff"] == "Domestic Aggregated", "unit_rate_1"].tolist(), rel=0.02
    )


def test_a_range_that_can_break_a_contract_is_refused_whatever_is_drawn(plain_result):
    ranges = table(RANGES + "parameters,power_factor,value,set,0.5,1.000001\n")
    assert errors_of(plain_result.simulate, ranges, draws=1)[0].row == 2
    assert "limit" in errors_of(plain_result.simulate, ranges, draws=10**9)[0].message


def test_a_forecast_year_equals_a_separate_run(year):
    write(
        year / "forecast.csv",
        FORECAST
        + (
            "2028-29,parameters,rate_of_return,value,grow,0.25,\n20"
            "27-28,parameters,rate_of_return,value,set,0.04,Review\n"
        ),
    )
    result = calculate(year)
    run = result.table("review_runs").query("is_year and year == '2028-29'")["run"].item()
    forecast = result.table("review_rates").query(f"run == {run}").set_index(["tariff", "component"])["rate"]
    marks = result.table("forecast_inputs").query("input_column == 'rate_of_return'")
    assert marks["status"].tolist() == ["given", "given", "grown", "held", "held"]
    assert marks["reason"].iloc[1] == "Review"
    set_parameter(year, "rate_of_return", 0.05)
    separate = calculate(next_year(year, "2028-29")).table("rates").set_index(["tariff", "component"])["rate"]
    assert forecast.to_dict() == separate.to_dict()


def test_a_forecast_is_checked(year, cdcm):
    write(year / "forecast.csv", FORECAST + "2027-28,target_revenue,Eligible bad debt,amount_gbp,set,0,\n")
    warnings = cdcm("check", year).out
    assert "Supplier of last resort claims" in warnings
    assert "bad debt" not in warnings
    append(year / "forecast.csv", "2040-41,volumes,Nothing,mpans,grow,0,")
    assert [
        line.split("column ")[1] for line in cdcm("check", year).out.splitlines() if "forecast.csv, row 3" in line
    ] == ["year", "row"]


def test_a_typical_bill_prices_the_same_customer_each_year(year):
    write(
        year / "typical_customers.csv",
        ",".join(table(year / "volumes.csv").columns) + "\nDomestic Aggregated,1,0,0,,,,\n",
    )
    result = calculate(year)
    bills = result.table("typical_bills")
    red, fixed = (rate(result, "Domestic Aggregated", component) for component in ("unit_rate_1", "fixed"))
    assert bills["total"][0] == pytest.approx(10 * red + 3.65 * fixed)
    assert bills["change"][1] == pytest.approx(bills["total"][1] - bills["total"][0])
    assert result.table("bill_bridges").groupby("year")["change"].sum().tolist() == pytest.approx(
        bills["change"][1:].tolist()
    )


def test_units_with_no_mpans_are_shown_in_pence_and_a_tariff_with_neither_is_left_out(year):
    bills = calculate(year).table("typical_bills").groupby("tariff")["bill_unit"].first()
    assert bills["Unmetered Supplies"] == "p/kWh"
    assert "LV Sub Generation Aggregated" not in bills


@pytest.mark.slow
def test_commentary_names_floors_and_rules(year):
    swap(year / "target_revenue.csv", "472000000", "235000000")
    topics = calculate(year).table("review_commentary").groupby("year")["topic"].agg(set)
    assert "Floors" in topics["2026-27"]
    assert {"Rules", "Revenue"} <= topics["2027-28"]


def test_unmatched_rows_and_breaches_are_reported_together(year):
    rows = "a,volumes,Nothing,mpans,grow,0\nb,parameters,power_factor,value,set,2\n"
    assert [error.row for error in errors_of(calculate(year).scenarios, table(HEADINGS + rows))] == [2, 3]


def test_a_change_that_the_method_ignores_is_a_warning(year):
    with pytest.warns(UserWarning, match="not used"):
        calculate(year).scenarios(table(HEADINGS + "a,network_levels,HV/LV,diversity,set,0.5\n"))


@pytest.mark.slow
def test_a_forecast_year_that_misses_its_target_is_a_warning(year, cdcm):
    write(year / "forecast.csv", FORECAST + "2030-31,target_revenue,Base revenue,amount_gbp,set,1000,\n")
    assert "In the forecast for 2030-31: THE TARGET IS MISSED" in cdcm("check", year).out


@pytest.mark.slow
def test_a_forecast_that_cannot_be_calculated_leaves_the_tariffs_standing(year, cdcm):
    write(year / "forecast.csv", FORECAST + "2027-28,volumes,HV Generation Site Specific,rate_1_mwh,grow,5000,\n")
    assert cdcm("check", year).code == 1
    result = calculate(year)
    assert "cannot calculate 2027-28" in errors_of(result.table, "typical_bills")[0].message
    assert len(result.tariffs) == 77


def test_a_forecast_can_change_the_pcdm(study):
    year = study / "exampleshire" / "2026-27"
    write(year / "forecast.csv", FORECAST + "2028-29,pcdm_parameters,hv_split,value,set,0.5,Survey\n")
    cells = calculate(year).table("forecast_inputs")
    assert cells.query("input_column == 'hv_split'")["amount"].tolist() == [0.8, 0.8, 0.5, 0.5, 0.5]
    assert cells.query("row_key == 'HV|HV' and input_column == 'discount'")["amount"].nunique() == 2
