"""One area and year of the annual run: its lock, its working database, and its folder of outputs."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
from filelock import BaseFileLock, FileLock, Timeout

from cdcm_pipeline.engine.database import Database
from cdcm_pipeline.engine.ledger import Ledger, altered_files
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Staging, Workspace
from cdcm_pipeline.files import atomic
from cdcm_pipeline.files.manifests import MANIFEST, manifest_text, read_manifest
from cdcm_pipeline.problems import InputError, Problem, Severity, errors_in, refusal
from cdcm_pipeline.publish.outputs import annual_graph
from cdcm_pipeline.runs.manifest import manifest_of
from cdcm_pipeline.study.folders import WORK_FOLDER, AreaYear
from cdcm_pipeline.study.loading import Loaded, load_years

LOCK_WAIT_SECONDS = 600
# A virus scanner or a search indexer can hold a new file for a moment.
_SWAP_PAUSES_SECONDS = (0.2, 1)


class RunError(InputError):
    """A failure that is not the inputs' fault, such as a full disk. Trying again may succeed."""

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


class PartitionBusyError(RunError):
    """Another run holds the partition."""


def refuse_output_in_study(out: Path, study: Path, years: Collection[AreaYear]) -> None:
    inputs = {study.resolve(), *(year.area.folder.resolve() for year in years)}
    outputs = {out.resolve(), *((out / year.area.name).resolve() for year in years)}
    if any(output.is_relative_to(folder) for output in outputs for folder in inputs):
        raise refusal(
            "Outputs here would land inside the study, which is never written to. Choose another --out.", str(out)
        )


