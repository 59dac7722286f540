"""Cox models are solved as exactly by every glmnet, whose version 5 does not centre the columns."""

import numpy as np
import pytest
from scipy import sparse

import rglmnet_av as av
from rglmnet_av._r.fits import has_fast_cox
from rglmnet_av._solver.tuning import keeps_sparse
from rglmnet_av._tasks.inputs import check_inputs

from ..helpers import draw, outcome

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.RWarning")
GRID = np.geomspace(0.3, 0.02, 15)


def kkt_error(X, y, **settings):
    """The largest along the path, as a share of lambda."""
    path, problem = av.fit_path(X, y, GRID, **settings), check_inputs(X, y, **settings).problem
    z, coef = problem.design.dense(np.arange(X.shape[1])), path.coef.toarray() * path.scale[:, None]
    gradient = z.T @ problem.derivatives((z @ coef).T)[0].T / (problem.n * GRID)
    assert path.df[-1] > 5
    return np.where(coef, np.abs(gradient - np.sign(coef)), np.abs(gradient) - 1).max()


@pytest.mark.parametrize("size", [4, 40])
def test_what_a_stratum_adds_to_every_column_changes_nothing(size):
    X, stratum = draw(120, 20)[0], np.arange(120) // size
    y, moved = outcome("cox", X, [1, -1]), X + 2 * draw(120, 20, seed=1)[0][stratum]
    assert kkt_error(moved, y, family="cox", strata=stratum) < 0.02


def test_sparse_columns_stay_sparse_where_that_is_faster_and_age_is_still_centred():
    rng = np.random.default_rng(0)
    X = 3.0 * (rng.random((400, 100)) < 0.04)
    X[:, 0] = rng.standard_normal(400)
    y = outcome("cox", X, [1, -0.7, 0.7])
    X[:, 0] = 60 + 8 * X[:, 0]
    assert keeps_sparse(check_inputs(sparse.csc_array(X), y, family="cox").problem) == has_fast_cox()
    assert kkt_error(sparse.csc_array(X), y, family="cox") < 0.02
    dense, thin = (av.select(form(X), y, "bic", family="cox") for form in (np.asarray, sparse.csc_array))
    assert thin.features == dense.features
    np.testing.assert_allclose(thin.decision_function(X), dense.decision_function(X), rtol=2e-3)


def test_the_twin_agrees_far_from_zero_and_where_held_out_scores_are_large():
    X = draw(50, 40)[0]
    y = outcome("cox", X, [1.5, -1])
    table = av.crosscheck(X + 10, y, ["testing", "cv", "cv_1se"], family="cox", grid="glmnet", folds=3)
    assert table["agree"].all(), table.to_string()
    assert 0 < table.loc["cv", "size_r"] < 15
