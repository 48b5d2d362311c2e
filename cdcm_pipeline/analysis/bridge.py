"""The runs between two years: each replaces one more group of the earlier year's inputs with the later's."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.years import rules_in_force
from data_contracts.batch import Batch
from data_contracts.inputs.revenue import PASS_THROUGH_KINDS

_STEPS = rule_table("bridge_steps").rows
_STEP_OF = {name: step["position"] for step in _STEPS for name in (*step["tables"], *step["parameters"])}
_VOLUME_TABLES = ("volumes", "related_mpan_shares")


def with_bridges(years: Batch, pairs: Sequence[tuple[int, int]]) -> tuple[Batch, pd.DataFrame]:
    """The years and the runs between each pair; and a table of `later_run, position, previous_run, run` by step."""
    first = int(years.scenarios["scenario"].max()) + 1 if len(years) else 0
    between = [(old, new, position) for old, new in pairs for position in range(1, len(_STEPS))]
    olds, news = (years.copies([run[side] for run in between], first) for side in (0, 1))
    positions = pd.Series(
        [position for *_, position in between], index=range(first, first + len(between)), dtype="int64"
    )
    # Volumes must match the tariff list, so they move with the rules if the list changes.
    lists = [
        batch.scenarios["rules_year"].map(lambda year: rules_in_force(year)["banded_tariffs"].value)
        for batch in (olds, news)
    ]
    list_changes = pd.Series((lists[0] != lists[1]).to_numpy(), index=positions.index)

    def has_moved(table: str, rows: pd.DataFrame) -> pd.Series:
        reached: pd.Series = rows["scenario"].map(positions)
        if table == "target_revenue":
            steps = {True: _STEP_OF[f"pass-through {table}"], False: _STEP_OF[f"other {table}"]}
            return reached >= rows["kind"].isin(PASS_THROUGH_KINDS).map(steps)
        moves_early = rows["scenario"].isin(list_changes.index[list_changes]) & (table in _VOLUME_TABLES)
        return pd.Series((reached >= _STEP_OF[table]) | moves_early)

    tables = {}
    for name, new in news.tables.items():
        old = olds.tables[name]
        if name == "parameters":
            reached = new["scenario"].map(positions)
            tables[name] = new.assign(
                **{
                    each: new[each].where(reached >= _STEP_OF[each], old[each])
                    for each in new.columns
                    if each in _STEP_OF
                }
            )
        else:
            tables[name] = pd.concat([old[~has_moved(name, old)], new[has_moved(name, new)]], ignore_index=True)

    steps = []
    for number, (old_run, new_run) in enumerate(pairs):
        start = first + number * (len(_STEPS) - 1)
        runs = [old_run, *range(start, start + len(_STEPS) - 1), new_run]
        steps += [(new_run, position, runs[position - 1], runs[position]) for position in range(1, len(runs))]
    columns = ["later_run", "position", "previous_run", "run"]
    return Batch.joined([years, replace(news, tables=tables)]), pd.DataFrame(steps, columns=columns, dtype="int32")
