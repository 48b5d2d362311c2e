"""The Python API. It runs the same SQL as the annual run, in memory, and writes nothing."""

import os
from pathlib import Path

import pandas as pd

from cdcm_pipeline.analysis.calculation import Calculation, calculate_years
from cdcm_pipeline.problems import Problem, quoted, refusal, suggestion
from cdcm_pipeline.study.folders import find_years
from data_contracts.inputs import INPUTS

PathLike = str | os.PathLike[str]


class Result:
    """The tariffs of one or more areas and years, and every table behind them."""

    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation

    @property
    def tariffs(self) -> pd.DataFrame:
        """`area`, `year`, then the columns of `tariffs.csv`."""
        return self._calculation.tariffs()

    @property
    def warnings(self) -> list[Problem]:
        return self._calculation.problems

    def table(self, name: str) -> pd.DataFrame:
        """Any input or SQL model, by its name in `docs/models.md`. Raises KeyError for an unknown name."""
        return self._calculation.table(name)


def calculate(path: PathLike, *, area: str | None = None, year: str | None = None, **tables: pd.DataFrame) -> Result:
    """Calculate a study, an area folder or a year folder.

    Any input table may be given as a frame, by its name, in place of the study's file. Raises `InputError`, with
    every problem, if any area or year has bad input.
    """
    _check_frames(tables)
    return Result(calculate_years(find_years(Path(path), area, year), frames=tables).or_refuse())


def _check_frames(tables: dict[str, pd.DataFrame]) -> None:
    for name, frame in tables.items():
        if name not in INPUTS:
            raise refusal(f"There is no input table {quoted(name)}. {suggestion(name, INPUTS)}")
        if not isinstance(frame, pd.DataFrame):
            raise refusal(f"The table {name} must be a pandas DataFrame, not {type(frame).__name__}.")
