"""The input workbook: filled in as an analyst would, it gives what the same figures give as CSV files."""

import csv
import re
import shutil

import openpyxl
import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.example import write_example
from cdcm_pipeline.input_workbook.starting import write_blank_study
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.study.folders import find_years
from cdcm_pipeline.study.loading import load_years
from data_contracts.forms import label_columns
from data_contracts.inputs import INPUTS
from tests.support import call_cdcm, errors_of, make_old_year, make_plain_year, read

HEADING_ROW = 5


def headings(sheet):
    return [cell.value for cell in sheet[HEADING_ROW]]


def rows(sheet):
    """Each row's cells, by heading."""
    return [dict(zip(headings(sheet), cells, strict=True)) for cells in sheet.iter_rows(min_row=HEADING_ROW + 1)]


def row_named(sheet, name):
    return next(row for row in rows(sheet) if next(iter(row.values())).value == name)


def type_in(book, folder):
    """Types each CSV file's figures on the rows listed for them, or else on the next free row."""
    for path in folder.glob("*.csv"):
        sheet, contract = book[path.stem], INPUTS[path.stem]
        labels = ("parameter",) if contract.by_parameter else label_columns(contract)
        listed = {tuple(row[name].value for name in labels): row["Your notes (not read)"].row for row in rows(sheet)}
        listed = {key: number for key, number in listed.items() if any(key)}
        free = max(listed.values(), default=HEADING_ROW)
        for record in csv.DictReader(read(path).splitlines()):
            number = listed.get(tuple(record[name] for name in labels)) or (free := free + 1)
            for name, text in record.items():
                is_number = name in contract.number_columns or (name == "value" and re.fullmatch(r"-?[\d.]+", text))
                sheet.cell(
                    number, headings(sheet).index(name) + 1, (float(text) if is_number else text) if text else None
                )


def problems_of(year):
    return load_years(find_years(year)).problems


@pytest.fixture(scope="module")
def plain(example, tmp_path_factory):
    return make_plain_year(example, tmp_path_factory.mktemp("plain") / "north" / "2026-27")


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blank")
    call_cdcm("init", folder, "--blank", "--area", "north", "--year", "2026/27", "--edcm")
    return folder / "north" / "2026-27" / "inputs.xlsx"


@pytest.fixture(scope="module")
def following(plain, tmp_path_factory):
    path = tmp_path_factory.mktemp("following") / "next.xlsx"
    call_cdcm("next-year", plain.parent, "--out", path)
    return path


def saved(book, year):
    year.mkdir(parents=True, exist_ok=True)
    book.save(year / "inputs.xlsx")
    return year


def test_the_blank_workbook_explains_itself_and_has_no_figures(blank):
    book = openpyxl.load_workbook(blank)
    tables = [name for name in book.sheetnames if name in INPUTS]
    assert book.sheetnames[0] == "Guide"
    assert set(tables) <= {cell.value for cell in book["Guide"]["A"]}
    assert {"ldno_discounts", "time_band_hours", "forecast", "edcm_sites"} <= set(tables)
    assert not [cell for name in tables for row in book[name] for cell in row if isinstance(cell.value, int | float)]
    assert [row["tariff"].value for row in rows(book["volumes"])] == tariff_names("2026-27")
    assert [row["parameter"].value for row in rows(book["parameters"])] == list(INPUTS["parameters"].columns)

    rate = row_named(book["parameters"], "rate_of_return")
    assert (rate["value"].number_format, rate["Range (not read)"].value) == ("0.00%", "Usually 2% to 9%.")
    assert row_named(book["parameters"], "direct_costs_gbp")["value"].number_format == "£#,##0"
    meaning, unit = (cell.value for cell in book["network_levels"]["B"][2:4])
    assert (meaning.startswith("Gross cost"), "Usually" in meaning, unit) == (True, True, "£")
    lists = [rule.formula1 for rule in book["target_revenue"].data_validations.dataValidation if rule.type == "list"]
    assert ["outside_cdcm" in each for each in lists] == [True]


def test_each_needed_sheet_that_is_blank_is_refused_by_name_and_nothing_else_is(blank):
    problems = problems_of(blank.parent)
    needed = [name for name, contract in INPUTS.items() if contract.required and contract.applies_in("2026-27")]
    assert sorted(problem.file for problem in problems) == sorted(
        f"2026-27/inputs.xlsx, sheet {name}" for name in needed
    )
    assert all("still blank" in problem.message for problem in problems)


@pytest.mark.slow
def test_a_year_typed_in_gives_its_tariffs_and_a_cell_left_out_is_named(blank, plain, tmp_path):
    book = openpyxl.load_workbook(blank)
    type_in(book, plain)
    typed, expected = calculate(saved(book, tmp_path / "north" / "2026-27")), calculate(plain)
    assert (typed.tariffs.equals(expected.tariffs), typed.warnings) == (True, [])

    cost = row_named(book["parameters"], "direct_costs_gbp")["value"]
    cost.value = rows(book["target_revenue"])[0]["amount_gbp"].value = None
    for band in ("red", "amber", "green", "black"):
        row_named(book["peaking_probabilities"], "HV")[band].value = None
    parameter, level, revenue = problems_of(saved(book, tmp_path / "north" / "2026-27"))
    assert (parameter.row, revenue.column, "HV" in level.message) == (cost.row, "amount_gbp", True)


