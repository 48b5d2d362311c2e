"""The steps, and the order in which they depend on each other."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from graphlib import TopologicalSorter

from cdcm_pipeline.engine.fingerprints import digest, product_version
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.problems import refusal, suggestion
from data_contracts.batch import Batch


class Graph:
    def __init__(
        self,
        steps: Iterable[Step],
        last_groups: Sequence[str] = (),
        conditions: Mapping[str, Callable[[Batch], bool]] | None = None,
    ) -> None:
        """The annual run builds the tables of `last_groups` last, in that order, once the others pass their checks.

        `conditions` are tests of a batch, which a step's `when` can name as it names other steps.
        """
        self.last_groups, self.conditions = last_groups, conditions or {}
        listed = list(steps)
        self.steps = {step.name: step for step in listed}
        names = Counter([*(step.name for step in listed), *self.conditions])
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"Two steps or conditions are named {repeated[0]!r}.")
        self._checks: dict[str | None, list[Step]] = {}
        for step in listed:
            self._checks.setdefault(step.checks, []).append(step)
            if unknown := [name for name in step.when if name not in names]:
                message = (
                    f"Found {unknown[0]!r} after `When:`, which is no table or rule. {suggestion(unknown[0], names)}"
                )
                raise refusal(message, str(step.source_file))
        self._code_versions: dict[str, str] = {}

    def __getitem__(self, name: str) -> Step:
        if name not in self.steps:
            raise KeyError(f"There is no table {name!r}. {suggestion(name, self.steps)}")
        return self.steps[name]

    def checks_on(self, name: str) -> list[Step]:
        return self._checks.get(name, [])

    def upstream(self, names: Iterable[str], given: Collection[str] = ()) -> list[Step]:
        """The named steps and all that they read, each after its own inputs. A step in `given` reads nothing."""
        reads: dict[str, tuple[str, ...]] = {}
        waiting = list(names)
        while waiting:
            step = self[waiting.pop(0)]
            if step.name not in reads:
                reads[step.name] = () if step.name in given else (*step.reads, *filter(None, [step.checks]))
                waiting += reads[step.name]
        after = {
            name: (*inputs, *(each for each in self.steps[name].follows if each in reads))
            for name, inputs in reads.items()
        }
        return [self.steps[name] for name in TopologicalSorter(after).static_order()]

    def with_checks(
        self, names: Iterable[str], given: Collection[str] = (), *, is_wanted: Callable[[Step], bool] = lambda _: True
    ) -> list[Step]:
        """The named steps, all that they read, and the wanted checks on those. Each check comes as early as it can."""
        steps = self.upstream(names, given)
        ordered: dict[str, Step] = {}
        for step in steps:
            ordered[step.name] = step
            for check in self.checks_on(step.name):
                if not check.on_request and is_wanted(check):
                    ordered.update({needed.name: needed for needed in self.upstream([check.name], given)})
        return list(ordered.values())

    @cached_property
    def annual_steps(self) -> list[Step]:
        """Every step that needs nothing from a command, in the order of a run."""
        on_request: set[str] = set()
        for step in self.upstream(self.steps):
            if step.build is None or step.on_request or on_request & {*step.reads, step.checks}:
                on_request.add(step.name)
        annual = [step for step in self.steps.values() if step.name not in on_request and not step.checks]
        # Files are written only after every table has passed its checks.
        tables = [step for step in annual if step.makes_table and not step.follows]
        stages = [
            *(
                [step.name for step in tables if step.group not in self.last_groups[done:]]
                for done in range(len(self.last_groups) + 1)
            ),
            [step.name for step in annual if step.makes_table],
            [step.name for step in annual],
        ]
        ordered = {step.name: step for names in stages for step in self.with_checks(names)}
        return [step for step in ordered.values() if step.name not in on_request]

    def code_version(self, name: str) -> str:
        if name not in self._code_versions:
            step = self[name]
            rerun = (other.code_version for other in self.with_checks(step.reruns))
            self._code_versions[name] = digest(product_version(), step.code_version, *rerun)
        return self._code_versions[name]
