"""A step of the pipeline: one table, one published file, or one check."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from cdcm_pipeline.engine.fingerprints import code_digest, digest
from cdcm_pipeline.problems import Severity
from data_contracts.batch import Batch, Finding

if TYPE_CHECKING:
    from cdcm_pipeline.engine.workspace import Workspace


@dataclass(eq=False, kw_only=True)
class Step:
    """Makes the table of its own name, unless it is a check or writes files."""

    name: str
    group: str
    description: str
    law: str = ""
    # None for a table that only a command can supply, such as the month to bill.
    build: Callable[["Workspace"], Iterable[Finding] | None] | None
    inputs: tuple[str, ...] = ()
    # Steps that it takes in if the study has use for them, but does not ask for.
    follows: tuple[str, ...] = ()
    key: tuple[str, ...] = ()
    column_notes: dict[str, str] = field(default_factory=dict)

    # The step is idle unless one of the steps in `when` applies, or the batch meets `condition`.
    when: tuple[str, ...] = ()
    condition: Callable[[Batch], bool] | None = None

    # A digest of whatever the step reads outside the graph: the study's values, or a rule's.
    outside: Callable[["Workspace"], str] | None = None
    # Steps that it runs again for itself, on other scenarios, so that their code is part of its own.
    reruns: tuple[str, ...] = ()

    is_view: bool = False
    writes_files: bool = False
    checks: str | None = None
    severity: Severity = "error"
    # Too slow to import for a quick calculation: run only by `cdcm check` and the annual run.
    is_thorough: bool = False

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
        return digest(code_digest(self.source_file.parent))
