"""Reads one half-hourly file, of any supported kind, into one Parquet file of stretches."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from cdcm_pipeline import limits
from cdcm_pipeline.problems import Problem, quoted, refusal
from cdcm_pipeline.settlement import flows
from cdcm_pipeline.settlement.archives import Member, seekable
from cdcm_pipeline.settlement.blocks import CODED_TEXT, Block, chunks, first_lines, in_order, text_block, utf8_pieces
from cdcm_pipeline.settlement.clock import SLOTS
from cdcm_pipeline.settlement.headings import CUMULATIVE_REFUSAL, Shape, heading_score, recognise
from cdcm_pipeline.settlement.layout import Options
from cdcm_pipeline.settlement.parts import Part
from cdcm_pipeline.settlement.stamps import Convention, settle_repeated_hour
from cdcm_pipeline.settlement.stretches import SCHEMA, Readings, Trend, packed
from cdcm_pipeline.settlement.table_rows import TableReader
from cdcm_pipeline.study.cells import plain, text_of
from cdcm_pipeline.study.numbers import decimal_mark
from cdcm_pipeline.study.text_files import HEADING_SEARCH_ROWS, delimiter_of, is_workbook
from cdcm_pipeline.study.workbooks import Workbook

_DOCUMENT_SUFFIXES = {".md", ".pdf", ".doc", ".docx", ".rtf", ".png", ".jpg", ".msg", ".eml", ".html"}
_SAMPLE_LINES = 2000
_PARQUET_BATCH_CELLS = 1_000_000
_STRETCHES_IN_A_ROW_GROUP = 20_000


class NotReadingsError(Exception):
    """The file is plainly something else, such as a note or a summary."""


@dataclass
class Outcome:
    """`assumed` lists what had to be taken on trust."""

    problems: list[Problem] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    stretch_count: int = 0
    trend: Trend = field(default_factory=Trend)
    proves_clock: bool = False


@dataclass
class Job:
    """`target` gives a new Parquet file for each table found: a workbook can hold several."""

    member: Member
    file: str
    options: Options
    target: Callable[[str], Path]


def read_member(job: Job) -> list[Outcome]:
    """Raises InputError if it cannot even start, or NotReadingsError."""
    name = PurePosixPath(job.file.lower())
    if name.suffix in _DOCUMENT_SUFFIXES or name.stem in ("readme", "notes", "licence", "license"):
        raise NotReadingsError
    with job.member.open() as stream:
        start = stream.read(8)
    if start.startswith(b"PAR1"):
        return [_read_parquet(job)]
    if is_workbook(start):
        return _read_workbook(job)
    with job.member.open() as stream:
        top = first_lines(next(utf8_pieces(stream), b""), _SAMPLE_LINES)
    first = next((number for number, line in enumerate(top) if line.strip()), None)
    if first is None or any("\x00" in line for line in top):
        raise refusal("This file is empty, or is not text. Get it again, or remove it.", job.file, 1)
    return [_read_flow(job, top[first], first + 1) if flows.is_flow_header(top[first]) else _read_text_table(job, top)]


def _text_chunks(job: Job, skip_lines: int, before: bytes = b"") -> Iterator[bytes | memoryview]:
    with job.member.open() as stream:
        yield from chunks(utf8_pieces(stream), job.file, skip_lines, before)


class _Writer:
    """Takes a file's parts in order, turning their lines into the file's own."""

    def __init__(self, path: Path, file: str, lines_before: int) -> None:
        self.outcome, self.file, self.lines_before = Outcome(), file, lines_before
        self.repeated: list[Readings] = []
        self._waiting: list[pa.Table] = []
        self._parquet = pq.ParquetWriter(
            path,
            SCHEMA,
            compression="lz4",
            use_dictionary=["kind", "series", "quantity"],
            write_statistics=["settlement_date", "kind", "quantity"],
        )

    def __enter__(self) -> "_Writer":
        return self

    def __exit__(self, *_: object) -> None:
        self._flush()
        self._parquet.close()

    def write(self, part: Part) -> bool:
        """False once there are too many problems to go on."""
        outcome, before = self.outcome, self.lines_before
        faults = sorted(dict.fromkeys(part.faults), key=lambda fault: fault.line)
        outcome.problems += [
            Problem(each.message, file=self.file, row=before + each.line, column=each.column) for each in faults
        ]
        outcome.trend += part.trend
        outcome.proves_clock |= part.proves_clock
        self.repeated += [replace(each, lines=each.lines.astype(np.int64) + before) for each in part.repeated]
        for stretches in part.stretches:
            self.add(stretches.set_column(SCHEMA.get_field_index("line"), "line", pc.add(stretches["line"], before)))
        self.lines_before += part.line_count
        del outcome.problems[limits.PROBLEMS_PER_FILE :]
        return len(outcome.problems) < limits.PROBLEMS_PER_FILE

    def add(self, stretches: pa.Table) -> None:
        self.outcome.stretch_count += len(stretches)
        self._waiting.append(stretches)
        if sum(map(len, self._waiting)) >= _STRETCHES_IN_A_ROW_GROUP:
            self._flush()

    def _flush(self) -> None:
        if self._waiting and not self.outcome.problems:
            self._parquet.write_table(pa.concat_tables(self._waiting))
        self._waiting = []


def _checked_for_trend(outcome: Outcome, job: Job, file: str, line: int) -> Outcome:
    trend = outcome.trend
    if (
        trend.steps > SLOTS + 2
        and trend.rises > trend.steps / 2
        and trend.falls <= trend.steps / 1000
        and not job.options.values
    ):
        outcome.problems.append(Problem(CUMULATIVE_REFUSAL, file=file, row=line + 1))
    return outcome


def _read_flow(job: Job, header: str, header_line: int) -> Outcome:
    flow, created = flows.read_header(header, job.options, job.file, header_line)
    path = job.target(job.file)

    def attempt(*, is_utc: bool) -> Outcome:
        reader = flows.FlowReader(flow, created, is_utc)
        records, trailer, is_last = 0, None, False
        with _Writer(path, job.file, header_line) as writer:
            for part in in_order(reader.read, _text_chunks(job, header_line, f"{flow.codes[0]}|".encode())):
                is_last = is_last and not part.record_count
                if part.trailers and trailer is None:
                    line, stated, after = part.trailers[0]
                    trailer, is_last = (writer.lines_before + line, stated), not after
                records += part.record_count
                writer.outcome.proves_clock |= part.proves_clock
                if not writer.write(part):
                    return writer.outcome
        if trailer is None:
            fault, line = "The flow is truncated: it has no ZPT trailer.", writer.lines_before
        elif not is_last:
            fault, line = "There are records after the ZPT trailer.", trailer[0]
        elif trailer[1].lstrip("0") != str(records - 1).lstrip("0") or not trailer[1]:
            fault, line = f"The trailer counts {quoted(trailer[1])} lines, but there are {records - 1}.", trailer[0]
        else:
            return writer.outcome
        writer.outcome.problems.append(Problem(f"{fault} Get the file sent again.", file=job.file, row=line))
        return writer.outcome

    is_utc = job.options.time == "utc" if job.options.time else flow.is_utc
    outcome = attempt(is_utc=is_utc)
    if not job.options.time and outcome.proves_clock and is_utc:
        outcome = attempt(is_utc=False)
    elif not job.options.time and not outcome.proves_clock:
        outcome.assumed.append(f"{'UTC' if is_utc else 'clock'} days were assumed, as is usual for a {flow.name}")
    return _checked_for_trend(outcome, job, job.file, header_line)


def _find_shape(rows: list[list[str]], job: Job, file: str) -> tuple[Shape, int]:
    """The table's shape, and the line of its headings."""
    scores = [heading_score(row) for row in rows[:HEADING_SEARCH_ROWS]]
    if not any(scores):
        if not any(chain(*rows)) or "year" in map(plain, rows[0]):
            raise NotReadingsError
        raise refusal(
            "This is not a D0036, D0275 or D0379 flow, and has no heading such as settlement_date or timestamp. "
            "Add headings, move the file, or put `ignore: true` for it in layout.yaml.",
            file,
            1,
        )
    line = scores.index(max(scores)) + 1
    return recognise(rows[line - 1], rows[line : line + 20], job.options, file, line), line


