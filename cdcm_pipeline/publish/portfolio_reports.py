"""Writes an LDNO's reports as real Excel 2003 files, as Schedules 19 and 21 require."""

import io
from datetime import date
from pathlib import Path

import pandas as pd
import xlwt

from cdcm_pipeline.publish.folder_swap import replace_file

# With its headings, a sheet then has the 65,536 rows that the format allows.
ROWS_ON_A_SHEET = 65_535


def write_report(path: Path, rows: pd.DataFrame) -> None:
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
