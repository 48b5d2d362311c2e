"""What-ifs, forecasts, the bridge, explanations and issues, with the EDCM's loop open and closed."""

import re
import shlex
import shutil

import duckdb
import pandas as pd
import pytest

from cdcm_pipeline import bridge, calculate, compare
from cdcm_pipeline.rules.ehv_rates import SITE_RATES
from tests.support import LOWER_DISCOUNTS, ROOT, append, call_cdcm, errors_of, read, swap, table, write

# Each change, and the edit to the files that does the same.
CHANGES = {
    "nothing": ("parameters,power_factor,value,add,0", ("parameters", "0.95", "0.95")),
    "site": ("edcm_sites,Steel works,capacity_kva,set,90000", ("edcm_sites", ",32000,", ",90000,")),
    "location": ("edcm_locations,Moor bulk,charge_1_gbp_per_kva,set,9", ("edcm_locations", "grid,0,", "grid,9,")),
    "revenue": ("target_revenue,Base revenue,amount_gbp,set,6e8", ("target_revenue", "503000000", "600000000")),
    "route": ("parameters,direct_132kv_hv_share,value,set,0.6", ("parameters", "share,0.15", "share,0.6")),
    "pcdm": ("pcdm_parameters,hv_split,value,set,0.3", ("pcdm_parameters", "hv_split,0.8", "hv_split,0.3")),
}
HEADINGS = "scenario,file,row,column,change,value\n"


def open_the_loop(year):
    swap(year / "edcm_parameters.csv", "closed", "open")
    append(year / "target_revenue.csv", "EHV charges,outside_cdcm,12000000")


@pytest.fixture(scope="module", params=["closed", pytest.param("open", marks=pytest.mark.slow)])
def edited(request, edcm_year, tmp_path_factory):
    """A study with an area for each change, made by editing its files; and the same changes as what-ifs."""
    study = tmp_path_factory.mktemp(request.param)
    for name, (_, (file, old, new)) in CHANGES.items():
        year = edcm_year(study / name)
        swap(year / f"{file}.csv", old, new)
        if request.param == "open":
            open_the_loop(year)
    changes = write(study / "changes.csv", HEADINGS + "".join(f"{name},{row}\n" for name, (row, _) in CHANGES.items()))
    return study, changes, calculate(study), request.param


def by(rows, owner, key, columns):
    return rows.set_index([owner, key]).rename_axis(["owner", key]).sort_index()[columns]


def test_a_what_if_gives_the_tariffs_of_a_study_edited_the_same_way(edited):
    study, changes, result, loop = edited
    ran = call_cdcm("tariffs", study / "nothing", "--scenarios", changes, "--format", "csv")
    columns = list(ran.rows.columns[4:])
    ours = by(ran.rows, "scenario", "tariff", columns)
    pd.testing.assert_frame_equal(ours, by(result.tariffs, "area", "tariff", columns), check_exact=True)
    assert ours.loc["site"].equals(ours.loc["nothing"]) == (loop == "open") == ("do not move these tariffs" in ran.err)


@pytest.mark.slow
def test_a_what_if_gives_the_site_tariffs_of_a_study_edited_the_same_way(edited):
    study, changes, result, _ = edited
    rows = call_cdcm("ehv", "tariffs", study / "nothing", "--scenarios", changes, "--format", "csv").rows
    ours = by(rows, "scenario", "site", list(SITE_RATES))
    pd.testing.assert_frame_equal(
        ours, by(result.table("edcm_tariffs"), "area", "site", list(SITE_RATES)), check_exact=True
    )
    assert not any(ours.loc[name].equals(ours.loc["nothing"]) for name in ("site", "location", "revenue", "route"))


@pytest.fixture(scope="module")
def closed(edcm_year, tmp_path_factory):
    return calculate(edcm_year(tmp_path_factory.mktemp("one") / "north"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("target_revenue,EDCM import charges,amount_gbp,set,1", "calculated from the EHV tables"),
        ("edcm_sites,Cold store,dsm_kva,set,5000", "more than capacity_kva"),
        ("target_revenue,Incentives,amount_gbp,grow,1e308", "target_revenue (Incentives)"),
    ],
)
def test_a_bad_what_if_is_refused_at_its_row(closed, change, words):
    [error] = errors_of(closed.scenarios, table(f"{HEADINGS}bad,{change}\n"))
    assert error.row == 2
    assert words in error.message


def test_the_parts_of_every_sites_rates_sum_to_them(closed):
    parts = closed.table("edcm_explanations")
    rates = closed.table("edcm_tariffs").melt("site", list(SITE_RATES), "component").dropna()
    totals = parts.groupby(["site", "component"])["value"].sum()
    assert totals.to_dict() == pytest.approx(rates.set_index(["site", "component"])["value"].to_dict())
    rounding = parts[parts["step"] == "rounding"]
    assert (rounding["value"].abs() <= rounding["component"].map(lambda name: 0.5 / 10 ** SITE_RATES[name][1])).all()
    assert closed.explain("cold STORE", "import fixed")["step"].tolist() == ["sole use assets", "residual", "rounding"]
    assert "Use one of: import_super_red" in errors_of(closed.explain, "Cold store", "export_fixed")[0].message
    assert "Cold store" in errors_of(closed.explain, "Cold stor", "import_fixed")[0].message


