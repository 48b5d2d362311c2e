"""The inputs as the tariffs use them, derived ones included: the starting point of every scenario."""

from dataclasses import replace

from cdcm_pipeline.engine.workspace import Workspace
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS

# Each input of the tariff calculation, and the table that holds it once any derivation is done.
USED_TABLES = {
    "parameters": "parameters",
    "network_levels": "network_levels",
    "peaking_probabilities": "peaking_probabilities",
    "customer_contributions": "customer_contributions",
    "service_models": "service_models",
    "service_model_use": "service_model_use",
    "time_band_hours": "time_band_hours_used",
    "load_characteristics": "load_characteristics_used",
    "volumes": "volumes",
    "related_mpan_shares": "related_mpan_shares",
    "ldno_discounts": "ldno_discounts_used",
    "target_revenue": "target_revenue_used",
}


def resolved_batch(workspace: Workspace) -> Batch:
    """The workspace's scenarios with every tariff input given outright, so that nothing is derived again."""
    tables = {}
    for name, used in USED_TABLES.items():
        dtypes = {"scenario": "int64", **{each.name: each.dtype for each in INPUTS[name].columns.values()}}
        tables[name] = workspace.table(used)[list(dtypes)].astype(dtypes).assign(origin=None)
    return replace(workspace.batch, scenarios=workspace.batch.scenarios.assign(has_history=False), tables=tables)
