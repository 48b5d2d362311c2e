"""One pass of the method over every year and bridge step of a review pack. `sql/review/` reports on its results."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import pandas as pd
import pyarrow as pa

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.steps import Step
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.forecast_and_bridge.bridge import with_bridges
from cdcm_pipeline.method.forecast_and_bridge.recorded_years import RecordedYear, supply_records
from cdcm_pipeline.method.forecast_and_bridge.stored_inputs import batch_of
from cdcm_pipeline.problems import InputError
from cdcm_pipeline.rules.years import dated_rules, has_profile_classes, latest_known_year, rules_in_force, year_of
from cdcm_pipeline.study.commentary import read_commentary
from cdcm_pipeline.study.loading import years_of
from data_contracts.batch import Batch, Finding

_TARGETS = ("revenue_reconciliation",)

# The tables that are copied out of the pass, each from the model `<name>_of_pass` in `sql/review_pass/`.
_COPIED_TABLES = {
    "review_runs": "Each run of the review pack, a year or a bridge step, with its revenue.",
    "bridge_runs": "The two runs whose difference is each step of each bridge.",
    "review_rates": "Every rate of every run, before and after rounding.",
    "review_splits": "Before 2021/22, the share of each unit rate's units in each time band, in each year.",
    "review_revenues": "What each rate raises in each year.",
    "review_residuals": "Each residual group in each year, and whether it reached a floor.",
}


def run_with_bridges(
    graph: Graph, years: Batch, pairs: Sequence[tuple[int, int]], records: Sequence[RecordedYear] = ()
) -> Workspace:
    """Calculate some years and the bridges between them. Each has an `owner`: the year whose review pack it is for."""
    batch, bridges = with_bridges(years, pairs)
    runs = Workspace(graph, batch)
    runs.build("asset_scaling")
    # Nearly every year is unscaled, so the factors are not sought in a pass of their own.
    query = "select scenario, scaling_factor from asset_scaling where is_searched and scaling_factor < 1"
    if found := dict(runs.db.rows(query)):
        parameters = years.tables["parameters"]
        factors = parameters["scenario"].map(found).fillna(parameters["asset_scaling"])
        scaled = replace(years, tables=years.tables | {"parameters": parameters.assign(asset_scaling=factors)})
        return run_with_bridges(graph, scaled, pairs, records)
    runs.build(*_TARGETS, "residual_floors")
    numbers, restated = batch.scenarios["scenario"], [run for record in records for run in record.runs[1:]]
    listed = batch.scenarios.assign(
        is_year=numbers.isin(years.scenarios["scenario"]) & ~numbers.isin(restated),
        recorded_run=numbers.map(supply_records(runs, records)),
    )
    runs.supply("pass_runs", listed.astype({"scenario": "int32", "owner": "int32", "recorded_run": "Int32"}))
    runs.supply("pass_bridges", bridges)
    return runs


def table_of_pass(runs: Workspace, name: str) -> pa.Table:
    runs.build(f"{name}_of_pass", checked=False)
    return runs.db.arrow(f"from {name}_of_pass")


def _review_pass(workspace: Workspace) -> Workspace:
    db, owners = workspace.db, workspace.batch.scenarios
    years = batch_of(db.frame("from earlier_inputs union all from forecast_inputs"), owners)
    restated = batch_of(db.frame("from restated_inputs"), owners)
    if len(restated):
        years = Batch.joined([years, restated.copies(restated.scenarios["scenario"].tolist(), len(years))])
    # Each year's runs: its own, and then any that restates it. A bridge starts from the last, and ends at the first.
    runs: dict[tuple[int, str], list[int]] = {}
    for run in years.scenarios.to_dict("records"):
        runs.setdefault((run["owner"], run["year"]), []).append(run["scenario"])
    records = []
    for _, rates in db.frame("from recorded_rates").groupby(["scenario", "year"]):
        owner, year = int(rates["scenario"].iloc[0]), rates["year"].iloc[0]
        records.append(RecordedYear(owner, year, rates, runs.setdefault((owner, year), [])))
    pairs = [
        (runs[old][-1], runs[new][0])
        for old, new in pairwise(sorted(runs))
        if old[0] == new[0] and runs[old] and runs[new]
    ]
    return run_with_bridges(workspace.graph, years, pairs, records)


def _copy_from_pass(name: str, workspace: Workspace) -> list[Finding]:
    runs = workspace.once(_review_pass)
    workspace.db.load(name, table_of_pass(runs, name))
    return list(_findings_in(runs, workspace)) if name == "review_runs" else []


def _findings_in(runs: Workspace, workspace: Workspace) -> Iterator[Finding]:
    """An error for a run that failed, and a warning for a forecast year that misses its target.

    With no forecast the later years only hold this year's inputs, and are not worth a warning.
    """
    about = runs.batch.scenarios.set_index("scenario").to_dict("index")
    for error in {about[each.scenario]["owner"]: each for each in reversed(runs.first_errors())}.values():
        run = about[error.scenario]
        message = f"The review pack cannot calculate {run['year']}, or the bridge to it. {error.message}"
        yield Finding(run["owner"], message, table="forecast")
    packs = workspace.batch
    own_years = dict(zip(packs.scenarios["scenario"], packs.scenarios["year"], strict=True))
    is_year = dict(runs.db.rows("select scenario, is_year from pass_runs"))
    with_forecast = {scenario for (scenario,) in workspace.db.rows("select scenario from forecast")}
    for warning in runs.findings["nothing_is_left_over"]:
        run = about[warning.scenario]
        if is_year[warning.scenario] and run["owner"] in with_forecast and run["year"] > own_years[run["owner"]]:
            yield Finding(run["owner"], f"In the forecast for {run['year']}: {warning.message}", "warning", "forecast")


def _value_text(value: object) -> str:
    return "yes" if value is True else "no" if value is False else str(value)


def _load_rules(workspace: Workspace) -> None:
    rows = []
    query = "select scenario, year, rules_year, matching_method from review_runs where is_year"
    runs = workspace.db.rows(query)
    with_old_years = {scenario for scenario, _, rules_year, _ in runs if has_profile_classes(rules_year)}
    for scenario, year, rules_year, method in runs:
        for name, rule in rules_in_force(rules_year).items():
            if rule.is_historic and scenario not in with_old_years:
                continue
            value, reference, sentence = _value_text(rule.value), rule.reference, rule.sentence
            since = year_of(rule.changed_on)
            if name == "residual_method" and method != value:
                since = year
                value, reference = method, "the parameter residual_method"
                sentence = (
                    dated_rules()[name]["sentences"][method] + " This is the study's choice, not the year's rule."
                )
            is_assumed = rules_year > latest_known_year()
            rows.append((scenario, year, name, value, rule.description, reference, is_assumed, sentence, since))
    texts = dict.fromkeys(["year", "rule", "value", "description", "reference"], "str")
    dtypes = {"scenario": "int32", **texts, "is_assumed": "bool", "sentence": "str", "since_year": "str"}
    workspace.db.load("review_rules", pd.DataFrame(rows, columns=list(dtypes)).astype(dtypes))


def _commentaries(workspace: Workspace) -> tuple[list[tuple[int, str]], list[Finding]]:
    texts, findings = [], []
    for scenario, year in years_of(workspace.batch).items():
        try:
            commentary = read_commentary(year)
        except InputError as error:
            findings += [Finding(scenario, each.message, file=each.file) for each in error.problems]
            continue
        if commentary:
            workspace.input_files[commentary.file] = commentary.sha256
            texts.append((scenario, commentary.text))
    return texts, findings


def _load_commentary(workspace: Workspace) -> list[Finding]:
    texts, findings = _commentaries(workspace)
    workspace.db.load(
        "analyst_commentary",
        pd.DataFrame(texts, columns=["scenario", "text"]).astype({"scenario": "int32", "text": "str"}),
    )
    return findings


_review_step = partial(Step, group="review", law="Schedule 20 ¶1.1")

_pass_step = partial(Step, group="review_pass", build=None)

REVIEW_STEPS = [
    _pass_step(
        name="pass_runs", description="Each scenario of the pass, and the year whose review pack it belongs to."
    ),
    _pass_step(name="pass_records", description="Each year whose rates are on record, as a run of its own."),
    _pass_step(name="pass_recorded_rates", description="The rates of those runs."),
    _pass_step(name="pass_bridges", description="The scenarios before and after each step of each bridge."),
    *(
        _review_step(
            name=name,
            description=description,
            build=partial(_copy_from_pass, name),
            inputs=(
                "earlier_inputs",
                "restated_inputs",
                "recorded_rates",
                "forecast_inputs",
                "forecast",
                "bridge_steps",
            ),
            reruns=(*_TARGETS, f"{name}_of_pass"),
        )
        for name, description in _COPIED_TABLES.items()
    ),
    _review_step(
        name="review_rules",
        description="The dated rules in force in each year of the review pack.",
        build=_load_rules,
        inputs=("review_runs",),
        reruns=("year_rules",),
    ),
    _review_step(
        name="analyst_commentary",
        description="The analyst's own commentary.md, as written.",
        build=_load_commentary,
        outside=lambda workspace: digest(_commentaries(workspace)),
    ),
]
