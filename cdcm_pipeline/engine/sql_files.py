"""Reads the files in `sql/`. A header gives the description and the paragraph; DuckDB's parser finds the inputs."""

import json
import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from cdcm_pipeline.engine.database import Database, identifier, literal
from cdcm_pipeline.engine.fingerprints import digest, folder_digest
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.problems import refusal
from data_contracts.batch import Finding

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the SQL inside the package; a checkout keeps it at the top, where analysts look.
SQL_FOLDER = _PACKAGE / "sql" if (_PACKAGE / "sql").is_dir() else _PACKAGE.parent / "sql"

_HEADER_FIELD = re.compile(r"(Law|Key|When|If idle|Built|Stored as|Checks|Severity): (.*)")
_TABLE_MACRO_BODY = re.compile(r"\) as table\n(.*)", re.DOTALL)
_NOTE_BESIDE = re.compile(r"(\w+),? {2}-- (.*)")
_NOTE_ABOVE = re.compile(r"^ {4}-- (.*)\n(?:.*\n)*?.* as (\w+),?$", re.MULTILINE)


@dataclass(eq=False)
class SqlFile:
    path: Path

    @cached_property
    def text(self) -> str:
        return self.path.read_text(encoding="utf-8")

    @cached_property
    def header(self) -> dict[str, str]:
        """The comments at the top. An indented line continues the field above it."""
        fields: dict[str, str] = {}
        description = []
        for line in self.text.splitlines():
            if not line.startswith("--"):
                break
            if match := _HEADER_FIELD.fullmatch(line[2:].strip()):
                fields[match[1]] = match[2]
            elif fields and line.startswith("--  "):
                fields[next(reversed(fields))] += f" {line[2:].strip()}"
            else:
                description.append(line[2:].strip())
        return {**fields, "description": " ".join(description)}

    @property
    def column_notes(self) -> dict[str, str]:
        """The comments beside the columns of the final SELECT."""
        final = self.text.split("\nselect", 1)[-1]
        return {name: note for note, name in _NOTE_ABOVE.findall(final)} | dict(_NOTE_BESIDE.findall(final))

    def names_in(self, field: str) -> tuple[str, ...]:
        return tuple(name.strip() for name in self.header.get(field, "").split(",") if name.strip())

    @cached_property
    def macros(self) -> list["SqlFile"]:
        """The macros that this file calls, each after those that it calls itself."""
        called = [macro_files()[name] for name in re.findall(r"(\w+)\(", self.text) if name in macro_files()]
        return list(dict.fromkeys(each for macro in called if macro is not self for each in (*macro.macros, macro)))

    @cached_property
    def query(self) -> str | None:
        """The SELECT. A macro that gives a single value has none."""
        if self not in macro_files().values():
            return self.text
        body = _TABLE_MACRO_BODY.search(self.text)
        return body[1] if body else None

    @cached_property
    def tables(self) -> tuple[str, ...]:
        """The tables that this file reads, by name or by passing a name to a table macro."""
        if self.query is None:
            return ()
        read, own = {name for macro in self.macros for name in macro.tables}, set[str]()

        def visit(node: dict[str, Any]) -> dict[str, Any]:
            if node.get("type") == "BASE_TABLE":
                read.add(node["table_name"].lower())
            elif node.get("type") == "TABLE_FUNCTION" and node["function"]["function_name"] in macro_files():
                read.update(_names_passed(node["function"]))
            elif "cte_map" in node:
                own.update(entry["key"].lower() for entry in node["cte_map"]["map"])
            return node

        [(tree,)] = _parser().rows(f"select json_serialize_sql({literal(self.query)}, skip_null := true)")
        if (parsed := json.loads(tree, object_hook=visit))["error"]:
            raise refusal(f"This is not one valid SELECT: {parsed['error_message']}", str(self.path))
        return tuple(sorted(read - own))


@cache
def _parser() -> Database:
    return Database()


def _names_passed(call: dict[str, Any]) -> list[str]:
    literals = (argument["expression"].get("literal", {}) for argument in call["arguments"])
    return [each["text"] for each in literals if each.get("kind") == "STRING"]


@cache
def macro_files() -> dict[str, SqlFile]:
    return {path.stem: SqlFile(path) for path in sorted((SQL_FOLDER / "macros").glob("*.sql"))}


class SqlStep(Step):
    """A model, whose SELECT becomes a table; or a check, whose SELECT returns a row for each problem."""

    def __init__(self, file: SqlFile) -> None:
        self.file = file
        super().__init__(
            name=file.path.stem,
            group=file.path.parent.name,
            description=file.header["description"],
            law=file.header.get("Law", ""),
            build=self._run,
            key=file.names_in("Key"),
            column_notes=file.column_notes,
            when=file.names_in("When"),
            idle_columns=file.header.get("If idle", ""),
            on_request=file.header.get("Built") == "on request",
            is_view=file.header.get("Stored as") == "view",
            checks=file.header.get("Checks"),
            severity="warning" if file.header.get("Severity") == "warning" else "error",
        )

    @property
    def reads(self) -> tuple[str, ...]:
        return self.file.tables

    @property
    def source_file(self) -> Path:
        return self.file.path

    @property
    def code_version(self) -> str:
        return digest(folder_digest(Path(__file__).parent), self.file.text, *(macro.text for macro in self.file.macros))

    def _run(self, workspace: Workspace) -> list[Finding]:
        query, name = self.file.text, identifier(self.name)
        if self.idle_columns and not workspace.applies(self.name):
            workspace.db.execute(f"create or replace table {name} ({self.idle_columns})")
            return []
        for macro in self.file.macros:
            workspace.define(macro.text)
        if self.checks:
            return [self._finding(row) for row in workspace.db.arrow(f"from ({query}\n) order by all").to_pylist()]
        if not workspace.applies(self.name):
            workspace.db.execute(f"create or replace table {name} as from ({query}\n) limit 0")
        else:
            workspace.db.execute(f"create or replace {'view' if self.is_view else 'table'} {name} as {query}")
        return []

    def _finding(self, row: dict[str, object]) -> Finding:
        def text(column: str) -> str | None:
            return None if row.get(column) is None else str(row[column])

        return Finding(
            int(str(row["scenario"])),
            text("message") or self.description,
            self.severity,
            table=text("input_table"),
            column=text("input_column"),
            key=text("row_key"),
            file=text("file"),
            row=int(line) if (line := text("line")) else None,
        )


@cache
def sql_steps() -> list[Step]:
    paths = sorted(SQL_FOLDER.glob("*/*.sql"))
    return [SqlStep(SqlFile(path)) for path in paths if path.parent.name != "macros"]
