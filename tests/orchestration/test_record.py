"""After any run, Dagster's record equals what is on disk."""

import random
import shutil
from dataclasses import replace

import dagster as dg
import pytest

from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.orchestration import study_definitions
from cdcm_pipeline.publish.outputs import annual_graph
from cdcm_pipeline.runs.catalogue import catalogue
from tests.orchestration.running import scale
from tests.support import call_cdcm, csv_bytes, read, swap, write

FORECAST = "year,file,row,column,change,value\n2027-28,{},*,mpans,grow,0.01\n"


@pytest.fixture(autouse=True)
def retries_do_not_wait(monkeypatch):
    monkeypatch.setattr(study_definitions, "_RETRIES", dg.RetryPolicy(max_retries=2))
    monkeypatch.setattr("cdcm_pipeline.runs.partition._SWAP_PAUSES_SECONDS", (0, 0))


@pytest.mark.slow
def test_a_first_run_records_every_asset_and_an_idle_one_has_no_rows(untouched):
    untouched.screen.assert_equals_disk(untouched.partition)
    untouched.screen.assert_all_green()
    idle = untouched.screen.latest("ehv_rebates").metadata
    assert (idle["status"].value, idle["dagster/row_count"].value) == ("idle", 0)


@pytest.mark.slow
def test_a_slip_fails_its_own_check_alone_and_its_repair_clears_it(ran):
    swap(ran.year / "parameters.csv", "0.039", "3.9")
    before, near = csv_bytes(ran.folder), ["parameters", "network_unit_costs", "tariffs", "manifest_json"]
    assert ran.tick("study_files") == []
    assert ran.screen.unsynced(near) == {"parameters"}
    assert ran.daemon(ticks=4) == [False]
    [(check, message)] = ran.screen.failed_checks().items()
    assert (check, "parameters.csv, row 2" in message) == (("parameters", "meets_contract"), True)
    assert (ran.screen.red(near), csv_bytes(ran.folder)) == ({"parameters"}, before)
    swap(ran.year / "parameters.csv", "3.9", "0.039")
    assert ran.daemon(ticks=2) == [True]
    assert (ran.screen.red(near), ran.screen.unsynced(near), ran.screen.failed_checks()) == (set(), set(), {})


@pytest.mark.slow
def test_a_slip_that_only_a_later_step_can_find_fails_the_check_of_its_input(ran):
    write(ran.year / "forecast.csv", FORECAST.format("volumesx"))
    ran.run(expect=1)
    [(check, message)] = ran.screen.failed_checks().items()
    assert (check, "volumesx" in message, ran.screen.red()) == (("forecast", "meets_contract"), True, set())
    ran.screen.assert_equals_disk(ran.partition)
    (ran.year / "forecast.csv").unlink()
    ran.run()
    ran.screen.assert_all_green()


@pytest.mark.slow
def test_a_blocked_publish_records_no_file_and_is_tried_until_it_succeeds(ran):
    before, recorded = csv_bytes(ran.folder), ran.screen.latest("tariffs_csv")
    blocker = write(ran.partition.work_folder / "next", "x")
    swap(ran.year / "target_revenue.csv", "472000000", "480000000")
    assert ran.daemon(ticks=2) == [False]
    [run] = ran.instance.get_runs(limit=1)
    assert len(ran.instance.all_logs(run.run_id, dg.DagsterEventType.STEP_UP_FOR_RETRY)) == 2
    assert (csv_bytes(ran.folder), ran.screen.latest("tariffs_csv")) == (before, recorded)
    assert "tariffs_csv" in ran.screen.unsynced()
    blocker.unlink()
    assert ran.daemon() == [True]
    assert csv_bytes(ran.folder) != before
    ran.screen.assert_equals_disk(ran.partition)
    ran.screen.assert_all_green()


@pytest.mark.slow
@pytest.mark.parametrize("by_sensor", [False, True])
def test_a_new_instance_or_a_wiped_asset_is_put_right_with_nothing_rebuilt(ran, by_sensor):
    def put_right():
        assert ran.daemon() == [True] if by_sensor else ran.again() == {}
        ran.screen.assert_all_green()

    shutil.rmtree(ran.out / ".dagster")
    (ran.out / ".dagster").mkdir()
    put_right()
    ran.instance.wipe_assets([dg.AssetKey("rates")])
    put_right()
    assert ran.again() == {}
    assert len(ran.instance.get_runs()) == 2


