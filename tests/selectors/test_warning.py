"""SelectionWarning fires where the testing method misleads, and only there."""

import warnings

import numpy as np
import pytest

import rglmnet_av as av

from ..helpers import draw


def rate(draws):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return np.mean([bool(av.select(X, y).warnings) for X, y in draws])


@pytest.mark.parametrize(("n", "p", "coef"), [(200, 500, []), (200, 3000, []), (2000, 50, []), (2000, 50, [0.3] * 5)])
def test_fires_on_the_bad_cases(n, p, coef):
    assert rate(draw(n, p, coef, seed) for seed in range(10)) >= 0.9


def test_fires_on_shuffled_real_labels(real):
    data, rng = real("golub_filtered"), np.random.default_rng(0)
    assert rate((data.X, rng.permutation(data.y.to_numpy())) for _ in range(20)) >= 0.9


@pytest.mark.parametrize(("n", "p"), [(2000, 50), (200, 200)])
def test_is_quiet_with_strong_signal(n, p):
    assert rate(draw(n, p, [1] * 5, seed) for seed in range(10)) <= 0.1


@pytest.mark.parametrize("grid", ["auto", "paper"])
@pytest.mark.parametrize("name", av.datasets.NAMES)
def test_is_quiet_on_real_data(real, name, grid):
    assert av.select(real(name).X, real(name).y, grid=grid).warnings == []


@pytest.mark.parametrize(("coef", "reason"), [([], "no clear signal"), ([0.3] * 5, "hardly rejected")])
def test_gives_the_reason_and_a_remedy_at_the_users_line(coef, reason):
    X, y = draw(2000, 50, coef)
    with pytest.warns(av.SelectionWarning, match=f'{reason}.*method="refit"') as caught:
        first, second = av.select(X, y), av.select(X, y)
    assert caught[0].filename == __file__
    assert first.warnings == second.warnings == [str(caught[0].message)]
    assert reason in str(first)
