"""Cuts a file into blocks of rows that are parsed side by side, so that memory does not grow with its size."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cdcm_pipeline import limits
from cdcm_pipeline.files.text_files import encoding_of
from cdcm_pipeline.problems import InputError, refusal
from cdcm_pipeline.settlement.clock import Integers

CHUNK_BYTES = 12 * limits.MEGABYTE
_CODED_TEXT = pa.dictionary(pa.int32(), pa.string())

_SAMPLE_BYTES = 8 * limits.LINE_BYTES
_LONGEST_RECORD_BYTES = 100 * limits.MEGABYTE
_NO_DELIMITER = "\x01"
_LINE_END = re.compile(rb"\r\n|\r|\n")


@dataclass
class Block:
    """Rows of a file, as columns by position. `lines` count from its start; `widths` is set if rows are ragged."""

    columns: dict[int, pa.Array]
    lines: Integers
    line_count: int
    widths: Integers | None = None

    @classmethod
    def of(cls, columns: dict[int, pa.Array]) -> "Block":
        """A block with a row on each line."""
        count = len(next(iter(columns.values())))
        return cls(columns, np.arange(1, count + 1, dtype=np.int32), count)


def utf8_pieces(stream: IO[bytes]) -> Iterator[bytes]:
    piece = stream.read(CHUNK_BYTES)
    encoding = encoding_of(piece[: limits.LINE_BYTES])
    decoder = None if encoding.startswith("utf-8") else codecs.getincrementaldecoder(encoding)(errors="replace")
    piece = piece.removeprefix(codecs.BOM_UTF8)
    while piece:
        yield decoder.decode(piece).encode() if decoder else piece
        piece = stream.read(CHUNK_BYTES)


def first_lines(piece: bytes, count: int) -> list[str]:
    lines = _LINE_END.split(piece[:_SAMPLE_BYTES], count)
    is_cut_short = len(lines) <= count and len(piece) > _SAMPLE_BYTES and len(lines[-1]) <= limits.LINE_BYTES
    whole = lines[:-1] if is_cut_short else lines[:count]
    return [line.decode(errors="replace").lstrip("\ufeff") for line in whole]


def chunks(pieces: Iterable[bytes], file: str, skip_lines: int = 0, before: bytes = b"") -> Iterator[bytes]:
    """Chunks that end at a line end; or, given `before`, just before a line that starts with it."""
    held = b""
    for piece in _within_line_limit(pieces, file):
        if skip_lines:
            *skipped, piece = _LINE_END.split(piece, skip_lines)  # noqa: PLW2901
            if len(skipped) < skip_lines:
                return
            skip_lines = 0
        cut = piece.rfind(b"\n" + before) + 1 or piece.rfind(b"\r" + before, 0, -1) + 1
        if cut:
            yield b"".join((held, memoryview(piece)[:cut]))
            held = piece[cut:]
            continue
        held += piece
        if len(held) > _LONGEST_RECORD_BYTES:
            raise refusal("This has a record far longer than any reading. Check that it is the right file.", file)
    if held := held.rstrip(b"\x1a"):
        yield held


def _within_line_limit(pieces: Iterable[bytes], file: str) -> Iterator[bytes]:
    """The same pieces, refusing a line that is too long. Only a few line ends in each piece are looked at."""
    start = 0  # Where the current line starts: negative if it began in an earlier piece.
    for piece in pieces:
        while True:
            span = max(start, 0), start + limits.LINE_BYTES + 1
            end = piece.rfind(b"\n", *span)
            end = max(end, piece.rfind(b"\r", max(end, span[0]), span[1]))
            if end < 0:
                break
            start = end + 1
        if len(piece) - start > limits.LINE_BYTES:
            raise long_line_refusal(piece[max(start, 0) :][:40].decode(errors="replace"), file)
        start -= len(piece)
        yield piece


def long_line_refusal(line: str, file: str, row: int | None = None) -> InputError:
    return refusal(
        f"The line with {line[:40]!r} is past the limit of {limits.LINE_BYTES // 1024} kB, and far longer than any "
        "reading. Check that this is the right file.",
        file,
        row,
    )


def text_block(chunk: bytes, delimiter: str, width: int, types: dict[int, pa.DataType]) -> Block:
    """Split lines into the columns named in `types`, or into text if some cell is not of its column's type."""
    content = chunk if chunk.isascii() else chunk.decode(errors="replace").encode()
    try:
        return _typed_block(content, delimiter, width, types)
    except pa.ArrowInvalid:
        return _typed_block(content, delimiter, width, dict.fromkeys(types, pa.string()))


def _typed_block(content: bytes, delimiter: str, width: int, types: dict[int, pa.DataType]) -> Block:
    """Parse a chunk into typed columns. A row of another width is padded, and its true width is recorded."""
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number] = row.text
        return "skip"

    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(
            column_names=list(map(str, range(width))), use_threads=False, block_size=len(content) + 1
        ),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter,
            quote_char='"' if width > 1 else False,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(
            column_types={str(place): kind for place, kind in types.items()},
            include_columns=list(map(str, types)),
            null_values=["", "-", "Null", "NULL", "null"],
            check_utf8=False,
        ),
    )
    if not ragged:
        return Block.of({place: _in_one_piece(table[str(place)]) for place in types})

    line_count = table.num_rows + len(ragged)
    rows = [_cells_of(text, delimiter) for text in ragged.values()]
    lines = np.concatenate([np.delete(np.arange(1, line_count + 1), np.array(list(ragged)) - 1), list(ragged)])
    widths = [
        max(min(len(row), width), *(place + 1 for place, cell in enumerate(row) if cell.strip()), 0) for row in rows
    ]
    order = np.argsort(lines)
    columns = {}
    for place in types:
        extra = pa.array([row[place] if place < len(row) else "" for row in rows], pa.string())
        columns[place] = pa.concat_arrays([table[str(place)].combine_chunks().cast(pa.string()), extra]).take(order)
    return Block(columns, lines[order], line_count, np.concatenate([np.full(table.num_rows, width), widths])[order])


def _in_one_piece(cells: pa.ChunkedArray) -> pa.Array:
    return cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()


def line_block(chunk: bytes) -> Block:
    """Whole lines as one column. A flow's lines repeat so much that they are best split only once each."""
    return text_block(chunk, _NO_DELIMITER, 1, {0: _CODED_TEXT})


def _cells_of(line: str, delimiter: str) -> list[str]:
    # An unclosed quotation mark swallows the lines below it: keep them in one cell, to be refused.
    return (
        [line]
        if len(line) > limits.LINE_BYTES or "\n" in line or "\r" in line
        else next(csv.reader([line], delimiter=delimiter), [])
    )
