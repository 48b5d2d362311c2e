import os
import shutil
from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from cdcm_pipeline import calculate
from cdcm_pipeline.example import write_example
from tests.support import SHARED, call_cdcm, make_plain_year, read

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
for name in ("DAGSTER_HOME", "CDCM_STUDY", "CDCM_OUT", "CDCM_BROKER_URL", "COLUMNS"):
    os.environ.pop(name, None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a module that has shared results go to one worker, so that those are calculated once."""
    for item in items:
        if not item.get_closest_marker("xdist_group") and 'fixture(scope="module"' in read(item.path):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"A skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "cases").is_dir():
        pytest.skip("The real cases are not in ../shared, beside the checkout.")
    return SHARED


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example study. Tests must not change it."""
    folder = tmp_path_factory.mktemp("example") / "study"
    write_example(folder)
    return folder


@pytest.fixture
def study(example, tmp_path):
    """A copy of the example, to change."""
    return shutil.copytree(example, tmp_path / "example")


@pytest.fixture
def year(example, tmp_path):
    """The folder study/north/2026-27: one year with its tables given outright, and no history."""
    return make_plain_year(example, tmp_path / "study" / "north" / "2026-27")


@pytest.fixture(scope="session")
def plain_result(example, tmp_path_factory):
    """The calculation of `year`, unchanged."""
    return calculate(make_plain_year(example, tmp_path_factory.mktemp("plain") / "north" / "2026-27"))


@pytest.fixture(scope="session")
def edcm_example(tmp_path_factory):
    """The study of `cdcm init --edcm`. Tests must not change it."""
    folder = tmp_path_factory.mktemp("edcm") / "study"
    write_example(folder, with_edcm=True)
    return folder


@pytest.fixture(scope="session")
def edcm_year(edcm_example):
    """Makes `<area>/2027-28`: the example's closed loop as one year, with no history and no forecast."""

    def make(area, year="2027-28"):
        left_out = shutil.ignore_patterns("forecast.csv", "loss_*", "previous_loss*", "outages.csv", "rebate_*")
        for source in sorted((edcm_example / "exampleshire").glob("20*")):
            shutil.copytree(source, area / year, ignore=left_out, dirs_exist_ok=True)
        return area / year

    return make


@pytest.fixture
def cdcm():
    """Runs the command line in this process. A traceback fails the test."""
    return partial(call_cdcm, expect=None)
