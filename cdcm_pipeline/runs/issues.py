"""Freezes a run as issued, and says when a later run departs from it."""

import re
import stat
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis.compare import changed_rates
from cdcm_pipeline.engine.fingerprints import file_digest
from cdcm_pipeline.files import atomic
from cdcm_pipeline.files.csv_writing import write_csv
from cdcm_pipeline.files.manifests import MANIFEST, manifest_text
from cdcm_pipeline.method.input_changes import as_listed
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.problems import InputError, Problem, counted, quoted, refusal
from cdcm_pipeline.publish.data_files import in_input_format
from cdcm_pipeline.publish.live_workbook.step import WORKBOOK_FILE
from cdcm_pipeline.publish.live_workbook.write import write_workbook
from cdcm_pipeline.runs.manifest import run_warnings
from cdcm_pipeline.runs.partition import OpenPartition, Partition
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.identity import Identity
from cdcm_pipeline.study.issued import ISSUED, Issue, issue_folders, issue_on_record, seal_of, status_in, study_of
from cdcm_pipeline.study.loading import load_file
from data_contracts.acceptances import acceptance_of
from data_contracts.batch import Finding
from data_contracts.inputs import INPUTS
from data_contracts.inputs.tariffs import TARIFFS_CONTRACT

# The files that are written again for an issue, to show its label and date.
_LABELLED_FILES = ("schedule_of_charges_xlsx", "annual_review_pack_xlsx")
_LABEL = re.compile(r"[A-Za-z0-9]([A-Za-z0-9 ._-]{0,62}[A-Za-z0-9])?")


def issue_all(
    partitions: list[Partition], label: str, consider: Callable[[list[Problem], dict[AreaYear, pd.DataFrame]], None]
) -> dict[AreaYear, Path]:
    """Issue every one of these partitions, or none. Returns the folder of each issue.

    `consider` is given the open warnings and each year's changed inputs before anything is frozen. It may stop the
    issue by raising an exception.
    """
    _check_label(label)
    with ExitStack() as stack:
        opened = [stack.enter_context(each.as_published().opened()) for each in partitions]
        if obstacles := [problem for each in opened for problem in _obstacles_to_issue(each, label)]:
            raise InputError(obstacles)
        warnings = {each: [*run_warnings(each.workspace), *_own_warnings(each, label)] for each in opened}
        changes = {each.partition.area_year: as_listed(each.workspace.table("input_changes")) for each in opened}
        consider([warning for found in warnings.values() for warning in found], changes)
        return {each.partition.area_year: _freeze(each, label, warnings[each]) for each in opened}


def _own_warnings(opened: OpenPartition, label: str) -> list[Problem]:
    """The open warnings that arise only in issuing. `cdcm check` cannot know of them, so each says how to accept it."""
    year = opened.partition.area_year
    found = [*_label_warnings(opened, label), *_draft_workbook(opened)]
    warnings = []
    for each in opened.workspace.still_open([replace(each, area=year.area.name, year=year.year) for each in found]):
        cells = ",".join(acceptance_of(year.year, each.line).values())
        warnings.append(replace(each, message=f"{each.message} To accept this, add {cells} to accepted_findings."))
    return warnings


def _label_warnings(opened: OpenPartition, label: str) -> list[Problem]:
    status = Identity.of(opened.workspace).status
    if status_in(label) in (None, status):
        return []
    message = (
        f"The label is {quoted(label)}, but the schedule says {status.capitalize()}. "
        f"For {status_in(label)} tariffs, set the parameter status to {status_in(label)} and run again."
    )
    return opened.workspace.traced([Finding(0, message, "warning", "parameters", "status", key="")])


def _draft_workbook(opened: OpenPartition) -> list[Problem]:
    """Write the workbook of live formulas. Sound tariffs can be issued without it, so a failure is a warning."""
    draft = opened.partition.work_folder / WORKBOOK_FILE
    draft.unlink(missing_ok=True)
    try:
        write_workbook(opened.workspace, draft)
    except InputError as error:
        return [replace(problem, severity="warning") for problem in error.problems]
    return []


def _check_label(label: str) -> None:
    if not _LABEL.fullmatch(label):
        raise refusal(
            f"Found the label {quoted(label)}, but it must be up to 64 letters, digits, spaces, dots, hyphens or "
            "underscores, starting and ending with a letter or digit. Try `final`."
        )


