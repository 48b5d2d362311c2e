"""Every SQL file keeps the conventions that the graph, the assets and the manual rest on."""

import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.engine.sql_files import SqlFile, SqlStep, macro_files
from cdcm_pipeline.method.assemble import method_graph
from tests.support import empty_workspace, write

STEPS = [step for step in method_graph().steps.values() if isinstance(step, SqlStep)]


def test_every_model_has_a_description_a_paragraph_and_a_key():
    assert [step.name for step in STEPS if not step.description or not (step.checks or (step.law and step.key))] == []


def test_every_name_in_a_header_or_query_is_a_step():
    named = {name for step in STEPS for name in (*step.reads, step.checks) if name}
    assert named - set(method_graph().steps) == set()


def test_every_macro_is_used():
    assert {macro.path.stem for step in STEPS for macro in step.file.macros} == set(macro_files())


def test_inputs_are_parsed_from_the_query(tmp_path):
    query = "-- A test.\nwith own as (select 1 from a) select 'from c' from own join b using (x), merge_thin_bands('d')"
    assert SqlFile(write(tmp_path / "model.sql", query)).tables == ("a", "b", "band_groupings", "d")


@pytest.mark.slow
def test_every_table_of_the_annual_run_has_its_key_and_no_two_rows_share_it(example):
    result = calculate(example, year="2027-28")
    for step in method_graph().annual_steps:
        if isinstance(step, SqlStep) and step.makes_table and not step.is_view:
            assert step.key[0] == "scenario" or all(method_graph()[name].group == "rules" for name in step.reads)
            assert not result.table(step.name).duplicated(list(step.key)).any(), step.name


@pytest.mark.parametrize("step", [step for step in STEPS if step.idle_columns], ids=lambda step: step.name)
def test_an_idle_model_has_the_columns_of_its_query(step):
    workspace = empty_workspace()
    workspace.build(step.name, *step.reads, checked=False)
    for macro in step.file.macros:
        workspace.define(macro.text)
    workspace.db.execute(f"create table queried as {step.file.text}")
    assert list(workspace.db.columns(step.name).items()) == list(workspace.db.columns("queried").items())
