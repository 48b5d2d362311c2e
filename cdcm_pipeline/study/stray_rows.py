"""Recognises rows that people add round a table, and that are no part of it: totals, notes and units."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from cdcm_pipeline.files.cells import known_name, number_of, text_of
from cdcm_pipeline.files.numbers import DecimalMark
from cdcm_pipeline.problems import quoted
from data_contracts.contract import Contract

NumberedRows = list[tuple[int, Sequence[Any]]]

_BARE_TOTAL = re.compile(r"\W*((sub|grand)\W?)?(totals?|sum)\W*", re.IGNORECASE)
_TOTAL = re.compile(r"\b((sub)?totals?|sum)\b", re.IGNORECASE)
_NOTE = re.compile(r"\*|(sources?|notes?|n\.?b)\b", re.IGNORECASE)
_WORDS_IN_A_NOTE = 4
_UNIT = re.compile(r"[(\[]?(£|%|p/|[kMG]?(W|VA)|gbp|number|no\b|count|mpans?|hours|fraction|years)\D*", re.IGNORECASE)


def stray_rows(body: NumberedRows, places: dict[str, int], contract: Contract, mark: DecimalMark) -> dict[int, str]:
    """A message for each row of totals, notes or units, by its number."""
    names = ["value"] if contract.by_parameter else contract.number_columns
    numeric = [places[name] for name in names if name in places]
    first = "parameter" if contract.by_parameter else next(iter(contract.columns))
    if len(body) < 2 or not numeric or first not in places or places[first] in numeric:
        return {}
    choices = tuple(contract.columns if contract.by_parameter else contract.columns[first].choices)
    strays = {}
    for index, (number, row) in enumerate(body):
        label = text_of(row[places[first]])
        if choices and known_name(label, choices):
            continue
        figures = [text for place in numeric if (text := text_of(row[place]))]
        if index == 0 and figures and all(map(_UNIT.fullmatch, figures)):
            strays[number] = "This looks like a row of units. Delete it: each column's unit is fixed."
        elif (_TOTAL.search(label) if choices else _BARE_TOTAL.fullmatch(label)) and figures:
            strays[number] = f"Found {quoted(label)}, which looks like a total of other rows. Delete the row."
        elif not label and index == len(body) - 1 and _sums_the_rest(body, numeric, mark):
            strays[number] = "This looks like a total of the rows above. Delete the row."
        elif not figures and _is_note(label, row, places, choices):
            strays[number] = f"Found {quoted(label)}, which looks like a note. Delete the row, or start it with '# '."
    return strays


def _sums_the_rest(body: NumberedRows, numeric: list[int], mark: DecimalMark) -> bool:
    with suppress(ValueError):
        columns = [[number_of(row[place], mark) or 0 for _, row in body] for place in numeric]
        totalled = [column for column in columns if column[-1]]
        return (
            len(body) > 2
            and bool(totalled)
            and all(math.isclose(sum(each[:-1]), each[-1], rel_tol=1e-3) for each in totalled)
        )
    return False


def _is_note(label: str, row: Sequence[Any], places: dict[str, int], choices: tuple[str, ...]) -> bool:
    if sum(bool(text_of(row[place])) for place in places.values()) != 1:
        return False
    is_prose = bool(choices) and len(label.split()) >= _WORDS_IN_A_NOTE
    return bool(_NOTE.match(label)) or (is_prose and not get_close_matches(label[:80], choices, cutoff=0.7))
