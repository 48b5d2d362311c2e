"""Named scenarios and random draws: thousands of changed copies of a year, in a few passes of the same SQL."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from cdcm_pipeline import limits
from cdcm_pipeline.analysis.calculation import TARIFF_TARGETS, Calculation
from cdcm_pipeline.analysis.changes import Change, breaches, changed_copies, read_changes, starting_point
from cdcm_pipeline.analysis.resolved import resolved_batch
from cdcm_pipeline.engine.workspace import Workspace, problems_of
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.progress import progress
from cdcm_pipeline.rules.tariffs import COMPONENTS
from data_contracts.batch import Batch

# Enough to spread the cost of planning each query; few enough to keep memory flat.
_SCENARIOS_IN_A_PASS = 1000
_WARNINGS_OF_A_KIND = 5
_PERCENTILES = {"p10": 0.1, "p50": 0.5, "p90": 0.9}


class WhatIfs:
    """Runs changes against each year that calculated. A year that they do not suit adds to `problems`, and no rows."""

    def __init__(self, calculation: Calculation) -> None:
        self.workspace = calculation.workspace
        self.problems = calculation.problems
        self._known = {problem.message for problem in self.problems}

    def scenario_tariffs(self, rows: pd.DataFrame) -> list[pd.DataFrame]:
        """Frames of `area, year, scenario`, then the columns of `tariffs.csv`."""
        places = rows.groupby("name", sort=False).indices
        names = list(dict.fromkeys(rows["name"]))
        _refuse_if_none_or_too_many(len(names), "scenarios", rows)
        results = []
        for base, owner in self._years():
            try:
                changes, unmatched = read_changes(rows, base)
                of_scenarios = (
                    [changes[place] for place in map(int, places[name]) if place in changes] for name in names
                )
                passes = self._passes(base, names, of_scenarios, unmatched)
                frames = [
                    tariffs.assign(**owner)[["area", "year", "scenario", "tariff", *COMPONENTS]] for tariffs in passes
                ]
                results += frames
            except InputError as error:
                self.problems += [replace(problem, **owner) for problem in error.problems]
        return results

    def spreads(self, ranges: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
        """`area, year, tariff, component, p10, p50, p90`. Each percentile is a rate that some draw gave."""
        if any(not isinstance(each, int | np.integer) or each < 0 for each in (draws, seed)):
            raise refusal("The number of draws and the seed must be whole numbers, and not negative.")
        _refuse_if_none_or_too_many(draws, "draws", ranges)
        if backwards := [
            Problem(
                f"Found {row['low']:g}, above the high of {row['high']:g}. Swap them.",
                file=row["origin"].file,
                row=row["origin"].row,
                column="low",
            )
            for row in ranges[ranges["low"] > ranges["high"]].to_dict("records")
        ]:
            raise InputError(backwards)
        results = [pd.DataFrame(columns=["area", "year", "tariff", "component", *_PERCENTILES])]
        for base, owner in self._years():
            try:
                results.append(self._spread(base, ranges, draws, seed).assign(**owner))
            except InputError as error:
                self.problems += [replace(problem, **owner) for problem in error.problems]
        return pd.concat(results[1:] or results, ignore_index=True)[results[0].columns]

    def _spread(self, base: Batch, ranges: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
        # Try each end of each range first, so that whether a range is refused does not depend on the seed.
        problems = []
        for end in ("low", "high"):
            changes, unmatched = read_changes(ranges.assign(value=ranges[end]), base)
            alone = [[change] for change in changes.values()]
            problems += unmatched + [replace(each, column=end) for each in breaches(changed_copies(base, alone), alone)]
        if errors_in(problems):
            raise InputError(errors_in(problems))
        random = np.random.default_rng(seed)
        low, high = ranges["low"].to_numpy(), ranges["high"].to_numpy()

        drawn = (
            [
                Change(change.target, change.how, value, change.origin)
                for change, value in zip(changes.values(), random.uniform(low, high).tolist(), strict=True)
            ]
            for _ in range(draws)
        )
        samples, cells, done = np.empty(0), pd.DataFrame(), 0
        for tariffs in self._passes(base, [f"draw {number}" for number in range(1, draws + 1)], drawn, []):
            count = tariffs["scenario"].nunique()
            rates = tariffs[COMPONENTS].to_numpy().reshape(count, -1)
            exists = ~np.isnan(rates[0])
            if not done:
                grid = pd.MultiIndex.from_product(
                    [tariffs["tariff"].iloc[: len(tariffs) // count], COMPONENTS], names=["tariff", "component"]
                )
                samples, cells = np.empty((exists.sum(), draws)), grid[exists].to_frame(index=False)
            samples[:, done : done + count] = rates[:, exists].T
            done += count
        spread = np.quantile(samples, list(_PERCENTILES.values()), axis=1, method="inverted_cdf", overwrite_input=True)
        return cells.assign(**dict(zip(_PERCENTILES, spread, strict=True)))

    def _years(self) -> Iterator[tuple[Batch, dict[str, Any]]]:
        resolved = resolved_batch(self.workspace)
        for row in self.workspace.batch.scenarios.to_dict("records"):
            if row["scenario"] not in self.workspace.failed_scenarios():
                yield (
                    starting_point(self.workspace, resolved, row["scenario"]),
                    {"area": row["area"], "year": row["year"]},
                )

    def _passes(
        self, base: Batch, names: Sequence[str], waiting: Iterator[list[Change]], unmatched: list[Problem]
    ) -> Iterator[pd.DataFrame]:
        """Each pass's tariffs, in order. After a breach of the contracts the rest are only checked."""
        found = {(problem.row, problem.severity): problem for problem in unmatched}
        warned: Counter[str] = Counter()
        with progress(f"{base.scenarios['area'].iloc[0]} {base.scenarios['year'].iloc[0]}", len(names)) as advance:
            for first in range(0, len(names), _SCENARIOS_IN_A_PASS):
                of_pass = names[first : first + _SCENARIOS_IN_A_PASS]
                changes = list(islice(waiting, len(of_pass)))
                batch = changed_copies(base, changes)
                batch.scenarios["name"] = of_pass
                found = {(problem.row, problem.severity): problem for problem in breaches(batch, changes)} | found
                if not errors_in(found.values()):
                    yield self._tariffs_of(batch, warned)
                advance(len(of_pass))
        if errors := errors_in(found.values()):
            raise InputError(sorted(errors, key=lambda problem: problem.row or 0))
        self.problems += found.values()
        for step, count in warned.items():
            if count > _WARNINGS_OF_A_KIND:
                message = f"In all, {count:,} scenarios fail this check: {self.workspace.graph[step].description}"
                self.problems.append(Problem(message, "warning"))

    def _tariffs_of(self, batch: Batch, warned: Counter[str]) -> pd.DataFrame:
        workspace = Workspace(self.workspace.graph, batch)
        with workspace.db:
            workspace.build(*TARIFF_TARGETS)
            if errors := workspace.first_errors():
                raise InputError(problems_of(batch, errors[:_WARNINGS_OF_A_KIND]))
            for step, found in workspace.findings.items():
                new = [finding for finding in found if finding.message not in self._known]
                self.problems += problems_of(batch, new[: max(_WARNINGS_OF_A_KIND - warned[step], 0)])
                warned[step] += len(new)
            tariffs = workspace.table("tariffs")
        return tariffs.assign(scenario=batch.of_scenario(tariffs, "name"))


def _refuse_if_none_or_too_many(count: int, noun: str, rows: pd.DataFrame) -> None:
    if rows.empty:
        raise refusal("The file of changes has headings but no rows. Add some.")
    if not 1 <= count <= limits.SCENARIOS:
        raise refusal(f"Found {count:,} {noun}, but the limit is 1 to {limits.SCENARIOS:,}. Split the work.")
