"""Bad EDCM input is refused, or questioned, at its own row. Each case is an area of one study."""

import shutil
from functools import partial

import pandas as pd
import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.method import edcm_loop
from cdcm_pipeline.method.calculate import prepare
from cdcm_pipeline.method.optional_models import calculate_edcm, calculate_optional
from cdcm_pipeline.study.folders import find_years
from tests.support import append, errors_of, next_year, set_parameter, swap, write


def cell(name, row, column, value):
    def edit(year):
        rows = pd.read_csv(year / f"{name}.csv", dtype=str)
        rows.loc[slice(None) if row is None else row - 2, column] = value
        rows.to_csv(year / f"{name}.csv", index=False)

    return edit


def added(name, text):
    return lambda year: write(year / f"{name}.csv", text)


site, location = partial(cell, "edcm_sites"), partial(cell, "edcm_locations")
GIVEN_SITES = "site,capacity_kva,import_mwh,sole_use_p_per_day\nA,1000,10,0\n"
GIVEN_PARAMETERS = "parameter,value\nedcm_target_gbp,365\nedcm_other_charges_gbp,0\n"
GENERATORS = "generator,connection_date,capacity_mw,export_kva,reinforcement_gbp\nG,2010-01-01,1,1000,0\n"

# The edit; then the table, row and column that are named, and some words of the message.
ERRORS = {
    "category": (site(3, "category", "1010"), "edcm_sites", 3, "category", "not a known category"),
    "location": (site(4, "location", "Nowhere"), "edcm_sites", 4, "location", "not in edcm_locations"),
    "next": (location(3, "next_location", "Nowhere"), "edcm_locations", 3, "next_location", "not in edcm_locations"),
    "circle": (location(6, "next_location", "harbour BULK"), "edcm_locations", 6, "next_location", "circle"),
    "long chain": (location(2, "next_location", "Southport grid"), "edcm_locations", 4, "next_location", "the 3"),
    "remote": (
        location(2, "remote_charge_1_gbp_per_kva", "1"), "edcm_locations", 2, "remote_charge_1_gbp_per_kva", "fcp",
    ),
    "no capacity": (site(13, "export_post_2010_kva", ""), "edcm_sites", 13, "capacity_kva", "no import or export"),
    "dsm": (site(2, "dsm_kva", "2801"), "edcm_sites", 2, "dsm_kva", "more than capacity_kva"),
    "no hours": (site(10, "connected_super_red_hours", ""), "edcm_sites", 10, "connected_super_red_hours", "blank"),
    "hours": (site(10, "connected_super_red_hours", "262"), "edcm_sites", 10, "connected_super_red_hours", "0 to 261"),
    "collar": (cell("edcm_levels", 2, "nuf_collar", "3"), "edcm_levels", 2, "nuf_collar", "above the cap"),
    "no rate": (
        lambda year: set_parameter(year, "direct_132kv_hv_share", 0), "edcm_sites", 7, "category", "132kV/HV",
    ),
    "no import": (site(None, "import_mwh", "0"), "edcm_sites", None, None, "residual cannot be shared"),
    "all closed": (site(None, "from_date", "2030-01-01"), "edcm_sites", None, None, "residual cannot be shared"),
    "no caps": (
        lambda year: [cell("edcm_levels", None, name, "0")(year) for name in ("nuf_cap", "nuf_collar")],
        "edcm_sites", None, None, "demand target",
    ),
    "outside": (
        lambda year: append(year / "target_revenue.csv", "EHV,outside_cdcm,1"), "target_revenue", 7, "kind", "twice",
    ),
    "generators": (added("ehv_generators", GENERATORS), "ehv_generators", None, None, "charged twice"),
    "both": (added("ehv_sites", GIVEN_SITES), "edcm_sites", None, None, "also has ehv_sites"),
    "no levels": (lambda year: (year / "edcm_levels.csv").unlink(), "edcm_levels", None, None, "missing"),
    "no locations": (lambda year: (year / "edcm_locations.csv").unlink(), "edcm_locations", None, None, "missing"),
    "no volumes": (lambda year: (year / "volumes.csv").unlink(), "volumes", None, None, "missing"),
    "too early": (lambda year: year.rename(year.with_name("2021-22")), "edcm_sites", None, None, "only from 2022-23"),
}  # fmt: skip
WARNINGS = {
    "blank factor": (site(2, "nuf_ehv", ""), "edcm_sites", 2, "nuf_ehv", "taken as 0"),
    "gone": (site(2, "to_date", "2027-03-31"), "edcm_sites", 2, "to_date", "left out"),
    "other revenue": (added("ehv_revenue", "item,amount_gbp\nLDNOs,5\n"), "ehv_revenue", None, None, "'LDNOs'"),
    "not deducted": (
        lambda year: swap(year / "edcm_parameters.csv", "closed", "open"),
        "edcm_parameters", 9, "value", "not taken off",
    ),
}  # fmt: skip


