"""Calculates the models that only some years have inputs for: the EDCM, the other EHV charges, and losses."""

from collections.abc import Sequence

from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.calculate import Calculation, build_with_needed_history, prepare
from cdcm_pipeline.problems import InputError, errors_in, refusal
from cdcm_pipeline.study.folders import AreaYear
from cdcm_pipeline.study.loading import load_years
from cdcm_pipeline.study.model_inputs import EDCM_TARGETS, TARIFF_TARGETS, edcm_tables

_EXAMPLES = {
    "edcm_sites": "`cdcm init --edcm` writes an example",
    "ehv_groups": "docs/ehv-and-losses.md has an example",
}


def years_with_edcm(years: Sequence[AreaYear]) -> list[AreaYear]:
    sources = load_years(years, edcm_tables(), require=()).batch.sources
    return [year for scenario, year in enumerate(years) if sources.get(scenario)]


def calculate_edcm(years: Sequence[AreaYear]) -> Calculation:
    """The EDCM, for the years that have its tables. It is an error if none has."""
    if with_edcm := years_with_edcm(years):
        return _with_the_cdcm(with_edcm)
    unreadable = errors_in(load_years(years, (), require=()).problems)
    raise InputError(unreadable) if unreadable else _lack_of(["edcm_sites"])


def calculate_optional(years: Sequence[AreaYear], target: str, inputs: Sequence[str]) -> list[Calculation]:
    """One model. It is an error, naming `inputs`, if no year has anything for it.

    A year in which the EDCM feeds the model needs the CDCM's tables too. Any other needs only the model's own.
    """
    edcm = [step.name for step in method_graph().upstream([target]) if step.group == "edcm"]
    with_edcm = years_with_edcm(years) if edcm else []
    calculations = [_with_the_cdcm(with_edcm, target)] if with_edcm else []
    if others := [year for year in years if year not in with_edcm]:
        calculations.append(prepare(others, [target], require=(), idle=edcm))
        calculations[-1].workspace.build(target)
    if not any(errors_in(each.problems) or each.workspace.applies(target) for each in calculations):
        raise _lack_of(inputs)
    return calculations


def _lack_of(inputs: Sequence[str]) -> InputError:
    tables = " or ".join(f"{name}.csv" for name in inputs)
    example = _EXAMPLES.get(inputs[0], "`cdcm init` writes an example")
    return refusal(f"There is no {tables} for this. Add it to a year's folder; {example}.")


def _with_the_cdcm(years: Sequence[AreaYear], *targets: str) -> Calculation:
    calculation = prepare(years, [*TARIFF_TARGETS, *EDCM_TARGETS, *targets])
    build_with_needed_history(calculation.workspace, [*EDCM_TARGETS, *targets])
    return calculation
