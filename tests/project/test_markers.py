"""The markers that decide which tests run on which stack."""

import os
import sys

import pytest

from ..helpers import ROOT, run

TESTS = """
import pytest
from rglmnet_av._r import session
from tests.helpers import rscript

@pytest.mark.bioconductor("noSuchPackage")
def test_lacking(): pass

@pytest.mark.bioconductor("glmnet")
def test_present(): pass

@pytest.mark.without_r
def test_embedded(): session.versions()

@pytest.mark.without_r
def test_child(): rscript("1")
"""


@pytest.mark.parametrize(("demanded", "lacking"), [("", "SKIPPED"), ("1", "ERROR")])
def test_no_test_drops_out_unseen(tmp_path, demanded, lacking):
    (tmp_path / "test_it.py").write_text(TESTS)
    options = ["-v", "-p", "tests.conftest", "-p", "no:cacheprovider", "-c", ROOT / "pyproject.toml"]
    variables = os.environ | {"RGLMNET_AV_REQUIRE_BIOCONDUCTOR": demanded}
    done = run(sys.executable, "-m", "pytest", *options, tmp_path, cwd=ROOT, env=variables, check=False)
    for outcome in (f"test_lacking {lacking}", "test_present PASSED", "test_embedded FAILED", "test_child FAILED"):
        assert outcome in done.stdout
    assert "marked without_r, but it reaches R" in done.stdout
