"""The years from 2010/11 to 2020/21: what they refuse, what they inherit, and how they compare with later years."""

import shutil

import pandas as pd
import pytest

from cdcm_pipeline import bridge, calculate, compare
from cdcm_pipeline.rules.tariffs import components_of, tariff_names
from tests.support import append, call_cdcm, errors_of, make_old_year, make_plain_year, next_year, read, table, write


@pytest.mark.parametrize(
    ("year", "tariffs", "rates"),
    [
        ("2010-11", [25, 13, 20], 185),
        ("2013-14", [28, 16, 23], 194),
        ("2014-15", [25, 16, 23], 180),
        ("2017-18", [27, 18, 25], 204),
        ("2020-21", [33, 18, 25], 229),
    ],
)
def test_each_year_has_its_own_tariffs(year, tariffs, rates):
    assert [len(tariff_names(year, boundary=boundary)) for boundary in ("All the way", "LV", "HV")] == tariffs
    assert sum(len(components_of(tariff, year)) for tariff in tariff_names(year)) == rates


# The file, a line added to it, and what the refusal says.
REFUSALS = [
    ("volumes.csv", "Domestic Aggregated,1,1,1,1,0,0,0", "is not a tariff in 2016-17"),
    ("volumes.csv", "Domestic Agregated,1,1,1,1,0,0,0", "Did you mean 'Domestic Two Rate'"),
    ("load_characteristics.csv", "HV Sub HH Metered,0.5,0.5", "in 2016-17"),
    ("unit_rate_splits.csv", "LV HH Metered,unit_rate_1,red,1", "no unit_rate_1 that is split"),
    ("unit_rate_splits.csv", "Domestic Two Rate,unit_rate_1,black,0", "not one of the time bands"),
    ("ldno_discounts.csv", "EHV,LV,0.7", "is not a boundary in 2016-17"),
    ("target_revenue.csv", "Debts,bad_debt,100", "is not a kind in 2016-17"),
    ("parameters.csv", "residual_method,bands", "no residual bands"),
    ("parameters.csv", "last_history_year,2012-13", "history is not used"),
    ("rate_adjustments.csv", "tariff,component,amount\nLV HH Metered,exceeded_capacity,1", "no such rate in 2016-17"),
    ("related_mpan_shares.csv", "band,share\nBand 1,1", "does not apply to 2016-17"),
]


def test_what_does_not_apply_is_refused_by_name(example, tmp_path):
    for number, (file, line, _) in enumerate(REFUSALS):
        path = make_old_year(example, tmp_path / f"area {number:02d}" / "2016-17") / file
        append(path, line) if path.exists() else write(path, line)
    errors = errors_of(calculate, tmp_path)
    for number, (file, _, words) in enumerate(REFUSALS):
        assert any(
            each.area == f"area {number:02d}" and file in each.file and words in each.message for each in errors
        ), words


def test_nothing_is_inherited_across_a_change_that_makes_it_meaningless(example, tmp_path):
    earlier = make_old_year(example, tmp_path / "north" / "2014-15")
    later = next_year(earlier, "2015-16")
    missing = {error.table for error in errors_of(calculate, later) if "is not inherited" in error.message}
    assert missing == {"load_characteristics", "service_model_use", "unit_rate_splits"}


def test_an_adjustment_is_on_its_own_rate_and_year_alone(example, tmp_path):
    plain = make_old_year(example, tmp_path / "plain" / "2015-16")
    adjusted = shutil.copytree(plain, tmp_path / "adjusted" / "2015-16")
    write(adjusted / "rate_adjustments.csv", "tariff,component,amount\nDomestic Two Rate,fixed,-0.5\n")
    for folder in (plain, adjusted):
        next_year(folder, "2016-17")
    result = calculate(tmp_path)
    rates = result.table("rates").pivot(index=["year", "tariff", "component"], columns="area", values="rate")
    moved = (rates["adjusted"] - rates["plain"]).round(6)
    assert moved[moved != 0].to_dict() == {("2015-16", "Domestic Two Rate", "fixed"): -0.5}
    assert result.table("revenue_reconciliation")["adjustments_gbp"].min() == pytest.approx(-0.5 * 200_000 * 3.66)
    same = pd.DataFrame(
        [("s", "volumes", "*", "mpans", "grow", 0)], columns=["scenario", "file", "row", "column", "change", "value"]
    )
    base = calculate(adjusted)
    assert base.scenarios(same).drop(columns="scenario").equals(base.tariffs)


