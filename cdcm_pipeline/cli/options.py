"""The arguments and options that several commands share."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from cdcm_pipeline.rules.years import parse_year


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def charging_year(text: str | None) -> str | None:
    if text is not None and not parse_year(text):
        raise typer.BadParameter(f"Found {text!r}, but a charging year is written like 2022-23.")
    return text and parse_year(text)


def outputs_folder(given: Path | None) -> Path:
    """Where to look for issues. A folder that was named must exist."""
    from cdcm_pipeline.study.folders import existing_folder

    if given:
        existing_folder(given)
    return given or Path("out")


def _first_of_month(text: str) -> date:
    from cdcm_pipeline.files.dates import parse_month

    try:
        return date.fromisoformat(f"{parse_month(text)}-01")
    except ValueError as reason:
        raise typer.BadParameter(f"Found {text!r}, {reason}") from None


def month_option(name: str, description: str) -> Any:
    return typer.Option(name, parser=_first_of_month, metavar="YYYY-MM", help=description)


StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="A study, an area folder or a year folder.")]
StudyOrExample = Annotated[
    Path | None, typer.Argument(metavar="[STUDY]", help="A study, area or year folder. Without one, the example.")
]
AreaFolder = Annotated[Path, typer.Argument(metavar="AREA_FOLDER", help="One area's folder.")]
AreaName = Annotated[str | None, typer.Option("--area", help="Only this area.")]
Year = Annotated[str | None, typer.Option("--year", callback=charging_year, help="Only this year, such as 2027-28.")]
RequiredYear = Annotated[str, typer.Option("--year", callback=charging_year, help="Charging year, such as 2027-28.")]
Month = Annotated[date, month_option("--month", "The month, in UK clock time.")]
TariffsFile = Annotated[
    Path | None,
    typer.Option(
        "--tariffs",
        metavar="PATH",
        help="A tariffs.csv, a schedule, an issue's folder, or the study's to calculate. By default, the final issue.",
    ),
]
Tariffs = Annotated[
    list[str] | None,
    typer.Option("--tariff", metavar="NAME", help="Only this tariff, or those with this in their names. Repeatable."),
]
Everything = Annotated[
    bool, typer.Option("--all", help="The whole table, not its summary. CSV and JSON are always whole.")
]
OutFolder = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where outputs are kept.")]
Outputs = Annotated[
    Path | None, typer.Option("--outputs", metavar="DIR", help="Where to look for issued tariffs. By default, out.")
]
OutputFormat = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print the results.")]
