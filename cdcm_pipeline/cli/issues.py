"""`cdcm issue`, `cdcm verify` and `cdcm status`: freeze a run as issued, check one, and see where each year stands."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note, note_largest_changes, report
from cdcm_pipeline.cli.options import (
    AreaName,
    Format,
    OutFolder,
    OutputFormat,
    Outputs,
    StudyPath,
    Year,
    outputs_folder,
)
from cdcm_pipeline.problems import Problem, counted, errors_in

if TYPE_CHECKING:
    import pandas as pd

    from cdcm_pipeline.study.folders import AreaYear

commands = typer.Typer()


@commands.command(epilog="Example: cdcm issue my-study --year 2027-28 --label final")
def issue(
    study: StudyPath,
    label: Annotated[str, typer.Option(metavar="NAME", help="A name never used before, such as indicative or final.")],
    area: AreaName = None,
    year: Year = None,
    out: OutFolder = Path("out"),
    strict: Annotated[bool, typer.Option("--strict", help="Refuse if any warning is open.")] = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Freeze a complete, current run as issued, with its inputs and its open warnings."""
    import pandas as pd

    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.runs.issues import issue_all
    from cdcm_pipeline.runs.study_run import Study

    partitions = list(Study.at(study, out).partitions(area, year).values())
    folders = issue_all(partitions, label, partial(_consider, strict=strict))
    rows = [(each.area.name, each.year, label, str(folder)) for each, folder in folders.items()]
    show(pd.DataFrame(rows, columns=["area", "year", "label", "folder"]), output)


def _consider(warnings: list[Problem], changes: "dict[AreaYear, pd.DataFrame]", *, strict: bool) -> None:
    """List the largest changes and the open warnings. Only a person at a terminal is asked, so no script waits."""
    note_largest_changes(changes)
    if not warnings:
        return
    report(warnings)
    count = counted(len(warnings), "open warning")
    is_attended = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
    if strict or (is_attended and not typer.confirm(f"An issue never changes. Issue with {count}?", err=True)):
        note(
            f"Nothing was issued, because of {count}. Correct the inputs, or accept each with a reason "
            "(`cdcm check --sign-off` prints the rows), and run again.",
            "red",
        )
        raise typer.Exit(1)
    note(f"Issuing with {count}, which the issue records.")


@commands.command(epilog="Example: cdcm verify out/exampleshire/2027-28/issued/final")
def verify(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Outputs, an issue, or a folder of either.")],
    output: OutputFormat = Format.TABLE,
) -> None:
    """Check outputs against their manifest, and recalculate any issue from its frozen inputs."""
    import pandas as pd

    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.runs import verifying
    from cdcm_pipeline.study.folders import existing_folder

    existing_folder(folder)
    faults = {each: verifying.verify(each) for each in verifying.folders_to_verify(folder)}
    rows = [(str(each), "failed" if errors_in(found) else "verified") for each, found in faults.items()]
    show(pd.DataFrame(rows, columns=["folder", "status"]), output)
    finish([problem for found in faults.values() for problem in found])


@commands.command(epilog="Example: cdcm status my-study")
def status(
    study: StudyPath,
    area: AreaName = None,
    year: Year = None,
    outputs: Outputs = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """For each area and year: whether its outputs are current, its open warnings, and its issues. Builds nothing."""
    import pandas as pd

    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.runs.partition import Partition
    from cdcm_pipeline.runs.status import status_of
    from cdcm_pipeline.study.folders import find_years
    from cdcm_pipeline.terminal.statuses import status_text

    folder = outputs_folder(outputs)
    statuses = [status_of(Partition(each, folder)) for each in find_years(study, area, year, folder)]
    note(f"Looked for outputs and issues in {folder}.")
    if output == Format.TABLE:
        print("\n\n".join(map(status_text, statuses)))
    else:
        show(pd.DataFrame([each.row for each in statuses]).astype({"open_warnings": "Int64"}), output)
    finish([problem for each in statuses for problem in each.problems])
