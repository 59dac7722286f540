import functools
import os
import subprocess
import sys
import tempfile
import textwrap
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from rglmnet_av._r import session
from rglmnet_av._r.install import find_rscript

ROOT = Path(__file__).resolve().parents[1]
METHODS = ["testing", "refit", "aic", "bic", "ebic", "gic", "permutation", "cv", "cv_1se"]
COMMAND = [sys.executable, "-m", "rglmnet_av"]


def run(*command, check=True, **options):
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, timeout=240, **options)
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def python(code, **options):
    return run(sys.executable, "-c", textwrap.dedent(code), **options)


def rscript(code, **options):
    return run(find_rscript(), "-e", " ".join(code.split()), **options)


def need_bioconductor(*packages):
    """Skips the test without these R packages, or fails it where they are demanded. The marker calls this."""
    missing = ", ".join(package for package in packages if not session.package_version(package))
    if not missing:
        return
    if os.environ.get("RGLMNET_AV_REQUIRE_BIOCONDUCTOR"):
        pytest.fail(f"This R lacks Bioconductor's {missing}, and RGLMNET_AV_REQUIRE_BIOCONDUCTOR is set.")
    pytest.skip(f"This R lacks Bioconductor's {missing}, which conda-forge does not have.")


# R code that makes glmnet 5's Cox models a sound reference.
CENTRE_COX = f'source("{(ROOT / "tests/sound_cox.R").as_posix()}"); centre_cox();'
SOUND_COX = f"{CENTRE_COX} mend_cox_deviance();"


def draw(n, p, coef=(), seed=0):
    """Independent features, of which the first carry `coef`."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    return X, (rng.random(n) < expit(X[:, : len(coef)] @ np.array(coef, dtype=float))).astype(int)


def several(n, p, classes=3, effect=2.0, seed=0):
    """Independent features and a class from 0. Each class is favoured by the feature of its number."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    return X, np.argmax(effect * X[:, :classes] + rng.gumbel(size=(n, classes)), axis=1)


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("waited in vain")


def outcome(family, X, coef, seed=0):
    """y for any family. Survival times are whole days, some of them tied."""
    rng, n = np.random.default_rng(seed), len(X)
    eta = X[:, : len(coef)] @ np.array(coef, dtype=float)
    if family == "cox":
        time = np.ceil(30 * rng.exponential(np.exp(-eta))), np.ceil(rng.uniform(5, 90, n))
        return np.column_stack([np.minimum(*time), time[0] <= time[1]])
    if family == "binomial":
        return (rng.random(n) < expit(2 * eta)).astype(int)
    return 5 + 3 * (eta + rng.standard_normal(n)) if family == "gaussian" else rng.poisson(np.exp(1 + eta / 2))


@functools.cache
def cohorts():
    """The real cohorts of cohorts.R: (family, name) -> X and y."""
    with tempfile.TemporaryDirectory() as folder:
        run(find_rscript(), ROOT / "tests/cohorts.R", folder)
        tables = {tuple(file.stem.split()): pd.read_csv(file) for file in sorted(Path(folder).iterdir())}
    return {
        key: (table.iloc[:, 2:], table.iloc[:, :2]) if key[0] == "cox" else (table.iloc[:, 1:], table.iloc[:, 0])
        for key, table in tables.items()
    }


def with_noise(X, count, rng):
    return X.join(pd.DataFrame(rng.standard_normal((len(X), count)), X.index).add_prefix("noise"))


def replicated(groups, copies, p, alike, rng):
    """Noise whose replicates correlate by `alike`, and the group of each row."""
    group = np.repeat(np.arange(groups), copies)
    shared, own = rng.standard_normal((groups, p))[group], rng.standard_normal((len(group), p))
    return np.sqrt(alike) * shared + np.sqrt(1 - alike) * own, group


def matched(sets, size, p, coef, rng, between=1.0):
    """X, y and the set of each row. A set has one case, and shares an effect on every feature of size `between`."""
    X, stratum = rng.standard_normal((sets * size, p)), np.repeat(np.arange(sets), size)
    risk = X[:, : len(coef)] @ np.array(coef, dtype=float) + rng.gumbel(size=len(X))
    y = (risk == risk.reshape(sets, size).max(axis=1)[stratum]).astype(int)
    return X + between * rng.standard_normal((sets, p))[stratum], y, stratum
