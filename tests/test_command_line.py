"""What every command has in common."""

import json
import subprocess
import sys

import pytest
import typer

from cdcm_pipeline.cli import app


def command_names(command, above=()):
    yield above
    for name, below in getattr(command, "commands", {}).items():
        yield from command_names(below, (*above, name))


@pytest.mark.parametrize("names", list(command_names(typer.main.get_command(app))), ids=" ".join)
def test_every_help_has_an_example(cdcm, names):
    ran = cdcm(*names, "--help")
    assert ran.code == 0
    assert " ".join(["Example: cdcm", *names]) in " ".join(ran.out.split())


def libraries_imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "cdcm_pipeline", *map(str, arguments)]
    lines = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr.splitlines()
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in lines if line.startswith("import time:")}


def test_help_imports_no_heavy_library():
    libraries = libraries_imported_by("--help")
    assert "typer" in libraries
    assert not libraries & {"pandas", "numpy", "duckdb", "pyarrow", "pandera", "dagster", "great_expectations"}


def test_calculating_imports_nothing_that_only_a_run_needs(year):
    libraries = libraries_imported_by("tariffs", year)
    assert "duckdb" in libraries
    assert not libraries & {"dagster", "great_expectations", "sqlglot"}


def test_json_has_the_rates_of_the_csv(cdcm, year):
    rows = json.loads(cdcm("tariffs", year, "--format", "json").out)
    expected = cdcm("tariffs", year, "--format", "csv").rows
    assert [row["unit_rate_1"] for row in rows] == list(expected["unit_rate_1"])
    assert (rows[0]["tariff"], rows[0]["capacity"]) == ("Domestic Aggregated", None)


@pytest.mark.parametrize("arguments", [["tariffs"], ["tariffs", ".", "--format", "xml"], ["tarifs"]], ids=" ".join)
def test_wrong_usage_exits_with_2(cdcm, arguments):
    ran = cdcm(*arguments)
    assert (ran.code, ran.out) == (2, "")


def test_a_missing_study_exits_with_1_and_names_the_path(cdcm, tmp_path):
    ran = cdcm("tariffs", tmp_path / "nowhere")
    assert (ran.code, ran.out) == (1, "")
    assert "nowhere" in ran.err
