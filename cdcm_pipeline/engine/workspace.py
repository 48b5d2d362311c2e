"""One batch of scenarios in one database, where steps are built as they are asked for."""

import shutil
import tempfile
import weakref
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.engine.database import Database, identifier
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.problems import Problem
from data_contracts.acceptances import accepted_among
from data_contracts.batch import Batch, Finding

Made = TypeVar("Made")


@dataclass
class Staging:
    """Where half-hourly files are staged: a folder that is kept, or else a temporary one."""

    kept_folder: Path | None = None

    @cached_property
    def _scratch(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="cdcm-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return folder

    @property
    def folder(self) -> Path:
        return self.kept_folder or self._scratch


class Workspace:
    def __init__(
        self,
        graph: Graph,
        batch: Batch,
        db: Database | None = None,
        *,
        reading_problems: Sequence[Problem] = (),
        files_folder: Path | None = None,
        staging: Staging | None = None,
    ) -> None:
        self.graph = graph
        self.batch = batch
        self.db = db or Database()
        self.reading_problems = list(reading_problems)
        self.files_folder = files_folder
        self.staging = staging or Staging()
        self.built: set[str] = set()
        # The errors and warnings of each step, in the order in which the steps were built.
        self.findings: dict[str, list[Finding]] = {}
        # The SHA-256 of each file that was read, by its name within the area.
        self.input_files: dict[str, str] = {}
        self.note_sources(batch)
        self._made_once: dict[object, Any] = {}
        self._traced: dict[Finding, Problem] = {}
        self._supplied: set[str] = set()
        self._macros: set[str] = set()

    def applies(self, name: str) -> bool:
        """Whether the study has anything for a step to work on. An idle step's table is empty."""
        if name in self.graph.conditions:
            return self.graph.conditions[name](self.batch)
        step = self.graph[name]
        if name in self._supplied:
            return True
        if step.build is None or (step.checks and not self.applies(step.checks)):
            return False
        if step.condition:
            return step.condition(self.batch)
        return not step.when or any(map(self.applies, step.when))

    def build(self, *names: str, checked: bool = True) -> None:
        """Build the named steps and whatever they need, with their checks."""

        def is_wanted(check: Step) -> bool:
            return checked and check.name not in self.built and self.applies(check.name)

        idle = (step.name for step in self.graph.steps.values() if step.idle_columns and not self.applies(step.name))
        for step in self.graph.with_checks(names, {*self._supplied, *idle}, is_wanted=is_wanted):
            if step.name not in self.built and (step.makes_table or self.applies(step.name)):
                self.run(step)

    def run(self, step: Step) -> None:
        if step.build is None:
            raise KeyError(f"The table {step.name!r} exists only within the command that supplies it.")
        self.mark_built(step.name, step.build(self) or [])

    def mark_built(self, name: str, findings: Iterable[Finding] = ()) -> None:
        self.findings[name] = list(findings)
        self.built.add(name)

    def adopt(self, other: "Workspace", built: Iterable[str]) -> None:
        """Add another workspace's findings to ours, and count the steps in `built` as done."""
        for name, found in other.findings.items():
            self.findings.setdefault(name, []).extend(found)
        self.built |= set(built)

    def fork(self, batch: Batch) -> "Workspace":
        """A workspace for other inputs that starts from our built tables. We do not count what it builds as built."""
        forked = Workspace(self.graph, batch, self.db, reading_problems=self.reading_problems, staging=self.staging)
        forked.adopt(self, self.built)
        return forked

    def forget(self, names: Iterable[str]) -> None:
        """Discard these steps' results, so that they are built again when next asked for."""
        for name in self.built & set(names):
            self.built.remove(name)
            del self.findings[name]

    def supply(self, name: str, rows: pd.DataFrame | pa.Table) -> None:
        """Give a step's table, in place of building it."""
        self.db.load(name, rows)
        self.mark_built(name)
        self._supplied.add(name)

    def once(self, make: Callable[..., Made], *arguments: Hashable) -> Made:
        """`make(workspace, *arguments)`, worked out only the first time that any step asks for it."""
        if (make, arguments) not in self._made_once:
            self._made_once[make, arguments] = make(self, *arguments)
        made: Made = self._made_once[make, arguments]
        return made

    def note_sources(self, batch: Batch) -> None:
        for source in (source for sources in batch.sources.values() for source in sources):
            if source.sha256:
                self.input_files[source.file.split(", sheet ")[0]] = source.sha256

    def folder_for(self, step: str) -> Path:
        """Where a step writes the files that it publishes."""
        if self.files_folder is None:
            raise ValueError("Only the annual run writes files.")
        return self.files_folder / step

    def define(self, macro: str) -> None:
        if macro not in self._macros:
            self.db.execute(macro)
            self._macros.add(macro)

    def table(self, name: str) -> pd.DataFrame:
        """A step's table, in the order of its key."""
        if name not in self.built:
            self.build(name, checked=False)
        order = ", ".join([*map(identifier, self.graph[name].key), "columns(*)"])
        return self.db.frame(f"select * from {identifier(name)} order by {order}")

    def first_errors(self) -> list[Finding]:
        """The first error of each scenario that has failed."""
        errors = (each for found in self.findings.values() for each in found if each.severity == "error")
        return sorted({each.scenario: each for each in reversed(list(errors))}.values(), key=lambda each: each.scenario)

    def failed_scenarios(self) -> set[int]:
        return {each.scenario for each in self.first_errors()}

    def problems(self, steps: Iterable[str] | None = None) -> list[Problem]:
        """The problems of reading, then of the steps, up to each scenario's first failed step. None is accepted."""
        return self.still_open(self._all_problems(steps))

    def still_open(self, problems: list[Problem]) -> list[Problem]:
        """The problems, less the warnings that the study accepts."""
        accepted = accepted_among(self.batch, problems)
        return [problem for problem in problems if problem not in accepted]

    def accepted_warnings(self) -> dict[Problem, str]:
        """Each accepted warning so far, with its reason."""
        return accepted_among(self.batch, self._all_problems(step.name for step in self.graph.annual_steps))

    def _all_problems(self, steps: Iterable[str] | None) -> list[Problem]:
        failed: set[int] = set()
        findings = []
        for found in (self.findings.get(name, []) for name in steps or self.findings):
            findings += [finding for finding in found if finding.scenario not in failed]
            failed |= {finding.scenario for finding in found if finding.severity == "error"}
        untraced = [finding for finding in findings if finding not in self._traced]
        self._traced |= zip(untraced, self.traced(untraced), strict=True)
        return list(dict.fromkeys([*self.reading_problems, *map(self._traced.__getitem__, findings)]))

    def traced(self, findings: Iterable[Finding]) -> list[Problem]:
        """Each finding, with the file and row that the user must open."""
        steps = self.graph.steps
        return [self.batch.problem(each, steps[each.table].key[1:] if each.table in steps else ()) for each in findings]
