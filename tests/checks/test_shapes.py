"""Ordinary slips: in a table's shape, or just past a tight limit. Each is an area whose 2026-27 is clean."""

import shutil
from functools import partial

import openpyxl
import pytest

from cdcm_pipeline import calculate
from tests.checks.test_slips import added, both, given, scaled
from tests.study.test_input_workbook import row_named
from tests.support import append, call_cdcm, make_plain_year, next_year, read, set_parameter, swap, table, write

REVENUE = """item,kind,amount_gbp
Base revenue,allowed,480000000
Incentives,allowed,7500000
Correction of past recovery,allowed,3000000
Supplier of last resort claims,supplier_of_last_resort,1400000
Eligible bad debt,bad_debt,700000
EHV charges,outside_cdcm,12900000
"""
VOLUMES = ["rate_1_mwh", "rate_2_mwh", "rate_3_mwh", "mpans"]
FORECAST = "year,file,row,column,change,value\n"


def revenue(old, new):
    return lambda year: swap(year / "target_revenue.csv", old, new)


def last_years(name, edit=lambda text: text):
    return lambda year: write(year / f"{name}.csv", edit(read(year.parent / "2026-27" / f"{name}.csv")))


def without(start):
    return lambda text: "".join(line for line in text.splitlines(keepends=True) if not line.startswith(start))


def target_moved_by(share):
    # Last year's target is 466,700,000, and this year's other lines come to -300,000.
    return revenue("480000000", f"{466_700_000 * (1 + share) + 300_000:.0f}")


def renamed(year):
    lines = table(year / "target_revenue.csv")
    write(year / "target_revenue.csv", lines.assign(item="ED3 " + lines["item"]).to_csv(index=False))


# Each gives one finding: its file, some of its words, and the money if that can be worked out by hand.
SLIPS = {
    "revenue left in": (last_years("target_revenue"), "target_revenue", "left in?", 0.03 * 499_500_000),
    "volumes left in": (last_years("volumes"), "volumes", "left in?", None),
    "a line lost": (revenue("Incentives,allowed,7500000\n", ""), "target_revenue", "had the row 'Incentives'", 9e6),
    "a tariff lost": (
        lambda year: write(year / "volumes.csv", without("LV Site Specific Band 1")(read(year / "volumes.csv"))),
        "volumes",
        "had the row 'LV Site Specific Band 1'",
        None,
    ),
    "a service lost": (last_years("service_model_use", without("Domestic")), "service_model_use", "had the row", None),
    "a kind changed": (revenue("outside_cdcm", "allowed"), "target_revenue", "of the kind outside_cdcm", None),
    "a line twice": (added("target_revenue", "Rewards,allowed,7500000"), "target_revenue", "as 'Incentives'", 7.5e6),
    "a subtotal below": (
        revenue("Supplier", "Changes,allowed,10500000\nSupplier"),
        "target_revenue",
        "2 lines above",
        10.5e6,
    ),
    "a subtotal above": (
        revenue("Incentives", "Changes,allowed,11900000\nIncentives"),
        "target_revenue",
        "3 lines below",
        11.9e6,
    ),
    "a new price control": (renamed, "target_revenue", "Most of last year's lines have gone", 14e6),
    "a repeated row": (
        given("forecast", FORECAST + "2028-29,volumes,*,mpans,grow,0.01\n" * 2),
        "forecast",
        "repeats an earlier one",
        None,
    ),
    "a target up 16%": (target_moved_by(0.16), "target_revenue", "moves the target by +16.0%", None),
    "a target down 16%": (target_moved_by(-0.16), "target_revenue", "moves the target by -16.0%", None),
    "households up 5%": (scaled("volumes", ["mpans"], 1.04, "^Domestic Aggregated$"), "volumes", "-4% to +4%", None),
}
RIGHT = {
    "nothing": both(),
    "a target up 14%": target_moved_by(0.14),
    "a target down 14%": target_moved_by(-0.14),
    "a small line as it was": revenue("7500000", "9000000"),
    "a new line": added("target_revenue", "Net zero fund,allowed,2100001"),
}


def following_year(example, area, name="2027-28"):
    year = next_year(make_plain_year(example, area / "2026-27"), name)
    write(year / "target_revenue.csv", REVENUE)
    scaled("volumes", VOLUMES, 1.01)(year)
    return year


