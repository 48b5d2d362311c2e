"""The whole method as one graph: the study's tables, the law's, the SQL, and the few steps that need Python."""

from collections.abc import Iterator
from functools import cache

from cdcm_pipeline.analysis.asset_scaling import ASSET_SCALING
from cdcm_pipeline.analysis.forecast import FORECAST_STEPS
from cdcm_pipeline.analysis.requested import REQUESTED_STEPS
from cdcm_pipeline.analysis.review import REVIEW_STEPS
from cdcm_pipeline.analysis.volume_checks import VOLUME_STEPS
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.sql_files import sql_steps
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.settlement.steps import SETTLEMENT_STEPS
from cdcm_pipeline.study.steps import study_steps
from data_contracts.batch import Batch, Finding
from data_contracts.tariffs import TARIFFS_CONTRACT
from data_contracts.validation import validate


def _check_tariffs(workspace: Workspace) -> Iterator[Finding]:
    tariffs = workspace.db.frame("select *, null as origin from tariffs")
    for finding in validate(Batch(workspace.batch.scenarios, {"tariffs": tariffs}), [TARIFFS_CONTRACT]):
        tariff = tariffs["tariff"].iloc[finding.index or 0]
        yield Finding(finding.scenario, f"The calculated {finding.column} of {tariff} is wrong. {finding.message}")


_TARIFFS_MEET_CONTRACT = Step(
    name="tariffs_meet_contract",
    group="checks",
    description="Each tariff has a finite rate for each of its components, and for no other.",
    build=_check_tariffs,
    inputs=("tariffs",),
    checks="tariffs",
)


@cache
def method_graph() -> Graph:
    return Graph(
        [
            *study_steps(),
            *SETTLEMENT_STEPS,
            *sql_steps(),
            *VOLUME_STEPS,
            *FORECAST_STEPS,
            *REVIEW_STEPS,
            *REQUESTED_STEPS,
            ASSET_SCALING,
            _TARIFFS_MEET_CONTRACT,
        ]
    )
