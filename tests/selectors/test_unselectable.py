"""A column that cannot be selected changes nothing."""

import numpy as np
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import METHODS, draw, matched, outcome

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.RWarning")


def assert_same(plain, padded):
    assert padded["features"].tolist() == plain["features"].tolist()
    assert padded["warnings"].tolist() == plain["warnings"].tolist()
    assert plain["size"].sum() > 0


@pytest.mark.parametrize("family", ["binomial", "gaussian", "cox"])
@pytest.mark.parametrize("kind", ["constant", "excluded"])
def test_every_method(family, kind):
    X = draw(60, 12)[0]
    y, methods = outcome(family, X, [0.7, -0.5]), [*METHODS, "fdr", "panel"]
    if kind == "constant":
        padded = av.compare(np.c_[X, np.ones((60, 3000))], y, methods, family=family, folds=3)
    else:
        factors = np.repeat([1, np.inf], [12, 3000])
        more = np.c_[X, draw(60, 3000, seed=1)[0]]
        padded = av.compare(more, y, methods, family=family, folds=3, penalty_factor=factors)
    plain = av.compare(X, y, methods, family=family, folds=3)
    assert_same(plain, padded)
    np.testing.assert_allclose(padded["lambda"], plain["lambda"])


@pytest.mark.parametrize(
    "settings", [{"grid": "paper"}, {"penalty_factor": "adaptive"}, {"penalty": "mcp"}, {"groups": np.arange(60) // 2}]
)
def test_other_settings(settings):
    X, y = draw(60, 12, [1.5, -1])
    more = sparse.csc_array(np.c_[X, np.zeros((60, 2000))])
    assert_same(*(av.compare(each, y, ["testing", "ebic"], **settings) for each in (X, more)))


def test_uneven_penalty_factors_keep_their_meaning_and_lambda_keeps_glmnets_scale():
    X, y = draw(80, 12, [2, -2])
    factors, methods = np.linspace(4, 9, 12), ["testing", "ebic", "panel"]
    more, more_factors = np.c_[X, np.ones((80, 50)), X], np.r_[factors, np.ones(50), np.full(12, np.inf)]
    plain = av.compare(X, y, methods, penalty_factor=factors)
    padded = av.compare(more, y, methods, penalty_factor=more_factors)
    assert padded["features"].tolist() == plain["features"].tolist()
    np.testing.assert_allclose(padded["lambda"] / ((factors.sum() + 62) / 74), plain["lambda"] / factors.mean())
    assert av.crosscheck(more, y, ["testing", "ebic", "refit"], penalty_factor=more_factors)["agree"].all()


def test_a_column_that_is_constant_within_the_strata():
    X, y, sets = matched(40, 2, 10, [1.2], np.random.default_rng(0))
    more, methods = np.c_[X, draw(40, 900, seed=1)[0][sets]], ["testing", "ebic", "gic", "refit"]
    assert_same(*(av.compare(each, y, methods, strata=sets) for each in (X, more)))
    factors = np.tile([10, 5], 5)
    plain = av.compare(X, y, methods, strata=sets, penalty_factor=factors)
    padded = av.compare(more, y, methods, strata=sets, penalty_factor=np.r_[factors, np.ones(900)])
    assert padded["features"].tolist() == plain["features"].tolist()
