"""The annual run's graph: the method, and the files that publish it."""

from collections.abc import Callable, Iterable
from functools import cache, partial

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formats.schedule.write import SCHEDULE_TABLES, write_schedule
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.publish import data_files
from cdcm_pipeline.publish.live_workbook.step import workbook_step
from cdcm_pipeline.publish.report import REPORT_TABLES, write_report
from cdcm_pipeline.publish.review_pack.tables import REVIEW_TABLES, warnings_of, write_review_csv
from cdcm_pipeline.publish.review_pack.workbook import write_review_workbook
from cdcm_pipeline.study.sources import ValuesStep
from data_contracts.batch import Finding


def _can_warn(step: Step) -> bool:
    """Checks can raise warnings, and so can Python that calculates a table. SQL models and loaded values cannot."""
    return bool(step.checks) or not isinstance(step, SqlStep | ValuesStep)


def _file(name: str, description: str, write: Callable[[Workspace], Iterable[Finding] | None], *inputs: str) -> Step:
    return Step(name=name, group="published", description=description, build=write, inputs=inputs, writes_files=True)


@cache
def annual_graph() -> Graph:
    method = method_graph()
    tables = [step.name for step in method.annual_steps if step.makes_table]
    # The review pack lists every warning so far, so it follows every check and the schedule.
    reviewed = partial(
        Step,
        group="published",
        follows=(
            *(step.name for step in method.annual_steps if _can_warn(step)),
            "schedule_of_charges_xlsx",
        ),
        outside=lambda workspace: digest(warnings_of(workspace)),
        writes_files=True,
    )
    return Graph(
        [
            *method.steps.values(),
            _file("tariffs_csv", "tariffs.csv: every published rate.", data_files.write_tariffs, "tariffs"),
            _file(
                "load_characteristics_csv",
                "load_characteristics.csv: the factors used, in their input format.",
                data_files.write_load_characteristics,
                "load_characteristics_used",
            ),
            _file(
                "ldno_discounts_csv",
                "ldno_discounts.csv: the discounts used, in their input format.",
                data_files.write_ldno_discounts,
                "ldno_discounts_used",
            ),
            _file(
                "schedule_of_charges_xlsx",
                "schedule_of_charges.xlsx: the tariffs in the industry's layout, for billing systems to import.",
                write_schedule,
                *SCHEDULE_TABLES,
            ),
            reviewed(
                name="review_pack_csv",
                description="review_pack/*.csv: the review pack's tables.",
                build=write_review_csv,
                inputs=REVIEW_TABLES,
            ),
            reviewed(
                name="annual_review_pack_xlsx",
                description=(
                    "annual_review_pack.xlsx: five years of inputs, tariffs, bills and revenue, and the bridge."
                ),
                build=write_review_workbook,
                inputs=REVIEW_TABLES,
            ),
            reviewed(
                name="report_html",
                description="report.html: one offline page of headlines, tariffs, explanations and checks.",
                build=write_report,
                inputs=REPORT_TABLES,
            ),
            Step(
                name="model_duckdb",
                group="published",
                description="model.duckdb: every input and working, for SQL and notebooks.",
                build=data_files.write_model,
                follows=tuple(tables),
                writes_files=True,
            ),
            workbook_step(method),
        ],
        method.last_groups,
        method.conditions,
    )
