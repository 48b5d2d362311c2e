"""Edits a workbook as a user would, and has LibreOffice recalculate it."""

import re
import shutil
import subprocess
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

_STORED_RESULT = re.compile(r'(?: t="\w+")?(><f>[^<]*</f>)<v>[^<]*</v>')


def edited_copy(source, target, edits):
    """Set the cells in `{(sheet, column, row): value}`, and wipe every stored result."""
    names = CalamineWorkbook.from_path(source).sheet_names
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for part in old.namelist():
            text = old.read(part).decode()
            if match := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", part):
                text = _STORED_RESULT.sub(r"\1", text)
                assert "</f><v" not in text
                for (sheet, column, row), value in edits.items():
                    if sheet == names[int(match[1]) - 1]:
                        text = _with_cell(text, xl_rowcol_to_cell(row, column), value)
            new.writestr(part, text)
    return target


def _with_cell(xml, name, value):
    if isinstance(value, str):
        content = f' t="inlineStr"><is><t>{escape(value)}</t></is>'
    else:
        content = ">" if value is None else f"><v>{value!r}</v>"
    cell = f'<c r="{name}"{content}</c>'
    xml, found = re.subn(rf'<c r="{name}"[^>]*?(/>|>.*?</c>)', cell, xml, count=1)
    return xml if found else xml.replace("</sheetData>", f'<row r="{name[1:]}">{cell}</row></sheetData>')


@cache
def _profile():
    return tempfile.TemporaryDirectory()


def recalculated(files, folder):
    """One call for all the files, since starting LibreOffice is slow."""
    office = shutil.which("soffice") or pytest.skip("LibreOffice is not on the PATH.")
    profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=1800)
    return [CalamineWorkbook.from_path(folder / file.name) for file in files]


def cells(book, sheet):
    """An empty cell, or an error, is ''."""
    return book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