@pytest.mark.slow
def test_given_discounts_make_one_pass_and_asset_scaling_does_not_reach_the_edcm(edcm_year, tmp_path):
    for area in ("plain", "scaled"):
        year = edcm_year(tmp_path / area)
        write(year / "ldno_discounts.csv", LOWER_DISCOUNTS)
    append(year / "parameters.csv", "asset_scaling,0.5")
    result = calculate(tmp_path)
    assert result.table("edcm_passes")["pass"].tolist() == [1, 1]
    sites = result.table("edcm_tariffs").drop(columns="scenario").set_index(["area", "site"])
    assert sites.loc["plain"].equals(sites.loc["scaled"])
    lines = result.table("target_revenue_used").query("area == 'plain'").set_index("item")["amount_gbp"]
    revenues = sites.loc["plain", ["import_gbp", "export_gbp"]].sum().tolist()
    assert lines[["EDCM import charges", "EDCM export charges"]].tolist() == pytest.approx(revenues)


@pytest.mark.slow
def test_the_bridge_from_an_open_loop_to_a_closed_one_sums_to_each_change(edcm_year, tmp_path):
    old, new = edcm_year(tmp_path / "old"), edcm_year(tmp_path / "new")
    open_the_loop(old)
    steps = bridge(old, new)
    totals = steps.groupby(["tariff", "component"])["change"].sum()
    changes = compare(old, new).set_index(["tariff", "component"])["change"]
    assert totals[totals.abs() > 1e-9].to_dict() == pytest.approx(changes.to_dict())
    moved = set(steps.loc[steps["change"].abs() > 1e-9, "step"])
    assert moved == {"LDNO discounts", "target revenue other than pass-through", "rounding"}


@pytest.mark.slow
@pytest.mark.parametrize("loop", ["closed", "open"])
def test_a_run_forecasts_issues_and_verifies(edcm_year, tmp_path, loop):
    year, out = edcm_year(tmp_path / "study" / "north"), tmp_path / "out"
    if loop == "open":
        open_the_loop(year)
    later = shutil.copytree(year, tmp_path / "later" / "north" / "2028-29")
    rows = "".join(f"2028-29,{CHANGES[name][0]}\n" for name in ("site", "route"))
    write(year / "forecast.csv", HEADINGS.replace("scenario", "year") + rows)
    for _, (file, old, new) in (CHANGES["site"], CHANGES["route"]):
        swap(later / f"{file}.csv", old, new)
    call_cdcm("run", year, "--out", out)
    published = out / "north" / "2027-28"
    with duckdb.connect(published / "model.duckdb", read_only=True) as db:
        forecast = db.sql(
            "select tariff, component, rate from review_rates join review_runs using (scenario, run) "
            "where is_year and year = '2028-29'"
        ).fetchall()
        shown = db.sql("select distinct row_key, input_column from forecast_inputs where input_table like 'edcm%'")
        assert shown.fetchall() == [("Steel works", "capacity_kva")]
        status = db.sql("select status from forecast_inputs where year = '2028-29' and row_key like 'EDCM%'")
        assert set(status.fetchall()) == ({("recounted",)} if loop == "closed" else set())
    rates = calculate(later).table("rates")
    assert sorted(forecast) == sorted(rates[["tariff", "component", "rate"]].itertuples(index=False, name=None))
    assert "built" not in call_cdcm("run", year, "--out", out, "--format", "csv").out
    call_cdcm("issue", year, "--label", "final", "--out", out)
    call_cdcm("verify", published / "issued" / "final")

    before = read(published / "tariffs.csv")
    swap(year / "edcm_sites.csv", ",32000,", ",90000,")
    call_cdcm("run", year, "--out", out)
    assert (read(published / "tariffs.csv") == before) == (loop == "open")


@pytest.mark.slow
def test_a_forecast_year_that_the_edcm_refuses_is_reported_at_the_sites_row(edcm_year, tmp_path):
    year = edcm_year(tmp_path / "north")
    swap(year / "edcm_sites.csv", "2027-10-01,261", "2028-10-01,")
    write(year / "forecast.csv", HEADINGS.replace("scenario", "year") + f"2028-29,{CHANGES['revenue'][0]}\n")
    problems = table(call_cdcm("check", year, "--format", "csv", expect=1).out).query("severity == 'error'")
    [(row, column, message)] = problems[["row", "column", "message"]].to_numpy()
    assert (row, column) == (10, "connected_super_red_hours")
    assert message.startswith("In the forecast for 2028-29")


@pytest.mark.slow
def test_each_command_in_the_manual_works(tmp_path):
    commands = re.findall(r"^cdcm (.*)$", read(ROOT / "docs" / "edcm.md"), re.MULTILINE)
    _, *printed = (call_cdcm(*shlex.split(command), cwd=tmp_path) for command in commands)
    assert min(each.out.count("\n") for each in printed) > 5


@pytest.mark.slow
def test_the_example_runs_with_no_warning(tmp_path):
    call_cdcm("init", tmp_path / "study", "--edcm", "--xlsx")
    call_cdcm("check", tmp_path / "study", "--strict")
    assert "Warning" not in call_cdcm("run", tmp_path / "study", "--year", "2027-28", "--out", tmp_path / "out").err
