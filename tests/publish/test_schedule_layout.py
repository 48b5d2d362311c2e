"""How our schedule looks to a supplier: its sheets, shading, frozen panes and printed pages."""

import shutil
import subprocess

import openpyxl
import pytest

from cdcm_pipeline import compare
from cdcm_pipeline.analysis.tariff_sets import read_ehv_tariffs
from cdcm_pipeline.example import EDCM_TABLES_FOLDER
from cdcm_pipeline.formats.schedule.read import Schedule
from cdcm_pipeline.formats.schedule.write_time_bands import super_red_rows
from cdcm_pipeline.study.loading import load_file
from data_contracts.inputs import INPUTS
from tests.publish.test_schedule import ANNEX_1, write_schedule
from tests.support import append, call_cdcm, errors_of, make_old_year, swap, table, write

RED, AMBER, GREEN, BLACK, YELLOW, GREY, NONE = "F4B6B6", "FFDD99", "BFE3B4", "000000", "FFFF66", "D9D9D9", None
CHRISTMAS = "days,from_date,to_date,start,end\nweekdays,11-01,12-21,17:00,19:00\nweekdays,01-05,02-29,17:00,19:00\n"


@pytest.fixture(scope="module")
def full(example, tmp_path_factory):
    """A year with the EDCM and loss factors, its schedule, and the warnings."""
    year = tmp_path_factory.mktemp("full") / "exampleshire" / "2027-28"
    shutil.copytree(example / "exampleshire" / "2026-27", year, ignore=shutil.ignore_patterns("forecast*"))
    for path in [*EDCM_TABLES_FOLDER.glob("edcm_*"), *(example / "exampleshire" / "2027-28").glob("loss_*")]:
        shutil.copyfile(path, year / path.name)
    swap(year / "edcm_parameters.csv", "closed", "open")
    write(year / "super_red_periods.csv", CHRISTMAS)
    sites = table(year / "edcm_sites.csv")
    sites.loc[len(sites), ["site", "category", "export_exempt_kva"]] = ["=Exempt", 0, 500]
    write(year / "edcm_sites.csv", sites.to_csv(index=False))
    for slot in ("night", "winter peak", "winter weekday", "other"):
        append(year / "loss_sites.csv", f"Wind farm,{slot},-10,5,4.9,12")
    codes = table(year / "llfcs.csv")
    write(
        year / "llfcs.csv",
        codes.assign(profile_classes=codes["llfc"].map({"001": "1 or 2", "A01": "02"})).to_csv(index=False),
    )
    return year, *write_schedule(year, tmp_path_factory.mktemp("out"))


@pytest.fixture(scope="module")
def book(full):
    return openpyxl.load_workbook(full[1])


def shades(sheet, name, columns="DEFGHIJ"):
    row = next(cell.row for cell in sheet["A"] if cell.value == name)
    fills = [sheet[f"{column}{row}"].fill for column in columns]
    return [fill.fgColor.rgb[2:] if fill.patternType else NONE for fill in fills]


def texts(sheet):
    return " | ".join(" ".join(str(cell).split()) for row in sheet.values for cell in row if cell is not None)


def test_our_annex_2_reads_back_exactly(full):
    year, path, warnings = full
    schedule = Schedule(path)
    assert schedule.ehv_sites.rows.equals(read_ehv_tariffs(year).rows)
    assert "=Exempt" in schedule.ehv_sites.rows["site"].tolist()
    assert schedule.ehv_sites.warnings == []
    assert super_red_rows(schedule.super_red_periods) == super_red_rows(table(year / "super_red_periods.csv"))
    assert not [each for each in warnings if "Annex 2" in each or "Chellow" in each]


def test_the_overview_links_to_every_annex_in_order(book):
    assert [name.split()[1] for name in book.sheetnames[1:]] == [
        "1",
        "2",
        "2a",
        "2b",
        "4",
        "5",
        "7",
        "Charging",
        "Mapping",
    ]
    assert [cell.value for cell in book["Overview"]["A"] if cell.hyperlink] == book.sheetnames[1:]


def test_annexes_2a_and_2b_list_one_side_each(book):
    both = list(book["Annex 2 EHV charges"].values)
    assert both[5][0] == "Monday to Friday Nov to Feb (excluding 22nd Dec to 4th Jan inclusive)"
    for name, columns in {
        "Annex 2a Import": [0, 1, 2, 6, 8, 9, 10, 11],
        "Annex 2b Export": [3, 4, 5, 6, 12, 13, 14, 15],
    }.items():
        expected = [tuple(row[each] for each in columns) for row in both[8:] if row[columns[-1]] is not None]
        assert [row for row in book[name].values if row[-1] is not None] == expected
        assert len(expected) > 3


