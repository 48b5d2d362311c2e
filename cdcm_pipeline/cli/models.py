"""Prints one model of the calculation, for the commands that need nothing more."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import Format

if TYPE_CHECKING:
    import pandas as pd

    from cdcm_pipeline.method.calculate import Calculation


def print_model(
    study: Path,
    area: str | None,
    year: str | None,
    output: Format,
    name: str,
    inputs: list[str],
    decimals: dict[str, int],
) -> "pd.DataFrame":
    """Print one model for each year that has any of its `inputs`."""
    from cdcm_pipeline.method.optional_models import calculate_optional
    from cdcm_pipeline.study.folders import find_years

    return print_table(calculate_optional(find_years(study, area, year), name, inputs), name, output, decimals)


def print_table(
    calculations: "Sequence[Calculation]",
    name: str,
    output: Format,
    decimals: dict[str, int],
    notes: Sequence[str] = (),
) -> "pd.DataFrame":
    """Print one table of these calculations, then the notes, then their problems."""
    import pandas as pd

    from cdcm_pipeline.cli.printing import show

    rows = pd.concat([each.table(name) for each in calculations]).drop(columns="scenario")
    rows = rows.sort_values(["area", "year"], kind="stable", ignore_index=True)
    if len(rows):
        show(rows, output, decimals, sections=["area", "year"])
    for line in notes:
        note(line)
    finish([problem for each in calculations for problem in each.problems])
    return rows
