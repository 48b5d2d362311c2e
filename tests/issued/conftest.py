import shutil

import pytest

from tests.issued.years import Years
from tests.support import ROOT


@pytest.fixture
def issued(tmp_path):
    """A study whose 2026-27 inherits the status final. An earlier release issued it as `final`, then as `second`."""
    shutil.unpack_archive(ROOT / "tests" / "released" / "version_1_e38252c.tar.xz", tmp_path, filter="data")
    return Years(tmp_path)
