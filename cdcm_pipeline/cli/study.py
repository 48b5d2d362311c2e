"""`cdcm init`, `cdcm next-year` and `cdcm check`: start a study or a year, and check it."""

from pathlib import Path
from typing import Annotated

import typer

from cdcm_pipeline.cli.messages import note, note_largest_changes, report
from cdcm_pipeline.cli.options import (
    AreaFolder,
    AreaName,
    Format,
    OutputFormat,
    Outputs,
    StudyPath,
    Year,
    charging_year,
    outputs_folder,
)
from cdcm_pipeline.problems import InputError, counted, errors_in
from cdcm_pipeline.rules.years import latest_known_year
from cdcm_pipeline.terminal.text import printable

_NEW_AREA = "my-area"

commands = typer.Typer()


@commands.command(epilog="Example: cdcm init my-study --xlsx")
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Write each year's tables as sheets of inputs.xlsx.")] = False,
    blank: Annotated[bool, typer.Option("--blank", help="Write one year's inputs.xlsx, with no figures.")] = False,
    area: Annotated[str | None, typer.Option(help=f"With --blank, the area's name. By default, {_NEW_AREA}.")] = None,
    year: Annotated[
        str | None,
        typer.Option(callback=charging_year, help="With --blank, the year. By default, that of the latest rules."),
    ] = None,
    edcm: Annotated[
        bool, typer.Option("--edcm", help="Add made-up EHV sites, and close the EDCM's loop; or, blank, their sheets.")
    ] = False,
) -> None:
    """Write the made-up example study, to edit; or a blank workbook, to fill in."""
    if blank:
        from cdcm_pipeline.input_workbook.starting import write_blank_study

        path = write_blank_study(
            folder, _NEW_AREA if area is None else area, year or latest_known_year(), with_edcm=edcm
        )
        note(f"Wrote {path}. Fill it in, starting at its Guide sheet. Next: cdcm check {folder}")
        if not year:
            note(f"It lists the tariffs of {path.parent.name}. For another year's, give --year.")
        return
    if area is not None or year:
        raise typer.BadParameter("--area and --year go with --blank. The example has its own.")
    from cdcm_pipeline.example import write_example

    write_example(folder, as_workbooks=xlsx, with_edcm=edcm)
    note(f"Wrote the example study to {folder}. Next: cdcm tariffs {folder}")


@commands.command(
    "next-year", epilog="Example: cdcm next-year my-study/exampleshire --out my-study/exampleshire/2028-29/inputs.xlsx"
)
def next_year(
    area_folder: AreaFolder, out: Annotated[Path, typer.Option(metavar="FILE", help="A new .xlsx file.")]
) -> None:
    """Start the workbook of the year after the latest, with last year's figures beside the cells to fill."""
    from cdcm_pipeline.input_workbook.starting import write_next_year
    from cdcm_pipeline.input_workbook.write import WORKBOOK_NAME
    from cdcm_pipeline.method.calculate import area_size_mwh

    started = write_next_year(area_folder, out, area_size_mwh)
    home = started.area.folder / started.year / WORKBOOK_NAME
    saving = "" if out.resolve() == home.resolve() else f", and save it as {home}"
    note(f"Wrote {out}, for {started}. Fill it in, starting at its Guide sheet{saving}.")


@commands.command(epilog="Example: cdcm check my-study --year 2027-28 --strict")
def check(
    study: StudyPath,
    area: AreaName = None,
    year: Year = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    sign_off: Annotated[
        bool, typer.Option("--sign-off", help="Print the open warnings as rows for accepted_findings.")
    ] = False,
    outputs: Outputs = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Check a study against the contracts, then for plausibility."""
    import pandas as pd

    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.method.checking import Checked, check_years
    from cdcm_pipeline.runs.status import warnings_of_current_runs
    from cdcm_pipeline.study.folders import find_years

    years = []
    try:
        years = find_years(study, area, year, outputs_folder(outputs))
        checked = check_years(years, with_changes=not sign_off)
    except InputError as error:
        checked = Checked(error.problems)
    problems, errors = checked.problems, errors_in(checked.problems)
    if sign_off:
        show(
            checked.rows_to_sign_off(warnings_of_current_runs(years)), Format.CSV if output == Format.TABLE else output
        )
        report(errors)
    elif output == Format.TABLE:
        for problem in problems:
            print(printable(f"{problem.severity.capitalize()}: {problem}\n"))
    else:
        columns = ["area", "year", "severity", "file", "row", "column", "message"]
        show(pd.DataFrame(map(vars, problems), columns=columns).astype({"row": "Int64"}), output)
    counts = f"{counted(len(errors), 'error')}, {counted(len(problems) - len(errors), 'warning')}"
    if accepted := sum(finding["is_accepted"] for finding in checked.findings) + len(checked.accepted_warnings):
        counts += f", {counted(accepted, 'finding')} accepted"
    note_largest_changes(checked.changes)
    for line in checked.lookups:
        note(line)
    for reason, owners in checked.not_checked.items():
        note(f"Not checked in {owners[0]}{f' and {len(owners) - 1} more' if owners[1:] else ''}: {reason}.")
    note(f"Checked {counted(len(years), 'year')} of inputs: {counts}.")
    if errors or (strict and problems):
        raise typer.Exit(1)
