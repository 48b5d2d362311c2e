"""The recipes in CONTRIBUTING.md, followed on a copy of the product. What they add is carried everywhere."""

import pickle
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from cdcm_pipeline.engine.graph import Graph
from cdcm_pipeline.engine.sql_files import SqlFile, SqlStep
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.method.forecast_and_bridge import bridge
from cdcm_pipeline.rules import years
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.study.model_inputs import TARIFF_TARGETS, used_tables
from data_contracts.inputs import INPUTS
from tests.support import (
    ROOT,
    append,
    errors_of,
    make_plain_year,
    next_year,
    read,
    run_cdcm,
    set_parameter,
    swap,
    table,
    write,
)

CONTRACTS = """
    import pandera.pandas as pa

    from data_contracts.contract import Contract, field


    class Costs(pa.DataFrameModel):
        "Further costs."

        item: str = field("Any name.")
        amount_gbp: float = field("Amount.", unit="£/year")


    NAMES = ("extra_costs", "extra_faults", "extra_assets")
    CONTRACTS = [Contract(name, Costs, key=("item",), inherited=False) for name in NAMES]
"""
RULE = """
storm_share:
  description: The share of storm costs that counts as an operating cost.
  sentences:
    0: Storm costs are not recovered.
    0.6: Most storm costs are recovered.
  values:
    - {from: 2010-04-01, value: 0, reference: Not yet}
    - {from: 2027-04-01, value: 0.6, reference: A made-up change}
"""
MODEL = """
    -- The storm costs that are recovered.
    -- Law: A made-up change
    -- Key: scenario
    -- When: storm_share
    select scenario, storm_share * storm_costs_gbp as amount_gbp from parameters join year_rules using (scenario)
"""
PARAMETER = '    storm_costs_gbp: float = field("Storm costs.", unit="£/year", optional=True, blank=0)\n'
STEP = "  - [storms, storm costs, [], [storm_costs_gbp]]\n"
# Each model that reads a new table, the term that the table is added to, and the clause that it is joined after.
READERS = [
    ("network/operating_rates.sql", "extra_costs", "parameters.direct_costs_gbp +", "join parameters using (scenario)"),
    ("network/operating_rates.sql", "storm_costs", "parameters.direct_costs_gbp +", "join parameters using (scenario)"),
    ("portfolio/pcdm_level_costs.sql", "extra_faults", "coalesce(coded.amount_gbp, 0)", "from uncoded"),
    ("edcm/edcm_site_assets.sql", "extra_assets", "years.loss_factor *", "from edcm_site_years as years"),
]
# It leaves its results in a file, since the changed product cannot share this process.
SCRIPT = """
import pickle, sys, pandas as pd, cdcm_pipeline as cdcm

def what_if(result, *rows):
    return result.scenarios(pd.DataFrame(rows, columns=["scenario", "file", "row", "column", "change", "value"]))

study = sys.argv[1]
north, ehv = cdcm.calculate(study, area="north"), cdcm.calculate(study, area="ehv")
later = cdcm.calculate(study, area="north", year="2027-28")
found = {
    "north": north.tariffs,
    "storm_costs": north.table("storm_costs"),
    "parameters": north.table("parameters"),
    "idle": cdcm.calculate(study, area="north", year="2026-27").table("storm_costs"),
    "what_ifs": what_if(
        later,
        ("same", "volumes", "*", "mpans", "grow", 0),
        ("none", "extra_costs", "*", "amount_gbp", "set", 0),
        ("none", "parameters", "storm_costs_gbp", "value", "set", 0),
    ),
    "bridge": cdcm.bridge(f"{study}/north/2026-27", f"{study}/north/2027-28"),
    "ehv": ehv.tariffs,
    "ehv_what_ifs": what_if(
        ehv,
        ("same", "pcdm_parameters", "hv_split", "value", "grow", 0),
        ("no faults", "extra_faults", "*", "amount_gbp", "set", 0),
        ("no assets", "extra_assets", "*", "amount_gbp", "set", 0),
    ),
}
with open(f"{study}/found.pickle", "wb") as file:
    pickle.dump(found, file)
"""