@pytest.mark.slow
def test_a_file_built_on_request_is_published_and_recorded_only_while_it_is_current(ran, monkeypatch):
    def write_count(workspace):
        write(workspace.folder_for("count_txt") / "count.txt", str(workspace.table("tariffs")["fixed"].sum()))

    step = Step(name="count_txt", group="published", description="A sum.", build=write_count, inputs=("tariffs",))
    steps = [*annual_graph().steps.values(), replace(step, writes_files=True, on_request=True)]
    monkeypatch.setattr("cdcm_pipeline.publish.outputs.Graph", lambda _, *rest: Graph(steps, *rest))
    try:
        annual_graph.cache_clear(), catalogue.cache_clear()
        job = ran.definitions.resolve_job_def("annual_run")
        assert dg.AssetKey("count_txt") not in job.asset_layer.executable_asset_keys
        assert ran.materialise("count_txt").success
        assert ("count.txt" in read(ran.folder / "manifest.json"), ran.screen.unsynced(["count_txt"])) == (True, set())
        assert (ran.again(), (ran.folder / "count.txt").exists()) == ({}, True)
        swap(ran.year / "target_revenue.csv", "472000000", "480000000")
        assert "count_txt" not in ran.again()
        assert ((ran.folder / "count.txt").exists(), ran.screen.unsynced(["count_txt"])) == (False, {"count_txt"})
        [removal] = ran.instance.fetch_observations(dg.AssetKey("count_txt"), limit=9).records
        assert removal.asset_observation.metadata["status"].value == "removed"
        call_cdcm("verify", ran.folder)
    finally:
        annual_graph.cache_clear(), catalogue.cache_clear()


@pytest.mark.slow
def test_the_rule_holds_after_any_edits_slips_repairs_partial_runs_and_blocked_publishes(ran, tmp_path):
    chance, year, screen = random.Random(3), ran.year, ran.screen
    blocker, aside = ran.partition.work_folder / "next", tmp_path / "aside.csv"
    write(year / "forecast.csv", FORECAST.format("volumes"))
    edits = [
        lambda: scale(year / "target_revenue.csv", "amount_gbp", chance.uniform(0.9, 1.1)),
        lambda: scale(year / "network_levels.csv", "asset_cost_gbp", chance.uniform(0.9, 1.1)),
        lambda: aside.rename(year / "llfcs.csv") if aside.exists() else (year / "llfcs.csv").rename(aside),
        lambda: write(year / "commentary.md", str(chance.random())),
    ]
    slips = {"volumes": ("mpans", "mpanz"), "parameters": ("0.039", "3.9"), "forecast": ("volumes", "volumesx")}

    def whole_run(succeeds):
        if chance.random() < 0.5:
            ran.run(expect=int(not succeeds))
        else:
            assert ran.daemon(ticks=2)[-1:] == [succeeds]
        screen.assert_equals_disk(ran.partition)
        if succeeds:
            screen.assert_all_green()

    def edit():
        chance.choice(edits)()
        whole_run(succeeds=True)

    def partial_run():
        chance.choice(edits)()
        chosen = chance.sample([name for name in screen.assets if catalogue()[name].kind == "duckdb"], 4)
        recorded = {each.asset_key.path[0] for each in ran.materialise(*chosen).get_asset_materialization_events()}
        assert (set(chosen) - recorded, screen.unsynced(chosen)) == (set(), set())
        screen.assert_equals_disk(ran.partition)

    def slip(name):
        chance.choice(edits)()
        swap(year / f"{name}.csv", *slips[name])
        whole_run(succeeds=False)
        assert (screen.red() - {name}, set(screen.failed_checks())) == (set(), {(name, "meets_contract")})
        assert not ran.materialise("typical_bills", "tariffs_csv").success
        screen.assert_equals_disk(ran.partition)
        swap(year / f"{name}.csv", *reversed(slips[name]))
        whole_run(succeeds=True)

    def blocked_publish():
        edits[0]()
        write(blocker, "x")
        whole_run(succeeds=False)
        blocker.unlink()
        whole_run(succeeds=True)

    actions = [edit, edit, *[partial_run] * 3, blocked_publish, *(lambda name=name: slip(name) for name in slips)]
    for action in [*chance.sample(actions, len(actions)), edit]:
        action()
