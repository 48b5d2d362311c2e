"""Writes the readings of one file as Parquet, and gathers that file's problems."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cdcm_pipeline import limits
from cdcm_pipeline.problems import Problem
from cdcm_pipeline.settlement.archives import Member
from cdcm_pipeline.settlement.blocks.block_result import BlockResult
from cdcm_pipeline.settlement.blocks.chunks import chunks, utf8_pieces
from cdcm_pipeline.settlement.layout import Options
from cdcm_pipeline.settlement.stretches import CUMULATIVE_REFUSAL, SCHEMA, Readings, Trend
from cdcm_pipeline.settlement.summary import Contents, Description

_STRETCHES_IN_A_ROW_GROUP = 20_000
_AMOUNTS_IN_A_BATCH = 16_384
_DICTIONARY_BYTES = 128 * 1024


class NotReadingsError(Exception):
    """The file is empty, or is plainly something else, such as a note. Its text, if any, is the warning."""


@dataclass
class Job:
    """One file to read. `target` gives a new Parquet file for each table found, since a workbook can hold several."""

    member: Member
    file: str
    options: Options
    target: Callable[[], Path]


@dataclass
class Outcome:
    """The result of reading one table. `assumed` is what it did not prove, such as its time zone."""

    file: str = ""
    path: Path | None = None
    problems: list[Problem] = field(default_factory=list)
    description: Description = field(default_factory=lambda: Description("", ""))
    contents: Contents = field(default_factory=Contents)
    units: set[str] = field(default_factory=set)
    assumed: set[str] = field(default_factory=set)
    notes: set[str] = field(default_factory=set)
    trend: Trend = field(default_factory=Trend)
    proves_clock: bool = False

    def check_trend(self, job: Job, first_line: int) -> None:
        if self.trend.looks_cumulative and not job.options.values:
            self.problems.append(Problem(CUMULATIVE_REFUSAL, file=self.file, row=first_line))


def text_chunks(job: Job, skip_lines: int, before: bytes = b"") -> Iterator[bytes]:
    with job.member.open() as stream:
        yield from chunks(utf8_pieces(stream), job.file, skip_lines, before)


class Writer:
    """Takes a file's results in order, renumbering their lines from the start of the file."""

    def __init__(self, path: Path, file: str, lines_before: int) -> None:
        self.outcome, self.file, self.lines_before = Outcome(file, path), file, lines_before
        self.repeated: list[Readings] = []
        self._waiting: list[pa.Table] = []
        self._parquet = pq.ParquetWriter(
            path,
            SCHEMA,
            # Dictionaries alone make a file as small as compression does, in half the time.
            compression="none",
            # With a small dictionary, amounts that seldom repeat are written plainly, which halves the time again.
            dictionary_pagesize_limit=_DICTIONARY_BYTES,
            write_batch_size=_AMOUNTS_IN_A_BATCH,
            # Statistics on these columns let a query skip whole row groups.
            write_statistics=["settlement_date", "kind", "quantity", "period_count"],
        )

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *_: object) -> None:
        self._flush()
        self._parquet.close()

    def write(self, result: BlockResult) -> bool:
        """Write one block's readings. Returns False once there are too many problems to go on."""
        outcome, before = self.outcome, self.lines_before
        faults = sorted(dict.fromkeys(result.faults), key=lambda fault: fault.line)
        outcome.problems += [
            Problem(each.message, file=self.file, row=before + each.line, column=each.column) for each in faults
        ]
        outcome.contents.add(result.contents)
        outcome.units |= result.units
        outcome.assumed |= result.assumed
        outcome.notes |= result.notes
        outcome.trend += result.trend
        outcome.proves_clock |= result.proves_clock
        self.repeated += [replace(each, lines=each.lines.astype(np.int64) + before) for each in result.repeated]
        for stretches in result.stretches:
            lines = pc.add(stretches["line"], before)
            self._add(stretches.set_column(SCHEMA.get_field_index("line"), SCHEMA.field("line"), lines))
        self.lines_before += result.line_count
        del outcome.problems[limits.PROBLEMS_PER_FILE :]
        return len(outcome.problems) < limits.PROBLEMS_PER_FILE

    def write_last(self, readings: Readings) -> None:
        """Write the readings that had to wait for the end of the file. Their lines already count from its start."""
        result = BlockResult(0)
        result.add(readings)
        self.lines_before = 0
        self.write(result)

    def _add(self, stretches: pa.Table) -> None:
        self._waiting.append(stretches)
        if sum(map(len, self._waiting)) >= _STRETCHES_IN_A_ROW_GROUP:
            self._flush()

    def _flush(self) -> None:
        if self._waiting and not self.outcome.problems:
            self._parquet.write_table(pa.concat_tables(self._waiting))
        self._waiting = []
