"""Reads and writes the D0265 flow of line loss factors."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.atomic import replace_file
from cdcm_pipeline.files.cells import parse_llfc
from cdcm_pipeline.files.numbers import parse_number
from cdcm_pipeline.problems import InputError, Problem, quoted, refusal
from cdcm_pipeline.settlement import clock
from cdcm_pipeline.settlement.archives import DAMAGE, Member, members_of
from cdcm_pipeline.settlement.blocks.chunks import chunks, line_block, utf8_pieces
from cdcm_pipeline.settlement.blocks.decoding import Coded, Decoder

_RECORD_CODES = ("", "ZHD", "DIS", "LLF", "SDT", "SPL", "ZPT")
_BLANK, _HEADER, _DISTRIBUTOR, _LLFC, _DATE, _FACTOR, _TRAILER = range(len(_RECORD_CODES))
_AGAIN = "Get the file again."


@dataclass(frozen=True)
class _Record:
    kind: int
    number: int = 0
    factor: float = 0
    llfc: str = ""


def _parse_record(line: str) -> _Record:
    code, first, second, *_ = [*map(str.strip, line.split("|")), "", ""]
    if code not in _RECORD_CODES or (line and not code) or (code == "ZHD" and not second.startswith("D0265")):
        raise ValueError(f"which is not a D0265 record. {_AGAIN}")
    kind = _RECORD_CODES.index(code)
    if kind in (_FACTOR, _TRAILER) and not (first.isascii() and first.isdigit() and len(first) < 10):
        raise ValueError(f"which lacks its {'period' if kind == _FACTOR else 'line count'}. {_AGAIN}")
    if kind == _FACTOR:
        factor = parse_number(second)
        if not 0 < factor < 10:
            raise ValueError(f"which is not a possible loss factor. {_AGAIN}")
        return _Record(kind, int(first), factor)
    if kind == _DATE:
        return _Record(kind, clock.parse_day(first))
    return _Record(kind, int(first) if kind == _TRAILER else 0, llfc=parse_llfc(first) if kind == _LLFC else "")


def read_d0265(path: Path) -> pd.DataFrame:
    """A D0265's factors, as `llfc, settlement_date, settlement_period, factor`. Raises InputError."""
    try:
        frames = [_read_member(member, str(path)) for member in members_of(path, str(path))]
    except DAMAGE as error:
        raise refusal(f"This file cannot be read ({error}). {_AGAIN}", str(path)) from None
    if len(frames) != 1:
        raise refusal(f"This archive holds {len(frames)} files. Give one D0265.", str(path))
    return frames[0]


def _records(member: Member, file: str) -> Iterator[Coded]:
    known: dict[object, dict[object, object]] = {}
    lines_before = 0
    with member.open() as stream:
        for chunk in chunks(utf8_pieces(stream), file):
            block = line_block(chunk)
            decoder = Decoder(block.lines + lines_before, known)
            records = decoder.coded(block.columns[0], None, _parse_record)
            if decoder.faults:
                raise InputError(Problem(fault.message, file=file, row=fault.line) for fault in decoder.faults)
            lines_before += block.line_count
            yield records


def _read_member(member: Member, file: str) -> pd.DataFrame:
    blocks = list(_records(member, file))

    def column(name: str, dtype: type) -> np.ndarray:
        parts = [
            Coded([getattr(record, name) for record in block.values], block.codes).array(dtype) for block in blocks
        ]
        return np.concatenate([np.empty(0, dtype), *parts])

    def refuse(row: int, fault: str) -> InputError:
        return refusal(f"{fault} {_AGAIN}", file, int(row) + 1)

    kinds, numbers = column("kind", np.int8), column("number", np.int32)
    filled = np.flatnonzero(kinds)
    if not len(filled) or kinds[filled[0]] != _HEADER:
        raise refuse(0, "This is not a D0265: it has no ZHD header.")
    if kinds[filled[-1]] != _TRAILER:
        raise refuse(filled[-1], "The flow is truncated: it does not end with a ZPT trailer.")
    if numbers[filled[-1]] != len(filled):
        raise refuse(filled[-1], f"The trailer counts {numbers[filled[-1]]} lines, but there are {len(filled)}.")
    # The kinds of record are numbered by depth, so one that is two deeper than the line above has no parent.
    if len(orphans := np.flatnonzero(np.diff(kinds[filled[:-1]]) > 1)):
        raise refuse(filled[orphans[0] + 1], "This record has no parent record above it.")

    llfc_rows, date_rows, factor_rows = (np.flatnonzero(kinds == kind) for kind in (_LLFC, _DATE, _FACTOR))
    days, firsts = numbers[date_rows], np.searchsorted(factor_rows, date_rows)
    counts = np.diff(firsts, append=len(factor_rows))
    if len(wrong := np.flatnonzero(counts != clock.day_lengths()[days])):
        day = days[wrong[0]]
        raise refuse(
            date_rows[wrong[0]],
            f"Found {counts[wrong[0]]} periods for {clock.date_text(day)}, which has {clock.day_lengths()[day]}.",
        )
    periods = np.arange(len(factor_rows)) - np.repeat(firsts, counts) + 1
    if len(wrong := np.flatnonzero(numbers[factor_rows] != periods)):
        raise refuse(
            factor_rows[wrong[0]], f"Found period {numbers[factor_rows[wrong[0]]]} where {periods[wrong[0]]} belongs."
        )
    llfcs = pd.Categorical(column("llfc", object)[llfc_rows][np.searchsorted(llfc_rows, date_rows) - 1])
    if len(wrong := np.flatnonzero(pd.DataFrame({"llfc": llfcs, "day": days}).duplicated())):
        raise refuse(date_rows[wrong[0]], f"LLFC {quoted(llfcs[wrong[0]])} has this date twice.")
    return pd.DataFrame(
        {
            "llfc": llfcs.repeat(counts),
            "settlement_date": np.repeat(days, counts).astype("datetime64[D]"),
            "settlement_period": periods,
            "factor": column("factor", np.float64)[factor_rows],
        }
    )


def write_d0265(path: Path, workspace: Workspace, sender: str, recipient: str, created: datetime) -> int:
    """Write a D0265, and return its number of lines. The checksum is blank, since its method is not published."""
    if not workspace.applies("loss_factors"):
        raise refusal("There are no factors to write. Add loss_sites.csv or loss_classes.csv.")
    days = workspace.db.rows(
        """
        select
            llfc,
            format('SDT|{}', strftime(settlement_date, '%Y%m%d')) || chr(10)
            || string_agg(format('SPL|{}|{:.3f}', settlement_period, factor) || chr(10), '' order by settlement_period),
            count(*) + 1
        from half_hourly_loss_factors group by llfc, settlement_date order by llfc, settlement_date
        """
    )
    line_count = 3 + len({llfc for llfc, *_ in days}) + sum(lines for *_, lines in days)

    def texts() -> Iterator[str]:
        yield f"ZHD||D0265001|R|{sender}|G|{recipient}|{created:%Y%m%d%H%M%S}||||OPER\nDIS|{sender}\n"
        current = None
        for llfc, text, _ in days:
            if llfc != current:
                current = llfc
                yield f"LLF|{llfc.lstrip('0') or '0' if llfc.isdigit() else llfc}\n"
            yield text
        yield f"ZPT|{line_count}|\n"

    replace_file(path, (text.encode("ascii") for text in texts()))
    return int(line_count)
