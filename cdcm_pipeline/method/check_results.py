"""What became of each check: it passed, it failed, or it was not checked, and why."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import counted
from data_contracts.inputs import INPUTS

Result = Literal["passed", "failed", "not checked"]

_OTHER_RESULTS: list[tuple[Result, str]] = [("failed", "failed"), ("not checked", "could not be made")]
_IN_WORDS = {
    "history_files": "settlement history",
    "sites": "site register",
    "earlier_issues": "issue of an earlier year",
    "recalculated_rates": "year before in the study",
}


@dataclass(eq=False, kw_only=True)
class Comparison(Step):
    """A check that can run and still have nothing to compare. `obstacle` then says why, for a scenario."""

    obstacle: Callable[[Workspace, int], str | None]


@dataclass(frozen=True)
class CheckResult:
    """What became of one check. If it was not checked, `reason` completes "Not checked: ..."."""

    name: str
    description: str
    result: Result
    reason: str = ""

    def __str__(self) -> str:
        return f"Not checked: {self.reason}." if self.reason else self.result.capitalize()


def check_result(workspace: Workspace, name: str) -> CheckResult:
    """The result of one check, in a workspace of one area and year."""
    step = workspace.graph[name]
    if workspace.still_open(workspace.traced(workspace.findings.get(name, []))):
        return CheckResult(name, step.description, "failed")
    reason = _obstacle(workspace, step)
    return CheckResult(name, step.description, "not checked" if reason else "passed", reason or "")


def check_results(workspace: Workspace) -> list[CheckResult]:
    """The results of the contracts, then of every check of the annual run, even those that could not be made."""
    result: Result = "failed" if workspace.still_open(workspace.reading_problems) else "passed"
    return [
        CheckResult("contracts", "Every input table meets its contract.", result),
        *(check_result(workspace, step.name) for step in workspace.graph.annual_steps if step.checks),
    ]


def in_brief(results: list[CheckResult]) -> str:
    """A count of the results, such as "31 checks passed, and 6 could not be made"."""
    counts = Counter(each.result for each in results)
    if counts["passed"] == len(results):
        return "Every check passed"
    others = [f"{counts[result]} {words}" for result, words in _OTHER_RESULTS if counts[result]]
    return ", ".join([f"{counted(counts['passed'], 'check')} passed", *others[:-1], f"and {others[-1]}"])


def _obstacle(workspace: Workspace, step: Step) -> str | None:
    if not workspace.applies(step.name):
        return f"there is no {' or '.join(dict.fromkeys(_missing_inputs(workspace, step)))}"
    if step.name not in workspace.built:
        return "the run stopped before it"
    scenario = int(workspace.batch.scenarios["scenario"].iloc[0])
    return step.obstacle(workspace, scenario) if isinstance(step, Comparison) else None


def _missing_inputs(workspace: Workspace, step: Step) -> Iterator[str]:
    """The optional inputs, or the rules, for want of which a step is idle."""
    causes = [step.checks] if step.checks and not workspace.applies(step.checks) else step.when
    if not causes:
        yield _IN_WORDS.get(step.name, f"table {step.name}" if step.name in INPUTS else step.name.replace("_", " "))
    for name in causes:
        if name in workspace.graph.conditions:
            yield f"rule {name} in this year"
        else:
            yield from _missing_inputs(workspace, workspace.graph[name])
