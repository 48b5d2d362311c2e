"""Last year's tariffs, and the tariffs in force, are what was issued. These tests need no run."""

import shutil

import pytest

import cdcm_pipeline as cdcm
from cdcm_pipeline.study.folders import Area, AreaYear
from cdcm_pipeline.study.issued import issue_on_record, status_in
from tests.issued.years import RATE, rates_in, unlocked
from tests.support import append, errors_of, next_year, read, set_parameter, swap, write

YEAR, NEXT = "2026-27", "2027-28"
RED = ("Domestic Aggregated", "unit_rate_1")


def edit_an_inherited_table(issued):
    swap(issued.area / "2025-26" / "service_models.csv", "Single phase service,480", "Single phase service,600")


def earlier_rates(result):
    return result.table("rate_changes").set_index(RATE)["earlier_rate"].dropna()


def bridged(result):
    steps = result.table("rate_bridges").query(f"year == '{NEXT}'")
    return steps.pivot(index=RATE, columns="step", values="change")


def test_an_inherited_final_counts_only_if_the_label_says_so(issued):
    year = AreaYear(Area("north", issued.area, issued.folder / "out"), YEAR)
    write(issued.outputs(YEAR) / "issued" / "letters" / "covering letter.txt", "Dear supplier")
    assert (issue_on_record(year).label, issue_on_record(year).status) == ("final", "final")
    shutil.rmtree(issued.issue(YEAR, "final"))
    assert (issue_on_record(year).label, issue_on_record(year).status) == ("second", "indicative")


@pytest.mark.parametrize(
    ("label", "status"),
    [
        ("Final v2", "final"),
        ("indicative", "indicative"),
        ("final draft", "indicative"),
        ("not final", None),
        ("v2", None),
    ],
)
def test_the_status_that_a_label_states(label, status):
    assert status_in(label) == status


def test_last_year_is_the_issue_and_the_gap_to_its_files_is_a_step(issued):
    year, record = next_year(issued.area / YEAR), issued.issued_rates(YEAR, "final")
    edit_an_inherited_table(issued)
    swap(issued.area / YEAR / "target_revenue.csv", "480000000", "400000000")
    now = rates_in(cdcm.calculate(issued.area / YEAR).tariffs)
    result = cdcm.calculate(year, outputs=issued.folder / "out")
    assert earlier_rates(result).to_dict() == record.to_dict() != now.to_dict()
    steps = bridged(result)
    assert steps["gap to record"].to_dict() == pytest.approx((now - record).to_dict())
    assert steps.sum(axis=1).to_dict() == pytest.approx((rates_in(result.tariffs) - record).to_dict())
    bills = (
        result.table("bill_bridges").query(f"year == '{NEXT}'").pivot(index="tariff", columns="step", values="change")
    )
    changes = result.table("typical_bills").query(f"year == '{NEXT}'").set_index("tariff")["change"]
    assert bills.sum(axis=1).to_dict() == pytest.approx(changes.to_dict())
    assert abs(bills.loc[RED[0], "gap to record"]) > 100 * abs(bills.loc[RED[0], "rounding"])
    targets = result.table("revenue_statements").query("line == 'Target revenue'").set_index("year")["amount_gbp"]
    assert targets[YEAR] == targets[NEXT] == 474_700_000
    assert result.table("previous_rates").set_index(RATE)["rate"].to_dict() == record.to_dict()
    assert any("now differ from issue 1, 'final'" in each.message for each in result.warnings)


def test_the_api_looks_for_issues_only_where_it_is_told(issued, monkeypatch):
    year = next_year(issued.area / YEAR)
    edit_an_inherited_table(issued)
    monkeypatch.chdir(issued.folder)
    assert (
        cdcm.calculate(year).table("previous_rates").set_index(RATE)["rate"][RED]
        != issued.issued_rates(YEAR, "final")[RED]
    )
    assert "no such folder" in errors_of(cdcm.calculate, year, outputs="elsewhere")[0].message


def test_previous_tariffs_outrank_an_issue_with_a_warning(issued):
    year, record = next_year(issued.area / YEAR), issued.issued_rates(YEAR, "final")
    shutil.copyfile(issued.issue(YEAR, "final") / "tariffs.csv", year / "previous_tariffs.csv")
    swap(year / "previous_tariffs.csv", f"{RED[0]},{record[RED]:.3f}", f"{RED[0]},7.777")
    ran = issued.cdcm("check", year)
    assert "differ from issue 1, 'final', of 21 December 2026" in ran.out
    assert f"in 1 rate, such as unit_rate_1 of Domestic Aggregated (7.777, not {record[RED]:g})" in ran.out
    assert "using issue 1, 'final'" in ran.err
    rates = cdcm.calculate(year, outputs=issued.folder / "out").table("previous_rates")
    assert rates.set_index(RATE)["rate"][RED] == 7.777


def test_a_first_year_is_compared_with_a_published_schedule_and_has_no_bridge(issued):
    first = (issued.area / "2025-26").rename(issued.area / NEXT)
    shutil.copyfile(issued.issue(YEAR, "final") / "schedule_of_charges.xlsx", first / "previous_tariffs.xlsx")
    shutil.rmtree(issued.area / YEAR)
    result = cdcm.calculate(first)
    record = issued.issued_rates(YEAR, "final")
    assert earlier_rates(result).to_dict() == record[rates_in(result.tariffs).index].to_dict()
    assert bridged(result).empty
    assert result.table("typical_bills").query(f"year == '{NEXT}'")["change"].notna().all()
    assert YEAR not in set(result.table("revenue_statements")["year"])
    assert cdcm.calculate(next_year(first, "2028-29")).table("previous_tariffs").empty
    [wrong] = errors_of(cdcm.calculate, first.rename(first.with_name("2029-30")))
    assert "are for 2026-27, but last year is 2028-29" in wrong.message


