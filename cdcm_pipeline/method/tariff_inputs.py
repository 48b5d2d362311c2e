"""The inputs as the tariffs use them, derived ones included. Every what-if, forecast, bridge and issue starts here."""

from dataclasses import replace

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.study.model_inputs import used_tables
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS


def tariff_inputs_of(workspace: Workspace) -> Batch:
    """The workspace's scenarios with every tariff input given outright, so that nothing is derived again."""
    tables = {}
    for name, used in used_tables().items():
        dtypes = {"scenario": "int64", **{each.name: each.dtype for each in INPUTS[name].columns.values()}}
        tables[name] = workspace.table(used)[list(dtypes)].astype(dtypes).assign(origin=None)
    return replace(workspace.batch, scenarios=workspace.batch.scenarios.assign(has_history=False), tables=tables)
