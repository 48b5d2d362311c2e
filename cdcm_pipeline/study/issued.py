"""Finds an area's issues among the outputs, and reads them. Every use of issued tariffs comes through here."""

import json
import os
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from cdcm_pipeline.engine.database import Database, identifier
from cdcm_pipeline.engine.fingerprints import digest, file_digest
from cdcm_pipeline.files.dates import MONTH_NAMES
from cdcm_pipeline.files.manifests import MANIFEST, read_manifest
from cdcm_pipeline.problems import InputError, Problem, refusal
from cdcm_pipeline.rules.years import parse_year
from cdcm_pipeline.study.folders import WORK_FOLDER, Area, AreaYear, files_under, visible_children
from cdcm_pipeline.study.loading import load_file
from cdcm_pipeline.study.tables import grid_of_file, read_table
from data_contracts.inputs import INPUTS
from data_contracts.inputs.tariffs import TARIFFS_CONTRACT

ISSUED = "issued"
RESTORE = "Restore it from a backup."
# A folder with none of these is not an issue, but something that a user keeps beside them.
_MARKS = (MANIFEST, "tariffs.csv", "model.duckdb", "as_given")
_NOT_FINAL_WORDS = {"indicative", "draft", "provisional", "preliminary"}


def status_in(label: str) -> str | None:
    """The status that a label states, if it states one."""
    words = set(re.findall("[a-z]+", label.lower()))
    if words & _NOT_FINAL_WORDS:
        return "indicative"
    return "final" if "final" in words and not words & {"not", "non", "pre", "semi"} else None


def seal_of(manifest: Mapping[str, Any]) -> str:
    """A digest of an issue's manifest, less the seal itself. It shows an accidental edit."""
    about = {name: value for name, value in manifest["issue"].items() if name != "seal"}
    return digest(json.dumps({**manifest, "issue": about}, sort_keys=True))


def study_of(area: Area) -> dict[str, str]:
    """Where an area's folder is: outright, and from the outputs, so that the two can be moved together."""
    folder = area.folder.resolve()
    places = {"folder": folder.as_posix()}
    with suppress(ValueError):  # On Windows, there is no way from one drive to another.
        places["from_outputs"] = Path(os.path.relpath(folder, area.outputs and area.outputs.resolve())).as_posix()
    return places


@dataclass(frozen=True, eq=False)
class Issue:
    """One issue. Each of its files is checked against the manifest before it is read, or InputError is raised."""

    folder: Path
    manifest: dict[str, Any]

    @classmethod
    def at(cls, folder: Path) -> "Issue":
        issue = cls(folder, read_manifest(folder, RESTORE))
        with suppress(AttributeError, KeyError, TypeError, ValueError):
            # The releases before 0.2.0 wrote no seal.
            if issue.title and issue.manifest["issue"].get("seal") in (None, seal_of(issue.manifest)):
                return issue
        raise refusal(f"This manifest has changed since it was issued. {RESTORE}", str(folder / MANIFEST))

    @property
    def year(self) -> str:
        return str(self.manifest["year"])

    @property
    def label(self) -> str:
        return str(self.manifest["issue"]["label"])

    @property
    def issued_at(self) -> datetime:
        return datetime.fromisoformat(self.manifest["issue"]["issued_at"])

    @property
    def title(self) -> str:
        """Such as "issue 2, 'final', of 21 December 2026 at 14:05 UTC"."""
        at = self.issued_at
        day = f"{at.day} {MONTH_NAMES[at.month - 1].capitalize()} {at.year}"
        return f"issue {self.manifest['issue']['number']}, {self.label!r}, of {day} at {at:%H:%M} UTC"

    @property
    def in_use(self) -> str:
        """A sentence that tells a user that a command used this issue."""
        return f"For {self.year}, using {self.title}, in {self.folder}."

    @cached_property
    def status(self) -> str:
        if status := self.manifest["issue"].get("status"):
            return str(status)
        # Before 0.2.0 the manifest had no status, and a year could inherit `final` unawares.
        path, contract = self.file(f"inputs/{self.year}/parameters.csv"), INPUTS["parameters"]
        [parameters] = read_table(grid_of_file(path, str(path), contract), contract).records
        is_inherited = any(
            each["table"] == "parameters" and each["how"] == "inherited" for each in self.manifest["tables"]
        )
        is_final = parameters["status"] == "final" and (not is_inherited or status_in(self.label) == "final")
        return "final" if is_final else "indicative"

    def file(self, name: str) -> Path:
        if fault := file_fault(self.folder, name, self.manifest["outputs"].get(name)):
            raise refusal(f"{fault} {RESTORE}", str(self.folder / name))
        return self.folder / name

    @cached_property
    def tariffs(self) -> pd.DataFrame:
        return load_file(self.file("tariffs.csv"), TARIFFS_CONTRACT)

    @cached_property
    def inputs(self) -> AreaYear:
        """The tables as the tariffs used them, which are a study of one year."""
        folder, issued = self.folder / "inputs", self.manifest["outputs"]
        for name in (name for name in issued if name.startswith("inputs/")):
            self.file(name)
        for path in files_under(folder):
            if path.relative_to(self.folder).as_posix() not in issued:
                raise refusal("This file was not issued. Move it out of the issue's inputs.", str(path))
        return AreaYear(Area(str(self.folder), folder), self.year)

    def tables(self, names: Collection[str]) -> dict[str, pd.DataFrame]:
        """Tables of the issue's database. One that it does not have is empty."""
        with Database(self.file("model.duckdb"), read_only=True) as db:
            present = {name for (name,) in db.rows("select table_name from duckdb_tables()")}
            tables = {
                name: db.frame(f"from {identifier(name)}") if name in present else pd.DataFrame() for name in names
            }
        for name in tables.keys() & INPUTS.keys():
            blanks = {column.name: column.blank for column in INPUTS[name].columns.values()}
            tables[name] = INPUTS[name].frame([blanks | row for row in tables[name].to_dict("records")])
        return tables

    def study_warnings(self, area: Area) -> list[Problem]:
        """A warning if another study made this issue. The releases before 0.2.0 did not record which did."""
        made_by = self.manifest["issue"].get("study")
        if not made_by or made_by.items() & study_of(area).items():
            return []
        message = (
            f"The {self.year} tariffs of {self.title} were made by another study, {made_by['folder']}. "
            "Check that these are this study's outputs."
        )
        return [Problem(message, "warning")]


