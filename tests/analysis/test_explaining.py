"""Why a rate is what it is, and why it moved."""

import shutil

import pytest

from cdcm_pipeline import bridge, calculate, compare
from cdcm_pipeline.rules.facts import rule_table
from tests.support import errors_of, rate, read, swap, write


def rates(path):
    return calculate(path).table("rates").set_index(["tariff", "component"])["rate"]


def test_an_explanation_sums_to_its_rate_and_ends_with_rounding(year, cdcm):
    tariff = "LDNO HV: Domestic Aggregated"
    parts = cdcm("explain", year, "--tariff", tariff.lower(), "--component", "fixed", "--format", "csv").rows
    assert list(parts.columns) == ["step", "level", "cost", "value", "law"]
    assert list(parts["step"].unique()) == ["yardstick", "residual", "discount", "pass-through", "rounding"]
    assert parts["value"].sum() == pytest.approx(rate(calculate(year), tariff, "fixed"), abs=1e-12)
    assert abs(parts["value"].iloc[-1]) <= 0.005
    assert parts["law"].str.contains("¶").all()


def test_the_tree_lists_only_the_inputs_that_the_rate_depends_on(year, cdcm):
    tree = cdcm("explain", year, "--tariff", "HV Generation Site Specific", "--component", "unit rate 1").out
    assert "└── rounding" in tree
    assert "2026-27/network_levels.csv" in tree
    assert "target_revenue" not in tree


def test_a_mistyped_name_gets_the_nearest(plain_result):
    explain = plain_result.explain
    assert "Did you mean 'Domestic Aggregated'" in errors_of(explain, "Domestic Agregated", "fixed")[0].message
    assert "unit_rate_3, fixed." in errors_of(explain, "Domestic Aggregated", "capacity")[0].message


EDITS = {
    2: ("network_levels.csv", "1.042", "1.05"),
    3: ("parameters.csv", "0.039", "0.05"),
    5: ("service_models.csv", "480", "600"),
    6: ("peaking_probabilities.csv", "0.82,0.17", "0.8,0.19"),
    8: ("related_mpan_shares.csv", "0.05\nBand 2,0.15", "0.15\nBand 2,0.05"),
    9: ("ldno_discounts.csv", "0.5", "0.4"),
    10: ("parameters.csv", "42000000", "52000000"),
    11: ("target_revenue.csv", "472000000", "492000000"),
    12: ("target_revenue.csv", "1500000", "9500000"),
}


@pytest.mark.parametrize("position", EDITS)
def test_a_change_shows_in_its_own_step_and_no_other(year, position):
    other = shutil.copytree(year, year.parents[1] / "south" / year.name)
    swap(other / EDITS[position][0], *EDITS[position][1:])
    steps = bridge(year, other)
    moved = set(steps.loc[steps["change"].abs() > 1e-9, "step"]) - {"rounding"}
    assert moved == {rule_table("bridge_steps").rows[position - 1]["step"]}


@pytest.mark.slow
def test_every_real_bridge_sums_to_each_movement(shared):
    areas = sorted((shared / "cases" / "real").iterdir())
    assert len(areas) == 10
    for area in areas:
        old, new = rates(area / "2021-22"), rates(area / "2022-23")
        sums = bridge(area / "2021-22", area / "2022-23").groupby(["tariff", "component"])["change"].sum()
        assert len(sums) == len(new)
        for (tariff, component), change in sums.items():
            unbanded = tariff.removesuffix(" No Residual").split(" Band ")[0]
            assert change == pytest.approx(new[tariff, component] - old[unbanded, component], abs=1e-9)


def test_compare_shows_changed_added_and_withdrawn_rates(year, tmp_path, cdcm):
    headings = "tariff,unit_rate_1,unit_rate_2,unit_rate_3,fixed,capacity,exceeded_capacity,reactive\n"
    old = write(tmp_path / "old.csv", headings + "Domestic Aggregated,6.1,1,0.1,20,,,\nUnmetered Supplies,9,2,1,,,,\n")
    new = write(
        tmp_path / "new.csv",
        read(old).replace("6.1", "6.3").replace("Unmetered Supplies", "Domestic Aggregated (related MPAN)"),
    )
    lines = cdcm("compare", old, new, "--format", "csv").out.splitlines()
    assert lines[:3] == [
        "tariff,component,old,new,change,status",
        "Domestic Aggregated,unit_rate_1,6.100,6.300,0.200,changed",
        "Domestic Aggregated (Related MPAN),unit_rate_1,,9.000,,added",
    ]
    assert lines[-1] == "Unmetered Supplies,unit_rate_3,1.000,,,withdrawn"
    assert compare(year, write(tmp_path / "own.csv", cdcm("tariffs", year, "--format", "csv").out)).empty
    assert "two year folders" in errors_of(bridge, old, year)[0].message
