"""Puts rates that are on record into a pass, as runs that stand in for the calculated ones."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.rules.tariffs import schemes_of_tariffs
from cdcm_pipeline.rules.years import rules_in_force, start_of

_RULE_TYPES = {"banded_tariffs": "bool", "residual_method": "str", "has_exceeded_capacity": "bool"}
_RECORD_TYPES = {"owner": "int32", "run": "int32", "year": "str", "days": "int32", "inputs_run": "Int32", **_RULE_TYPES}
_RATE_TYPES = {"run": "int32", "tariff": "str", "component": "str", "rate": "float64", "scheme": "str"}


class RecordedYear(NamedTuple):
    """A year's published `rates`, as `tariff, component, rate`, for the review pack of the scenario `owner`.

    `runs` calculate that year: first from the inputs that go with the rates, then perhaps from its files as they are.
    """

    owner: int
    year: str
    rates: pd.DataFrame
    runs: Sequence[int]


def supply_records(runs: Workspace, records: Sequence[RecordedYear]) -> dict[int, int]:
    """Supply the records, numbered down from -1. Returns the record's number for each calculated run that has one."""
    numbered = {-place: record for place, record in enumerate(records, 1)}
    years, rates = [], []
    for run, (owner, year, own_rates, calculated) in numbered.items():
        start, schemes = start_of(year), schemes_of_tariffs(year)
        days = (start.replace(year=start.year + 1) - start).days
        rules = (rules_in_force(year)[name].value for name in _RULE_TYPES)
        years.append((owner, run, year, days, next(iter(calculated), None), *rules))
        listed = own_rates[["tariff", "component", "rate"]].to_numpy().tolist()
        rates += [(run, tariff, component, rate, schemes.get(tariff)) for tariff, component, rate in listed]
    runs.supply("pass_records", pd.DataFrame(years, columns=list(_RECORD_TYPES)).astype(_RECORD_TYPES))
    runs.supply("pass_recorded_rates", pd.DataFrame(rates, columns=list(_RATE_TYPES)).astype(_RATE_TYPES))
    return {calculated: run for run, record in numbered.items() for calculated in record.runs}
