"""What users stored with an earlier release still opens.

Each archive holds a made-up study, its outputs and its issue `final`, exactly as one release wrote them. Never rewrite
one: a new release adds an archive.
"""

import shutil
from pathlib import Path

import duckdb
import pytest

from tests.support import call_cdcm, read, swap, table

ARCHIVES = sorted(Path(__file__).parent.glob("version_*.tar.xz"))
OUTPUTS = Path("out/north/2026-27")


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name)
def stored(request, tmp_path):
    shutil.unpack_archive(request.param, tmp_path, filter="data")
    return tmp_path


def columns_of(path):
    with duckdb.connect(path, read_only=True) as db:
        return set(db.execute("select table_name, column_name from duckdb_columns() where not internal").fetchall())


def test_outputs_and_issues_verify_and_a_changed_rate_is_found(stored):
    statuses = call_cdcm("verify", stored / "out", "--format", "csv").rows.status
    assert list(statuses) == ["verified"] * (1 + len(list((stored / OUTPUTS / "issued").iterdir())))
    swap(stored / OUTPUTS / "issued/final/tariffs.csv", ".", ".1")
    assert "tariffs.csv" in call_cdcm("verify", stored / "out", expect=1).err


@pytest.mark.slow
def test_a_new_run_keeps_the_rates_the_columns_and_the_issue(stored):
    issue = stored / OUTPUTS / "issued/final"
    issued_bytes = {path: path.read_bytes() for path in issue.rglob("*") if path.is_file()}
    call_cdcm("run", stored / "study", "--year", OUTPUTS.name, "--out", stored / "out")
    assert read(stored / OUTPUTS / "tariffs.csv") == read(issue / "tariffs.csv")
    for old in issue.glob("review_pack/*.csv"):
        assert list(table(stored / OUTPUTS / "review_pack" / old.name)) == list(table(old)), old.name
    assert columns_of(issue / "model.duckdb") <= columns_of(stored / OUTPUTS / "model.duckdb")
    assert {path: path.read_bytes() for path in issued_bytes} == issued_bytes
