"""Checks the calculated tariffs against the contract of `tariffs.csv`."""

from collections.abc import Iterator

from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from data_contracts.batch import Batch, Finding
from data_contracts.inputs.tariffs import TARIFFS_CONTRACT
from data_contracts.validation import validate


def _check_tariffs(workspace: Workspace) -> Iterator[Finding]:
    tariffs = workspace.db.frame("select *, null as origin from tariffs")
    for finding in validate(Batch(workspace.batch.scenarios, {"tariffs": tariffs}), [TARIFFS_CONTRACT]):
        tariff = tariffs["tariff"].iloc[finding.index or 0]
        yield Finding(finding.scenario, f"The calculated {finding.column} of {tariff} is wrong. {finding.message}")


TARIFFS_MEET_CONTRACT = Step(
    name="tariffs_meet_contract",
    group="checks",
    description="Each tariff has a finite rate for each of its components, and for no other.",
    build=_check_tariffs,
    inputs=("tariffs",),
    checks="tariffs",
)
