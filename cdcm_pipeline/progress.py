"""Shows how far long work has got, on standard error. Only the command line turns it on."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.console import Console
from rich.markup import escape
from rich.progress import MofNCompleteColumn, Progress

shown: ContextVar[bool] = ContextVar("progress_is_shown", default=False)

# Off a terminal, work that takes less than this prints nothing.
_SECONDS_BETWEEN_LINES = 10


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with each amount done: a bar on a terminal, and occasional lines in a log."""
    if not shown.get() or not total:
        yield lambda _: None
    elif sys.stderr.isatty():
        yield from _bar(description, total)
    else:
        yield _lines(description, total)


def _bar(description: str, total: int) -> Iterator[Callable[[int], None]]:
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(description), total=total)
        yield lambda amount: bar.advance(task, amount)


def _lines(description: str, total: int) -> Callable[[int], None]:
    done, last_shown = 0, time.monotonic()

    def advance(amount: int) -> None:
        nonlocal done, last_shown
        done += amount
        if time.monotonic() - last_shown >= _SECONDS_BETWEEN_LINES:
            last_shown = time.monotonic()
            print(f"{description}: {done:,} of {total:,}", file=sys.stderr, flush=True)

    return advance
