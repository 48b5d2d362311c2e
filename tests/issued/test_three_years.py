"""An area lives through three years of runs, issues and edits."""

import json
import shutil

import pytest

from tests.issued.years import RATE, Years, rates_in, unlocked
from tests.orchestration.running import Ran
from tests.publish.reading import code_names_in, report_text, workbook_text
from tests.support import next_year, read, set_parameter, swap, table, write

pytestmark = pytest.mark.slow

FIRST, SECOND, THIRD = "2026-27", "2027-28", "2028-29"


def run(years, year):
    return years.cdcm("run", "study", "--year", year)


def issue(years, year, label):
    return years.cdcm("issue", "study", "--year", year, "--label", label)


def assert_pack_has(years, year, earlier, label):
    """The pack of `year` has the rates and the target of an earlier year's issue, and says so."""
    pack, issued = years.outputs(year) / "review_pack", years.issue(earlier, label)
    shown = rates_in(table(pack / "tariffs.csv").query(f"year == '{earlier}'"))
    assert shown.to_dict() == years.issued_rates(earlier, label).to_dict()
    target = table(pack / "revenue.csv").set_index("line").at["Target revenue", earlier]
    assert target == json.loads(read(issued / "manifest.json"))["figures"]["target_revenue_gbp"]
    assert repr(label) in table(pack / "cover.csv").set_index("item").at[f"Tariffs, {earlier}", "value"]
    used = json.loads(read(years.outputs(year) / "manifest.json"))["earlier_issues"]
    assert {each["year"]: each["label"] for each in used}[earlier] == label


def test_last_years_figures_and_the_bills_stay_the_issues(year, tmp_path):
    years = Years(tmp_path)
    years.add_customers()
    run(years, FIRST)
    issue(years, FIRST, "indicative")
    swap(year / "target_revenue.csv", "472000000", "480000000")
    set_parameter(year, "status", "final")
    run(years, FIRST)
    issue(years, FIRST, "final")
    bills = [years.site_bills().out, years.aggregated_bills().out]
    assert bills[1] == years.aggregated_bills("--tariffs", "study").out

    # The reissue can be explained, and a supplier can tell which is the later.
    sides = [years.issue(FIRST, label) for label in ("indicative", "final")]
    steps = years.cdcm("compare", *sides, "--bridge", "--format", "csv").rows
    moved = years.issued_rates(FIRST, "final") - years.issued_rates(FIRST, "indicative")
    assert steps.groupby(RATE)["change"].sum().to_dict() == pytest.approx(moved.to_dict())
    for name in ("schedule_of_charges.xlsx", "schedule_of_charges_GSP_E.xlsx", "annual_review_pack.xlsx"):
        assert "This is issue 2, 'final', of " in workbook_text(sides[1] / name)
        assert "This is issue" not in workbook_text(years.outputs(FIRST) / name)
    assert years.status().loc[FIRST, ["outputs", "study_moved"]].tolist() == ["current", "no"]

    # The second year is started by editing the first year's files, which it inherits.
    second = next_year(year, SECOND)
    swap(year / "service_models.csv", "Single phase service,480", "Single phase service,600")
    swap(year / "target_revenue.csv", "480000000", "470000000")
    write(year / "time_bands.csv", read(year / "time_bands.csv").replace("16:00", "15:00"))
    write(sides[1] / "covering letter.txt", "Dear supplier")
    assert "These files now differ from issue 2, 'final'" in run(years, SECOND).err
    assert_pack_has(years, SECOND, FIRST, "final")
    assert [years.site_bills().out, years.aggregated_bills().out] == bills
    published = years.outputs(SECOND)
    bridge = table(published / "review_pack" / "bridge.csv").query(f"year == '{SECOND}'").set_index(RATE)
    moved = rates_in(table(published / "tariffs.csv")) - years.issued_rates(FIRST, "final")
    assert bridge["movement"][moved.index].to_dict() == pytest.approx(moved.to_dict())
    assert bridge["gap to record"].abs().max() > 1
    for text in (workbook_text(published / "annual_review_pack.xlsx"), report_text(published / "report.html")):
        assert "The tariffs for 2026/27 are those of issue 2, 'final'" in text
        assert "Indicative use-of-system charges" in text
    issue(years, SECOND, "first")

    # The third year starts with no working files, and after more edits to both.
    shutil.rmtree(tmp_path / "out" / ".work")
    next_year(second, THIRD)
    swap(second / "target_revenue.csv", "480000000", "490000000")
    swap(year / "service_models.csv", "Single phase service,600", "Single phase service,550")
    run(years, THIRD)
    assert_pack_has(years, THIRD, FIRST, "final")
    assert_pack_has(years, THIRD, SECOND, "first")
    assert [years.site_bills().out, years.aggregated_bills().out] == bills
    assert years.status()["outputs"].tolist() == ["stale", "stale", "current"]

    # Reissuing the second year makes the third stale, and Dagster's sensor runs it again.
    shutil.copy(year / "parameters.csv", second)
    run(years, SECOND)
    run(years, THIRD)
    assert "The label is 'draft', but the schedule says Final" in issue(years, SECOND, "draft").err
    assert years.status().loc[THIRD, "why_stale"] == "an earlier year's issues changed"
    ran = Ran(tmp_path / "study", tmp_path / "out")
    requests = {each.partition_key: each for _ in range(2) for each in ran.tick()}
    assert [key.to_user_string() for key in requests[f"north/{THIRD}"].asset_selection] == ["earlier_issues"]
    assert "earlier_issues: the issued tariffs changed" in " ".join(run(years, THIRD).out.split())
    assert_pack_has(years, THIRD, SECOND, "draft")

    # A sandbox is told that the issues are not its own, and an edited manifest is refused.
    sandbox = shutil.copytree(years.area, tmp_path / "sandbox" / "north")
    assert "made by another study" in years.cdcm("bill", "aggregated", sandbox, "data.csv").err
    assert "made by another study" not in years.aggregated_bills().err
    swap(unlocked(sides[0] / "manifest.json"), '"status": "indicative"', '"status": "final"')
    assert "manifest has changed since it was issued" in years.aggregated_bills(expect=1).err
    assert "indicative/manifest.json" in years.cdcm("run", "study", "--year", THIRD, expect=1).err


