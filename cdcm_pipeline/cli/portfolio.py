"""`cdcm bill portfolio`: an LDNO's reports, written and priced."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.billing import show_bills
from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import AreaFolder, Format, Month, OutputFormat, TariffsFile
from cdcm_pipeline.problems import counted, refusal

if TYPE_CHECKING:
    import pandas as pd

    from data_contracts.contract import Contract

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


def _write(path: Path, rows: "pd.DataFrame", contract: "Contract | None" = None) -> None:
    from cdcm_pipeline.publish.portfolio_reports import write_report

    if contract:
        rows = rows[list(contract.columns)].set_axis([column.heading for column in contract.columns.values()], axis=1)
    write_report(path, rows)
    note(f"Wrote {counted(len(rows), 'row')} to {path}.")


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
) -> None:
    """Write the site-specific report, for the register's sites that have a boundary."""
    from cdcm_pipeline.analysis.site_billing import month_of_sites
    from cdcm_pipeline.study.folders import area_at
    from data_contracts.billing import SITE_REPORT

    sites = month_of_sites(area_at(area_folder), month, "portfolio_site_report")
    _write(out, sites.lines.assign(ldno=ldno, gsp_group=gsp_group, invoice=invoice), SITE_REPORT)
    finish(sites.warnings)


@commands.command(
    epilog="Example: cdcm bill portfolio mpans my-study/exampleshire --month 2027-06 --nested --out mpans.xls"
)
def mpans(
    area_folder: AreaFolder,
    month: Month,
    out: ReportFile,
    nested: Annotated[bool, typer.Option("--nested", help="Add trading status and dates, for Schedule 21.")] = False,
) -> None:
    """Write the MPAN report: each one's status at the start of the month."""
    from cdcm_pipeline.analysis.site_billing import month_of_sites
    from cdcm_pipeline.study.folders import area_at

    headings = {"mpan": "MPAN", "energisation_status": "Energisation status"}
    if nested:
        headings |= {
            "energisation_from": "Energisation status from",
            "trading_status": "Trading status",
            "trading_from": "Trading status from",
        }
    listed = month_of_sites(area_at(area_folder), month, "portfolio_mpan_report")
    _write(out, listed.lines[list(headings)].rename(columns=headings))
    finish(listed.warnings)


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
    from cdcm_pipeline.analysis.billing import nested_report
    from cdcm_pipeline.study.loading import load_file
    from data_contracts.billing import NESTED_DATA, NESTED_REPORT, NIL_RETURN

    rows = nested_report(load_file(data, NESTED_DATA), month)
    if rows.empty:
        rows = rows.reindex([0]).assign(network=NIL_RETURN, month=f"{month:%Y-%m}")
        note("There is nothing for this month, so this is a nil return.")
    _write(out, rows.assign(ldno=ldno, gsp_group=gsp_group), NESTED_REPORT)


@commands.command(epilog="Example: cdcm bill portfolio price my-study/exampleshire sites.xls")
def price(
    area_folder: AreaFolder,
    report: Annotated[Path, typer.Argument(metavar="REPORT", help="A site-specific report, or a nested network's.")],
    boundary: Annotated[
        str | None, typer.Option(help="For LLFCs that llfcs.csv lists with all-the-way tariffs.")
    ] = None,
    time_patterns: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a nested report: rows of tpr,rate.")
    ] = None,
    tariffs: TariffsFile = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Price an LDNO's report at the LDNO tariffs."""
    from cdcm_pipeline.analysis import bulk_billing
    from cdcm_pipeline.study.cells import known_name
    from cdcm_pipeline.study.folders import area_at
    from cdcm_pipeline.study.loading import load_file
    from cdcm_pipeline.study.portfolio_reports import read_report
    from data_contracts.billing import SITE_REPORT, TIME_PATTERNS
    from data_contracts.inputs.sites import LDNO_BOUNDARIES

    if boundary and not (boundary := known_name(boundary, tuple(LDNO_BOUNDARIES))):
        raise typer.BadParameter(f"--boundary must be one of {', '.join(LDNO_BOUNDARIES)}.")
    contract, rows = read_report(report)
    if contract is SITE_REPORT:
        show_bills(
            bulk_billing.priced_site_report(area_at(area_folder), rows, boundary, tariffs),
            output,
            ["invoice", "mpan", "month", "tariff"],
        )
    else:
        patterns = load_file(time_patterns, TIME_PATTERNS) if time_patterns else TIME_PATTERNS.frame([])
        data = bulk_billing.as_aggregated_data(rows, patterns)
        show_bills(
            bulk_billing.aggregated_bills(area_at(area_folder), data, None, tariffs), output, ["party", "month", "run"]
        )


@commands.command(epilog="Example: cdcm bill portfolio unmetered my-study/exampleshire --month 2027-06")
def unmetered(area_folder: AreaFolder, month: Month, output: OutputFormat = Format.TABLE) -> None:
    """The boundary that the LDNO's unmetered supplies take, by the majority of its domestic connections."""
    from cdcm_pipeline.analysis.site_billing import month_of_sites
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.study.folders import area_at

    majority = month_of_sites(area_at(area_folder), month, "unmetered_boundaries").lines
    if majority.empty:
        message = (
            "No boundary serves most of the energised domestic connections. Name one on each unmetered supply's row."
        )
        raise refusal(message, "sites.csv", column="boundary")
    show(majority.drop(columns="scenario"), output)
