"""A step of the pipeline: one table, one published file, or one check."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cdcm_pipeline.engine.fingerprints import source_digest
from cdcm_pipeline.problems import Severity
from data_contracts.batch import Batch, Finding


@dataclass(eq=False, kw_only=True)
class Step:
    """One step of the graph. It makes the table of its own name, unless it is a check or writes files."""

    name: str
    group: str
    description: str
    law: str = ""
    # Called with the Workspace. None for a table that a command must supply, such as the month to bill.
    build: Callable[[Any], Iterable[Finding] | None] | None
    inputs: tuple[str, ...] = ()
    # Steps whose results this step uses if they were built, but which it never causes to be built.
    follows: tuple[str, ...] = ()
    key: tuple[str, ...] = ()
    column_notes: dict[str, str] = field(default_factory=dict)

    # The step is idle unless one of the steps or conditions named in `when` applies, or the batch meets `condition`.
    when: tuple[str, ...] = ()
    condition: Callable[[Batch], bool] | None = None
    # The SQL columns of its empty table. With these, an idle step does not need the steps above it to be built.
    idle_columns: str = ""

    # Gives a digest of whatever the step reads from outside the graph. `outside_name` is what messages call that.
    outside: Callable[[Any], str] | None = None
    outside_name: str = "the study"
    # Steps that this step runs on other scenarios. A change to their SQL makes this step stale.
    reruns: tuple[str, ...] = ()

    # Built only when a command asks for it, and so no part of the annual run.
    on_request: bool = False
    is_view: bool = False
    writes_files: bool = False
    checks: str | None = None
    severity: Severity = "error"

    @property
    def reads(self) -> tuple[str, ...]:
        return self.inputs

    @property
    def makes_table(self) -> bool:
        return not self.checks and not self.writes_files

    @property
    def source_file(self) -> Path:
        return Path(inspect.getfile(getattr(self.build, "func", self.build) or type(self)))

    @property
    def code_version(self) -> str:
        return source_digest()
