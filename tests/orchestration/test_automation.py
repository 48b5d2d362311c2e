"""The schedule, the sensor, and the daemon and UI really started."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import dagster as dg
import pytest
from playwright.sync_api import sync_playwright

from cdcm_pipeline.orchestration.event_log import keep_connections_open
from cdcm_pipeline.orchestration.study_definitions import definitions_of
from cdcm_pipeline.runs.study_run import Study
from tests.support import (
    CDCM,
    ROOT,
    append,
    chromium,
    free_port,
    is_listening,
    next_year,
    read,
    run_cdcm,
    swap,
    wait_for,
)


@pytest.fixture(scope="session")
def instance():
    """Kept to the end: after a tick, Dagster holds a weak reference to it, and fails if that has gone."""
    with dg.instance_for_test(set_dagster_home=False) as made:
        keep_connections_open(made)
        yield made


@pytest.fixture
def definitions(instance, year, tmp_path):
    return definitions_of(Study(year.parents[1], tmp_path / "out"))


@pytest.mark.slow
def test_the_workspace_file_loads_the_example(tmp_path):
    environment = os.environ | {"CDCM_OUT": str(tmp_path), "DAGSTER_DISABLE_TELEMETRY": "1"}
    command = [sys.executable, "-m", "dagster", "definitions", "validate", "--workspace", "workspace.yaml"]
    assert subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode == 0
    assert (tmp_path / ".example" / "study" / "exampleshire").is_dir()


def test_every_asset_is_described_versioned_and_partitioned(definitions):
    specs = definitions.resolve_all_asset_specs()
    assert all(spec.description and spec.code_version and spec.partitions_def for spec in specs)
    costs = next(spec for spec in specs if spec.key.path == ["network_unit_costs"])
    assert "Schedule 16 ¶57-60" in costs.description
    assert costs.metadata["dagster/code_references"].code_references[0].file_path.endswith("network_unit_costs.sql")


@pytest.mark.parametrize(("december", "keys"), [(2024, ["north/2026-27"]), (2025, [])])
def test_the_schedule_asks_for_the_year_whose_notice_is_due(instance, definitions, december, keys):
    schedule = definitions.resolve_schedule_def("annual_notice")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 1 12 *", "Europe/London")
    when = datetime(december, 12, 1, 6, tzinfo=ZoneInfo("Europe/London"))
    context = dg.build_schedule_context(instance, when, repository_def=definitions.get_repository_def())
    assert [request.partition_key for request in schedule.evaluate_tick(context).run_requests] == keys


def test_the_sensor_waits_for_a_file_to_settle_and_asks_once_for_each_year_affected(instance, definitions, year):
    sensor, cursor = definitions.resolve_sensor_def("study_changes"), None
    later = next_year(year)
    instance.add_dynamic_partitions("area_years", ["north/2026-27"])

    def tick():
        nonlocal cursor
        result = sensor.evaluate_tick(dg.build_sensor_context(instance, cursor, definitions=definitions))
        cursor = result.cursor
        return [request.partition_key[6:] for request in result.run_requests]

    assert [tick(), tick(), tick()] == [[], ["2026-27", "2027-28"], []]
    for _ in range(2):  # Still being copied.
        append(later / "volumes.csv", "half a row")
        assert tick() == []
    assert [tick(), tick(), tick()] == [["2027-28"], [], []]
    swap(year / "parameters.csv", "0.039", "0.05")
    assert [tick(), tick()] == [[], ["2026-27", "2027-28"]]


def in_background(command, log):
    """As a script's `&` starts a process: with interrupts ignored."""
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        return subprocess.Popen(command, stdout=log, stderr=log)
    finally:
        signal.signal(signal.SIGINT, handler)


@contextmanager
def ui_open(study, out, log):
    port = free_port()
    with log.open("w") as output:
        server = in_background([*CDCM, "ui", study, "--out", out, "--port", str(port)], output)
    try:
        wait_for(lambda: is_listening(port), "the UI")
        yield server, port
    finally:
        server.terminate()
        server.wait(120)
    wait_for(lambda: not is_listening(port), "the UI to stop", seconds=30)


