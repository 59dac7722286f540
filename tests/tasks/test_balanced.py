"""weights="balanced" is learnt from labels, so every fold learns it anew."""

import numpy as np
import pytest

import rglmnet_av as av

from ..helpers import draw, several

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.DataWarning")
FOLDS = np.arange(90) % 3


@pytest.mark.parametrize(("family", "method"), [("binomial", "bic"), ("binomial", "cv"), ("multinomial", "aic")])
def test_held_out_labels_move_no_held_out_score(family, method):
    X, y = draw(90, 10, [2]) if family == "binomial" else several(90, 10)
    relabelled = np.where(FOLDS == 0, 1, y)
    first, second = (
        av.cross_predict(X, labels, method, holdout=FOLDS, family=family, weights="balanced")[FOLDS == 0]
        for labels in (y, relabelled)
    )
    np.testing.assert_allclose(first.filter(like="probability"), second.filter(like="probability"), atol=1e-7)


def test_cv_equals_the_twin_which_weighs_each_fold_anew():
    X, y = draw(90, 10, [2])
    y[:30] = 0
    table = av.crosscheck(X, y, ["cv", "cv_1se", "bic"], folds=np.arange(90) % 4, weights="balanced")
    assert table["agree"].all(), table.to_string()


@pytest.mark.parametrize("family", ["binomial", "multinomial"])
def test_an_empty_model_is_at_chance_when_one_sample_is_left_out(family):
    y = np.repeat([0, 1, 2 if family == "multinomial" else 1], [7, 11, 19])
    table = av.evaluate(draw(37, 3)[0], y, "baseline", family=family, weights="balanced")
    classes = len(set(y))
    np.testing.assert_allclose(table[["error", "log_loss"]].iloc[0], [1 - 1 / classes, np.log(classes)])


def test_pages_do_not_call_a_weighted_error_a_share_of_samples(tmp_path):
    X, y = several(90, 6)
    y[:40] = 0
    for weights in None, "balanced":
        av.report(X, y, tmp_path / "r.html", holdout=2, repeats=1, folds=3, family="multinomial", weights=weights)
        model = av.select(X[::2], y[::2], family="multinomial")
        av.validate(model, X[1::2], y[1::2], weights=weights, file=tmp_path / "v.html")
        for name in "r.html", "v.html":
            page = (tmp_path / name).read_text()
            assert ("in a wrong class" in page) == (weights is None)
            assert ("weighted misclassification rate of" in page) == (weights is not None)


def test_a_perfect_weighted_auc_is_one_and_has_an_interval():
    for n in range(100, 115):
        y = np.arange(n) < 21
        found = av.evaluate(draw(n, 2)[0] + 20 * y[:, None], y, "bic", holdout=5, weights="balanced", grid=[0.2])
        assert 0.8 < found["auc_low"].item() < found["auc"].item() == 1
