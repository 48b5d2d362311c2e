"""One rate as a tree of its parts, and the figures behind them."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import pandas as pd

from cdcm_pipeline.analysis.explain import Explanation
from cdcm_pipeline.problems import number_text
from cdcm_pipeline.terminal.headings import heading_of
from cdcm_pipeline.terminal.layout import Column, laid_out
from cdcm_pipeline.terminal.tables import number_cells
from cdcm_pipeline.terminal.text import paragraph


def parts_text(explained: Explanation) -> str:
    """A rate's parts as a tree: each step, with its network levels and their kinds of cost beneath it."""
    names, values, laws = zip(*_branches(explained.parts.fillna(""), ["step", "level", "cost"]), strict=True)
    columns = [
        Column("Part", [name.replace("_", " ") for name in names]),
        Column("Amount", number_cells(values, 6), explained.unit, is_number=True),
        Column("Law", laws),
    ]
    title = f"{explained.tariff}, {explained.word}: {explained.rate:.{explained.decimals}f} {explained.unit}"
    return f"{paragraph(title)}\n{laid_out(columns)}"


def _branches(parts: pd.DataFrame, columns: Sequence[str], stem: str = "") -> Iterator[tuple[str, float, str]]:
    """The parts, grouped by each of the columns in turn. Only a branch with none beneath it has a paragraph."""
    first, *others = columns
    groups = list(parts.groupby(first, sort=False))
    for name, rows in groups:
        is_last = name == groups[-1][0]
        below = [column for column in others if (rows[column] != "").any()]
        yield f"{stem}{'└──' if is_last else '├──'} {name}", rows["value"].sum(), "" if below else rows["law"].iloc[0]
        if below:
            yield from _branches(rows, below, stem + ("    " if is_last else "│   "))


def sources_text(explained: Explanation) -> str:
    sources = explained.sources
    columns = [
        Column("It depends on", [heading_of(each.table)[0] for each in sources]),
        Column("How", [each.how for each in sources]),
        Column("File", [each.file for each in sources]),
    ]
    return laid_out(columns)


def figures_text(figures: pd.DataFrame) -> str:
    """Each formula in words, once, and then with its figures at each level."""
    blocks = []
    for (result, formula), rows in groupby(figures.to_dict("records"), lambda row: (row["result"], row["formula"])):
        lines = [paragraph(f"{result[0].upper()}{result[1:]} = {formula}", rest="    ")]
        for row in rows:
            level = f"  {row['level']:<12}" if row["level"] else "  "
            lines.append(paragraph(f"{row['figures']} = {number_text(row['value'], 7)}", level))
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)
