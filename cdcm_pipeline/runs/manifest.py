"""The manifest: what a folder of outputs was made from, and the SHA-256 of every file in it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.check_results import check_results
from cdcm_pipeline.method.plausibility.findings import accepted_findings
from cdcm_pipeline.problems import Problem, ranked, refusal
from cdcm_pipeline.rules.years import rules_in_force
from cdcm_pipeline.study.origins import origins_of

MANIFEST = "manifest.json"
FORMAT_VERSION = 1


def run_warnings(workspace: Workspace) -> list[Problem]:
    return ranked(workspace.problems(step.name for step in workspace.graph.annual_steps))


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
        "inputs": dict(sorted(workspace.input_files.items())),
        "outputs": dict(sorted(outputs.items())),
    }


def manifest_text(manifest: Mapping[str, Any]) -> bytes:
    return (json.dumps(manifest, indent=2) + "\n").encode("ascii")


def read_manifest(folder: Path) -> dict[str, Any]:
    """A folder's manifest. Raises InputError if it is missing, damaged, or from a later release."""
    path = folder / MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        version = manifest["format_version"]
        is_whole = isinstance(manifest["outputs"], dict) and manifest["outputs"] and manifest["year"] and version >= 1
    except (OSError, ValueError, KeyError, TypeError):
        is_whole = False
    if not is_whole:
        raise refusal("The manifest is missing or damaged. Restore it, or run `cdcm run` again.", str(path))
    if version > FORMAT_VERSION:
        raise refusal(f"This has format version {version}, from a later release. Upgrade cdcm-pipeline.", str(path))
    return manifest
