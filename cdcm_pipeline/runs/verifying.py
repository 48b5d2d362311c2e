"""Checks outputs and issues against their manifests, and recalculates issues from their frozen inputs."""

from pathlib import Path

from cdcm_pipeline.analysis.compare import changed_rates
from cdcm_pipeline.files.manifests import MANIFEST, read_manifest
from cdcm_pipeline.method.calculate import calculate_years
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.study.folders import files_under
from cdcm_pipeline.study.issued import RESTORE, Issue, file_fault, is_issue


def folders_to_verify(path: Path) -> list[Path]:
    """Every folder of outputs or issue at or under a path, including any that has lost its manifest."""
    marks = (file for file in files_under(path) if file.name in (MANIFEST, "model.duckdb"))
    folders = sorted({mark.parent for mark in marks})
    if not folders:
        raise refusal(f"There is no {MANIFEST} here. Give a folder that `cdcm run` or `cdcm issue` wrote.", str(path))
    return folders


def verify(folder: Path) -> list[Problem]:
    remedy = RESTORE if is_issue(folder) else "Run `cdcm run` again."
    try:
        manifest = read_manifest(folder, remedy)
    except InputError as error:
        return error.problems
    faults = {name: file_fault(folder, name, sha256) for name, sha256 in manifest["outputs"].items()}
    problems = [Problem(f"{fault} {remedy}", file=str(folder / name)) for name, fault in faults.items() if fault]
    if not is_issue(folder):
        return problems
    problems = problems or _recalculation_faults(Issue(folder, manifest))
    try:
        Issue.at(folder)
    except InputError as error:
        return [*problems, *error.problems]
    present = {path.relative_to(folder).as_posix() for path in files_under(folder)}
    problems += [
        Problem("This file was not issued. Move it out of the issue.", file=str(folder / name))
        for name in sorted(present - {*faults, MANIFEST})
    ]
    # An issue from the first release has only its run's warnings.
    open_warnings = manifest["issue"].get("open_warnings", manifest.get("warnings", []))
    return [*problems, *(Problem(f"Open when issued: {line}", "warning", file=str(folder)) for line in open_warnings)]


def _recalculation_faults(issue: Issue) -> list[Problem]:
    try:
        changes = changed_rates(issue.tariffs, calculate_years([issue.inputs]).or_refuse().tariffs())
    except InputError as error:
        return errors_in(error.problems)
    return [
        Problem(
            f"Issued as {change['old']:g}, but the frozen inputs now give {change['new']:g}. "
            "Either the issue was altered or the method has been corrected since: compare the product versions.",
            file=str(issue.folder / "tariffs.csv"),
            column=change["component"],
            row_name=change["tariff"],
        )
        for change in changes.to_dict("records")
    ]
