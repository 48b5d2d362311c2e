"""Where each table came from, once it is known what history supplied."""

from cdcm_pipeline.engine.workspace import Workspace
from data_contracts.inputs import INPUTS


def origins_of(workspace: Workspace) -> dict[int, list[dict[str, str]]]:
    """Each scenario's `table`, `how` and `file`; and a `note` where a part of the source was not used."""
    query = "select distinct scenario from load_characteristics_used where origin = 'history'"
    supplied = {scenario for (scenario,) in workspace.db.rows(query)}
    origins = {}
    for scenario in workspace.batch.scenarios["scenario"]:
        sources = workspace.batch.sources.get(scenario, [])
        from_history = [each for each in sources if each.how == "derived" and INPUTS[each.table].from_history]
        unused = [] if scenario in supplied else from_history
        notes = {each.table: {"note": "history supplied none"} for each in unused}
        notes |= {each.table: {"note": each.note} for each in sources if each.note}
        origins[scenario] = [
            {"table": each.table, "how": each.how, "file": each.file, **notes.get(each.table, {})}
            for each in sources
            if each not in unused
        ]
    return origins
