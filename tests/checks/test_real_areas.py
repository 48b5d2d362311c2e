"""How quiet the checks are on clean real areas, and how many areas can be checked at once."""

import os
import subprocess

import pytest

from tests.support import CDCM

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("study", "years"), [("real", 20), ("profile-classes", 110)])
def test_clean_cases_have_no_error_and_few_warnings(shared, cdcm, study, years):
    assert len(cdcm("check", shared / "cases" / study, "--format", "csv").rows) <= 4 * years


def test_fourteen_areas_with_history_are_checked_in_bounded_memory(example, tmp_path):
    for number in range(14):
        (tmp_path / f"area {number}").symlink_to(example / "exampleshire")
    with subprocess.Popen([*CDCM, "check", tmp_path], stderr=subprocess.PIPE, text=True) as process:
        messages = process.stderr.read()
        peak_kb = os.wait4(process.pid, 0)[2].ru_maxrss
    assert "Checked 28 years of inputs: 0 errors, 0 warnings." in messages
    assert peak_kb < 1_500_000
