"""Does one piece of work, and prints the seconds that it took after its imports."""

import sys
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

import duckdb

from cdcm_pipeline.analysis.history import load_factors
from cdcm_pipeline.billing.sites import month_of_sites
from cdcm_pipeline.study.folders import area_at


def scan_csv(path: Path) -> None:
    with path.open(encoding="ascii") as file:
        names = file.readline().strip().replace('"', "").split(",")
    types = {
        "mpan": "bigint",
        "quantity": "varchar",
        "settlement_date": "date",
        "settlement_period": "integer",
        "kwh": "double",
    }
    query = "select count(*), sum(kwh) from read_csv(?, header = true, auto_detect = false, quote = '\"', columns = ?)"
    duckdb.connect().execute(query, [str(path), {name: types[name] for name in names}]).fetchall()


def scan_flow(path: Path) -> None:
    query = """
        select count(*), sum(value::double) from read_csv(
            ?, delim = '|', header = true, auto_detect = false, null_padding = true, strict_mode = false,
            columns = {code: 'varchar', flag: 'varchar', value: 'varchar', rest: 'varchar'}
        )
        where code = '103'
    """
    duckdb.connect().execute(query, [str(path)]).fetchall()


WORK: dict[str, Callable[[Path], object]] = {
    "scan_csv": scan_csv,
    "scan_flow": scan_flow,
    "load_factors": lambda area: load_factors(area_at(area), None),
    "bill_sites": lambda area: month_of_sites(area_at(area), date(2026, 6, 1), "site_bills", area / "tariffs.csv"),
}

if __name__ == "__main__":
    started = time.perf_counter()
    WORK[sys.argv[1]](Path(sys.argv[2]))
    print(time.perf_counter() - started)
