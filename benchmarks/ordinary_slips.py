"""Draws the slips that no range catches on real years: a table's shape, and a transposed pair of digits."""

import random
import re
import tempfile
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import pandas as pd

from benchmarks.slips import MadeSlip, copied, files_in, number_cells, outcomes
from cdcm_pipeline.analysis.compare import compare_inputs
from cdcm_pipeline.method.input_changes import LARGEST
from cdcm_pipeline.rules.years import year_before
from cdcm_pipeline.study.folders import AreaYear

MATERIAL_SHARE = 0.01
TRANSPOSED = "transposed"
_REVENUE = "target_revenue.csv"

Rows = list[list[str]]
# Gives a file's name and its slipped rows, from a year's files and last year's.
Slipping = Callable[[random.Random, dict[str, Rows], dict[str, Rows]], tuple[str, Rows]]


def _left_in(chance: random.Random, _: dict[str, Rows], last_year: dict[str, Rows]) -> tuple[str, Rows]:
    file = chance.choice(["volumes.csv", _REVENUE])
    return file, last_year[file]


def _lost(chance: random.Random, files: dict[str, Rows], _: dict[str, Rows]) -> tuple[str, Rows]:
    file = chance.choice([_REVENUE, "volumes.csv", chance.choice(list(files))])
    place = chance.randrange(1, len(files[file]))
    return file, [*files[file][:place], *files[file][place + 1 :]]


def _other_kind(chance: random.Random, files: dict[str, Rows], _: dict[str, Rows]) -> tuple[str, Rows]:
    line = chance.choice(files[_REVENUE][1:])
    line[1] = "allowed" if line[1] == "outside_cdcm" else "outside_cdcm"
    return _REVENUE, files[_REVENUE]


def _twice(chance: random.Random, files: dict[str, Rows], _: dict[str, Rows]) -> tuple[str, Rows]:
    return _REVENUE, [*files[_REVENUE], ["Another name", *chance.choice(files[_REVENUE][1:])[1:]]]


def _subtotal(chance: random.Random, files: dict[str, Rows], _: dict[str, Rows]) -> tuple[str, Rows]:
    rows = files[_REVENUE]
    first = chance.randrange(1, len(rows) - 1)
    end = chance.randint(first + 2, min(first + 5, len(rows)))
    rows.insert(
        chance.choice([first, end]), ["Adjustments", "allowed", repr(sum(float(row[2]) for row in rows[first:end]))]
    )
    return _REVENUE, rows


def _repeated(chance: random.Random, files: dict[str, Rows], _: dict[str, Rows]) -> tuple[str, Rows]:
    file = chance.choice(list(files))
    return file, [*files[file], chance.choice(files[file][1:])]


def _transposed(chance: random.Random, files: dict[str, Rows], _: dict[str, Rows]) -> tuple[str, Rows]:
    """Swap the first two significant digits of a number, or the next two."""
    file = chance.choice([name for name, rows in files.items() if number_cells(rows)])
    row, column = chance.choice(number_cells(files[file]))
    text = list(f"{float(files[file][row][column]):.6f}")
    first = re.search("[1-9]", "".join(text))
    digits = [place for place, each in enumerate(text) if first and place >= first.start() and each.isdigit()]
    if pairs := list(pairwise(digits[:3])):
        [(one, other)] = chance.sample(pairs, 1)
        text[one], text[other] = text[other], text[one]
    files[file][row][column] = "".join(text)
    return file, files[file]


SHAPES: dict[str, Slipping] = {
    "left in": _left_in,
    "lost": _lost,
    "another kind": _other_kind,
    "twice": _twice,
    "subtotal": _subtotal,
    "repeated": _repeated,
}


def _drawn(
    years: Sequence[AreaYear], kinds: dict[str, Slipping], draws: int, chance: random.Random
) -> Iterator[MadeSlip]:
    for _ in range(draws):
        year, kind = chance.choice(years), chance.choice(list(kinds))
        own, before = (files_in(year.area.years[name]) for name in (year.year, year_before(year.year)))
        own = {name: rows for name, rows in own.items() if len(rows) > 1}
        file, rows = kinds[kind](chance, own, before)
        yield MadeSlip(year, file, kind, rows)


def _is_among_largest(slip: MadeSlip) -> bool:
    """Whether the ten largest changes on last year show the slipped figure."""
    clean = files_in(slip.year.area.years[slip.year.year])[slip.file]
    [typed] = (
        float(new) for rows in zip(clean, slip.rows, strict=True) for old, new in zip(*rows, strict=True) if old != new
    )
    with tempfile.TemporaryDirectory() as scratch:
        folders = copied(slip.year, Path(scratch), with_year_before=True, slip=slip).area.years
        largest = compare_inputs(folders[year_before(slip.year.year)], folders[slip.year.year])[0].head(LARGEST)
    return bool(((largest["table"] == Path(slip.file).stem) & (largest["new"] == typed)).any())


def material_ordinary_slips(years: Sequence[AreaYear], shapes: int, transpositions: int, seed: str) -> pd.DataFrame:
    """The outcomes of the drawn slips that pass the contracts and move 1% of revenue, with `is_shown`."""
    chance, later = random.Random(seed), [each for each in years if year_before(each.year) in each.area.years]
    slips = [*_drawn(later, SHAPES, shapes, chance), *_drawn(later, {TRANSPOSED: _transposed}, transpositions, chance)]
    found = outcomes(slips, with_year_before=True)
    found = found[found["size"] >= MATERIAL_SHARE]
    pairs = zip(found["slip"], found["is_named"], strict=True)
    shown = [is_named or (slip.description == TRANSPOSED and _is_among_largest(slip)) for slip, is_named in pairs]
    return found.assign(is_shown=shown)
