"""`cdcm losses`: line loss factors, and D0265 files."""

import re
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.models import print_model
from cdcm_pipeline.cli.options import AreaName, Format, OutputFormat, StudyPath, Year
from cdcm_pipeline.problems import counted

commands = typer.Typer(
    help="Line loss factors, and D0265 files.", epilog="Example: cdcm losses factors my-study", no_args_is_help=True
)


@commands.command(epilog="Example: cdcm losses factors my-study --year 2027-28")
def factors(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Site-specific and generic factors, checked against last year's."""
    print_model(
        study, area, year, output, "loss_factors", ["loss_sites", "loss_classes"], {"factor": 3, "previous_factor": 3}
    )


def _participant(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9]{4}", text):
        raise typer.BadParameter("A market participant's id has four letters or digits.")
    return text.upper()


@commands.command(epilog="Example: cdcm losses write my-study --year 2027-28 --sender EXMP --out llf.ptf")
def write(
    study: StudyPath,
    sender: Annotated[str, typer.Option(metavar="ID", callback=_participant, help="The distributor's participant id.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The D0265 to write.")],
    recipient: Annotated[str, typer.Option(metavar="ID", callback=_participant, help="The recipient's id.")] = "CAPG",
    area: AreaName = None,
    year: Year = None,
) -> None:
    """Write each LLFC's factors for every half hour of the year, as a D0265."""
    from cdcm_pipeline.formats.d0265 import write_d0265
    from cdcm_pipeline.method.optional_models import calculate_optional
    from cdcm_pipeline.study.folders import find_one_year

    [calculation] = calculate_optional([find_one_year(study, area, year)], "half_hourly_loss_factors", ["loss_llfcs"])
    calculation.or_refuse()
    note(
        f"Wrote {counted(write_d0265(out, calculation.workspace, sender, recipient, datetime.now()), 'line')} to {out}."
    )
    finish(calculation.problems)


def _llfc(text: str | None) -> str | None:
    from cdcm_pipeline.files.cells import parse_llfc

    try:
        return text and parse_llfc(text)
    except ValueError:
        raise typer.BadParameter("An LLFC has up to three letters or digits.") from None


@commands.command(epilog="Example: cdcm losses read llf.ptf --llfc 1 --date 2028-01-14")
def read(
    file: Annotated[Path, typer.Argument(metavar="D0265", help="A flow, plain or zipped.")],
    llfc: Annotated[str | None, typer.Option(callback=_llfc, help="Only this LLFC.")] = None,
    day: Annotated[
        datetime | None, typer.Option("--date", formats=["%Y-%m-%d", "%d/%m/%Y"], help="Only this day.")
    ] = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Print a D0265's factors by half hour. As a table, with no --date, each LLFC is summarised."""
    from cdcm_pipeline.analysis.loss_factors import described, ranges_by_llfc, selected_factors
    from cdcm_pipeline.cli.printing import show

    rows = selected_factors(file, llfc, day)
    note(described(rows))
    if output == Format.TABLE and not day:
        show(ranges_by_llfc(rows), output, {"lowest": 3, "highest": 3})
    else:
        show(rows.astype({"llfc": "str", "settlement_date": "date32[pyarrow]"}), output)