@pytest.fixture(scope="module")
def code(tmp_path_factory):
    """A copy of the product with a new rule, parameter and bridge step, and a new table for each of three models."""
    code = tmp_path_factory.mktemp("code")
    for name in ("cdcm_pipeline", "data_contracts", "sql"):
        shutil.copytree(ROOT / name, code / name)
    rules = code / "cdcm_pipeline" / "rules"
    append(rules / "dated.yaml", RULE)
    swap(rules / "tables" / "bridge_steps.yaml", "  - [service models,", f"{STEP}  - [service models,")
    swap(code / "data_contracts" / "inputs" / "parameters.py", "    company: ", f"{PARAMETER}    company: ")
    write(code / "data_contracts" / "inputs" / "extra.py", CONTRACTS)
    write(code / "sql" / "network" / "storm_costs.sql", MODEL)

    for model, name, term, clause in READERS:
        swap(code / "sql" / model, term, f"coalesce({name}.amount_gbp, 0) + {term}")
        swap(code / "sql" / model, clause, f"{clause}\nleft join {name} using (scenario)")
    return code


@pytest.fixture(scope="module")
def study(example, edcm_year, tmp_path_factory):
    """The area `north`, whose first year has none of the new inputs; and `ehv`, which has a PCDM and a closed loop."""
    study = tmp_path_factory.mktemp("changed")
    year = make_plain_year(example, study / "north" / "2026-27")
    later = next_year(year)
    shutil.copy(year / "parameters.csv", later)
    set_parameter(later, "storm_costs_gbp", 10_000_000)
    ehv = edcm_year(study / "ehv")
    for folder, name, gbp in ((later, "extra_costs", 5e6), (ehv, "extra_faults", 5e6), (ehv, "extra_assets", 50)):
        write(folder / f"{name}.csv", f"item,amount_gbp\nStorms,{gbp}\n")
    return study


