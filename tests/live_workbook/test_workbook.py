"""What the workbook holds, without a spreadsheet program. These fail if a model stops being translatable."""

import re
import shutil
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from cdcm_pipeline.engine.sql_files import SqlFile, SqlStep
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formulas.grid import FIRST_ROW
from cdcm_pipeline.formulas.values import result_of
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.calculate import calculate_years
from cdcm_pipeline.publish.live_workbook.contents import Contents
from cdcm_pipeline.publish.live_workbook.validity import VALID
from cdcm_pipeline.rules.column_words import unit_of
from cdcm_pipeline.study.folders import find_one_year
from data_contracts.inputs import INPUTS
from data_contracts.validation import validate
from tests.support import append, call_cdcm, make_old_year, make_plain_year, read, set_parameter, write

# All are in both Excel 2016 and LibreOffice.
FUNCTIONS = {
    "ABS", "AND", "COUNT", "COUNTA", "EXACT", "EXP", "IF", "IFERROR", "INDEX", "ISBLANK", "ISNUMBER", "LN", "MATCH",
    "MAX", "MIN", "N", "NOT", "OR", "POWER", "PRODUCT", "ROUND", "SQRT", "SUM", "SUMPRODUCT",
}  # fmt: skip
LOOKS_LIKE_A_FORMULA = ["=1+1", "{=SUM(1)}", "https://example.invalid/"]


@pytest.fixture(scope="module", params=["with the PCDM", "profile classes"])
def contents(request, example, tmp_path_factory):
    if request.param == "with the PCDM":
        year = example / "exampleshire" / "2026-27"
    else:
        year = make_old_year(example, tmp_path_factory.mktemp("old") / "2016-17")
    return Contents(calculate_years([find_one_year(year)]).or_refuse().workspace)


