"""The steps that question a study: the tables that the SQL reads, the findings, and a check for each expectation."""

from collections.abc import Callable, Collection, Iterator
from functools import partial

import pyarrow as pa

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.check_results import Comparison
from cdcm_pipeline.method.plausibility.findings import FINDINGS, as_findings, findings_table
from cdcm_pipeline.method.plausibility.input_rows import COLUMN_NOTES, input_rows
from cdcm_pipeline.method.plausibility.input_values import (
    CELL,
    input_ranges,
    input_values,
    previous_volumes,
    years_before,
)
from cdcm_pipeline.method.plausibility.recalculated_rates import REVIEW_TABLES, load_recalculated_rates
from cdcm_pipeline.method.plausibility.shapes import SHAPES
from data_contracts.batch import Batch, Finding
from data_contracts.expectation_suite import unexpected_rows
from data_contracts.volume_expectations import EXPECTATIONS

UNEXPECTED_VOLUMES = "unexpected_volumes"
INDICATORS = ("input_indicators", "volume_indicators", "movement_indicators")

# Each expectation's table of indicators, and its description.
_CHECKS = {
    "usual_range": ("input_indicators", "Every input is within its usual range."),
    "change_in_input": ("input_indicators", "Every input is near the year before's."),
    "factor_near_history": ("input_indicators", "A load or coincidence factor that is given is near the history's."),
    **{name: ("input_shapes", shape.description) for name, shape in SHAPES.items()},
    "revenue_in_pounds": ("input_indicators", "No revenue line is so small that it may be in £m."),
    "mpans_with_units": ("input_indicators", "A demand tariff with units and a fixed charge has MPANs."),
    **{name: ("volume_indicators", each.description) for name, each in EXPECTATIONS.items()},
    "change_in_rate": ("movement_indicators", "Every rate is near the year before's."),
    "change_in_bill": ("movement_indicators", "Every typical bill is near the year before's."),
}


def _validate_volumes(workspace: Workspace) -> None:
    indicators = workspace.db.arrow("from volume_indicators")
    rows = unexpected_rows(indicators.to_pandas()) if len(indicators) else []
    workspace.db.load(UNEXPECTED_VOLUMES, indicators.take(pa.array(rows, pa.int64())))


def _load_findings(workspace: Workspace) -> None:
    tables = (workspace.db.frame(f"from {name}") for name in (UNEXPECTED_VOLUMES, "movement_indicators"))
    workspace.db.load(FINDINGS, findings_table(workspace, *tables))


def _check(expectation: str, workspace: Workspace) -> Iterator[Finding]:
    """The open findings of one expectation. A slip that fails several is the same finding in each."""
    query = f"from {FINDINGS} where reason is null and list_contains(split(expectations, ' '), ?) order by all"
    return as_findings(workspace, workspace.db.frame(query, [expectation]))


def _tested(workspace: Workspace) -> set[tuple[int, str]]:
    return {
        row for name in INDICATORS for row in workspace.db.rows(f"select distinct scenario, expectation from {name}")
    }


def _obstacle(expectation: str, workspace: Workspace, scenario: int) -> str | None:
    """Why an expectation has no figure to test, if it has none."""
    tested = workspace.once(_tested)
    if (scenario, expectation) in tested:
        return None
    if shape := SHAPES.get(expectation):
        return (
            "there is no year before"
            if shape.needs_year_before and scenario not in workspace.once(_years_before)
            else None
        )
    if expectation == "factor_near_history":
        return "no factor is both given and found from settlement history"
    if expectation == "gap_to_register":
        has_register = workspace.batch.source(scenario, "sites")
        return "the site register has no site in a residual band" if has_register else "there is no site register"
    if expectation.startswith("change_in") or expectation == "units_continue":
        has_rates = expectation in ("change_in_rate", "change_in_bill") and scenario in workspace.once(_with_rates)
        if scenario not in workspace.once(_years_before) and not has_rates:
            return "there is no year before"
        if expectation == "change_in_rate" and (scenario, "change_in_bill") in tested:
            return "the year before's revenue was matched by another method"
        return "the year before has errors, or no tariff that this check can compare"
    return "no user type of this year has such a limit"


def _years_before(workspace: Workspace) -> Collection[int]:
    return years_before(workspace.batch)


def _with_rates(workspace: Workspace) -> set[int]:
    """The scenarios that have last year's rates."""
    if "previous_rates" not in workspace.built:
        return set()
    return {scenario for (scenario,) in workspace.db.rows("select distinct scenario from previous_rates")}


def _has_year_before(batch: Batch) -> bool:
    return bool(years_before(batch))


def _table_step(rows: Callable[[Workspace], pa.Table], description: str, *key: str) -> Step:
    """A table that is made from the study's files, and so is stale when its own values change."""
    return Step(
        name=rows.__name__,
        group="inputs",
        description=description,
        build=lambda workspace: workspace.db.load(rows.__name__, workspace.once(rows)),
        key=("scenario", *key),
        column_notes=COLUMN_NOTES if rows is input_rows else {},
        condition=_has_year_before if rows is previous_volumes else None,
        outside=lambda workspace: digest(*sorted(map(repr, workspace.once(rows).to_pylist()))),
    )


PLAUSIBILITY_STEPS = [
    _table_step(previous_volumes, "The volume forecast of the year before, if the study has one.", "tariff"),
    _table_step(input_values, "Every input number that can have a usual range, beside the year before's.", *CELL),
    _table_step(
        input_rows, "Every row of this year's tables, and last year's.", "input_table", "is_last_year", "row_key"
    ),
    _table_step(input_ranges, "The usual ranges of each input, after the study's overrides.", *CELL, "per"),
    Step(
        name="recalculated_rates",
        group="plausibility",
        description="The rates that the year before's files now give, if the study has them.",
        build=load_recalculated_rates,
        inputs=("rates", "charging_years"),
        follows=REVIEW_TABLES,
        key=("scenario", "tariff", "component"),
        condition=_has_year_before,
    ),
    Step(name="trials", group="plausibility", description="The scenario that each trial is an edit of.", build=None),
    Step(
        name=UNEXPECTED_VOLUMES,
        group="plausibility",
        description="Validates the volume forecasts with Great Expectations, and keeps the indicators that fail.",
        law="Schedule 16 ¶52",
        build=_validate_volumes,
        inputs=("volume_indicators",),
        key=("scenario", "expectation", "user_type", "subject", "basis"),
    ),
    Step(
        name=FINDINGS,
        group="plausibility",
        description="Each likely slip, with the money that it moves and any reason for which it was accepted.",
        build=_load_findings,
        inputs=(
            *INDICATORS,
            "input_shapes",
            "ehv_outside_revenue",
            UNEXPECTED_VOLUMES,
            "rates",
            "load_characteristics_used",
            "accepted_findings",
        ),
        reruns=("trial_movements",),
        key=("scenario", *CELL),
    ),
    *(
        Comparison(
            name=f"expect_{name}",
            group="checks",
            description=description,
            build=partial(_check, name),
            obstacle=partial(_obstacle, name),
            inputs=(FINDINGS,),
            checks=indicators if indicators == "volume_indicators" else FINDINGS,
            severity="warning",
        )
        for name, (indicators, description) in _CHECKS.items()
    ),
]
