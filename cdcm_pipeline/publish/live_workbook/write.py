"""Puts the sheets in order, confirms that their formulas give the tariffs, and writes the file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from xlsxwriter.utility import xl_rowcol_to_cell

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files import atomic
from cdcm_pipeline.files.workbook_writing import RATE_FORMATS, writing
from cdcm_pipeline.formulas.values import Formula, UntranslatableError, result_of
from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.publish.live_workbook.contents import Contents
from cdcm_pipeline.publish.live_workbook.front import STATUS, draw_front
from cdcm_pipeline.publish.live_workbook.inputs import GivenSheet
from cdcm_pipeline.publish.live_workbook.pages import SheetPlan, draw
from cdcm_pipeline.publish.live_workbook.validity import Validity, validity_of
from cdcm_pipeline.rules.facts import rule_table
from data_contracts.contract import Column, Contract


def write_workbook(workspace: Workspace, path: Path) -> None:
    """Write the workbook of a workspace of one year, whose tariffs have been built. Raises InputError."""
    scenario = workspace.batch.scenarios.iloc[0]
    title = f"CDCM tariffs: {scenario['area']}, {scenario['year']}"
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / "draft.xlsx"
        try:
            _write(Contents(workspace), title, draft)
        except UntranslatableError as error:
            message = f"No workbook was written. {error} The other commands are not affected."
            raise InputError([Problem(message, "error", scenario["area"], scenario["year"])]) from None
        atomic.replace_file(path, [draft.read_bytes()])


def _write(contents: Contents, title: str, path: Path) -> None:
    validity = validity_of(contents.guards, contents.tests)
    _confirm(contents, validity)
    plans = list(_plans(contents, validity, title))
    with writing(path, title) as book:
        draw_front(book, title, contents, validity.sentence, plans)
        for plan in plans:
            draw(book, plan, Formula("validity", validity.sentence.result))
        for name, (sheet, column, row) in {**contents.translator.names, "validity": STATUS}.items():
            book.workbook.define_name(name, f"='{sheet}'!{xl_rowcol_to_cell(row, column, True, True)}")


def _confirm(contents: Contents, validity: Validity) -> None:
    """Refuse unless the formulas, which were evaluated apart from the database, give the same rates as it does."""
    if not validity.is_valid.result:
        raise UntranslatableError(f"With these inputs it would say: {validity.sentence.result}")
    ours = [tuple(map(result_of, row)) for row in contents.translator.tables["tariffs"].rows]
    if ours != contents.workspace.db.rows("from tariffs order by position"):
        raise UntranslatableError("With these inputs its formulas would not give the same rates as the SQL.")


def _plans(contents: Contents, validity: Validity, title: str) -> Iterator[SheetPlan]:
    graph = contents.workspace.graph
    units = {row["component"]: row["unit"] for row in rule_table("components").rows}
    description = f"{title}. {graph['tariffs'].description}"
    yield SheetPlan(
        contents.models["tariffs"], "result", description, graph["tariffs"].law, units=units, formats=RATE_FORMATS
    )
    for sheet in contents.inputs:
        if sheet.contract:
            yield _input_plan(contents.workspace, sheet, sheet.contract)
    for sheet in contents.held:
        yield SheetPlan(sheet.block.sheet, "held as given", graph[sheet.name].description, graph[sheet.name].law)
    # Each folder's models stand together, in the order in which the folders are finished.
    last_of_group = {graph[name].group: place for place, name in enumerate(contents.models)}
    for name, model in sorted(contents.models.items(), key=lambda each: last_of_group[graph[each[0]].group]):
        if name != "tariffs":
            step = graph[name]
            yield SheetPlan(model, "calculation", step.description, step.law, notes=step.column_notes)
    yield SheetPlan(validity.checks, "check", "What must be true for these formulas to give the same tariffs as cdcm.")
    yield SheetPlan(
        contents.tests, "check", "The tests behind each check, row by row, and a count of the cells edited."
    )
    yield SheetPlan(contents.originals, "check", "A copy of the inputs, against which edits are found.")


def _input_plan(workspace: Workspace, sheet: GivenSheet, contract: Contract) -> SheetPlan:
    sources = [source for source in workspace.batch.sources.get(0, []) if source.table == contract.name]
    origin = "; ".join(f"{'Derived from ' if each.how == 'derived' else ''}{each.file}" for each in sources)
    plan = SheetPlan(sheet.block.sheet, "input", contract.description, origin, inputs=sheet.inputs)
    columns = contract.columns.values()
    if contract.by_parameter:
        plan.remarks = {"unit": [each.unit for each in columns], "meaning": list(map(_meaning, columns))}
    else:
        plan.notes = {each.name: _meaning(each) for each in columns}
        plan.units = {each.name: each.unit for each in columns}
    return plan


def _meaning(column: Column) -> str:
    return f"{column.description} {column.allowed_range.capitalize()}." if column.limits else column.description
