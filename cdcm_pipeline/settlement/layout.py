"""Reads `settlement/layout.yaml`, which says what a half-hourly file cannot say for itself."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

from cdcm_pipeline.files.cells import text_of
from cdcm_pipeline.files.text_files import decoded, read_bytes
from cdcm_pipeline.problems import InputError, Problem, quoted, refusal, suggestion
from cdcm_pipeline.settlement.labels import named_series
from cdcm_pipeline.settlement.measures import QUANTITIES, UNITS
from cdcm_pipeline.settlement.roles import NAMEABLE_ROLES, Role

LAYOUT_NAMES = ("layout.yaml", "layout.yml")
# Stands in a suggested entry for what only the user knows. It is refused until it is replaced.
CHOOSE = "CHOOSE"
# A word translated to this drops its rows.
SKIP = "skip"
_LONGEST_LAYOUT = 200_000


@dataclass(frozen=True)
class ColumnRule:
    """What layout.yaml says of some columns. `key` is a heading, or a position such as `columns 4-51`."""

    key: str
    role: Role = Role.VALUE
    unit: str | None = None
    quantity: str | None = None
    series: str | None = None
    format: str | None = None
    words: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Options:
    unit: str | None = None
    time: str | None = None
    stamps: str | None = None
    quantity: str | None = None
    values: str | None = None
    test_data: str | None = None
    ignore: str | None = None
    heading_row: str | None = None
    missing: tuple[str, ...] = ()
    # Pairs of column and series. An empty column name stands for the whole file.
    series: tuple[tuple[str, str], ...] = ()
    columns: tuple[ColumnRule, ...] = ()
    # Pairs of a sheet's name and the options for that sheet alone.
    sheets: tuple[tuple[str, "Options"], ...] = ()

    def overridden_by(self, later: "Options") -> "Options":
        """These options, with each setting that `later` gives. Their columns and sheets are added to these."""
        given = {key: value for key, value in vars(later).items() if value}
        return replace(replace(self, **given), columns=self.columns + later.columns, sheets=self.sheets + later.sheets)

    def for_sheet(self, name: str) -> "Options":
        options = self
        for sheet, of_sheet in self.sheets:
            if sheet.lower() == text_of(name).lower():
                options = options.overridden_by(of_sheet)
        return options


_CHOICES = {
    "unit": list(UNITS),
    "time": ["clock", "utc"],
    "stamps": ["start", "end"],
    "quantity": [quantity.lower() for quantity in QUANTITIES],
    "values": ["advances"],
    "test_data": ["accept"],
    "ignore": ["true", "false"],
    "role": [role.value for role in NAMEABLE_ROLES],
}


@dataclass(frozen=True)
class Entry:
    pattern: str
    options: Options
    line: int

    def matches(self, name: str) -> bool:
        """Whether the entry covers a file: by any tail of its path, or by the name of an archive that holds it."""
        parts = name.lower().split("/")
        ends = [end for end in range(1, len(parts) + 1) if end == len(parts) or parts[end - 1].endswith(".zip")]
        names = {"/".join(parts[start:end]) for end in ends for start in range(end)}
        names |= {"/".join(part for part in parts if not part.endswith(".zip"))}
        pattern = self.pattern.lower().replace("\\", "/").removeprefix("./").removeprefix("settlement/")
        patterns = {pattern, pattern.replace("**/", "")}
        return any(
            fnmatchcase(each, one) for name in names for each in (name, name.removesuffix(".gz")) for one in patterns
        )


@dataclass(frozen=True)
class Layout:
    entries: tuple[Entry, ...] = ()

    def options_for(self, name: str) -> Options:
        """The options for one file. Where several entries cover it, each setting comes from the last that gives it."""
        options = Options()
        for entry in self.entries:
            if entry.matches(name):
                options = options.overridden_by(entry.options)
        return options


def read_layout(path: Path, file: str) -> Layout:
    # YAML allows neither a tab nor a no-break space where people type or paste them.
    text = decoded(read_bytes(path, file), file).expandtabs(2).replace("\xa0", " ")
    if len(text) > _LONGEST_LAYOUT:
        raise refusal(f"This is longer than the limit of {_LONGEST_LAYOUT:,} characters. Use wildcards.", file)
    try:
        # YAML's nodes keep their line numbers, keep `0000` and `no` as text, and never expand an alias.
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        message = f"This is not valid YAML ({getattr(error, 'problem', 'it is damaged')}). Quote any pattern with a *."
        raise refusal(message, file, mark.line + 1 if mark else None) from None
    reader = _EntryReader(file)
    nodes = [] if root is None else root.value if isinstance(root, yaml.SequenceNode) else [root]
    entries = [reader.entry(node) for node in nodes]
    if reader.problems:
        raise InputError(reader.problems)
    return Layout(tuple(entries))


@dataclass
class _EntryReader:
    """Reads entries, collecting every problem."""

    file: str
    problems: list[Problem] = field(default_factory=list)

    def entry(self, node: yaml.Node) -> Entry:
        settings = self._settings(
            node,
            ("unit", "time", "stamps", "quantity", "values", "test_data", "ignore"),
            files=lambda value: value.value.strip() if isinstance(value, yaml.ScalarNode) else "",
            sheet=_text,
            series=self._series_by_column,
            columns=self._columns,
            heading_row=self._heading_row,
            missing=lambda value: tuple(map(_text, value.value if isinstance(value, yaml.SequenceNode) else [value])),
        )
        pattern, sheet = settings.pop("files", ""), settings.pop("sheet", "")
        if not pattern:
            self._refuse(node, 'Each entry needs one pattern, as in `- files: "collector/*.csv"`. Add it.')
        options = Options(**settings)
        return Entry(pattern, Options(sheets=((sheet, options),)) if sheet else options, node.start_mark.line + 1)

    def _refuse(self, at: yaml.Node, message: str) -> None:
        if _text(at) == CHOOSE:
            message = f"{CHOOSE} stands for something that only you know. Replace it."
        self.problems.append(Problem(message, file=self.file, row=at.start_mark.line + 1))

    def _settings(
        self, node: yaml.Node, choices: tuple[str, ...], **readers: Callable[[yaml.Node], object]
    ) -> dict[str, Any]:
        settings: dict[str, Any] = {}
        for key_node, value in node.value if isinstance(node, yaml.MappingNode) else []:
            key = _text(key_node).lower()
            if key in settings:
                self._refuse(key_node, f"Found {key} twice in one entry. Start each entry with `- files:`.")
            elif key in readers:
                settings[key] = readers[key](value)
            elif key in choices:
                settings[key] = self._choice(key, value)
            else:
                advice = suggestion(key, [*readers, *choices])
                self._refuse(key_node, f"Found {quoted(key)}, which is not a setting. {advice}")
        return settings

    def _choice(self, key: str, node: yaml.Node) -> str | None:
        if _text(node).lower() in _CHOICES[key]:
            return _text(node).lower()
        listed = ", ".join(_CHOICES[key])
        self._refuse(node, f"Found {quoted(_text(node))}, which is not a known {key}. Use one of: {listed}.")
        return None

    def _pairs(self, node: yaml.Node, example: str) -> list[tuple[yaml.Node, yaml.Node]]:
        if isinstance(node, yaml.MappingNode):
            return list(node.value)
        self._refuse(node, f"This must be pairs of names and values, as in `{example}`. Correct it.")
        return []

    def _series(self, node: yaml.Node) -> str:
        try:
            named_series(_text(node))
        except ValueError as reason:
            self._refuse(node, f"Found the series {quoted(_text(node))}, {reason}")
        return _text(node)

    def _series_by_column(self, node: yaml.Node) -> tuple[tuple[str, str], ...]:
        if isinstance(node, yaml.MappingNode):
            return tuple((_text(column), self._series(name)) for column, name in node.value)
        return (("", self._series(node)),)

    def _heading_row(self, node: yaml.Node) -> str:
        text = _text(node).lower()
        if text != "none" and not (text.isdecimal() and len(text) < 4 and int(text)):
            self._refuse(node, f"Found {quoted(text)}, but heading_row is a row's number, or none. Correct it.")
        return text

    def _columns(self, node: yaml.Node) -> tuple[ColumnRule, ...]:
        rules = []
        for key, value in self._pairs(node, "columns: {Read Day: date}"):
            if isinstance(value, yaml.MappingNode):
                choices = ("role", "unit", "quantity")
                settings = self._settings(value, choices, series=self._series, format=_text, words=self._words)
            else:
                settings = {"role": self._choice("role", value)}
            if "words" in settings and "role" not in settings:
                self._refuse(value, "A column with `words` needs a `role`, such as quantity or flag. Add it.")
            role = Role(settings.pop("role", None) or Role.VALUE)
            if role != Role.VALUE and settings.keys() & {"unit", "quantity", "series"}:
                self._refuse(value, "Only a column with the role `value` takes a unit, quantity or series. Remove it.")
            rules.append(ColumnRule(_text(key), role, **settings))
        return tuple(rules)

    def _words(self, node: yaml.Node) -> tuple[tuple[str, str], ...]:
        pairs = self._pairs(node, "words: {Ch1: AI, Ch2: AE}")
        for word, meaning in pairs:
            if _text(meaning) in (CHOOSE, ""):
                self._refuse(meaning, f"The word {quoted(_text(word))} has no meaning here. Give it one.")
        return tuple((_text(word).lower(), _text(meaning)) for word, meaning in pairs)


def _text(node: yaml.Node) -> str:
    return text_of(node.value) if isinstance(node, yaml.ScalarNode) else ""
