"""What a run tells Dagster: the state on disk of each asset, and the result of each of its checks."""

from dataclasses import dataclass, field

from cdcm_pipeline.engine.ledger import Reason
from cdcm_pipeline.problems import Problem
from cdcm_pipeline.runs.contents import Contents


@dataclass(frozen=True)
class CheckState:
    asset: str
    name: str
    problems: list[Problem]
    # Why the check could not be made, if it could not.
    not_checked: str = ""


@dataclass(frozen=True)
class AssetState:
    """One asset as it is on disk. Dagster keeps `stamp`, a digest of its data, code, inputs and checks, to compare."""

    name: str
    data_version: str
    stamp: str
    checks: list[CheckState]
    contents: Contents
    reason: Reason | None
    is_idle: bool = False


@dataclass(frozen=True)
class Snapshot:
    """The assets that one stage of a run has put on disk."""

    # The version of the study's files, by the asset that loads them.
    file_versions: dict[str, str] = field(default_factory=dict)
    assets: list[AssetState] = field(default_factory=list)
    # The failed checks of inputs that could not be loaded.
    refusals: list[CheckState] = field(default_factory=list)
    # The files that are built on request, and are not among the outputs.
    absent: list[str] = field(default_factory=list)
