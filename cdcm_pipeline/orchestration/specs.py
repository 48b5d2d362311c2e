"""Describes the catalogue to Dagster: its assets, their checks, and the study's files above them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import dagster as dg

from cdcm_pipeline.runs.catalogue import FIRST_STAGE, Asset

AREA_YEARS = dg.DynamicPartitionsDefinition(name="area_years")
PARTITION_TAG = "dagster/partition"

_STUDY_FILES = "study_files"


@dataclass(frozen=True)
class Names:
    """The names of our definitions. Each carries the prefix, so that it cannot clash with a team's own."""

    prefix: tuple[str, ...] = ()

    @classmethod
    def under(cls, key_prefix: str | Sequence[str] | None) -> "Names":
        return cls(tuple(key_prefix.split("/") if isinstance(key_prefix, str) and key_prefix else key_prefix or ()))

    def asset(self, name: str) -> dg.AssetKey:
        return dg.AssetKey([*self.prefix, name])

    def file(self, name: str) -> dg.AssetKey:
        """The study's files that the named asset loads."""
        return dg.AssetKey([*self.prefix, _STUDY_FILES, name])

    def identifier(self, name: str) -> str:
        """The name of an op, a group or a resource."""
        return re.sub(r"[^\w/]", "_", "_".join([*self.prefix, name]), flags=re.ASCII)

    def deps(self, asset: Asset) -> list[dg.AssetKey]:
        return [*map(self.asset, asset.deps), *([self.file(asset.name)] if asset.reads_study else [])]

    @property
    def files_group(self) -> str:
        return self.identifier(f"{FIRST_STAGE}/00_{_STUDY_FILES}")


def asset_spec(asset: Asset, names: Names) -> dg.AssetSpec:
    source = dg.LocalFileCodeReference(file_path=str(asset.source_file), line_number=1)
    return dg.AssetSpec(
        names.asset(asset.name),
        deps=names.deps(asset),
        description=asset.description,
        group_name=names.identifier(asset.group),
        code_version=asset.code_version,
        kinds={asset.kind},
        metadata={
            "dagster/code_references": dg.CodeReferencesMetadataValue(code_references=[source]),
            **({"law": asset.law} if asset.law else {}),
        },
        partitions_def=AREA_YEARS,
        skippable=True,
    )


def file_spec(asset: Asset, names: Names) -> dg.AssetSpec:
    return dg.AssetSpec(
        names.file(asset.name),
        description=f"What the study now gives for `{asset.name}`. Its version changes with the values in the files.",
        group_name=names.files_group,
        code_version=asset.code_version,
        partitions_def=AREA_YEARS,
    )


def check_specs(assets: Iterable[Asset], names: Names) -> list[dg.AssetCheckSpec]:
    return [
        dg.AssetCheckSpec(
            check.name,
            asset=names.asset(asset.name),
            description=check.description,
            blocking=check.is_blocking,
            partitions_def=AREA_YEARS,
        )
        for asset in assets
        for check in asset.checks
    ]
