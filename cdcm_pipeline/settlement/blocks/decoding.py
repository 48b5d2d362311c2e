"""Reads whole columns at once. Python looks only at each distinct value, never at each reading."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from cdcm_pipeline.files.cells import number_of, text_of
from cdcm_pipeline.files.numbers import DecimalMark
from cdcm_pipeline.problems import quoted
from cdcm_pipeline.settlement.clock import Integers

Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

_FAULTS_OF_A_KIND = 20
_SAMPLE_CELLS = 200


@dataclass(frozen=True)
class Coded:
    """A column as its distinct values and, for each row, the place of its own. With no codes it is constant."""

    values: list[Any]
    codes: Integers | None = None

    def take(self, rows: NDArray[Any]) -> "Coded":
        return self if self.codes is None else Coded(self.values, self.codes[rows])

    def mapped(self, change: Callable[[Any], object]) -> "Coded":
        return Coded([None if value is None else change(value) for value in self.values], self.codes)

    def values_in(self, rows: Mask) -> list[Any]:
        """The values that some of these rows have."""
        if self.codes is None:
            return self.values if rows.any() else []
        return [self.values[code] for code in np.flatnonzero(np.bincount(self.codes[rows]))]

    def array(self, dtype: type, missing: object = 0) -> NDArray[Any]:
        values: NDArray[Any] = np.array([missing if value is None else value for value in self.values], dtype)
        return values if self.codes is None else values.take(self.codes)


def zipped(columns: list[Coded]) -> Coded:
    """Several columns as one, whose values are tuples."""
    together = Coded([()])
    for column in columns:
        if together.codes is None or column.codes is None:
            values = [(*first, second) for first in together.values for second in column.values]
            together = Coded(values, column.codes if together.codes is None else together.codes)
        else:
            count = len(column.values)
            pairs, codes = distinct_cells(pa.array(together.codes.astype(np.int64) * count + column.codes))
            together = Coded([(*together.values[pair // count], column.values[pair % count]) for pair in pairs], codes)
    return together


@dataclass(frozen=True)
class Fault:
    line: int
    column: str | None
    message: str


@dataclass
class Decoder:
    """Decodes one block's columns, collecting faults. A `skipped` row is not a reading; a faulty one is `refused`."""

    lines: Integers
    known: dict[object, dict[object, object]]
    mark: DecimalMark = "."
    faults: list[Fault] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.skipped: Mask = np.zeros(len(self.lines), bool)
        self.refused: Mask = np.zeros(len(self.lines), bool)

    def refuse(self, rows: Mask, column: str | None, message: Callable[[int], str], by: Integers | None = None) -> None:
        """Refuse these rows. Of those with the same `by`, only the first is reported."""
        found = np.flatnonzero(rows & ~self.skipped)
        self.refused[found] = True
        if by is not None:
            found = np.sort(found[np.unique(by[found], return_index=True)[1]])
        self.faults += [Fault(int(self.lines[row]), column, message(int(row))) for row in found[:_FAULTS_OF_A_KIND]]

    def refuse_once(self, rows: Mask, column: str | None, message: str) -> None:
        """Refuse these rows for one cause, and report only the first."""
        self.refuse(rows, column, lambda _: message, by=np.zeros(len(rows), np.int8))

    def coded(self, cells: pa.Array, column: str | None, parse: Callable[[str], object]) -> Coded:
        """Parse each distinct cell of a column, once for the whole file. `parse` raises ValueError to refuse one."""
        distinct, codes = distinct_cells(cells)
        known = self.known.setdefault(column, {})
        for cell in distinct:
            if cell not in known:
                try:
                    known[cell] = parse(text_of(cell))
                except ValueError as reason:
                    known[cell] = ValueError(f"Found {quoted(text_of(cell))}, {reason}")
        return self.without_errors(Coded([known[cell] for cell in distinct], codes), column)

    def without_errors(self, coded: Coded, column: str | None) -> Coded:
        """Refuse the rows whose value is a ValueError, with its text as the message."""
        is_bad = np.array([isinstance(value, ValueError) for value in coded.values], bool)
        if not is_bad.any():
            return coded
        codes = np.zeros(len(self.lines), np.int8) if coded.codes is None else coded.codes
        self.refuse(is_bad[codes], column, lambda row: str(coded.values[codes[row]]), by=codes)
        return Coded([None if bad else value for value, bad in zip(coded.values, is_bad, strict=True)], coded.codes)

    def numbers(
        self, cells: pa.Array, column: str, blanks: Collection[str] = (), advice: Callable[[str], str] | None = None
    ) -> Floats:
        """A column's numbers. A cell that is blank, or in lower case is one of `blanks`, is NaN and not zero.

        `advice` adds to the refusal of a cell that has no digit.
        """

        def parse(text: str) -> float | None:
            try:
                return None if text.lower() in blanks else number_of(text, self.mark)
            except ValueError as reason:
                if advice and not any(map(str.isdigit, text)):
                    raise ValueError(f"{reason} {advice(text)}") from None
                raise

        if pa.types.is_float32(cells.type) or pa.types.is_decimal(cells.type):
            cells = cells.cast(pa.string())  # Going through text keeps 41.1 as 41.1.
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
        if self.mark == "." and (plain := _plain_numbers(cells)) is not None:
            return plain
        return self.coded(cells, column, parse).array(np.float64, np.nan)


