"""The `cdcm` command. Each command parses, calls and prints, and imports what it needs only when it runs."""

import io
import os
import sys

import typer

from cdcm_pipeline import progress
from cdcm_pipeline.cli import (
    billing,
    compare,
    ehv,
    explain,
    history,
    issues,
    losses,
    portfolio,
    runs,
    schedules,
    study,
    tariffs,
    workbook,
)
from cdcm_pipeline.cli.messages import report
from cdcm_pipeline.problems import OUT_OF_MEMORY, InputError, Problem

app = typer.Typer(
    name="cdcm",
    help="Sets GB electricity distribution tariffs under DCUSA Schedule 16.",
    epilog="Example: cdcm init my-study && cdcm tariffs my-study",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (study, tariffs, explain, compare, schedules, workbook, history, runs, issues):
    app.add_typer(module.commands)
billing.commands.add_typer(portfolio.commands, name="portfolio")
app.add_typer(billing.commands, name="bill")
app.add_typer(ehv.commands, name="ehv")
app.add_typer(losses.commands, name="losses")


def _print_version(asked: bool) -> None:
    if asked:
        from cdcm_pipeline.engine.fingerprints import product_version

        print(f"cdcm-pipeline {product_version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_print_version, is_eager=True, help="Print the version."),
) -> None:
    pass


def _is_storage_failure(error: Exception) -> bool:
    import duckdb

    return isinstance(error, duckdb.IOException | duckdb.FatalException)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    progress.shown.set(True)
    try:
        app(prog_name="cdcm")
    except InputError as error:
        report(error.problems)
        sys.exit(1)
    except BrokenPipeError:  # A program such as `head` has stopped reading our output.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        file = error.filename and str(error.filename)
        report([Problem(f"{error.strerror or error}. Check the path, its permissions and the free space.", file=file)])
        sys.exit(1)
    except MemoryError:
        report([Problem(OUT_OF_MEMORY)])
        sys.exit(1)
    except Exception as error:
        if not _is_storage_failure(error):
            raise
        report([Problem(f"{str(error).splitlines()[0]}. Check the free space, here and in the temporary folder.")])
        sys.exit(1)
