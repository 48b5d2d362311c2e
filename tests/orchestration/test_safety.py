"""Real processes, killed, starved of disk and run at once."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import dagster as dg
import duckdb
import pytest

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.files import atomic
from cdcm_pipeline.runs.partition import Partition
from cdcm_pipeline.runs.verifying import verify
from cdcm_pipeline.study.folders import find_one_year
from tests.support import CDCM, call_cdcm, csv_bytes, errors_of, make_plain_year, read, run_cdcm, swap, wait_for, write

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("safety")]

# Runs the command, but kills it dead at the first call of a function whose arguments mention the given text.
KILLED_IN = """
import os, pkgutil, signal, sys
owner, name, text = pkgutil.resolve_name(sys.argv.pop(1)), sys.argv.pop(1), sys.argv.pop(1)
real = getattr(owner, name)
def deadly(*arguments, **options):
    if text in repr(arguments):
        os.kill(os.getpid(), signal.SIGKILL)
    return real(*arguments, **options)
setattr(owner, name, deadly)
from cdcm_pipeline.cli import main
main()
"""
# The table is there, but its transaction is not yet committed.
AFTER_BUILDING_RATES = ("cdcm_pipeline.engine.database:Database", "fingerprint", "'rates'")


@pytest.fixture(scope="module")
def before_and_after(example, tmp_path_factory):
    """A finished run whose target revenue has since changed; and what the next run must give."""
    folder = tmp_path_factory.mktemp("safety")
    year = make_plain_year(example, folder / "before" / "study" / "north" / "2026-27")
    call_cdcm("run", year, "--out", folder / "before" / "out")
    swap(year / "target_revenue.csv", "472000000", "480000000")
    call_cdcm("run", year, "--out", shutil.copytree(folder / "before" / "out", folder / "after"))
    return folder / "before", csv_bytes(folder / "before" / "out"), csv_bytes(folder / "after")


@pytest.fixture
def stale(before_and_after, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(before_and_after[0], tmp_path / "here"))
    return tmp_path / "here" / "out", *before_and_after[1:]


def test_a_kill_at_any_stage_leaves_whole_outputs_and_the_next_run_finishes(stale):
    out, old, new = stale
    stages = [
        (*AFTER_BUILDING_RATES, old),
        ("cdcm_pipeline.publish.data_files", "write_csv", "tariffs.csv", old),
        ("cdcm_pipeline.files.atomic", "copy_durably", "report.html", old),
        ("cdcm_pipeline.files.atomic", "swap_in", "", old),
        # Just after the swap, before any file is recorded.
        ("cdcm_pipeline.runs.updating", "departures_from_last_issue", "", new),
    ]
    for owner, name, text, expected in stages:
        killed = subprocess.run(
            [sys.executable, "-c", KILLED_IN, owner, name, text, "run", "study"],
            check=False,
            capture_output=True,
        )
        assert killed.returncode == -signal.SIGKILL, (name, killed.stderr)
        assert verify(out / "north" / "2026-27") == []
        assert csv_bytes(out) == expected
    call_cdcm("run", "study")
    assert csv_bytes(out) == new
    with dg.DagsterInstance.from_config(str(out / ".dagster")) as instance:
        assert sum(not run.is_finished for run in instance.get_runs()) == 0


def test_ctrl_c_stops_every_partition_with_no_traceback(example, tmp_path):
    for area in ("north", "south"):
        make_plain_year(example, tmp_path / "study" / area / "2026-27")
    script = KILLED_IN.replace("os.kill(os.getpid(), signal.SIGKILL)", "os.killpg(os.getpid(), signal.SIGINT)")
    stopped = subprocess.run(
        [sys.executable, "-c", script, *AFTER_BUILDING_RATES, "run", "study", "--workers", "1"],
        cwd=tmp_path,
        check=False,
        capture_output=True,
        text=True,
        start_new_session=True,
    )
    assert (stopped.returncode, "Traceback" in stopped.stderr) == (130, False), stopped.stderr
    assert not (tmp_path / "out" / "south").exists()


def test_ctrl_c_within_a_query_is_an_interrupt_and_not_an_error():
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with Database() as db:
            threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
            with pytest.raises(KeyboardInterrupt):
                db.rows("select max(hash(range)) from range(5e9::bigint)")
    finally:
        signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize("most_bytes", [20_000, 3_000_000])
def test_a_full_disk_is_a_clear_error_and_the_next_run_finishes(stale, most_bytes):
    out, old, new = stale

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    assert "could not be written" in run_cdcm("run", "study", expect=1, preexec_fn=limit_files).stderr
    assert (verify(out / "north" / "2026-27"), csv_bytes(out)) == ([], old)
    call_cdcm("run", "study")
    assert csv_bytes(out) == new


def test_outputs_held_open_and_a_ruined_working_database_stop_nothing(stale):
    out, _, new = stale
    (out / ".work" / "north" / "2026-27" / "working.duckdb").write_bytes(b"ruined" * 9999)
    with (
        duckdb.connect(str(out / "north" / "2026-27" / "model.duckdb")),
        (out / "north" / "2026-27" / "tariffs.csv").open(),
    ):
        run_cdcm("run", "study")
    assert csv_bytes(out) == new


def test_a_second_run_on_one_partition_waits_while_another_partition_goes_ahead(stale, example, tmp_path):
    out, old, new = stale
    make_plain_year(example, out.parent / "study" / "south" / "2026-27")
    partition = Partition(find_one_year(out.parent / "study" / "north"), out)
    with (tmp_path / "messages").open("w") as messages, partition.opened():
        waiting = subprocess.Popen([*CDCM, "run", "study", "--area", "north"], stderr=messages, stdout=messages)
        wait_for(lambda: "waiting for another run" in read(tmp_path / "messages"), "the second run to wait")
        assert "Another run is working" in errors_of(partition.opened(wait_seconds=0).__enter__)[0].message
        call_cdcm("run", "study", "--area", "south")
        assert csv_bytes(out / "north") == {name.removeprefix("north/"): content for name, content in old.items()}
    assert waiting.wait() == 0
    assert read(out / "north" / "2026-27" / "tariffs.csv").encode() == new["north/2026-27/tariffs.csv"]


def test_where_folders_cannot_be_exchanged_a_broken_swap_is_undone(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "_exchange", lambda *_: False)
    target, previous = write(tmp_path / "target" / "a", "old").parent, tmp_path / "previous"
    with pytest.raises(FileNotFoundError):
        atomic.swap_in(tmp_path / "absent", target, previous)
    assert read(target / "a") == "old"
    atomic.swap_in(write(tmp_path / "new" / "a", "new").parent, target, previous)
    assert (read(target / "a"), previous.exists()) == ("new", False)


def test_on_windows_an_issue_stays_read_only_when_the_outputs_are_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "sys", SimpleNamespace(platform="win32"))
    issued = write(tmp_path / "target" / "issued" / "tariffs.csv", "final")
    issued.chmod(0o444)
    atomic.carry_over(tmp_path / "target", tmp_path / "new", ())
    atomic.swap_in(tmp_path / "new", tmp_path / "target", tmp_path / "previous")
    assert (read(issued), issued.stat().st_mode & 0o222) == ("final", 0)
