"""What a run tells Dagster, as plain data: the assets that there are, and the state of each on disk.

`cdcm run` sends these to a second process, which stays quick by importing neither pandas nor DuckDB.
"""

import sqlite3
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cdcm_pipeline.engine.reasons import Reason
from cdcm_pipeline.problems import InputError, Problem

MANIFEST_ASSET = "manifest_json"
CONTRACT_CHECK = "meets_contract"
ISSUE_CHECK = "matches_last_issue"
# Groups are nested in stages, so that the whole graph can be seen at once.
FIRST_STAGE = "1_sources"


class RunError(InputError):
    """A failure that is not the inputs' fault, such as a full disk. Trying again may succeed."""

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


def storage_failure_in(error: BaseException | None) -> BaseException | None:
    """Dagster wraps a failure of its own history's disk or server in several ways."""
    while error and not isinstance(error, OSError | sqlite3.Error) and type(error).__name__ != "OperationalError":
        error = error.__cause__ or error.__context__
    return error


@dataclass(frozen=True)
class Check:
    name: str
    description: str
    is_blocking: bool


@dataclass(frozen=True)
class Asset:
    name: str
    description: str
    group: str
    kind: str
    code_version: str
    source_file: Path
    deps: tuple[str, ...]
    checks: tuple[Check, ...]
    law: str = ""
    # Loaded from the study's files, which Dagster observes as an asset of their own.
    reads_study: bool = False
    is_on_request: bool = False


@dataclass(frozen=True)
class RunOrder:
    """All that is needed to start one run of `cdcm run`."""

    key: str
    selection: list[str]
    assets: dict[str, Asset]
    work_folder: Path
    environment: dict[str, str]


@dataclass(frozen=True)
class CheckState:
    asset: str
    name: str
    problems: list[Problem]
    # Why the check could not be made, if it could not.
    not_checked: str = ""


@dataclass(frozen=True)
class Query:
    """What column lineage is worked out from: the SQL, its table macros, and the columns of each table it reads."""

    text: str
    macros: tuple[tuple[str, str], ...]
    schemas: tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True)
class Contents:
    """What Dagster shows of an asset. An idle table that nothing reads is never built, and has no columns."""

    column_types: dict[str, str] = field(default_factory=dict)
    column_notes: dict[str, str] = field(default_factory=dict)
    query: Query | None = None
    row_count: int | None = None
    first_rows: list[dict[str, Any]] = field(default_factory=list)
    paths: dict[str, Path] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class AssetState:
    """`stamp` is a digest of the data, the code, the assets above and the checks. Dagster keeps it, to compare."""

    name: str
    data_version: str
    stamp: str
    checks: list[CheckState]
    contents: Contents
    reason: Reason | None
    is_idle: bool = False


@dataclass(frozen=True)
class Snapshot:
    """One stage of a run. Everything in it is already on disk."""

    # The version of the study's files, by the asset that loads them.
    file_versions: dict[str, str] = field(default_factory=dict)
    assets: list[AssetState] = field(default_factory=list)
    # The failed checks of inputs that could not be loaded.
    refusals: list[CheckState] = field(default_factory=list)
    # The files that are built on request, and are not among the outputs.
    absent: list[str] = field(default_factory=list)
