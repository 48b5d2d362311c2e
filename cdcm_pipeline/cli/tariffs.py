"""`cdcm tariffs` and `cdcm simulate`: the tariffs, and what-ifs on them, calculated in memory."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline import limits
from cdcm_pipeline.cli.messages import finish, note, table_origins
from cdcm_pipeline.cli.options import AreaName, Everything, Format, OutputFormat, StudyPath, Tariffs, Year

if TYPE_CHECKING:
    import pandas as pd

    from cdcm_pipeline.method.calculate import Calculation

commands = typer.Typer()


@commands.command(epilog="Example: cdcm tariffs my-study --year 2027-28 --format csv")
def tariffs(
    study: StudyPath,
    area: AreaName = None,
    year: Year = None,
    scenarios: Annotated[Path | None, typer.Option(metavar="FILE", help="Calculate each what-if in this file.")] = None,
    tariff: Tariffs = None,
    everything: Everything = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Calculate the tariffs and print them. Writes nothing."""
    from cdcm_pipeline.analysis.chosen_tariffs import rows_of
    from cdcm_pipeline.analysis.what_if_bills import CUSTOMERS
    from cdcm_pipeline.analysis.what_ifs import scenario_tariffs
    from cdcm_pipeline.cli.printing import show_parts
    from cdcm_pipeline.method.calculate import calculate_with_warnings
    from cdcm_pipeline.rules.tariffs import DECIMALS
    from cdcm_pipeline.study.folders import find_years
    from cdcm_pipeline.study.loading import load_file
    from cdcm_pipeline.terminal.tariffs import tariffs_text
    from data_contracts.inputs.review import SCENARIOS

    changes = load_file(scenarios, SCENARIOS) if scenarios else None
    with_bills = changes is not None and output == Format.TABLE
    calculation = calculate_with_warnings(find_years(study, area, year), [CUSTOMERS] if with_bills else [])
    base = calculation.tariffs()
    base = rows_of(tariff, base) if len(base) else base
    if changes is None:
        parts, problems = [base], calculation.problems
    else:
        parts, problems = scenario_tariffs(calculation, changes)
        parts = [part[part["tariff"].isin(base["tariff"])] for part in parts] if tariff else parts
    if any(map(len, parts)):
        if output != Format.TABLE:
            show_parts(parts, output, DECIMALS)
        elif with_bills:
            _print_scenarios(calculation, base, parts, are_chosen=bool(tariff), in_full=everything or bool(tariff))
        else:
            for _, rows in base.groupby(["area", "year"], sort=False):
                print(tariffs_text(rows, in_full=everything or bool(tariff)).rstrip(), end="\n\n")
        _note_origins(calculation)
    finish(problems)


def _print_scenarios(
    calculation: "Calculation", base: "pd.DataFrame", parts: "list[pd.DataFrame]", *, are_chosen: bool, in_full: bool
) -> None:
    import pandas as pd

    from cdcm_pipeline.analysis.what_if_bills import tariffs_with_customers, what_if_bills
    from cdcm_pipeline.terminal.scenarios import customers_to_show, scenarios_text

    scenarios = calculation.workspace.batch.scenarios.set_index(["area", "year"])["scenario"].to_dict()
    for (area, year), what_ifs in pd.concat(parts).groupby(["area", "year"], sort=False):
        own, scenario = base[(base["area"] == area) & (base["year"] == year)], scenarios[area, year]
        billed = own.loc[own["tariff"].isin(tariffs_with_customers(calculation, scenario)), "tariff"].tolist()
        bills = what_if_bills(calculation, scenario, what_ifs, billed if are_chosen else customers_to_show(billed))
        print(scenarios_text(own, what_ifs, bills, in_full=in_full), end="\n\n")


def _note_origins(calculation: "Calculation") -> None:
    """Say which tables were not the year's own, which tariffs could not be calculated, and what was not checked."""
    from cdcm_pipeline.formats.schedule.write import missing_tariffs_note
    from cdcm_pipeline.method.plausibility.input_values import years_before
    from cdcm_pipeline.study.origins import origins_of

    batch = calculation.workspace.batch
    origins = origins_of(calculation.workspace)
    for scenario in batch.scenarios.to_dict("records"):
        for line in table_origins(each for each in origins[scenario["scenario"]] if each["how"] != "given"):
            note(f"{scenario['area']} {scenario['year']}: {line}")
    missing = calculation.table("unpublished_boundaries").groupby(["area", "year"])["boundary"].agg(tuple)
    for boundaries, years in missing.groupby(missing):
        owner = " ".join(years.index[0]) + (f" and {len(years) - 1} more" if len(years) > 1 else "")
        note(f"{owner}: {missing_tariffs_note(list(boundaries))}")
    if years_before(batch) or batch.scenarios["has_history"].any():
        note(
            "Rates are not compared here with the year before, nor volumes with history or sites: `cdcm check` does so."
        )


@commands.command(
    epilog="Example: cdcm simulate my-study --year 2027-28 --ranges my-study/ranges.csv --draws 1000 --seed 1"
)
def simulate(
    study: StudyPath,
    ranges: Annotated[Path, typer.Option(metavar="FILE", help="Rows of file,row,column,change,low,high.")],
    draws: Annotated[int, typer.Option(min=1, help=f"How many, up to {limits.SCENARIOS:,}.")] = 1000,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same draws.")] = 0,
    area: AreaName = None,
    year: Year = None,
    tariff: Tariffs = None,
    everything: Everything = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """The 10th, 50th and 90th percentile of each rate, as inputs vary at random."""
    import pandas as pd

    from cdcm_pipeline.analysis.chosen_tariffs import rows_of
    from cdcm_pipeline.analysis.what_ifs import spreads
    from cdcm_pipeline.cli.printing import rate_decimals, show
    from cdcm_pipeline.method.calculate import calculate_years
    from cdcm_pipeline.study.folders import find_years
    from cdcm_pipeline.study.loading import load_file
    from cdcm_pipeline.terminal.rate_lists import spreads_text
    from data_contracts.inputs.review import RANGES

    rows = load_file(ranges, RANGES)
    parts, problems = spreads(calculate_years(find_years(study, area, year)), rows, draws, seed)
    if parts:
        found = rows_of(tariff, pd.concat(parts, ignore_index=True))
        if output == Format.TABLE:
            for _, of_year in found.groupby(["area", "year"], sort=False):
                print(spreads_text(of_year, in_full=everything or bool(tariff)).rstrip(), end="\n\n")
        else:
            show(found, output, rate_decimals(found, "p10", "p50", "p90"))
    finish(problems)
