"""`cdcm ehv` and `cdcm losses`: the charges and factors that are set beside the CDCM."""

import re
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import AreaName, Format, OutputFormat, StudyPath, Year
from cdcm_pipeline.problems import counted, refusal

if TYPE_CHECKING:
    import pandas as pd

ehv = typer.Typer(
    help="EHV generation charges, the revenue pot, the EDCM residual and rebates.",
    epilog="Example: cdcm ehv generation my-study",
    no_args_is_help=True,
)
losses = typer.Typer(
    help="Line loss factors, and D0265 files.", epilog="Example: cdcm losses factors my-study", no_args_is_help=True
)


def _print_table(
    study: Path,
    area: str | None,
    year: str | None,
    output: Format,
    name: str,
    inputs: list[str],
    decimals: dict[str, int],
) -> "pd.DataFrame":
    """Print one model for each year that has any of its `inputs`."""
    from cdcm_pipeline.analysis.calculation import calculate_optional
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.study.folders import find_years

    calculation = calculate_optional(find_years(study, area, year), name, inputs)
    rows = calculation.table(name).drop(columns="scenario")
    if len(rows):
        show(rows, output, decimals, sections=["area", "year"])
    finish(calculation.problems)
    return rows


@ehv.command(epilog="Example: cdcm ehv generation my-study --year 2027-28")
def generation(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Each EHV generator's yearly charge and daily rate."""
    _print_table(
        study, area, year, output, "ehv_generation_charges", ["ehv_generators"], {"annuity": 5, "p_per_kva_day": 3}
    )


@ehv.command(epilog="Example: cdcm ehv revenue my-study --year 2027-28")
def revenue(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """The seven steps from the allowed revenue to the CDCM's target."""
    _print_table(study, area, year, output, "ehv_revenue_pot", ["ehv_revenue"], {})


@ehv.command(epilog="Example: cdcm ehv residual my-study --year 2027-28")
def residual(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Each EDCM demand site's residual band, adder and fixed charge."""
    rows = _print_table(study, area, year, output, "ehv_residual_charges", ["ehv_sites"], {"fixed_p_per_day": 2})
    for owner, shortfall in rows.groupby(rows["area"] + " " + rows["year"])["shortfall_gbp"].sum().items():
        if shortfall:
            note(
                f"{owner}: sites on LDNO networks pay half, which leaves a "
                f"shortfall of £{shortfall:,.2f}. It is not spread."
            )


@ehv.command(epilog="Example: cdcm ehv rebates my-study --year 2027-28")
def rebates(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Network unavailability rebates, from a list of outages."""
    _print_table(study, area, year, output, "ehv_rebates", ["outages"], {"rebate_gbp": 2})


@losses.command(epilog="Example: cdcm losses factors my-study --year 2027-28")
def factors(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Site-specific and generic factors, checked against last year's."""
    _print_table(
        study, area, year, output, "loss_factors", ["loss_sites", "loss_classes"], {"factor": 3, "previous_factor": 3}
    )


def _participant(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9]{4}", text):
        raise typer.BadParameter("A market participant's id has four letters or digits.")
    return text.upper()


@losses.command(epilog="Example: cdcm losses write my-study --year 2027-28 --sender EXMP --out llf.ptf")
def write(
    study: StudyPath,
    sender: Annotated[str, typer.Option(metavar="ID", callback=_participant, help="The distributor's participant id.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The D0265 to write.")],
    recipient: Annotated[str, typer.Option(metavar="ID", callback=_participant, help="The recipient's id.")] = "CAPG",
    area: AreaName = None,
    year: Year = None,
) -> None:
    """Write each LLFC's factors for every half hour of the year, as a D0265."""
    from cdcm_pipeline.analysis.calculation import calculate_optional
    from cdcm_pipeline.publish.loss_factor_flow import write_d0265
    from cdcm_pipeline.study.folders import find_one_year

    calculation = calculate_optional(
        [find_one_year(study, area, year)], "half_hourly_loss_factors", ["loss_llfcs"]
    ).or_refuse()
    if not calculation.workspace.applies("loss_factors"):
        raise refusal("There are no factors to write. Add loss_sites.csv or loss_classes.csv.")
    note(
        f"Wrote {counted(write_d0265(out, calculation.workspace, sender, recipient, datetime.now()), 'line')} to {out}."
    )
    finish(calculation.problems)


def _llfc(text: str | None) -> str | None:
    from cdcm_pipeline.study.cells import parse_llfc

    try:
        return text and parse_llfc(text)
    except ValueError:
        raise typer.BadParameter("An LLFC has up to three letters or digits.") from None


@losses.command(epilog="Example: cdcm losses read llf.ptf --llfc 1 --date 2028-01-14")
def read(
    file: Annotated[Path, typer.Argument(metavar="D0265", help="A flow, plain or zipped.")],
    llfc: Annotated[str | None, typer.Option(callback=_llfc, help="Only this LLFC.")] = None,
    day: Annotated[
        datetime | None, typer.Option("--date", formats=["%Y-%m-%d", "%d/%m/%Y"], help="Only this day.")
    ] = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Print a D0265's factors by half hour. As a table, with no --date, each LLFC is summarised."""
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.settlement.loss_factor_flow import read_d0265

    rows = read_d0265(file)
    if llfc:
        rows = rows[rows["llfc"] == llfc]
    if day:
        rows = rows[rows["settlement_date"] == day]
    if rows.empty:
        raise refusal("There are no factors for that LLFC and date.", str(file))
    counts = (
        counted(rows["llfc"].nunique(), "LLFC"),
        counted(rows["settlement_date"].nunique(), "day"),
        counted(len(rows), "factor"),
    )
    note(f"{', '.join(counts)}, from {rows['factor'].min():.3f} to {rows['factor'].max():.3f}.")
    if output == Format.TABLE and not day:
        summary = rows.groupby("llfc", observed=True)["factor"].agg(factors="size", lowest="min", highest="max")
        show(summary.reset_index().astype({"llfc": "str"}), output, {"lowest": 3, "highest": 3})
    else:
        show(rows.astype({"llfc": "str", "settlement_date": "date32[pyarrow]"}), output)