def _obstacles_to_issue(opened: OpenPartition, label: str) -> list[Problem]:
    partition = opened.partition
    taken = [path for path in (partition.folder / ISSUED).glob("*") if path.name.lower() == label.lower()]
    if taken:
        return [
            partition.problem(
                "This label is already issued, and an issue never changes. Choose another.", file=taken[0]
            )
        ]
    if opened.input_errors:
        return opened.input_errors
    if opened.possibly_stale_steps():
        message = "The outputs are missing, altered or older than the inputs. Run `cdcm run`, review them, then issue."
        return [partition.problem(message, file=partition.folder)]
    return []


def _freeze(opened: OpenPartition, label: str, warnings: list[Problem]) -> Path:
    """Copy a current run to `issued/<label>`, with its tables both as they were used and as they were given."""
    partition, manifest = opened.partition, opened.manifest()
    ready = partition.work_folder / "issuing"
    atomic.remove_folder(ready)
    for name in manifest["outputs"]:
        atomic.copy_durably(partition.folder / name, ready / name)
    manifest["issue"] = {
        "label": label,
        "number": len(issue_folders(partition.area_year)) + 1,
        "issued_at": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "status": Identity.of(opened.workspace).status,
        "study": study_of(partition.area_year.area),
        "open_warnings": [warning.line for warning in warnings],
    }
    _write_labelled_files(opened, Issue(ready, manifest))
    if (workbook := partition.work_folder / WORKBOOK_FILE).exists():
        workbook.replace(ready / WORKBOOK_FILE)
    for name, rows in tariff_inputs_of(opened.workspace).tables.items():
        if len(rows) or (INPUTS[name].required and INPUTS[name].applies_in(manifest["year"])):
            folder = ready / "inputs" / ("" if INPUTS[name].per_area else manifest["year"])
            write_csv(folder / f"{name}.csv", in_input_format(rows, INPUTS[name]))
    area_folder = partition.area_year.area.folder
    for source in opened.workspace.batch.sources[0]:
        if source.path:
            atomic.copy_durably(source.path, ready / "as_given" / source.path.relative_to(area_folder))

    frozen = sorted(path for path in ready.rglob("*") if path.is_file())
    manifest["outputs"] = {path.relative_to(ready).as_posix(): file_digest(path) for path in frozen}
    manifest["issue"]["seal"] = seal_of(manifest)
    atomic.write_durably(ready / MANIFEST, manifest_text(manifest))
    for path in (*frozen, ready / MANIFEST):
        path.chmod(stat.S_IRUSR | stat.S_IRGRP | stat.S_IROTH)
    target = partition.folder / ISSUED / label
    target.parent.mkdir(exist_ok=True)
    ready.rename(target)
    return target


def _write_labelled_files(opened: OpenPartition, issue: Issue) -> None:
    batch = opened.workspace.batch
    labelled = opened.workspace.fork(replace(batch, scenarios=batch.scenarios.assign(issue=issue.title)))
    labelled.files_folder = opened.partition.work_folder / "labelled"
    atomic.remove_folder(labelled.files_folder)
    for name in _LABELLED_FILES:
        labelled.folder_for(name).mkdir(parents=True)
        labelled.run(labelled.graph[name])
        for path in labelled.folder_for(name).iterdir():
            atomic.copy_durably(path, issue.folder / path.name)
    atomic.remove_folder(labelled.files_folder)


def departures_from_last_issue(partition: Partition) -> list[Problem]:
    """A warning if the published tariffs are not those on record."""
    try:
        issue = issue_on_record(partition.area_year)
        if not issue:
            return []
        changes = changed_rates(issue.tariffs, load_file(partition.folder / "tariffs.csv", TARIFFS_CONTRACT))
    except (InputError, OSError):
        message = "An issue cannot be read, so these tariffs were not compared with it. Run `cdcm verify` on it."
        return [partition.problem(message, "warning", partition.folder / ISSUED)]
    message = (
        f"These tariffs differ from the last issue, {issue.label!r}, in {counted(len(changes), 'rate')}. "
        "The issue is unchanged; `cdcm compare` lists the differences."
    )
    differences = [partition.problem(message, "warning", issue.folder / "tariffs.csv")] if len(changes) else []
    strangers = issue.study_warnings(partition.area_year.area)
    return [*differences, *(partition.problem(each.message, "warning") for each in strangers)]