def test_bills_take_the_issues_rates_time_bands_and_llfcs(issued):
    issued.add_customers()
    before = issued.site_bills(), issued.aggregated_bills()
    assert "using issue 1, 'final'" in before[0].err
    assert "Warning" not in before[1].err
    # Red is from 16:00 to 19:00: six half hours of 10 kWh.
    assert before[0].rows.set_index("component").at["unit_rate_1", "quantity"] == 60
    edit_an_inherited_table(issued)
    old = issued.area / "2025-26"
    write(old / "time_bands.csv", read(old / "time_bands.csv").replace("16:00", "15:00"))
    swap(
        old / "llfcs.csv", "001,Domestic Aggregated\n", "001,Non-Domestic Aggregated Band 1\nN01,Domestic Aggregated\n"
    )
    after = issued.site_bills(), issued.aggregated_bills()
    assert [each.out for each in after] == [each.out for each in before]
    assert all(
        words in after[0].err for words in ("now gives other rates", "These time bands are not those of issue 1")
    )
    assert "LLFC 001 is Non-Domestic Aggregated Band 1 here" in after[1].err
    assert issued.site_bills("--tariffs", issued.issue(YEAR, "second")).out == before[0].out
    assert issued.site_bills("--tariffs", "study").rows.set_index("component").at["unit_rate_1", "quantity"] == 80
    swap(issued.folder / "data.csv", ",001,", ",N01,")
    write(issued.area / YEAR / "volumes.csv", "broken")
    added = issued.aggregated_bills()
    assert added.rows["amount_gbp"].tolist() == before[1].rows["amount_gbp"].tolist()
    assert "The study has errors, so it was not compared" in added.err


def test_with_no_final_issue_bills_are_calculated_and_say_so(issued):
    issued.add_customers()
    shutil.rmtree(issued.issue(YEAR, "final"))
    edit_an_inherited_table(issued)
    ran = issued.aggregated_bills()
    assert ran.rows["rate"][0] != issued.issued_rates(YEAR, "second")[RED]
    assert ran.err.startswith("There is no final issue of north 2026-27 in out")
    shutil.copy(issued.area / "2025-26" / "parameters.csv", issued.area / YEAR)
    assert "Warning: north 2026-27\n  There is no final issue" in issued.aggregated_bills().err
    assert "no such folder" in issued.aggregated_bills("--outputs", "elsewhere", expect=1).err


@pytest.mark.parametrize("name", ["manifest.json", "tariffs.csv", "model.duckdb", "inputs/2026-27/parameters.csv"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.unlink(),
        lambda path: append(unlocked(path), "x") if path.suffix != ".duckdb" else unlocked(path).write_bytes(b""),
    ],
)
def test_a_damaged_issue_is_refused_by_name(issued, name, damage):
    issued.add_customers()
    damage(issued.issue(YEAR, "final") / name)
    assert f"issued/final/{name}" in issued.aggregated_bills(expect=1).err


def test_a_damaged_issue_is_never_replaced_by_a_calculation_of_last_year(issued):
    year = next_year(issued.area / YEAR)
    swap(unlocked(issued.issue(YEAR, "final") / "inputs" / YEAR / "volumes.csv"), "1", "2")
    [error] = errors_of(cdcm.calculate, year, outputs=issued.folder / "out")
    assert error.file.endswith("volumes.csv")
    assert "has changed since it was written" in error.message


def test_an_issue_is_compared_and_bridged_with_a_year_folder(issued):
    edit_an_inherited_table(issued)
    sides = issued.issue(YEAR, "final"), issued.area / YEAR
    changes, steps = cdcm.compare(*sides).set_index(RATE)["change"], cdcm.bridge(*sides)
    assert steps.groupby(RATE)["change"].sum()[changes.index].to_dict() == pytest.approx(changes.to_dict())
    assert set(steps.loc[steps["change"].abs() > 1e-9, "step"]) == {"service models", "rounding"}


def test_status_is_not_inherited_and_a_message_says_to_copy_an_inherited_table(issued):
    set_parameter(issued.area / "2025-26", "direct_costs_gbp", 44)
    result = cdcm.calculate(issued.area, year=YEAR)
    assert result.table("parameters")["status"].isna().all()
    assert "copy it into this year's folder" in result.warnings[0].message
    own = cdcm.calculate(issued.area, year="2025-26")
    assert own.table("parameters")["status"].tolist() == ["final"]
    assert "copy it" not in own.warnings[0].message


def test_status_shows_the_issues_and_what_has_moved_and_writes_nothing(issued):
    swap(issued.area / "2025-26" / "time_bands.csv", "\n", "\r\n")
    shutil.copy(issued.area / "2025-26" / "parameters.csv", issued.area / YEAR)
    files = set(issued.folder.rglob("*"))
    row = issued.status().loc[YEAR]
    assert row[["outputs", "latest_issue", "issue_on_record", "study_moved"]].tolist() == [
        "stale",
        "second",
        "final",
        "no",
    ]
    edit_an_inherited_table(issued)
    assert issued.status().loc[YEAR, "moved_inputs"] == "service_models"
    shown = issued.cdcm("status", "study").out
    assert all(words in shown for words in ("Outputs: missing", "Not issued", "has moved since: service_models"))
    assert set(issued.folder.rglob("*")) == files
