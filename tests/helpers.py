import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np
from scipy.special import expit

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
    return run("Rscript", "-e", " ".join(code.split()), **options)


def draw(n, p, coef=(), seed=0):
    """Independent features, of which the first carry `coef`."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    return X, (rng.random(n) < expit(X[:, : len(coef)] @ np.array(coef, dtype=float))).astype(int)


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("waited in vain")
