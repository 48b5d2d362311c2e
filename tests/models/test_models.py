"""Runs each SQL model on a few rows that can be checked by hand. The cases are in the YAML files beside this one.

A case names its `model`, states the `rule` that it shows, and lists the tables that it is `given`, column by column. A
single value fills its column. Columns that are left out are empty, except `scenario`, which is 0. Tables that are left
out have no rows, except the rules, user types and tariffs, which are those of `year` (by default 2026-27). `expect`
lists columns of the result in the order of the model's key, for the rows that meet any `where`. For a check,
`says` has a phrase from each of its messages.
"""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pytest
import yaml

from cdcm_pipeline.engine.database import identifier
from cdcm_pipeline.engine.lineage import column_lineage
from cdcm_pipeline.engine.sql_files import macro_files, sql_steps
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.rules.years import rules_in_force, start_of
from data_contracts.batch import Batch
from tests.support import ROOT, empty_workspace, read

CASES = [case for path in sorted(Path(__file__).parent.glob("*.yaml")) for case in yaml.safe_load(read(path))]
# These only pick, join or word the figures of other models.
HOLD_NO_FORMULA = {
    "bridge_runs_of_pass",
    "history_factors",
    "listed_load_factors",
    "printed_ehv_tariffs",
    "review_commentary",
    "review_rates_of_pass",
    "review_residuals_of_pass",
    "review_revenues_of_pass",
    "review_runs_of_pass",
    "review_splits_of_pass",
    "target_revenue_used",
}


@pytest.fixture(scope="module")
def workspace():
    """Every macro, the rules, and every other table of the annual run with no rows."""
    workspace = empty_workspace()
    graph = workspace.graph
    workspace.build(*(step.name for step in graph.annual_steps if step.makes_table), checked=False)
    for macro in macro_files().values():
        if set(macro.tables) <= workspace.built:
            for each in (*macro.macros, macro):
                workspace.define(each.text)
    return workspace


def as_rows(columns):
    count = max((len(values) for values in columns.values() if isinstance(values, list)), default=1)
    return {name: values if isinstance(values, list) else [values] * count for name, values in columns.items()}


def supply(workspace, name, columns):
    db, rows = workspace.db, pa.table(as_rows({"scenario": 0, **columns}))
    if name not in workspace.built:  # A command supplies it, so only the case says what its columns are.
        db.load(name, rows.drop_columns("scenario") if name == "llfc_source" else rows)
        return
    types = db.columns(name)
    db.drop(name)
    db.execute(f"create table {name} ({', '.join(f'{identifier(column)} {kind}' for column, kind in types.items())})")
    db.load("given_rows", rows if "scenario" in types else rows.drop_columns("scenario"))
    db.execute(f"insert into {name} by name from given_rows")


def year_rules(year):
    dates = dict.fromkeys(["start_date", "rules_date"], start_of(year))
    return dates | {name: rule.value for name, rule in rules_in_force(year).items()}


def comparable(value):
    if isinstance(value, Decimal | float):
        return pytest.approx(float(value), rel=1e-9, abs=1e-12)
    return value.isoformat() if isinstance(value, date) else value


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['model']}: {case['rule']}")
def test_a_model_gives_the_rows_worked_by_hand(workspace, case):
    step, db = method_graph()[case["model"]], workspace.db
    expected = as_rows(case["expect"])
    db.execute("begin")
    try:
        for name, columns in {"year_rules": year_rules(case.get("year", "2026-27")), **case.get("given", {})}.items():
            supply(workspace, name, columns)
        for name in {"user_types_of_year", "tariffs_of_year"} & set(step.reads) - set(case.get("given", {})):
            db.drop(name)
            db.execute(f"create table {name} as {method_graph()[name].file.text}")
        for macro in step.file.macros:
            db.execute(macro.text)
        order = ", ".join([*map(identifier, step.key), "columns(*)"])
        found = db.arrow(f"from ({step.file.text}\n) where {case.get('where', 'true')} order by {order}").to_pydict()
    finally:
        db.execute("rollback")
    assert {name: [comparable(value) for value in found[name]] for name in expected} == {
        name: [value.isoformat() if isinstance(value, date) else value for value in values]
        for name, values in expected.items()
    }
    for words, message in zip(case["says"], found["message"], strict=True) if "says" in case else ():
        assert words in message


def test_every_model_of_the_annual_run_has_column_lineage(workspace):
    for step in set(workspace.graph.annual_steps) & set(sql_steps()):
        schemas = tuple((name, tuple(workspace.db.columns(name))) for name in step.reads)
        assert step.checks or list(column_lineage(step.file, schemas)) == list(workspace.db.columns(step.name)), (
            step.name
        )


def test_every_blocking_check_has_rows_that_fail_it():
    blocking = {step.name for step in sql_steps() if step.checks and step.severity == "error"}
    assert blocking - {case["model"] for case in CASES if all(as_rows(case["expect"]).values())} == set()


def test_calculated_tariffs_that_break_their_contract_are_refused(workspace):
    check = method_graph()["tariffs_meet_contract"]
    scenarios = Batch.of_one({}).scenarios
    workspace.db.execute("begin")
    try:
        rates = dict.fromkeys(["unit_rate_1", "unit_rate_2", "unit_rate_3", "fixed"], 1.0)
        supply(workspace, "tariffs", {"tariff": "Domestic Aggregated", **rates, "capacity": 2.0})
        [finding] = check.build(Workspace(workspace.graph, Batch(scenarios, {}), workspace.db))
    finally:
        workspace.db.execute("rollback")
    assert (finding.severity, "capacity of Domestic Aggregated" in finding.message) == ("error", True)


def test_every_model_with_a_formula_has_a_case():
    models = {
        path.stem
        for path in (ROOT / "sql").glob("*/*.sql")
        if path.parent.name not in ("checks", "macros", "live_workbook")
    }
    assert models - {case["model"] for case in CASES} - HOLD_NO_FORMULA == set()
