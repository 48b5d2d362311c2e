"""The annual run's graph: the method, and the files that publish it."""

from collections.abc import Callable
from functools import cache

from cdcm_pipeline.analysis.method import method_graph
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.publish import table_files


def _file(name: str, description: str, write: Callable[[Workspace], object], *inputs: str) -> Step:
    return Step(name=name, group="published", description=description, build=write, inputs=inputs, writes_files=True)


@cache
def annual_graph() -> Graph:
    method = method_graph()
    tables = [step.name for step in method.annual_steps if step.makes_table]
    return Graph(
        [
            *method.steps.values(),
            _file("tariffs_csv", "tariffs.csv: every published rate.", table_files.write_tariffs, "tariffs"),
            _file(
                "load_characteristics_csv",
                "load_characteristics.csv: the factors used, in their input format.",
                table_files.write_load_characteristics,
                "load_characteristics_used",
            ),
            _file(
                "ldno_discounts_csv",
                "ldno_discounts.csv: the discounts used, in their input format.",
                table_files.write_ldno_discounts,
                "ldno_discounts_used",
            ),
            Step(
                name="model_duckdb",
                group="published",
                description="model.duckdb: every input and working, for SQL and notebooks.",
                build=table_files.write_model,
                follows=tuple(tables),
                writes_files=True,
            ),
        ]
    )
