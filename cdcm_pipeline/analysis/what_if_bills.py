"""Prices each what-if's tariffs for the typical customers of the review pack."""

from collections.abc import Collection

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.calculate import Calculation
from cdcm_pipeline.rules.tariffs import COMPONENTS

# The model of the typical customers. A calculation must read its inputs too, if its what-ifs are to be priced.
CUSTOMERS = "customer_volumes"
_AS_CALCULATED = (CUSTOMERS, "tariff_volumes", "user_types_of_year")


def tariffs_with_customers(calculation: Calculation, scenario: int) -> set[str]:
    customers = calculation.workspace.table(CUSTOMERS)
    return set(customers.loc[customers["scenario"] == scenario, "tariff"])


def what_if_bills(
    calculation: Calculation, scenario: int, what_ifs: pd.DataFrame, tariffs: Collection[str]
) -> pd.DataFrame:
    """The model `what_if_bills` for one year's what-ifs, with each one's name in `scenario`."""
    year = calculation.workspace

    def of_year(name: str) -> pd.DataFrame:
        rows = year.table(name)
        return rows[rows["scenario"] == scenario]

    names = pd.Index(what_ifs["scenario"].unique())
    runs = pd.concat(
        [of_year("tariffs").assign(run=0), what_ifs.assign(run=names.get_indexer(pd.Index(what_ifs["scenario"])) + 1)]
    )
    rates = runs[runs["tariff"].isin(tariffs)].melt(["run", "tariff"], COMPONENTS, "component", "rate").dropna()
    schemes = year.table("tariff_list").merge(of_year("user_types_of_year"), on="user_type")[["tariff", "scheme"]]
    calendar = of_year("charging_years").merge(of_year("year_rules"), on="scenario")

    pricing = Workspace(year.graph, year.batch.only([scenario]))
    for name in _AS_CALCULATED:
        pricing.supply(name, of_year(name))
    pricing.supply("review_runs", calendar.merge(pd.DataFrame({"run": range(len(names) + 1)}), how="cross"))
    pricing.supply(
        "comparable_rates", rates.merge(schemes).assign(scenario=scenario, unrounded_rate=rates["rate"].to_numpy())
    )
    bills = pricing.table("what_if_bills")
    return bills.assign(scenario=names[bills["run"] - 1])
