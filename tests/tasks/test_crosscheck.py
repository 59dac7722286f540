"""Python against the literal R version."""

import dataclasses
import io

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av
from rglmnet_av import _selectors
from rglmnet_av._r.install import find_rscript

from ..helpers import METHODS, ROOT, draw, rscript, run

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")


def assert_agree(table):
    assert table["agree"].all(), table.to_string()
    assert table["size_r"].max() > 0


@pytest.mark.parametrize(
    ("name", "grid"),
    [("golub", "paper"), ("golub_filtered", "auto"), ("melanoma", "paper"), ("golub_multtest", "auto")],
)
def test_real_data(real, name, grid):
    table = av.crosscheck(real(name).X, real(name).y, grid=grid)
    assert table.index.tolist() == METHODS
    assert_agree(table)


@pytest.mark.parametrize(
    ("p", "settings"),
    [
        (1100, {"unpenalized": [0, 5], "folds": 4}),
        (20, {"unpenalized": [0, 5], "intercept": False}),
        (1100, {"intercept": False, "folds": 4, "grid": [0.3, 0.2, 0.05]}),
        (20, {"C": 1.5, "theta": 1, "folds": 25, "seed": 4, "positive": 0}),
        (1, {"stratify": False}),
    ],
)
def test_settings(p, settings):
    X, y = draw(60, p, [3, -2, 2][:p])
    X = 3 * X + 0.5
    X[:, 9:10] = 4
    assert_agree(av.crosscheck(X, y, **settings))


def test_evaluate_equals_leave_one_out_in_r(tmp_path):
    X, y = draw(24, 15, [2, -1], seed=2)
    np.savetxt(tmp_path / "d", np.c_[y, X])
    done = rscript(
        f"""source("{ROOT}/r_scripts/selectors.R"); d <- as.matrix(read.table("d"));
        write.csv(leave_one_out(d[, -1], d[, 1], c("testing", "bic", "aic")))""",
        cwd=tmp_path,
    )
    expected = pd.read_csv(io.StringIO(done.stdout), index_col=0)
    np.testing.assert_allclose(av.evaluate(X, y, expected.index)[expected.columns], expected)


def test_r_version_stands_alone(study, tmp_path):
    study.X.join(study.y).to_csv(tmp_path / "d.csv", index=False)
    first = run(find_rscript(), ROOT / "r_scripts/selectors.R", tmp_path / "d.csv", "class").stdout.splitlines()[0]
    assert first.split()[3:] == av.select(study.X, study.y).features


@pytest.mark.parametrize(("error", "status"), [(0, 0), (1e-5, 1)])
def test_command_fails_on_a_difference(cli, study, tmp_path, monkeypatch, error, status):
    def off(context, options):
        choice = _selectors.BIC.choose(context, options)
        return dataclasses.replace(choice, coef=choice.coef * (1 + error))

    monkeypatch.setitem(_selectors.SELECTORS, "bic", dataclasses.replace(_selectors.BIC, choose=off))
    study.X.join(study.y).to_csv(tmp_path / "d.csv")
    done = cli("crosscheck", tmp_path / "d.csv", "--target", "class", "--method", "bic")
    assert done.status == status
    assert ("differ: bic" in done.err) == bool(status)


def test_the_users_profile_makes_no_difference(study, tmp_path, monkeypatch):
    (tmp_path / ".Rprofile").write_text(
        "glmnet::glmnet.control(pmin = 0.05, eps = 0.1); options(warn = 2)\n"
        'median <- cbind <- function(...) stop("no")\n'
    )
    monkeypatch.chdir(tmp_path)
    assert_agree(av.crosscheck(study.X, study.y, folds=3))
