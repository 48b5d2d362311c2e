"""Calculates thousands of changed copies of a year, in a few batches that run side by side."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import pandas as pd

from cdcm_pipeline.engine.threads import CORES, THREADS, in_order
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.changes import Change, breaches, changed_copies
from cdcm_pipeline.method.trials import MOST_IN_A_PASS, database_for_many_scenarios
from cdcm_pipeline.problems import InputError, Problem, errors_in
from cdcm_pipeline.progress import progress
from cdcm_pipeline.study.model_inputs import EDCM_TARGETS, TARIFF_TARGETS
from data_contracts.batch import Batch
from data_contracts.inputs.edcm import closed_loops

# Enough scenarios to spread the cost of planning each query.
_FEWEST_IN_A_BATCH = 250
_MOST_EHV_SITES_IN_A_BATCH = 80_000
_LISTED_OF_A_KIND = 5


@dataclass
class Batches:
    """The what-ifs of one year, whose inputs are `base`. The year's own warnings, in `known`, are not repeated."""

    base: Batch
    known: set[str]
    # Whether to give the EHV sites' tariffs, in place of the CDCM's.
    for_edcm: bool = False
    # Problems, keyed by the row of the user's file that caused each one. After an error, the remaining
    # scenarios are still checked, but not calculated.
    problems_by_row: dict[tuple[int | None, str], Problem] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    _warned: Counter[str] = field(default_factory=Counter)

    def tariffs(self, names: Sequence[str], changes: Iterator[list[Change]]) -> Iterator[pd.DataFrame]:
        """Each batch's tariffs in order, with each scenario's name. Raises InputError."""
        year = self.base.scenarios.iloc[0]
        with progress(f"{year['area']} {year['year']}", len(names)) as advance:
            calculate = partial(_calculate, EDCM_TARGETS if self.for_edcm else TARIFF_TARGETS)
            for workspace, tariffs in in_order(calculate, self._batches(names, changes)):
                self._take_findings(workspace)
                advance(len(workspace.batch))
                yield tariffs
        if errors := errors_in(self.problems_by_row.values()):
            raise InputError(sorted(errors, key=lambda problem: problem.row or 0))
        self.warnings += self.problems_by_row.values()
        for step, count in self._warned.items():
            if count > _LISTED_OF_A_KIND:
                message = f"In all, {count:,} scenarios fail this check: {method_graph()[step].description}"
                self.warnings.append(Problem(message, "warning"))

    def note(self, problems: Sequence[Problem]) -> None:
        self.problems_by_row = {(problem.row, problem.severity): problem for problem in problems} | self.problems_by_row

    def _batches(self, names: Sequence[str], waiting: Iterator[list[Change]]) -> Iterator[Batch]:
        # Equal batches, in a number that keeps every core busy to the end.
        rounds = math.ceil(len(names) / THREADS / MOST_IN_A_PASS)
        size = max(math.ceil(len(names) / THREADS / rounds), _FEWEST_IN_A_BATCH)
        if self.for_edcm or closed_loops(self.base):
            size = min(size, max(_MOST_EHV_SITES_IN_A_BATCH // len(self.base.tables["edcm_sites"]), 1))
        for first in range(0, len(names), size):
            changes = list(islice(waiting, size))
            batch = changed_copies(self.base, changes, for_edcm=self.for_edcm)
            batch.scenarios["name"] = names[first : first + size]
            self.note(breaches(batch, changes))
            if not errors_in(self.problems_by_row.values()):
                yield batch

    def _take_findings(self, workspace: Workspace) -> None:
        if errors := workspace.first_errors():
            raise InputError(workspace.traced(errors[:_LISTED_OF_A_KIND]))
        for step, found in workspace.findings.items():
            new = [finding for finding in found if finding.message not in self.known]
            self.warnings += workspace.traced(new[: max(_LISTED_OF_A_KIND - self._warned[step], 0)])
            self._warned[step] += len(new)


def _calculate(targets: Sequence[str], batch: Batch) -> tuple[Workspace, pd.DataFrame]:
    """Build a batch's targets. Returns the workspace, and the table of the first target, which is the tariffs."""
    workspace = Workspace(method_graph(), batch, database_for_many_scenarios())
    with workspace.db:
        # The batches already use every core, so more threads would only wait on each other.
        workspace.db.execute(f"set threads = {max(CORES // THREADS, 1)}")
        workspace.build(*targets)
        tariffs = workspace.table(targets[0])
    return workspace, tariffs.assign(scenario=batch.of_scenario(tariffs, "name"))
