"""Commands that say why a rate is what it is, how it moved, and how far it might."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline import limits
from cdcm_pipeline.cli.messages import finish, note, printable
from cdcm_pipeline.cli.options import AreaName, Format, OutputFormat, StudyPath, Year
from cdcm_pipeline.problems import counted

if TYPE_CHECKING:
    from cdcm_pipeline.analysis.explanation import Explanation

commands = typer.Typer()

_SIDE = "A year folder, a tariffs.csv or a schedule workbook."


@commands.command(
    epilog='Example: cdcm explain my-study --year 2027-28 --tariff "Domestic Aggregated" --component fixed'
)
def explain(
    study: StudyPath,
    tariff: Annotated[str, typer.Option(help="The tariff's name, as in tariffs.csv.")],
    component: Annotated[str, typer.Option(help="A column of tariffs.csv, such as unit_rate_1 or fixed.")],
    area: AreaName = None,
    year: Year = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Split one rate into parts that sum to it, each with its paragraph."""
    from cdcm_pipeline.analysis import explanation
    from cdcm_pipeline.analysis.calculation import calculate_years
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.study.folders import find_one_year

    calculation = calculate_years([find_one_year(study, area, year)]).or_refuse()
    explained = explanation.explain(calculation.workspace, 0, tariff, component)
    inputs = ["It depends on:", *(f"  {each.table:<24}{each.how:<11}{each.file}" for each in explained.sources)]
    if output == Format.TABLE:
        print(_tree(explained), printable("\n".join(inputs)), sep="\n")
    else:
        show(explained.parts, output)
        note("\n".join(inputs))
    finish(calculation.problems)


def _tree(explained: "Explanation") -> str:
    from rich.console import Console
    from rich.tree import Tree

    from cdcm_pipeline.rules.facts import rule_table

    def line(depth: int, name: str, value: float, law: str = "") -> str:
        return f"{name.replace('_', ' '):<{44 - 4 * depth}}{value:>14.6f}  {law}".rstrip()

    component = next(row for row in rule_table("components").rows if row["component"] == explained.component)
    tree = Tree(
        f"{explained.tariff}, {explained.component}: {explained.rate:.{component['decimals']}f} {component['unit']}"
    )
    for step, parts in explained.parts.fillna("").groupby("step", sort=False):
        is_split = (parts["cost"] != "").any()
        branch = tree.add(line(1, str(step), parts["value"].sum(), "" if is_split else parts["law"].iloc[0]))
        for level, costs in parts.groupby("level", sort=False) if is_split else ():
            twig = branch.add(line(2, str(level), costs["value"].sum())) if level else branch
            for cost in costs.to_dict("records"):
                twig.add(line(3 if level else 2, cost["cost"], cost["value"], cost["law"]))
    console = Console(width=120, markup=False, highlight=False)
    with console.capture() as captured:
        console.print(tree)
    return captured.get()


@commands.command(epilog="Example: cdcm compare my-study/exampleshire/2026-27 my-study/exampleshire/2027-28 --bridge")
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_SIDE)],
    bridge: Annotated[bool, typer.Option("--bridge", help="Say why, step by step. Needs two year folders.")] = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """List the rates that changed, were added or were withdrawn."""
    from cdcm_pipeline.analysis.comparison import changed_rates
    from cdcm_pipeline.analysis.tariff_sets import bridge_between, read_both
    from cdcm_pipeline.cli.printing import rate_decimals, show

    if bridge:
        steps, warnings = bridge_between(old, new)
        if output == Format.TABLE:
            note(
                f"Effects depend on the order of the steps: {'; '.join(steps['step'].unique())}. Zeros are left out.\n"
            )
            steps = steps[steps["change"].abs() >= 5e-7]
        show(steps, output, sections=["tariff"])
        finish(warnings)
        return
    sides = read_both(old, new)
    changes = changed_rates(sides[0].tariffs, sides[1].tariffs)
    show(changes, output, rate_decimals(changes, "old", "new", "change"))
    counts = [f"{counted(count, 'rate')} {status}" for status, count in changes["status"].value_counts().items()]
    note(f"{', '.join(counts) or 'No rate differs'}.")
    finish([warning for side in sides for warning in side.warnings])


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
    output: OutputFormat = Format.TABLE,
) -> None:
    """The 10th, 50th and 90th percentile of each rate, as inputs vary at random."""
    import pandas as pd

    from cdcm_pipeline.analysis.calculation import calculate_years
    from cdcm_pipeline.analysis.what_ifs import spreads
    from cdcm_pipeline.cli.printing import rate_decimals, show
    from cdcm_pipeline.study.folders import find_years
    from cdcm_pipeline.study.loading import load_file
    from data_contracts.inputs.review import RANGES

    rows = load_file(ranges, RANGES)
    parts, problems = spreads(calculate_years(find_years(study, area, year)), rows, draws, seed)
    if parts:
        found = pd.concat(parts, ignore_index=True)
        show(found, output, rate_decimals(found, "p10", "p50", "p90"), sections=["area", "year"])
    finish(problems)


@commands.command(
    "read-schedule", epilog="Example: cdcm read-schedule schedule.xlsx --time-bands --format csv > time_bands.csv"
)
def read_schedule(
    workbook: Annotated[Path, typer.Argument(metavar="WORKBOOK", help="Any distributor's schedule of charges.")],
    time_bands: Annotated[bool, typer.Option("--time-bands", help="Print its time bands, as time_bands.csv.")] = False,
    llfcs: Annotated[bool, typer.Option("--llfcs", help="Print its LLFCs, as llfcs.csv.")] = False,
    adders: Annotated[bool, typer.Option("--adders", help="Print its pass-through adders, in p/MPAN/day.")] = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """Print a published schedule's tariffs, and warn of its faults."""
    if time_bands + llfcs + adders > 1:
        raise typer.BadParameter("Give only one of --time-bands, --llfcs and --adders.")
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.rules.tariffs import DECIMALS
    from cdcm_pipeline.study.schedule import Schedule

    schedule = Schedule(workbook)
    if time_bands:
        show(schedule.time_bands.drop(columns=["scenario", "origin"]), output)
    elif llfcs or adders:
        show(schedule.llfcs if llfcs else schedule.adders, output)
    else:
        show(schedule.tariffs, output, DECIMALS)
        finish(schedule.warnings())
