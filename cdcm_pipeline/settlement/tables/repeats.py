"""Finds a label that tells apart two readings of the same half hour, such as a meter's serial or a channel's number.

Without it they would be taken for copies of one reading.
"""

from collections.abc import Iterable
from pathlib import Path

import duckdb
import numpy as np
import pyarrow.parquet as pq

from cdcm_pipeline.files.cells import text_of
from cdcm_pipeline.problems import Problem, quoted
from cdcm_pipeline.settlement.advice import translation
from cdcm_pipeline.settlement.blocks.chunks import Block
from cdcm_pipeline.settlement.recognition.shape import Shape
from cdcm_pipeline.settlement.roles import Role

_KEY = ["kind", "series", "measurement_class", "quantity", "run", "created", "settlement_date"]


def labels_of_repeats(shape: Shape, staged: Path, blocks: Iterable[Block], lines_above: int) -> list[Problem]:
    """An error for the first label that differs between repeats of a half hour. `blocks` reads the table again."""
    columns = shape.having(Role.LABEL)
    pairs = _repeated_lines(staged) if columns else []
    if not pairs:
        return []
    wanted = np.unique(pairs)
    cells: dict[int, tuple[object, ...]] = {}
    for block in blocks:
        lines = block.lines.astype(np.int64) + lines_above
        rows = np.flatnonzero(np.isin(lines, wanted))
        of_rows = zip(*(block.columns[column.place].take(rows).to_pylist() for column in columns), strict=True)
        cells |= dict(zip(lines[rows].tolist(), of_rows, strict=True))
        lines_above += block.line_count
    for earlier, later in pairs:
        for column, *words in zip(columns, map(text_of, cells[earlier]), map(text_of, cells[later]), strict=True):
            if words[0] != words[1]:
                advisor = shape.advisor
                entries = {
                    "they are quantities: AI, AE, RI, RE, or skip for one not wanted": advisor.entry(
                        {column.key: translation(Role.QUANTITY, words)}
                    ),
                    "the rows are copies of one reading": advisor.entry({column.key: Role.IGNORE}),
                }
                message = (
                    f"Found {quoted(words[1])}, where row {earlier} has {quoted(words[0])} for the same series and "
                    f"half hour. If they are two meters, add their readings together. Otherwise: "
                    + advisor.either(entries)
                )
                return [Problem(message, file=advisor.table, row=later, column=column.name)]
    return []


def _repeated_lines(staged: Path) -> list[tuple[int, int]]:
    """Pairs of lines with a half hour in common, from stretches that overlap."""
    stretches = pq.read_table(staged, columns=[*_KEY, "first_period", "period_count", "line", "line_step"])
    if stretches.group_by(_KEY, use_threads=False).aggregate([]).num_rows == stretches.num_rows:
        return []
    with duckdb.connect() as db:
        query = f"""
            with neighbours as (
                select
                    line,
                    lag(first_period + period_count) over day > first_period as has_overlap,
                    lag(line) over day + lag(line_step) over day * (first_period - lag(first_period) over day) as other
                from stretches
                window day as (partition by {", ".join(_KEY)} order by first_period, line)
            )
            select least(line, other), greatest(line, other) from neighbours where has_overlap order by all
        """
        return db.execute(query).fetchall()
