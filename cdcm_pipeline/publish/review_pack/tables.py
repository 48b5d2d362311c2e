"""The review pack's tables, set out for reading. The workbook, the CSV files and the report all start from these."""

from dataclasses import dataclass

import pandas as pd

from cdcm_pipeline.engine.fingerprints import digest, product_version
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.csv_writing import csv_chunks, write_csv
from cdcm_pipeline.method.input_changes import as_listed
from cdcm_pipeline.method.plausibility.findings import accepted_findings
from cdcm_pipeline.problems import Problem, ranked
from cdcm_pipeline.rules.column_words import capitalised
from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS
from cdcm_pipeline.study.identity import IDENTITY_TABLES, Identity
from data_contracts.inputs import INPUTS
from data_contracts.inputs.volumes import TARIFFS

REVIEW_TABLES = (
    *IDENTITY_TABLES, "earlier_inputs", "forecast_inputs", "review_runs", "review_rates", "review_revenues",
    "review_rules", "typical_bills", "rate_bridges", "bill_bridges", "revenue_statements", "review_commentary",
    "analyst_commentary", "bridge_steps", "bridge_runs", "input_findings", "rate_changes",
    "payer_revenues", "revenue_reconciliation", "forecast", "edcm_revenues", "edcm_tariffs", "recorded_rates",
    "accepted_findings", "input_changes",
)  # fmt: skip
GAP_STEP = "gap to record"
DISCLAIMER = (
    "This review pack is cdcm-pipeline's own design. It does not follow the DCUSA Panel's template, "
    "and does not claim to satisfy Schedule 20. Money is in each year's own prices."
)


@dataclass(frozen=True)
class ReviewPack:
    identity: Identity
    years: list[str]
    # For each earlier year whose rates are on record, where they are from. The other years are calculated.
    records: dict[str, str]
    bridge_steps: list[str]
    cover: pd.DataFrame
    inputs: pd.DataFrame
    tariffs: pd.DataFrame
    typical_bills: pd.DataFrame
    revenue: pd.DataFrame
    revenue_by_tariff: pd.DataFrame
    bridge: pd.DataFrame
    commentary: pd.DataFrame
    input_changes: pd.DataFrame

    def role_of(self, year: str) -> str:
        return (
            "history"
            if year < self.identity.year
            else "forecast"
            if year > self.identity.year
            else self.identity.status
        )

    def has_inputs(self, year: str) -> bool:
        return year in self.revenue


def records_of(workspace: Workspace) -> dict[str, str]:
    """The source of each earlier year's rates, if they are on record."""
    return dict(workspace.db.rows("select distinct year, source from recorded_rates order by year"))


def basis_of(records: dict[str, str], year: str) -> str:
    """Where an earlier year's tariffs come from, as words that follow "The tariffs are"."""
    return f"those of {records[year]}" if year in records else "calculated from the study, as no issue was found"


def warnings_of(workspace: Workspace) -> list[Problem]:
    """Every warning raised before the review pack is written."""
    return ranked(workspace.problems(workspace.graph["review_pack_csv"].follows))


def review_pack(workspace: Workspace) -> ReviewPack:
    return workspace.once(_gather)


def write_review_csv(workspace: Workspace) -> None:
    for name, rows in vars(review_pack(workspace)).items():
        if isinstance(rows, pd.DataFrame):
            write_csv(
                workspace.folder_for("review_pack_csv") / "review_pack" / f"{name}.csv",
                rows,
                DECIMALS if name == "tariffs" else None,
            )


