"""The annual run."""

import shutil
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks import data
from benchmarks.measure import ONE_TARIFFS, Task, cdcm, compare
from benchmarks.studies import YEAR, history_area, plain_year, study_of


def measure(root: Path) -> None:
    out, year = root / "out", plain_year(root, "plain")
    one = cdcm("tariffs", year)
    first = partial(cdcm, "run", "--out", out, before=partial(shutil.rmtree, out, ignore_errors=True))
    compare("Ten areas, first run", first(study_of(root, 10)), "one area", first(year), "6", 1)
    compare("A first `cdcm run`", first(year), ONE_TARIFFS, one, "", 3)
    compare("A run with nothing changed", cdcm("run", year, "--out", out), ONE_TARIFFS, one, "", 3)
    compare(
        "Reading a schedule",
        cdcm("read-schedule", out / "plain" / YEAR / "schedule_of_charges.xlsx"),
        ONE_TARIFFS,
        one,
        "1",
    )

    def with_new_target(folder: Path) -> Task:
        millions = count(470)

        def change() -> None:
            lines = f"item,kind,amount_gbp\nBase,allowed,{next(millions)}000000\n"
            (folder / "target_revenue.csv").write_text(lines, encoding="ascii")

        task = cdcm("run", folder, "--out", out, before=change)
        task.measure()
        return task

    with_history = plain_year(root, history_area(root, "with history", 1000, data.write_long_csv).name)
    without = plain_year(root, "without history")
    shutil.copy(with_history.parent / "sites.csv", without.parent)
    compare(
        "A new target, with 17.5 million readings",
        with_new_target(with_history),
        "with no history",
        with_new_target(without),
        "1",
        9,
    )
