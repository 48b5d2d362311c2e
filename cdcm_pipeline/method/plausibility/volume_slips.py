"""Findings about a user type's total volumes. Where a cell already explains one, it joins that cell's finding."""

import math
from typing import Any

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.plausibility.diagnosis import WHOLE_COLUMN
from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.rules.tariffs import tariff_names
from data_contracts.volume_expectations import EXPECTATIONS, explanation

Records = list[dict[Any, Any]]

_UNITS = ("rate_1_mwh", "rate_2_mwh", "rate_3_mwh")
_YEAR_BEFORE = "the year before"


def with_volume_slips(workspace: Workspace, slips: list[Slip], failures: pd.DataFrame) -> list[Slip]:
    """The slips, with the failed `volume_indicators` joined to those that explain them, or added as new ones."""
    by_user_type: dict[tuple[int, str], Records] = {}
    # Within an expectation, the highest band comes first: it has the most money.
    records = sorted(
        failures.to_dict("records"),
        key=lambda row: (row["subject"].startswith("Band"), row["subject"], row["basis"]),
        reverse=True,
    )
    for failure in sorted(records, key=lambda row: list(EXPECTATIONS).index(row["expectation"])):
        by_user_type.setdefault((failure["scenario"], failure["user_type"]), []).append(failure)
    of_scenario: dict[int, list[Slip]] = {}
    for slip in (slip for slip in slips if slip.table == "volumes"):
        of_scenario.setdefault(slip.scenario, []).append(slip)
    added = []
    for (scenario, user_type), found in sorted(by_user_type.items()):
        tariffs = set(tariff_names(user_type=user_type))
        if owners := [slip for slip in of_scenario.get(scenario, []) if _explains(slip, tariffs)]:
            _join(
                max(owners, key=lambda slip: max(map(abs, slip.corrections.values()), default=math.inf)), found, tariffs
            )
        else:
            rows = [row for row in workspace.batch.records("volumes", scenario) if row["tariff"] in tariffs]
            added.append(_slip(found, rows))
    return [*slips, *added]


def _explains(slip: Slip, tariffs: set[str]) -> bool:
    """Whether a slip explains these tariffs' totals: it is in one of their rows, or runs down a whole column."""
    rows = {row for row, _ in slip.values}
    return bool(rows & tariffs) or len(rows) >= WHOLE_COLUMN


def _join(slip: Slip, failures: Records, tariffs: set[str]) -> None:
    slip.expectations |= {failure["expectation"] for failure in failures}
    slip.is_always_reported = True
    if len(slip.values) > 1 and {row for row, _ in slip.values} <= tariffs:
        slip.statements.append(explanation(failures[0]).statement)


def _slip(failures: Records, rows: Records) -> Slip:
    first = failures[0]
    words = explanation(first)
    one_of_each = {(each["expectation"], each["basis"]): explanation(each).statement for each in reversed(failures)}
    in_band = [row for row in rows if row["tariff"] in tariff_names(band=first["subject"])]
    largest = max(in_band or rows, key=lambda row: sum(row[column] for column in _UNITS), default=None)
    columns = (*_UNITS, "mpans", "capacity_kva")
    values = {(row["tariff"], column): row[column] for row in rows for column in columns}
    scaled, factor = _correction_for(first)
    return Slip(
        first["scenario"],
        "volumes",
        largest["tariff"] if largest else first["user_type"],
        words.column,
        [*(each for each in one_of_each.values() if each != words.statement), words.statement],
        words.cause,
        {each["expectation"] for each in failures},
        values,
        {cell: value * factor for cell, value in values.items() if cell[1] in scaled and math.isfinite(factor)},
        is_always_reported=True,
        rests_on_year_before=all(each["basis"] == _YEAR_BEFORE for each in failures),
    )


def _correction_for(failure: dict[Any, Any]) -> tuple[tuple[str, ...], float]:
    """The columns to multiply, and by what, to bring a figure back. Nothing, if no one factor would."""
    name, figure = failure["expectation"], failure["figure"]
    if name in ("change_in_units", "change_in_mpans") and -1 < figure < math.inf:
        return _UNITS if name == "change_in_units" else ("mpans",), 1 / (1 + figure)
    if name in ("mwh_per_mpan", "capacity_utilisation") and 0 < figure < math.inf:
        return _UNITS, (failure["low"] if figure < failure["low"] else failure["high"]) / figure
    return (), 1
