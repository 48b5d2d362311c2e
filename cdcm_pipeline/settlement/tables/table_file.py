"""Reads a whole table of readings, from text, Parquet or a workbook: samples it, recognises it, and stages it."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import pyarrow as pa
import pyarrow.parquet as pq

from cdcm_pipeline import limits
from cdcm_pipeline.engine.threads import in_order
from cdcm_pipeline.files.cells import plain, text_of
from cdcm_pipeline.files.text_files import HEADING_SEARCH_ROWS, delimiter_of
from cdcm_pipeline.files.workbook_reading import Workbook
from cdcm_pipeline.problems import InputError, Problem, refusal
from cdcm_pipeline.settlement.advice import Advisor
from cdcm_pipeline.settlement.archives import seekable
from cdcm_pipeline.settlement.blocks.block_result import BlockResult
from cdcm_pipeline.settlement.blocks.chunks import Block, text_block
from cdcm_pipeline.settlement.blocks.decoding import Decoder
from cdcm_pipeline.settlement.blocks.writer import Job, NotReadingsError, Outcome, Writer, text_chunks
from cdcm_pipeline.settlement.recognition.recognise import recognise
from cdcm_pipeline.settlement.recognition.sample import (
    FEWEST_SLOTS,
    SAMPLE_ROWS,
    Kind,
    Sample,
    count_figures,
    kind_of,
    sample_of,
)
from cdcm_pipeline.settlement.recognition.shape import NUMERIC_ROLES, Shape
from cdcm_pipeline.settlement.roles import Role
from cdcm_pipeline.settlement.summary import Contents
from cdcm_pipeline.settlement.tables.description import describe
from cdcm_pipeline.settlement.tables.long_rows import read_long
from cdcm_pipeline.settlement.tables.repeats import labels_of_repeats
from cdcm_pipeline.settlement.tables.rows import Rows
from cdcm_pipeline.settlement.tables.screening import screen
from cdcm_pipeline.settlement.tables.stamps import Convention, proven_convention, settle_repeated_hour
from cdcm_pipeline.settlement.tables.wide_rows import read_wide

_PARQUET_BATCH_CELLS = 1_000_000
_SAMPLE_CELLS = 40_000
_DATE_HEADINGS = {"date", "day", "settlementdate", "datetime", "timestamp"}

# Reads a table from its start. Each item makes one block, and is called on a thread of its own.
BlockSource = Callable[[], Iterable[Callable[[], Block]]]


def read_text_table(job: Job, top: list[str]) -> Outcome:
    delimiter = delimiter_of("\n".join(top[:HEADING_SEARCH_ROWS]) + "\n", count_figures)
    rows = _sampled_rows(next(csv.reader([line], delimiter=delimiter), []) for line in top)
    sample = sample_of(rows, job.options.heading_row)
    if sample is None or _is_yearly_summary(sample):
        raise _why_no_readings(rows, job.file)
    shape = recognise(sample, job.options, Advisor(job.file), delimiter)
    types = {column.place: pa.string() for column in shape.read_columns}
    if shape.mark == ".":
        types |= {column.place: pa.float64() for column in shape.having(*NUMERIC_ROLES)}

    def blocks() -> Iterator[Callable[[], Block]]:
        for chunk in text_chunks(job, sample.lines_above):
            yield partial(text_block, chunk, delimiter, len(shape.columns), types)

    return _stage(job, shape, sample.lines_above, blocks)


def read_parquet(job: Job) -> Outcome:
    try:
        with seekable(job.member) as stream:
            source = pq.ParquetFile(stream)
            names = source.schema_arrow.names
            if len(set(names)) < len(names):
                raise refusal("Two columns here have the same name. Rename one.", job.file)
            first = next(source.iter_batches(min(SAMPLE_ROWS, _SAMPLE_CELLS // max(len(names), 1) + 1)), None)
            if first is None:
                raise _why_no_readings([], job.file)
            rows = _sampled_rows(row.values() for row in first.to_pylist())
            shape = recognise(Sample([], list(map(text_of, names)), rows, 0), job.options, Advisor(job.file))
            places = [column.place for column in shape.read_columns]
            for place in places:
                if pa.types.is_nested(source.schema_arrow.field(place).type):
                    advice = shape.advisor.paste({names[place]: Role.IGNORE})
                    message = f"This column holds lists or structures. If it says nothing about the readings: {advice}"
                    raise refusal(message, job.file, column=names[place])

            def blocks() -> Iterator[Callable[[], Block]]:
                size = _PARQUET_BATCH_CELLS // len(places)
                for batch in source.iter_batches(size, columns=[names[place] for place in places]):
                    yield partial(Block.of, {place: batch[names[place]] for place in places})

            return _stage(job, shape, 0, blocks)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, UnicodeDecodeError) as error:
        raise refusal(f"This Parquet file cannot be read ({error}). Get it again.", job.file) from None


def read_workbook(job: Job) -> list[Outcome]:
    with job.member.open() as stream:
        content = stream.read(limits.WORKBOOK_UNPACKED_BYTES + 1)
    workbook = Workbook(content, job.file)
    outcomes, other_sheets = [], {}
    for sheet in workbook.sheet_names:
        of_sheet = replace(job, options=job.options.for_sheet(sheet))
        rows = [] if of_sheet.options.ignore == "true" else [list(map(text_of, row)) for row in workbook.rows(sheet)]
        sample = sample_of(_sampled_rows(rows), of_sheet.options.heading_row)
        try:
            if sample and _has_half_hours(sample) and not _is_yearly_summary(sample):
                outcomes.append(_read_sheet(of_sheet, sheet, sample, rows[sample.lines_above :]))
            elif any(chain(*rows)):
                other_sheets[sheet] = rows
        except InputError as error:
            outcomes.append(Outcome(problems=error.problems))
    if not outcomes:
        raise _why_no_readings(next(iter(other_sheets.values()), []), job.file)
    notes = [
        Problem(f"Sheet {name} has no half-hourly readings, and was not read.", "warning", file=job.file)
        for name in other_sheets
    ]
    return [*outcomes, Outcome(problems=notes)]


def _is_yearly_summary(sample: Sample) -> bool:
    """Whether a table is a summary by year: it has a column of years, and none headed simply as a date."""
    headings = list(map(plain, sample.headings))
    if "year" not in headings or _DATE_HEADINGS & set(headings):
        return False
    years = {tuple(row[headings.index("year") :][:1]) for row in sample.rows}
    return len(headings) < FEWEST_SLOTS and len(sample.rows) < FEWEST_SLOTS * len(years)


def _has_half_hours(sample: Sample) -> bool:
    """Whether a table may hold readings. A sheet of notes or totals has no dates or times, or only a few figures."""
    has_dates = any(kind_of(cell) in (Kind.DATE, Kind.TIME) for cell in sample.rows[0])
    has_many_figures = sum(map(count_figures, sample.rows)) >= FEWEST_SLOTS
    return (has_dates and has_many_figures) or bool(_DATE_HEADINGS & set(map(plain, sample.headings)))


def _read_sheet(job: Job, sheet: str, sample: Sample, rows: list[list[str]]) -> Outcome:
    shape = recognise(sample, job.options, Advisor(job.file, sheet))
    columns = {
        column.place: pa.array([row[column.place] if column.place < len(row) else "" for row in rows], pa.string())
        for column in shape.read_columns
    }
    return _stage(job, shape, sample.lines_above, lambda: [partial(Block.of, dict(columns))])


def _sampled_rows(rows: Iterable[Iterable[object]]) -> list[list[str]]:
    sampled: list[list[str]] = []
    cells = 0
    for row in rows:
        sampled.append(list(map(text_of, row)))
        cells += len(sampled[-1])
        if len(sampled) >= SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(sampled) > HEADING_SEARCH_ROWS):
            break
    return sampled


def _why_no_readings(rows: list[list[str]], file: str) -> Exception:
    filled = [row for row in rows if any(row) and not row[0].lower().startswith("sep=")]
    if not filled or (
        len(filled) == 1 and any(word in plain(cell) for cell in filled[0] for word in ("date", "time", "start"))
    ):
        return NotReadingsError("This file is empty: it has no readings. Get it again, or remove it.")
    if "year" in map(plain, filled[0]):
        return NotReadingsError()
    return refusal(
        "This is not a D0036, D0275 or D0379 flow, and has no heading with dates and values below it. "
        "Move the file, or put `ignore: true` for it in layout.yaml.",
        file,
        1,
    )


def _stage(job: Job, shape: Shape, lines_above: int, blocks: BlockSource) -> Outcome:
    """Stage a table. It is read a second time if its stamps prove to mark the ends of half hours."""
    path = job.target()

    def attempt(convention: Convention) -> tuple[Outcome, list[BlockResult]]:
        known: dict[object, dict[object, object]] = {}

        def read(make_block: Callable[[], Block]) -> BlockResult:
            block = make_block()
            rows = Rows(shape, block, convention, Decoder(block.lines, known, shape.mark))
            screen(rows)
            (read_wide if shape.is_wide else read_long)(rows)
            return rows.result

        results = []
        with Writer(path, shape.advisor.table, lines_above) as writer:
            for result in in_order(read, blocks()):
                can_continue = writer.write(result)
                results.append(replace(result, stretches=[], repeated=[], contents=Contents()))  # To save memory.
                if not can_continue:
                    break
            if writer.repeated:
                runs_forwards = sum(result.direction for result in results) >= 0
                writer.write_last(
                    settle_repeated_hour(writer.repeated, runs_forwards=runs_forwards, marks_end=convention.marks_end)
                )
        return writer.outcome, results

    assumed = Convention(shape.time == "utc", shape.stamps == "end")
    outcome, results = attempt(assumed)
    has_stamps = any(result.stamp_range for result in results)
    proven = proven_convention(assumed, shape.stamps, results) if has_stamps else assumed
    if proven is None:
        outcome.assumed.add("stamps were assumed to mark the start of each half hour")
    elif proven != assumed:
        outcome, results = attempt(proven)
    states_offsets = has_stamps and not any(result.has_bare_stamps for result in results)
    if not (shape.time or states_offsets or outcome.proves_clock):
        outcome.assumed.add("UK clock time was assumed")
    if not outcome.problems:
        outcome.problems += labels_of_repeats(shape, path, (make() for make in blocks()), lines_above)
    outcome.problems += [] if outcome.problems else _warnings_of_contents(outcome)
    outcome.assumed |= shape.assumed
    outcome.check_trend(job, lines_above + 1)
    outcome.description = describe(shape, proven or assumed, states_offsets=states_offsets)
    return outcome


def _warnings_of_contents(outcome: Outcome) -> list[Problem]:
    warnings = {
        "Every value here is empty or skipped. Check it.": not outcome.contents.readings,
        "Some rows measure something else, such as kVA or gas, and are not used.": "UN" in outcome.contents.amounts,
    }
    return [Problem(message, "warning", file=outcome.file) for message, applies in warnings.items() if applies]
