"""`cdcm run` through real Dagster: what it writes, what it rebuilds, and what it freezes."""

import json
import os
import random
import shutil
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import dagster as dg
import duckdb
import pytest

from cdcm_pipeline.engine.fingerprints import file_digest
from cdcm_pipeline.runs.partition import Partition
from cdcm_pipeline.study.folders import find_one_year
from tests.orchestration.running import KEY, Ran, reasons_in, scale
from tests.settlement import shapes
from tests.support import (
    ROOT,
    append,
    call_cdcm,
    csv_bytes,
    next_year,
    read,
    swap,
    table,
    write,
)


@pytest.mark.slow
def test_a_real_area_gives_the_expected_bytes(shared, tmp_path):
    summary = call_cdcm(
        "run", shared / "cases" / "real", "--area", "wpd-westm", "--year", "2022-23", "--workers", 1, cwd=tmp_path
    ).out
    expected = shared / "cases" / "expected" / "real" / "wpd-westm" / "2022-23" / "tariffs.csv"
    assert (tmp_path / "out" / "wpd-westm" / "2022-23" / "tariffs.csv").read_bytes() == expected.read_bytes()
    assert "against a target of £624,163,226\n" in summary
    assert summary.splitlines()[-1] == f"Open {Path('out/wpd-westm/2022-23/report.html')}"


def test_the_manifest_lists_every_input_and_output(untouched):
    ran = untouched
    manifest = json.loads(read(ran.folder / "manifest.json"))
    files = [path for path in ran.folder.rglob("*") if path.is_file() and path.name != "manifest.json"]
    assert manifest["outputs"] == {path.relative_to(ran.folder).as_posix(): file_digest(path) for path in files}
    assert manifest["inputs"] == {f"2026-27/{path.name}": file_digest(path) for path in ran.year.iterdir()}
    assert (manifest["format_version"], manifest["rules"]["residual_method"]["value"]) == (1, "bands")


def test_the_packs_bridge_leads_from_each_years_rates_to_the_next(untouched):
    pack = untouched.folder / "review_pack"
    rates = table(pack / "tariffs.csv").melt(["year", "tariff"], var_name="component").dropna()
    rates = rates.set_index(["year", "tariff", "component"])["value"].sort_index()
    changes = rates.groupby(["tariff", "component"]).diff().dropna()
    movements = table(pack / "bridge.csv").set_index(["year", "tariff", "component"])["movement"]
    assert movements[changes.index].tolist() == pytest.approx(changes.tolist(), abs=1e-9)
    assert changes.abs().max() > 0.01


