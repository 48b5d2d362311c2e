"""Where an area's year stands: its outputs, its warnings and its issues. Nothing is built, locked or written."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.manifests import MANIFEST, read_manifest
from cdcm_pipeline.problems import InputError, Problem, errors_in
from cdcm_pipeline.publish.outputs import annual_graph
from cdcm_pipeline.runs.catalogue import catalogue
from cdcm_pipeline.runs.manifest import made_from
from cdcm_pipeline.runs.partition import Partition
from cdcm_pipeline.study.folders import HISTORY_FOLDER, AreaYear
from cdcm_pipeline.study.issued import Issue, file_fault, issue_on_record, issues_of, same_rows
from data_contracts.inputs import INPUTS

_HAS_ERRORS = "the inputs have errors"


@dataclass
class Status:
    area_year: AreaYear
    # One of current, stale or missing.
    outputs: str = "missing"
    why_stale: str | None = None
    # The last run's, if there was one.
    warnings: list[str] | None = None
    latest: Issue | None = None
    on_record: Issue | None = None
    # The inputs that have changed since the latest issue.
    moved: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def row(self) -> dict[str, Any]:
        latest = self.latest
        return {
            "area": self.area_year.area.name,
            "year": self.area_year.year,
            "outputs": self.outputs,
            "why_stale": self.why_stale,
            "open_warnings": None if self.warnings is None else len(self.warnings),
            "latest_issue": latest and latest.label,
            "issue_status": latest and latest.status,
            "issued_at": latest and latest.manifest["issue"]["issued_at"],
            "issue_on_record": self.on_record and self.on_record.label,
            "study_moved": latest and ("yes" if self.moved else "no"),
            "moved_inputs": ", ".join(self.moved) or None,
        }


def status_of(partition: Partition) -> Status:
    status, loaded = Status(partition.area_year), partition.as_published().loaded()
    workspace = Workspace(annual_graph(), loaded.batch, reading_problems=loaded.problems)
    with workspace.db:
        # Taking the digest of what a step reads is what notes its files.
        for step in (workspace.graph[name] for name, asset in catalogue().items() if asset.reads_study):
            if step.outside and len(loaded.batch) and workspace.applies(step.name):
                step.outside(workspace)
    if (partition.folder / MANIFEST).exists():
        status.why_stale = "the manifest is damaged"
        with suppress(InputError):
            manifest = read_manifest(partition.folder)
            status.why_stale, status.warnings = _why_stale(partition, workspace, manifest), manifest.get("warnings")
        status.outputs = "stale" if status.why_stale else "current"
    try:
        if issues := issues_of(partition.area_year):
            moved = _moved_inputs(workspace, issues[0])
            on_record, problems = (
                issue_on_record(partition.area_year),
                issues[0].study_warnings(partition.area_year.area),
            )
            # Each of these reads a file, and so refuses if it was altered.
            if all(issue.status and len(issue.tariffs) for issue in filter(None, [issues[0], on_record])):
                status = replace(status, latest=issues[0], on_record=on_record, moved=moved, problems=problems)
    except InputError as error:
        status.problems = error.problems
    return status


def warnings_of_current_runs(years: Sequence[AreaYear]) -> list[tuple[AreaYear, str]]:
    """The open warnings of each year whose outputs are current."""
    partitions = (Partition(year, year.area.outputs) for year in years if year.area.outputs)
    statuses = (status_of(each) for each in partitions if (each.folder / MANIFEST).exists())
    return [(each.area_year, line) for each in statuses if each.outputs == "current" for line in each.warnings or []]


def _why_stale(partition: Partition, workspace: Workspace, manifest: dict[str, Any]) -> str | None:
    if errors_in(workspace.reading_problems):
        return _HAS_ERRORS
    now = made_from(workspace)
    if changed := sorted({name for name, _ in now["inputs"].items() ^ manifest.get("inputs", {}).items()}):
        return f"{changed[0]}{f' and {len(changed) - 1} more' if changed[1:] else ''} changed"
    if now["earlier_issues"] != manifest.get("earlier_issues", []):
        return "an earlier year's issues changed"
    if now["code_fingerprint"] != manifest.get("code_fingerprint"):
        return "the product or its method changed"
    altered = (name for name, sha256 in manifest["outputs"].items() if file_fault(partition.folder, name, sha256))
    return next((f"{name} is missing or altered" for name in altered), None)


def _moved_inputs(workspace: Workspace, issue: Issue) -> list[str]:
    """The tables behind the schedule whose values are not the issue's; and the history, if it gives load factors."""
    if errors_in(workspace.reading_problems):
        return [_HAS_ERRORS]
    batch, graph = workspace.batch, workspace.graph
    uses_history = any(each.how == "derived" and INPUTS[each.table].from_history for each in batch.sources[0])
    steps = graph.upstream(["schedule_of_charges_xlsx"], given=() if uses_history else ["average_load_factors"])
    issued = issue.tables([step.name for step in steps if step.name in INPUTS])
    moved = [name for name in INPUTS if name in issued and not same_rows(name, issued[name], batch.tables[name])]
    then, now = (
        {sha256 for name, sha256 in files.items() if name.lower().startswith(f"{HISTORY_FOLDER}/")}
        for files in (issue.manifest["inputs"], workspace.input_files)
    )
    return [*moved, f"{HISTORY_FOLDER}/"] if uses_history and then != now else moved
