"""The translator alone, on a table of three rows, against DuckDB."""

import pandas as pd
import pytest
import xlsxwriter

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.formulas.context import Constants
from cdcm_pipeline.formulas.grid import FIRST_ROW, Block, Sheet, range_text
from cdcm_pipeline.formulas.tables import Table
from cdcm_pipeline.formulas.translator import Translator
from cdcm_pipeline.formulas.values import UntranslatableError, is_live, reference, result_of
from tests.live_workbook.spreadsheets import cells, edited_copy, recalculated

# The sheet has name in column A, kind in B, x in C and y in D, from row 9. Only y may be null.
COLUMNS = ["name", "kind", "x", "y"]
ROWS = [["a", "odd", 1.0, None], ["b", "even", 2.0, 5.0], ["c", "odd", 3.0, -4.0]]
EDITED = [["a", "odd", 7.0, 0.0], ["b", "even", -2.5, None], ["c", "odd", 0.5, None]]
MACROS = [
    "create or replace macro doubled(amount) as 2 * amount",
    "create or replace macro odd_rows(source) as table select name, x from query_table(source) where kind = 'odd'",
]

# Each query, and the formula in the second column of its first row.
FORMULAS = {
    "select name, -x * (x - 1) / (2 * x) as v from t": "=-t!C9*(t!C9-1)/(2*t!C9)",
    "select name, -pow(x, 2) + 100 / 365 as v from t": "=-POWER(t!C9,2)+100/365",
    "select name, doubled(x + 1) as v from t": "=2*(t!C9+1)",
    "select name, if(upper(kind) = 'ODD', x * 1 + 0, 0) as v from t": "=t!C9",
    "select name, x + y as v from t": '=IF(t!D9="","",t!C9+t!D9)',
    "select name, coalesce(y, 0) as v from t": '=IF(t!D9="",0,t!D9)',
    "select name, case when x > 2 then 1 when x > 1 then 2 else 3 end as v from t": "=IF(t!C9>2,1,IF(t!C9>1,2,3))",
    "select 'all' as name, fsum(x) as v from t": "=SUM(t!C9:C11)",
    "select kind, max(x) as v from t group by kind": "=MAX(t!C9,t!C11)",
    "select name, x / sum(x) over (partition by kind) as v from t": "=t!C9/SUM(t!C9,t!C11)",
    "select name, x as v from odd_rows('t') anti join (select 'a' as name) using (name)": "=t!C11",
    "select t.name, t.x - u.x as v from t join t as u on t.kind = u.kind and t.name < u.name": "=t!C9-t!C11",
}
QUERIES = [
    *FORMULAS,
    "select name, least(x, y) as low, greatest(y, 1, x) as high, nullif(x, 2) as v, v is null as w from t",
    "select name, y > 0 and x > 1 as a, y > 0 or x > 2 as b, not y between 0 and 5 as c, x in (1, y) as d from t",
    "select kind, sum(y) as a, count(y) as b, avg(y) as c, bool_or(y > 0) as d, bool_and(x > 1) as e "
    "from t group by kind",
    "select min(x) filter (where y < 1) as a, product(1 + x order by name) as b, count(*) as c from t",
    "select name, round(x * 1.25, 1) as a, abs(x)::double as b, if(x > 2, 'High', 'high') = 'high' as c from t",
    "with u as (select name, x * 2 as z from t where kind = 'odd') select name, z from t left join u using (name)",
    "select name, part, v from t unpivot include nulls (v for part in (x, y)) union all select 'd', 'x', 0",
    "select kind, name, x, y from t qualify row_number() over (partition by kind order by x > 0 desc, -x, name) = 1",
    "select kind, x from t qualify row_number() over (partition by kind order by name desc) = 1",
]
UNTRANSLATABLE = {
    "select name, sin(x) as v from t": "SIN(x)",
    "select name, if(kind = 'none', x % 2, 0) as v from t": "x % 2",
    "select name, x::integer as v from t": "CAST(x AS INT)",
    "select median(x) as v from t": "MEDIAN(x)",
    "select sum(distinct x) as v from t": "SUM(DISTINCT x)",
    "select sum(x) over (order by name) as v from t": "SUM(x) OVER (ORDER BY name)",
    "select x - (select max(x) from t) as v from t": "SELECT MAX(x) FROM t",
    "select distinct x from t": "distinct",
    "select x from t limit 1": "limit",
    "select x from t union select y from t": "union all",
    "select x from t except select y from t": "except",
    "select t.x from t full join t as u using (name)": "full join",
    "select x from t qualify rank() over (order by x) = 1": "RANK()",
}


