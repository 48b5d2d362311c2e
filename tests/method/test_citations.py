"""Two texts of Schedule 16 have overlapping numbers, so every citation says which it means, in one way.

- "Schedule 16 ¶n" is the text as amended for 2022/23, unless "before DCP n" follows.
- "original Schedule 16 ¶n" is the text of 2010.
- In a SQL comment, a bare "¶n" is in the first text of that file's `Law:` header.
"""

import re

import pytest

from cdcm_pipeline.engine.sql_files import SQL_FOLDER, SqlFile
from tests.support import ROOT, read

AMENDED, ORIGINAL = "Schedule 16", "original Schedule 16"
TEXT = r"(?:[Oo]riginal )?Schedules? \d+(?: and \d+)?|statement"
NUMBER = r"\d+(?:\.\d+)?[A-E]?(?:\([a-z]\))?"
CITATION = re.compile(
    rf"(?:(?P<text>{TEXT}) )?¶(?P<numbers>{NUMBER}(?:(?:[-\u2013]|, ){NUMBER})*)(?P<is_earlier>, before DCP)?"
)


def numbered(first, last):
    return {str(number) for number in range(first, last + 1)}


# The paragraphs that exist, and whose numbers the legal texts to hand confirm. Between ¶96 and ¶125 of the amended text
# they confirm none, and ¶126 opens Part 2: the discounts are cited from the original, or from Schedule 29.
LETTERED = "10A 42A 52A 90A 92A 92B 92C 92D 94A 127A 132A 132B 132C 132D 135A 140A 140B 140C"
PARAGRAPHS = {
    AMENDED: (numbered(1, 95) | numbered(127, 147) | set(LETTERED.split())) - {"45", "46", "84"},
    ORIGINAL: numbered(1, 184),
}
SQL_FILES = sorted(SQL_FOLDER.glob("*/*.sql"))
# The reference pages repeat the SQL's own words.
OTHER_FILES = [
    *ROOT.glob("*.md"),
    *(path for path in (ROOT / "docs").glob("*.md") if path.name not in ("models.md", "tables.md")),
    *(path for folder in ("cdcm_pipeline", "data_contracts") for path in (ROOT / folder).rglob("*.py")),
    *(ROOT / "cdcm_pipeline" / "rules").rglob("*.yaml"),
]


def faults(line, bare_text=None):
    """What is wrong with each citation on a line. `bare_text` is the text that a bare ¶ means there, if any."""
    for found in CITATION.finditer(line):
        text = (found["text"] or bare_text or "").replace("Original", "original")
        if not found["text"] and line[: found.start()].lower().endswith("original "):
            yield f"{found[0]}: write '{ORIGINAL}' in full"
        elif not text:
            yield f"{found[0]}: name its text"
        elif text in PARAGRAPHS and not found["is_earlier"]:
            for number in re.findall(r"\d+(?:\.\d+)?[A-E]?", found["numbers"]):
                if number not in PARAGRAPHS[text]:
                    yield f"{text} has no ¶{number} that is known to be in use"


def first_text(path):
    """The first text of a SQL file's `Law:` header, if paragraphs of it are cited."""
    found = CITATION.search(SqlFile(path).header.get("Law", "").split(";")[0])
    return found and found["text"]


def test_every_citation_names_its_text_and_a_paragraph_that_it_has():
    found = []
    for path in (*SQL_FILES, *OTHER_FILES):
        in_comments = first_text(path) if path.suffix == ".sql" else None
        for number, line in enumerate(read(path).splitlines(), start=1):
            # A query may join a text's name to a paragraph that it holds apart.
            code, _, comment = line.replace("' ¶", "'").partition("-- ")
            found += [f"{path.name}:{number}: {each}" for each in (*faults(code), *faults(comment, in_comments))]
    assert found == []


@pytest.mark.parametrize(
    "line", ["see ¶141", "Original ¶114", "Schedule 16 ¶125-126", "Schedule 16 ¶14, 159", "original Schedule 16 ¶92A"]
)
def test_each_kind_of_slip_is_caught(line):
    assert list(faults(line))
