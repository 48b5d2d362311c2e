"""Freezes a run as issued, and checks outputs and issues against their manifests."""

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
from cdcm_pipeline.method.calculate import calculate_years
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.problems import InputError, Problem, counted, errors_in, quoted, refusal
from cdcm_pipeline.publish.data_files import in_input_format
from cdcm_pipeline.publish.live_workbook.step import WORKBOOK_FILE
from cdcm_pipeline.publish.live_workbook.write import write_workbook
from cdcm_pipeline.runs.manifest import MANIFEST, manifest_text, read_manifest, run_warnings
from cdcm_pipeline.runs.partition import OpenPartition, Partition
from cdcm_pipeline.study.folders import Area, AreaYear, files_under
from cdcm_pipeline.study.identity import Identity
from cdcm_pipeline.study.loading import load_file
from data_contracts.batch import Finding
from data_contracts.inputs import INPUTS
from data_contracts.tariffs import TARIFFS_CONTRACT

ISSUED = "issued"
_LABEL = re.compile(r"[A-Za-z0-9]([A-Za-z0-9 ._-]{0,62}[A-Za-z0-9])?")


def issue_all(
    partitions: list[Partition], label: str, consider: Callable[[list[Problem]], None] = lambda _: None
) -> dict[AreaYear, Path]:
    """Issue every one of these partitions, or none. Returns the folder of each issue.

    `consider` is given the open warnings before anything is frozen, and may stop the issue by raising an exception.
    """
    _check_label(label)
    with ExitStack() as stack:
        opened = [stack.enter_context(each.as_published().opened()) for each in partitions]
        if obstacles := [problem for each in opened for problem in _obstacles_to_issue(each, label)]:
            raise InputError(obstacles)
        warnings = {each: [*run_warnings(each.workspace), *_label_warnings(each, label)] for each in opened}
        for each in opened:
            warnings[each] += _draft_workbook(each)
        consider([warning for found in warnings.values() for warning in found])
        return {each.partition.area_year: _freeze(each, label, warnings[each]) for each in opened}


def _label_warnings(opened: OpenPartition, label: str) -> list[Problem]:
    status = Identity.of(opened.workspace).status
    if "final" not in re.findall("[a-z]+", label.lower()) or status == "final":
        return []
    message = (
        f"The label is {quoted(label)}, but the schedule says {status.capitalize()}. "
        "For final tariffs, set the parameter status to final and run again."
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
    taken = [folder for folder in _issue_folders(partition) if folder.name.lower() == label.lower()]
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
    manifest["issue"] = {
        "label": label,
        "number": len(_issue_folders(partition)) + 1,
        "issued_at": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "open_warnings": [warning.line for warning in warnings],
    }
    atomic.write_durably(ready / MANIFEST, manifest_text(manifest))
    for path in (*frozen, ready / MANIFEST):
        path.chmod(stat.S_IRUSR | stat.S_IRGRP | stat.S_IROTH)
    target = partition.folder / ISSUED / label
    target.parent.mkdir(exist_ok=True)
    ready.rename(target)
    return target


def _issue_folders(partition: Partition) -> list[Path]:
    return sorted(folder for folder in (partition.folder / ISSUED).glob("*") if folder.is_dir())


def departures_from_last_issue(partition: Partition) -> list[Problem]:
    """A warning if the published tariffs are not those that were last issued."""
    try:
        issues = {folder: read_manifest(folder).get("issue", {}) for folder in _issue_folders(partition)}
        if not issues:
            return []
        last = max(issues, key=lambda folder: str(issues[folder].get("issued_at")))
        if file_digest(last / "tariffs.csv") == file_digest(partition.folder / "tariffs.csv"):
            return []
        changes = changed_rates(*(_tariffs_in(folder) for folder in (last, partition.folder)))
    except (InputError, OSError):
        message = "An issue cannot be read, so these tariffs were not compared with it. Run `cdcm verify` on it."
        return [partition.problem(message, "warning", partition.folder / ISSUED)]
    message = (
        f"These tariffs differ from the last issue, {last.name!r}, in {counted(len(changes), 'rate')}. "
        "The issue is unchanged; `cdcm compare` lists the differences."
    )
    return [partition.problem(message, "warning", last / "tariffs.csv")]


def _tariffs_in(folder: Path) -> pd.DataFrame:
    return load_file(folder / "tariffs.csv", TARIFFS_CONTRACT)


def folders_to_verify(path: Path) -> list[Path]:
    """Every folder of outputs or issue at or under a path, including any that has lost its manifest."""
    marks = (file for file in files_under(path) if file.name in (MANIFEST, "model.duckdb"))
    folders = sorted({mark.parent for mark in marks})
    if not folders:
        raise refusal(f"There is no {MANIFEST} here. Give a folder that `cdcm run` or `cdcm issue` wrote.", str(path))
    return folders


def verify(folder: Path) -> list[Problem]:
    try:
        manifest = read_manifest(folder)
    except InputError as error:
        return error.problems
    is_issue = "issue" in manifest or folder.absolute().parent.name == ISSUED
    remedy = "Restore it from a backup." if is_issue else "Run `cdcm run` again."
    present = {path.relative_to(folder).as_posix() for path in files_under(folder)}
    faults = {}
    for name, sha256 in manifest["outputs"].items():
        if name not in present:
            faults[name] = f"This file is missing. {remedy}"
        elif file_digest(folder / name) != sha256:
            faults[name] = f"This file has changed since it was written. {remedy}"
    if is_issue:
        unknown_files = present - {*manifest["outputs"], MANIFEST}
        faults |= dict.fromkeys(sorted(unknown_files), "This file was not issued. Move it out of the issue.")
    problems = [Problem(message, file=str(folder / name)) for name, message in faults.items()]
    if not is_issue:
        return problems
    # An issue from an earlier release has only its run's warnings.
    open_warnings = manifest.get("issue", {}).get("open_warnings", manifest.get("warnings", []))
    repeated = [Problem(f"Open when issued: {line}", "warning", file=str(folder)) for line in open_warnings]
    return [*(problems or _recalculation_faults(folder, manifest["year"])), *repeated]


def _recalculation_faults(folder: Path, year: str) -> list[Problem]:
    try:
        calculation = calculate_years([AreaYear(Area(folder.name, folder / "inputs"), year)]).or_refuse()
        changes = changed_rates(_tariffs_in(folder), calculation.tariffs())
    except InputError as error:
        return errors_in(error.problems)
    return [
        Problem(
            f"Issued as {change['old']:g}, but the frozen inputs now give {change['new']:g}. "
            "Either the issue was altered or the method has been corrected since: compare the product versions.",
            file=str(folder / "tariffs.csv"),
            column=change["component"],
            row_name=change["tariff"],
        )
        for change in changes.to_dict("records")
    ]
