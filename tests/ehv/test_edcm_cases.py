"""The EDCM against four areas, open and closed, and against its worked example."""

import shutil

import pandas as pd
import pytest

from cdcm_pipeline import calculate
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.assemble import method_graph
from cdcm_pipeline.rules.ehv_rates import SITE_RATES
from cdcm_pipeline.study.folders import find_years
from cdcm_pipeline.study.loading import load_years
from cdcm_pipeline.study.model_inputs import edcm_tables
from tests.support import append, call_cdcm, read, table, write

AREAS = ["enwl", "spen-spd", "ukpn-lpn", "wpd-westm"]
CASES = [(area, loop) for area in AREAS for loop in ("open", "closed")]
WORKINGS = [
    "edcm_level_assets", "edcm_site_years", "edcm_charge_1", "edcm_site_assets", "edcm_assets", "edcm_cost_rates",
    "edcm_demand_targets", "edcm_import_rates", "edcm_import_tariffs", "edcm_tariffs", "edcm_revenues",
]  # fmt: skip


@pytest.fixture(scope="module")
def cases(shared, tmp_path_factory):
    study = tmp_path_factory.mktemp("cases")
    for area, loop in CASES:
        year = shutil.copytree(shared / "cases" / "edcm" / area, study / f"{area} {loop}") / "2022-23"
        if loop == "closed":
            append(year / "edcm_parameters.csv", "loop,closed")
            lines = read(year / "target_revenue.csv").splitlines(keepends=True)
            write(year / "target_revenue.csv", "".join(line for line in lines if "outside_cdcm" not in line))
    return study


@pytest.fixture(scope="module")
def rows_of(cases):
    result, tables = calculate(cases), {}

    def rows(name, area, loop):
        if name not in tables:
            tables[name] = result.table(name)
        return tables[name][tables[name]["area"] == f"{area} {loop}"].reset_index(drop=True)

    return rows


@pytest.fixture(scope="module")
def printed(cases):
    return call_cdcm("ehv", "tariffs", cases, "--format", "csv")


def expected(shared, area, loop, name):
    return shared / "cases" / "expected" / "edcm" / area / "2022-23" / ("closed" if loop == "closed" else "") / name


@pytest.mark.parametrize(("area", "loop"), CASES)
def test_every_sites_rates_are_printed_to_the_last_digit(shared, printed, area, loop):
    heading, *lines = read(expected(shared, area, loop, "edcm_tariffs.csv")).splitlines()
    ours = [line.split(",") for line in printed.out.splitlines()]
    assert ",".join(ours[0]) == f"area,year,{heading},import_gbp,export_gbp"
    assert sorted(",".join(cells[2:-2]) for cells in ours if cells[0] == f"{area} {loop}") == sorted(lines)
    assert (f"{area} {loop} 2022-23: the loop is open" in printed.err) == (loop == "open")


