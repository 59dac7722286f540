"""What must hold for any data. The examples are the same in every run."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import rglmnet_av as av

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.RWarning")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)
METHODS = st.sampled_from(["testing", "refit", "aic", "bic", "ebic", "gic", "cv", "cv_1se"])


@st.composite
def problems(draw, widths=(2, 60)):
    """X, y and settings: correlated or discrete columns, weak or separating signal, and maybe covariates."""
    n, p = draw(st.integers(30, 70)), draw(st.integers(*widths))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    y = (np.arange(n) < n * draw(st.sampled_from([0.3, 0.5]))).astype(int)
    X = rng.standard_normal((n, p)) + draw(st.sampled_from([0, 1, 3])) * rng.standard_normal((n, 1))
    X[:, -1] += draw(st.sampled_from([0, 1.5, 6])) * y
    grain = draw(st.sampled_from([2.0**-20, 0.5]))  # so that a shift loses no digits
    unpenalized = list(range(draw(st.integers(0, min(3, p - 1)))))
    return np.round(X / grain) * grain, y, {"unpenalized": unpenalized, "folds": np.arange(n) % 3}


def assert_same(one, other, units=1.0):
    assert other.lambda_ == pytest.approx(one.lambda_)
    np.testing.assert_array_equal(other.support, one.support)
    np.testing.assert_allclose(other.coef * units, one.coef, atol=1e-6)


@seeded
@given(problems(), st.sampled_from([0, 1e3, 1e6, -1e9]), st.booleans(), st.booleans())
def test_the_first_model_is_empty(problem, shift, intercept, screen):
    X, y, given = problem
    assume(intercept or not shift)
    path = av.fit_path(X + shift, y, unpenalized=given["unpenalized"], intercept=intercept, screen=screen)
    assert path.df[0] == 0 < path.df[-1]


@seeded
@given(problems(), METHODS | st.just("permutation"), st.sampled_from([7, 1e6, -1e8]))
def test_a_shift_changes_nothing(problem, method, shift):
    X, y, given = problem
    assert_same(av.select(X, y, method, **given), av.select(X + shift, y, method, **given))


@seeded
@given(problems(), METHODS | st.just("permutation"), st.integers(0, 99))
def test_units_change_nothing(problem, method, seed):
    X, y, given = problem
    units = np.random.default_rng(seed).choice([-1e-9, 0.3, 1, -7, 1e12], X.shape[1])
    assert_same(av.select(X, y, method, **given), av.select(X * units, y, method, **given), units)


@seeded
@given(problems(), METHODS, st.integers(0, 99))
def test_the_order_of_rows_changes_nothing(problem, method, seed):
    X, y, given = problem
    order = np.random.default_rng(seed).permutation(len(y))
    reordered = av.select(X[order], y[order], method, **given | {"folds": given["folds"][order]})
    assert_same(av.select(X, y, method, **given), reordered)


@seeded
@given(problems(widths=(1010, 1500)), METHODS | st.just("permutation"), st.sampled_from(["auto", "paper"]))
def test_screened_equals_plain(problem, method, grid):
    X, y, given = problem
    assert_same(*(av.select(X, y, method, grid=grid, screen=screen, **given) for screen in (False, True)))