def test_annex_5_has_the_periods_then_the_generic_factors_then_the_sites(book, full):
    rows = {row[0]: row[1:] for row in book["Annex 5 LLFs"].values}
    assert [cell.value for cell in book["Annex 5 LLFs"][5]][1:5] == ["Winter peak", "Winter weekday", "Night", "Other"]
    assert rows["Metered voltage"] == ("Period 1", "Period 2", "Period 3", "Period 4", "Associated LLFC")
    assert rows["Saturday and Sunday All Year"][:4] == (None, None, "00:30 - 07:30", "00:00 - 00:30\n07:30 - 24:00")
    assert rows["Low-voltage network"][-1] == "001, 003, 009"
    # 1 + (24.92 - 24.5) / 22 at the winter peak, and 1 + (8.27 - 8.1) / 17 at night.
    assert rows["Steel works"] == (1.019, 1.017, 1.01, 1.014, "901")
    names = list(rows)
    assert names.index("Steel works") < names.index("Generation") < names.index("Wind farm")


def test_a_rate_has_its_bands_colour_and_one_that_does_not_apply_is_grey(book):
    assert shades(book[ANNEX_1], "Unmetered Supplies") == [BLACK, YELLOW, GREEN, GREY, GREY, GREY, GREY]
    assert shades(book[ANNEX_1], "LV Generation Site Specific") == [RED, AMBER, GREEN, NONE, GREY, GREY, NONE]
    assert shades(book["Annex 4 LDNO charges"], "LDNO HV: Unmetered Supplies", "DE") == [BLACK, YELLOW]
    assert shades(book["Annex 2 EHV charges"], "903", "EIJMN") == [GREY, RED, NONE, GREY, GREY]


def test_no_sheet_freezes_more_than_four_rows(book):
    assert book[ANNEX_1].freeze_panes == "B1"
    assert max(sheet[sheet.freeze_panes or "A1"].row for sheet in book) == 5


def test_the_profile_classes_are_an_input(book, tmp_path):
    assert [book[ANNEX_1][cell].value for cell in ("C12", "C13")] == ["1, 2", "2"]
    assert book["Annex 4 LDNO charges"]["C12"].value == "1, 2"
    faulty = ["9", "8-5", "05-Aug", "0.1"]
    rows = "".join(f"{code},Domestic Aggregated,{text}\n" for code, text in enumerate([*faulty, "3 to 8 or 0"]))
    path = write(tmp_path / "llfcs.csv", "llfc,tariff,profile_classes\n" + rows)
    assert [each.row for each in errors_of(load_file, path, INPUTS["llfcs"])] == [2, 3, 4, 5]


def test_an_old_year_shades_only_time_bands_and_explains_what_it_lacks(example, tmp_path):
    year = make_old_year(example, tmp_path / "north" / "2012-13")
    path, _ = write_schedule(year, tmp_path / "out")
    book = openpyxl.load_workbook(path)
    annex = book[ANNEX_1]
    assert shades(annex, "Domestic Unrestricted", "DEF") == [NONE, GREY, GREY]
    assert shades(annex, "Domestic Two Rate", "DEF") == [NONE, NONE, GREY]
    assert shades(annex, "LV UMS (Pseudo HH Metered)", "DEF") == [RED, AMBER, GREEN]
    assert all(words in texts(annex) for words in ("Unit charge 1 (red if", "and Unmetered Prop", "no rate of its own"))
    assert "Black" not in texts(annex)
    assert book.sheetnames == ["Overview", ANNEX_1, "Annex 4 LDNO charges", "Annex 5 LLFs"]
    assert all(words in texts(book["Overview"]) for words in ("Annex 2", "no pass-through", "no residual bands"))
    assert "blank because" in texts(book["Annex 5 LLFs"])
    assert "no sheet Annex 2" in call_cdcm("read-schedule", path, "--ehv", expect=1).err
    assert compare(path, year).empty


@pytest.mark.slow
def test_every_real_areas_annex_2_reads_back(shared, tmp_path):
    for year in sorted((shared / "cases" / "edcm").glob("*/2022-23")):
        path, warnings = write_schedule(year, tmp_path / year.parent.name)
        assert Schedule(path).ehv_sites.rows.equals(read_ehv_tariffs(year).rows)
        assert any("Add super_red_periods.csv" in each for each in warnings)


@pytest.mark.slow
def test_it_prints_with_annex_1_on_one_page_and_headings_on_every_page(full, tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("LibreOffice and pdftotext are needed.")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, full[1]], check=True)
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "schedule_of_charges.pdf", "-"], text=True)
    pages = text.split("\f")[:-1]
    assert len(pages) <= 15
    assert "###" not in text
    assert all(words in pages[1] for words in ("Time periods", "Domestic Aggregated", "HV Generation", "exclude VAT"))
    assert all("Tariff name" in page for page in pages if "LDNO HV" in page or "LDNO 0000" in page)
