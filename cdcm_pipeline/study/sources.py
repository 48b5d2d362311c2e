"""The steps that put a study's tables, and the law's, into the database."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.rules.facts import RuleTable, rule_tables
from cdcm_pipeline.rules.tariffs import tariff_list, user_type_components
from cdcm_pipeline.rules.years import DATED_RULES_FILE, FIRST_YEAR, dated_rules, rule_values, rules_in_force, start_of
from cdcm_pipeline.study.origins import origins_of
from data_contracts.batch import Batch
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS

_ARROW_TYPES = {"number": pa.float64(), "whole": pa.int64(), "date": pa.date32(), "timestamp": pa.timestamp("us")}
_NO_ROWS = pd.DataFrame({"scenario": [], "origin": []}, dtype="int64")


def arrow_rows(rows: pd.DataFrame, contract: Contract) -> pa.Table:
    """A table's values, typed for DuckDB."""
    columns = {"scenario": pa.array(rows["scenario"], pa.int32())}
    for name, column in contract.columns.items():
        values = pa.array(rows[name], from_pandas=True) if len(rows) else pa.nulls(0)
        columns[name] = values.cast(_ARROW_TYPES.get(column.kind, pa.string()))
    return pa.table(columns)


def _input_rows(contract: Contract, batch: Batch) -> pa.Table:
    rows = batch.tables[contract.name] if batch.has_rows(contract.name) else _NO_ROWS
    table = arrow_rows(rows, contract)
    if contract.from_history:
        inherited = {
            (scenario, source.file)
            for scenario, sources in batch.sources.items()
            for source in sources
            if source.table == contract.name and source.how == "inherited"
        }
        flags = [
            origin is not None and (scenario, origin.file) in inherited
            for scenario, origin in zip(rows["scenario"], rows["origin"], strict=True)
        ]
        table = table.append_column("is_inherited", pa.array(flags, pa.bool_()))
    if contract.is_ordered:
        table = table.append_column("position", pa.array(rows.groupby("scenario").cumcount() + 1, pa.int32()))
    return table


def _year_rules(batch: Batch) -> pa.Table:
    years = batch.scenarios["rules_year"]
    columns = {
        "scenario": pa.array(batch.scenarios["scenario"], pa.int32()),
        "start_date": pa.array([start_of(year) for year in batch.scenarios["year"]], pa.date32()),
        "rules_date": pa.array([start_of(year) for year in years], pa.date32()),
    }
    for name in dated_rules():
        # The type must hold every year's value, such as 0 and then 0.6, whichever years are in this batch.
        columns[name] = pa.array([rules_in_force(year)[name].value for year in years], pa.array(rule_values(name)).type)
    return pa.table(columns)


def _scenarios(batch: Batch) -> pa.Table:
    return pa.Table.from_pandas(
        batch.scenarios[["scenario", "area", "year"]].astype({"scenario": "int32"}), preserve_index=False
    )


def _input_sources(workspace: Workspace) -> None:
    rows = [
        {"scenario": scenario, "input_table": origin["table"], "how": origin["how"], "file": origin["file"]}
        for scenario, origins in origins_of(workspace).items()
        for origin in origins
    ]
    texts = [(name, pa.string()) for name in ("input_table", "how", "file")]
    workspace.db.load("input_sources", pa.Table.from_pylist(rows, pa.schema([("scenario", pa.int32()), *texts])))


def _sources_digest(workspace: Workspace) -> str:
    return digest(*((each.table, each.how, each.file) for found in workspace.batch.sources.values() for each in found))


def _rule_rows(table: RuleTable, _: Batch) -> pa.Table:
    return pa.Table.from_pylist(table.rows)


class ValuesStep(Step):
    """Loads values from outside the graph. It is stale when those values change, not when their file is saved again."""

    def __init__(self, rows: Callable[[Batch], pa.Table], source_file: Path, **fields: Any) -> None:
        self._rows = rows
        self._source_file = source_file
        super().__init__(build=self._load, outside=self._values_digest, **fields)

    def _load(self, workspace: Workspace) -> None:
        workspace.db.load(self.name, self._rows(workspace.batch))

    def _values_digest(self, workspace: Workspace) -> str:
        return digest(*sorted(map(repr, self._rows(workspace.batch).to_pylist())))

    @property
    def source_file(self) -> Path:
        return self._source_file


def _has_rows(name: str, batch: Batch) -> bool:
    return batch.has_rows(name)


def rule_step(table: RuleTable) -> Step:
    return ValuesStep(
        partial(_rule_rows, table),
        table.path,
        name=table.name,
        group="rules",
        description=table.description,
        law=table.law,
        key=("position",) if "position" in table.rows[0] else (),
        outside_name="the rule",
    )


def rule_conditions() -> dict[str, Callable[[Batch], bool]]:
    """For a `When:` that names a dated rule: whether the rule is true, or not 0, in any of a batch's years."""

    def holds(rule: str, batch: Batch) -> bool:
        return any(rules_in_force(year)[rule].value for year in set(batch.scenarios.get("rules_year", ())))

    return {name: partial(holds, name) for name in dated_rules() if not isinstance(rule_values(name)[0], str)}


def study_steps() -> list[Step]:
    inputs = [
        ValuesStep(
            partial(_input_rows, contract),
            Path(inspect.getfile(contract.model)),
            name=name,
            group="inputs",
            description=contract.description,
            key=("scenario", *contract.key),
            condition=partial(_has_rows, name),
        )
        for name, contract in INPUTS.items()
    ]
    year_rules = ValuesStep(
        _year_rules,
        DATED_RULES_FILE,
        name="year_rules",
        group="rules",
        description="The dated rules in force in the charging year.",
        law="Schedule 16, as amended",
        outside_name="the rule",
        key=("scenario",),
        column_notes={name: rule.description for name, rule in rules_in_force(FIRST_YEAR).items()},
    )
    return [
        *map(rule_step, (*rule_tables(), tariff_list(), user_type_components())),
        year_rules,
        *inputs,
        ValuesStep(
            _scenarios,
            Path(__file__),
            name="scenarios",
            group="inputs",
            description="The area and charging year of each scenario.",
            key=("scenario",),
        ),
        Step(
            name="input_sources",
            group="inputs",
            description="The file that each input table came from.",
            build=_input_sources,
            inputs=("load_characteristics_used",),
            outside=_sources_digest,
            key=("scenario",),
        ),
    ]
