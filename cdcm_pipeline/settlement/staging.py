"""Stages each file of an area's history once, as Parquet, under a name that comes from its content."""

import errno
import json
import shutil
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

from cdcm_pipeline.engine.fingerprints import digest, file_digest, source_digest
from cdcm_pipeline.files.atomic import replace_file
from cdcm_pipeline.problems import InputError, Problem, errors_in
from cdcm_pipeline.progress import progress
from cdcm_pipeline.settlement.archives import DAMAGE, members_of
from cdcm_pipeline.settlement.blocks.writer import Job, NotReadingsError
from cdcm_pipeline.settlement.layout import LAYOUT_NAMES, Layout, read_layout
from cdcm_pipeline.settlement.reading import read_member
from cdcm_pipeline.settlement.summary import summary_of
from cdcm_pipeline.study.folders import files_under, visible_children

_RECEIPT = "receipt.json"
_DIGESTS = "digests.json"
_NOT_READINGS = "This holds no half-hourly readings, and was not read. Move it, or `ignore` it in layout.yaml."
# Two quick changes can leave a file with the same time, so only the digest of an older file is remembered.
_SETTLED_NANOSECONDS = 50_000_000
# Stands for the file's name in a receipt, so that identical files can share one staged copy.
_FILE_NAME_MARK = "\x00"


@dataclass(frozen=True)
class HistoryFile:
    path: Path
    # The file's path under `settlement/`, and its path under the area's folder.
    name: str
    file: str


class StagedTable(NamedTuple):
    """One staged table. `file` names it in messages. `summary` has what was assumed, and each of SUMMARY_TYPES."""

    file: str
    path: Path
    summary: dict[str, object]


@dataclass
class Staged:
    """What was found in one file, which may be an archive or a workbook of several tables."""

    tables: list[StagedTable] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    members: list[str] = field(default_factory=list)


