"""The MPAN core: thirteen digits, the last of which checks the rest."""

import re

_WEIGHTS = (3, 5, 7, 13, 17, 19, 23, 29, 31, 37, 41, 43)
_CORE_LENGTH = 13
_FULL_LENGTH = 21
_SPREADSHEET_DAMAGE = re.compile(r"\d([.,]\d+)?e\+?\d\d", re.IGNORECASE)


def with_check_digit(first_twelve: str) -> str:
    return first_twelve + str(
        sum(int(digit) * weight for digit, weight in zip(first_twelve, _WEIGHTS, strict=True)) % 11 % 10
    )


def looks_like_mpan(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{13}", text.replace(" ", "")) or _SPREADSHEET_DAMAGE.fullmatch(text))


def parse_mpan(text: str) -> str:
    """The MPAN core in some text. Raises ValueError, whose text completes "Found 'x', …"."""
    if _SPREADSHEET_DAMAGE.fullmatch(text):
        raise ValueError(
            "an MPAN that a spreadsheet has rounded, beyond repair. Go back to the original file, "
            "and format the column as text before opening it."
        )
    digits = re.sub(r"[\s'-]|\.0$", "", text)
    digits = digits[-_CORE_LENGTH:] if len(digits) == _FULL_LENGTH else digits
    if not re.fullmatch(r"[0-9]{13}", digits):
        raise ValueError("but an MPAN core has 13 digits. Correct it.")
    if with_check_digit(digits[:-1]) != digits:
        raise ValueError("an MPAN that fails its check digit. Look for a mistyped digit, or rounding by a spreadsheet.")
    return digits


def parse_mpans(text: str) -> str:
    """Several MPANs, each of which may have spaces of its own, as cores separated by single spaces."""
    cores, waiting = [], ""
    for word in re.split(r"[\s;]+|,(?!\d+[eE])", text):
        waiting += word
        if len(waiting) >= _CORE_LENGTH or _SPREADSHEET_DAMAGE.fullmatch(waiting):
            cores.append(parse_mpan(waiting))
            waiting = ""
    return " ".join(dict.fromkeys([*cores, *([parse_mpan(waiting)] if waiting else [])]))
