"""What is wrong with a user's input, where, and what to do about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, Literal

# A note only says what was used. The Python API gives none.
Severity = Literal["error", "warning", "note"]

_LONGEST_QUOTE = 80

INHERITED_ADVICE = (
    " This year inherits the table: to change it, copy it into this year's folder, and leave the earlier year's alone."
)
OUT_OF_MEMORY = (
    "There is not enough memory, or no room in the temporary folder to make up for it. "
    "Free some of either, or take fewer areas or years at a time with --area and --year."
)


@dataclass(frozen=True)
class Problem:
    """One error or warning. `message` gives the value found and the remedy; rows count as in a spreadsheet."""

    message: str
    severity: Severity = "error"
    area: str | None = None
    year: str | None = None
    file: str | None = None
    row: int | None = None
    column: str | None = None
    row_name: str | None = None
    table: str | None = None
    # For a likely slip, the revenue that it moves between or onto the rates.
    moved_gbp: float | None = None

    @property
    def place(self) -> str:
        """Where to look, such as `2022-23/volumes.csv, row 2 (Domestic Aggregated), column mpans`."""
        row = " ".join(filter(None, [f"row {self.row}" if self.row else None, self.row_name and f"({self.row_name})"]))
        return ", ".join(filter(None, [self.file, row, self.column and f"column {self.column}"]))

    @property
    def line(self) -> str:
        """The place and the message, on one line."""
        return ": ".join(filter(None, [self.place, self.message]))

    def __str__(self) -> str:
        owner = " ".join(filter(None, [self.area, self.year]))
        heading = ": ".join(filter(None, [owner, self.place]))
        return f"{heading}\n  {self.message}" if heading else self.message


class InputError(Exception):
    """The inputs were refused. `problems` lists every error and warning that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        errors = errors_in(self.problems)
        return "\n\n".join([f"{counted(len(errors), 'problem')} in the inputs.", *map(str, errors)])


def refusal(message: str, file: str | None = None, row: int | None = None, column: str | None = None) -> InputError:
    """An `InputError` of one problem."""
    return InputError([Problem(message, file=file, row=row, column=column)])


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def ranked(problems: Iterable[Problem]) -> list[Problem]:
    """The problems, each once. Those with a price come first, the most money first; the rest keep their order."""
    return sorted(dict.fromkeys(problems), key=lambda problem: -(problem.moved_gbp or 0))


def number_text(value: float, digits: int = 6) -> str:
    """A number as a message shows it, such as 43,100,000. Six digits or more never round the whole part."""
    if not 1e-9 < abs(value) < 1e18:
        return f"{value + 0:.{digits}g}"
    if digits >= 6:
        digits = max(digits, len(str(int(abs(value)))))
    return f"{Decimal(f'{value:.{digits}g}'):,f}"


def money_text(amount_gbp: float, places: int = 0) -> str:
    """An amount as a message shows it, such as -£1,280,910."""
    return f"{'-' if round(amount_gbp, places) < 0 else ''}£{abs(amount_gbp):,.{places}f}"


class _Readable(float):
    def __format__(self, style: str) -> str:
        text = super().__format__(style)
        return number_text(float(self)) if style.endswith("g") and "e" in text else text


def filled_in(template: str, row: Mapping[Any, Any]) -> str:
    """A message with a row's values in place of the names in braces, and no number written as 1.7945e+06."""
    return template.format_map(
        {name: _Readable(each) if isinstance(each, float) else each for name, each in row.items()}
    )


def about_inherited_table(problem: Problem) -> Problem:
    """The problem, with the advice that keeps a user from editing an earlier year's file."""
    return replace(problem, message=problem.message.removesuffix(INHERITED_ADVICE) + INHERITED_ADVICE)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def quoted(value: object) -> str:
    """A user's value as a message shows it: numbers bare, text in quotes and of bounded length."""
    if isinstance(value, float):
        return f"{value:.15g}"
    if not isinstance(value, str):
        return str(value)
    return repr(value if len(value) <= _LONGEST_QUOTE else value[:_LONGEST_QUOTE] + "…")


def suggestion(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest names, or all of them when none is near and they are few."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(name[:_LONGEST_QUOTE].lower(), by_lower_case, n=3, cutoff=0.6)
    if nearest:
        return f"Did you mean {' or '.join(repr(by_lower_case[near]) for near in nearest)}?"
    listed = list(by_lower_case.values())
    if not listed:
        return "None is listed: add it."
    return f"Use one of: {', '.join(listed[:20])}{', …' if len(listed) > 20 else '.'}"
