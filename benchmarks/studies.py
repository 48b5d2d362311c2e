"""Makes the studies that the benchmarks run on, from the example."""

import os
import shutil
from collections.abc import Callable
from pathlib import Path

from benchmarks import data

YEAR = "2026-27"
REAL_CASES = Path(__file__).parents[2] / "shared" / "cases"
_LOWER_DISCOUNTS = "boundary,end_user,discount\nLV,LV,0.3\nHV,LV,0.5\nHV,LV Sub,0.2\nHV,HV,0.1\n"


def plain_year(root: Path, area: str, *, with_pcdm: bool = False) -> Path:
    """One year of the example with no history: 77 tariffs, or 222 with the PCDM."""
    folder = root / area / YEAR
    if not folder.exists():
        left_out = None if with_pcdm else shutil.ignore_patterns("pcdm_*", "forecast.csv")
        shutil.copytree(root / "example" / "exampleshire" / YEAR, folder, ignore=left_out)
        if not with_pcdm:
            (folder / "ldno_discounts.csv").write_text(_LOWER_DISCOUNTS, encoding="ascii")
    return folder


def study_of(root: Path, areas: int) -> Path:
    for number in range(areas):
        plain_year(root, f"{areas} areas/area-{number}")
    return root / f"{areas} areas"


def history_area(root: Path, name: str, sites: int, write: Callable[..., None]) -> Path:
    data.write_register(root / name, sites)
    write(root / name / "settlement" / "readings", sites, data.history_year())
    os.sync()  # Or the system would still be writing it out, on one of the cores that are being timed.
    return root / name
