"""The manifest: what a folder of outputs was made from, and the SHA-256 of every file in it."""

from collections.abc import Mapping
from typing import Any

from cdcm_pipeline.engine.fingerprints import digest, product_version
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.manifests import FORMAT_VERSION
from cdcm_pipeline.method.check_results import check_results
from cdcm_pipeline.method.earlier_issues import issues_used
from cdcm_pipeline.method.plausibility.findings import accepted_findings
from cdcm_pipeline.problems import Problem, ranked
from cdcm_pipeline.publish.review_pack.tables import basis_of, records_of
from cdcm_pipeline.rules.years import rules_in_force
from cdcm_pipeline.study.origins import origins_of


def run_warnings(workspace: Workspace) -> list[Problem]:
    return ranked(workspace.problems(step.name for step in workspace.graph.annual_steps))


def made_from(workspace: Workspace) -> dict[str, Any]:
    """The parts of a manifest that say whether its outputs are current: the code, the issues used and the files."""
    graph = workspace.graph
    issues = issues_used(workspace)[["year", "label", "status", "issued_at", "manifest_sha256"]]
    return {
        "code_fingerprint": digest(*(graph.code_version(name) for name in sorted(graph.steps))),
        "earlier_issues": issues.to_dict("records"),
        "inputs": dict(sorted(workspace.input_files.items())),
    }


def _last_year(workspace: Workspace) -> dict[str, str] | None:
    """The latest earlier year of the review pack, and where its tariffs are from."""
    [(year,)] = workspace.db.rows(
        "select max(runs.year) from review_runs as runs, scenarios where runs.is_year and runs.year < scenarios.year"
    )
    return {"year": year, "tariffs": basis_of(records_of(workspace), year)} if year else None


def manifest_of(workspace: Workspace, outputs: Mapping[str, str]) -> dict[str, Any]:
    scenario = workspace.batch.scenarios.iloc[0]
    [figures] = workspace.db.arrow(
        """
        select
            (select count(*) from tariffs) as tariffs,
            target_revenue_gbp, tariff_revenue_gbp, residual_gbp, left_over_gbp, rounding_gbp,
            matching_method as residual_method, scaling_factor as asset_scaling
        from revenue_reconciliation, charging_years, asset_scaling
        """
    ).to_pylist()
    return {
        "format_version": FORMAT_VERSION,
        "product_version": product_version(),
        "area": scenario["area"],
        "year": scenario["year"],
        "rules": {
            name: {"value": rule.value, "from": rule.since.isoformat(), "reference": rule.reference}
            for name, rule in rules_in_force(scenario["year"]).items()
        },
        "figures": figures,
        "tables": origins_of(workspace)[scenario["scenario"]],
        "warnings": [each.line for each in run_warnings(workspace)],
        "accepted_findings": accepted_findings(workspace),
        "not_checked": {each.name: each.reason for each in check_results(workspace) if each.reason},
        "last_year": _last_year(workspace),
        **made_from(workspace),
        "outputs": dict(sorted(outputs.items())),
    }
