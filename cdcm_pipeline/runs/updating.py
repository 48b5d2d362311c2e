"""Brings a partition up to date, and gives each asset's state once it is on disk: tables, then published files."""

from collections import defaultdict
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.ledger import Outcome, Reason
from cdcm_pipeline.method.check_results import check_result
from cdcm_pipeline.problems import InputError, Problem, errors_in
from cdcm_pipeline.progress import progress
from cdcm_pipeline.runs.asset_states import AssetState, CheckState, Snapshot
from cdcm_pipeline.runs.catalogue import (
    CONTRACT_CHECK,
    ISSUE_CHECK,
    MANIFEST_ASSET,
    VERSION_LENGTH,
    WHOLE_STUDY_ASSET,
    catalogue,
    writes_files,
)
from cdcm_pipeline.runs.contents import Contents, contents_of
from cdcm_pipeline.runs.issues import departures_from_last_issue
from cdcm_pipeline.runs.partition import OpenPartition
from data_contracts.inputs import INPUTS

_NO_INPUT = "the study does not give this input"


def update_assets(
    opened: OpenPartition, selected: Collection[str] = (MANIFEST_ASSET,)
) -> Generator[Snapshot, None, None]:
    """Bring the selected assets up to date, and all above them. Raises InputError, after reporting what it can.

    Files are only ever published as a whole set, so selecting one selects the whole annual run.
    """
    with opened.partition.refusing_failed_storage():
        yield from _Run(opened, selected).snapshots()


def current_snapshots(opened: OpenPartition) -> list[Snapshot]:
    """The snapshots of a partition that has nothing to build or publish. They have stamps, but no contents."""
    return list(_Run(opened, [MANIFEST_ASSET], has_contents=False).snapshots())


def counted_steps(opened: OpenPartition, names: Collection[str] | None = None) -> list[str]:
    """The steps that progress and the summary both count: no checks, and nothing idle."""
    steps = opened.ledger.needed_steps(names)
    counted = [step.name for step in steps if not step.checks and opened.workspace.applies(step.name)]
    return [*counted, MANIFEST_ASSET] if any(step.writes_files for step in steps) else counted


def file_versions(opened: OpenPartition) -> dict[str, str]:
    """A digest of each input's values, by its asset. If any input is refused, only the refused ones have a digest."""
    if opened.input_errors:
        return {name: _version(errors) for name, errors in errors_by_input(opened).items()}
    steps = (opened.workspace.graph[name] for name, asset in catalogue().items() if asset.reads_study)
    return {step.name: _version(opened.ledger.outside_digest(step)) for step in steps}


def errors_by_input(opened: OpenPartition) -> dict[str, list[Problem]]:
    """Each error so far, under the asset that loads the file which the user must mend."""
    workspace, assets = opened.workspace, catalogue()
    tables = {source.file: source.table for each in workspace.batch.sources.values() for source in each if source.path}
    found = [(WHOLE_STUDY_ASSET, opened.input_errors)]
    found += [(step, errors_in(workspace.traced(findings))) for step, findings in workspace.findings.items()]
    errors = defaultdict(list)
    for step, problems in found:
        for problem in problems:
            owners = (problem.table, tables.get(problem.file or ""), step)
            if owner := next((name for name in owners if name in assets and assets[name].reads_study), None):
                errors[owner].append(problem)
            elif workspace.graph[step].makes_table:  # A check or a file shows its own failure.
                errors[WHOLE_STUDY_ASSET].append(problem)
    return errors


def _version(*parts: object) -> str:
    return digest(*parts)[:VERSION_LENGTH]


