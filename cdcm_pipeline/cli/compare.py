"""`cdcm compare`: how the rates moved, and why."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import Everything, Format, OutputFormat, Tariffs
from cdcm_pipeline.problems import Problem, counted
from cdcm_pipeline.rules.ehv_rates import SITE_DECIMALS

if TYPE_CHECKING:
    import pandas as pd

_SIDE = "A year folder, an issue, a tariffs.csv or a schedule workbook."
_INPUTS_IN_A_SUMMARY = 30

commands = typer.Typer()


@commands.command(epilog="Example: cdcm compare my-study/exampleshire/2026-27 my-study/exampleshire/2027-28 --bridge")
def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=_SIDE)],
    bridge: Annotated[
        bool, typer.Option("--bridge", help="Say why, step by step. Needs year folders or issues.")
    ] = False,
    ehv: Annotated[bool, typer.Option("--ehv", help="Compare the EHV sites' tariffs (Annex 2) instead.")] = False,
    inputs: Annotated[
        bool, typer.Option("--inputs", help="List the changed inputs, by the money that they move. As for --bridge.")
    ] = False,
    tariff: Tariffs = None,
    everything: Everything = False,
    output: OutputFormat = Format.TABLE,
) -> None:
    """List the rates that changed, were added or were withdrawn."""
    if bridge and ehv:
        raise typer.BadParameter("The bridge does not cover EHV tariffs. Give only one of --bridge and --ehv.")
    if inputs and (bridge or ehv or tariff):
        raise typer.BadParameter("--inputs lists inputs, not rates. Leave out --bridge, --ehv and --tariff.")
    if inputs:
        finish(_print_input_changes(old, new, output, in_full=everything))
        return
    print_result = _print_bridge if bridge else _print_site_changes if ehv else _print_changes
    finish(print_result(old, new, tariff, output, in_full=everything or bool(tariff)))


def _print_changes(old: Path, new: Path, wanted: list[str] | None, output: Format, *, in_full: bool) -> list[Problem]:
    from cdcm_pipeline.analysis.chosen_tariffs import rows_of
    from cdcm_pipeline.analysis.compare import compare_sets
    from cdcm_pipeline.analysis.tariff_sets import read_both, read_tariffs
    from cdcm_pipeline.cli.printing import rate_decimals, show
    from cdcm_pipeline.terminal.rate_lists import changes_text

    before, after = read_both(read_tariffs, old, new)
    changes, warnings = compare_sets(before, after)
    changes = rows_of(wanted, changes, [*before.tariffs["tariff"], *after.tariffs["tariff"]])
    if output != Format.TABLE:
        # The equivalent of a withdrawn rate is a weighted average, and so has more decimals than a published rate.
        rounded = ["old"] if "successor" in changes else ["old", "new", "change"]
        show(changes, output, rate_decimals(changes, *rounded))
    elif len(changes):
        print(changes_text(changes, before.year, in_full=in_full))
    _note_counts(changes)
    return warnings


def _print_site_changes(
    old: Path, new: Path, wanted: list[str] | None, output: Format, *, in_full: bool
) -> list[Problem]:
    from cdcm_pipeline.analysis.chosen_tariffs import rows_of
    from cdcm_pipeline.analysis.compare_ehv import compare_ehv_tariffs
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.terminal.rate_lists import site_changes_text

    changes, warnings = compare_ehv_tariffs(old, new)
    changes = rows_of(wanted, changes)
    if output != Format.TABLE:
        show(changes, output, dict.fromkeys(["old", "new", "change"], changes["component"].map(SITE_DECIMALS)))
    elif len(changes):
        print(site_changes_text(changes, in_full=in_full))
    _note_counts(changes)
    return warnings


def _print_bridge(old: Path, new: Path, wanted: list[str] | None, output: Format, *, in_full: bool) -> list[Problem]:
    from cdcm_pipeline.analysis.bridged_rates import steps_with_rates
    from cdcm_pipeline.analysis.chosen_tariffs import rows_of
    from cdcm_pipeline.analysis.compare import BRIDGE_COLUMNS, bridge_workspace
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.terminal.bridges import bridge_text

    bridge, warnings = bridge_workspace(old, new)
    steps = rows_of(wanted, steps_with_rates(bridge))
    if output == Format.TABLE:
        print(bridge_text(steps, in_full=in_full))
    else:
        show(steps[BRIDGE_COLUMNS], output)
    return warnings


def _print_input_changes(old: Path, new: Path, output: Format, *, in_full: bool) -> list[Problem]:
    from cdcm_pipeline.analysis.compare import compare_inputs
    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.terminal.input_changes import changes_table

    changes, warnings = compare_inputs(old, new)
    shown = changes if in_full or output != Format.TABLE else changes.head(_INPUTS_IN_A_SUMMARY)
    if output != Format.TABLE:
        show(changes, output)
    elif len(changes):
        print(changes_table(shown))
    rest = f" These are the {len(shown)} largest: --all lists every one." if len(shown) < len(changes) else ""
    note(f"{counted(len(changes), 'input')} changed.{rest}")
    return warnings


def _note_counts(changes: "pd.DataFrame") -> None:
    counts = [f"{counted(count, 'rate')} {status}" for status, count in changes["status"].value_counts().items()]
    note(f"{', '.join(counts) or 'No rate differs'}.")
