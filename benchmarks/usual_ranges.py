"""Measures the usual ranges from real areas' inputs, and writes `rules/usual_ranges/measured.csv`.

python -m benchmarks.usual_ranges STUDY [STUDY ...]

With `--leave-one-out` it writes nothing, but checks each area against ranges that are measured from the others.
"""

import csv
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.calculate import calculate_with_warnings
from cdcm_pipeline.problems import Problem, number_text
from cdcm_pipeline.rules import usual_ranges
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, components_of, tariff_list, tariff_names
from cdcm_pipeline.rules.usual_ranges import AREA_MWH, OTHER_MWH, SERVICE, RangeList, UsualRange
from cdcm_pipeline.study.folders import find_years
from cdcm_pipeline.study.loading import load_years
from data_contracts.inputs import INPUTS

_TABLES = [
    "parameters", "network_levels", "peaking_probabilities", "customer_contributions",
    "service_model_use", "time_band_hours", "volumes", "load_characteristics", "related_mpan_shares",
    "unit_rate_splits", "ldno_discounts", "pcdm_parameters", "pcdm_levels", "pcdm_costs", "target_revenue",
]  # fmt: skip
# The licence's names for the lines of the allowed revenue. Any other line goes by its kind.
_REVENUE_LINES = [
    "*base demand revenue*", "*annual iteration*", "*rpi true*", "*licence fee*", "*business rates*",
    "*transmission connection point*", "*smart meter*", "*ring fence*", "*customer service*", "*quality of service*",
    "*time to connect*", "*innovation*", "*low carbon network*", "*correction*",
]  # fmt: skip
# Lines that follow no pattern from one year to the next.
_ERRATIC = ("*correction*", "supplier_of_last_resort")

# The least margin beyond the real values, as a factor below and above. Northern Scotland, which is not among them,
# spends far more on each MWh than any area that is, so money has the most room above.
_MARGINS = {"money": (1.9, 2.2), "share of area": (2, 2), "proportion": (1.9, 1.9), "other": (1.25, 1.25)}
_OWN_MARGINS = {"loss_factor": 1.04, "power_factor": 1.06, "annuity_years": 1.15, "network_model_mw": 2.0}
_OWN_MARGINS |= {"hours": 1.6, "discount": 1.6, "share": 2.0, "red": 1.4, "amber": 1.4, "green": 2.0, "black": 2.0}
# A share that is given by fewer areas than this is no guide to another's.
_FEWEST_AREAS = 4
# A tariff with under this share of an area's units is too small to judge.
_SMALL_TARIFF = 0.001
# A difference under this is ignored: in a share, and in £ for each MWh of a revenue line or a PCDM cost.
_SHARE_NOISE, _MONEY_NOISE = 0.07, 0.1
_SHARE_TABLES = ("peaking_probabilities", "customer_contributions", "related_mpan_shares", "unit_rate_splits")


def _measure_of(table: str, name: str) -> str:
    """What a column or parameter is divided by, so that it holds for an area of any size."""
    if name == "asset_cost_gbp":
        return "network_model_mw"
    if table == "service_model_use":
        return SERVICE
    grows_with_area = INPUTS[table].columns[name].unit.startswith(("£", "GWh"))
    return AREA_MWH if grows_with_area or table == "volumes" else ""


def observations(studies: Iterable[Path]) -> pd.DataFrame:
    """Every input of every year, with the scale that the product itself would judge it by."""
    probes = [
        UsualRange(table, *((name, "value") if INPUTS[table].by_parameter else ("*", name)), per, 1, 1)
        for table in (*_TABLES, "service_models")  # A service's cost is measured at its weight.
        for name in INPUTS[table].number_columns
        for per in (_measure_of(table, name), *([OTHER_MWH] if table == "volumes" else []))
    ]
    with _using(chosen=[], measured=probes):
        cells = pd.concat(map(_observed, studies), ignore_index=True)
    cells = cells.drop_duplicates(["area", "year", "input_table", "row_key", "input_column", "per"])
    return cells.assign(
        scenario=cells["area"] + cells["year"],
        ratio=cells["value"] / cells["scale"],
        previous_ratio=cells["previous_value"] / cells["scale"],
    )


def _observed(study: Path) -> pd.DataFrame:
    workspace = Workspace(method_graph(), load_years(find_years(study)).batch)
    cells = workspace.table("input_indicators").query("expectation == 'usual_range'")
    return cells.merge(workspace.table("input_values")).merge(workspace.table("scenarios"))


@contextmanager
def _using(**lists: list[UsualRange]) -> Iterator[None]:
    """A context in which the product has other `chosen` and `measured` ranges."""
    usual_ranges.default_ranges.cache_clear()
    try:
        with patch.object(usual_ranges, "read_ranges", lists.get):
            yield
    finally:
        usual_ranges.default_ranges.cache_clear()


