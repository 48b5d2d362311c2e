"""Reads half-hourly files without calculating anything, to show how each is understood."""

import os
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from cdcm_pipeline.problems import Problem, refusal
from cdcm_pipeline.rules.years import parse_year
from cdcm_pipeline.settlement.staging import History
from cdcm_pipeline.study.folders import HISTORY_FOLDER, Area, files_under, visible_children


def inspect_files(path: Path) -> tuple[list[dict[str, object]], list[Problem]]:
    """A summary of each table that can be read under a path, and the problems of the rest."""
    if not path.exists():
        raise refusal("There is no such file or folder. Check the path.", str(path))
    rows: list[dict[str, object]] = []
    problems: list[Problem] = []
    path = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps its own name)
    for folder, only in _history_folders(path):
        area = folder.parent.name if folder.name.lower() == HISTORY_FOLDER else None
        with TemporaryDirectory() as staging:
            history = History(folder, Path(staging), keeps=False, only=only)
            staged = {} if history.problems else history.stage_all()
        found = [*history.problems, *(problem for each in staged.values() for problem in each.problems)]
        found += [] if only else history.unmatched_layout_entries(staged)
        problems += [replace(problem, area=area) for problem in found]
        rows += [
            {"area": area, "file": table.file, **table.summary} for each in staged.values() for table in each.tables
        ]
    if not rows and not problems:
        raise refusal(f"There is no half-hourly file to read here. Put the files in {HISTORY_FOLDER}/.", str(path))
    return rows, problems


def _history_folders(path: Path) -> list[tuple[Path, list[Path] | None]]:
    """The history folders under a path, each with the files to read, or None to read them all."""
    if path.is_dir():
        in_study = [Area(child.name, child) for child in visible_children(path) if child.is_dir()]
        own = Area(path.name, path.parent if parse_year(path.name) else path)
        for areas in ([own], in_study):
            if folders := [folder for area in areas if (folder := area.history_folder)]:
                return [(folder, None) for folder in folders]
        if own.years or any(area.years for area in in_study):
            return []
    above = next((folder for folder in path.parents if folder.name.lower() == HISTORY_FOLDER), None)
    if path.is_dir() and (above is None or path.name.lower() == HISTORY_FOLDER):
        return [(path, None)]
    files = files_under(path) if path.is_dir() else [path]
    return [(above or path.parent, files)] if files else []
