import os

# Tests run side by side; set before numpy loads, so that they do not fight over cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")

import functools
import subprocess
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av
from rglmnet_av._cli import main
from rglmnet_av._r import session

from .helpers import need_bioconductor


@pytest.hookimpl(tryfirst=True)  # before any fixture, which may itself need the packages
def pytest_runtest_setup(item):
    for marker in item.iter_markers("bioconductor"):
        need_bioconductor(*marker.args)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Holds a test that is marked `without_r`, and its fixtures, to that. Else the conda run would miss it unseen."""

    def refuse(*arguments, **options):
        pytest.fail("This test is marked without_r, but it reaches R or starts a process that could. Unmark it.")

    with pytest.MonkeyPatch.context() as patch:
        if item.get_closest_marker("without_r"):
            patch.setattr(session, "_start", refuse)
            patch.setattr(subprocess.Popen, "__init__", refuse)
        return (yield)


@pytest.fixture(scope="session")
def real():
    """Loads one of the paper's data sets. Without it the test skips, or fails where CI demands the data."""

    @functools.cache
    def load(name):
        try:
            return av.datasets.load(name)
        except av.DatasetNotFoundError as error:
            (pytest.fail if os.environ.get("RGLMNET_AV_REQUIRE_DATA") else pytest.skip)(str(error))

    return load


@pytest.fixture
def study():
    """Sixty named patients, sorted by class, and twelve named genes of which g0 and g1 matter."""
    rng = np.random.default_rng(0)
    y = pd.Series(["ALL"] * 32 + ["AML"] * 28, index=[f"P{i:02}" for i in range(60)], name="class")
    X = pd.DataFrame(rng.normal(8, 1, (60, 12)), index=y.index, columns=[f"g{j}" for j in range(12)])
    X.loc[y == "AML", ["g0", "g1"]] += [2.5, -2.5]
    return SimpleNamespace(X=X.round(4), y=y)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(status=status, out=captured.out, err=captured.err)

    return run
