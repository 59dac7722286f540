"""transform="tmm", and the warning that logcpm needs it."""

import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.stats import rankdata

import rglmnet_av as av
from rglmnet_av._model.tmm import _central

from ..helpers import outcome, rscript

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.DataWarning")


def counts(kind, n=60, p=300, seed=0):
    """Feature 0 holds about a third of the reads, and feature 1 differs with y. Microbes are mostly zeros."""
    rng, y = np.random.default_rng(seed), np.arange(n) % 2
    level = rng.lognormal(3, 1.5, p) if kind == "genes" else rng.lognormal(-2.5, 2.5, p)
    level[:2] = level.sum() / 2, 30
    mean = level * rng.uniform(0.3, 3, (n, 1))
    mean[:, 1] *= 1 + 3 * y
    shape = np.append([10, 10], np.full(p - 2, 10 if kind == "genes" else 0.5))
    return rng.poisson(mean * rng.gamma(shape, 1 / shape, mean.shape)).astype(float), y


@pytest.mark.bioconductor("edgeR")
@pytest.mark.parametrize("kind", ["genes", "microbes"])
def test_equals_edger_given_the_saved_reference(kind, tmp_path):
    X, y = counts(kind)
    assert (np.mean(X == 0) > 0.7) == (kind == "microbes")
    av.select(X[:40], y[:40], "bic", transform="tmm").save(tmp_path / "m.json")
    reference = np.array(json.loads((tmp_path / "m.json").read_text())["preparation"]["tmm"]["reference"])
    totals = X[:40].sum(axis=1, keepdims=True)
    average = (X[:40] / totals).mean(axis=0) * totals.mean()
    np.testing.assert_allclose(reference, average * ((X[:40] > 0).mean(axis=0) >= 0.25))
    np.savetxt(tmp_path / "d", np.vstack([reference, X]))
    rscript(
        """x <- t(read.table("d")); f <- edgeR::calcNormFactors(x, refColumn = 1)[-1]; x <- x[, -1];
        size <- colSums(x) * f / exp(mean(log(f[1:40])));
        of_training <- edgeR::cpm(x[, 1:40], lib.size = size[1:40], log = TRUE);
        of_others <- edgeR::cpm(x[, 41:60], lib.size = size[41:60], log = TRUE,
                                prior.count = 2 * mean(size[41:60]) / mean(size[1:40]));
        writeBin(c(of_training, of_others), "out")""",
        cwd=tmp_path,
    )
    logged = np.fromfile(tmp_path / "out").reshape(X.shape)
    expected = av.select(logged[:40], y[:40], "bic")
    assert 1 in expected.support
    for form in np.asarray, sparse.csc_array:
        chosen = av.select(form(X[:40]), y[:40], "bic", transform="tmm")
        np.testing.assert_allclose(chosen.coef, expected.coef, atol=1e-5)
        np.testing.assert_allclose(chosen.values(form(X)), logged[:, chosen.support], atol=1e-9)


@pytest.mark.parametrize("trim", [0.3, 0.05])
def test_trimming_gives_ties_their_mean_rank(trim):
    rng = np.random.default_rng(0)
    for size in range(1, 60):
        values, lowest = rng.integers(0, 6, size).astype(float), int(size * trim) + 1
        ranks = rankdata(values)
        np.testing.assert_array_equal(_central(values, trim), (ranks >= lowest) & (ranks <= size + 1 - lowest))


def test_a_stored_model_predicts_one_sample_alone(tmp_path):
    X, y = counts("genes")
    X = pd.DataFrame(X).add_prefix("g").assign(site=list("abc") * 20)
    X.iloc[::9, 7] = np.nan
    chosen = av.select(X[:40], y[:40], "bic", transform="tmm", impute="median", unpenalized="site")
    chosen.save(tmp_path / "m.json")
    together = chosen.decision_function(X[40:])
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 3
    for model in av.load(tmp_path / "m.json"), pickle.loads(pickle.dumps(chosen)):
        alone = [model.decision_function(X.iloc[[row], ::-1]).item() for row in range(40, 60)]
        np.testing.assert_allclose(alone, together)
    rare = X.iloc[:, 2:-1].sum().drop(chosen.features, errors="ignore").nsmallest(60).index
    with pytest.warns(av.DataWarning, match="lacks 5 .* TMM factors"):
        np.testing.assert_allclose(chosen.decision_function(X[40:].drop(columns=rare[-5:])), together, atol=0.1)
    with pytest.raises(av.InputError, match="counts unfiltered"):
        chosen.decision_function(X[40:].drop(columns=rare))
    with pytest.warns(av.DataWarning, match="No new sample has a count for .* TMM"):
        chosen.decision_function(X[40:].assign(**dict.fromkeys(rare, 0)))


def test_every_fold_learns_its_own_reference():
    X, y = counts("genes")
    held = np.arange(60) % 3 == 0
    scores = av.cross_predict(X, y, "bic", holdout=np.arange(60) % 3, transform="tmm")["score"][held]
    np.testing.assert_allclose(scores, av.select(X[~held], y[~held], "bic", transform="tmm").decision_function(X[held]))


@pytest.mark.parametrize("kind", ["genes", "microbes"])
def test_equals_the_plain_r_twin(kind):
    X, y = counts(kind, p=150)
    X[3, 5] = np.nan
    table = av.crosscheck(X, y, ["testing", "cv"], folds=3, transform="tmm", impute="median")
    assert table["agree"].all(), table.to_string()


def test_one_abundant_gene_misleads_logcpm_which_says_so_and_not_tmm():
    X, y = counts("genes")
    X[y == 1, 0] *= 3
    with pytest.warns(av.SelectionWarning, match='composition.*transform="tmm"'):
        assert np.sum(av.univariate(X, y, transform="logcpm")["q_value"] <= 0.1) > 150
    assert np.sum(av.univariate(X, y, transform="tmm")["q_value"] <= 0.1) <= 4
    with pytest.warns(av.SelectionWarning, match="composition"):
        av.evaluate(X, y, "bic", holdout=2, transform="logcpm")


@pytest.mark.parametrize("family", ["binomial", "gaussian", "cox"])
def test_the_warning_follows_the_outcome_and_what_covariates_explain(family):
    X, _ = counts("genes", n=120)
    cause = np.random.default_rng(1).standard_normal((120, 1))
    y = outcome(family, cause, [1.5])

    def kinds(X, **settings):
        return [found.kind for found in av.select(X, y, "baseline", family=family, **settings).diagnostics]

    assert kinds(X, transform="logcpm") == []
    X[:, :1] *= np.exp(cause)
    assert kinds(X, transform="logcpm") == ["composition"]
    assert kinds(X, transform="tmm") == []
    assert kinds(np.c_[X, cause], transform="logcpm", unpenalized=[300]) == []


def test_a_sample_with_hardly_any_common_feature_is_named():
    X, y = counts("microbes")
    X[7, 2:] = 0
    with pytest.warns(av.DataWarning, match=r"1 of 60 samples.*rough: 7\."):
        av.select(X, y, "baseline", transform="tmm")


def test_one_sample_with_few_of_the_common_features_is_not_taken_for_a_filtered_table():
    X, y = counts("genes")
    model = av.select(X[:40], y[:40], "bic", transform="tmm")
    X[40:, 25:] = 0
    for samples, warned in (1, False), (2, False), (3, True):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            model.predict(X[40 : 40 + samples])
        assert any("No new sample has a count" in str(item.message) for item in caught) == warned
