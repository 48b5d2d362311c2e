"""`cdcm bill`: site-specific and aggregated bills."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import AreaFolder, Format, Month, OutputFormat, Outputs, TariffsFile, outputs_folder

if TYPE_CHECKING:
    from cdcm_pipeline.billing.preparing import Bills

commands = typer.Typer(
    help="Apply the tariffs: site-specific, aggregated and portfolio bills.",
    epilog="Example: cdcm bill sites my-study/exampleshire --month 2027-06",
    no_args_is_help=True,
)

_SORTING_COLUMNS = ["scenario", "item", "position", "tariff_position", "run_number"]
# A table leaves these columns out when they are empty.
_REMARKS = ["note", "export_kva"]


def show_bills(bills: "Bills", output: Format, sections: list[str]) -> None:
    """Print bills, which exclude VAT. A table ends with their total."""
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.rules.tariffs import DECIMALS

    lines = bills.lines.drop(columns=_SORTING_COLUMNS, errors="ignore")
    if "rate" in lines:
        shown = lines.astype({"days": "Int64"})
        if output == Format.TABLE:
            shown = shown.drop(columns=["from_date", "to_date", "missing_half_hours"], errors="ignore")
            shown = shown.drop(columns=[name for name in _REMARKS if name in shown and shown[name].isna().all()])
        show(shown, output, {"rate": lines["component"].map(DECIMALS | {"super_red": 3}).fillna(6)}, sections=sections)
    if lines.empty:
        note("There is nothing to bill.")
    elif output == Format.TABLE:
        print(f"Total: £{lines['amount_gbp'].sum():,.2f}, excluding VAT")
    finish(bills.warnings)


@commands.command(epilog="Example: cdcm bill sites my-study/exampleshire --month 2027-06 --format csv")
def sites(
    area_folder: AreaFolder,
    month: Month,
    tariffs: TariffsFile = None,
    output: OutputFormat = Format.TABLE,
    outputs: Outputs = None,
) -> None:
    """Each site's bill for a month, from sites.csv and the half-hourly readings.

    An issue or a workbook gives its time bands and EHV tariffs too. An EHV site is found by its LLFC.
    """
    from cdcm_pipeline.billing.sites import month_of_sites
    from cdcm_pipeline.study.folders import area_at

    show_bills(
        month_of_sites(area_at(area_folder, outputs_folder(outputs)), month, "site_bills", tariffs),
        output,
        ["site", "month", "tariff"],
    )


@commands.command(
    epilog=(
        "Example: cdcm bill aggregated my-study/exampleshire my-study/billing/aggregated.csv "
        "--due-dates my-study/billing/due_dates.csv"
    )
)
def aggregated(
    area_folder: AreaFolder,
    data: Annotated[Path, typer.Argument(metavar="DATA", help="Daily volumes by party, run and LLFC.")],
    due_dates: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Invoices' due dates and interest rates.")
    ] = None,
    tariffs: TariffsFile = None,
    output: OutputFormat = Format.TABLE,
    outputs: Outputs = None,
) -> None:
    """Each party's monthly bill, and its reconciliation at each later settlement run."""
    from cdcm_pipeline.billing.aggregated import aggregated_bills
    from cdcm_pipeline.study.folders import area_at
    from cdcm_pipeline.study.loading import load_file
    from data_contracts.billing import AGGREGATED_DATA, DUE_DATES

    dates = load_file(due_dates, DUE_DATES) if due_dates else None
    show_bills(
        aggregated_bills(
            area_at(area_folder, outputs_folder(outputs)), load_file(data, AGGREGATED_DATA), dates, tariffs
        ),
        output,
        ["party", "month", "run"],
    )


@commands.command(epilog="Example: cdcm bill notices my-study/billing/notices.csv")
def notices(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Rows of mpan,migration_date,notice_date,tariff.")],
    output: OutputFormat = Format.TABLE,
) -> None:
    """The tariff of each metering point that became half-hourly aggregated, and from when."""
    from cdcm_pipeline.billing.notices import notified_tariffs
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.study.loading import load_file
    from data_contracts.billing import TARIFF_NOTICES

    show(notified_tariffs(load_file(file, TARIFF_NOTICES)), output)
