"""`build_definitions` beside a team's own assets."""

import re
import shutil

import dagster as dg
import duckdb
import pandas as pd
import pytest

from cdcm_pipeline import build_definitions
from cdcm_pipeline.orchestration.specs import AREA_YEARS
from tests.orchestration.running import KEY
from tests.support import ROOT, call_cdcm, errors_of, read, table

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def test_it_merges_with_any_partitions_executor_and_names_and_gives_its_tables_as_frames(untouched):
    loaded = {}

    @dg.asset(partitions_def=dg.DailyPartitionsDefinition("2026-01-01"))
    def daily(): ...

    @dg.asset
    def sites(): ...

    @dg.asset
    def set_tariffs(): ...

    @dg.asset_check(asset=["cdcm", "tariffs"])
    def their_check(): ...

    taken = ["tariffs", "ehv_rebates", "tariffs_csv"]

    @dg.asset(partitions_def=AREA_YEARS, ins={name: dg.AssetIn(key_prefix="cdcm") for name in taken})
    def downstream(**tables):
        loaded.update(tables)

    theirs = dg.Definitions(
        [daily, sites, set_tariffs, downstream], asset_checks=[their_check], executor=dg.multiprocess_executor
    )
    both = dg.Definitions.merge(build_definitions(untouched.study, untouched.out, "cdcm"), theirs)
    dg.Definitions.validate_loadable(both)
    annual = both.resolve_job_def("annual_run")
    assert {key.path[0] for key in annual.asset_layer.executable_asset_keys} == {"cdcm"}
    assert ([node.name for node in annual.nodes], annual.executor_def.name) == (["cdcm_set_tariffs"], "in_process")

    instance = dg.DagsterInstance.ephemeral()
    instance.add_dynamic_partitions("area_years", [KEY])
    job = both.resolve_implicit_global_asset_job_def()
    assert job.execute_in_process(QUIET, instance, KEY, asset_selection=[downstream.key]).success
    published = table(untouched.folder / "tariffs.csv")
    pd.testing.assert_frame_equal(loaded["tariffs"][published.columns], published)
    assert set(loaded["tariffs"]["area"] + "/" + loaded["tariffs"]["year"]) == {KEY}
    assert (len(loaded["ehv_rebates"]), list(loaded["ehv_rebates"].columns[:2])) == (0, ["area", "year"])
    assert loaded["tariffs_csv"] == [untouched.folder / "tariffs.csv"]


def test_an_input_that_is_no_table_is_refused(tmp_path):
    [error] = errors_of(build_definitions, tmp_path, tmp_path / "out", inputs={"volume": "theirs"})
    assert "Did you mean 'volumes'" in error.message


@pytest.mark.slow
def test_the_manuals_example_takes_volumes_from_a_warehouse_feeds_billing_and_raises_an_alert(ran, monkeypatch):
    monkeypatch.chdir(ran.study.parent)
    shutil.move(ran.study, "my-study")
    ran.study = ran.study.with_name("my-study")
    before, given = read(ran.folder / "tariffs.csv"), table(ran.year / "volumes.csv")
    (ran.year / "volumes.csv").unlink()

    def fill_warehouse(**changes):
        ours = given.assign(area="north", year="2026/27", **changes)
        with duckdb.connect("warehouse.duckdb") as warehouse:
            warehouse.register("rows", pd.concat([ours, ours.assign(area="south")]))
            warehouse.execute("create or replace table forecast_volumes as from rows")
        assert dg.materialize([example["volumes"]], instance=ran.instance, run_config=QUIET).success

    example = {}
    exec(re.search(r"```python\n(.*?)```", read(ROOT / "docs" / "deployment.md"), re.DOTALL)[1], example)
    ran.definitions = example["defs"]
    fill_warehouse(rate_1_mwh=given["rate_1_mwh"] * 1.1)
    assert ran.daemon(ticks=4) == [True]
    assert ran.materialise("billing_feed").success
    assert read(ran.folder / "tariffs.csv") != before
    assert table(ran.out.parent / "feed-north-2026-27.csv")["fixed"].equals(table(ran.folder / "tariffs.csv")["fixed"])
    call_cdcm("issue", ran.study, "--out", ran.out, "--label", "final")
    call_cdcm("verify", ran.folder / "issued" / "final")

    fill_warehouse(mpans=-1)
    assert ran.daemon(ticks=4) == [False]
    [failed] = ran.instance.get_runs(limit=1)
    [check] = ran.instance.all_logs(failed.run_id, dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    assert (check.asset_check_evaluation.asset_key.path, check.asset_check_evaluation.passed) == (
        ["cdcm", "volumes"],
        False,
    )
    [failure] = ran.instance.all_logs(failed.run_id, dg.DagsterEventType.RUN_FAILURE)
    example["alert"](
        dg.build_run_status_sensor_context("alert", failure.dagster_event, ran.instance, failed).for_run_failure()
    )
    assert "column mpans" in read(ran.out.parent / "alert.txt")
