"""Lists the annual run's assets: one for each table and file, with its group, the assets above it and its checks."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from cdcm_pipeline.engine.fingerprints import product_version
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.ledger import requestable_steps
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.publish.outputs import annual_graph
from cdcm_pipeline.runs import manifest
from data_contracts.inputs import INPUTS

MANIFEST_ASSET = "manifest_json"
CONTRACT_CHECK = "meets_contract"
ISSUE_CHECK = "matches_last_issue"
# Groups are nested in stages, so that the whole graph can be seen at once.
FIRST_STAGE = "1_sources"
# This asset's check takes the errors that belong to no one table, such as a workbook that will not open.
WHOLE_STUDY_ASSET = "input_sources"
VERSION_LENGTH = 16

# The groups that are not folders of sql/. The stage of any other is found from the graph.
_STAGES = {"rules": FIRST_STAGE, "inputs": FIRST_STAGE, "published": "4_outputs"}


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


@cache
def catalogue() -> dict[str, Asset]:
    """Every asset, each after those above it."""
    graph = annual_graph()
    steps = [step for step in (*graph.annual_steps, *requestable_steps(graph)) if not step.checks]
    read_by_a_table = {name for step in steps if step.makes_table for name in step.reads}
    assets = {step.name: _asset(step, graph, read_by_a_table) for step in steps}
    assets[MANIFEST_ASSET] = Asset(
        MANIFEST_ASSET,
        "manifest.json: the rules, and the SHA-256 of each input and output. All files appear with it.",
        group="published",
        kind="json",
        code_version=product_version(),
        source_file=Path(manifest.__file__),
        deps=tuple(step.name for step in graph.annual_steps if step.writes_files),
        checks=(Check(ISSUE_CHECK, "The tariffs are those last issued, if any have been.", is_blocking=False),),
    )
    for asset in assets.values():
        if unknown := [name for name in asset.deps if name not in assets]:
            raise ValueError(f"{asset.name} reads {unknown[0]}, which the annual run does not build.")
    groups = _numbered_groups(assets, graph)
    return {name: replace(asset, group=groups[asset.group]) for name, asset in assets.items()}


def writes_files(asset: str) -> bool:
    return asset == MANIFEST_ASSET or annual_graph()[asset].writes_files


def _asset(step: Step, graph: Graph, read_by_a_table: set[str]) -> Asset:
    reads_study = bool(step.outside) and step.makes_table and step.group != "rules"
    checks = [
        Check(check.name, check.description, is_blocking=check.severity == "error")
        for check in graph.checks_on(step.name)
        if check in graph.annual_steps
    ]
    if reads_study:
        checks.insert(0, Check(CONTRACT_CHECK, "The input meets its contract, and can be used.", is_blocking=True))
    followed = {graph[name].checks or name for name in step.follows}
    if not step.on_request:  # It is rebuilt with the rest, so draw only what no table reads, for a readable picture.
        followed -= read_by_a_table
    return Asset(
        step.name,
        _description(step),
        group=step.group,
        kind=step.name.rsplit("_", 1)[-1].replace("xlsx", "excel") if step.writes_files else "duckdb",
        code_version=graph.code_version(step.name)[:VERSION_LENGTH],
        source_file=step.source_file,
        deps=tuple(sorted({*step.reads, *followed})),
        checks=tuple(checks),
        law=step.law,
        reads_study=reads_study,
        is_on_request=step.on_request,
    )


def _description(step: Step) -> str:
    parts = [step.description, step.law and f"**Law:** {step.law}"]
    if step.name in INPUTS:
        parts += [f"- {rule.__doc__}" for rule in INPUTS[step.name].rules]
    if isinstance(step, SqlStep):
        parts.append(f"```sql\n{step.file.text}```")
    return "\n\n".join(filter(None, parts))


def _numbered_groups(assets: dict[str, Asset], graph: Graph) -> dict[str, str]:
    """Nests each group in one of four stages, and numbers it after the groups that it mostly reads."""
    towards_tariffs = {step.group for step in graph.upstream(["tariffs"])}
    reads = Counter((asset.group, assets[name].group) for asset in assets.values() for name in asset.deps)
    waiting, numbered = {asset.group for asset in assets.values()}, dict[str, str]()

    def rank(group: str) -> tuple[str, float, str]:
        stage = _STAGES.get(group, "2_tariffs" if group in towards_tariffs else "3_review_and_other_charges")
        reading = sum(reads[group, other] for other in waiting - {group})
        being_read = sum(reads[other, group] for other in waiting - {group})
        return stage, reading / (1 + being_read), group

    while waiting:
        stage, _, group = min(map(rank, waiting))
        waiting.remove(group)
        numbered[group] = f"{stage}/{len(numbered) + 1:02d}_{group}"
    return numbered