def _used_places(shape: Shape) -> list[int]:
    roles = (place for role, place in shape.places.items() if role not in ("value", "correction"))
    return sorted({*roles, *shape.value_places, *shape.slot_flags})


def _read_text_table(job: Job, top: list[str]) -> Outcome:
    delimiter = delimiter_of("\n".join(top[:HEADING_SEARCH_ROWS]) + "\n", heading_score)
    rows = [[text_of(cell) for cell in next(csv.reader([line[:100_000]], delimiter=delimiter), [])] for line in top]
    shape, line = _find_shape(rows, job, job.file)
    types = {place: pa.string() if place in shape.value_places else CODED_TEXT for place in _used_places(shape)}
    numbers = {row[place] for row in rows[line:] for place in shape.value_places if place < len(row)}
    mark = decimal_mark(numbers, delimiter)

    def parts(convention: Convention) -> Iterator[Part]:
        reader = TableReader(shape, convention, mark)
        width = len(shape.headings)
        return in_order(lambda chunk: reader.read(text_block(chunk, delimiter, width, types)), _text_chunks(job, line))

    return _read_table(job, job.file, shape, line, parts)


def _read_parquet(job: Job) -> Outcome:
    try:
        with seekable(job.member) as stream:
            source = pq.ParquetFile(stream)
            names = source.schema_arrow.names
            first_rows = next(source.iter_batches(20), None)
            sample = [[text_of(cell) for cell in row.values()] for row in first_rows.to_pylist()] if first_rows else []
            shape, _ = _find_shape([list(map(text_of, names)), *sample], job, job.file)
            places = _used_places(shape)
            if any(pa.types.is_nested(source.schema_arrow.field(place).type) for place in places):
                raise refusal("A column here holds lists or structures. Give each cell one value.", job.file)

            def parts(convention: Convention) -> Iterator[Part]:
                batches = source.iter_batches(
                    _PARQUET_BATCH_CELLS // len(places), columns=[names[place] for place in places]
                )
                blocks = (_block({place: batch[names[place]] for place in places}, len(batch)) for batch in batches)
                return in_order(TableReader(shape, convention, ".").read, blocks)

            return _read_table(job, job.file, shape, 0, parts)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, UnicodeDecodeError) as error:
        raise refusal(f"This Parquet file cannot be read ({error}). Get it again.", job.file) from None


