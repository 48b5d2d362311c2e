"""The manual's commands work, its links lead somewhere, and its generated pages are current."""

import re
import shlex

import pytest

from docs.generate_reference import PAGES, text_of
from tests.support import ROOT, call_cdcm, read

DOCS = ROOT / "docs"


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", read(DOCS / page), re.DOTALL)
    assert found
    return found


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", read(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def commands(page):
    return [shlex.split(line)[1:] for block in blocks(page, "sh") for line in block.splitlines()]


@pytest.mark.slow
def test_the_tutorial_ends_in_an_issue_that_matches_its_study(tmp_path):
    *_, comparison = [call_cdcm(*command, cwd=tmp_path) for command in commands("tutorial.md")]
    assert (tmp_path / "out/exampleshire/2027-28/issued/indicative/schedule_of_charges.xlsx").is_file()
    assert "No rate differs" in comparison.out + comparison.err


@pytest.fixture
def beside_the_example(study, monkeypatch):
    study.rename(study.with_name("my-study"))
    monkeypatch.chdir(study.parent)


@pytest.mark.usefixtures("beside_the_example")
@pytest.mark.parametrize("page", ["bills.md", "ehv-and-losses.md"])
@pytest.mark.slow
def test_each_command_on_a_page_works_on_the_example(cdcm, page):
    for command in commands(page):
        ran = cdcm(*command)
        assert ran.code == 0, ran.err
        assert ran.out.count("\n") > 1 or ran.err.startswith("Wrote "), command


@pytest.mark.usefixtures("beside_the_example")
@pytest.mark.slow
def test_the_python_example_works(capsys):
    names = {}
    exec(blocks("python.md", "python")[0], names)
    assert not names["mild"].tariffs.equals(names["result"].tariffs)
    assert "mpans Found -1" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES)
def test_generated_pages_are_current(page):
    assert read(DOCS / page) == text_of(page), "Run `make docs`."


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", read(page)):
        assert (page.parent / target).exists(), target
        if heading:
            assert heading in anchors(page.parent / target)
