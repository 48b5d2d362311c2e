"""The runs between two years: each replaces one more group of the earlier year's inputs with the later's."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pandas as pd

from cdcm_pipeline.method.forecast_and_bridge.events import first_cause
from cdcm_pipeline.problems import InputError, Problem, suggestion
from cdcm_pipeline.rules.facts import RuleTable, rule_table
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS
from data_contracts.inputs.revenue import PASS_THROUGH_KINDS


@cache
def bridge_steps() -> RuleTable:
    """The steps in `bridge_steps.yaml`, then a step of its own for any tariff input that they leave out."""
    listed = rule_table("bridge_steps")
    inputs = {
        "tables": [name for name in used_tables() if name != "parameters"],
        "parameters": INPUTS["parameters"].number_columns,
    }
    _refuse_misplaced(listed, {"tables": inputs["tables"], "parameters": list(INPUTS["parameters"].columns)})
    placed = {_input_named(name) for step in listed.rows for kind in inputs for name in step[kind]}
    unplaced = [(kind, name) for kind, names in inputs.items() for name in names if name not in placed]
    added = [
        dict.fromkeys(["step", "in_words"], name.replace("_", " "))
        | {"tables": [], "parameters": [], kind: [name], "position": position}
        for position, (kind, name) in enumerate(unplaced, len(listed.rows) + 1)
    ]
    return replace(listed, rows=[*listed.rows, *added])


def _input_named(entry: str) -> str:
    """The table or parameter in a step's list. An entry may say which part it means: `other target_revenue`."""
    return entry.split()[-1]


def _refuse_misplaced(listed: RuleTable, known: dict[str, list[str]]) -> None:
    entries = [(kind, name) for step in listed.rows for kind in known for name in step[kind]]
    faults = [
        f"Found {name!r} in {kind}, but the tariffs read no such input. {suggestion(name, known[kind])}"
        for kind, name in entries
        if _input_named(name) not in known[kind]
    ]
    faults += [f"{name} is in two steps. Keep one." for (_, name), count in Counter(entries).items() if count > 1]
    if "residual_method" not in listed.rows[0]["parameters"]:
        faults.append("The rules change in the first step, so the step with residual_method must stay first.")
    if faults:
        raise InputError(Problem(fault, file=str(listed.path)) for fault in faults)


def _positions(years: Batch, pair: tuple[int, int]) -> list[int]:
    """The steps of the bridge between two years: the first, and each that has a required input or one that is given."""
    parameters = years.tables["parameters"][years.tables["parameters"]["scenario"].isin(pair)]

    def has_parameter(name: str) -> bool:
        column = INPUTS["parameters"].columns[name]
        return not column.optional or bool((parameters[name].dropna() != column.blank).any())

    def has_table(name: str) -> bool:
        return INPUTS[name].required or bool(years.tables[name]["scenario"].isin(pair).any())

    first, *others = bridge_steps().rows
    return [first["position"]] + [
        step["position"]
        for step in others
        if any(map(has_parameter, step["parameters"])) or any(map(has_table, map(_input_named, step["tables"])))
    ]


@cache
def _tables_that_move_with_the_rules(old_year: str, new_year: str) -> set[str]:
    """The tables that must change in the first step, since one year's mean nothing under the other's tariffs."""
    tables = {
        name
        for name in used_tables()
        if INPUTS[name].inherited_within(old_year) != INPUTS[name].inherited_within(new_year)
    }
    if tariff_names(old_year) != tariff_names(new_year):
        # The related MPANs' shares go by residual band, and the bands come and go with the tariffs.
        tables |= {"related_mpan_shares", *(name for name in used_tables() if "tariff" in INPUTS[name].key)}
    return tables | {other[0] for name in tables if (other := INPUTS[name].refers_to)}


def with_bridges(years: Batch, pairs: Sequence[tuple[int, int]]) -> tuple[Batch, pd.DataFrame]:
    """A batch of the years and the runs between each pair; and the bridge's steps, with the runs on either side.

    The runs between never search for an asset scaling factor, so a year that needs one must have it as a parameter.
    """
    step_of = {name: row["position"] for row in bridge_steps().rows for name in (*row["tables"], *row["parameters"])}
    labels = {row["position"]: row["in_words"] for row in bridge_steps().rows}
    first = int(years.scenarios["scenario"].max()) + 1 if len(years) else 0
    between: list[tuple[int, int, int]] = []
    steps = []
    for old_run, new_run in pairs:
        *earlier_steps, _ = of_pair = _positions(years, (old_run, new_run))
        runs = [old_run, *range(first + len(between), first + len(between) + len(earlier_steps)), new_run]
        between += [(old_run, new_run, position) for position in earlier_steps]
        causes = [first_cause(years, old_run, new_run), *(labels[position] for position in of_pair[1:])]
        steps += [
            (new_run, position, *ends, cause)
            for position, ends, cause in zip(of_pair, pairwise(runs), causes, strict=True)
        ]
    olds, news = (years.copies([run[side] for run in between], first) for side in (0, 1))
    positions = pd.Series([position for *_, position in between], index=news.scenarios["scenario"], dtype="int64")
    moved_early = list(
        map(_tables_that_move_with_the_rules, olds.scenarios["rules_year"], news.scenarios["rules_year"])
    )

    def has_moved(table: str, rows: pd.DataFrame) -> pd.Series:
        reached: pd.Series = rows["scenario"].map(positions)
        if table == "target_revenue":
            steps = {True: step_of[f"pass-through {table}"], False: step_of[f"other {table}"]}
            return reached >= rows["kind"].isin(PASS_THROUGH_KINDS).map(steps)
        early_runs = [run for run, tables in enumerate(moved_early, first) if table in tables]
        return pd.Series((reached >= step_of[table]) | rows["scenario"].isin(early_runs))

    tables = {}
    for name, new in news.tables.items():
        old = olds.tables[name]
        if name == "parameters":
            reached = new["scenario"].map(positions)
            stepped = (each for each in new.columns if each in step_of)
            tables[name] = new.assign(
                **{each: new[each].where(reached >= step_of[each], old[each]) for each in stepped}
            ).fillna({"asset_scaling": 1})
        else:
            tables[name] = pd.concat([old[~has_moved(name, old)], new[has_moved(name, new)]], ignore_index=True)
    dtypes = {**dict.fromkeys(["later_run", "position", "previous_run", "run"], "int32"), "cause": "str"}
    return Batch.joined([years, replace(news, tables=tables)]), pd.DataFrame(steps, columns=list(dtypes)).astype(dtypes)
