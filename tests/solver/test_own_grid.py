"""grid="glmnet" against glmnet() and cv.glmnet() as an R user types them."""

import numpy as np
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import SOUND_COX, draw, outcome, rscript, several

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")


def study(family, n, p):
    if family == "multinomial":
        return several(n, p)[:2]
    X = draw(n, p)[0]
    return X, outcome(family, X, [1, -0.7], seed=3)


@pytest.mark.parametrize(
    ("family", "n", "p", "stops_early"),
    [
        ("binomial", 50, 5500, False),
        ("binomial", 200, 8, True),
        ("gaussian", 40, 5500, False),
        ("gaussian", 100, 8, True),
        ("poisson", 40, 5200, False),
        ("cox", 40, 5200, False),
        ("cox", 100, 8, True),
        ("multinomial", 30, 5200, False),
    ],
)
def test_equals_rs_defaults(family, n, p, stops_early, tmp_path):
    X, y = study(family, n, p)
    folds = np.arange(n) % 3
    np.column_stack([folds + 1, X, y]).astype(float).ravel("F").tofile(tmp_path / "d")
    rscript(
        f"""{SOUND_COX}
        d <- matrix(readBin("d", "double", 1e6), {n}); x <- d[, 1 + 1:{p}]; y <- d[, -(1:{p + 1})];
        own <- list(multinomial = list(type.multinomial = "grouped"))[["{family}"]];
        if ("{family}" == "cox") y <- survival::Surv(y[, 1], y[, 2]);
        if ("cox.ties" %in% names(formals(glmnet::glmnet))) own$cox.ties <- "breslow";
        cv <- do.call(glmnet::cv.glmnet, c(list(x, y, family = "{family}", foldid = d[, 1]), own));
        beta <- c(cv$glmnet.fit$beta)[[1]];
        along <- c(cv$lambda, cv$cvm, cv$cvsd, cv$glmnet.fit$df, colSums(as.matrix(beta)));
        writeBin(c(cv$lambda.min, cv$lambda.1se, along), "out")""",
        cwd=tmp_path,
    )
    chosen_by_r, (lambdas, curve, se, df, total) = (
        (found := np.fromfile(tmp_path / "out"))[:2],
        found[2:].reshape(5, -1),
    )
    chosen = av.select(X, y, "cv", family=family, grid="glmnet", folds=folds)
    path = chosen.path
    assert len(lambdas) < 100 or not stops_early
    assert (path.truncated, path.warnings, path.exact) == (False, [], len(lambdas))
    np.testing.assert_allclose(path.lambdas, lambdas, rtol=1e-10)
    np.testing.assert_array_equal(path.df[1:], df[1:])
    first = path.coef[0] if family == "multinomial" else path.coef
    np.testing.assert_allclose(first.toarray().sum(axis=0), total, atol=1e-7)
    np.testing.assert_allclose([chosen.curve, chosen.curve_se], [curve, se], rtol=1e-6)
    one_se = av.select(X, y, "cv_1se", family=family, grid="glmnet", folds=folds)
    np.testing.assert_allclose([chosen.lambda_, one_se.lambda_], chosen_by_r, rtol=1e-10)


@pytest.mark.parametrize(
    "settings",
    [
        {"unpenalized": [0, 5], "weights": np.arange(50) % 3 + 1.0, "offset": np.linspace(-1, 1, 50)},
        {"penalty_factor": "adaptive", "alpha": 0.5},
        {"intercept": False},
    ],
    ids=["covariates", "adaptive", "no intercept"],
)
def test_every_method_agrees_with_plain_r(settings):
    methods = ["testing", "bic", "cv", "cv_1se"] + ["permutation"] * ("alpha" not in settings)
    table = av.crosscheck(*study("binomial", 50, 5200), methods, grid="glmnet", folds=3, **settings)
    assert table["agree"].all(), table


def test_sparse_data_and_a_fold_without_any_signal():
    X, y = study("binomial", 50, 5200)
    X[X < 0.5] = 0
    dense, thin = (av.fit_path(given, y, "glmnet") for given in (X, sparse.csc_array(X)))
    np.testing.assert_allclose(thin.lambdas, dense.lambdas)
    assert abs(thin.coef - dense.coef).max() < 0.01
    rare = np.eye(50)[:, :2]  # constant in the fold that holds both out
    assert np.isfinite(av.select(rare, y, "cv", grid="glmnet", folds=np.arange(50) // 2 % 3).curve).all()


@pytest.mark.parametrize("settings", [{"penalty": "mcp"}, {"strata": np.arange(50) % 2}])
def test_refusals(settings):
    with pytest.raises(av.InputError, match='grid="glmnet" needs'):
        av.fit_path(*study("binomial", 50, 5), "glmnet", **settings)
