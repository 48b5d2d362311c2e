"""Reads numbers as people type them and spreadsheets print them: `£1,234.50`, `(1,234)`, `45%`, `1.234,5`."""

import math
import re
from collections.abc import Iterable
from typing import Literal

DecimalMark = Literal[".", ",", None]

_SPACES = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_SHAPE = re.compile(
    r"(?P<sign>[-+]?)£?(?P<inner>[-+]?)(?P<digits>[\d.,]+)(?P<power>[eE][-+]?\d{1,4})?(?P<after>£?%?-?)", re.ASCII
)
_PLAIN = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d{1,2})?", re.ASCII)
_PLAIN_FRACTION = re.compile(r"-?\d+\.(\d{1,2}|\d{4,})", re.ASCII)
_WRITTEN_WITH = {
    ".": re.compile(r"([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d*)?|\.\d+"),
    ",": re.compile(r"([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d*)?|,\d+"),
}


def _shape(text: str) -> tuple[re.Match[str] | None, bool]:
    text = _SPACES.sub("", text).replace("\u2212", "-").replace("\u2013", "-").replace("GBP", "£")
    text = re.sub(r"(?<!\d)\s+|\s+(?![\d])", "", text)
    in_brackets = bool(re.fullmatch(r"£?\(.*\)%?", text))
    return _SHAPE.fullmatch(re.sub(r"[()]", "", text) if in_brackets else text), in_brackets


def decimal_mark(texts: Iterable[str], delimiter: str | None) -> DecimalMark:
    """The decimal mark that a file's numbers prove. None if they leave it open and its delimiter does too."""
    votes = {".": 0, ",": 0}
    has_point = False
    for text in texts:
        if _PLAIN_FRACTION.fullmatch(text):
            votes["."] += 1
            has_point = True
        elif ("." in text or "," in text) and (shape := _shape(text)[0]):
            has_point = has_point or "." in text
            fits = [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(shape["digits"])]
            if len(fits) == 1:
                votes[fits[0]] += 1
    if delimiter in (",", None):
        # One stray `12,34` among whole numbers is likelier a slip than a convention.
        return "," if votes[","] > 1 and not votes["."] and not has_point else "."
    if votes["."] != votes[","]:
        return "." if votes["."] > votes[","] else ","
    return "." if votes["."] or (delimiter != ";" and has_point) else None


def parse_number(text: str, mark: DecimalMark = ".") -> float:
    """The number that some text means. Raises ValueError, whose text completes "Found 'x', …"."""
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    shape, in_brackets = _shape(text)
    signs = shape["sign"] + shape["inner"] + shape["after"].strip("£%") + "-" * in_brackets if shape else ""
    if not shape or len(signs) > 1:
        raise ValueError("which is not a number. Type the number alone, with no words or units.")
    readings = {
        shape["digits"].replace("," if each == "." else ".", "").replace(",", ".")
        for each in ([mark] if mark else _WRITTEN_WITH)
        if _WRITTEN_WITH[each].fullmatch(shape["digits"])
    }
    if len(readings) > 1:
        raise ValueError(
            f"which is ambiguous: nothing in this file shows whether it is {' or '.join(sorted(readings))}. "
            "Remove the thousands separator, or add a decimal place."
        )
    if not readings:
        convention = "comma" if mark == "," else "point"
        raise ValueError(f"which is not a number in a file that uses a decimal {convention}. Check its separators.")
    # Shifting the exponent, not dividing, makes 3.26% exactly the same number as 0.0326.
    power = int((shape["power"] or "e0")[1:]) - 2 * ("%" in shape["after"])
    number = float(f"{signs}{readings.pop()}e{power}")
    if not math.isfinite(number):
        raise ValueError("which is too large to be a number. Correct it.")
    return number