def file_fault(folder: Path, name: str, sha256: str | None) -> str | None:
    """What is wrong with a file that a manifest lists, if anything is."""
    if not (folder / name).is_file():
        return "This file is missing."
    return None if file_digest(folder / name) == sha256 else "This file has changed since it was written."


def is_issue(folder: Path) -> bool:
    if folder.absolute().parent.name == ISSUED:
        return any((folder / mark).exists() for mark in _MARKS)
    with suppress(InputError):
        return "issue" in read_manifest(folder)
    return False


def issue_folders(area_year: AreaYear) -> list[Path]:
    area, year = area_year.area, area_year.year
    if area.outputs is None:
        return []
    # A run that was killed while it swapped its outputs in may have left them among its working files.
    places = (area.outputs / area.name / year, area.outputs / WORK_FOLDER / area.name / year / "previous")
    folder = next(filter(Path.exists, places), places[0]) / ISSUED
    return list(filter(is_issue, visible_children(folder))) if folder.is_dir() else []


def issued_years_before(area_year: AreaYear) -> list[AreaYear]:
    """The area's earlier years that have any issue, whether or not the study still has their folders."""
    area = area_year.area
    if area.outputs is None:
        return []
    parents = filter(Path.is_dir, (area.outputs / area.name, area.outputs / WORK_FOLDER / area.name))
    names = {child.name for parent in parents for child in visible_children(parent)}
    years = (AreaYear(area, name) for name in sorted(names) if parse_year(name) == name and name < area_year.year)
    return list(filter(issue_folders, years))


def issues_of(area_year: AreaYear) -> list[Issue]:
    """A year's issues, the latest first. Raises InputError if any manifest is unsound, since it may be the latest."""
    issues = list(map(Issue.at, issue_folders(area_year)))
    for issue in (issue for issue in issues if issue.year != area_year.year):
        raise refusal(f"This issue is for {issue.year}, not {area_year.year}. Move it back.", str(issue.folder))
    return sorted(issues, key=lambda issue: issue.issued_at, reverse=True)


def issue_on_record(area_year: AreaYear) -> Issue | None:
    """The latest issue whose status is final, or else the latest."""
    issues = issues_of(area_year)
    return next((issue for issue in issues if issue.status == "final"), issues[0] if issues else None)


def same_rows(table: str, one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether two versions of an input table have the same values, in any order."""
    columns = list(INPUTS[table].columns)
    first, second = (sorted(rows[columns].to_csv(index=False).splitlines()) for rows in (one, other))
    return first == second
