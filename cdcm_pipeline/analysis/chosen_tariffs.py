"""The tariffs that a user means by `--tariff`."""

from collections.abc import Iterable, Sequence

import pandas as pd

from cdcm_pipeline.files.cells import known_name, plain
from cdcm_pipeline.problems import InputError, Problem, quoted, suggestion


def rows_of(wanted: Sequence[str] | None, rows: pd.DataFrame, names: Iterable[str] | None = None) -> pd.DataFrame:
    """The rows of the wanted tariffs or sites; or, if none is named, every row. `names` are those that exist."""
    if not wanted:
        return rows
    named = rows[[column for column in ("tariff", "successor", "site") if column in rows]]
    existing = list(dict.fromkeys(named.iloc[:, 0] if names is None else names))
    return rows[named.isin(_chosen(wanted, existing)).any(axis=1)]


def _chosen(wanted: Iterable[str], tariffs: Sequence[str]) -> list[str]:
    """The tariffs whose name is a wanted name; failing that, starts with it; failing that, contains it.

    Raises InputError, with the nearest names, if one matches nothing.
    """
    chosen, problems = set(), []
    for name in wanted:
        whole, part = known_name(name, tuple(tariffs)), plain(name)
        found = [whole] if whole else [each for each in tariffs if part and plain(each).startswith(part)]
        found = found or [each for each in tariffs if part and part in plain(each)]
        if not found:
            problems.append(Problem(f"Found the tariff {quoted(name)}, which is not here. {suggestion(name, tariffs)}"))
        chosen.update(found)
    if problems:
        raise InputError(problems)
    return list(chosen)
