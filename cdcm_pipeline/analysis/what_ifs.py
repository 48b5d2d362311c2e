"""Named scenarios and random draws, against each year of a calculation."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from cdcm_pipeline import limits
from cdcm_pipeline.analysis.what_if_batches import Batches
from cdcm_pipeline.method.calculate import Calculation
from cdcm_pipeline.method.changes import (
    Change,
    breaches,
    changed_copies,
    changes_without_effect,
    read_changes,
    starting_point,
)
from cdcm_pipeline.method.tariff_inputs import tariff_inputs_of
from cdcm_pipeline.problems import InputError, Problem, errors_in, refusal
from cdcm_pipeline.rules.tariffs import COMPONENTS

_PERCENTILES = {"p10": 0.1, "p50": 0.5, "p90": 0.9}

# The frames of the years that succeeded, and every year's problems.
Results = tuple[list[pd.DataFrame], list[Problem]]


def scenario_tariffs(calculation: Calculation, rows: pd.DataFrame, *, for_edcm: bool = False) -> Results:
    """Each what-if's tariffs: `area, year, scenario`, then the columns of `tariffs.csv` or of `edcm_tariffs`."""
    places = rows.groupby("name", sort=False).indices
    names = list(dict.fromkeys(rows["name"]))
    _refuse_if_none_or_too_many(len(names), "scenarios", rows)

    def run(batches: Batches) -> list[pd.DataFrame]:
        changes, unmatched = read_changes(rows, batches.base)
        batches.for_edcm = for_edcm
        batches.note(unmatched if for_edcm else unmatched + changes_without_effect(batches.base, changes.values()))
        of_scenarios = ([changes[place] for place in map(int, places[name]) if place in changes] for name in names)
        parts = batches.tariffs(names, of_scenarios)
        return [tariffs if for_edcm else tariffs[["scenario", "tariff", *COMPONENTS]] for tariffs in parts]

    return _for_each_year(calculation, run)


def spreads(calculation: Calculation, ranges: pd.DataFrame, draws: int, seed: int) -> Results:
    """Each rate's percentiles: `area, year, tariff, component, p10, p50, p90`. Each is a rate that some draw gave."""
    if any(not isinstance(each, int | np.integer) or each < 0 for each in (draws, seed)):
        raise refusal("The number of draws and the seed must be whole numbers, and not negative.")
    _refuse_if_none_or_too_many(draws, "draws", ranges)
    low, high = ranges["low"].to_numpy(), ranges["high"].to_numpy()

    def run(batches: Batches) -> list[pd.DataFrame]:
        random, changes = np.random.default_rng(seed), _changes_within_contracts(ranges, batches)
        drawn = (
            [Change(each.target, each.how, value, each.origin) for each, value in zip(changes, values, strict=True)]
            for values in (random.uniform(low, high).tolist() for _ in range(draws))
        )
        samples, cells, done = np.empty(0), pd.DataFrame(), 0
        for tariffs in batches.tariffs([f"draw {number}" for number in range(1, draws + 1)], drawn):
            count = tariffs["scenario"].nunique()
            rates = tariffs[COMPONENTS].to_numpy().reshape(count, -1)
            exists = ~np.isnan(rates[0])
            if not done:
                grid = pd.MultiIndex.from_product(
                    [tariffs["tariff"].unique(), COMPONENTS], names=["tariff", "component"]
                )
                samples, cells = np.empty((exists.sum(), draws)), grid[exists].to_frame(index=False)
            samples[:, done : done + count] = rates[:, exists].T
            done += count
        spread = np.quantile(samples, list(_PERCENTILES.values()), axis=1, method="inverted_cdf", overwrite_input=True)
        return [cells.assign(**dict(zip(_PERCENTILES, spread, strict=True)))]

    return _for_each_year(calculation, run)


def _changes_within_contracts(ranges: pd.DataFrame, batches: Batches) -> list[Change]:
    """A change for each range. Both of its ends are checked, so that a refusal does not depend on the seed."""
    problems = []
    for end in ("low", "high"):
        changes, unmatched = read_changes(ranges.assign(value=ranges[end]), batches.base)
        alone = [[change] for change in changes.values()]
        found = breaches(changed_copies(batches.base, alone), alone)
        problems += [replace(each, column=end) if each.column == "value" else each for each in (*unmatched, *found)]
        batches.note([replace(each, column=end) for each in unmatched if each.severity == "warning"])
    if errors := errors_in(problems):
        raise InputError(errors)
    batches.note(changes_without_effect(batches.base, changes.values()))
    return list(changes.values())


def _for_each_year(calculation: Calculation, run: Callable[[Batches], list[pd.DataFrame]]) -> Results:
    workspace, frames, problems = calculation.workspace, [], calculation.problems
    resolved, known = tariff_inputs_of(workspace), {problem.message for problem in problems}
    failed = workspace.failed_scenarios()
    for year in workspace.batch.scenarios.to_dict("records"):
        if year["scenario"] in failed:
            continue
        batches = Batches(starting_point(workspace, resolved, year["scenario"]), known)
        try:
            of_year, found = run(batches), batches.warnings
        except InputError as error:
            of_year, found = [], error.problems
        frames += [
            rows.assign(area=year["area"], year=year["year"])[["area", "year", *rows.columns]] for rows in of_year
        ]
        problems += [replace(problem, area=year["area"], year=year["year"]) for problem in found]
    return frames, problems


def _refuse_if_none_or_too_many(count: int, noun: str, rows: pd.DataFrame) -> None:
    if rows.empty:
        raise refusal("The file of changes has headings but no rows. Add some.")
    if not 1 <= count <= limits.SCENARIOS:
        raise refusal(f"Found {count:,} {noun}, but the limit is 1 to {limits.SCENARIOS:,}. Split the work.")