@pytest.mark.parametrize(("area", "loop"), CASES)
def test_the_workings(shared, rows_of, area, loop):
    ours = {}
    for name in WORKINGS:
        for row in rows_of(name, area, loop).to_dict("records"):
            ours |= {(step, row.get("site") or row.get("level") or ""): value for step, value in row.items()}
    ours["export_p_per_kva_day", ""] = rows_of("edcm_export_tariffs", area, loop).at[0, "export_p_per_kva_day"]
    sites = rows_of("ehv_residual_charges", area, loop)
    adders = sites.loc[sites["residual_group"].notna() & (sites["shortfall_gbp"] == 0), "adder_p_per_day"]
    wanted = table(expected(shared, area, loop, "edcm_workings.csv")).fillna({"key": ""}).set_index(["step", "key"])
    wanted_adders = wanted.loc["residual_p_per_day", "value"]
    assert sorted(set(adders)) == pytest.approx(sorted(set(wanted_adders)), rel=1e-9)
    others = wanted["value"].drop("residual_p_per_day", level="step").to_dict()
    assert {key: ours[key] for key in others} == pytest.approx(others, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(("area", "loop"), CASES)
def test_the_cdcms_tariffs(shared, rows_of, area, loop):
    wanted = table(expected(shared, area, loop, "tariffs.csv")).set_index("tariff")
    ours = rows_of("tariffs", area, loop).set_index("tariff").loc[wanted.index, wanted.columns]
    pd.testing.assert_frame_equal(ours, wanted, check_exact=True)


@pytest.mark.parametrize("area", AREAS)
def test_the_passes_and_the_settled_discounts(shared, rows_of, area):
    passes = table(expected(shared, area, "closed", "loop.csv"))
    for loop, wanted in (("closed", passes), ("open", passes[:1])):
        ours = rows_of("edcm_passes", area, loop)[passes.columns]
        pd.testing.assert_frame_equal(ours, wanted, check_dtype=False, rtol=1e-12)
    key = ["boundary", "end_user"]
    discounts = table(expected(shared, area, "closed", "ldno_discounts.csv")).set_index(key)["discount"]
    ours = rows_of("ldno_discounts_used", area, "closed").set_index(key)["discount"]
    assert ours.to_dict() == pytest.approx(discounts.to_dict(), rel=1e-12)


def test_the_worked_example(tmp_path):
    year, levels = tmp_path / "north" / "2022-23", ["GSP", "132kV", "132kV/EHV", "EHV", "EHV/HV", "132kV/HV", "HV"]
    write(
        year / "edcm_parameters.csv", "parameter,value\nmethod,fcp\nsuper_red_hours,250\ngeneration_om_gbp_per_kw,0.2"
    )
    write(year / "edcm_levels.csv", "level,nuf_collar,nuf_cap\n" + "".join(f"{each},0.25,2\n" for each in levels[1:6]))
    write(
        year / "edcm_locations.csv",
        "location,next_location,charge_1_gbp_per_kva,net_demand_kw,net_demand_kvar\nBulk,grid,2,,\nGrid,,3,80000,60000",
    )
    sites = {
        "site": ["Works", "Mill", "Engine"],
        "category": [1110, 10, 10],
        "location": "Bulk",
        "capacity_kva": [10_000, 4000, 100],
        "dsm_kva": [2000, 0, 0],
        "super_red_kw_per_kva": [0.6, 0.5, 0],
        "super_red_kvar_per_kva": [0.2, 0, 0.1],
        "import_mwh": [50_000, 10_000, 0],
        "nuf_132kv": [1, None, None],
        "nuf_132kv_ehv": [1, None, None],
        "nuf_ehv": [3, 1, 1],
        "sole_use_assets_gbp": [500_000, 0, 200_000],
        "on_ldno": ["no", "yes", "no"],
        "status": [None, None, "non_final_demand"],
        "export_post_2010_kva": [0, 0, 9900],
        "super_red_export_mwh": [0, 0, 1500],
        "credit_share": [0, 0, 1],
        "gsp_credit_kw": [0, 0, 5000],
    }
    loaded = load_years(find_years(year), edcm_tables(), frames={"edcm_sites": pd.DataFrame(sites)}, require=())
    assert loaded.problems == []
    workspace, loads = Workspace(method_graph(), loaded.batch), [1e6] * 5 + [0, 1e6]
    from_the_cdcm = {
        "unscaled_asset_costs": {"level": levels, "asset_gbp_per_kw": [0.0, 100, 50, 102, 148, 0, 500]},
        "level_loads": {
            "level": levels,
            "simultaneous_load_kw": loads,
            "adjusted_load_kw": loads,
            "diversity_allowance": 0.25,
        },
        "level_factors": {"level": levels, "loss_factor": [1] * 3 + [1.02] * 4},
        "service_costs": {"service_assets_gbp": [180e6]},
        "target_revenue": {"kind": ["allowed"], "amount_gbp": 120e6},
        "parameters": {
            "direct_costs_gbp": [14e6],
            "indirect_costs_gbp": 28e6,
            "network_rates_gbp": 11e6,
            "transmission_exit_gbp": 5e6,
        },
    }
    for name, columns in from_the_cdcm.items():
        workspace.supply(name, pd.DataFrame(columns).assign(scenario=0))
    tariffs = workspace.table("edcm_tariffs").set_index("site")[["band", *SITE_RATES]]
    assert {site: row.dropna().tolist() for site, row in tariffs.iterrows()} == {
        "Works": ["Band 2", 0.960, 30310.29, 4.88, 5.09],
        "Mill": ["Band 1", 0.960, 13777.42, 2.64, 2.64],
        "Engine": ["No Residual", 0.960, 11.02, 1.99, 1.99, -2.000, 1091.16, -0.63, 0.05],
    }
    targets, revenues = (workspace.table(name).iloc[0].round(2) for name in ("edcm_demand_targets", "edcm_revenues"))
    assert targets[["export_forecast_gbp", "edcm_target_gbp", "charge_1_gbp", "residual_gbp"]].tolist() == [
        -48_782.32, 447_795.28, 43_418, 201_150.34,
    ]  # fmt: skip
    assert revenues[["import_revenue_gbp", "shortfall_gbp"]].tolist() == [397_550.71, 50_287.58]
