"""Measures and wraps text for the terminal's width."""

import re
import shutil

from rich.cells import cell_len, chop_cells

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SPACES = re.compile(r"\s+")
# Where a word may break: after a slash or a hyphen in a path or a unit, but not within a date or a number.
_JOINTS = re.compile(r"(?<=[/\\])|(?<=[a-z]-)")


def printable(text: str) -> str:
    """Text without control characters, so that a user's file cannot move the cursor or recolour the terminal."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def one_line(text: str) -> str:
    return printable(_SPACES.sub(" ", text).strip())


def terminal_width(if_unknown: int = 80) -> int:
    """The width to print in: `COLUMNS` if it is set, even when output is piped, or else the terminal's own."""
    return shutil.get_terminal_size((if_unknown, 0)).columns


def longest_word(text: str) -> int:
    return max((cell_len(part) for word in text.split() for part in _JOINTS.split(word)), default=0)


def wrapped(text: str, width: int) -> list[str]:
    """Lines broken between words. A word is broken only if it is wider than a line, and a number never is."""
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for word in text.split(" "):
        for place, piece in enumerate(_pieces(word, width)):
            joined = f"{lines[-1]} {piece}" if lines[-1] and not place else lines[-1] + piece
            if cell_len(joined) <= width or not lines[-1]:
                lines[-1] = joined
            else:
                lines.append(piece)
    return lines


def _pieces(word: str, width: int) -> list[str]:
    if cell_len(word) <= width or not any(map(str.isalpha, word)):
        return [word]
    parts = _JOINTS.split(word)
    if max(map(cell_len, parts)) <= width:
        return list(filter(None, parts))
    return [piece for part in parts for piece in chop_cells(part, max(width, 2))]


def paragraph(text: str, first: str = "", rest: str | None = None) -> str:
    """Text that fits the terminal. `first` starts its first line, and `rest` the others."""
    rest = " " * len(first) if rest is None else rest
    head, *tail = wrapped(one_line(text), max(terminal_width() - max(len(first), len(rest)), 10))
    return "\n".join([first + head, *(rest + line for line in tail)])


def fitted(text: str) -> str:
    """Lines of text, each wrapped if it is too long, and each keeping its indent."""
    return "\n".join(
        line if cell_len(line) <= terminal_width() else paragraph(line, line.removesuffix(line.lstrip()))
        for line in printable(text).split("\n")
    )