@dataclass(frozen=True)
class Partition:
    area_year: AreaYear
    out: Path
    # The input tables that come from a team's own assets, in place of the study's files.
    supplied: tuple[str, ...] = ()

    @property
    def folder(self) -> Path:
        return self.out / self.area_year.area.name / self.area_year.year

    @property
    def work_folder(self) -> Path:
        return self.out / WORK_FOLDER / self.area_year.area.name / self.area_year.year

    @property
    def working_database(self) -> Path:
        return self.work_folder / "working.duckdb"

    @property
    def staging_folder(self) -> Path:
        """Where history is staged. All the area's years share it."""
        return self.work_folder.parent / "history"

    def supplied_file(self, table: str) -> Path:
        return self.work_folder / "supplied" / f"{table}.parquet"

    def as_published(self) -> "Partition":
        """This partition, with the supplied tables that its published manifest lists."""
        with suppress(InputError):
            tables = read_manifest(self.folder).get("tables", [])
            return replace(self, supplied=tuple(each["table"] for each in tables if each["how"] == "supplied"))
        return self

    def loaded(self) -> Loaded:
        """The year's inputs. A supplied table that has not arrived is an error."""
        files = {name: self.supplied_file(name) for name in self.supplied}
        frames = {name: pd.read_parquet(file) for name, file in files.items() if file.exists()}
        loaded = load_years([self.area_year], frames=frames)
        message = "The table {0} comes from another asset, and has not been fetched. Materialise study_files/{0}."
        missing = [replace(self.problem(message.format(name)), table=name) for name in files if name not in frames]
        return replace(loaded, problems=missing or loaded.problems)

    def problem(self, message: str, severity: Severity = "error", file: Path | None = None) -> Problem:
        return Problem(message, severity, self.area_year.area.name, self.area_year.year, str(file) if file else None)

    @contextmanager
    def opened(self, *, force: bool = False, wait_seconds: float = LOCK_WAIT_SECONDS) -> Iterator["OpenPartition"]:
        """Lock the partition and read its inputs. A failure of the disk within the block becomes a RunError."""
        with self.locked(wait_seconds), ExitStack() as stack:
            atomic.recover(self.folder, self.work_folder / "previous")
            yield OpenPartition(self, stack, force=force)

    @contextmanager
    def refusing_failed_storage(self) -> Iterator[None]:
        try:
            yield
        except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
            raise RunError([self.storage_problem(error)]) from None

    def storage_problem(self, error: BaseException) -> Problem:
        return self.problem(
            f"The outputs could not be written: {str(error).splitlines()[0]}. Free some space, close any file that "
            "is open and check the permissions, then run again. The last complete outputs are untouched.",
            file=self.folder,
        )

    @contextmanager
    def locked(self, wait_seconds: float = LOCK_WAIT_SECONDS) -> Iterator[None]:
        with self.refusing_failed_storage():
            self.work_folder.mkdir(parents=True, exist_ok=True)
            lock = self._acquired_lock(wait_seconds)
            try:
                yield
            finally:
                lock.release()

    def _acquired_lock(self, wait_seconds: float) -> BaseFileLock:
        lock = FileLock(self.work_folder / "lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            if wait_seconds:
                print(f"{self.area_year}: waiting for another run to finish.", file=sys.stderr, flush=True)
            try:
                lock.acquire(timeout=wait_seconds)
            except Timeout:
                message = "Another run is working on this area and year. Try again when it has finished."
                raise PartitionBusyError([self.problem(message)]) from None
        return lock


class OpenPartition:
    """A locked partition. If `input_errors` is not empty, nothing else here may be used."""

    def __init__(self, partition: Partition, stack: ExitStack, *, force: bool) -> None:
        self.partition = partition
        loaded = partition.loaded()
        self.input_errors = errors_in(loaded.problems)
        work = partition.work_folder
        self.workspace = Workspace(
            annual_graph(),
            loaded.batch,
            stack.enter_context(
                _working_database(partition.working_database, start_afresh=force and not self.input_errors)
            ),
            reading_problems=loaded.problems,
            files_folder=work / "files",
            staging=Staging(partition.staging_folder),
        )
        self.ledger = Ledger(self.workspace, partition.folder, force=force)

    def possibly_stale_steps(self) -> list[Step]:
        return self.ledger.possibly_stale_steps()

    def manifest(self) -> dict[str, Any]:
        return manifest_of(self.workspace, {name: sha256 for name, (_, sha256) in self._files().items()})

    def is_published(self) -> bool:
        """Whether the published manifest, and so the whole folder, is current. Ask only when no step is stale."""
        folder, ledger = self.partition.folder, self.ledger
        if any(altered_files(ledger.records[step.name], folder) for step in ledger.current_requested_files()):
            return False
        return (folder / MANIFEST).is_file() and (folder / MANIFEST).read_bytes() == manifest_text(self.manifest())

    def publish(self) -> None:
        """Replace the folder of outputs in one move. Only a run may, and every step must be up to date."""
        for pause in _SWAP_PAUSES_SECONDS:
            with suppress(OSError):
                return self._swap_in_outputs()
            time.sleep(pause)
        return self._swap_in_outputs()

    def _swap_in_outputs(self) -> None:
        folder, work = self.partition.folder, self.partition.work_folder
        ready, files = work / "next", self._files()
        atomic.remove_folder(ready)
        for name, (path, _) in files.items():
            atomic.copy_durably(path, ready / name)
        atomic.write_durably(ready / MANIFEST, manifest_text(self.manifest()))
        replaced = {*files, MANIFEST}
        with suppress(InputError):
            replaced |= set(read_manifest(folder)["outputs"])
        atomic.carry_over(folder, ready, replaced)
        atomic.swap_in(ready, folder, work / "previous")

    def _files(self) -> dict[str, tuple[Path, str]]:
        return {
            name: (self.workspace.folder_for(step.name) / name, sha256)
            for step in (*self.ledger.needed_steps(), *self.ledger.current_requested_files())
            for name, sha256 in self.ledger.records[step.name].files.items()
        }


@contextmanager
def _working_database(path: Path, *, start_afresh: bool) -> Iterator[Database]:
    """Open the working database. One that will not open is deleted, since everything in it can be built again."""
    db = None
    if not start_afresh:
        with suppress(duckdb.Error):
            db = Database(path)
    if db is None:
        for stale in path.parent.glob(f"{path.name}*"):
            stale.unlink()
        db = Database(path)
    with db:
        yield db
