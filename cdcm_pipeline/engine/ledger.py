"""Remembers what each step was last built from, so that only what changed is built again."""

import json
import shutil
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.engine.fingerprints import digest, file_digest
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from data_contracts.batch import Finding

LEDGER_SCHEMA = "ledger"


@dataclass(frozen=True)
class Recipe:
    """Everything that a step's result depends on."""

    code: str
    outside: str
    applies: bool
    reads: dict[str, str]


@dataclass(frozen=True)
class Record:
    recipe: Recipe
    data_version: str
    row_count: int | None = None
    files: dict[str, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


# The record of an idle step that nothing reads, which is therefore not built at all.
_NOT_BUILT = Record(Recipe("", "", applies=False, reads={}), digest("idle"), row_count=0)


class _StepFailedError(Exception):
    """Rolls back the transaction of a step that found an error."""


@dataclass(frozen=True)
class Reason:
    """Why a step was built. `is_consequence` means only that a step above it gave a different result."""

    text: str
    is_consequence: bool = False


@dataclass(frozen=True)
class Outcome:
    """What became of a step in a run. `reason` says why it was built, and is None if it was reused."""

    step: Step
    record: Record
    reason: Reason | None

    @property
    def has_failed(self) -> bool:
        return any(finding.severity == "error" for finding in self.record.findings)


def saved_records(db: Database) -> dict[str, Record]:
    db.execute(
        f"create schema if not exists {LEDGER_SCHEMA}; "
        f"create table if not exists {LEDGER_SCHEMA}.steps (name varchar, record varchar)"
    )
    records = {}
    for name, text in db.rows(f"select name, record from {LEDGER_SCHEMA}.steps"):
        saved = json.loads(text)
        findings = [Finding(**finding) for finding in saved.pop("findings")]
        records[name] = Record(Recipe(**saved.pop("recipe")), findings=findings, **saved)
    return records


def requestable_steps(graph: Graph) -> list[Step]:
    """The files that a run writes only if it is asked for them by name."""
    return [step for step in graph.steps.values() if step.on_request and step.writes_files]


def altered_files(record: Record, folder: Path) -> list[str]:
    return [
        name
        for name, sha256 in record.files.items()
        if not (folder / name).is_file() or file_digest(folder / name) != sha256
    ]


class Ledger:
    """The record of each built step. It is in the workspace's database, so a table and its record commit together."""

    def __init__(self, workspace: Workspace, published_folder: Path, *, force: bool = False) -> None:
        self.workspace = workspace
        self.published_folder = published_folder
        self.force = force
        self.records = saved_records(workspace.db)
        self._outside: dict[str, str] = {}
        # The steps that this ledger has itself built. Forcing does not build them a second time.
        self._just_built: set[str] = set()

    @cached_property
    def _all_needed(self) -> set[str]:
        """The steps of the annual run that apply, and the idle tables that they read."""
        graph, applies = self.workspace.graph, self.workspace.applies
        needed = graph.with_checks(step.name for step in graph.annual_steps if applies(step.name))
        return {step.name for step in needed if step.makes_table or applies(step.name)}

    def _steps_above(self, names: Collection[str] | None) -> list[Step]:
        """The named steps, all that they read and the checks on those, in order; by default, the annual run."""
        graph = self.workspace.graph
        if names is None:
            return graph.annual_steps
        followed = (name for step in graph.upstream(names) for name in step.follows)
        above = set(graph.with_checks([*names, *followed]))
        return [step for step in (*graph.annual_steps, *requestable_steps(graph)) if step in above]

    def _is_needed(self, step: Step) -> bool:
        return self.workspace.applies(step.name) if step.on_request else step.name in self._all_needed

    def needed_steps(self, names: Collection[str] | None = None) -> list[Step]:
        """The steps, in order, that bring the named ones up to date; by default, all that apply."""
        return list(filter(self._is_needed, self._steps_above(names)))

    def possibly_stale_steps(self) -> list[Step]:
        """The steps that are stale, and all the steps below them. Builds nothing."""
        stale: dict[str, Step] = {}
        for step in self.needed_steps():
            if stale.keys() & {*step.reads, *step.follows, step.checks} or self._reason(step, self._recipe(step)):
                stale[step.name] = step
            else:
                self.workspace.mark_built(step.name, self.records[step.name].findings)
        return list(stale.values())

    def update(self, names: Collection[str] | None = None) -> Iterator[Outcome]:
        """Build whatever is stale, stopping at the first step that finds an error. Idle steps have outcomes too."""
        graph = self.workspace.graph
        for name in self.records.keys() - {step.name for step in (*graph.annual_steps, *requestable_steps(graph))}:
            with self.workspace.db.transaction():
                self._forget(name)
        for step in self._steps_above(names):
            yield (outcome := self._committed_outcome(step))
            if outcome.has_failed:
                return

    def _committed_outcome(self, step: Step) -> Outcome:
        """Build or reuse a step in a transaction, so that one that finds an error leaves its last good table."""
        if step.writes_files:
            # No transaction here: a step may copy the whole database. A half-written file fails its digest instead.
            return self._outcome(step)
        with suppress(_StepFailedError), self.workspace.db.transaction():
            if (outcome := self._outcome(step)).has_failed:
                raise _StepFailedError
        return outcome

    def _outcome(self, step: Step) -> Outcome:
        if not self._is_needed(step):
            self._forget(step.name)
            return Outcome(step, _NOT_BUILT, None)
        recipe = self._recipe(step)
        if reason := self._reason(step, recipe):
            return Outcome(step, self._build(step, recipe), reason)
        self.workspace.mark_built(step.name, self.records[step.name].findings)
        return Outcome(step, self.records[step.name], None)

    def current_requested_files(self) -> list[Step]:
        """The files that were built on request, and are still what their inputs give. Ask only when none is stale."""
        return [
            step
            for step in requestable_steps(self.workspace.graph)
            if (record := self.records.get(step.name))
            and record.recipe == self._recipe(step)
            and not altered_files(record, self.workspace.folder_for(step.name))
        ]

    def outside_digest(self, step: Step) -> str:
        """A digest of what a step would now read from outside the graph, such as a file."""
        if step.name not in self._outside:
            applies = self.workspace.applies(step.name)
            self._outside[step.name] = step.outside(self.workspace) if step.outside and applies else ""
        return self._outside[step.name]

    def _recipe(self, step: Step) -> Recipe:
        followed = (name for name in step.follows if name in self._all_needed and name in self.records)
        reads = {name: self.records.get(name, _NOT_BUILT).data_version for name in (*step.reads, *followed)}
        code = self.workspace.graph.code_version(step.name)
        return Recipe(code, self.outside_digest(step), self.workspace.applies(step.name), reads)

    def _reason(self, step: Step, recipe: Recipe) -> Reason | None:
        record = self.records.get(step.name)
        if step.name in self._just_built:
            return None
        if self.force:
            return Reason("it was forced")
        if record is None:
            return Reason("it had not been built")
        if recipe.outside != record.recipe.outside or recipe.applies != record.recipe.applies:
            return Reason(f"{step.outside_name} changed")
        if recipe.code != record.recipe.code:
            return Reason("its code or the product's version changed")
        changed = sorted({name for name, _ in recipe.reads.items() ^ record.recipe.reads.items()})
        if changed:
            names = f"{', '.join(changed[:3])}{' and others' if len(changed) > 3 else ''}"
            return Reason(f"{names} changed", is_consequence=True)
        if step.writes_files:
            for folder in (self.published_folder, self.workspace.folder_for(step.name)):
                if altered := altered_files(record, folder):
                    return Reason(f"{altered[0]} was missing or altered")
        return None

    def _build(self, step: Step, recipe: Recipe) -> Record:
        db = self.workspace.db
        if step.writes_files:
            folder = self.workspace.folder_for(step.name)
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
        elif step.makes_table and step.name in self.records:
            db.drop(step.name)
        self.workspace.run(step)
        if step.outside and recipe.applies:  # Building can change the digest, by staging a file for example.
            self._outside[step.name] = step.outside(self.workspace)
        record = self._record(step, self._recipe(step))
        if not Outcome(step, record, None).has_failed:
            self._save(step.name, record)
        elif step.makes_table:
            db.drop(step.name)
        return record

    def _record(self, step: Step, recipe: Recipe) -> Record:
        findings = self.workspace.findings[step.name]
        if step.checks or any(finding.severity == "error" for finding in findings):
            return Record(recipe, digest(findings), findings=findings)
        if step.writes_files:
            folder = self.workspace.folder_for(step.name)
            paths = sorted(path for path in folder.rglob("*") if path.is_file())
            files = {path.relative_to(folder).as_posix(): file_digest(path) for path in paths}
            return Record(recipe, digest(files), files=files, findings=findings)
        if isinstance(step, SqlStep) and not recipe.applies:
            return Record(recipe, digest(self.workspace.db.columns(step.name)), row_count=0)
        if step.is_view:
            return Record(recipe, digest(recipe), findings=findings)
        fingerprint, row_count = self.workspace.db.fingerprint(step.name)
        return Record(recipe, digest(fingerprint, findings), row_count, findings=findings)

    def _save(self, name: str, record: Record) -> None:
        self._erase(name)
        text = json.dumps(asdict(record))
        self.workspace.db.execute(f"insert into {LEDGER_SCHEMA}.steps values (?, ?)", [name, text])
        self.records[name] = record
        self._just_built.add(name)

    def _forget(self, name: str) -> None:
        """Drop the table of an input or model that has since been removed, so that it is not taken as current."""
        if name in self.records:
            self._erase(name)
            self.workspace.db.drop(name)

    def _erase(self, name: str) -> None:
        if self.records.pop(name, None):
            self.workspace.db.execute(f"delete from {LEDGER_SCHEMA}.steps where name = ?", [name])