class History:
    """An area's `settlement/` folder. With `keeps`, staged files outlast the run, and are found again by content."""

    def __init__(self, folder: Path, staging: Path, *, keeps: bool, only: list[Path] | None = None) -> None:
        """`only` narrows it to some of the folder's files. The folder's layout still applies."""
        layouts = [path for path in visible_children(folder) if path.name.lower() in LAYOUT_NAMES] if only else []
        self.folder, self.staging, self.keeps = folder, staging, keeps
        self.layout, self.problems = Layout(), list[Problem]()
        self.all_files = [
            HistoryFile(path, path.relative_to(folder).as_posix(), path.relative_to(folder.parent).as_posix())
            for path in (dict.fromkeys([*only, *layouts]) if only else files_under(folder))
        ]
        self.layout_file = next((each for each in self.all_files if each.name.lower() in LAYOUT_NAMES), None)
        if self.layout_file:
            try:
                self.layout = read_layout(self.layout_file.path, self.layout_file.file)
            except InputError as error:
                self.problems = error.problems
        self.files = [
            each
            for each in self.all_files
            if each != self.layout_file and self.layout.options_for(each.name).ignore != "true"
        ]

    @cached_property
    def digests(self) -> dict[str, str]:
        """Each file's SHA-256. A file whose size and times are unchanged is not read again."""
        store = self.staging / _DIGESTS
        try:
            remembered = json.loads(store.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            remembered = {}
        digests, worth_keeping = {}, {}
        for each in self.all_files:
            try:
                status = each.path.stat()
                identity = f"{each.name}|{status.st_size}|{status.st_mtime_ns}|{status.st_ctime_ns}"
                has_settled = time.time_ns() - status.st_ctime_ns > _SETTLED_NANOSECONDS
                digests[each.file] = remembered.get(identity) or file_digest(each.path)
            except OSError as error:
                digests[each.file] = f"unreadable: {error.strerror}"
                continue
            if has_settled:
                worth_keeping[identity] = digests[each.file]
        if worth_keeping != remembered:
            replace_file(store, [json.dumps(worth_keeping).encode()])
        return digests

    def staged_folder(self, file: HistoryFile) -> Path:
        if not self.keeps:
            return self.staging / digest(file.path)[:24]
        # What a layout says of an archive's members depends on their names, which are known only by opening it.
        is_archive = ".zip" in file.name.lower()
        by_name = (
            (file.name, [(entry.pattern, entry.options) for entry in self.layout.entries])
            if is_archive
            else Path(file.name).suffix
        )
        options = self.layout.options_for(file.name)
        return self.staging / digest(self.digests[file.file], options, by_name, source_digest())[:24]

    def unstaged(self) -> list[HistoryFile]:
        return [file for file in self.files if self._receipt(file) is None]

    def stage_all(self) -> dict[HistoryFile, Staged]:
        results = {file: self._receipt(file) for file in self.files}
        waiting = [file for file, staged in results.items() if staged is None]
        with progress(f"Reading history of {self.folder.parent.name}", len(waiting)) as advance:
            for file in waiting:
                results[file] = self.stage(file)
                advance(1)
        return {file: staged for file, staged in results.items() if staged}

    def stage(self, file: HistoryFile) -> Staged:
        """Stage a file, unless it already is. One with an error leaves nothing behind, and is read again next time."""
        if staged := self._receipt(file):
            return staged
        folder = self.staged_folder(file)
        draft = folder.with_name(f"{folder.name}.{uuid.uuid4().hex}")
        draft.mkdir(parents=True)
        try:
            staged = self._read(file, draft)
            if errors_in(staged.problems):
                return Staged([], staged.problems, members=staged.members)
            receipt = {
                "tables": [
                    (name.replace(file.file, _FILE_NAME_MARK, 1), path.name, path.stat().st_size, summary)
                    for name, path, summary in staged.tables
                ],
                "warnings": [
                    ((each.file or "").replace(file.file, _FILE_NAME_MARK, 1), each.message) for each in staged.problems
                ],
                "members": staged.members,
            }
            (draft / _RECEIPT).write_text(json.dumps(receipt), encoding="utf-8")
            if self._receipt(file) is None:  # Another run may have staged the same file meanwhile.
                shutil.rmtree(folder, ignore_errors=True)
                try:
                    draft.rename(folder)
                except OSError:
                    if self._receipt(file) is None:
                        raise
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return self._receipt(file) or staged

    def discard_unused(self) -> None:
        used = {self.staged_folder(file).name for file in self.files}
        for folder in self.staging.glob("*"):
            if folder.is_dir() and folder.name.split(".")[0] not in used:
                shutil.rmtree(folder, ignore_errors=True)

    def unmatched_layout_entries(self, staged: dict[HistoryFile, Staged]) -> Iterable[Problem]:
        names = [each.name for each in self.all_files]
        names += [f"{file.name}/{member}" for file, each in staged.items() for member in each.members if member]
        for entry in self.layout.entries:
            if self.layout_file and not any(map(entry.matches, names)):
                message = f"The pattern {entry.pattern!r} matches no file, so this entry does nothing. Check it."
                yield Problem(message, "warning", file=self.layout_file.file, row=entry.line)

    def _receipt(self, file: HistoryFile) -> Staged | None:
        folder = self.staged_folder(file)
        try:
            receipt = json.loads((folder / _RECEIPT).read_text(encoding="utf-8"))
            if any((folder / name).stat().st_size != size for _, name, size, _ in receipt["tables"]):
                return None
        except (OSError, ValueError):
            return None
        return Staged(
            [
                StagedTable(label.replace(_FILE_NAME_MARK, file.file), folder / name, summary)
                for label, name, _, summary in receipt["tables"]
            ],
            [
                Problem(message, "warning", file=label.replace(_FILE_NAME_MARK, file.file))
                for label, message in receipt["warnings"]
            ],
            receipt["members"],
        )

    def _read(self, file: HistoryFile, draft: Path) -> Staged:
        staged, numbers = Staged(), count()

        def target() -> Path:
            return draft / f"{next(numbers)}.parquet"

        try:
            for member in members_of(file.path, file.file):
                staged.members.append(member.name)
                label = f"{file.file}/{member.name}".rstrip("/")
                options = self.layout.options_for(f"{file.name}/{member.name}".rstrip("/"))
                try:
                    outcomes = [] if options.ignore == "true" else read_member(Job(member, label, options, target))
                except NotReadingsError as reason:
                    staged.problems.append(Problem(str(reason) or _NOT_READINGS, "warning", file=label))
                except InputError as error:
                    staged.problems += error.problems
                else:
                    for each in outcomes:
                        staged.problems += each.problems
                        if each.path:
                            summary = summary_of(each.description, each.contents, each.units, each.notes)
                            assumed = {"assumed": "; ".join(sorted(each.assumed))}
                            staged.tables.append(StagedTable(each.file, each.path, assumed | summary))
        except InputError as error:
            staged.problems += error.problems
        except DAMAGE as error:
            if getattr(error, "errno", None) == errno.ENOSPC:
                raise
            message = f"This file cannot be read ({error}). It may be cut short, or have a password: get it again."
            staged.problems.append(Problem(message, file=file.file))
        return staged