@pytest.fixture(scope="module")
def problems(edcm_year, tmp_path_factory):
    study = tmp_path_factory.mktemp("refusals")
    edcm_year(study / "clean")
    for name, (edit, *_) in (ERRORS | WARNINGS).items():
        edit(edcm_year(study / name))
    return calculate_edcm(find_years(study)).problems


@pytest.mark.parametrize("name", [*ERRORS, *WARNINGS])
def test_the_problem_is_reported_at_its_row(problems, name):
    _, table, row, column, words = (ERRORS | WARNINGS)[name]
    own = [each for each in problems if each.area == name]
    found = [(each.severity, each.row, each.column) for each in own if words in each.message and table in each.file]
    assert ("error" if name in ERRORS else "warning", row, column) in found, own
    assert name in ERRORS or len(own) == 1


def test_the_example_has_no_problem(problems):
    assert [each for each in problems if each.area == "clean"] == []


def test_a_loop_that_does_not_settle_is_refused_at_its_row(edcm_year, tmp_path, monkeypatch):
    monkeypatch.setattr(edcm_loop, "MOST_PASSES", 2)
    [error] = errors_of(calculate, edcm_year(tmp_path / "north"))
    assert (error.file, error.row) == ("2027-28/edcm_parameters.csv", 9)
    assert "has not settled after 2 passes" in error.message


@pytest.mark.slow
@pytest.mark.parametrize("name", ["circle", "no rate"])
def test_each_command_reports_a_refusal_and_prints_nothing(edcm_year, edcm_example, tmp_path, cdcm, name):
    edit, table, row, *_ = ERRORS[name]
    edit(year := edcm_year(tmp_path / "north"))
    for command in (
        ["ehv", "tariffs"],
        ["ehv", "tariffs", "--scenarios", edcm_example / "scenarios.csv"],
        ["ehv", "loop"],
        ["ehv", "residual"],
        ["ehv", "revenue"],
        ["explain", "--site", "Cold store", "--component", "import_fixed"],
    ):
        ran = cdcm(*command, year)
        assert (ran.code, ran.out) == (1, ""), command
        assert f"{table}.csv, row {row}" in ran.err


@pytest.mark.slow
def test_the_nearest_year_with_either_table_of_sites_wins(edcm_year, tmp_path):
    first = edcm_year(tmp_path / "north")
    given, calculated = next_year(first, "2028-29"), next_year(first, "2029-30")
    write(given / "ehv_sites.csv", GIVEN_SITES)
    write(given / "ehv_parameters.csv", GIVEN_PARAMETERS)
    for path in first.glob("edcm_*"):
        shutil.copy(path, calculated)
    calculations = calculate_optional(find_years(first.parent), "ehv_residual_charges", ["ehv_sites"])
    sites = pd.concat(each.or_refuse().table("ehv_residual_charges") for each in calculations)
    assert sites["year"].value_counts().to_dict() == {"2027-28": 11, "2028-29": 1, "2029-30": 11}


def test_super_red_periods_must_not_overlap_and_should_give_the_hours(edcm_year, tmp_path):
    edcm_year(tmp_path / "clean")
    append(edcm_year(tmp_path / "overlap") / "super_red_periods.csv", "weekdays,12-01,12-31,18:30,19:30")
    append(edcm_year(tmp_path / "summer") / "super_red_periods.csv", "weekdays,06-01,06-30,11:00,14:00")
    calculation = prepare(find_years(tmp_path), ["super_red_periods"], require=())
    calculation.workspace.build("super_red_periods")
    assert [(each.area, each.severity, each.file[8:], each.row) for each in calculation.problems] == [
        ("overlap", "error", "super_red_periods.csv", 3),
        ("summer", "warning", "edcm_parameters.csv", 3),
    ]
    assert "gives 327 hours" in calculation.problems[1].message
