"""The rates that differ between two sets of tariffs."""

import pandas as pd

from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS, components_of
from data_contracts.inputs.volumes import TARIFFS


def rates_of(tariffs: pd.DataFrame) -> dict[tuple[str, str], float]:
    """By tariff and component, for the components that each tariff has."""
    return {
        (row["tariff"], each): row[each] for row in tariffs.to_dict("records") for each in components_of(row["tariff"])
    }


def changed_rates(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """`tariff, component, old, new, change, status`. An added or withdrawn rate has one side, and no change."""
    before, after = rates_of(old), rates_of(new)
    rows: list[tuple[object, ...]] = []
    for key in ((tariff, component) for tariff in TARIFFS for component in COMPONENTS):
        if key in before and key in after:
            # The decimals go beyond those published, only to drop binary noise from the subtraction.
            if change := round(after[key] - before[key], DECIMALS[key[1]] + 6):
                rows.append((*key, before[key], after[key], change, "changed"))
        elif key in before or key in after:
            rows.append((*key, before.get(key), after.get(key), None, "added" if key in after else "withdrawn"))
    dtypes = {"tariff": "str", "component": "str", "old": "float", "new": "float", "change": "float", "status": "str"}
    return pd.DataFrame(rows, columns=list(dtypes)).astype(dtypes)