@pytest.fixture(scope="module")
def written(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbook")
    year = make_plain_year(example, folder / "study" / "=north" / "2026-27")
    set_parameter(year, "company", "=HYPERLINK(1)")
    for text in LOOKS_LIKE_A_FORMULA:
        append(year / "target_revenue.csv", f"{text},other,1000")
    call_cdcm("workbook", folder / "study", "--area", "=north", "--year", "2026-27", "--out", folder / "model.xlsx")
    return year, folder / "model.xlsx"


@pytest.fixture(scope="module")
def book(written):
    return openpyxl.load_workbook(written[1])


def all_cells(book):
    return (cell for sheet in book for row in sheet.iter_rows() for cell in row)


def test_every_model_translates_and_stores_what_the_database_holds(contents):
    assert len(contents.models) > 35
    for name in contents.models:
        table, key = contents.translator.tables[name], list(method_graph()[name].key)
        ours = pd.DataFrame([list(map(result_of, row)) for row in table.rows], columns=table.columns)
        theirs = pd.DataFrame(contents.workspace.db.rows(f"from {name}"), columns=table.columns)
        ours, theirs = (each.sort_values(key, ignore_index=True) for each in (ours, theirs))
        pd.testing.assert_frame_equal(ours, theirs, check_dtype=False, rtol=1e-9, atol=1e-5, obj=name)


def test_every_calculated_number_has_a_unit(contents):
    lacking = {
        f"{name}.{column}"
        for name in contents.models.keys() - {"tariffs"}
        for column, value in contents.translator.tables[name].records()[0].items()
        if isinstance(result_of(value), float) and not unit_of(column)
    }
    assert not lacking, "End each name with its unit, or add the unit to rules/column_words.py."


def test_the_checks_refuse_the_same_edits_as_the_contracts(contents):
    """The contracts' rules are Python, so `sql/live_workbook/` restates those that an edited number can break."""
    base, graph = contents.workspace.batch, method_graph()
    for sheet in contents.inputs:
        if not sheet.contract.rules or not base.has_rows(sheet.name):
            continue
        rows = base.tables[sheet.name]
        edits = [
            (row, column.name, value)
            for column in sheet.contract.columns.values()
            if column.kind == "number"
            for row in range(min(len(rows), 2 if sheet.name == "volumes" else 25))
            for value in (0, 0.3, 1, rows[column.name][row] + 0.01, *([None] if column.nullable else []))
        ]
        batch = replace(base, tables={name: base.tables[name] for name in (sheet.name, "service_models")})
        batch = batch.copies([0] * len(edits))
        for scenario, (row, column, value) in enumerate(edits):
            batch.tables[sheet.name].loc[scenario * len(rows) + row, column] = value

        def refused(contract, batch=batch):
            return {each.scenario for each in validate(batch, [contract]) if each.severity == "error"}

        out_of_range = refused(replace(sheet.contract, rules=()))
        workspace = Workspace(graph, batch)
        workspace.build(*(check.name for check in graph.checks_on(sheet.name) if check.group == "live_workbook"))
        disagreed = (workspace.failed_scenarios() ^ refused(sheet.contract)) - out_of_range
        assert not [(sheet.name, *edits[scenario]) for scenario in sorted(disagreed)]


def test_stored_tariffs_are_those_of_tariffs_csv_under_the_validity(written):
    year, file = written
    stored = openpyxl.load_workbook(file, data_only=True, read_only=True)
    above, (headings, *rows) = (list(stored["Tariffs"].values)[part] for part in (slice(4), slice(FIRST_ROW - 1, None)))
    expected = call_cdcm("tariffs", year, "--format", "csv").rows.drop(columns=["area", "year"])
    pd.testing.assert_frame_equal(pd.DataFrame(rows, columns=headings), expected, check_exact=True)
    assert stored.sheetnames[:2] == ["Start", "Tariffs"]
    assert stored["Start"]["A3"].value == above[3][0] == VALID


def test_only_inputs_are_unlocked_and_each_has_its_range(book):
    assert all(sheet.protection.sheet for sheet in book)
    unlocked = [cell for cell in all_cells(book) if not cell.protection.locked]
    assert {"parameters", "volumes", "target_revenue"} <= {cell.parent.title for cell in unlocked} <= set(INPUTS)
    for cell in unlocked:
        assert cell.data_type == "n"
        assert any(cell.coordinate in rule.sqref for rule in cell.parent.data_validations.dataValidation)
    [(sheet, place)] = book.defined_names["power_factor"].destinations
    [rule] = [rule for rule in book[sheet].data_validations.dataValidation if place.replace("$", "") in rule.sqref]
    assert (0 < float(rule.formula1) < 1e-9, float(rule.formula2)) == (True, 1)


def test_each_parameter_names_its_cell(book):
    for name in INPUTS["parameters"].columns:
        [(sheet, place)] = book.defined_names[name].destinations
        assert book[sheet][place].offset(column=-1).value == name


def test_a_models_sheet_has_its_description_paragraph_and_units(book):
    step, sheet = method_graph()["operating_rates"], book["operating_rates"]
    assert [sheet["A2"].value, sheet["A3"].value] == [step.description, step.law]
    assert [cell.value for cell in sheet["B"][FIRST_ROW - 2 :][:3]] == [
        "£",
        "operating_expenditure_gbp",
        "=direct_costs_gbp+network_rates_gbp+indirect_costs_gbp*indirect_cost_share",
    ]


def test_formulas_use_common_functions_and_users_text_stays_text(book):
    formulas = "\n".join(cell.value for cell in all_cells(book) if cell.data_type == "f")
    assert set(re.findall(r"([A-Za-z_.]+)\(", formulas)) <= FUNCTIONS
    texts = {cell.value for cell in all_cells(book) if cell.data_type == "s" and not cell.hyperlink}
    for text in (*LOOKS_LIKE_A_FORMULA, "=HYPERLINK(1)"):
        assert text in texts
        assert text not in formulas


def test_sql_that_cannot_be_translated_is_refused_by_name(written, tmp_path, monkeypatch):
    original = method_graph()["operating_rates"].source_file
    changed = read(original).replace("parameters.direct_costs_gbp", "cbrt(pow(parameters.direct_costs_gbp, 3))")
    step = SqlStep(SqlFile(write(tmp_path / "network" / original.name, changed)))
    monkeypatch.setitem(method_graph().steps, step.name, step)
    ran = call_cdcm("workbook", written[0], "--out", tmp_path / "model.xlsx", expect=1)
    assert "operating_rates" in ran.err
    assert "CBRT(" in ran.err
    assert not (tmp_path / "model.xlsx").exists()


@pytest.mark.parametrize(
    ("out", "reason"),
    [("model.csv", ".xlsx file"), ("north/2026-27/model.xlsx", "inputs"), ("north/sites.xlsx", "inputs")],
)
def test_a_harmful_destination_is_refused(year, out, reason):
    study = year.parent.parent
    assert reason in call_cdcm("workbook", study, "--out", study / out, expect=1).err
    assert not (study / out).exists()


def test_bad_input_leaves_an_earlier_workbook_as_it_was(written, year, tmp_path):
    earlier = shutil.copy(written[1], tmp_path / "model.xlsx")
    set_parameter(year, "power_factor", 1.5)
    assert "power_factor" in call_cdcm("workbook", year, "--out", earlier, expect=1).err
    assert earlier.read_bytes() == written[1].read_bytes()
