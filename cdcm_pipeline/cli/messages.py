"""Errors, warnings and notes, on standard error."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import typer

from cdcm_pipeline.problems import INHERITED_ADVICE, Problem, counted, errors_in, ranked
from cdcm_pipeline.terminal.text import fitted, printable

if TYPE_CHECKING:
    import pandas as pd

    from cdcm_pipeline.study.folders import AreaYear


def note(text: str, colour: str | None = None) -> None:
    """Print to standard error. Long lines are wrapped at a terminal, but whole in a log, which is searched."""
    typer.secho(fitted(text) if sys.stderr.isatty() else printable(text), file=sys.stderr, fg=colour)


def report(problems: Iterable[Problem]) -> None:
    """Print each problem once, though several years may inherit the file that has it."""
    distinct: dict[Problem, Problem] = {}
    for problem in ranked(problems):
        # An inherited slip has a different price in each year.
        message = "" if problem.moved_gbp else problem.message.removesuffix(INHERITED_ADVICE)
        distinct.setdefault(
            replace(problem, message=message, moved_gbp=None, year=None) if problem.row else problem, problem
        )
    errors = errors_in(distinct.values())
    for remark in (problem for problem in distinct.values() if problem.severity == "note"):
        note(remark.message)
    for warning in (problem for problem in distinct.values() if problem.severity == "warning"):
        note(f"Warning: {warning}\n", "yellow")
    if errors:
        note(f"{counted(len(errors), 'problem')} found; nothing was produced from the inputs concerned.\n", "red")
        note("\n\n".join(map(str, errors)))


def finish(problems: Sequence[Problem]) -> None:
    """Report, and exit with 1 if anything was an error."""
    report(problems)
    if errors_in(problems):
        raise typer.Exit(1)


def table_origins(sources: Iterable[Mapping[str, object]]) -> list[str]:
    """A line for each place that tables came from."""
    tables: dict[str, list[str]] = {}
    for source in sources:
        file = str(source["file"])
        place = file.split(", sheet")[0] if ", sheet" in file else file.rpartition("/")[0] or "the area's folder"
        how = {"given": f"from {place}", "inherited": f"inherited from {place}", "derived": f"derived from {file}"}
        tables.setdefault(how.get(str(source["how"]), "supplied"), []).append(
            f"{source['table']} ({source['note']})" if source.get("note") else str(source["table"])
        )
    return [f"{how}: {', '.join(names)}" for how, names in tables.items()]


def note_largest_changes(changes: "Mapping[AreaYear, pd.DataFrame]") -> None:
    from cdcm_pipeline.method.input_changes import LARGEST
    from cdcm_pipeline.terminal.input_changes import changes_table

    for year, rows in changes.items():
        if len(rows):
            note(f"{year}: the changes since the year before that move the most money. These are not findings.")
            note(f"{changes_table(rows.head(LARGEST))}\n")