def test_dagster_has_the_lineage_and_the_checks(untouched):
    instance = untouched.instance
    costs, residuals = map(untouched.screen.latest, ("network_unit_costs", "residuals"))
    checks = instance.all_logs(instance.get_runs()[0].run_id, dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    shown = costs.metadata["column_lineage"].value
    assert "| `annuity_factor` | `parameters.annuity_years`, `parameters.rate_of_return` |" in shown
    sources = costs.metadata["dagster/column_lineage"].value.deps_by_column["annuity_factor"]
    assert {(each.asset_key.path[0], each.column_name) for each in sources} == {
        ("parameters", "rate_of_return"),
        ("parameters", "annuity_years"),
    }
    assert (costs.partition, costs.metadata["dagster/row_count"].value) == (KEY, 9)
    assert residuals.metadata["residual_gbp"].value > 0
    passed = {event.asset_check_evaluation.check_name for event in checks if event.asset_check_evaluation.passed}
    assert {"meets_contract", "rates_are_finite", "revenue_meets_target", "expect_mwh_per_mpan"} <= passed


@pytest.mark.slow
def test_a_file_saved_again_with_the_same_values_only_refreshes_the_manifest(ran):
    rows = table(ran.year / "network_levels.csv")[::-1]
    (ran.year / "network_levels.csv").write_bytes(rows.to_csv(index=False, sep=";").encode("utf-16"))
    assert ran.again() == {}
    # Nothing is published outside a run. With the manifest current, there is nothing for another run to do.
    refresh, *_ = runs = ran.instance.get_runs()
    assert (refresh.is_success, len(runs)) == (True, 3)
    assert (ran.again(), len(ran.instance.get_runs())) == ({}, 3)
    inputs = json.loads(read(ran.folder / "manifest.json"))["inputs"]
    assert inputs["2026-27/network_levels.csv"] == file_digest(ran.year / "network_levels.csv")


@pytest.fixture(scope="module")
def retargeted(first_run, tmp_path_factory):
    """A run with history is issued. Then its target is raised, and it is run again."""
    folder = shutil.copytree(first_run[0], tmp_path_factory.mktemp("retargeted"), dirs_exist_ok=True)
    ran = Ran(folder / "study", folder / "out")
    history = write(ran.year.parent / "settlement" / "a.csv", shapes.by_period(shapes.readings(0)))
    seen = SimpleNamespace(ran=ran, built_with_history=ran.again(), staged=staged_times(ran))
    seen.issue = partial(call_cdcm, "issue", ran.year, "--out", ran.out, "--label")
    seen.issue("final")
    seen.frozen = csv_bytes(ran.folder / "issued" / "final")
    swap(ran.year / "target_revenue.csv", "472000000", "480000000")
    os.utime(history)
    seen.issued_too_early = seen.issue("revised", expect=1)
    seen.rerun = ran.run("--format", "csv")
    return seen


def staged_times(ran):
    return {path: path.stat().st_mtime_ns for path in ran.out.rglob("*.parquet")}


def test_a_new_target_rebuilds_from_revenue_matching_and_reads_no_history(retargeted):
    assert "metered_load" in retargeted.built_with_history
    built = reasons_in(retargeted.rerun.out)
    assert (built["target_revenue"], built["residuals"]) == ("the study changed", "revenue_targets changed")
    assert {"rates", "tariffs_csv", "report_html"} <= built.keys()
    assert (
        not {
            "network_unit_costs",
            "yardsticks",
            "volume_indicators",
            "unexpected_volumes",
            "history_files",
            "metered_load",
            "ldno_discounts_csv",
        }
        & built.keys()
    )
    assert retargeted.staged == staged_times(retargeted.ran) != {}


def test_the_published_model_stands_alone(retargeted):
    work = retargeted.ran.out / ".work"
    aside = work.rename(work.with_name(".aside"))
    try:
        with duckdb.connect(retargeted.ran.folder / "model.duckdb", read_only=True) as db:
            names = [name for (name,) in db.sql("show tables").fetchall()]
            counts = {name: db.sql(f'select count(*) from "{name}"').fetchall()[0][0] for name in names}
    finally:
        aside.rename(work)
    assert counts["metered_load"] > 0 < counts["yardstick_terms"]


@pytest.mark.slow
def test_lineage_and_charts_after_several_reruns_are_those_of_a_clean_run(ran, tmp_path):
    def lineage():
        event = ran.instance.get_latest_materialization_event(dg.AssetKey("residuals"))
        return event.run_id, event.asset_materialization.metadata["dagster/column_lineage"]

    def with_history(seed):
        rows = shapes.readings(seed, [("2022-04-01", "2023-04-01")])
        write(ran.year.parent / "settlement" / "a.csv", shapes.by_period(rows))
        ran.again()
        return read(ran.folder / "report.html")

    first_run, first_lineage = lineage()
    write(ran.year.parent / "sites.csv", shapes.REGISTER)
    page = with_history(1)
    assert "winter weekday" in page
    assert "settlement_period: period" in page
    with_history(2)
    swap(ran.year / "target_revenue.csv", "472000000", "480000000")
    ran.again()
    last_run, last_lineage = lineage()
    assert (last_run != first_run, last_lineage) == (True, first_lineage)
    call_cdcm("run", ran.year, "--out", tmp_path / "clean")
    assert read(ran.folder / "report.html") == read(tmp_path / "clean" / "north" / "2026-27" / "report.html")


def test_new_volumes_are_validated_and_their_slips_and_a_missed_target_are_reported(ran):
    scale(ran.year / "volumes.csv", "rate_1_mwh", 50)
    swap(ran.year / "target_revenue.csv", "472000000", "20000000")
    done = ran.run()
    assert "Are these two columns swapped?" in done.err
    assert "WARNING: -£" in done.out
    assert ran.screen.latest("unexpected_volumes").metadata["dagster/row_count"].value > 0


def test_a_deleted_or_edited_output_is_rebuilt_and_a_users_file_is_kept(ran):
    before = csv_bytes(ran.folder)
    append(ran.folder / "tariffs.csv", "edited")
    (ran.folder / "report.html").unlink()
    note = write(ran.folder / "notes.txt", "mine")
    assert "has changed" in call_cdcm("verify", ran.out, expect=1).err
    assert set(ran.again()) == {"tariffs_csv", "report_html", "manifest_json"}
    assert (csv_bytes(ran.folder), read(note)) == (before, "mine")
    call_cdcm("verify", ran.out)


@pytest.mark.slow
def test_changed_code_rebuilds_what_depends_on_it(ran, tmp_path):
    for name in ("cdcm_pipeline", "data_contracts", "sql"):
        shutil.copytree(ROOT / name, tmp_path / "code" / name)
    swap(tmp_path / "code" / "sql" / "network" / "level_loads.sql", "-- Law", "-- A comment.\n-- Law")
    write(
        tmp_path / "code" / "sql" / "tariffs" / "dearest.sql",
        "-- The dearest rate.\nselect scenario, max(rate) as rate from rates group by scenario\n",
    )
    built = ran.again(tmp_path / "code")
    assert built["level_loads"] == "its code or the product's version changed"
    assert "dearest" in built
    assert not {"level_costs", "rates", "tariffs_csv"} & built.keys()

    # Python and rules may affect any Python step, but SQL is rebuilt only if its inputs then differ.
    package = tmp_path / "code" / "cdcm_pipeline"
    swap(package / "rules" / "tables" / "default_volume_limits.yaml", "2.0, 6.0", "2.0, 7.0")
    swap(package / "formats" / "schedule" / "seasons.py", "November to February Inclusive", "Nov to Feb Inclusive")
    built = ran.again(tmp_path / "code")
    assert {"default_volume_limits", "volume_indicators", "schedule_of_charges_xlsx"} <= built.keys()
    assert not {"level_costs", "rates"} & built.keys()


def test_bad_input_fails_its_blocking_check_and_leaves_the_other_areas(first_run, untouched):
    assert "east 2026-27: 2026-27/parameters.csv, row 2" in first_run[1].err
    assert not (untouched.out / "east").exists()
    expected = call_cdcm("tariffs", untouched.year, "--format", "csv").rows.drop(columns=["area", "year"])
    assert table(untouched.folder / "tariffs.csv").equals(expected)
    [run] = untouched.instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE]))
    [event] = untouched.instance.all_logs(run.run_id, dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    assert (event.asset_check_evaluation.asset_key.path, event.asset_check_evaluation.passed) == (["parameters"], False)


@pytest.mark.slow
def test_any_selection_brings_its_stale_inputs_up_to_date_and_publishes_nothing(ran):
    before, selection = csv_bytes(ran.folder), ["yardsticks", "levels", "ehv_sites"]
    swap(ran.year / "parameters.csv", "0.039", "0.05")
    built = {event.asset_key.path[-1] for event in ran.materialise(*selection).get_asset_materialization_events()}
    assert {"parameters", "network_unit_costs", *selection} <= built
    assert "rates" not in built
    assert (csv_bytes(ran.folder), ran.screen.unsynced(built)) == (before, set())
    with ran.partition.opened() as opened:
        assert "rates" in [outcome.step.name for outcome in opened.ledger.update(["rates"]) if outcome.reason]


def test_an_issue_never_changes(retargeted):
    issued = retargeted.ran.folder / "issued" / "final"
    assert "already issued" in retargeted.issue("FINAL", expect=1).err
    assert "label" in retargeted.issue("../elsewhere", expect=1).err
    assert "older than the inputs" in retargeted.issued_too_early.err
    for run in (retargeted.rerun, retargeted.ran.run()):
        assert "differ from the last issue, 'final'" in run.err
    assert csv_bytes(issued) == retargeted.frozen
    call_cdcm("verify", issued)

    # Even with its digest made to match, an altered input no longer gives the issued rates.
    target, manifest = issued / "inputs" / "2026-27" / "target_revenue.csv", issued / "manifest.json"
    digest = file_digest(target)
    for path in (target, manifest):
        path.chmod(0o644)
    swap(target, "472000000", "480000000")
    swap(manifest, digest, file_digest(target))
    assert "the frozen inputs now give" in call_cdcm("verify", issued, expect=1).err


def test_outputs_are_never_written_into_the_study(year, cdcm):
    for out in (year.parents[1], year.parents[1] / "out", year.parent / "out"):
        assert "inside the study" in cdcm("run", year.parents[1], "--out", out).err
    assert [path.name for path in year.parents[1].rglob("*") if path.is_dir()] == ["north", "2026-27"]


def remove_or_restore(path):
    aside = path.with_name(f".{path.name}")
    aside.rename(path) if aside.exists() else path.rename(aside)


@pytest.mark.slow
def test_any_sequence_of_edits_and_partial_runs_ends_as_one_clean_run_does(ran, tmp_path):
    chance, earlier, later = random.Random(1), ran.year, next_year(ran.year)
    edits = [
        lambda: scale(later / "target_revenue.csv", "amount_gbp", chance.choice([0.5, 1.02, 2])),
        lambda: scale(later / "volumes.csv", "rate_1_mwh", chance.uniform(0.7, 1.4)),
        lambda: scale(earlier / "volumes.csv", "mpans", chance.uniform(0.7, 1.4)),
        lambda: scale(earlier / "network_levels.csv", "asset_cost_gbp", chance.uniform(0.9, 1.1)),
        lambda: remove_or_restore(earlier / "related_mpan_shares.csv"),
        lambda: remove_or_restore(earlier / "llfcs.csv"),
        lambda: write(later / "commentary.md", str(chance.random())),
        lambda: write(
            later / "forecast.csv",
            f"year,file,row,column,change,value\n2029-30,volumes,*,mpans,grow,{chance.random() / 9}\n",
        ),
    ]
    partition = Partition(find_one_year(later), ran.out)
    for edit in chance.sample(edits * 2, 2 * len(edits)):
        edit()
        with partition.opened() as opened:
            names = [step.name for step in opened.ledger.needed_steps() if step.makes_table]
            assert not any(
                outcome.has_failed
                for outcome in opened.ledger.update(chance.choice([None, *[chance.sample(names, 3)] * 3]))
            )
    call_cdcm("run", later, "--out", ran.out)
    call_cdcm("run", later, "--out", tmp_path / "clean")
    assert csv_bytes(partition.folder) == csv_bytes(tmp_path / "clean" / "north" / "2027-28") != {}