@pytest.fixture(scope="module")
def area(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("eras") / "north"
    for year in ("2012-13", "2015-16", "2020-21"):
        make_old_year(example, folder / year)
    make_plain_year(example, folder / "2026-27")
    return folder


def test_a_withdrawn_rate_is_compared_with_its_successors_and_bridged_to_them(area):
    changes = compare(area / "2020-21", area / "2026-27").set_index(["tariff", "component"])
    new = calculate(area / "2026-27").tariffs.set_index("tariff").loc["Domestic Aggregated"]
    two_rate = changes.loc["Domestic Two Rate"]
    assert two_rate.at["unit_rate_1", "new"] == pytest.approx(
        0.2 * new["unit_rate_1"] + 0.5 * new["unit_rate_2"] + 0.3 * new["unit_rate_3"]
    )
    assert (two_rate.at["fixed", "new"], two_rate.at["fixed", "successor"]) == (new["fixed"], "Domestic Aggregated")
    assert len(changes.loc["HV HH Metered"].loc["fixed"]) == 5
    steps = bridge(area / "2020-21", area / "2026-27")
    sums = steps[steps["tariff"] == "Domestic Two Rate"].groupby("component")["change"].sum()
    assert sums.to_dict() == pytest.approx(two_rate["change"].to_dict())


@pytest.mark.slow
def test_a_renamed_tariff_is_followed_and_rates_in_other_bands_are_not_compared(area):
    changes = compare(area / "2012-13", area / "2015-16").set_index(["tariff", "component"])
    assert changes.at[("LV Generation NHH", "unit_rate_1"), "successor"] == "LV Generation NHH or Aggregate HH"
    assert set(changes.loc["LV UMS (Pseudo HH Metered)", "status"]) == {"not comparable"}
    assert changes.at[("NHH UMS", "unit_rate_1"), "status"] == "withdrawn"
    bridged = set(bridge(area / "2012-13", area / "2015-16")["tariff"])
    assert bridged & {"LV Generation NHH or Aggregate HH", "LV UMS (Pseudo HH Metered)"} == {
        "LV Generation NHH or Aggregate HH"
    }


@pytest.mark.parametrize("command", [["load-factors"], ["bands", "--to", "2014-12"]], ids=lambda command: command[0])
def test_commands_for_later_years_refuse_an_old_one(example, cdcm, command):
    ran = cdcm(*command, example / "exampleshire", "--year", "2015-16")
    assert (ran.code, ran.out, "2015-16" in ran.err) == (1, "", True)


@pytest.mark.slow
def test_real_years_of_each_era_go_through_one_run_and_one_can_be_issued(shared, tmp_path):
    area, out = tmp_path / "study" / "enwl", tmp_path / "out"
    years = {"2014-15": "profile-classes", "2020-21": "profile-classes", "2022-23": "real"}
    for year, cases in years.items():
        shutil.copytree(shared / "cases" / cases / "enwl" / year, area / year, copy_function=shutil.copyfile)
    call_cdcm("run", area, "--out", out, "--workers", 1)
    expected = [shared / "cases" / "expected" / cases / "enwl" / year for year, cases in years.items()]
    for folder in expected:
        assert read(out / "enwl" / folder.name / "tariffs.csv") == read(folder / "tariffs.csv")
    pack = out / "enwl" / "2022-23" / "review_pack"
    bills = table(pack / "typical_bills.csv").query("tariff == 'Domestic Aggregated'").set_index("year")
    assert list(bills.index[:3]) == list(years)
    moves = table(pack / "bridge.csv").query("tariff == 'Domestic Aggregated' and component == 'typical bill'")
    assert moves["movement"].tolist() == pytest.approx(bills["change"].dropna().tolist(), abs=1e-6)
    call_cdcm("issue", area, "--year", "2014-15", "--out", out, "--label", "again")
    call_cdcm("verify", out / "enwl" / "2014-15")
