"""Refuses a place for the workbook where it would do harm."""

import stat
from collections.abc import Iterable
from pathlib import Path

from cdcm_pipeline.problems import refusal
from cdcm_pipeline.rules.years import parse_year
from data_contracts.inputs import INPUTS


def check_destination(out: Path, input_folders: Iterable[Path]) -> None:
    if out.suffix.lower() != ".xlsx" or out.is_dir():
        raise refusal("--out must name an .xlsx file, such as model.xlsx.", str(out))
    if any(_is_among_inputs(out.resolve(), folder.resolve()) for folder in input_folders):
        raise refusal("This is among the study's inputs, which are never written to. Choose another --out.", str(out))
    if out.exists() and not out.stat().st_mode & stat.S_IWUSR:
        raise refusal("This file is read-only, as issued files are. Choose another --out.", str(out))


def _is_among_inputs(file: Path, folder: Path) -> bool:
    """Whether the file would replace an input, or be read as one."""
    if not file.is_relative_to(folder):
        return False
    between = file.relative_to(folder).parts[:-1]
    is_in_year_or_history = any(parse_year(name) or name.lower() == "settlement" for name in between)
    return is_in_year_or_history or file.stem.lower() in ("inputs", *INPUTS)
