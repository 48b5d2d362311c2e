"""What several test modules share."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from textwrap import dedent
from unittest.mock import patch

import pandas as pd
import pytest

from cdcm_pipeline import InputError, cli
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.rules.tariffs import user_type_names, user_types_in
from cdcm_pipeline.study.loading import load_years

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
CDCM = [sys.executable, "-m", "cdcm_pipeline"]
LOWER_DISCOUNTS = "boundary,end_user,discount\nLV,LV,0.3\nHV,LV,0.5\nHV,LV Sub,0.2\nHV,HV,0.1\n"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(dedent(text).lstrip("\n").encode())
    return path


def read(path):
    return path.read_text(encoding="utf-8")


def swap(path, old, new):
    assert old in read(path), f"{old!r} is not in {path.name}"
    path.write_bytes(read(path).replace(old, new, 1).encode())


def append(path, line):
    path.write_bytes(f"{read(path)}{line}\n".encode())


def table(source):
    text = read(source) if isinstance(source, Path) else dedent(source).lstrip()
    return pd.read_csv(StringIO(text), dtype={"boundary": str, "llfc": str})


def set_parameter(year, name, value, file="parameters.csv"):
    lines = [line for line in read(year / file).splitlines() if not line.startswith(f"{name},")]
    write(year / file, "\n".join([*lines, f"{name},{value}", ""]))


def make_plain_year(example, folder):
    shutil.copytree(
        example / "exampleshire" / "2026-27", folder, ignore=shutil.ignore_patterns("pcdm_*", "forecast.csv")
    )
    write(folder / "ldno_discounts.csv", LOWER_DISCOUNTS)
    return folder


def make_old_year(example, folder):
    """The plain year, with made-up figures for the profile-class tariffs of the year that names its folder."""
    make_plain_year(example, folder)
    for name in ("llfcs", "related_mpan_shares"):
        (folder / f"{name}.csv").unlink()
    write(folder / "target_revenue.csv", "item,kind,amount_gbp\nBase revenue,allowed,400000000\n")
    tables = {
        "volumes": ["tariff,rate_1_mwh,rate_2_mwh,rate_3_mwh,mpans,capacity_kva,exceeded_capacity_kva,reactive_mvarh"],
        "load_characteristics": ["user_type,load_factor,coincidence_factor"],
        "service_model_use": ["user_type,model,weight"],
        "unit_rate_splits": ["user_type,component,band,share"],
    }
    for row in user_types_in(folder.name):
        name, rates, mwh = row["user_type"], row["unit_rates"], 10_000 if row["is_generation"] else 800_000
        units = [round(mwh * share) for share in {1: (1, 0, 0), 2: (0.6, 0.4, 0), 3: (0.1, 0.4, 0.5)}[rates]]
        mpans = mwh // (4 if row["pool"] else 400)
        others = [mwh // 2 * ("capacity" in row["charges"]), 0, mwh // 10 * ("reactive" in row["charges"])]
        tables["volumes"].append(",".join(map(str, [name, *units, mpans, *others])))
        if not row["is_generation"]:
            tables["load_characteristics"].append(f"{name},0.5,0.8")
        if row["basis"] == "split" or row["partner"] in user_type_names(folder.name):
            bands = ("red", "amber", "green") if row["scheme"] == "metered" else ("black", "yellow", "green")
            tables["unit_rate_splits"] += [
                f"{name},unit_rate_{rate},{band},{share}"
                for rate, shares in enumerate([(0.2, 0.5, 0.3), (0, 0, 1)][:rates], start=1)
                for band, share in zip(bands, shares, strict=True)
            ]
    for name, lines in tables.items():
        write(folder / f"{name}.csv", "\n".join([*lines, ""]))
    return folder


def next_year(year, name="2027-28"):
    """A later year that inherits all it can."""
    folder = year.parent / name
    folder.mkdir()
    for file in ("volumes.csv", "target_revenue.csv"):
        shutil.copy(year / file, folder)
    return folder


def make_two_years(example, area):
    """The plain year as 2027-28, after a 2026-27 with 0.1% less revenue and MPANs, so that no row looks left in."""
    last_year = make_plain_year(example, area / "2026-27")
    year = shutil.copytree(last_year, area / "2027-28")
    for name, column in (("target_revenue.csv", "amount_gbp"), ("volumes.csv", "mpans")):
        cells = table(last_year / name)
        write(last_year / name, cells.assign(**{column: cells[column] * 0.999}).to_csv(index=False))
    return year


def empty_workspace():
    return Workspace(method_graph(), load_years([], ()).batch)


def errors_of(call, *arguments, **options):
    with pytest.raises(InputError) as refused:
        call(*arguments, **options)
    return [problem for problem in refused.value.problems if problem.severity == "error"]


def rate(result, tariff, component):
    return result.tariffs.set_index("tariff").at[tariff, component]


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.code == 0, self.err
        return pd.read_csv(StringIO(self.out), dtype={"llfc": str, "mpan": str, "site": str})


def call_cdcm(*arguments, expect=0, cwd="."):
    """The command line, in this process, which saves its seconds of imports. Any exit code passes `expect=None`."""
    out, err = StringIO(), StringIO()
    with (
        patch.dict(os.environ),
        patch("sys.argv", ["cdcm", *map(str, arguments)]),
        chdir(cwd),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as stopped,
    ):
        cli.main()
    ran = Ran(stopped.value.code or 0, out.getvalue(), err.getvalue())
    assert expect in (None, ran.code), ran.err
    return ran


def run_cdcm(*arguments, expect=0, **options):
    """The command line, as a process of its own."""
    ran = subprocess.run([*CDCM, *map(str, arguments)], capture_output=True, encoding="utf-8", check=False, **options)
    assert "Traceback" not in ran.stderr, ran.stderr
    assert ran.returncode == expect, ran.stderr
    return ran


def csv_bytes(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*.csv"))
        if ".work" not in path.parts
    }


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, what, seconds=300, pause=0.2):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(pause)
    return found


def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    return path or pytest.skip("Chromium is not on the PATH.")
