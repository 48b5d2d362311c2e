"""The workbook of live formulas in the recorded run: only on request, and in every issue."""

import pytest

from cdcm_pipeline.formulas.values import UntranslatableError
from tests.support import call_cdcm, read, set_parameter

pytestmark = pytest.mark.slow
FILE = "cdcm_workbook.xlsx"


def test_the_workbook_is_built_only_on_request_and_never_outlives_its_inputs(ran):
    assert not (ran.folder / FILE).exists()
    assert ran.materialise("cdcm_workbook_xlsx").success
    call_cdcm("workbook", ran.year, "--out", ran.out.parent / FILE)
    assert (ran.folder / FILE).read_bytes() == (ran.out.parent / FILE).read_bytes()
    set_parameter(ran.year, "company", "A name that moves no rate")
    assert "cdcm_workbook_xlsx" not in ran.again()
    assert not (ran.folder / FILE).exists()


def test_an_issue_has_the_workbook_or_says_why_not(ran, monkeypatch):
    def refuse(_):
        raise UntranslatableError("The SQL of rates cannot be written as formulas.")

    issue = ["issue", ran.year, "--out", ran.out, "--label"]
    call_cdcm(*issue, "first")
    assert FILE in read(ran.folder / "issued" / "first" / "manifest.json")
    monkeypatch.setattr("cdcm_pipeline.publish.live_workbook.write.Contents", refuse)
    assert "No workbook was written" in call_cdcm(*issue, "second").err
    assert not (ran.folder / "issued" / "second" / FILE).exists()
    call_cdcm("verify", ran.folder)