@contextmanager
def browser_on(port):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page(base_url=f"http://127.0.0.1:{port}")
        page.set_default_timeout(180_000)
        page.route(
            "**/*", lambda route: route.continue_() if f"//127.0.0.1:{port}/" in route.request.url else route.abort()
        )
        yield page
        page.unroute_all(behavior="ignoreErrors")


@pytest.mark.slow
def test_the_daemon_reruns_just_the_changed_partition_and_the_ui_shows_the_runs(year, tmp_path):
    study, out = year.parents[1], tmp_path / "out"
    shutil.copytree(year, study / "south" / "2026-27")
    run_cdcm("run", study, "--out", out)
    tariffs = out / "south" / "2026-27" / "tariffs.csv"
    before = read(tariffs)
    with ui_open(study, out, tmp_path / "ui.log") as (_, port):
        swap(study / "south" / "2026-27" / "target_revenue.csv", "472000000", "480000000")
        next_year(year)
        is_new_year_done = (out / "north" / "2027-28" / "tariffs.csv").exists
        wait_for(lambda: read(tariffs) != before and is_new_year_done(), "the daemon's runs", seconds=600)
        with dg.DagsterInstance.from_config(str(out / ".dagster")) as instance:
            wait_for(lambda: all(run.is_success for run in instance.get_runs()), "the run to end")
            runs = instance.get_runs()
        rerun = sorted(run.tags["dagster/partition"] for run in runs if "dagster/sensor_name" in run.tags)
        assert rerun == ["north/2027-28", "south/2026-27"]
        with browser_on(port) as page:
            page.goto("/runs")
            for run in runs:
                page.get_by_text(run.run_id[:8]).first.wait_for()


@pytest.mark.slow
def test_a_browser_sees_an_edit_as_stale_then_a_slip_as_red_then_all_green(ran, tmp_path):
    def switch_sensor():
        page.goto("/locations/cdcm_pipeline.orchestration.definitions/sensors/study_changes")
        with page.expect_response(lambda response: re.search(r"op=St(art|op\w*)Sensor", response.url)):
            page.locator("label:has(input[type=checkbox])").first.click()

    def wait_to_see(asset, text):
        page.goto(f"/assets/{asset}?view=partitions&partition=north%2F2026-27")
        page.get_by_text(text).first.wait_for()

    def wait_for_run(status):
        wait_for(lambda: ran.instance.get_runs(limit=1)[0].status.value == status, "the sensor's run", pause=1)

    ran.run()  # The outputs were copied here, so their links are recorded afresh.
    with ui_open(ran.study, ran.out, tmp_path / "ui.log") as (_, port), browser_on(port) as page:
        switch_sensor()
        swap(ran.year / "target_revenue.csv", "472000000", "lots")
        wait_for(lambda: ran.screen.unsynced(["target_revenue"]), "the edit to be observed", pause=1)
        wait_to_see("target_revenue", "Unsynced (1)")

        switch_sensor()
        wait_for_run("FAILURE")
        wait_to_see("target_revenue", "Failed (1)")
        wait_to_see("tariffs", "Materialized (1)")
        assert ran.screen.red() == {"target_revenue"}

        swap(ran.year / "target_revenue.csv", "lots", "480000000")
        wait_for_run("SUCCESS")
        wait_to_see("target_revenue", "Materialized (1)")
        ran.screen.assert_all_green()
        wait_to_see("network_unit_costs", "parameters.rate_of_return")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="It finds the processes through /proc.")
def test_nothing_of_the_ui_outlives_a_hard_kill_of_dagster(untouched, tmp_path):
    def descendants(pid):
        children = [int(each) for file in Path(f"/proc/{pid}/task").glob("*/children") for each in read(file).split()]
        return [each for child in children for each in (child, *descendants(child))]

    def command_of(pid):
        with suppress(OSError):
            return read(Path(f"/proc/{pid}/cmdline"))

    with ui_open(untouched.study, tmp_path / "out", tmp_path / "ui.log") as (server, _):
        started = descendants(server.pid)
        os.kill(next(pid for pid in started if "\0dev\0" in command_of(pid)), signal.SIGKILL)
        assert server.wait(120) == 1
        wait_for(lambda: not any(map(command_of, started)), "every process to end", seconds=30)
