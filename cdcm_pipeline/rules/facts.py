"""The law's fixed facts. Each YAML file in `tables/` is one table, which the SQL reads by its name."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

_TABLES_FOLDER = Path(__file__).parent / "tables"


@dataclass(frozen=True)
class RuleTable:
    name: str
    description: str
    law: str
    rows: list[dict[str, Any]]
    path: Path

    def column(self, name: str) -> list[Any]:
        """A column's distinct values, in the table's order."""
        return list(dict.fromkeys(row[name] for row in self.rows))


def read_yaml(path: Path) -> Any:
    return yaml.load(path.read_text(encoding="utf-8"), Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))


@cache
def rule_table(name: str) -> RuleTable:
    """A table of the law, by name. Each row gains `position`, its place in the file, which is the law's order."""
    path = _TABLES_FOLDER / f"{name}.yaml"
    content = read_yaml(path)
    rows = [
        dict(zip(content["columns"], row, strict=True), position=position)
        for position, row in enumerate(content["rows"], start=1)
    ]
    return RuleTable(name, content["description"], content["law"], rows, path)


def rule_tables() -> list[RuleTable]:
    return [rule_table(path.stem) for path in sorted(_TABLES_FOLDER.glob("*.yaml"))]