@dataclass
class _Run:
    opened: OpenPartition
    selected: Collection[str]
    has_contents: bool = True
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    # The data version of each asset reported so far.
    versions: dict[str, str] = field(default_factory=dict)

    def snapshots(self) -> Iterator[Snapshot]:
        opened, graph = self.opened, self.opened.workspace.graph
        if opened.input_errors:
            yield self._snapshot([])
            raise InputError(opened.workspace.reading_problems)
        names = [name for name in self.selected if name != MANIFEST_ASSET]
        publishes = any(map(writes_files, self.selected))
        if publishes:
            names += [step.name for step in graph.annual_steps]
        # The inputs come first, so that each is recorded even if a step that reads another one fails.
        inputs = [step.name for step in graph.upstream(names) if step.name in INPUTS]
        tables = [name for name in names if not graph[name].writes_files]
        counted = set(counted_steps(opened, names))
        with progress(str(opened.partition.area_year), len(counted)) as advance:
            for stage in (inputs, tables):
                self._update(stage, counted, advance)
            yield self._snapshot(self.outcomes.values())
            if publishes and not opened.workspace.failed_scenarios():
                self._update(names, counted, advance)
                yield self._snapshot([]) if opened.workspace.failed_scenarios() else self._publish()
        if opened.workspace.failed_scenarios():
            raise InputError(opened.workspace.problems())

    def _update(self, names: list[str], counted: set[str], advance: Callable[[int], None]) -> None:
        for outcome in self.opened.ledger.update(names):
            if outcome.step.name not in self.outcomes:
                self.outcomes[outcome.step.name] = outcome
                advance(int(outcome.step.name in counted))

    def _snapshot(self, outcomes: Iterable[Outcome]) -> Snapshot:
        errors, files = errors_by_input(self.opened), file_versions(self.opened)
        assets = [
            self._state_of(outcome, errors.pop(outcome.step.name, []), files.get(outcome.step.name))
            for outcome in outcomes
            if not outcome.step.checks and not outcome.has_failed
        ]
        return Snapshot(files, assets, [CheckState(name, CONTRACT_CHECK, found) for name, found in errors.items()])

    def _publish(self) -> Snapshot:
        opened, ledger = self.opened, self.opened.ledger
        was_anything_built = any(outcome.reason for outcome in self.outcomes.values())
        if was_anything_built or not opened.is_published():
            opened.publish()
        for step in ledger.current_requested_files():
            self.outcomes.setdefault(step.name, Outcome(step, ledger.records[step.name], None))
        files = [self._state_of(outcome) for outcome in self.outcomes.values() if outcome.step.writes_files]
        manifest = opened.manifest()
        files.append(
            self._state(
                MANIFEST_ASSET,
                _version(manifest),
                [CheckState(MANIFEST_ASSET, ISSUE_CHECK, departures_from_last_issue(opened.partition))],
                Contents(paths={"folder": opened.partition.folder}, figures=manifest["figures"]),
                Reason("the outputs changed", is_consequence=True) if was_anything_built else None,
            )
        )
        return Snapshot(assets=files, absent=[name for name in catalogue() if name not in self.versions])

    def _state_of(self, outcome: Outcome, errors: Sequence[Problem] = (), file: str | None = None) -> AssetState:
        name, workspace = outcome.step.name, self.opened.workspace
        checks = []
        for check in catalogue()[name].checks:
            if check.name == CONTRACT_CHECK:
                own = [problem for problem in workspace.reading_problems if problem.table == name]
                found = workspace.still_open([*errors, *own, *workspace.traced(outcome.record.findings)])
                checks.append(CheckState(name, check.name, found, "" if outcome.record.recipe.applies else _NO_INPUT))
            elif checked := self.outcomes.get(check.name):
                found = workspace.still_open(workspace.traced(checked.record.findings))
                checks.append(CheckState(name, check.name, found, check_result(workspace, check.name).reason))
        contents = contents_of(outcome, self.opened) if self.has_contents else Contents()
        version = outcome.record.data_version[:VERSION_LENGTH]
        state = self._state(name, version, checks, contents, outcome.reason, file)
        return replace(state, is_idle=not outcome.record.recipe.applies)

    def _state(
        self,
        name: str,
        version: str,
        checks: list[CheckState],
        contents: Contents,
        reason: Reason | None,
        file: str | None = None,
    ) -> AssetState:
        asset = catalogue()[name]
        self.versions[name] = version
        above = {dep: self.versions[dep] for dep in asset.deps}
        # The record of a file links to it, so it is wrong if the outputs have moved.
        place = self.opened.partition.folder if writes_files(name) else None
        stamp = _version(version, asset.code_version, above, file, checks, place)
        return AssetState(name, version, stamp, checks, contents, reason)