def test_a_first_years_pack_says_that_it_has_no_bridge(issued, tmp_path):
    year = (issued.area / "2025-26").rename(issued.area / SECOND)
    shutil.rmtree(issued.area / FIRST)
    shutil.copyfile(issued.issue(FIRST, "final") / "tariffs.csv", year / "previous_tariffs.csv")
    issued.cdcm("run", "study", "--out", "first")
    published = tmp_path / "first" / "north" / SECOND
    for text in (workbook_text(published / "annual_review_pack.xlsx"), report_text(published / "report.html")):
        assert "There is no bridge without last year's inputs." in text
        assert not code_names_in(text)
    shown = table(published / "review_pack" / "tariffs.csv").query(f"year == '{FIRST}'")
    assert rates_in(shown).to_dict() == issued.issued_rates(FIRST, "final").to_dict()
    assert FIRST not in table(published / "review_pack" / "revenue.csv")


def test_an_ehv_site_is_billed_at_the_issues_rates_and_periods(edcm_year, tmp_path):
    years = Years(tmp_path)
    year = edcm_year(years.area, FIRST)
    years.add_customers()
    swap(years.area / "sites.csv", "site,from_date,to_date,user_type,band", "site,from_date,to_date,llfc,ehv")
    swap(years.area / "sites.csv", "LV Site Specific,1", "903,yes")
    swap(year / "super_red_periods.csv", "11-01,02-29", "04-01,03-31")
    set_parameter(year, "status", "final")
    run(years, FIRST)
    issue(years, FIRST, "final")
    before = years.site_bills()
    assert before.out == years.site_bills("--tariffs", "study").out
    assert before.rows.set_index("component").at["super_red", "quantity"] > 0
    swap(year / "super_red_periods.csv", "04-01,03-31", "11-01,02-29")
    swap(year / "edcm_sites.csv", ",32000,", ",90000,")
    after = years.site_bills()
    assert after.out == before.out != years.site_bills("--tariffs", "study").out
    assert all(words in after.err for words in ("now gives other rates", "These super-red periods are not those"))
