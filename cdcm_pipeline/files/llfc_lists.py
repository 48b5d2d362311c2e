"""Reads LLFCs as distributors type them in Annex 1: lists, ranges and bare numbers, open and closed."""

import re
from collections.abc import Sequence
from datetime import date
from difflib import get_close_matches
from typing import Any

import pandas as pd

from cdcm_pipeline.files.cells import parse_llfc, plain, text_of
from cdcm_pipeline.files.sheets import Sheet, tariff_rows
from cdcm_pipeline.problems import InputError, Problem, quoted

_NONE = {"", "na", "none", "tbc"}
_OPEN, _CLOSED = "openllf", "closedllf"
# Where Annex 1 has them: columns B and K.
_USUAL_COLUMNS = {_OPEN: 1, _CLOSED: 10}


def llfc_columns(headings: Sequence[Any]) -> dict[int, bool]:
    """The columns of LLFCs in a row of headings like Annex 1's, each with whether its codes are closed.

    A misspelt heading is known by its likeness; or, in a whole row of Annex 1, by its position.
    """
    texts = [plain(text_of(cell)) for cell in headings]
    is_annex = texts[:1] == ["tariffname"]
    is_whole = is_annex and "".join(texts[9:10]).startswith("reactive")
    columns: dict[int, bool] = {}
    for kind, usual in _USUAL_COLUMNS.items():
        places = [place for place, text in enumerate(texts) if text.startswith(kind)]
        if is_annex and not places:
            places = [place for place, text in enumerate(texts) if get_close_matches(text[: len(kind)], [kind], 1, 0.8)]
        columns |= dict.fromkeys(places or ([usual] if is_whole else []), kind == _CLOSED)
    return columns


def misspelt_headings(sheet: Sheet) -> list[Problem]:
    row = sheet.find_row("tariffname") or 0
    return [
        sheet.problem(
            f"Found {quoted(sheet.text(row, column))}, which is read as {'Closed' if is_closed else 'Open'} LLFCs.",
            row,
            column,
            "warning",
        )
        for column, is_closed in llfc_columns(sheet.rows[row]).items()
        if sheet.text(row, column) and not plain(sheet.text(row, column)).startswith((_OPEN, _CLOSED))
    ]


def llfcs_in(cell: object) -> list[str]:
    """The LLFCs that a cell lists. Raises ValueError, whose text completes "Found 'x', …"."""
    if isinstance(cell, date):
        raise ValueError("a range of LLFCs that a spreadsheet has turned into a date. Retype it as text.")
    if isinstance(cell, int | float):  # A spreadsheet takes the list 964,965 for a number.
        cell = f"{cell:,}".removesuffix(".0")
    text = re.sub(r"\s*(?:[-\u2013]|\bto\b)\s*", "-", text_of(cell))
    if plain(text) in _NONE:
        return []
    codes = []
    for word in filter(None, re.split(r"[\s,;&/]+|\band\b", text)):
        first, is_range, last = word.partition("-")
        codes += _range(parse_llfc(first), parse_llfc(last)) if is_range else [parse_llfc(word)]
    return codes


def _range(first: str, last: str) -> list[str]:
    prefix = first.rstrip("0123456789")
    digits = first[len(prefix) :], last[len(prefix) :]
    if not (last.startswith(prefix) and all(each.isdigit() for each in digits) and first <= last):
        raise ValueError(f"in which {first}-{last} is not a rising range of LLFCs. List them one by one.")
    return [f"{prefix}{number:0{len(digits[0])}d}" for number in range(int(digits[0]), int(digits[1]) + 1)]


def llfc_table(sheet: Sheet) -> pd.DataFrame:
    """The LLFCs of a sheet headed like Annex 1, as `llfc, tariff, closed, row`. Raises InputError."""
    problems: list[Problem] = []
    heading = sheet.find_row("tariffname") or 0
    columns = llfc_columns(sheet.rows[heading])
    found: dict[tuple[str, str], tuple[str, int]] = {}
    for row, tariff in tariff_rows(sheet, problems):
        for column, is_closed in columns.items():
            try:
                for code in llfcs_in(sheet.cell(row, column)):
                    found.setdefault((code, tariff), ("yes" if is_closed else "no", row + 1))
            except ValueError as reason:
                problems.append(sheet.problem(f"Found {quoted(sheet.text(row, column))}, {reason}", row, column))
    if not problems and not columns:
        problems.append(sheet.problem("There is no heading `Open LLFCs`. Restore it.", heading, _USUAL_COLUMNS[_OPEN]))
    if problems:
        raise InputError(problems)
    rows = [(*pair, *details) for pair, details in sorted(found.items())]
    return pd.DataFrame(rows, columns=["llfc", "tariff", "closed", "row"])