def _limits(ratios: pd.Series, margins: tuple[float, float]) -> tuple[float, float]:
    """A low and a high limit beyond nearly all the real values, by a margin that grows with their spread."""
    tail = 0.02 if len(ratios) > 60 else 0
    low, high = ratios.quantile(tail, interpolation="lower"), ratios.quantile(1 - tail, interpolation="higher")
    spread = min((high / low) ** 0.3, 2) if low > 0 else 1.5
    below, above = (max(margin, spread) for margin in margins)
    return low / below if low > 0 else low * above, high * above if high > 0 else high / below


def _change(cells: pd.DataFrame, noise: float | np.ndarray, least: float) -> float:
    """A factor on the year before that real inputs seldom pass, but that a stray digit always does."""
    moved = cells[(cells["ratio"] * cells["previous_ratio"] > 0)]
    is_heard = ((cells["ratio"] - cells["previous_ratio"]).abs() > noise)[moved.index]
    factors = np.exp(np.log(moved["ratio"] / moved["previous_ratio"]).abs()).where(is_heard, 1)
    return float(np.clip(factors.quantile(0.99) ** 1.3, least, 5)) if len(factors) else 3


def _plain_ranges(table: str, cells: pd.DataFrame) -> Iterator[UsualRange]:
    cells = cells.assign(name=cells["kind" if table == "service_model_use" else "row_key"])
    for (name, column, per), own in cells.groupby(["name", "input_column", "per"]):
        given = own.loc[own["ratio"].abs() > 1e-9, "ratio"]
        if given.empty:
            continue
        field = INPUTS[table].columns[str(name if INPUTS[table].by_parameter else column)]
        margin = _OWN_MARGINS.get(field.name)
        is_money = field.unit.startswith(("£", "GWh")) or per == SERVICE
        low, high = _limits(given, (margin, margin) if margin else _MARGINS["money" if is_money else "other"])
        is_share = table in _SHARE_TABLES or field.name in (
            "diversity",
            "kvar_per_kva",
            "direct_132kv_hv_share",
            "coincidence_factor",
        )
        noise = _SHARE_NOISE if is_share else _MONEY_NOISE if table == "pcdm_costs" else 0
        peers = own if INPUTS[table].by_parameter else cells[cells["input_column"] == column]
        change: float | None = _change(peers, noise, 2 if is_money else margin or 1.5)
        change = None if per == SERVICE else change  # chosen.csv has it, for every model.
        if table in _SHARE_TABLES and own.loc[given.index, "area"].nunique() < _FEWEST_AREAS:
            low, high = 0, 1
        high = min(high, field.limits.get("le", high))
        # A level or a kind of cost that some areas do not have. Scotland has no 132kV.
        may_be_zero = len(given) < len(own) or table in ("pcdm_costs", "customer_contributions")
        yield UsualRange(table, str(name), str(column), str(per), low, high, may_be_zero, change, noise or None)
        if per == SERVICE:
            yield UsualRange("service_models", str(name), "cost_gbp", SERVICE, low, high)
    if table == "pcdm_costs":
        yield UsualRange(
            table, "*", "amount_gbp", AREA_MWH, *_limits(cells["ratio"], _MARGINS["money"]), False, 3, _MONEY_NOISE
        )


def _revenue_ranges(cells: pd.DataFrame) -> Iterator[UsualRange]:
    patterns = RangeList(UsualRange("", row, "") for row in ("Total", *_REVENUE_LINES))
    names = [
        next((each.row for each in patterns.covering("", [row], "") if kind in ("allowed", "")), kind)
        for row, kind in zip(cells["row_key"], cells["kind"], strict=True)
    ]
    groups = dict(list(cells.groupby(pd.Series(names, cells.index))))
    # A kind other than `allowed` comes first, so that it decides even for a line that has one of the licence's names.
    for name in sorted(groups, key=lambda name: (name == "allowed", "*" in name)):
        own = groups[name]
        is_whole = name in ("Total", _REVENUE_LINES[0])
        low, high = _limits(own["ratio"], _MARGINS["money"])
        if name == "allowed":  # Any line at all, up to the whole revenue.
            every = [_limits(each["ratio"], _MARGINS["money"]) for each in groups.values()]
            low, high = min(each[0] for each in every), max(each[1] for each in every)
        # chosen.csv has the limit on the change in the total.
        change = None if name in (*_ERRATIC, "Total") else _change(own, _MONEY_NOISE, 1.4) if is_whole else 4
        noise = None if is_whole else _MONEY_NOISE if name == "outside_cdcm" else 2 * _MONEY_NOISE
        yield UsualRange("target_revenue", str(name), "amount_gbp", AREA_MWH, low, high, False, change, noise)


