"""Turns one cell into the value that its column's contract asks for."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cache, lru_cache

import pandas as pd

from cdcm_pipeline.files import dates
from cdcm_pipeline.files.numbers import DecimalMark, parse_number
from cdcm_pipeline.files.workbook_reading import BrokenCell
from cdcm_pipeline.rules.mpans import looks_like_mpan, parse_mpan, parse_mpans
from cdcm_pipeline.rules.years import parse_year
from data_contracts.contract import Column

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))
_PRINTED_EXTRAS = re.compile(r"\s+(or\s+ct|with\s+residual)\b", re.IGNORECASE)
_DASH = re.compile(r"£?\s*[-\u2013\u2014]")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|SPILL|VALUE)!)")
_YES_NO = {"yes": "yes", "y": "yes", "true": "yes", "1": "yes", "no": "no", "n": "no", "false": "no", "0": "no"}


def text_of(cell: object) -> str:
    """A cell as text, trimmed, with single spaces. A whole number has no decimal point."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
        text = " ".join(cell.split())
        if text.startswith(("'=", "'+", "'-", "'@")):  # A leading apostrophe stops Excel from reading a formula.
            return text[1:]
        # People write ="007" to make Excel keep the leading zeros in a CSV file.
        return text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if cell is None or cell is pd.NA or cell is pd.NaT or cell != cell:
        return ""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time() and cell.tzinfo is None:
        return str(cell.date())
    return str(cell)


@lru_cache(4096)
def plain(name: str) -> str:
    """A name or heading without its case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", name.replace("£", "gbp").replace("&", "and")).lower()


@cache
def _spellings(choices: tuple[str, ...]) -> dict[str, str]:
    spellings = {plain(choice): choice for choice in choices}
    # A spreadsheet turns the boundary 0000 into 0, and people write Band 1 as 1.
    aliases = {"0": "0000", **{str(band): f"Band {band}" for band in range(1, 5)}}
    return {**{alias: name for alias, name in aliases.items() if name in choices}, **spellings}


def known_name(text: str, choices: tuple[str, ...]) -> str | None:
    text = text.removesuffix(".0")
    if re.fullmatch(r"[-+.]?\d*[-.,]\d+|[-+]\d+", text):
        return None
    return _spellings(choices).get(plain(_PRINTED_EXTRAS.sub("", text)))


def parse_llfc(cell: object) -> str:
    text = text_of(cell).upper().lstrip("'").removesuffix(".0")  # pandas saves 12 as 12.0 in a column with blanks.
    if not re.fullmatch(r"[0-9A-Z]{1,3}", text):
        raise ValueError("but an LLFC is up to three letters or digits. Format the column as text, and retype it.")
    return text.zfill(3)


def _parse_ssc(cell: object) -> str:
    digits = text_of(cell).removesuffix(".0")
    return digits.zfill(4) if digits.isdigit() else text_of(cell)


def _parse_charging_year(cell: object) -> str:
    year = parse_year(text_of(cell))
    if not year:
        raise ValueError("which is not a charging year. Write it as text, like 2022-23.")
    return year


def _parse_yes_no(cell: object) -> str:
    if text_of(cell).lower() not in _YES_NO:
        raise ValueError("but it must be yes or no. Correct it.")
    return _YES_NO[text_of(cell).lower()]


_PARSERS: dict[str, Callable[[object], object]] = {
    "text": text_of,
    "lower_case": lambda cell: text_of(cell).lower().replace("_", " "),
    "yes_no": _parse_yes_no,
    "llfc": parse_llfc,
    "ssc": _parse_ssc,
    "mpan": lambda cell: parse_mpan(text_of(cell)),
    "mpans": lambda cell: parse_mpans(text_of(cell)),
    "site": lambda cell: parse_mpan(text_of(cell)) if looks_like_mpan(text_of(cell)) else text_of(cell),
    "year": _parse_charging_year,
    "date": dates.parse_date,
    "timestamp": dates.parse_instant,
    "month": dates.parse_month,
    "month_day": dates.parse_month_day,
    "clock_time": dates.parse_clock_time,
}


def number_of(cell: object, mark: DecimalMark = ".") -> float | None:
    """A cell's number, or None for a blank or the dash that accounts use for one. Raises ValueError."""
    if isinstance(cell, BrokenCell):
        raise ValueError(f"which is not a value. {cell.remedy}")
    if isinstance(cell, date | time):
        raise ValueError("which is a date or time, not a number. Format the cell as a number, and retype it.")
    text = text_of(cell)
    if not text or _DASH.fullmatch(text):
        return None
    return parse_number(text, mark if isinstance(cell, str) else ".")


def value_of(cell: object, column: Column, mark: DecimalMark) -> object:
    """A cell's value, typed for its column. Raises ValueError, whose text completes "Found 'x', …"."""
    if column.kind in ("number", "whole") or isinstance(cell, BrokenCell):
        number = number_of(cell, mark)
        if column.kind == "whole" and number is not None and not number.is_integer():
            raise ValueError("but it must be a whole number. Correct it.")
        if number is None and column.unit.startswith("£") and text_of(cell) and not column.nullable:
            return 0.0  # Accounts print nothing as a dash.
        return column.blank if number is None else number
    text = text_of(cell)
    if not text:
        return column.blank
    if _SPREADSHEET_ERROR.fullmatch(text) and not column.optional:
        raise ValueError("which is a spreadsheet's error, not a value. Mend the formula, and save the file again.")
    if column.kind == "number_or_name":
        value = text if text[0].isalpha() else number_of(cell, mark)
        return None if value is None else str(value)
    if column.kind == "number_or_text":
        try:
            return text if (number := number_of(cell, mark)) is None else f"{number:.15g}"
        except ValueError:
            return text
    if column.kind == "name":
        return known_name(text, tuple(column.choices)) or text
    return _PARSERS[column.kind](cell if isinstance(cell, date) or not isinstance(cell, str | float | int) else text)
