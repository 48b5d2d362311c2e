"""Tells what kind of half-hourly file this is, by its content, and reads it."""

from pathlib import PurePosixPath

from cdcm_pipeline import limits
from cdcm_pipeline.files.text_files import is_workbook
from cdcm_pipeline.problems import InputError, refusal
from cdcm_pipeline.settlement.blocks.chunks import first_lines, long_line_refusal, utf8_pieces
from cdcm_pipeline.settlement.blocks.writer import Job, NotReadingsError, Outcome
from cdcm_pipeline.settlement.flows.flow_file import read_flow
from cdcm_pipeline.settlement.flows.records import is_flow_header
from cdcm_pipeline.settlement.recognition.sample import SAMPLE_ROWS
from cdcm_pipeline.settlement.tables.table_file import read_parquet, read_text_table, read_workbook

_DOCUMENT_SUFFIXES = {".md", ".pdf", ".doc", ".docx", ".rtf", ".png", ".jpg", ".msg", ".eml", ".html"}
_NOTE_NAMES = {f"{stem}{suffix}" for stem in ("readme", "notes", "licence", "license") for suffix in ("", ".txt")}


def read_member(job: Job) -> list[Outcome]:
    """Read each table in a file. Raises NotReadingsError, or InputError if its kind or columns are in doubt."""
    try:
        return _read_by_content(job)
    except InputError:
        name = PurePosixPath(job.file.lower())
        if name.suffix in _DOCUMENT_SUFFIXES or name.name in _NOTE_NAMES:
            raise NotReadingsError from None
        raise


def _read_by_content(job: Job) -> list[Outcome]:
    with job.member.open() as stream:
        start = stream.read(8)
    if start.startswith(b"PAR1"):
        return [read_parquet(job)]
    if is_workbook(start):
        return read_workbook(job)
    with job.member.open() as stream:
        top = first_lines(next(utf8_pieces(stream), b""), SAMPLE_ROWS)
    first = next((number for number, line in enumerate(top) if line.strip()), None)
    if first is None or any("\x00" in line for line in top):
        raise refusal("This file is empty, or is not text. Get it again, or remove it.", job.file, 1)
    for number, line in enumerate(top, 1):
        if len(line) > limits.LINE_BYTES:
            raise long_line_refusal(line, job.file, number)
    if top[first].strip() == "#F2" or top[first].startswith("#O "):
        raise refusal(
            "This is a DF2 file, which is not read: its sensor numbers do not say what they measure. "
            "Get the readings as a flow or a table.",
            job.file,
            first + 1,
        )
    return [read_flow(job, top[first], first + 1) if is_flow_header(top[first]) else read_text_table(job, top)]
