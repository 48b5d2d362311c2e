"""`cdcm workbook`: one year's calculation as live formulas."""

from pathlib import Path
from typing import Annotated

import typer

from cdcm_pipeline.cli.messages import finish, note
from cdcm_pipeline.cli.options import AreaName, StudyPath, Year

commands = typer.Typer()


@commands.command(epilog="Example: cdcm workbook my-study --year 2027-28 --out model.xlsx")
def workbook(
    study: StudyPath,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The .xlsx file to write.")],
    area: AreaName = None,
    year: Year = None,
) -> None:
    """Write one year's calculation as a workbook of live formulas."""
    from cdcm_pipeline.method.calculate import calculate_years
    from cdcm_pipeline.publish.live_workbook.destination import check_destination
    from cdcm_pipeline.publish.live_workbook.write import write_workbook
    from cdcm_pipeline.study.folders import find_one_year

    area_year = find_one_year(study, area, year)
    check_destination(out, [study, area_year.area.folder])
    calculation = calculate_years([area_year]).or_refuse()
    write_workbook(calculation.workspace, out)
    finish(calculation.problems)
    note(f"Wrote {out}. Its sheet Start says how to use it.")
