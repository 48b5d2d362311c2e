"""The study and output folders that Dagster works on, and the name of each partition."""

import os
from dataclasses import dataclass
from pathlib import Path

from cdcm_pipeline.example import example_study
from cdcm_pipeline.problems import quoted, refusal
from cdcm_pipeline.runs.partition import Partition, refuse_output_in_study
from cdcm_pipeline.settlement.staging import History
from cdcm_pipeline.study.folders import find_years

BROKER_VARIABLE = "CDCM_BROKER_URL"


def partition_key(partition: Partition) -> str:
    # Dagster reserves three dots for a range of partitions.
    return f"{partition.area_year.area.name}/{partition.area_year.year}".replace("...", "…")


@dataclass(frozen=True)
class Study:
    folder: Path
    out: Path
    # The input tables that come from a team's own assets, in place of the study's files.
    supplied: tuple[str, ...] = ()

    @classmethod
    def at(cls, folder: Path | None, out: Path) -> "Study":
        """The study in a folder, or the example if there is none."""
        return cls(folder.absolute() if folder else example_study(out.absolute()), out.absolute())

    @classmethod
    def from_environment(cls) -> "Study":
        folder = os.environ.get("CDCM_STUDY")
        return cls.at(Path(folder) if folder else None, Path(os.environ.get("CDCM_OUT") or "out"))

    @property
    def environment(self) -> dict[str, str]:
        return {"CDCM_STUDY": str(self.folder), "CDCM_OUT": str(self.out)}

    def partitions(self, area: str | None = None, year: str | None = None) -> dict[str, Partition]:
        years = find_years(self.folder, area, year, self.out)
        refuse_output_in_study(self.out, self.folder, years)
        partitions = [Partition(each, self.out, self.supplied) for each in years]
        return {partition_key(partition): partition for partition in partitions}

    def histories(self) -> dict[str, History]:
        """The half-hourly history of each area that has any."""
        by_area = {partition.area_year.area: partition for partition in self.partitions().values()}
        return {
            area.name: History(folder, partition.staging_folder, keeps=True)
            for area, partition in by_area.items()
            if (folder := area.history_folder)
        }

    def partition(self, key: str) -> Partition:
        partition = self.partitions().get(key)
        if partition is None:
            raise refusal(f"The study no longer has {quoted(key)}.", str(self.folder))
        return partition
