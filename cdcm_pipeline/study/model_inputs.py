"""Finds which of a study's tables each model rests on, by following the SQL. No such list is kept by hand."""

from functools import cache

from cdcm_pipeline.engine.sql_files import sql_steps
from data_contracts.contract import Contract
from data_contracts.inputs import INPUTS

TARIFF_TARGETS = ("tariffs", "revenue_reconciliation")
EDCM_TARGETS = ("edcm_tariffs", "edcm_revenues")


@cache
def _tables_above(*targets: str) -> set[str]:
    """Every table that the targets' SQL reads, however indirectly, as far as the inputs and the `<input>_used`."""
    models = {step.name: step for step in sql_steps()}
    reached, waiting = set[str](), list(targets)
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            if name in models and name.removesuffix("_used") not in INPUTS:
                waiting += models[name].reads
    return reached


@cache
def used_tables() -> dict[str, str]:
    """Each input that the tariffs read, and the table that holds it as used: itself, or the model `<input>_used`."""
    reached = _tables_above(*TARIFF_TARGETS)
    return {name: table for name in INPUTS for table in (name, f"{name}_used") if table in reached}


@cache
def own_inputs(*models: str) -> tuple[str, ...]:
    """The inputs that these models read, and that the tariffs do not read for themselves."""
    return tuple(name for name in INPUTS if name in _tables_above(*models) and name not in used_tables())


def derived_from(contract: Contract) -> tuple[str, ...]:
    """The inputs from which a table is calculated when it is not given."""
    return own_inputs(contract.derived_by) if contract.derived_by else ()


def pcdm_tables() -> tuple[str, ...]:
    return derived_from(INPUTS["ldno_discounts"])


def ehv_revenue_tables() -> tuple[str, ...]:
    """The inputs from which revenue outside the CDCM is worked out, where the EDCM does not give it."""
    return own_inputs("ehv_outside_revenue")


def edcm_tables() -> tuple[str, ...]:
    """The EDCM's own inputs. It shares its residual bands with `ehv_sites`, whose tables are not among them."""
    shared = {*own_inputs("ehv_outside_revenue"), "ehv_sites"}
    return tuple(name for name in own_inputs(*EDCM_TARGETS) if name not in shared)
