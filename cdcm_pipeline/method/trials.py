"""Prices edits to a year's inputs, by setting the tariffs again with each. Findings and changes are priced alike."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cdcm_pipeline.engine.coded_database import CodedDatabase
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.changes import Change, Target, apply_changes
from cdcm_pipeline.method.input_cells import row_names
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import BANDS, COMPONENTS, UNBANDED, USER_TYPES, tariff_names
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS

# Few enough scenarios to bound the memory that a pass takes.
MOST_IN_A_PASS = 1700
# The tariffs raise a line of these tables pound for pound, so a change in its amount needs no trial.
MONEY_LISTS = ("target_revenue", "ehv_revenue")
_NAMES = {
    "tariff": tariff_names(),
    "user_type": USER_TYPES,
    "component": COMPONENTS,
    "band": [UNBANDED, *BANDS],
    "boundary": rule_table("boundaries").column("boundary"),
    "level": rule_table("levels").column("level"),
}


class Edit(NamedTuple):
    """Sets some `cells` of a row, by its name; or, with None, removes the row. A row that is not there is added."""

    table: str
    row: str
    cells: Mapping[str, Any] | None


class Trial(NamedTuple):
    scenario: int
    edits: Sequence[Edit]


def database_for_many_scenarios() -> CodedDatabase:
    return CodedDatabase(_NAMES)


def money_moved(graph: Graph, base: Batch, trials: Sequence[Trial]) -> list[float | None]:
    """The revenue that each trial moves, in £. It is None if the trial's tariffs cannot be calculated."""
    moved: list[float | None] = []
    for start in range(0, len(trials), MOST_IN_A_PASS):
        moved += _one_pass(graph, base, trials[start : start + MOST_IN_A_PASS])
    return moved


def _one_pass(graph: Graph, base: Batch, trials: Sequence[Trial]) -> list[float | None]:
    # The scenarios as they stand come after the trials.
    untried = {scenario: number for number, scenario in enumerate({each.scenario for each in trials}, len(trials))}
    workspace = Workspace(
        graph, _edited(base, [*trials, *(Trial(each, []) for each in untried)]), database_for_many_scenarios()
    )
    with workspace.db:
        pairs = {"scenario": range(len(trials)), "untried": [untried[each.scenario] for each in trials]}
        workspace.supply("trials", pd.DataFrame(pairs, dtype="int32"))
        workspace.build("trial_movements", checked=False)
        moved = dict(workspace.db.rows("select scenario, moved_gbp from trial_movements"))
    return list(map(moved.get, range(len(trials))))


def _edited(base: Batch, trials: Sequence[Trial]) -> Batch:
    @cache
    def places(scenario: int, table: str) -> dict[str, int]:
        rows = base.tables[table]
        own = replace(base, tables={table: rows[rows["scenario"] == scenario]})
        return {name: place for place, name in enumerate(row_names(own, table))}

    batch = base.copies([each.scenario for each in trials])
    changes: list[list[Change]] = [[] for _ in trials]
    added, removed = defaultdict(list), defaultdict(list)
    for number, (scenario, edits) in enumerate(trials):
        for table, row, cells in edits:
            place = 0 if INPUTS[table].by_parameter else places(scenario, table).get(row)
            if place is None:
                added[table].append({**(cells or {}), "scenario": number, "origin": None})
            elif cells is None:
                removed[table].append(np.searchsorted(batch.tables[table]["scenario"], number) + place)
            else:
                targets = ((Target(table, name, np.array([place])), value) for name, value in cells.items())
                changes[number] += [Change(target, "set", value) for target, value in targets]
    apply_changes(batch, changes)
    for table in {*added, *removed}:
        kept = batch.tables[table].drop(index=removed[table])
        rows = pd.concat([kept, INPUTS[table].frame(added[table])])
        batch.tables[table] = rows.sort_values("scenario", kind="stable", ignore_index=True)
    return batch
