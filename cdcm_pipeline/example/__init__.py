"""A made-up distribution area that shows every feature. Its tables are in `study/`; its readings are generated."""

import csv
import os
import shutil
from pathlib import Path

from filelock import FileLock

from cdcm_pipeline.engine.fingerprints import folder_digest
from cdcm_pipeline.example import readings
from cdcm_pipeline.input_workbook.plan import EDCM_TABLES, Plan
from cdcm_pipeline.input_workbook.write import WORKBOOK_NAME, with_what_is_carried, write_workbook
from cdcm_pipeline.study.folders import HISTORY_FOLDER, Area, refuse_unless_empty
from data_contracts.inputs import INPUTS

_TABLES = Path(__file__).parent / "study"
# Laid over the study's last year, in place of the EHV figures that the EDCM then calculates.
EDCM_TABLES_FOLDER = Path(__file__).parent / "edcm"
_REPLACED_BY_EDCM = ("ehv_sites", "ehv_parameters", "ehv_generators", "ehv_revenue")


def write_example(folder: Path, *, as_workbooks: bool = False, with_edcm: bool = False) -> None:
    """Write the study to a new or empty folder: all of it, or none."""
    refuse_unless_empty(folder)
    draft = folder / f".draft-{os.getpid()}"
    try:
        shutil.copytree(_TABLES, draft, copy_function=shutil.copyfile)
        if with_edcm:
            last_year = max(draft.glob("*/20*"))
            for name in _REPLACED_BY_EDCM:
                (last_year / f"{name}.csv").unlink()
            shutil.copytree(EDCM_TABLES_FOLDER, last_year, copy_function=shutil.copyfile, dirs_exist_ok=True)
        for register in draft.glob("*/sites.csv"):
            readings.write_history(register.parent / HISTORY_FOLDER)
            readings.write_site_readings(register.parent / HISTORY_FOLDER, register)
        if as_workbooks:
            for year_folder in sorted(draft.glob("*/20*")):
                _gather_into_workbook(year_folder)
        for child in list(draft.iterdir()):
            child.rename(folder / child.name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def example_study(out: Path) -> Path:
    """The example, kept beside the outputs so that a second run finds nothing changed."""
    folder, stamp = out / ".example" / "study", out / ".example" / "version"
    version = folder_digest(Path(__file__).parent)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.parent / "lock"):
        if not folder.is_dir() or not stamp.exists() or stamp.read_text(encoding="ascii") != version:
            stamp.unlink(missing_ok=True)
            shutil.rmtree(folder, ignore_errors=True)
            write_example(folder)
            stamp.write_text(version, encoding="ascii")
    return folder


def _gather_into_workbook(year_folder: Path) -> None:
    given = {}
    for path in year_folder.glob("*.csv"):
        contract, rows = INPUTS[path.stem], list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
        if contract.by_parameter:
            given[path.stem] = [{row["parameter"]: row["value"] for row in rows}]
        else:
            given[path.stem] = [
                {name: row.get(each.heading, "") for name, each in contract.columns.items()} for row in rows
            ]
        path.unlink()
    area = Area(year_folder.parent.name, year_folder.parent)
    plan = Plan(area.name, year_folder.name, any(name in given for name in EDCM_TABLES), given)
    write_workbook(year_folder / WORKBOOK_NAME, with_what_is_carried(plan, area))
