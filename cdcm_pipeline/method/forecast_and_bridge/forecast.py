"""The inputs of the year being set, and of the next four from `forecast.csv`."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.changes import (
    Change,
    breaches,
    changed_copies,
    changes_without_effect,
    read_changes,
    recalculated_rows,
    starting_point,
)
from cdcm_pipeline.method.forecast_and_bridge.stored_inputs import CELL_KEY, cell_keys, no_cells, stored_cells
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.problems import Problem, errors_in
from cdcm_pipeline.rules.years import rules_in_force, start_of, year_starting
from cdcm_pipeline.study.model_inputs import (
    EDCM_TARGETS,
    ehv_revenue_tables,
    own_inputs,
    pcdm_tables,
    used_tables,
)
from data_contracts.batch import Batch, Finding

FORECAST_YEARS = 4
# The tables from which a forecast year may work out its revenue outside the CDCM afresh.
_EHV_TABLES = (*own_inputs(*EDCM_TARGETS), *ehv_revenue_tables())
_CELL = list(CELL_KEY[1:])


def _build_forecast_inputs(workspace: Workspace) -> Iterator[Finding]:
    used = tariff_inputs_of(workspace)
    parts = [no_cells()]
    for scenario in sorted(set(workspace.batch.scenarios["scenario"]) - workspace.failed_scenarios()):
        base = starting_point(workspace, used, scenario)
        later, problems = _forecast_cells(workspace, base, scenario)
        parts += _without_held_ehv_cells(stored_cells(base, {scenario: scenario}, "given"), later)
        for each in problems:
            yield Finding(scenario, each.message, each.severity, column=each.column, file=each.file, row=each.row)
    workspace.db.load("forecast_inputs", pd.concat(parts, ignore_index=True))


def _without_held_ehv_cells(own: pd.DataFrame, later: pd.DataFrame) -> list[pd.DataFrame]:
    """The cells, less those of EHV tables that the forecast does not change. Those are many, and confidential."""
    changed = pd.MultiIndex.from_frame(later.loc[later["status"] != "held", _CELL[1:]])
    return [
        cells[~cells["input_table"].isin(_EHV_TABLES) | pd.MultiIndex.from_frame(cells[_CELL[1:]]).isin(changed)]
        for cells in (own, later)
    ]


def _forecast_cells(workspace: Workspace, base: Batch, scenario: int) -> tuple[pd.DataFrame, list[Problem]]:
    this_year = base.scenarios["year"].iloc[0]
    years = [year_starting(start_of(this_year).year + ahead) for ahead in range(1, FORECAST_YEARS + 1)]
    rows = workspace.batch.only([scenario]).tables["forecast"]
    problems = [
        Problem(
            f"Found {year}, but this forecast runs from {years[0]} to {years[-1]}. Correct it.",
            file=origin.file,
            row=origin.row,
            column="year",
        )
        for year, origin in zip(rows["year"], rows["origin"], strict=True)
        if year not in years
    ]
    # One-off adjustments belong to their own year alone.
    base = replace(base, tables=base.tables | {"rate_adjustments": base.tables["rate_adjustments"][:0]})
    matched, unmatched = read_changes(rows, base)
    dated = sorted(((rows["year"][place], change) for place, change in matched.items()), key=lambda pair: pair[0])
    # Each year starts from the one before, so it carries every earlier year's changes.
    changes = [[change for when, change in dated if when <= year] for year in years]
    batch = changed_copies(base, changes)
    # Before residual bands, there are no volumes for later tariffs to forecast from, so the rules stay as they were.
    has_bands = rules_in_force(this_year)["banded_tariffs"].value
    batch.scenarios["year"], batch.scenarios["rules_year"] = years, years if has_bands else this_year
    problems += unmatched + breaches(batch, changes) + changes_without_effect(base, matched.values())
    if errors_in(problems):
        return no_cells(), problems

    recounted = [number for number, each in enumerate(changes) if _recounts_hours(workspace.batch, scenario, each)]
    given = workspace.batch.copies([scenario] * len(years))
    hours = batch.tables["time_band_hours"]
    to_count = {
        "time_band_hours": hours[~hours["scenario"].isin(recounted)],
        "time_bands": given.only(recounted).tables["time_bands"],
    }
    later = Workspace(workspace.graph, replace(batch, tables=batch.tables | to_count))
    with later.db:
        later.build("target_revenue_used")  # With its checks, since EHV revenue may be worked out afresh.
        for error in later.traced(later.first_errors()[:1]):
            return no_cells(), [*problems, replace(error, message=f"In the forecast for {error.year}: {error.message}")]
        used = tariff_inputs_of(later)
    for name in base.tables.keys() - used.tables.keys():  # Shown as held in the years that do not use them afresh.
        held = given.tables[name]
        changed = batch.tables.get(name, held[:0])
        used.tables[name] = pd.concat([changed, held[~held["scenario"].isin(changed["scenario"])]])
    cells = stored_cells(used, dict.fromkeys(range(len(years)), scenario), "held")
    recounted_years = [years[number] for number in recounted]
    cells.loc[(cells["input_table"] == "time_band_hours") & cells["year"].isin(recounted_years), "status"] = "recounted"
    for year, of_year in zip(years, changes, strict=True):
        for name, marked in recalculated_rows(base, of_year).items() if base.tables.keys() & _EHV_TABLES else ():
            is_row = (cells["input_table"] == name) & cells["row_key"].isin(cell_keys(base, name)[marked])
            cells.loc[is_row & (cells["year"] == year), "status"] = "recounted"
    return _with_reasons(cells, base, dated), problems


def _recounts_hours(batch: Batch, scenario: int, changes: list[Change]) -> bool:
    """Whether a forecast year counts its hours from the time bands.

    It does if there are time bands, unless the forecast changes the hours, or a later folder than theirs gives them.
    """
    bands, hours = (batch.source(scenario, table) for table in ("time_bands", "time_band_hours"))
    if bands is None or any(change.target.table == "time_band_hours" for change in changes):
        return False
    return hours is None or hours.file[:4] <= bands.file[:4]


def _with_reasons(cells: pd.DataFrame, base: Batch, dated: list[tuple[str, Change]]) -> pd.DataFrame:
    marks: dict[tuple[str, ...], tuple[str, list[str]]] = {}
    for year, change in dated:
        table, column, places = change.target.table, change.target.column, change.target.rows
        touched = [
            (table, key, column, "given" if change.how == "set" else "grown")
            for key in cell_keys(base, table).iloc[places]
        ]
        if table in pcdm_tables():
            touched += [("ldno_discounts", key, "discount", "recounted") for key in cell_keys(base, "ldno_discounts")]
        for *cell, status in touched:
            marks[year, *cell] = (status, [*marks.get((year, *cell), ("", []))[1], change.reason or ""])
    found = [marks.get(cell) for cell in zip(*(cells[name] for name in _CELL), strict=True)]
    return cells.assign(
        status=[mark[0] if mark else status for mark, status in zip(found, cells["status"], strict=True)],
        reason=pd.Series(
            [mark and ("; ".join(dict.fromkeys(filter(None, mark[1]))) or None) for mark in found], dtype="str"
        ),
    )


FORECAST_STEPS = [
    Step(
        name="forecast_inputs",
        group="review",
        description="Every input of this year and the next four, marked as given, grown, recounted or held.",
        law="Schedule 20 ¶1.1",
        build=_build_forecast_inputs,
        inputs=(*used_tables().values(), *pcdm_tables(), "forecast", "time_bands", "input_sources"),
        follows=_EHV_TABLES,
        key=CELL_KEY,
        reruns=tuple(used_tables().values()),
    ),
]
