"""The review pack's workbook, tables and report, from a real run of the example with awkward text in it."""

import re
import shutil
import zipfile

import duckdb
import openpyxl
import pytest
from playwright.sync_api import sync_playwright

from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, tariff_names
from tests.publish.reading import (
    code_names_in,
    printed_pages,
    printed_workbook,
    report_text,
    text_heights_in_points,
    workbook_text,
)
from tests.support import call_cdcm, chromium, read, set_parameter, swap, table, write

MARKUP = "<b>bold</b><script>document.title='ran'</script>"


@pytest.fixture(scope="module")
def outputs(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    year = shutil.copytree(example, folder / "study") / "exampleshire" / "2027-28"
    swap(year / "forecast.csv", "New price control", "=1+1")
    swap(year / "target_revenue.csv", "Incentives", "@SUM(A1)")
    set_parameter(year, "company", MARKUP)
    write(year / "commentary.md", f"=2+2\n{MARKUP}\n")
    call_cdcm("run", year, "--out", folder / "out")
    return folder / "out" / "exampleshire" / "2027-28"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium())


@pytest.fixture
def page(browser, outputs):
    page = browser.new_page(viewport={"width": 360, "height": 740})
    page.requests = []
    page.on("request", lambda request: page.requests.append(request.url))
    page.goto((outputs / "report.html").as_uri())
    return page


def test_the_workbook_has_a_sheet_a_year_native_charts_and_no_formula(outputs):
    book = openpyxl.load_workbook(outputs / "annual_review_pack.xlsx")
    years = [f"Tariffs {year}-{year - 1999}" for year in range(2026, 2032)]
    first = ["Cover", "Rates", "Commentary", "Typical bills", "Bridge", "Revenue"]
    assert book.sheetnames == [*first, *years, "Inputs", "Volumes", "Notes"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {"=1+1", "=2+2", "@SUM(A1)", MARKUP} <= {cell.value for cell in cells}
    assert any("does not claim to satisfy Schedule 20" in str(cell.value) for cell in book["Cover"]["A"])
    assert sum("charts/chart" in name for name in zipfile.ZipFile(outputs / "annual_review_pack.xlsx").namelist()) == 3


def test_the_tables_agree_with_the_tariffs_and_keep_text_as_text(outputs):
    pack = outputs / "review_pack"
    tariffs = table(pack / "tariffs.csv").set_index("year")
    assert tariffs.loc["2027-28"].reset_index(drop=True).equals(table(outputs / "tariffs.csv"))
    bridge = table(pack / "bridge.csv").set_index(["year", "tariff", "component"])
    fixed = tariffs[tariffs["tariff"] == "Domestic Aggregated"]["fixed"]
    assert bridge.at[("2027-28", "Domestic Aggregated", "fixed"), "movement"] == pytest.approx(
        fixed["2027-28"] - fixed["2026-27"]
    )
    assert ",'=1+1" in read(pack / "inputs.csv")
    assert table(pack / "commentary.csv").query("source == 'analyst'")["text"].tolist() == ["'=2+2", MARKUP]


def test_neither_output_has_a_code_name_or_a_second_way_of_writing_years(outputs):
    # How each half-hourly file was read is told in the file's own headings.
    report = report_text(outputs / "report.html").split("How each half-hourly file was read")[0]
    assert code_names_in(report) == code_names_in(workbook_text(outputs / "annual_review_pack.xlsx")) == set()


def test_a_study_with_no_edcm_shows_nothing_of_it(outputs):
    assert not re.search('id="ehv"|EDCM (sites|tariffs)|super-red', read(outputs / "report.html"))
    assert "EHV" not in openpyxl.load_workbook(outputs / "annual_review_pack.xlsx", read_only=True).sheetnames


def test_the_years_ahead_are_in_order(outputs):
    spans = re.findall(r"<dt>(.*?)</dt>", read(outputs / "report.html"))
    assert spans == ["2028/29", "2029/30", "2030/31", "2031/32", "2028/29 to 2031/32"]


def test_the_database_holds_the_workings(outputs):
    with duckdb.connect(str(outputs / "model.duckdb"), read_only=True) as db:
        assert db.execute("select count(*) from tariffs").fetchall() == [(222,)]
        assert db.execute("select count(*) > 0 from yardstick_terms where level = 'HV'").fetchall() == [(True,)]


@pytest.mark.slow
def test_the_report_is_offline_fits_a_phone_and_shows_text_as_text(page):
    assert len(page.requests) == 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("h1").inner_text() == MARKUP
    assert page.locator("script, b").count() == 0
    assert page.locator("svg[role=img]").count() == 8


@pytest.mark.slow
def test_a_rate_opens_to_parts_that_sum_to_it(page):
    button = page.locator("td > button").nth(3)
    button.click()
    parts = page.locator("[popover]:visible tbody td:nth-child(2)").all_inner_texts()
    assert sum(map(float, parts)) == pytest.approx(float(button.inner_text()), abs=1e-5)


@pytest.mark.slow
def test_in_print_no_table_is_wider_than_the_page(page):
    page.set_viewport_size({"width": 718, "height": 1000})
    page.emulate_media(media="print")
    assert not page.get_by_role("cell", name="LDNO 0000: Unmetered Supplies").is_visible()
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 718
    assert page.get_by_role("cell", name="LDNO 0000: Unmetered Supplies").is_visible()


@pytest.mark.slow
def test_the_report_prints_on_a_few_pages_with_the_main_tariffs_on_one(page, tmp_path):
    page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    pages = printed_pages(tmp_path / "report.pdf")
    assert len(pages) <= 6
    [tariffs] = [text for text in pages if "Tariffs for 2027/28" in text]
    assert all(name in tariffs for name in tariff_names("2027-28", boundary=ALL_THE_WAY))


@pytest.mark.slow
def test_the_pack_prints_legibly_on_about_twenty_pages(outputs, tmp_path):
    pdf = printed_workbook(outputs / "annual_review_pack.xlsx", tmp_path)
    pages = printed_pages(pdf)
    assert 18 <= len(pages) <= 22
    assert min(text_heights_in_points(pdf)) >= 6.5
    assert not re.search(r"###|[0-9a-f]{64}", "".join(pages))
