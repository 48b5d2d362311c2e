"""Writes a year's input workbook, and never over another file."""

import os
from dataclasses import replace
from pathlib import Path

from cdcm_pipeline.files.workbook_writing import writing
from cdcm_pipeline.input_workbook.guide import write_guide
from cdcm_pipeline.input_workbook.plan import Plan
from cdcm_pipeline.input_workbook.sheets import write_sheet
from cdcm_pipeline.input_workbook.validation import DropDowns
from cdcm_pipeline.problems import refusal
from cdcm_pipeline.study.folders import Area, AreaYear
from cdcm_pipeline.study.loading import read_unchecked
from data_contracts.inputs import INPUTS

WORKBOOK_NAME = "inputs.xlsx"


def refuse_if_taken(path: Path) -> None:
    if os.path.lexists(path):
        raise refusal("This already exists, and is never overwritten. Give a new file's name.", str(path))


def write_workbook(path: Path, plan: Plan) -> None:
    """Write the workbook whole, or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    forms, drop_downs = plan.forms(), DropDowns(plan.year)
    try:
        with writing(draft, f"Tariff inputs for {plan.area}, {plan.year}") as book:
            write_guide(book, plan, forms)
            for form in forms:
                write_sheet(book, form, drop_downs)
            drop_downs.write_lists(book.workbook)
        refuse_if_taken(path)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def with_what_is_carried(plan: Plan, area: Area) -> Plan:
    """The plan, with the tables that its year would take from the area's earlier years and history."""
    sources = read_unchecked({0: AreaYear(area, plan.year)}, INPUTS).sources[0]
    words = {"inherited": "taken from", "derived": "calculated from"}
    carried = {each.table: f"{words[each.how]} {_origin(each.file, each.how)}" for each in sources if each.how in words}
    return replace(plan, carried=carried)


def _origin(file: str, how: str) -> str:
    """Where a table would come from, in words, such as "2026-27" or "the half-hourly history"."""
    folder, _, rest = file.partition("/")
    if not rest:
        return "the half-hourly history"
    tables = [name for name in INPUTS if f"/{name}." in file or f"sheet {name}," in f"{file},"]
    return folder if how == "inherited" else f"{', '.join(tables)}, as in {folder} unless you fill that in"
