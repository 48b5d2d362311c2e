"""Calculating in memory."""

import sys
from pathlib import Path

from benchmarks.measure import ONE_TARIFFS, Task, cdcm, compare
from benchmarks.studies import REAL_CASES, plain_year, study_of

# Made-up old years would draw many findings, each of which is priced, so only the real ones are timed.
_OLD_CASES = REAL_CASES / "profile-classes"
_IMPORTS = Task([sys.executable, "-c", "import pandera.pandas, duckdb"])


def measure(root: Path) -> None:
    one = cdcm("tariffs", plain_year(root, "plain"))
    compare("`cdcm tariffs`, one area and year", one, "importing pandera and DuckDB", _IMPORTS, "2", 9)
    compare("Twenty areas and years", cdcm("tariffs", study_of(root, 20)), ONE_TARIFFS, one, "1.5", 9)
    compare("222 tariffs", cdcm("tariffs", plain_year(root, "pcdm", with_pcdm=True)), "77 tariffs", one, "1.3", 9)
    if _OLD_CASES.is_dir():
        compare("110 real years before 2021/22", cdcm("tariffs", _OLD_CASES), ONE_TARIFFS, one, "")