def _block(columns: dict[int, pa.Array], row_count: int) -> Block:
    return Block(columns, np.arange(1, row_count + 1, dtype=np.int32), row_count)


def _read_workbook(job: Job) -> list[Outcome]:
    with job.member.open() as stream:
        content = stream.read(limits.WORKBOOK_UNPACKED_BYTES + 1)
    workbook = Workbook(content, job.file)
    outcomes, strangers = [], []
    for sheet in workbook.sheet_names:
        rows = [[text_of(cell) for cell in row] for row in workbook.rows(sheet)]
        if any(map(heading_score, rows[:HEADING_SEARCH_ROWS])):
            outcomes.append(_read_sheet(job, f"{job.file}, sheet {sheet}", rows))
        elif any(chain(*rows)):
            strangers.append((sheet, rows))
    if not outcomes:
        _find_shape(strangers[0][1] if strangers else [[]], job, job.file)
    notes = [
        Problem(f"Sheet {name} has no headings of readings, and was not read.", "warning", file=job.file)
        for name, _ in strangers
    ]
    return [*outcomes, Outcome(notes)]


def _read_sheet(job: Job, file: str, rows: list[list[str]]) -> Outcome:
    shape, line = _find_shape(rows, job, file)
    body = rows[line:]
    columns = {
        place: pa.array([row[place] if place < len(row) else "" for row in body], pa.string())
        for place in _used_places(shape)
    }

    def parts(convention: Convention) -> Iterator[Part]:
        yield TableReader(shape, convention, ".").read(_block(columns, len(body)))

    return _read_table(job, file, shape, line, parts)


def _read_table(
    job: Job, file: str, shape: Shape, heading_line: int, parts: Callable[[Convention], Iterator[Part]]
) -> Outcome:
    time, stamps = job.options.time or shape.time, job.options.stamps or shape.stamps
    path = job.target(file)

    def attempt(convention: Convention) -> tuple[Outcome, list[Part]]:
        summaries = []
        with _Writer(path, file, heading_line) as writer:
            for part in parts(convention):
                goes_on = writer.write(part)
                summaries.append(replace(part, stretches=[], repeated=[]))
                if not goes_on:
                    break
            if writer.repeated:
                runs_forwards = sum(part.direction for part in summaries) >= 0
                settled = settle_repeated_hour(
                    writer.repeated, runs_forwards=runs_forwards, marks_end=convention.marks_end
                )
                writer.add(packed(settled)[0])
        return writer.outcome, summaries

    outcome, summaries = attempt(Convention(time == "utc", stamps == "end"))
    ranges = [part.stamp_range for part in summaries if part.stamp_range]
    if ranges and not stamps:
        first, last = min(first for first, _ in ranges) % SLOTS, max(last for _, last in ranges) % SLOTS
        if (first, last) == (1, 0):
            outcome, summaries = attempt(Convention(time == "utc", marks_end=True))
        elif (first, last) != (0, SLOTS - 1):
            outcome.assumed.append("stamps were assumed to mark the start of each half hour")
    is_settlement_date = "period" in shape.places and "settlement" in plain(shape.headings[shape.places["date"]])
    states_offsets = bool(ranges) and not any(part.has_bare_stamps for part in summaries)
    if not (time or is_settlement_date or states_offsets or outcome.proves_clock):
        outcome.assumed.append("UK clock time was assumed")
    outcome.assumed += shape.notes
    return _checked_for_trend(outcome, job, file, heading_line)
