"""Words a refusal, with the entry for layout.yaml that would settle it.

An entry never guesses. It has CHOOSE for what only the user knows, or is one of several, each with its meaning.
"""

import glob
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from cdcm_pipeline.problems import InputError, refusal
from cdcm_pipeline.settlement.layout import CHOOSE


def in_yaml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def translation(role: str, words: Iterable[str]) -> str:
    """A column's rule that leaves the meaning of each word to the user."""
    return f"{{role: {role}, words: {{{', '.join(f'{in_yaml(word)}: {CHOOSE}' for word in words)}}}}}"


@dataclass(frozen=True)
class Advisor:
    """Words the refusals for one table. `file` is its path from the area's folder, and `line` has its headings."""

    file: str
    sheet: str | None = None
    line: int = 1

    @property
    def table(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    def entry(self, columns: Mapping[str, str] | None = None, **settings: str) -> str:
        lines = [f"- files: {in_yaml(glob.escape(self.file.split('/', 1)[-1]))}"]
        lines += [f"  sheet: {in_yaml(self.sheet)}"] if self.sheet else []
        lines += [f"  {key}: {value}" for key, value in settings.items()]
        lines += ["  columns:", *(f"    {in_yaml(key)}: {rule}" for key, rule in columns.items())] if columns else []
        return "\n".join(lines)

    def paste(self, columns: Mapping[str, str] | None = None, choices: str = "", **settings: str) -> str:
        """Advice to add an entry to layout.yaml. `choices` says what may replace CHOOSE in it."""
        replace = f", with {choices} in place of {CHOOSE}" if choices else ""
        return f"Add this to settlement/layout.yaml{replace}:\n{self.entry(columns, **settings)}"

    def either(self, entries_by_meaning: Mapping[str, str]) -> str:
        entries = (f"# If {meaning}:\n{entry}" for meaning, entry in entries_by_meaning.items())
        return "\n".join(["Add whichever of these is true to settlement/layout.yaml:", *entries])

    def refusal(self, message: str, column: str | None = None) -> InputError:
        return refusal(message, self.table, self.line, column)
