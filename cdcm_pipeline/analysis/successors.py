"""Compares two sets of tariffs across a change in the list of tariffs, by the table of successors."""

import pandas as pd

from cdcm_pipeline.analysis.tariff_sets import TariffSet, rates_of
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import COMPONENTS, schemes_of_tariffs, tariff_names, user_types_in
from cdcm_pipeline.rules.years import FIRST_YEAR, has_profile_classes, latest_known_year, year_starting
from data_contracts.batch import Batch

_RATE = ["tariff", "component"]
# Changes are kept to this many decimals, only to drop binary noise.
_DECIMALS = 9


def across_changes_of_tariffs(changes: pd.DataFrame, old: TariffSet, new: TariffSet) -> pd.DataFrame:
    """Correct a comparison by name where a tariff was renamed or replaced, or its time bands changed.

    Where there are successors, the rows gain the column `successor`.
    """
    old_year, new_year = _year_of(old), _year_of(new)
    if not (has_profile_classes(old_year) or has_profile_classes(new_year)):
        return changes
    if new_year < old_year:
        forwards = across_changes_of_tariffs(_reversed(changes), new, old)
        return _reversed(forwards)

    schemes = schemes_of_tariffs(old_year), schemes_of_tariffs(new_year)
    has_other_bands = changes["tariff"].map(lambda name: len({each[name] for each in schemes if name in each}) > 1)
    changes = changes.assign(
        change=changes["change"].mask(has_other_bands), status=changes["status"].mask(has_other_bands, "not comparable")
    )
    successions = _successions(set(old.tariffs["tariff"]), set(new.tariffs["tariff"]))
    if successions.empty:
        return changes
    replaced = changes[changes["status"] == "withdrawn"].drop(columns="new").merge(successions, on="tariff")
    equivalents = pd.concat([_renamed_rates(successions, new), _successor_rates(old, new, old_year, new_year)])
    replaced = replaced.merge(equivalents, how="left", on=[*_RATE, "successor"])
    replaced["change"] = (replaced["new"] - replaced["old"]).round(_DECIMALS)
    replaced["status"] = replaced["new"].isna().map({True: "not comparable", False: "changed"})
    compared = pd.MultiIndex.from_frame(replaced[["successor", "component"]])
    is_covered = pd.MultiIndex.from_frame(changes[_RATE]).isin(compared) | (
        changes["tariff"].isin(successions["successor"]) & changes["component"].isin(COMPONENTS[:3])
    )
    others = changes[~changes["tariff"].isin(successions["tariff"]) & ~is_covered]
    return pd.concat([replaced[replaced["change"] != 0], others], ignore_index=True)[[*changes.columns, "successor"]]


def _reversed(changes: pd.DataFrame) -> pd.DataFrame:
    status = changes["status"].replace({"added": "withdrawn", "withdrawn": "added"})
    return changes.assign(old=changes["new"], new=changes["old"], change=-changes["change"], status=status)


def _year_of(tariffs: TariffSet) -> str:
    """The charging year of a set of tariffs: as stated, or else the latest year that has the most of them."""
    if tariffs.year:
        return max(tariffs.year, FIRST_YEAR)
    years = map(year_starting, range(int(FIRST_YEAR[:4]), int(latest_known_year()[:4]) + 1))
    return max(years, key=lambda year: (tariffs.tariffs["tariff"].isin(tariff_names(year)).sum(), year))


def _workspace() -> Workspace:
    return Workspace(method_graph(), Batch.of_one({}))


def _successions(old: set[str], new: set[str]) -> pd.DataFrame:
    links = _workspace().table("tariff_successions")
    return links.loc[links["tariff"].isin(old - new) & links["successor"].isin(new), ["tariff", "successor", "kind"]]


def _renamed_rates(successions: pd.DataFrame, new: TariffSet) -> pd.DataFrame:
    rates = pd.DataFrame([(*key, rate) for key, rate in rates_of(new.tariffs).items()])
    renamed = successions.loc[successions["kind"] == "renamed", ["tariff", "successor"]]
    return renamed.merge(rates.set_axis(["successor", "component", "new"], axis=1), on="successor")


def _successor_rates(old: TariffSet, new: TariffSet, old_year: str, new_year: str) -> pd.DataFrame:
    """The model `successor_rates`, for a bridge of one step from run 0 to run 1."""
    rates = [
        (run, tariff, component, rate, schemes.get(tariff))
        for run, (side, schemes) in enumerate(
            [(old, schemes_of_tariffs(old_year)), (new, schemes_of_tariffs(new_year))]
        )
        for (tariff, component), rate in rates_of(side.tariffs).items()
    ]
    review_rates = pd.DataFrame(rates, columns=["run", *_RATE, "rate", "scheme"])
    workspace = _workspace()
    workspace.supply(
        "review_rates", review_rates.assign(scenario=0, unrounded_rate=review_rates["rate"], gap_to_record=0.0)
    )
    workspace.supply("review_splits", _splits(old, old_year).assign(scenario=0, run=0))
    step = {"scenario": 0, "later_run": 1, "position": 1, "previous_run": 0, "run": 1}
    workspace.supply("bridge_runs", pd.DataFrame([step]))
    equivalents = workspace.table("successor_rates")
    return equivalents[[*_RATE, "successor"]].assign(new=equivalents["rate"].round(_DECIMALS))


def _splits(old: TariffSet, year: str) -> pd.DataFrame:
    """The old year's `rate_splits`. From a file of rates, only tariffs with a rate for each time band have any."""
    if old.calculation:
        return old.calculation.workspace.table("rate_splits")
    if old.issue and len(issued := old.issue.tables(["rate_splits"])["rate_splits"]):
        return issued
    rows = [
        {"user_type": row["user_type"], "component": component, "band_component": component, "share": 1.0}
        for row in user_types_in(year)
        if row["basis"] == "bands"
        for component in rule_table("scheme_bands").column("component")
    ]
    return pd.DataFrame(rows)
