"""Reads and writes an LDNO's reports. The law fixes the order of their columns, but not their headings."""

import io
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import xlwt

from cdcm_pipeline.files.atomic import replace_file
from cdcm_pipeline.files.cells import text_of
from cdcm_pipeline.files.text_files import is_workbook, read_bytes
from cdcm_pipeline.files.workbook_reading import Workbook
from cdcm_pipeline.problems import refusal
from cdcm_pipeline.study.loading import checked
from cdcm_pipeline.study.tables import Grid, Table, grid_of_file, headings_of, read_table
from data_contracts.billing import NESTED_REPORT, NIL_RETURN, SITE_REPORT
from data_contracts.contract import Contract

# With its headings, a sheet then has the 65,536 rows that the format allows.
ROWS_ON_A_SHEET = 65_535


def read_report(path: Path) -> tuple[Contract, pd.DataFrame]:
    """A site-specific or a nested network's report, told apart by their widths. Raises InputError."""
    content = read_bytes(path, str(path))
    if is_workbook(content):
        workbook = Workbook(content, str(path))
        grids = [Grid(f"{path}, sheet {name}", workbook.rows(name)) for name in workbook.sheet_names]
    else:
        grids = [grid_of_file(path, str(path), SITE_REPORT)]
    width = max(
        (place + 1 for grid in grids for row in grid.rows[:50] for place, cell in enumerate(row) if text_of(cell)),
        default=0,
    )
    contract = next((each for each in (SITE_REPORT, NESTED_REPORT) if len(each.columns) == width), None)
    if contract is None:
        raise refusal(
            f"This has {width} columns, but a site-specific report has {len(SITE_REPORT.columns)}, "
            f"and a nested network's has {len(NESTED_REPORT.columns)}. Check that it is the right file.",
            str(path),
        )
    whole = Table()
    for grid in grids:
        first = next((number for number, row in enumerate(grid.rows) if _is_data(row, contract)), len(grid.rows))
        rows = [row if number >= first and NIL_RETURN not in row else [] for number, row in enumerate(grid.rows)]
        table = read_table(Grid(grid.file, [headings_of(contract), *rows], grid.delimiter, first_row=0), contract)
        whole.records += table.records
        whole.problems += table.problems
    return contract, checked(whole, contract)


def _is_data(row: Any, contract: Contract) -> bool:
    """Whether a row is data. Titles and headings have no digit where the month belongs."""
    place = list(contract.columns).index("month")
    cells = [text_of(cell) for cell in row]
    return sum(map(bool, cells)) > place and any(
        character.isdigit() for cell in cells[place:] for character in cell[:1]
    )


def write_report(path: Path, rows: pd.DataFrame) -> None:
    """Write a report as an Excel 2003 file, as Schedules 19 and 21 require."""
    workbook = xlwt.Workbook(encoding="utf-8")
    heading, text = xlwt.easyxf("font: bold on; borders: bottom thin"), xlwt.easyxf(num_format_str="@")
    for number, first in enumerate(range(0, max(len(rows), 1), ROWS_ON_A_SHEET), start=1):
        sheet = workbook.add_sheet("Report" if number == 1 else f"Report {number}")
        sheet.set_panes_frozen(True)
        sheet.set_horz_split_pos(1)
        for column, name in enumerate(rows.columns):
            sheet.col(column).width = 256 * 20
            sheet.write(0, column, name, heading)
        for row, values in enumerate(rows.iloc[first : first + ROWS_ON_A_SHEET].to_numpy(object).tolist(), start=1):
            for column, value in enumerate(values):
                if isinstance(value, str | date):
                    sheet.write(row, column, str(value)[:32_767], text)
                elif pd.notna(value):
                    sheet.write(row, column, value)
    content = io.BytesIO()
    workbook.save(content)
    replace_file(path, [content.getvalue()])
