"""Reads the files in `sql/`. A header gives the description and the paragraph; sqlglot finds the inputs."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import sqlglot
from sqlglot import exp

from cdcm_pipeline.engine.database import identifier
from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.steps import Step
from data_contracts.batch import Finding

if TYPE_CHECKING:
    from cdcm_pipeline.engine.workspace import Workspace

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the SQL inside the package; a checkout keeps it at the top, where analysts look.
SQL_FOLDER = _PACKAGE / "sql" if (_PACKAGE / "sql").is_dir() else _PACKAGE.parent / "sql"

_HEADER_FIELD = re.compile(r"(Law|Key|When|Stored as|Checks|Severity): (.*)")
_TABLE_MACRO_BODY = re.compile(r"\) as table\n(.*)", re.DOTALL)


@dataclass(eq=False)
class SqlFile:
    path: Path

    @cached_property
    def text(self) -> str:
        return self.path.read_text(encoding="utf-8")

    @cached_property
    def header(self) -> dict[str, str]:
        fields, description = {}, []
        for line in self.text.splitlines():
            if not line.startswith("--"):
                break
            if match := _HEADER_FIELD.fullmatch(line[2:].strip()):
                fields[match[1]] = match[2]
            else:
                description.append(line[2:].strip())
        return {**fields, "description": " ".join(description)}

    def names_in(self, field: str) -> tuple[str, ...]:
        return tuple(name.strip() for name in self.header.get(field, "").split(",") if name.strip())

    @cached_property
    def macros(self) -> list["SqlFile"]:
        """The macros that this file calls, each after those that it calls itself."""
        called = [macro_files()[name] for name in re.findall(r"(\w+)\(", self.text) if name in macro_files()]
        return list(dict.fromkeys(each for macro in called if macro is not self for each in (*macro.macros, macro)))

    @cached_property
    def query(self) -> exp.Expr | None:
        """The parsed SELECT. A macro that gives a single value has none."""
        if self not in macro_files().values():
            return sqlglot.parse_one(self.text, dialect="duckdb")
        body = _TABLE_MACRO_BODY.search(self.text)
        return sqlglot.parse_one(body[1], dialect="duckdb") if body else None

    @cached_property
    def tables(self) -> tuple[str, ...]:
        """The tables that this file reads, by name or by passing a name to a table macro."""
        if self.query is None:
            return ()
        names = []
        for table in self.query.find_all(exp.Table):
            if isinstance(table.this, exp.Identifier):
                names.append(table.name)
            elif isinstance(table.this, exp.Anonymous) and table.this.name in macro_files():
                names += [argument.name for argument in table.this.expressions if argument.is_string]
        own = {cte.alias for cte in self.query.find_all(exp.CTE)}
        through_macros = (name for macro in self.macros for name in macro.tables)
        return tuple(sorted({*names, *through_macros} - own))


@cache
def macro_files() -> dict[str, SqlFile]:
    return {path.stem: SqlFile(path) for path in sorted((SQL_FOLDER / "macros").glob("*.sql"))}


def define_macros(workspace: "Workspace", macros: list[SqlFile]) -> None:
    for macro in macros:
        workspace.define(macro.text)


class SqlStep(Step):
    """A model, whose SELECT becomes a table; or a check, whose SELECT returns what it finds wrong."""

    def __init__(self, file: SqlFile) -> None:
        self.file = file
        super().__init__(
            name=file.path.stem,
            group=file.path.parent.name,
            description=file.header["description"],
            law=file.header.get("Law", ""),
            build=self._run,
            key=file.names_in("Key"),
            when=file.names_in("When"),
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
        return digest(self.file.text, *(macro.text for macro in self.file.macros))

    def _run(self, workspace: "Workspace") -> list[Finding]:
        define_macros(workspace, self.file.macros)
        query, name = self.file.text, identifier(self.name)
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


def sql_steps() -> list[Step]:
    paths = sorted(SQL_FOLDER.glob("*/*.sql"))
    return [SqlStep(SqlFile(path)) for path in paths if path.parent.name != "macros"]