@pytest.fixture(scope="module")
def warnings(example, tmp_path_factory):
    study = tmp_path_factory.mktemp("shapes")
    for name, change in (RIGHT | {name: slip[0] for name, slip in SLIPS.items()}).items():
        change(following_year(example, study / name))
    found = calculate(study, year="2027-28").warnings
    return lambda area: [each for each in found if each.area == area]


@pytest.mark.parametrize("name", SLIPS)
def test_an_ordinary_slip_is_one_priced_finding_in_its_own_file(warnings, name):
    _, file, words, moved_gbp = SLIPS[name]
    [finding] = (each for each in warnings(name) if "Add zeros to confirm it" not in each.message)
    assert (finding.file, words in finding.message) == (f"2027-28/{file}.csv", True), finding
    assert finding.moved_gbp == pytest.approx(moved_gbp) if moved_gbp else file == "forecast" or finding.moved_gbp > 1e6


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_year_has_no_finding(warnings, name):
    assert warnings(name) == []


def test_no_finding_moves_more_than_the_target(year):
    scaled("volumes", ["rate_1_mwh"], 1e-6, "^Domestic Aggregated$")(year)
    assert max(each.moved_gbp or 0 for each in calculate(year).warnings) == 466_700_000


def test_a_growth_of_3_is_questioned(plain_result, tmp_path):
    changes = write(tmp_path / "changes.csv", "scenario,file,row,column,change,value\nup,volumes,*,mpans,grow,3\n")
    with pytest.warns(UserWarning, match="grows this by 300%. If you meant 3%, write 0.03."):
        plain_result.scenarios(changes)


def sign_off(year, *options):
    rows = call_cdcm("check", year, "--sign-off", *options).rows
    write(year / "accepted_findings.csv", rows.assign(reason="Agreed").to_csv(index=False))
    return rows


def test_any_warning_can_be_accepted_for_its_own_year_until_its_cause_changes(example, tmp_path):
    year = following_year(example, tmp_path / "north").rename(tmp_path / "north" / "2028-29")
    append(year / "target_revenue.csv", "Rewards,allowed,7500000")
    assert sorted(sign_off(year)["table"]) == ["target_revenue", "warning"]
    assert "0 warnings, 2 findings accepted" in call_cdcm("check", year, "--strict").err
    later = shutil.copytree(year, year.with_name("2029-30"))
    messages = " ".join(each.message for each in calculate(later).warnings)
    assert all(words in messages for words in ("No rules are on record", "Is one line given twice?"))
    write(year / "target_revenue.csv", read(year / "target_revenue.csv").replace("7500000", "7600000"))
    [lapsed] = calculate(year).warnings
    assert "that has lapsed" in lapsed.message


@pytest.mark.slow
def test_the_year_being_set_is_issued_strictly_once_its_runs_warnings_are_accepted(example, tmp_path):
    year = following_year(example, tmp_path / "study" / "north", "2028-29")
    cdcm = partial(call_cdcm, cwd=tmp_path)
    cdcm("run", year)
    assert (
        "`cdcm check --sign-off` prints the rows" in cdcm("issue", year, "--label", "first", "--strict", expect=1).err
    )
    assert sign_off(year, "--outputs", tmp_path / "out")["message"].str.contains("LDNO tariffs at").any()
    cdcm("run", year)
    assert "target_revenue: Base revenue" in cdcm("issue", year, "--label", "first", "--strict").err
    published = tmp_path / "out" / "north" / "2028-29"
    assert "calculated under that year's. Accepted: Agreed" in read(published / "review_pack" / "cover.csv")
    assert "Target revenue, Base revenue: Amount" in read(published / "report.html")
    labels = [cell.value for cell in openpyxl.load_workbook(published / "annual_review_pack.xlsx")["Bridge"]["A"]]
    assert "Target revenue, Base revenue: Amount" in labels


@pytest.mark.slow
def test_a_given_factor_is_compared_with_history(study):
    year = study / "exampleshire" / "2027-28"
    write(
        year / "load_characteristics.csv", "user_type,load_factor,coincidence_factor\nDomestic Aggregated,0.47,0.952\n"
    )
    [finding] = calculate(year).warnings
    assert "Found 0.47, but the settlement history gives 0.407" in finding.message
    assert finding.moved_gbp > 2e7