def _plain_numbers(cells: pa.Array) -> Floats | None:
    """A column of text as numbers, if each is written plainly, as a program writes it. Otherwise None."""
    if pa.types.is_dictionary(cells.type) and not cells.null_count:
        distinct = _plain_numbers(cells.dictionary)
        return None if distinct is None else distinct.take(cells.indices.to_numpy())
    if not pa.types.is_string(cells.type):
        return None
    is_blank = pc.binary_length(cells).to_numpy(zero_copy_only=False) == 0
    try:
        plain = (pc.if_else(is_blank, None, cells) if is_blank.any() else cells).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return None if pc.is_finite(plain).false_count else np.asarray(plain.to_numpy(zero_copy_only=False))


def dictionary_coded(cells: pa.Array) -> pa.DictionaryArray:
    if pa.types.is_dictionary(cells.type):
        return cells
    if pa.types.is_timestamp(cells.type) and cells.type.tz:  # Python takes October's two 01:30s for one value.
        cells = cells.cast(pa.timestamp(cells.type.unit, "UTC"))
    if not pa.types.is_string(cells.type) or cells.null_count or not _comes_in_runs(cells):
        return cells.dictionary_encode()
    # Comparing each cell with the one above is three times as fast as hashing it.
    starts = np.concatenate([[0], pc.indices_nonzero(_changes(cells)).to_numpy().astype(np.int64) + 1])
    runs = cells.take(starts).dictionary_encode()
    codes = np.repeat(runs.indices.to_numpy(), np.diff(starts, append=len(cells)))
    return pa.DictionaryArray.from_arrays(codes, runs.dictionary, safe=False)


def _changes(cells: pa.Array) -> pa.BooleanArray:
    return pc.not_equal(cells[1:], cells[:-1])


def _comes_in_runs(cells: pa.Array) -> bool:
    return len(cells) > _SAMPLE_CELLS and _changes(cells[:_SAMPLE_CELLS]).true_count < _SAMPLE_CELLS // 4


def distinct_cells(cells: pa.Array) -> tuple[list[Any], Integers]:
    coded = dictionary_coded(cells)
    values, indices = coded.dictionary.to_pylist(), coded.indices
    if indices.null_count:
        values, indices = [*values, None], indices.cast(pa.int32()).fill_null(len(values))
    return values, indices.to_numpy()


def cells_where(cells: pa.Array, test: Callable[[str], object], unless: str | None = None) -> Mask:
    """Which cells pass a test. A cell that matches `unless` fails untested, which spares Python the ordinary ones."""
    coded = dictionary_coded(cells)
    distinct, indices = coded.dictionary, coded.indices
    tested = np.arange(len(distinct))
    if unless and pa.types.is_string(distinct.type):
        tested = np.flatnonzero(~pc.match_substring_regex(distinct, unless).fill_null(False).to_numpy(False))
    passes = np.zeros(len(distinct) + 1, bool)  # The last entry stands for null cells.
    passes[tested] = [bool(test(text_of(cell))) for cell in distinct.take(tested).to_pylist()]
    if indices.null_count:
        passes[-1], indices = bool(test("")), indices.cast(pa.int32()).fill_null(len(distinct))
    return passes.take(indices.to_numpy()) if passes.any() else np.zeros(len(cells), bool)
