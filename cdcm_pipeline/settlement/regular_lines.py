"""Splits the usual big file into the same cells as the general parser would, in half the time.

Its lines have a head that is the same all day, such as `9900000000015,2022-04-01,`, and a tail of short cells, such as
`17,41.1`. A head is split only where it differs from the one above, and a short cell is handled as one 64-bit word.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from cdcm_pipeline.settlement.blocks import Block, text_block
from cdcm_pipeline.settlement.clock import Integers
from cdcm_pipeline.settlement.decoding import coded_runs
from cdcm_pipeline.study.text_files import DELIMITERS

_WORD_BYTES = 8
_SAMPLE_LINES = 100
_SHORTEST_MEAN_RUN = 4
_LIKELY_DISTINCT_CELLS = 10_000
# With more than this in a column, the general parser is the quicker.
_MOST_DISTINCT_CELLS = 60_000
_LINE_FEED, _RETURN, _ZERO = b"\n\r0"

Bytes = NDArray[np.uint8]


class _IrregularError(Exception):
    """The chunk is for the general parser, which may well find nothing wrong with it."""


@dataclass
class Splitter:
    """Splits one file's chunks into the columns at `places`. From the first irregular one, the general parser does.

    In a regular chunk, the settlement periods come as numbers.
    """

    delimiter: str
    width: int
    places: list[int]
    period_place: int | None
    is_regular: bool = True

    def split(self, chunk: bytes) -> Block:
        if self.is_regular:
            try:
                columns = _regular_columns(chunk, self.delimiter, self.width, self.period_place)
                return Block.of({place: columns[place] for place in self.places})
            except _IrregularError:
                self.is_regular = False
        return text_block(chunk, self.delimiter, self.width, dict.fromkeys(self.places, pa.string()))


def _require(holds: object) -> None:
    if not holds:
        raise _IrregularError


def _regular_columns(chunk: bytes, delimiter: str, width: int, period_place: int | None) -> list[pa.Array]:
    """Cells are taken from the end of every line until only its head is left. Raises _IrregularError."""
    text = np.frombuffer(chunk, np.uint8)
    ends = np.flatnonzero(text == _LINE_FEED)
    _require(len(ends) > 1 and chunk.endswith(b"\n") and delimiter in DELIMITERS)
    starts = np.zeros_like(ends)
    np.add(ends[:-1], 1, out=starts[1:])
    head = _likely_head(chunk[: ends[:_SAMPLE_LINES][-1]].split(b"\n"), delimiter.encode(), width)
    if chunk.endswith(b"\r\n"):
        ends -= 1
        _require((text.take(ends) == _RETURN).all())

    tail = [
        (_take_last_numbers if place == period_place else _take_last_cells)(text, ends, ord(delimiter))
        for place in reversed(range(head.count(delimiter.encode()), width))
    ]
    _require((ends - starts == len(head) - 1).all())
    firsts = _lines_with_new_heads(text, starts, len(head) - 1)  # Each is now known to end in a delimiter.
    heads = _split_heads(_bytes_at(text, starts[firsts], len(head)), ord(delimiter))
    return [*(coded_runs(cells, firsts, len(starts)) for cells in heads), *reversed(tail)]


def _likely_head(lines: list[bytes], delimiter: bytes, width: int) -> bytes:
    """As many of the first line's cells as seldom change in the lines below, with the delimiter after them."""
    cells, head = lines[0].removesuffix(b"\r").split(delimiter), b""
    _require(len(cells) == width)
    while len(cells) > 1:
        size = len(head + cells[0] + delimiter)
        heads = [line[:size] for line in lines]
        if sum(map(bytes.__ne__, heads, heads[1:])) > len(lines) // _SHORTEST_MEAN_RUN:
            break
        head, cells = heads[0], cells[1:]
    # A head of at least a word keeps the word that ends with any later cell within the chunk.
    _require(len(head) >= _WORD_BYTES >= max(map(len, cells)))
    return head


def _bytes_at(text: Bytes, starts: Integers, size: int) -> Bytes:
    """A row of `size` bytes from each start."""
    windows = np.ndarray(len(text) - size + 1, f"V{size}", text, strides=1)
    return windows[starts].view(np.uint8).reshape(-1, size)


def _take_last_cells(text: Bytes, ends: Integers, delimiter: int) -> pa.DictionaryArray:
    """The short cells that stop at `ends`. Each end is moved back to the delimiter before its cell."""
    last_bytes = _bytes_at(text, ends - _WORD_BYTES, _WORD_BYTES).ravel()
    _require(last_bytes.min() > 0)  # A zero byte would be lost in a word's padding.
    # A bit for each byte, the last lowest: a cell is as long as the zeros below the lowest delimiter.
    delimiters = np.packbits(last_bytes == delimiter)
    lengths = np.bitwise_count((delimiters - 1) & ~delimiters)
    ends -= lengths + 1
    _require(delimiters.all() or (text.take(ends) == delimiter).all())

    words = last_bytes.view("<u8")
    words >>= 8 * (_WORD_BYTES - lengths)
    codes, distinct = pd.factorize(words, size_hint=_LIKELY_DISTINCT_CELLS)
    _require(len(distinct) <= _MOST_DISTINCT_CELLS and _is_plain(distinct.tobytes()))
    cells = pa.array(distinct.view("S8"), pa.binary()).view(pa.string())
    return pa.DictionaryArray.from_arrays(codes, cells, safe=False)


def _take_last_numbers(text: Bytes, ends: Integers, delimiter: int) -> pa.Int8Array:
    """As `_take_last_cells`, for cells of one digit or two."""
    ends -= 2
    first_bytes, units = text.take(ends), text[1:].take(ends) - _ZERO
    has_tens = first_bytes != delimiter
    tens = (first_bytes - _ZERO) * has_tens
    ends -= has_tens
    _require(max(tens.max(), units.max()) <= 9 and (text.take(ends) == delimiter).all())
    return pa.array((10 * tens + units).view(np.int8))


def _lines_with_new_heads(text: Bytes, starts: Integers, head_bytes: int) -> Integers:
    """The last line always counts as one, since whole words could run past its end."""
    spare_bytes = -head_bytes % _WORD_BYTES
    words = _bytes_at(text, starts[:-1], head_bytes + spare_bytes).view("<u8")
    if spare_bytes:
        words[:, -1] <<= 8 * spare_bytes
    is_new = np.zeros(len(starts), bool)
    is_new[[0, -1]] = True
    is_new[np.flatnonzero(words[1:] != words[:-1]) // words.shape[1] + 1] = True
    return np.flatnonzero(is_new)


def _split_heads(heads: Bytes, delimiter: int) -> list[pa.StringArray]:
    """Every head must have its delimiters in the same places."""
    is_delimiter = heads == delimiter
    _require(_is_plain(heads.tobytes()) and (is_delimiter == is_delimiter[0]).all())
    columns = []
    for before, after in pairwise([-1, *np.flatnonzero(is_delimiter[0])]):
        cells = heads[:, before + 1 : after]
        offsets = np.arange(len(cells) + 1, dtype=np.int32) * cells.shape[1]
        columns.append(pa.StringArray.from_buffers(len(cells), pa.py_buffer(offsets), pa.py_buffer(cells.tobytes())))
    return columns


def _is_plain(cells: bytes) -> bool:
    return cells.isascii() and not any(mark in cells for mark in b'"\r\n')
