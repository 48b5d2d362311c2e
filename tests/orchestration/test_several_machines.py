"""Two Celery workers, with Redis and PostgreSQL on loopback, give the same bytes as one machine."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from cdcm_pipeline.runs.partition import Partition
from cdcm_pipeline.study.folders import find_one_year
from tests.support import CDCM, call_cdcm, csv_bytes, free_port, is_listening, read, run_cdcm, wait_for, write

SILENCE_SECONDS = 10


@contextmanager
def running(command, log, **options):
    with log.open("w") as output:
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait(120)


@pytest.fixture
def servers(tmp_path):
    initdb = shutil.which("initdb") or next(Path("/usr/lib/postgresql").glob("*/bin/initdb"), None)
    if not initdb or not shutil.which("redis-server"):
        pytest.skip("Redis and PostgreSQL are not installed.")
    redis_port, postgres_port = free_port(), free_port()
    with tempfile.TemporaryDirectory() as data, ExitStack() as stack:
        as_owner = {"user": "postgres", "cwd": data} if os.geteuid() == 0 else {}  # It will not run as root.
        if as_owner:
            shutil.chown(data, "postgres")
        subprocess.run(
            [initdb, "-D", data, "-U", "cdcm", "-A", "trust", "-E", "UTF8", "--no-sync"],
            check=True,
            capture_output=True,
            **as_owner,
        )
        postgres = [
            Path(initdb).with_name("postgres"),
            "-D",
            data,
            "-h",
            "127.0.0.1",
            "-p",
            postgres_port,
            "-k",
            data,
            "-F",
        ]
        stack.enter_context(running(postgres, tmp_path / "postgres.log", **as_owner))
        stack.enter_context(
            running(
                ["redis-server", "--bind", "127.0.0.1", "--port", redis_port, "--save", ""],
                tmp_path / "redis.log",
                cwd=tmp_path,
            )
        )
        wait_for(
            lambda: is_listening(redis_port) and "ready to accept" in read(tmp_path / "postgres.log"), "the servers"
        )
        yield f"redis://127.0.0.1:{redis_port}/0", f"postgresql+psycopg2://cdcm@127.0.0.1:{postgres_port}/postgres"


def cluster_environment(servers, study, folder):
    write(
        folder / "home" / "dagster.yaml",
        "telemetry:\n  enabled: false\nstorage:\n  postgres:\n    postgres_url:\n      env: CDCM_POSTGRES_URL\n",
    )
    settings = {
        "CDCM_STUDY": study,
        "CDCM_OUT": folder / "shared",
        "DAGSTER_HOME": folder / "home",
        "CDCM_BROKER_URL": servers[0],
        "CDCM_POSTGRES_URL": servers[1],
    }
    return os.environ | {name: str(value) for name, value in settings.items()}


@contextmanager
def worker(log, environment):
    celery = [sys.executable, "-m", "celery", "-A", "cdcm_pipeline.orchestration.worker"]
    command = [*celery, "worker", "--concurrency", 1, "--hostname", log.stem, "--loglevel", "info"]
    with running(command, log, env=environment, cwd=log.parent, start_new_session=True) as process:
        wait_for(lambda: " ready." in read(log), "the worker")
        yield process


@pytest.mark.slow
def test_a_killed_worker_is_noticed_and_another_takes_over_but_a_long_step_is_run_once(servers, year, tmp_path):
    environment, out = cluster_environment(servers, year, tmp_path), tmp_path / "shared"
    environment["CDCM_WORKER_SILENCE_SECONDS"] = str(SILENCE_SECONDS)
    first, second, printed = (tmp_path / f"{name}.log" for name in ("first", "second", "run"))
    partition = Partition(find_one_year(year), out)
    with (
        worker(first, environment) as doomed,
        running([*CDCM, "run", year, "--out", out], printed, env=environment) as run,
    ):
        wait_for(lambda: "] received" in read(first), "the step to be taken")
        with partition.locked():  # Held, so that the step lasts as long as this test likes.
            wait_for(lambda: "waiting for another run" in read(first), "the step to start")
            os.killpg(doomed.pid, signal.SIGKILL)
            with ExitStack() as stack:
                stack.enter_context(worker(second, environment))
                wait_for(lambda: "another is taking over" in read(printed), "the loss to be noticed", seconds=120)
                wait_for(lambda: "waiting for another run" in read(second), "the step to start again")
                time.sleep(1.3 * SILENCE_SECONDS)
                workers = stack.pop_all()
        with workers:
            assert run.wait(600) == 0, read(printed)
    assert (read(second).count("] received"), (partition.folder / "tariffs.csv").exists()) == (1, True)


@pytest.mark.slow
def test_two_workers_give_the_same_bytes(servers, example, tmp_path):
    environment = cluster_environment(servers, example, tmp_path)
    logs = [tmp_path / f"worker-{number}.log" for number in range(2)]
    with worker(logs[0], environment), worker(logs[1], environment):
        run_cdcm("run", example, "--out", tmp_path / "shared", env=environment, timeout=900)
    assert all("set_tariffs" in read(log) for log in logs)
    assert any("stage_files" in read(log) for log in logs)
    call_cdcm("run", example, "--out", tmp_path / "local", "--workers", 1)
    assert csv_bytes(tmp_path / "shared") == csv_bytes(tmp_path / "local") != {}
    for name in ("schedule_of_charges.xlsx", "annual_review_pack.xlsx", "report.html"):
        ours, theirs = (tmp_path / side / "exampleshire" / "2027-28" / name for side in ("local", "shared"))
        assert ours.read_bytes() == theirs.read_bytes()
