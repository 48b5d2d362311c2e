"""`cdcm ehv`: the charges of sites connected at extra high voltage."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.models import print_model, print_table
from cdcm_pipeline.cli.options import AreaName, Format, OutputFormat, StudyPath, Year

if TYPE_CHECKING:
    import pandas as pd

    from cdcm_pipeline.method.calculate import Calculation

commands = typer.Typer(
    help="EHV tariffs and the EDCM's loop; generation and demand charges, the revenue pot, the residual and rebates.",
    epilog="Example: cdcm ehv generation my-study",
    no_args_is_help=True,
)


@commands.command(epilog="Example: cdcm ehv tariffs my-study (after cdcm init my-study --edcm)")
def tariffs(
    study: StudyPath,
    area: AreaName = None,
    year: Year = None,
    scenarios: Annotated[Path | None, typer.Option(metavar="FILE", help="Calculate each what-if in this file.")] = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Each EHV site's import and export tariff, by the EDCM."""
    import pandas as pd

    from cdcm_pipeline.analysis.what_ifs import scenario_tariffs
    from cdcm_pipeline.cli.printing import show_parts
    from cdcm_pipeline.method.optional_models import calculate_edcm
    from cdcm_pipeline.rules.ehv_rates import SITE_DECIMALS
    from cdcm_pipeline.study.folders import find_years
    from cdcm_pipeline.study.loading import load_file
    from cdcm_pipeline.terminal.scenarios import site_scenarios_text
    from data_contracts.inputs.review import SCENARIOS

    changes = load_file(scenarios, SCENARIOS) if scenarios else None
    calculation = calculate_edcm(find_years(study, area, year))
    if changes is None:
        notes = [*_shortfalls(calculation.table("edcm_revenues")), *_open_loops(calculation)]
        print_table([calculation], "edcm_tariffs", output, SITE_DECIMALS, notes)
        return
    parts, problems = scenario_tariffs(calculation, changes, for_edcm=True)
    if parts and output == Format.TABLE:
        base = calculation.table("edcm_tariffs")
        for (area_name, year_name), rows in pd.concat(parts).groupby(["area", "year"], sort=False):
            print(
                site_scenarios_text(base[(base["area"] == area_name) & (base["year"] == year_name)], rows), end="\n\n"
            )
    elif parts:
        show_parts(parts, output, SITE_DECIMALS)
    finish(problems)


@commands.command(epilog="Example: cdcm ehv loop my-study (after cdcm init my-study --edcm)")
def loop(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """The two asset totals after each pass through the PCDM, CDCM and EDCM."""
    from cdcm_pipeline.method.optional_models import calculate_edcm
    from cdcm_pipeline.study.folders import find_years

    calculation = calculate_edcm(find_years(study, area, year))
    print_table([calculation], "edcm_passes", output, {}, _open_loops(calculation))


@commands.command(epilog="Example: cdcm ehv demand my-study (for a study with ehv_groups.csv)")
def demand(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """EHV demand tariffs by the 2010 statement's own model, from ehv_groups."""
    decimals = {"unit_rate": 3, "fixed": 2, "capacity": 2, "exceeded_capacity": 2, "reactive": 3}
    print_model(study, area, year, output, "ehv_demand_tariffs", ["ehv_groups"], decimals)


@commands.command(epilog="Example: cdcm ehv generation my-study --year 2027-28")
def generation(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Each EHV generator's yearly charge and daily rate."""
    print_model(
        study, area, year, output, "ehv_generation_charges", ["ehv_generators"], {"annuity": 5, "p_per_kva_day": 3}
    )


@commands.command(epilog="Example: cdcm ehv revenue my-study --year 2027-28")
def revenue(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """The seven steps from the allowed revenue to the CDCM's target."""
    print_model(study, area, year, output, "ehv_revenue_pot", ["ehv_revenue", "ehv_groups"], {})


@commands.command(epilog="Example: cdcm ehv residual my-study --year 2027-28")
def residual(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Each EDCM demand site's residual band, adder and fixed charge."""
    rows = print_model(study, area, year, output, "ehv_residual_charges", ["ehv_sites"], {"fixed_p_per_day": 2})
    for line in _shortfalls(rows):
        note(line)


@commands.command(epilog="Example: cdcm ehv rebates my-study --year 2027-28")
def rebates(study: StudyPath, area: AreaName = None, year: Year = None, output: OutputFormat = Format.TABLE) -> None:
    """Network unavailability rebates, from a list of outages."""
    print_model(study, area, year, output, "ehv_rebates", ["outages"], {"rebate_gbp": 2})


def _shortfalls(rows: "pd.DataFrame") -> list[str]:
    return [
        f"{area} {year}: sites on LDNO networks pay half, which leaves a shortfall of "
        f"£{shortfall:,.2f}. It is not spread."
        for (area, year), sites in rows.groupby(["area", "year"])
        if (shortfall := sites["shortfall_gbp"].sum())
    ]


def _open_loops(calculation: "Calculation") -> list[str]:
    """What each open loop calculates, beside what the other two models were given."""
    from cdcm_pipeline.terminal.headings import heading_of
    from cdcm_pipeline.terminal.tables import table_text

    links = calculation.table("edcm_links").query("loop == 'open'")
    links["figure"] = [heading_of(name)[0] for name in links["figure"]]
    return [
        f"{area} {year}: the loop is open, so the PCDM and CDCM keep the figures that they were given.\n"
        + table_text(figures[["figure", "calculated_gbp", "given_gbp"]])
        for (area, year), figures in links.groupby(["area", "year"])
    ]
