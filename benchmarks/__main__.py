"""Runs every benchmark, or the groups named, and prints each ratio beside its baseline: `make benchmark`.

All inputs are generated from the example. The history group needs 7 GB of temporary space.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks import data
from benchmarks.measure import CDCM, Task, after_start_up, cdcm, compare
from cdcm_pipeline.example import write_example
from cdcm_pipeline.example.readings import half_hours

_YEAR = "2026-27"
_ONE = "one `cdcm tariffs`"
_IMPORTS = Task([sys.executable, "-c", "import pandera.pandas, duckdb"])
_LOWER_DISCOUNTS = "boundary,end_user,discount\nLV,LV,0.3\nHV,LV,0.5\nHV,LV Sub,0.2\nHV,HV,0.1\n"


def _year(root: Path, area: str, *, with_pcdm: bool = False) -> Path:
    """One year of the example with no history: 77 tariffs, or 222 with the PCDM."""
    folder = root / area / _YEAR
    if not folder.exists():
        left_out = None if with_pcdm else shutil.ignore_patterns("pcdm_*")
        shutil.copytree(root / "example" / "exampleshire" / _YEAR, folder, ignore=left_out)
        if not with_pcdm:
            (folder / "ldno_discounts.csv").write_text(_LOWER_DISCOUNTS, encoding="ascii")
    return folder


def _study_of(root: Path, areas: int) -> Path:
    for number in range(areas):
        _year(root, f"{areas} areas/area-{number}")
    return root / f"{areas} areas"


def tariffs(root: Path) -> None:
    one = cdcm("tariffs", _year(root, "plain"))
    compare("`cdcm tariffs`, one area and year", one, "importing pandera and DuckDB", _IMPORTS, "2", 9)
    compare("Twenty areas and years", cdcm("tariffs", _study_of(root, 20)), _ONE, one, "1.5", 9)
    compare("222 tariffs", cdcm("tariffs", _year(root, "pcdm", with_pcdm=True)), "77 tariffs", one, "1.3", 9)


def scenarios(root: Path) -> None:
    year = _year(root, "plain")
    one = cdcm("tariffs", year)
    for number, target in ((1000, "5"), (10_000, "10 (aim)")):
        rows = (
            f"s{each},parameters,rate_of_return,value,set,{0.03 + 0.02 * each / number}\n" for each in range(number)
        )
        (root / "what.csv").write_text("scenario,file,row,column,change,value\n" + "".join(rows), encoding="ascii")
        compare(
            f"{number:,} scenarios",
            cdcm("tariffs", year, "--scenarios", root / "what.csv", "--format", "csv"),
            _ONE,
            one,
            target,
            3,
        )
    draws = partial(cdcm, "simulate", year, "--ranges", root / "example" / "ranges.csv", "--draws")
    compare("10,000 draws", draws(10_000), "1,000 draws", draws(1000), "10", 3)


def _history_area(root: Path, name: str, sites: int, write: Callable[..., None]) -> Path:
    data.write_register(root / name, sites)
    write(root / name / "settlement" / "readings", sites, data.history_year())
    os.sync()  # Or the system would still be writing it out, on one of the cores that are being timed.
    return root / name


def history(root: Path) -> None:
    area = _history_area(root, "csv", 1000, data.write_long_csv)
    ours, name = after_start_up("load_factors", area), "17.5 million readings of CSV to factors"
    compare(
        name, ours, "a bare DuckDB scan", after_start_up("scan_csv", area / "settlement" / "readings"), "4; 3 (aim)"
    )
    compare(name, ours, "plain pandas", after_start_up("plain_pandas", area), "0.33", 15)
    area = _history_area(root, "flow", 1000, data.write_d0036)
    scan = after_start_up("scan_flow", area / "settlement" / "readings")
    compare("The same as a D0036", after_start_up("load_factors", area), "its bare scan", scan, "6")
    area = _history_area(root, "large", 10_000, data.write_long_csv)
    compare("175 million readings", after_start_up("load_factors", area), "17.5 million", ours, "12", 3)
    shutil.rmtree(area)


def runs(root: Path) -> None:
    out, year = root / "out", _year(root, "plain")
    one = cdcm("tariffs", year)
    first = partial(cdcm, "run", "--out", out, before=partial(shutil.rmtree, out, ignore_errors=True))
    compare("Ten areas, first run", first(_study_of(root, 10)), "one area", first(year), "6", 1)
    compare("A first `cdcm run`", first(year), _ONE, one, "5 (aim)", 3)
    compare("A run with nothing changed", cdcm("run", year, "--out", out), _ONE, one, "1.5", 9)
    compare(
        "Reading a schedule", cdcm("read-schedule", out / "plain" / _YEAR / "schedule_of_charges.xlsx"), _ONE, one, "1"
    )

    def with_new_target(folder: Path) -> Task:
        millions = count(470)

        def change() -> None:
            lines = f"item,kind,amount_gbp\nBase,allowed,{next(millions)}000000\n"
            (folder / "target_revenue.csv").write_text(lines, encoding="ascii")

        task = cdcm("run", folder, "--out", out, before=change)
        task.measure()
        return task

    with_history = _year(root, _history_area(root, "with history", 1000, data.write_long_csv).name)
    without = _year(root, "without history")
    shutil.copy(with_history.parent / "sites.csv", without.parent)
    compare(
        "A new target, with 17.5 million readings",
        with_new_target(with_history),
        "with no history",
        with_new_target(without),
        "1",
        9,
    )


def bills(root: Path) -> None:
    year = _year(root, "billed")
    with (year.parent / "tariffs.csv").open("w", encoding="utf-8") as file:
        subprocess.run(
            [*CDCM, "tariffs", str(year), "--format", "csv"], stdout=file, stderr=subprocess.DEVNULL, check=True
        )
    data.write_register(year.parent, 10_000)
    readings = year.parent / "settlement" / "readings"
    data.write_long_csv(readings, 10_000, half_hours("2026-06-01", "2026-07-01"), ("AI", "RI", "RE"))
    ours = after_start_up("bill_sites", year.parent)
    compare(
        "A month of 10,000 sites, three channels",
        ours,
        "a bare DuckDB scan",
        after_start_up("scan_csv", readings),
        "6",
        3,
    )


GROUPS = {group.__name__: group for group in (tariffs, scenarios, history, runs, bills)}

if __name__ == "__main__":
    print("| Work | Seconds | Baseline | Seconds | Ratio | At most | Peak MB |\n|---|--:|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        write_example(Path(scratch) / "example")
        for chosen in sys.argv[1:] or GROUPS:
            GROUPS[chosen](Path(scratch))