def _volume_ranges(cells: pd.DataFrame) -> Iterator[UsualRange]:
    tariffs = pd.DataFrame(tariff_list().rows).drop_duplicates("tariff")
    cells = cells.merge(
        tariffs[["tariff", "all_the_way_tariff", "user_type", "boundary"]], left_on="row_key", right_on="tariff"
    )
    # A volume that its tariff does not charge for, such as unmetered MPANs, feeds no rate.
    charged_on = {row["volume"]: row["component"] for row in rule_table("components").rows}
    pairs = zip(cells["tariff"], cells["input_column"], strict=True)
    cells = cells[[charged_on[column] in components_of(tariff) for tariff, column in pairs]]
    of_area = cells[cells["per"] == AREA_MWH]
    units = of_area[of_area["input_column"].str.endswith("mwh")].groupby(["scenario", "tariff"])["ratio"].sum()
    cells = cells.join(units.rename("share_of_units"), on=["scenario", "tariff"])
    of_area = cells[cells["per"] == AREA_MWH]
    is_ldno = of_area["boundary"] != ALL_THE_WAY
    names = of_area["tariff"].mask(is_ldno, "LDNO: " + of_area["user_type"])
    for (name, column), own in of_area.groupby([names, "input_column"]):
        family = of_area[(of_area["user_type"] == own["user_type"].iloc[0]) & (of_area["input_column"] == column)]
        if family["value"].max() < 1:
            continue
        # What this column would hold in a tariff that is too small to judge.
        like = own if own["share_of_units"].mean() > _SMALL_TARIFF else family
        noise = _SMALL_TARIFF * like["ratio"].sum() / max(like["share_of_units"].sum(), _SMALL_TARIFF / 100)
        noise = max(noise, _SMALL_TARIFF / 5 if column != "mpans" else 0)
        low, high = _limits(own["ratio"], _MARGINS["share of area"])
        is_generation = own["tariff"].isin(tariff_names(is_generation=True)).any()
        is_main = own["share_of_units"].min() > 5 * _SMALL_TARIFF and "LDNO" not in str(name) and low > 0
        is_main = is_main and not is_generation
        # Embedded networks, generation and off-peak load differ greatly between areas, and are growing.
        lowest, highest = (low, high) if is_main else (None, max(6 * own["ratio"].max(), 5 * noise))
        change = 2 if is_main and str(column).endswith(("mwh", "mpans")) else 4
        yield UsualRange("volumes", str(name), str(column), AREA_MWH, lowest, highest, False, change, noise)
    judged = cells[(cells["per"] == OTHER_MWH) & (cells["share_of_units"] > _SMALL_TARIFF / 4)]
    for (name, column), own in judged.groupby(["all_the_way_tariff", "input_column"]):
        given = own.loc[own["ratio"] > 1e-12, "ratio"]
        if own.loc[given.index, "area"].nunique() >= _FEWEST_AREAS:
            low, high = _limits(given, _MARGINS["proportion"])
            yield UsualRange(
                "volumes", f"Any boundary: {name}", str(column), OTHER_MWH, low, high, len(given) < 0.95 * len(own)
            )


def measured_ranges(cells: pd.DataFrame) -> list[UsualRange]:
    special = {"volumes": _volume_ranges, "target_revenue": _revenue_ranges}
    ranges: list[UsualRange] = []
    for table in _TABLES:
        if len(own := cells[cells["input_table"] == table]):
            ranges += special[table](own) if table in special else _plain_ranges(table, own)
    return ranges


def _text(value: object) -> object:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else ""
    return number_text(value, 3).replace(",", "") if isinstance(value, float) else value


def leaving_out(cells: pd.DataFrame, area: str) -> AbstractContextManager[None]:
    """A context in which the product's ranges are measured on the other areas alone."""
    return _using(chosen=usual_ranges.read_ranges("chosen"), measured=measured_ranges(cells[cells["area"] != area]))


def held_out_findings(cells: pd.DataFrame, studies: list[Path]) -> Iterator[Problem]:
    """The warnings that each area would draw from ranges measured on the other areas alone."""
    for area in cells["area"].unique():
        with leaving_out(cells, area):
            for study in studies:
                yield from calculate_with_warnings(find_years(study, area)).slips


def main(arguments: list[str]) -> None:
    studies = [Path(each) for each in arguments if each != "--leave-one-out"]
    cells = observations(studies)
    if "--leave-one-out" in arguments:
        findings = list(held_out_findings(cells, studies))
        years = cells.drop_duplicates("scenario")["year"].value_counts().sort_index()
        print(*findings, sep="\n")
        print((pd.Series([each.year for each in findings]).value_counts() / years).fillna(0).rename("warnings an area"))
        return
    ranges = measured_ranges(cells)
    with (usual_ranges.FOLDER / "measured.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([UsualRange._fields, *(map(_text, each) for each in ranges)])


if __name__ == "__main__":
    main(sys.argv[1:])
