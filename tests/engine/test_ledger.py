"""What the ledger rebuilds and what it reuses, on a graph of three tables: a number, its sign, and twice that."""

import pytest

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.ledger import Ledger
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from data_contracts.batch import Batch, Finding

EVERYTHING = {"number", "signs", "doubled"}


class Pipeline:
    """`number` stands for an input file. Each run starts a new ledger on the same database."""

    def __init__(self, folder):
        self.folder, self.db, self.number = folder, Database(), 5

    def step(self, name, query, *inputs, **fields):
        def build(workspace):
            workspace.db.execute(f"create table {name} as {query}")
            return [Finding(0, "Too large.")] if name == "number" and self.number > 100 else []

        return Step(name=name, group="test", description=name, build=build, inputs=inputs, **fields)

    def ledger(self, force=False):
        steps = [
            self.step("number", f"select {self.number} as n", outside=lambda _: str(self.number)),
            self.step("signs", "select sign(n) as n from number", "number"),
            self.step("doubled", "select 2 * n as n from signs", "signs"),
        ]
        return Ledger(Workspace(Graph(steps), Batch.of_one({}), self.db), self.folder, force=force)

    def run(self, names=None, force=False):
        """Why each step was built."""
        return {each.step.name: each.reason.text for each in self.ledger(force).update(names) if each.reason}

    def stale(self):
        return {step.name for step in self.ledger().possibly_stale_steps()}

    def value(self, name):
        return self.db.rows(f"from {name}")[0][0]


@pytest.fixture
def built(tmp_path):
    pipeline = Pipeline(tmp_path)
    assert pipeline.run() == dict.fromkeys(EVERYTHING, "it had not been built")
    return pipeline


def test_nothing_is_rebuilt_unless_it_is_forced(built):
    assert (built.stale(), built.run()) == (set(), {})
    assert built.run(force=True) == dict.fromkeys(EVERYTHING, "it was forced")


def test_an_edited_input_rebuilds_every_table_that_it_changes(built):
    built.number = -5
    assert built.stale() == EVERYTHING
    assert built.run() == {"number": "the study changed", "signs": "number changed", "doubled": "signs changed"}
    assert built.value("doubled") == -2


def test_a_table_rebuilt_with_the_same_values_stops_there(built):
    built.number = 7
    assert set(built.run()) == {"number", "signs"}


def test_a_partial_run_leaves_what_lies_below_it_stale(built):
    built.number = -5
    assert set(built.run(["signs"])) == {"number", "signs"}
    assert (built.stale(), built.run()) == ({"doubled"}, {"doubled": "signs changed"})


def test_changed_code_rebuilds_its_step(built, monkeypatch):
    old = Step.code_version.fget
    monkeypatch.setattr(Step, "code_version", property(lambda step: "new" if step.name == "signs" else old(step)))
    assert built.run() == {"signs": "its code or the product's version changed"}


def test_a_step_that_finds_an_error_keeps_its_last_good_table_and_stops_the_run(built):
    built.number = 500
    [outcome] = built.ledger().update()
    assert (outcome.has_failed, built.value("number")) == (True, 5)
    built.number = 5
    assert built.run() == {}