def test_each_changed_input_is_listed_and_priced_as_a_finding_is(year):
    later = next_year(year)
    shutil.copy(year / "parameters.csv", later)
    set_parameter(later, "direct_costs_gbp", 42)
    swap(later / "target_revenue.csv", "Incentives,allowed,9000000", "Rewards,allowed,-1000")
    swap(later / "target_revenue.csv", "bad_debt", "other")
    changes = call_cdcm("compare", year, later, "--inputs", "--format", "csv").rows
    assert list(changes) == ["table", "row", "column", "old", "new", "moved_gbp"]
    [finding] = (each for each in calculate(later).warnings if each.row_name == "direct_costs_gbp")
    is_leap_day = changes["table"].eq("time_band_hours") | changes["row"].eq("days")
    assert changes[is_leap_day]["moved_gbp"].max() < 1e6
    assert changes[~is_leap_day].fillna("").to_numpy().tolist() == [
        ["parameters", "direct_costs_gbp", "value", "42000000", "42", pytest.approx(finding.moved_gbp, rel=1e-6)],
        ["target_revenue", "Incentives", "amount_gbp", "9000000", "", 9_000_000],
        ["target_revenue", "Eligible bad debt", "kind", "bad_debt", "other", pytest.approx(600_000, rel=0.9)],
        ["target_revenue", "Rewards", "amount_gbp", "", "-1000", 1000],
    ]
    checked = call_cdcm("check", later, "--format", "csv")
    assert "target_revenue: Incentives" in checked.err
    assert "Rewards" not in checked.out.replace("'Rewards'", "")


@pytest.mark.slow
def test_rows_that_the_rules_added_or_withdrew_come_last_and_unpriced(shared):
    years = (shared / "cases" / "real" / "enwl" / name for name in ("2021-22", "2022-23"))
    changes = call_cdcm("compare", *years, "--inputs", "--format", "csv").rows
    priced = changes.dropna(subset="moved_gbp")
    assert priced["moved_gbp"].is_monotonic_decreasing
    assert list(priced.index) == list(range(len(priced)))
    unpriced = changes.query("table == 'volumes' and row in ['LV Site Specific', 'LV Site Specific Band 1']")
    assert (len(unpriced), unpriced["moved_gbp"].count()) == (14, 0)


def test_next_years_workbook_sets_each_cell_beside_last_years_and_is_named_in_messages(year):
    path = year.parent / "2027-28" / "inputs.xlsx"
    call_cdcm("next-year", year.parent, "--out", path)
    book = openpyxl.load_workbook(path)
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert (shown[:3], "loss_sites" in set(book.sheetnames) - set(shown)) == (
        ["Guide", "volumes", "target_revenue"],
        True,
    )
    domestic = row_named(book["volumes"], "Domestic Aggregated")
    cells = [domestic[name] for name in ("mpans", "Last year's mpans (not read)", "Change in mpans (not read)")]
    assert [cell.column - cells[0].column for cell in cells] == [0, 1, 2]
    assert f"({cells[0].coordinate}-{cells[1].coordinate})/ABS({cells[1].coordinate})" in cells[2].value
    [prompt] = (
        rule.prompt for rule in book["volumes"].data_validations.dataValidation if cells[0].coordinate in rule.sqref
    )
    low, high = (float(word.replace(",", "")) for word in prompt.removesuffix(" MPANs.").split()[1::2])
    assert low < cells[1].value < high < 10 * low
    total, last_years_total = (cell.value for cell in book["target_revenue"][4][2:4])
    assert (total.startswith("=SUM(C6:"), last_years_total) == (True, 466_700_000)

    del book["target_revenue"]
    book.save(path)
    for name in ("volumes", "target_revenue"):
        shutil.copy(year / f"{name}.csv", path.parent)
    write(path.with_name("forecast.csv"), FORECAST + "2028-29,volumes,*,mpans,grow,0.01\n")
    assert "Set it in forecast.csv" in call_cdcm("check", path.parent).out
    path.with_name("forecast.csv").unlink()
    for column, value in enumerate(["2028-29", "volumes", "*", "mpans", "grow", 0.01], 1):
        book["forecast"].cell(6, column, value)
    book.save(path)
    assert "Set it in the sheet forecast" in call_cdcm("check", path.parent).out