def database(rows):
    db = Database()
    db.load("t", pd.DataFrame(rows, columns=COLUMNS))
    for macro in MACROS:
        db.execute(macro)
    return db


@pytest.fixture(scope="module")
def db():
    return database(ROWS)


def translate(db, sql, name="m"):
    given = Block(Sheet("t"), "t", COLUMNS)

    def cell(row, column):
        address = given.address(row, column)
        return reference(range_text(address), ROWS[row][column], nullable=column == 3, address=address)

    translator, sheet = Translator(Constants(db.arrow), MACROS, {}), Sheet(name)
    translator.tables["t"] = Table(COLUMNS, [[*ROWS[row][:2], cell(row, 2), cell(row, 3)] for row in range(3)])
    guards = translator.model(name, sql, db.arrow(sql).column_names, sheet)
    return sheet, guards


def assert_same_rows(found, expected):
    assert len(found) == len(expected)
    for row in expected:
        assert pytest.approx(list(row)) in found


@pytest.mark.parametrize(("sql", "formula"), FORMULAS.items())
def test_formulas_read_as_a_person_would_write_them(db, sql, formula):
    sheet, _ = translate(db, sql)
    assert sheet.formula_text(sheet.blocks[0].rows[0][1]).replace("'", "") == formula


@pytest.mark.parametrize("sql", QUERIES)
def test_stored_results_are_those_of_the_database(db, sql):
    sheet, guards = translate(db, sql)
    assert_same_rows([list(map(result_of, row)) for row in sheet.blocks[0].rows], db.rows(sql))
    assert not guards


@pytest.mark.parametrize(
    ("sql", "tests"),
    [
        ("select name from t where kind = 'odd' and x > 2", {"a | odd": "NOT(t!C9>2)", "c | odd": "t!C11>2"}),
        ("select x from t where name = 'b' group by x", {"b | even": "t!C10=2"}),
    ],
)
def test_rows_that_an_input_chooses_are_guarded(db, sql, tests):
    _, guards = translate(db, sql)
    assert {guard.row: guard.test.text.replace("'", "") for guard in guards} == tests


@pytest.mark.parametrize(("sql", "construct"), UNTRANSLATABLE.items())
def test_sql_that_cannot_be_translated_names_the_model_and_the_construct(db, sql, construct):
    with pytest.raises(UntranslatableError, match="SQL of my_model") as refused:
        translate(db, sql, "my_model")
    assert construct in str(refused.value)


@pytest.mark.slow
def test_libreoffice_follows_the_database_when_inputs_change(db, tmp_path):
    sheets = {sql: translate(db, sql, f"query {number}")[0] for number, sql in enumerate(QUERIES)}
    with xlsxwriter.Workbook(tmp_path / "queries.xlsx") as book:
        given = book.add_worksheet("t")
        for row, values in enumerate(EDITED, FIRST_ROW):
            given.write_row(row, 0, values)
        for sheet in sheets.values():
            page = book.add_worksheet(sheet.name)
            for block in sheet.blocks:
                for row, values in enumerate(block.rows, FIRST_ROW):
                    page.write_row(row, block.left, [sheet.formula_text(v) if is_live(v) else v for v in values])
    wiped = edited_copy(tmp_path / "queries.xlsx", tmp_path / "wiped.xlsx", {})
    [book], edited = recalculated([wiped], tmp_path / "out"), database(EDITED)
    for sql, sheet in sheets.items():
        result = sheet.blocks[0]
        found = [row[: len(result.columns)] for row in cells(book, sheet.name)[FIRST_ROW:][: len(result.rows)]]
        expected = [["" if value is None else value for value in row] for row in edited.rows(sql)]
        assert_same_rows(as_numbers(found), as_numbers(expected))


def as_numbers(rows):
    """LibreOffice holds a truth value as a number."""
    return [[int(value) if isinstance(value, bool) else value for value in row] for row in rows]