def _in_order(rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    orders = {"tariff": TARIFFS, "component": ["typical bill", *COMPONENTS], "input_table": list(INPUTS)}

    def places(names: pd.Series) -> pd.Series:
        order = orders.get(str(names.name))
        return names.map({name: place for place, name in enumerate(order)}) if order else names

    return rows.sort_values(list(columns), key=places, kind="stable", ignore_index=True)


def _across(rows: pd.DataFrame, down: list[str], across: str, value: str, order: list[str]) -> pd.DataFrame:
    wide = rows.pivot(index=down, columns=across, values=value).reindex(columns=order)
    return _in_order(wide.rename_axis(columns=None).reset_index(), *down)


def _gather(workspace: Workspace) -> ReviewPack:
    db, identity = workspace.db, Identity.of(workspace)
    years = [year for (year,) in db.rows("select year from review_runs where is_year order by year")]
    inputs = _inputs(workspace)
    years_with_inputs = sorted(set(inputs["year"]))
    records = records_of(workspace)
    rates = db.frame(
        "select year, tariff, component, rate from review_rates join review_runs using (scenario, run) where is_year"
    )
    bridges = db.frame(
        """
        select year, tariff, 'typical bill' as component, bill_unit as unit, step, change from bill_bridges
        union all
        select year, tariff, component, unit, step, change from rate_bridges join components using (component)
        """
    )
    steps = [
        *([GAP_STEP] if (bridges["step"] == GAP_STEP).any() else []),
        *workspace.db.frame("from bridge_steps semi join bridge_runs using (position) order by position")["step"],
        "rounding",
    ]
    bridge = _across(bridges, ["year", "component", "tariff", "unit"], "step", "change", steps).fillna(
        dict.fromkeys(steps, 0)
    )
    revenue = _across(
        workspace.table("revenue_statements"), ["position", "line"], "year", "amount_gbp", years_with_inputs
    )
    return ReviewPack(
        identity,
        years,
        records,
        steps,
        _cover(workspace, identity, years, records, inputs),
        inputs,
        _across(rates, ["year", "tariff"], "component", "rate", COMPONENTS),
        workspace.table("typical_bills").drop(columns=["scenario", "tariff_position", "moved_gbp"]),
        revenue.drop(columns="position").fillna(0),
        _across(workspace.table("review_revenues"), ["tariff", "component"], "year", "raised_gbp", years_with_inputs),
        bridge.assign(movement=bridge[steps].sum(axis=1).round(9))[
            ["year", "tariff", "component", "unit", *steps, "movement"]
        ],
        _commentary(workspace, identity, records),
        as_listed(workspace.table("input_changes")),
    )


def _inputs(workspace: Workspace) -> pd.DataFrame:
    """The pack's table of inputs, with a row for each cell and year."""
    cells = workspace.db.frame("from earlier_inputs union all from forecast_inputs")
    keys = {(name, part) for name, contract in INPUTS.items() for part in contract.key}
    cells = cells[[pair not in keys for pair in zip(cells["input_table"], cells["input_column"], strict=True)]]
    columns = [
        INPUTS[table].columns[name] for table, name in zip(cells["input_table"], cells["input_column"], strict=True)
    ]
    cells = cells.assign(
        unit=[column.unit for column in columns], tariff=cells["row_key"].where(cells["row_key"].isin(TARIFFS))
    )
    ordered = _in_order(cells, "input_table", "tariff", "row_key", "input_column", "year")
    ordered = ordered.rename(
        columns={"input_table": "table", "row_key": "row", "input_column": "column", "amount": "value"}
    )
    return ordered[["table", "row", "column", "unit", "year", "value", "text", "status", "reason"]]


def _cover(
    workspace: Workspace, identity: Identity, years: list[str], records: dict[str, str], inputs: pd.DataFrame
) -> pd.DataFrame:
    rules = workspace.db.rows(
        """
        select
            year,
            string_agg(rule || ' = ' || value, '; ' order by rule)
            || if(bool_or(is_assumed), '. None are on record for this year, so the latest are assumed.', '')
            || if(any_value(rules_year) != year, '. Kept from ' || any_value(rules_year) || ', with its tariffs.', '')
        from review_rules join review_runs using (scenario, year)
        where is_year and rule not like 'prints_%' group by year order by year
        """
    )
    lines = [
        ("Company", identity.company),
        ("Area", identity.area),
        ("Charging year", identity.year),
        ("Status", identity.status),
        ("Years", ", ".join(years)),
        *((f"Tariffs, {year}", capitalised(basis_of(records, year))) for year in years if year < identity.year),
        ("About this pack", DISCLAIMER),
        ("Product version", product_version()),
        ("Input fingerprint", digest(*csv_chunks(inputs))),
        *((f"Rules, {year}", text) for year, text in rules),
        *(("Warning", each.line) for each in warnings_of(workspace)),
        *(("Accepted finding", line) for line in accepted_findings(workspace)),
    ]
    return pd.DataFrame(lines, columns=["item", "value"])


def _commentary(workspace: Workspace, identity: Identity, records: dict[str, str]) -> pd.DataFrame:
    bases = [(year, "figures", "Record", f"The tariffs are {basis_of(records, year)}.") for year in records]
    drawn = [
        (row["year"], "figures", row["topic"], row["sentence"])
        for row in workspace.table("review_commentary").to_dict("records")
    ]
    own = [
        (identity.year, "analyst", "Commentary", line)
        for (text,) in workspace.db.rows("select text from analyst_commentary")
        for line in text.splitlines()
        if line.strip()
    ]
    return pd.DataFrame([*bases, *drawn, *own], columns=["year", "source", "topic", "text"], dtype="str")
