"""The steps that bring the issues of earlier years into the database."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from cdcm_pipeline.engine.fingerprints import digest, file_digest
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.manifests import MANIFEST
from cdcm_pipeline.problems import InputError
from cdcm_pipeline.rules.tariffs import COMPONENTS
from cdcm_pipeline.study.issued import Issue, issue_on_record, issued_years_before
from cdcm_pipeline.study.loading import years_of
from data_contracts.batch import Batch, Finding

_ISSUE_TEXTS = ["year", "label", "status", "issued_at", "title", "matching_method", "manifest_sha256"]
_RATE_TYPES = {"scenario": "int32", "year": "str", "tariff": "str", "component": "str", "rate": "float64"}


@dataclass
class _Found:
    issues: dict[tuple[int, str], Issue] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def earlier_issues(workspace: Workspace) -> dict[tuple[int, str], Issue]:
    """The issue on record for each scenario's each earlier year."""
    return workspace.once(_find).issues


def _find(workspace: Workspace) -> _Found:
    found = _Found()
    for scenario, own in years_of(workspace.batch).items():
        for year in issued_years_before(own):
            try:
                # Asking for its tariffs and inputs checks their files.
                if (issue := issue_on_record(year)) and len(issue.tariffs) and issue.inputs:
                    found.issues[scenario, year.year] = issue
                problems = issue.study_warnings(own.area) if issue else []
            except InputError as error:
                problems = error.problems
            found.findings += [Finding(scenario, each.message, each.severity, file=each.file) for each in problems]
    return found


def issues_used(workspace: Workspace) -> pd.DataFrame:
    rows = [
        (
            *key,
            issue.label,
            issue.status,
            issue.manifest["issue"]["issued_at"],
            issue.title,
            issue.manifest["figures"]["residual_method"],
            file_digest(issue.folder / MANIFEST),
        )
        for key, issue in earlier_issues(workspace).items()
    ]
    dtypes = {"scenario": "int32", **dict.fromkeys(_ISSUE_TEXTS, "str")}
    return pd.DataFrame(rows, columns=list(dtypes)).astype(dtypes)


def _load_issues(workspace: Workspace) -> Iterator[Finding]:
    workspace.db.load("earlier_issues", issues_used(workspace))
    yield from workspace.once(_find).findings


def rates_in(tariffs: pd.DataFrame) -> pd.DataFrame:
    """The rows of a `tariffs.csv` as `tariff, component, rate`."""
    return tariffs.melt("tariff", COMPONENTS, "component", "rate").dropna()


def _load_rates(workspace: Workspace) -> None:
    parts = [
        rates_in(issue.tariffs).assign(scenario=scenario, year=year)
        for (scenario, year), issue in earlier_issues(workspace).items()
    ]
    rows = pd.concat(parts) if parts else pd.DataFrame(columns=list(_RATE_TYPES))
    workspace.db.load("issued_rates", rows[list(_RATE_TYPES)].astype(_RATE_TYPES))


def has_earlier_issues(batch: Batch) -> bool:
    return batch.outputs is not None and any(map(issued_years_before, years_of(batch).values()))


ISSUE_STEPS = [
    Step(
        name="earlier_issues",
        group="inputs",
        description="The issue on record for each earlier year: the latest that is final, or else the latest.",
        build=_load_issues,
        key=("scenario", "year"),
        condition=has_earlier_issues,
        outside=lambda workspace: digest(issues_used(workspace).to_csv(), workspace.once(_find).findings),
        outside_name="the issued tariffs",
    ),
    Step(
        name="issued_rates",
        group="inputs",
        description="Every rate of those issues.",
        build=_load_rates,
        inputs=("earlier_issues",),
        when=("earlier_issues",),
        key=("scenario", "year", "tariff", "component"),
    ),
]
