"""The workbook as a step of the recorded run, built only on request."""

from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import InputError
from cdcm_pipeline.publish.live_workbook.write import write_workbook
from cdcm_pipeline.study.model_inputs import TARIFF_TARGETS
from data_contracts.batch import Finding

WORKBOOK_FILE = "cdcm_workbook.xlsx"
_NAME = "cdcm_workbook_xlsx"


def workbook_step(method: Graph) -> Step:
    return Step(
        name=_NAME,
        group="published",
        description=f"{WORKBOOK_FILE}: the calculation as live formulas. Built only on request.",
        build=_build,
        inputs=(*TARIFF_TARGETS, "input_sources"),
        # It shows every input and working, even one that moves no rate.
        follows=tuple(step.name for step in method.upstream(TARIFF_TARGETS) if step.name not in TARIFF_TARGETS),
        reruns=(*TARIFF_TARGETS, *(step.name for step in method.steps.values() if step.group == "live_workbook")),
        on_request=True,
        writes_files=True,
    )


def _build(workspace: Workspace) -> list[Finding]:
    try:
        write_workbook(workspace, workspace.folder_for(_NAME) / WORKBOOK_FILE)
    except InputError as error:
        return [Finding(0, problem.message) for problem in error.problems]
    return []
