"""Transforms, imputation and covariates with many levels."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import rscript

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")


@pytest.fixture
def counts():
    rng = np.random.default_rng(0)
    y = np.arange(60) % 2
    mean = rng.gamma(0.7, 40, 30) * rng.uniform(0.3, 3, (60, 1))
    mean[:, 0] = mean[:, 1] * (1 + y)
    return rng.poisson(mean * rng.gamma(8, 1 / 8, mean.shape)).astype(float), y


@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array])
@pytest.mark.bioconductor("edgeR")
def test_logcpm_is_edgers(counts, tmp_path, form):
    X, y = counts
    np.savetxt(tmp_path / "d", X)
    rscript('writeBin(c(edgeR::cpm(t(read.table("d")), log = TRUE)), "out")', cwd=tmp_path)
    logged = np.fromfile(tmp_path / "out").reshape(X.shape)
    chosen, expected = av.select(form(X), y, "bic", transform="logcpm"), av.select(logged, y, "bic")
    assert len(chosen.support)
    np.testing.assert_allclose([*chosen.coef, chosen.intercept], [*expected.coef, expected.intercept], atol=1e-7)
    np.testing.assert_allclose(chosen.decision_function(form(X[:1])), expected.decision_function(logged[:1]), atol=1e-7)


@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array])
def test_log2_and_medians_are_applied_at_prediction_and_spare_covariates(counts, form):
    X, y = counts
    X[::7, 0], X[:, 5] = np.nan, X[:, 5] - 50
    filled = np.log2(np.abs(X) + 1)
    filled[:, 5], filled[::7, 0] = X[:, 5], np.nanmedian(filled[:, 0])
    chosen = av.select(form(X), y, "aic", transform="log2", impute="median", unpenalized=[5])
    expected = av.select(filled, y, "aic", unpenalized=[5])
    assert {0, 1} <= set(chosen.support)
    np.testing.assert_allclose(chosen.coef, expected.coef, atol=1e-7)
    X[0, 1], filled[0, 1] = np.nan, np.median(filled[:, 1])  # a gap where the training data had none
    np.testing.assert_allclose(chosen.predict_proba(form(X[:2])), expected.predict_proba(filled[:2]), atol=1e-7)


def prepared_by_hand(X, training, transform, impute):
    """All of X, with what its `training` rows teach."""
    if transform == "log2":
        X = np.log2(X + 1)
    if transform == "logcpm":
        size = np.nansum(X, axis=1, keepdims=True)
        mean_size = size[training].mean()
        X = np.log2(1e6 * (X / size + 2 / mean_size) / (1 + 4 / mean_size))
    statistic = {"median": np.nanmedian, "minimum": np.nanmin}[impute]
    return np.where(np.isnan(X), statistic(X[training], axis=0), X)


def sparse_frame(X):
    return pd.DataFrame(X).astype(pd.SparseDtype(float, 0.0))


@pytest.mark.filterwarnings("ignore::rglmnet_av.DataWarning")
@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array, sparse_frame])
@pytest.mark.parametrize("transform", [None, "log2", "logcpm"])
@pytest.mark.parametrize("impute", ["median", "minimum"])
def test_a_new_sample_may_lack_any_feature(counts, tmp_path, impute, transform, form):
    training, y = counts
    training[::7, 0] = np.nan
    new = training[:30].copy()
    np.fill_diagonal(new, np.nan)
    filled = prepared_by_hand(np.vstack([training, new]), slice(60), transform, impute)
    expected = av.select(filled[:60], y, "aic", grid=[0.05])
    assert len(expected.support) > 2
    chosen = av.select(form(training), y, "aic", grid=[0.05], transform=transform, impute=impute)
    chosen.save(tmp_path / "model.json")
    for model in (chosen, av.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(chosen))):
        assert model.settings["impute"] == impute
        np.testing.assert_allclose(model.values(form(new)), filled[60:, expected.support], atol=1e-9)
        np.testing.assert_allclose(model.predict_proba(form(new)), expected.predict_proba(filled[60:]), atol=1e-5)


def test_a_sample_without_weight_sets_no_minimum(study):
    X = study.X.copy()
    X.iloc[:2, 0] = [-50, np.nan]
    chosen = av.select(X, study.y, impute="minimum", weights=[0] + [1] * 59)
    assert chosen.values(X[1:])["g0"].iloc[0] == X["g0"][2:].min()


def test_plain_r_fills_with_the_minimum_too(counts):
    X, y = counts
    X[X < 3] = np.nan
    assert av.crosscheck(X, y, ["bic", "cv"], folds=3, transform="log2", impute="minimum")["agree"].all()


def test_the_minimum_is_called_so(study, cli, tmp_path):
    X = study.X.mask(study.X < 6)
    X.assign(diagnosis=study.y).to_csv(tmp_path / "d.csv", index_label="sample")
    flags = [tmp_path / "d.csv", "--target", "diagnosis", "--impute", "minimum"]
    assert cli("report", *flags, "--holdout", 2, "--repeats", 1, "--out", tmp_path / "r.html").status == 0
    assert "below the detection limit" in (tmp_path / "r.html").read_text()
    assert cli("select", *flags, "--save", tmp_path / "m.json").status == 0
    with pytest.warns(av.DataWarning, match="No new sample has a value for 'g0'.*training minimum"):
        av.load(tmp_path / "m.json").predict(X.assign(g0=np.nan))
    with pytest.warns(av.DataWarning, match="Over half of the samples lack 'g0'.*training minimum"):
        av.validate(tmp_path / "m.json", X.assign(g0=X["g0"][::3]), study.y)


@pytest.mark.parametrize("impute", ["median", "minimum"])
def test_each_fold_learns_from_its_own_samples(counts, impute):
    X, y = counts
    X[np.random.default_rng(1).random(X.shape) < 0.2] = np.nan
    fold, settings = np.arange(60) % 3, {"transform": "logcpm", "impute": impute, "grid": [0.08]}
    losses = []
    for k in range(3):
        fitted = av.select(X[fold != k], y[fold != k], "aic", **settings).predict_proba(X[fold == k])
        losses.append(-2 * np.log(fitted[np.arange(20), y[fold == k]]).mean())
    assert av.select(X, y, "cv", folds=fold, **settings).curve == pytest.approx([np.mean(losses)], abs=1e-9)


def test_raw_counts_are_noted_and_left_alone(counts):
    with pytest.warns(av.DataWarning, match="raw counts.*tmm"):
        assert "transform" not in av.select(*counts).settings


@pytest.mark.parametrize(
    ("cell", "settings", "message"),
    [
        (-1, {"transform": "log2"}, "negative in row 3, column 2"),
        (np.nan, {"transform": "log2"}, 'missing value.*impute="median"'),
        (np.inf, {"impute": "median"}, "infinite"),
        (np.nan, {"impute": "median", "unpenalized": [2]}, "missing value"),
        (1, {"transform": "log"}, "transform must be"),
    ],
)
def test_bad_values(counts, cell, settings, message):
    counts[0][3, 2] = cell
    with pytest.raises(av.InputError, match=message):
        av.select(*counts, **settings)


def test_a_covariate_with_many_levels_equals_its_dummies(study):
    X = study.X.assign(site=list("abcd") * 15)
    dummies = pd.get_dummies(X, prefix_sep="=", drop_first=True)
    chosen = av.select(X, study.y, unpenalized="site")
    expected = av.select(dummies, study.y, unpenalized=["site=b", "site=c", "site=d"])
    assert chosen.to_frame().equals(expected.to_frame())
    np.testing.assert_allclose(chosen.predict_proba(X.iloc[1:3, ::-1]), expected.predict_proba(dummies[1:3]))
    assert av.LogisticLassoAV(unpenalized="site").fit(X, study.y).get_feature_names_out().tolist() == [
        "g0",
        "g1",
        "site",
    ]
    with pytest.raises(av.InputError, match="'e' in row 'P00', column 'site'"):
        chosen.predict(X.assign(site="e"))


@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array])
def test_a_feature_without_a_penalty_is_still_prepared(counts, form):
    X, y = counts
    X[::9, 1], factors = np.nan, np.r_[1, 0, np.ones(28)]
    size = np.nansum(np.delete(X, 5, axis=1), axis=1, keepdims=True)
    logged = np.log2(1e6 * (X / size + 2 / size.mean()) / (1 + 4 / size.mean()))
    logged[:, 5], logged[::9, 1] = X[:, 5], np.nanmedian(logged[:, 1])
    shared, prepared = {"penalty_factor": factors, "unpenalized": [5]}, {"transform": "logcpm", "impute": "median"}
    chosen, expected = av.select(form(X), y, "bic", **shared, **prepared), av.select(logged, y, "bic", **shared)
    np.testing.assert_allclose(chosen.coef, expected.coef, atol=1e-6)
    np.testing.assert_allclose(chosen.decision_function(form(X)), expected.decision_function(logged), atol=1e-5)
    if form is np.asarray:
        assert av.crosscheck(X, y, ["bic", "cv"], folds=3, **shared, **prepared)["agree"].all()
