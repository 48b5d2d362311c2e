"""Decides whether a partition has anything to build, and where its run starts."""

from collections.abc import Iterable
from pathlib import Path

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.runs.catalogue import MANIFEST_ASSET
from cdcm_pipeline.runs.partition import OpenPartition, Partition
from cdcm_pipeline.runs.updating import errors_by_input
from cdcm_pipeline.study.folders import files_under
from cdcm_pipeline.study.issued import issue_folders, issued_years_before
from data_contracts.inputs import INPUTS


def first_assets(opened: OpenPartition) -> list[str]:
    """Where a run must start: the inputs that changed, or else the first stale asset. Empty if all is current.

    A run selects only these, and goes on to all that lies below them. Dagster shows every selected asset of a failed
    run as failed, so selecting the rest would turn red whatever a bad input had only stopped.
    """
    if opened.input_errors:
        return list(errors_by_input(opened))
    if stale := opened.possibly_stale_steps():
        changed = [step.name for step in stale if step.name in INPUTS and opened.workspace.applies(step.name)]
        return changed or [stale[0].checks or stale[0].name]
    return [] if opened.is_published() else [MANIFEST_ASSET]


def input_signature(partition: Partition) -> str:
    """The names, sizes and times of the files that could affect a partition, the earlier years' issues among them."""
    area, year = partition.area_year.area, partition.area_year.year
    later_years = [folder for name, folder in area.years.items() if name > year]
    own = (file for file in files_under(area.folder) if not any(map(file.is_relative_to, later_years)))
    issues = (folder for earlier in issued_years_before(partition.area_year) for folder in issue_folders(earlier))
    return _signature([*own, *(file for folder in issues for file in files_under(folder))])


def output_signature(partition: Partition) -> str:
    outputs = files_under(partition.folder) if partition.folder.is_dir() else []
    return digest(_signature(outputs), partition.working_database.exists())


def _signature(files: Iterable[Path]) -> str:
    statuses = ((file, file.stat()) for file in files if file.exists())
    return digest(*((file, status.st_size, status.st_mtime_ns) for file, status in statuses))[:16]
