"""The schedule of charges: real ones read, and ours written and read back."""

import openpyxl
import pytest

from cdcm_pipeline import calculate, compare
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formats.schedule.read import Schedule
from cdcm_pipeline.publish.outputs import annual_graph
from cdcm_pipeline.study.folders import find_years
from cdcm_pipeline.study.loading import load_file, load_years
from data_contracts.inputs import INPUTS
from data_contracts.inputs.time_bands import span_mask
from tests.support import errors_of, read, set_parameter, swap, table, write

ANNEX_1 = "Annex 1 LV, HV and UMS charges"
CHELLOW_WEEKDAYS = "Monday to Friday (Including Bank Holidays) "


def write_schedule(year, out):
    workspace = Workspace(annual_graph(), load_years(find_years(year)).batch, files_folder=out)
    (out / "schedule_of_charges_xlsx").mkdir(parents=True)
    workspace.build(*annual_graph()["schedule_of_charges_xlsx"].reads)
    workspace.run(annual_graph()["schedule_of_charges_xlsx"])
    return out / "schedule_of_charges_xlsx" / "schedule_of_charges.xlsx", [
        each.message for each in workspace.problems()
    ]


def half_hours_by_band(time_bands):
    masks = {}
    for span in time_bands.itertuples():
        key = (span.scheme, span.band, span.days)
        masks[key] = masks.get(key, False) | span_mask(span.from_date, span.to_date, span.start, span.end)
    return {key: mask.tobytes() for key, mask in masks.items()}


@pytest.fixture(scope="module")
def schedule(example, tmp_path_factory):
    path, warnings = write_schedule(example / "exampleshire" / "2026-27", tmp_path_factory.mktemp("schedule"))
    assert warnings == []
    return path


def test_the_published_workbooks_read_as_their_tables(shared, cdcm):
    workbooks = sorted((shared / "published" / "workbooks").glob("*.xlsx"))
    assert len(workbooks) == 8
    for path in workbooks:
        area, year = shared / "published" / path.stem[:-8], path.stem[-7:]
        ran = cdcm("read-schedule", path, "--format", "csv")
        assert ran.out == read(area / year / "tariffs.csv")
        assert len(Schedule(path).adders) >= 158
        assert len(Schedule(path).llfcs) >= 32
        if path.stem == "spen-spm-2022-23":
            assert "[month]" in ran.err
            assert "8 tariffs missing" in ran.err
            assert cdcm("read-schedule", path, "--time-bands").code == 1
        else:
            assert half_hours_by_band(Schedule(path).time_bands) == half_hours_by_band(
                table(area / "2022-23" / "time_bands.csv")
            )


@pytest.mark.parametrize("name", ["ssen-sepd-2022", "wpd-westm-2022"])
def test_llfcs_as_typed_read_as_their_clean_tables(shared, name):
    typed = load_file(shared / "data" / "llfc" / f"{name}-as-typed.csv", INPUTS["llfcs"])
    assert typed[["llfc", "tariff"]].equals(table(shared / "data" / "llfc" / f"{name}.csv"))


@pytest.mark.slow
def test_every_real_areas_schedule_reads_back(shared, tmp_path):
    for year in sorted((shared / "cases" / "pcdm").glob("*/2022-23")):
        path, _ = write_schedule(year, tmp_path / year.parent.name)
        assert compare(
            path, shared / "cases" / "expected" / "pcdm" / year.parent.name / "2022-23" / "tariffs.csv"
        ).empty
        assert half_hours_by_band(Schedule(path).time_bands) == half_hours_by_band(table(year / "time_bands.csv"))


def test_our_schedule_reads_back_without_a_warning(schedule, example, cdcm):
    year = example / "exampleshire" / "2026-27"
    assert compare(schedule, year).empty
    assert Schedule(schedule).warnings() == []
    assert half_hours_by_band(
        cdcm("read-schedule", schedule, "--time-bands", "--format", "csv").rows
    ) == half_hours_by_band(table(year / "time_bands.csv"))
    assert (
        cdcm("read-schedule", schedule, "--llfcs", "--format", "csv").out.splitlines()[1] == "001,Domestic Aggregated"
    )
    assert len(cdcm("read-schedule", schedule, "--adders", "--format", "csv").rows) == 158


def test_it_has_what_a_billing_system_needs(schedule):
    book = openpyxl.load_workbook(schedule)
    assert any(name.startswith("Annex 5 ") for name in book.sheetnames)
    rows = list(book[ANNEX_1].iter_rows(values_only=True))
    assert [(row[0], row[6]) for row in rows[4:9]] == [
        ("Time periods", None),
        (CHELLOW_WEEKDAYS + "All Year", CHELLOW_WEEKDAYS + "March to October Inclusive"),
        ("Saturday and Sunday All Year", CHELLOW_WEEKDAYS + "November to February Inclusive"),
        ("Saturday and Sunday All Year", "Saturday and Sunday All Year"),
        ("Notes", "Notes"),
    ]
    assert rows[7][1:5] == (None,) * 4
    assert (rows[10][0], rows[11][:2]) == ("Tariff name", ("Domestic Aggregated or CT with Residual", "001, A01"))
    assert all(isinstance(rate, int | float) for row in rows[11:43] for rate in row[3:6])


def test_the_tnuos_mapping_is_as_a_distributor_publishes_it(shared, schedule):
    def mapping(path):
        book = openpyxl.load_workbook(path, read_only=True, data_only=True)
        assert book.sheetnames.index("TNUoS Mapping") == book.sheetnames.index("Residual Charging Bands") + 1
        rows = book["TNUoS Mapping"].iter_rows(min_row=3, max_row=41, max_col=2, values_only=True)
        return [(name.lower(), band) for name, band in rows if name]

    assert mapping(schedule) == mapping(shared / "published" / "workbooks" / "enwl-2025-26.xlsx")


