"""`cdcm run` and `cdcm ui`: the recorded annual run, and Dagster's view of it."""

import textwrap
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note, table_origins
from cdcm_pipeline.cli.options import AreaName, Format, OutFolder, OutputFormat, StudyOrExample, Year
from cdcm_pipeline.problems import counted, money_text
from cdcm_pipeline.terminal.text import printable, terminal_width

if TYPE_CHECKING:
    from cdcm_pipeline.engine.ledger import Reason
    from cdcm_pipeline.orchestration.runner import RunResult

commands = typer.Typer()


@commands.command(epilog="Example: cdcm run my-study --year 2027-28 --out out")
def run(
    study: StudyOrExample = None,
    area: AreaName = None,
    year: Year = None,
    out: OutFolder = Path("out"),
    force: Annotated[bool, typer.Option("--force", help="Rebuild everything, changed or not.")] = False,
    workers: Annotated[int | None, typer.Option(min=1, help="How many areas and years to run at once.")] = None,
    output: OutputFormat = Format.TABLE,
) -> None:
    """The annual run, through Dagster. Rebuilds only what changed."""
    import pandas as pd

    from cdcm_pipeline.cli.printing import show
    from cdcm_pipeline.orchestration.runner import run_study
    from cdcm_pipeline.runs.study_run import Study

    chosen = Study.at(study, out)
    results = run_study(chosen, chosen.partitions(area, year), force=force, workers=workers)
    if output == Format.TABLE:
        print("\n\n".join(_summary(result, out) for result in results))
    else:
        rows = [
            (
                each.partition.area_year.area.name,
                each.partition.area_year.year,
                asset,
                "built" if why else "reused",
                why and why.text,
            )
            for each in results
            for asset, why in each.assets.items()
        ]
        show(pd.DataFrame(rows, columns=["area", "year", "asset", "status", "reason"]), output)
    finish([problem for result in results for problem in result.problems])
    if output == Format.TABLE:
        latest = max((result.partition for result in results), key=lambda partition: partition.area_year.year)
        print(printable(f"\nOpen {out / latest.folder.relative_to(latest.out) / 'report.html'}"))


def _summary(result: "RunResult", out: Path) -> str:
    area_year, manifest = result.partition.area_year, result.manifest
    if manifest is None:
        return printable(f"{area_year}: FAILED. Any earlier outputs are as they were.")
    figures = manifest["figures"]
    revenue = f"£{figures['tariff_revenue_gbp']:,.0f} against a target of £{figures['target_revenue_gbp']:,.0f}"
    if result.misses_target:
        revenue += f"; WARNING: {money_text(figures['left_over_gbp'])} is left over"
    files = dict.fromkeys(name.split("/")[0] + "/" * ("/" in name) for name in (*manifest["outputs"], "manifest.json"))
    lines = [
        ("Revenue", revenue),
        *(("Inputs", line) for line in table_origins(manifest["tables"])),
        *([("Before", f"{last['year']}'s tariffs are {last['tariffs']}")] if (last := manifest["last_year"]) else []),
        ("Steps", _what_was_built(result.assets)),
        ("Outputs", f"{out / area_year.area.name / area_year.year}: {', '.join(files)}"),
    ]
    wrapped = (
        textwrap.fill(
            text,
            terminal_width(if_unknown=110),
            initial_indent=f"  {label:<9}",
            subsequent_indent=" " * 13,
            break_on_hyphens=False,
            break_long_words=False,
        )
        for label, text in lines
    )
    return printable("\n".join([f"{area_year}: {counted(figures['tariffs'], 'tariff')}", *wrapped]))


def _what_was_built(assets: "dict[str, Reason | None]") -> str:
    built = {name: reason for name, reason in assets.items() if reason}
    if not built:
        return f"nothing changed; all {len(assets)} reused"
    if len(built) == len(assets):
        return f"all {len(assets)} built"
    causes = {name: reason.text for name, reason in built.items() if not reason.is_consequence}
    counts = Counter(causes.values())
    named = [
        f"{', '.join(name for name in causes if causes[name] == reason) if count <= 4 else count}: {reason}"
        for reason, count in counts.items()
    ]
    following = [name for name in built if name not in causes and name != "manifest_json"]
    then = f"; then {', '.join(following[:8])}{', …' * (len(following) > 8)}" if following else ""
    return f"{len(built)} built, {len(assets) - len(built)} reused ({'; '.join(named)}{then})"


@commands.command(epilog="Example: cdcm ui my-study --port 3000")
def ui(
    study: StudyOrExample = None,
    out: OutFolder = Path("out"),
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 3000,
) -> None:
    """Dagster's web UI and daemon, on the same runs. Changed inputs are rerun while it is open."""
    from cdcm_pipeline.orchestration.home import dagster_environment
    from cdcm_pipeline.orchestration.ui import serve_ui
    from cdcm_pipeline.runs.study_run import Study

    chosen = Study.at(study, out)
    chosen.partitions()
    note(f"Starting Dagster at http://{host}:{port}. Press Ctrl+C to stop it.")
    raise typer.Exit(1 if serve_ui(dagster_environment(chosen), host, port) else 0)
