"""Names the first step of a bridge after what changed between its two years."""

from calendar import isleap

import pandas as pd

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.rules.years import dated_rules, rules_in_force, start_of
from data_contracts.batch import Batch


def first_cause(years: Batch, old_run: int, new_run: int) -> str:
    """The main change of rule, such as "the move to residual bands"; or else a change of tariffs or of days."""
    about = years.scenarios.set_index("scenario").to_dict("index")
    methods = years.tables["parameters"].set_index("scenario")["residual_method"].to_dict()
    old, new = about[old_run], about[new_run]
    before, after = (_rule_values(about[run]["rules_year"], methods[run]) for run in (old_run, new_run))
    named = (dated_rules()[rule].get("events", {}).get(value) for rule, value in after.items() if value != before[rule])
    if events := list(dict.fromkeys(filter(None, named))):
        return str(events[0]) + (" and other changes of rule" if events[1:] else "")
    if tariff_names(old["rules_year"]) != tariff_names(new["rules_year"]):
        return "changes to the list of tariffs"
    if _has_leap_day(old["year"]) != _has_leap_day(new["year"]):
        return "the number of days in the year"
    return str(rule_table("bridge_steps").rows[0]["in_words"])


def _rule_values(rules_year: str, given_method: str | None) -> dict[str, object]:
    values = {name: rule.value for name, rule in rules_in_force(rules_year).items()}
    return values if pd.isna(given_method) else values | {"residual_method": given_method}


def _has_leap_day(year: str) -> bool:
    return isleap(start_of(year).year + 1)