def test_a_year_before_2025_26_has_no_tnuos_mapping(year, tmp_path):
    path, _ = write_schedule(year.rename(year.with_name("2024-25")), tmp_path)
    assert "TNUoS Mapping" not in openpyxl.load_workbook(path).sheetnames


def test_a_floored_band_shows_its_whole_residual_and_its_adders(year, tmp_path, schedule):
    swap(year / "target_revenue.csv", "472000000", "250000000")
    sheet, unfloored = (
        openpyxl.load_workbook(path)["Residual Charging Bands"]
        for path in (write_schedule(year, tmp_path)[0], schedule)
    )
    assert (sheet.max_column, unfloored.max_column) == (10, 6)
    band, _, _, _, charge, fixed, *units = (cell.value for cell in sheet[17][1:])
    result = calculate(year)
    groups = result.table("residual_groups").merge(result.table("residual_shares")).set_index(["user_type", "band"])
    share = groups.at[("HV Site Specific", "Band 4"), "residual_by_group_gbp"]
    mpans = result.table("equivalent_volumes").set_index(["user_type", "band", "component"])["quantity"]
    assert (band, charge) == (4, pytest.approx(share / mpans["HV Site Specific", "Band 4", "fixed"]))
    assert charge < 10 * fixed * 3.65 < 0
    assert max(units) < 0


def test_an_unusual_season_reads_back_and_draws_a_warning(year, tmp_path):
    write(
        year / "time_bands.csv",
        read(year / "time_bands.csv").replace("11-01,02-29", "10-15,02-10").replace("03-01,10-31", "02-11,10-14"),
    )
    path, warnings = write_schedule(year, tmp_path / "out")
    assert half_hours_by_band(Schedule(path).time_bands) == half_hours_by_band(table(year / "time_bands.csv"))
    assert "Chellow will reject this whole file" in warnings[0]
    assert "in G6 and G7, and clear I6:K6 and I7:K7" in warnings[0]


def test_closed_llfcs_have_their_own_column_and_what_an_import_needs_is_named(year, tmp_path):
    codes = table(year / "llfcs.csv").query("llfc != '026'")
    write(year / "llfcs.csv", codes.assign(closed=codes["llfc"] == "A01").to_csv(index=False))
    swap(year / "parameters.csv", "gsp_group,_E\n", "")
    path, warnings = write_schedule(year, tmp_path / "out")
    annex = openpyxl.load_workbook(path)[ANNEX_1]
    assert (annex["B12"].value, annex["K12"].value) == ("001", "A01")
    assert Schedule(path).llfcs.query("closed == 'yes'")["llfc"].tolist() == ["A01"]
    assert warnings[0].startswith("The LLFCs are blank for LV Sub Generation Aggregated, so")
    assert "Add gsp_group to parameters.csv" in warnings[1]


def test_what_was_not_given_is_blank_with_a_warning(year, tmp_path, cdcm):
    write(
        year / "time_band_hours.csv",
        "scheme,band,hours\n"
        + "".join(
            f"{band},2920\n"
            for band in (
                "metered,red",
                "metered,amber",
                "metered,green",
                "unmetered,black",
                "unmetered,yellow",
                "unmetered,green",
            )
        ),
    )
    (year / "time_bands.csv").unlink()
    (year / "llfcs.csv").unlink()
    set_parameter(year, "company", "=1+1")
    set_parameter(year, "gsp_group", "L")
    path, warnings = write_schedule(year, tmp_path / "out")
    assert [warning[:15] for warning in warnings] == ["The time bands ", "The LLFCs are b", "The LDNO tariff"]
    company = openpyxl.load_workbook(path.with_name("schedule_of_charges_GSP_L.xlsx"))["Overview"]["B4"]
    assert (company.value, company.data_type) == ("=1+1", "s")
    assert len(cdcm("read-schedule", path, "--format", "csv").rows) == 77


def edited(schedule, tmp_path, sheet, cell, value):
    book = openpyxl.load_workbook(schedule)
    book[sheet][cell] = value
    book.save(tmp_path / "edited.xlsx")
    return tmp_path / "edited.xlsx"


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("A13", "Domestic Unrestricted", "not a tariff"),
        ("A13", "DOMESTIC  aggregated", "again"),
        ("D12", "tbc", "not a number"),
        ("D12", "#REF!", "Mend the formula"),
        ("H12", 3.5, "has no capacity rate"),
        ("G11", "Notes", "heading of fixed"),
    ],
)
def test_a_bad_schedule_is_refused_with_its_sheet_and_cell(schedule, tmp_path, cell, value, words):
    [error] = errors_of(lambda: Schedule(edited(schedule, tmp_path, ANNEX_1, cell, value)).tariffs)
    assert error.file.endswith(ANNEX_1)
    assert error.message.startswith(f"Cell {cell}")
    assert words in error.message


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "words"),
    [
        (ANNEX_1, "B6", "16:00 - 18:00", "gap on weekdays, 18:00 to 19:00"),
        ("Residual Charging Bands", "E6", 3571, "3,571 is stale"),
        (ANNEX_1, "D12", 1.0005, "more decimals"),
    ],
)
def test_a_lesser_fault_is_a_warning(schedule, tmp_path, sheet, cell, value, words):
    [warning] = Schedule(edited(schedule, tmp_path, sheet, cell, value)).warnings()
    assert words in warning.message


def test_another_workbook_is_not_a_schedule(tmp_path):
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    assert "not a schedule of charges" in errors_of(Schedule, tmp_path / "other.xlsx")[0].message
