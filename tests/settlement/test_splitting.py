"""The quick way to split a regular file gives exactly the cells of the general parser, or leaves the file to it."""

import random

import pyarrow as pa
import pytest

from cdcm_pipeline.settlement import blocks
from cdcm_pipeline.settlement.regular_lines import Splitter

DAMAGE = [b"", b",", b";", b'"', b'""', b'",', b"\r", b"\n", b"\r\n", b"\0", b" ", b"7", b"12345", b"\xc2\xa3", b"\xff"]


def regular_text(chance, delimiter=",", line_end="\n"):
    site = "9" * chance.randint(1, 13)
    flags = chance.choice([[], [["A"], ["E"], [""]]]) or [[]]
    rows = [
        [
            site,
            f"2022-04-{day + 1:02}",
            str(period),
            "-1234.56"[: chance.randint(0, 8)],
            *chance.choice(flags),
        ]
        for day in range(3)
        for period in range(1, 13)
    ]
    return "".join(delimiter.join(row) + line_end for row in rows).encode(), len(rows[0])


def contents(block):
    cells = {place: column.to_pylist() for place, column in block.columns.items()}
    return cells, block.lines.tolist(), block.line_count, None if block.widths is None else block.widths.tolist()


def was_split_quickly(text, delimiter, width):
    places = [0, *range(2, width)]
    splitter = Splitter(delimiter, width, places, period_place=2)
    general = blocks.text_block(text, delimiter, width, dict.fromkeys(places, pa.string()))
    quick = splitter.split(text)
    if pa.types.is_integer(quick.columns[2].type):
        general.columns[2] = pa.array(map(int, general.columns[2].to_pylist()))
    assert contents(quick) == contents(general), text
    return splitter.is_regular


def test_cells_of_every_length_are_split_as_written():
    text = b"".join(b"site 1,2022-04-01,%d,%s\n" % (period, b"-1234.56"[:period]) for period in range(9))
    splitter = Splitter(",", 4, [1, 2, 3], period_place=2)
    cells, *_ = contents(splitter.split(text))
    assert splitter.is_regular
    assert cells == {
        1: ["2022-04-01"] * 9,
        2: list(range(9)),
        3: ["", "-", "-1", "-12", "-123", "-1234", "-1234.", "-1234.5", "-1234.56"],
    }


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_a_regular_file_is_split_quickly(delimiter, line_end):
    for seed in range(20):
        text, width = regular_text(random.Random(seed), delimiter, line_end)
        assert was_split_quickly(text, delimiter, width)


@pytest.mark.parametrize(
    "last_line",
    [
        b"site 1,2022-04-01,9,123456789\n",
        b"site 1,2022-04-01,9,\x005\n",
        b"site 1,2022-04-01,9,1,5\n",
        b"site 1,2022-04,01,9,5\n",
        b'site 1,2022,"4-01,9,5\n',
        b'site 1,2022-04-01,9,"5"\n',
        b"site 12,2022-04-01,9,5\n",
        b"site 1,2022-04-01,,5\n",
        b"site 1,2022-04-01,109,5\n",
        b"site 1,2022-04-01,-9,5\n",
        b"\n",
    ],
)
def test_an_irregular_line_is_left_to_the_general_parser(last_line):
    text = b"".join(b"site 1,2022-04-01,%d,5\n" % period for period in range(20))
    assert not was_split_quickly(text + last_line, ",", 4)


@pytest.mark.parametrize("seed", range(4))
def test_damage_anywhere_gives_the_cells_of_the_general_parser(seed):
    chance, outcomes = random.Random(seed), set()
    for _ in range(500):
        text, width = regular_text(chance, ",", chance.choice(["\n", "\r\n"]))
        for _ in range(chance.randint(1, 3)):
            place = chance.choice([chance.randrange(len(text)), chance.randrange(30), len(text) - chance.randrange(30)])
            damage = chance.choice(DAMAGE)
            text = text[:place] + damage + text[place + chance.choice([0, 1, len(damage), len(damage)]) :]
        outcomes.add(was_split_quickly(text, ",", width))
    assert outcomes == {True, False}


def test_a_file_that_stops_anywhere_gives_the_cells_of_the_general_parser():
    outcomes = set()
    for seed in range(30):
        text, width = regular_text(random.Random(seed))
        outcomes |= {was_split_quickly(text[:size], ",", width) for size in range(1, 100)}
    assert outcomes == {True, False}


def test_a_plain_file_is_cut_between_days(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "CHUNK_BYTES", 2000)
    text = b"".join(b"site 1,2022-04-%02d,%d,5\n" % (day, period) for day in range(1, 29) for period in range(1, 49))
    (tmp_path / "a.csv").write_bytes(text)
    with (tmp_path / "a.csv").open("rb") as stream:
        pieces = list(blocks.utf8_pieces(stream))
    assert b"".join(pieces) == text
    assert len(pieces) > 10
    assert all(piece.endswith(b",48,5\n") for piece in pieces)