@pytest.mark.slow
def test_last_years_figures_are_shown_but_never_read(following, plain, tmp_path):
    book = openpyxl.load_workbook(following)
    domestic = row_named(book["volumes"], "Domestic Aggregated")
    last_year = next(csv.DictReader(read(plain / "volumes.csv").splitlines()))
    assert (domestic["mpans"].value, domestic["Last year's mpans (not read)"].value) == (
        None,
        float(last_year["mpans"]),
    )

    area = shutil.copytree(plain.parent, tmp_path / "north")
    errors = [each for each in problems_of(saved(book, area / "2027-28")) if each.severity == "error"]
    assert {each.table for each in errors} == {"volumes", "target_revenue"}

    for name in ("volumes", "target_revenue"):
        for row in rows(book[name]):
            for column in INPUTS[name].number_columns:
                row[column].value = row[f"Last year's {column} (not read)"].value
    row_named(book["parameters"], "rate_of_return")["Last year's value (not read)"].value = 0.5
    loaded = load_years(find_years(saved(book, area / "2027-28")))
    assert loaded.problems == []
    assert loaded.batch.source(0, "parameters").file == "2026-27/parameters.csv"

    domestic["rate_3_mwh"].value = None
    [forgotten] = problems_of(saved(book, area / "2027-28"))
    assert (forgotten.severity, forgotten.row, forgotten.column) == ("warning", HEADING_ROW + 1, "rate_3_mwh")


@pytest.mark.slow
def test_withdrawn_tariffs_are_shown_only_as_last_years(example, tmp_path):
    old = make_old_year(example, tmp_path / "north" / "2020-21")
    call_cdcm("next-year", old.parent, "--out", path := old.parent / "2021-22" / "inputs.xlsx")
    book = openpyxl.load_workbook(path)
    volumes = rows(book["volumes"])
    assert [row["tariff"].value for row in volumes if row["tariff"].value] == tariff_names("2021-22")
    assert "Domestic Two Rate" in [row["Last year's tariff (not read)"].value for row in volumes]
    assert "unit_rate_splits" not in book.sheetnames
    needed = {sheet.title for sheet in book if sheet.sheet_properties.tabColor}
    assert needed == {each.table for each in problems_of(path.parent) if each.severity == "error"}
    assert "load_characteristics" in needed


def test_nothing_is_overwritten_or_put_in_the_wrong_year(following, plain, blank, tmp_path):
    before = following.read_bytes()
    assert "never overwritten" in call_cdcm("next-year", plain.parent, "--out", following, expect=1).err
    assert following.read_bytes() == before
    assert "never overwritten" in call_cdcm("init", blank.parent, "--blank", expect=1).err
    assert (
        "is 2027-28"
        in call_cdcm("next-year", plain.parent, "--out", tmp_path / "2030-31" / "inputs.xlsx", expect=1).err
    )
    assert "cannot name" in errors_of(write_blank_study, tmp_path, "../north", "2026-27")[0].message
    assert list(tmp_path.iterdir()) == []


def test_a_sheet_with_only_headings_still_means_none_unless_it_is_a_form(plain, tmp_path):
    area = shutil.copytree(plain.parent, tmp_path / "north")
    book = openpyxl.Workbook()
    book.create_sheet("customer_contributions").append(["supply", "level", "share"])
    for name in ("volumes.csv", "target_revenue.csv"):
        shutil.copy(plain / name, saved(book, area / "2027-28"))
    assert load_years(find_years(area / "2027-28")).batch.tables["customer_contributions"].empty


@pytest.mark.slow
@pytest.mark.parametrize("with_edcm", [False, True])
def test_the_example_as_workbooks_has_no_warning_and_can_be_followed(tmp_path, with_edcm):
    for name in ("csv", "xlsx"):
        write_example(tmp_path / name, as_workbooks=name == "xlsx", with_edcm=with_edcm)
    as_files, as_sheets = (call_cdcm("tariffs", tmp_path / name, "--format", "csv").out for name in ("csv", "xlsx"))
    assert as_sheets == as_files
    call_cdcm("check", tmp_path / "xlsx", "--strict")
    call_cdcm("next-year", tmp_path / "xlsx", "--out", tmp_path / "next.xlsx")
    assert ("edcm_sites" in openpyxl.load_workbook(tmp_path / "next.xlsx").sheetnames) == with_edcm


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", ["real/wpd-swest/2022-23", "real/spen-spd/2021-22", "pcdm/enwl/2022-23", "profile-classes/ukpn-lpn/2016-17"]
)
def test_a_real_area_typed_into_the_blank_workbook_gives_its_expected_tariffs(shared, tmp_path, case):
    _, area, year = case.split("/")
    path = write_blank_study(tmp_path, area, year)
    book = openpyxl.load_workbook(path)
    type_in(book, shared / "cases" / case)
    printed = call_cdcm("tariffs", saved(book, path.parent), "--format", "csv").out.splitlines()
    expected = read(shared / "cases" / "expected" / case / "tariffs.csv").splitlines()
    assert [line.split(",", 2)[2] for line in printed] == expected
