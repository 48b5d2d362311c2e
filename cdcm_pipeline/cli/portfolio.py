"""`cdcm bill portfolio`: an LDNO's reports, written and priced."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.billing import show_bills
from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import AreaFolder, Format, Month, OutputFormat, Outputs, TariffsFile, outputs_folder
from cdcm_pipeline.problems import counted

if TYPE_CHECKING:
    from cdcm_pipeline.billing.preparing import Bills

commands = typer.Typer(
    help="Write an LDNO's Schedule 19 and 21 reports, and price them.",
    epilog="Example: cdcm bill portfolio mpans my-study/exampleshire --month 2027-06 --out mpans.xls",
    no_args_is_help=True,
)


def _excel_2003(path: Path) -> Path:
    if path.suffix.lower() != ".xls":
        raise typer.BadParameter("The law asks for Excel 2003, so the name must end in .xls.")
    return path


ReportFile = Annotated[
    Path, typer.Option("--out", metavar="FILE.xls", callback=_excel_2003, help="The report to write.")
]
Ldno = Annotated[str, typer.Option(metavar="ID", help="The LDNO's market id.")]
GspGroup = Annotated[str, typer.Option(metavar="_X", help="The host's GSP group.")]


def _write(path: Path, report: "Bills") -> None:
    from cdcm_pipeline.formats.ldno_reports import write_report

    write_report(path, report.lines)
    note(f"Wrote {counted(len(report.lines), 'row')} to {path}.")
    finish(report.warnings)


@commands.command(
    epilog=(
        "Example: cdcm bill portfolio report my-study/exampleshire --month 2027-06 "
        "--ldno LDNO --gsp-group _E --invoice 1001 --out sites.xls"
    )
)
def report(
    area_folder: AreaFolder,
    month: Month,
    ldno: Ldno,
    gsp_group: GspGroup,
    invoice: Annotated[str, typer.Option(metavar="REF", help="The invoice reference.")],
    out: ReportFile,
    earlier: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="REPORT", help="A report already sent, whose month is to be adjusted. Repeat it for each."
        ),
    ] = None,
    outputs: Outputs = None,
) -> None:
    """Write an LDNO's site-specific report, for its sites in the register."""
    from cdcm_pipeline.billing.portfolio import site_report
    from cdcm_pipeline.study.folders import area_at

    if out.resolve() in (path.resolve() for path in earlier or []):
        raise typer.BadParameter("--out would overwrite a report given by --earlier. Choose another name.")
    _write(
        out, site_report(area_at(area_folder, outputs_folder(outputs)), month, ldno, gsp_group, invoice, earlier or [])
    )


@commands.command(
    epilog="Example: cdcm bill portfolio mpans my-study/exampleshire --month 2027-06 --nested --out mpans.xls"
)
def mpans(
    area_folder: AreaFolder,
    month: Month,
    out: ReportFile,
    nested: Annotated[bool, typer.Option("--nested", help="Add trading status and dates, for Schedule 21.")] = False,
    ldno: Annotated[str | None, typer.Option(metavar="ID", help="Whose report, if sites.csv names several.")] = None,
    outputs: Outputs = None,
) -> None:
    """Write the MPAN report: each one's status at the start of the month."""
    from cdcm_pipeline.billing.portfolio import mpan_report
    from cdcm_pipeline.study.folders import area_at

    _write(out, mpan_report(area_at(area_folder, outputs_folder(outputs)), month, is_nested=nested, ldno=ldno))


@commands.command(
    epilog=(
        "Example: cdcm bill portfolio nested my-study/billing/nested.csv --month "
        "2027-06 --ldno NEST --gsp-group _E --out nested.xls"
    )
)
def nested(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="Daily volumes by network, run and settlement class.")],
    month: Month,
    ldno: Ldno,
    gsp_group: GspGroup,
    out: ReportFile,
) -> None:
    """Write a nested network's aggregated report, or a nil return."""
    from cdcm_pipeline.billing.portfolio import nested_report

    _write(out, nested_report(data, month, ldno, gsp_group))


@commands.command(epilog="Example: cdcm bill portfolio price my-study/exampleshire sites.xls")
def price(
    area_folder: AreaFolder,
    report: Annotated[Path, typer.Argument(metavar="REPORT", help="A site-specific report, or a nested network's.")],
    boundary: Annotated[
        str | None, typer.Option(help="For LLFCs that llfcs.csv lists with all-the-way tariffs.")
    ] = None,
    time_patterns: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a nested report: rows of tpr,rate,share.")
    ] = None,
    tariffs: TariffsFile = None,
    output: OutputFormat = Format.TABLE,
    outputs: Outputs = None,
) -> None:
    """Price an LDNO's report at the LDNO tariffs."""
    from cdcm_pipeline.billing.portfolio import priced_report
    from cdcm_pipeline.files.cells import known_name
    from cdcm_pipeline.study.folders import area_at
    from data_contracts.inputs.sites import LDNO_BOUNDARIES

    if boundary and not (boundary := known_name(boundary, tuple(LDNO_BOUNDARIES))):
        raise typer.BadParameter(f"--boundary must be one of {', '.join(LDNO_BOUNDARIES)}.")
    bills = priced_report(area_at(area_folder, outputs_folder(outputs)), report, boundary, time_patterns, tariffs)
    show_bills(
        bills, output, ["party", "month", "run"] if "party" in bills.lines else ["invoice", "mpan", "month", "tariff"]
    )


@commands.command(epilog="Example: cdcm bill portfolio unmetered my-study/exampleshire --month 2027-06")
def unmetered(
    area_folder: AreaFolder, month: Month, output: OutputFormat = Format.TABLE, outputs: Outputs = None
) -> None:
    """The boundary that each LDNO's unmetered supplies take, by the majority of its domestic connections."""
    from cdcm_pipeline.billing.portfolio import majority_boundaries
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.study.folders import area_at

    majorities = majority_boundaries(area_at(area_folder, outputs_folder(outputs)), month)
    show(majorities.lines, output)
    finish(majorities.warnings)