@pytest.fixture(scope="module")
def found(code, study):
    ran = subprocess.run([sys.executable, "-c", SCRIPT, study], cwd=code, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    return pickle.loads((study / "found.pickle").read_bytes())


def rates(rows, column=None, value=None):
    return (rows[rows[column] == value] if column else rows)[["unit_rate_1", "fixed"]].fillna(0).to_numpy().tolist()


def test_a_rule_that_starts_as_a_whole_number_keeps_a_later_fraction(found):
    assert found["storm_costs"]["amount_gbp"].tolist() == [0, 6_000_000]


def test_a_model_is_idle_in_a_year_when_the_rule_that_it_names_is_zero(found):
    assert found["idle"].empty


def test_an_optional_parameter_that_a_study_lacks_takes_its_blank_value(found, plain_result):
    assert found["parameters"]["storm_costs_gbp"].tolist() == [0, 10_000_000]
    assert rates(found["north"], "year", "2026-27") == rates(plain_result.tariffs)


def test_a_what_if_carries_a_new_tariff_input_and_can_change_it(found, study, cdcm, tmp_path):
    unchanged = shutil.copytree(study / "north", tmp_path / "north", ignore=shutil.ignore_patterns("extra_*"))
    (unchanged / "2027-28" / "parameters.csv").unlink()
    same, none = (rates(found["what_ifs"], "scenario", name) for name in ("same", "none"))
    assert same == rates(found["north"], "year", "2027-28")
    assert none == rates(cdcm("tariffs", unchanged / "2027-28", "--format", "csv").rows) != same


def test_a_what_if_carries_a_new_table_of_the_pcdm_or_the_edcm_and_can_change_it(found):
    same, *others = (rates(found["ehv_what_ifs"], "scenario", name) for name in ("same", "no faults", "no assets"))
    assert same == rates(found["ehv"])
    assert same not in others


def test_a_step_can_be_placed_anywhere_in_the_bridge_and_any_other_input_gets_its_own(found):
    steps = found["bridge"].query("tariff == 'Domestic Aggregated' and component == 'unit_rate_1'")
    usual = [row["step"] for row in rule_table("bridge_steps").rows[:12]]
    assert steps["step"].tolist() == [*usual[:4], "storms", *usual[4:], "extra costs", "rounding"]
    assert (steps.set_index("step").loc[["storms", "extra costs"], "change"] > 0.05).all()


@pytest.mark.slow
def test_the_new_inputs_are_in_the_review_pack_and_are_frozen_in_an_issue(code, study, tmp_path):
    later, published = study / "north" / "2027-28", tmp_path / "north" / "2027-28"
    run_cdcm("run", later, "--out", tmp_path, cwd=code)
    steps = table(published / "review_pack" / "bridge.csv").set_index(["year", "tariff", "component"])
    assert steps.at[("2027-28", "Domestic Aggregated", "unit_rate_1"), "extra costs"] > 0.05
    assert all(f"storm_share = {share}" in read(published / "review_pack" / "cover.csv") for share in ("0", "0.6"))
    run_cdcm("issue", later, "--out", tmp_path, "--label", "first", cwd=code)
    run_cdcm("verify", published / "issued" / "first", cwd=code)


def test_the_tariffs_read_nothing_that_a_scenario_would_lose():
    """Above the inputs as used, anything from outside the graph must be an input, a rule or the list of scenarios."""
    steps = method_graph().upstream(TARIFF_TARGETS, given=used_tables().values())
    outside = {step.name for step in steps if step.outside and step.group != "rules"}
    assert outside - {"scenarios"} == INPUTS.keys() & used_tables().values()


FAULTY_RULES = {
    "it starts late": ("    - {from: 2010-04-01, value: 0, reference: Not yet}\n", "", "Add an entry from 2010-04-01"),
    "it starts within a year": ("2027-04-01", "2027-01-01", "must start on 1 April"),
    "its entries are out of order": ("2027-04-01", "2009-04-01", "later than the one above"),
    "its values are of two kinds": ("value: 0,", "value: false,", "all numbers, all true or false, or all text"),
    "a value has no sentence": ("value: 0.6", "value: 0.7", "0.7 has no sentence"),
    "an entry has no reference": (", reference: Not yet", "", "from, value and reference"),
}


@pytest.mark.parametrize(("old", "new", "words"), FAULTY_RULES.values(), ids=FAULTY_RULES)
def test_an_incomplete_rule_is_refused_by_name(tmp_path, monkeypatch, old, new, words):
    path = write(tmp_path / "dated.yaml", read(years.DATED_RULES_FILE) + RULE.replace(old, new))
    monkeypatch.setattr(years, "DATED_RULES_FILE", path)
    [error] = errors_of(years.dated_rules.__wrapped__)
    assert (error.row_name, words in error.message) == ("storm_share", True)


@pytest.mark.parametrize(
    ("place", "parameter", "words"),
    [
        (3, "power_facter", "Did you mean 'power_factor'"),
        (3, "power_factor", "two steps"),
        (0, "company", "stay first"),
    ],
)
def test_a_misplaced_step_of_the_bridge_is_refused(monkeypatch, place, parameter, words):
    listed = rule_table("bridge_steps")
    rows = [*listed.rows[:place], {"tables": [], "parameters": [parameter]}, *listed.rows[place:]]
    monkeypatch.setattr(bridge, "rule_table", lambda _: replace(listed, rows=rows))
    [error] = errors_of(bridge.bridge_steps.__wrapped__)
    assert words in error.message


def test_a_header_that_names_no_table_or_rule_is_refused(tmp_path):
    step = SqlStep(SqlFile(write(tmp_path / "model.sql", "-- A test.\n-- When: profile_class\nselect 1")))
    [error] = errors_of(Graph, [step], conditions=method_graph().conditions)
    assert (error.file, "Did you mean 'profile_classes'" in error.message) == (str(step.source_file), True)
