"""Commands that start a study, check it, and calculate it in memory."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note, table_origins
from cdcm_pipeline.cli.options import AreaName, Format, OutputFormat, StudyPath, Year
from cdcm_pipeline.problems import InputError, counted, errors_in

if TYPE_CHECKING:
    from cdcm_pipeline.analysis.calculation import Calculation

commands = typer.Typer()


@commands.command(epilog="Example: cdcm init my-study --xlsx")
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    xlsx: Annotated[bool, typer.Option("--xlsx", help="Write each year's tables as sheets of inputs.xlsx.")] = False,
) -> None:
    """Write the made-up example study, to edit."""
    from cdcm_pipeline.example import write_example

    write_example(folder, as_workbooks=xlsx)
    note(f"Wrote the example study to {folder}. Next: cdcm tariffs {folder}")


@commands.command(epilog="Example: cdcm check my-study --year 2027-28 --strict")
def check(
    study: StudyPath,
    area: AreaName = None,
    year: Year = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Check a study against the contracts, then for plausibility."""
    import pandas as pd

    from cdcm_pipeline.analysis.calculation import check_years
    from cdcm_pipeline.cli.messages import printable
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.study.folders import find_years

    years = []
    try:
        years = find_years(study, area, year)
        problems = check_years(years)
    except InputError as error:
        problems = error.problems
    errors = errors_in(problems)
    if output == Format.TABLE:
        for problem in problems:
            print(printable(f"{problem.severity.capitalize()}: {problem}\n"))
    else:
        columns = ["area", "year", "severity", "file", "row", "column", "message"]
        show(pd.DataFrame(map(vars, problems), columns=columns).astype({"row": "Int64"}), output)
    counts = f"{counted(len(errors), 'error')}, {counted(len(problems) - len(errors), 'warning')}"
    note(f"Checked {counted(len(years), 'year')} of inputs: {counts}.")
    if errors or (strict and problems):
        raise typer.Exit(1)


@commands.command(epilog="Example: cdcm tariffs my-study --year 2027-28 --format csv")
def tariffs(
    study: StudyPath,
    area: AreaName = None,
    year: Year = None,
    scenarios: Annotated[Path | None, typer.Option(metavar="FILE", help="Calculate each what-if in this file.")] = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Calculate the tariffs and print them. Writes nothing."""
    from cdcm_pipeline.analysis.calculation import calculate_years
    from cdcm_pipeline.analysis.what_ifs import scenario_tariffs
    from cdcm_pipeline.cli.printing import show_parts
    from cdcm_pipeline.rules.tariffs import DECIMALS
    from cdcm_pipeline.study.folders import find_years
    from cdcm_pipeline.study.loading import load_file
    from data_contracts.inputs.review import SCENARIOS

    changes = load_file(scenarios, SCENARIOS) if scenarios else None
    calculation = calculate_years(find_years(study, area, year))
    if changes is not None:
        parts, problems = scenario_tariffs(calculation, changes)
    else:
        parts, problems = [calculation.tariffs()], calculation.problems
    if any(map(len, parts)):
        show_parts(parts, output, DECIMALS, sections=["area", "year", *(["scenario"] if scenarios else [])])
        _note_origins(calculation)
    finish(problems)


def _note_origins(calculation: "Calculation") -> None:
    """Say which tables were not the year's own, and which tariffs could not be calculated."""
    from cdcm_pipeline.publish.schedule import missing_tariffs_note

    batch = calculation.workspace.batch
    for scenario in batch.scenarios.to_dict("records"):
        sources = batch.sources[scenario["scenario"]]
        for line in table_origins(vars(source) for source in sources if source.how != "given"):
            note(f"{scenario['area']} {scenario['year']}: {line}")
    missing = calculation.table("unpublished_boundaries").groupby(["area", "year"])["boundary"].agg(tuple)
    for boundaries, years in missing.groupby(missing):
        owner = " ".join(years.index[0]) + (f" and {len(years) - 1} more" if len(years) > 1 else "")
        note(f"{owner}: {missing_tariffs_note(list(boundaries))}")
