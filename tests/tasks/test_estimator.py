import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, parametrize_with_checks

import rglmnet_av as av

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore:No features were selected")


@parametrize_with_checks([av.LogisticLassoAV(), av.LassoAV()])
def test_scikit_learns_own_checks(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")  # or one check skips itself
    check(estimator)


def _weights_are_relative(estimator):
    reason = "refit counts samples, and a weight says how much one counts against the others"
    return {f"check_sample_weight_equivalence_on_{kind}_data": reason for kind in ("dense", "sparse")}


@parametrize_with_checks([av.LogisticLassoAV("refit")], expected_failed_checks=_weights_are_relative)
def test_scikit_learns_own_checks_on_refit(estimator, check, monkeypatch):
    monkeypatch.setenv("SCIPY_ARRAY_API", "1")
    check(estimator)


def test_column_names():
    check_dataframe_column_names_consistency("LogisticLassoAV", av.LogisticLassoAV())


def test_is_select_with_sorted_classes(study):
    X = study.X.assign(sex=["F", "M"] * 30)
    y = study.y.astype(pd.CategoricalDtype(["AML", "ALL"]))
    model = av.LogisticLassoAV("ebic", theta=1, unpenalized=["sex"]).fit(X, y)
    chosen = av.select(X, study.y, "ebic", theta=1, unpenalized=["sex"])
    assert model.classes_.tolist() == ["ALL", "AML"]
    np.testing.assert_array_equal(model.predict_proba(X), chosen.predict_proba(X))
    assert model.get_feature_names_out().tolist() == chosen.features
    assert model.get_support(indices=True).tolist() == chosen.support.tolist()
    np.testing.assert_array_equal(model.transform(X), X[chosen.features])


def test_in_a_pipeline_on_two_processes(study):
    pipeline = make_pipeline(StandardScaler(), av.LogisticLassoAV(), LogisticRegression())
    alone = cross_val_score(pipeline, study.X, study.y, cv=3)
    assert alone.min() > 0.85
    np.testing.assert_array_equal(cross_val_score(pipeline, study.X, study.y, cv=3, n_jobs=2), alone)


def test_integer_names_are_matched_by_transform_as_by_predict(study):
    X = study.X.set_axis(range(7000, 7012), axis=1)
    model, reordered = av.LogisticLassoAV(n_jobs=None).fit(X, study.y), X.iloc[:, ::-1]
    np.testing.assert_array_equal(model.transform(reordered), X[[7000, 7001]])
    np.testing.assert_array_equal(model.predict_proba(reordered), model.predict_proba(X))
    with pytest.raises(av.InputError, match=r"lacks.*7001"):
        model.transform(X.rename(columns={7001: 1}))


def test_fit_and_score_both_pair_by_index_and_say_so(study):
    shuffled, weight = study.y.sample(frac=1, random_state=0), pd.Series(np.arange(60.0), study.y.index)
    with pytest.warns(av.DataWarning, match="paired by their index"):
        model = av.LogisticLassoAV().fit(study.X, shuffled)
    with pytest.warns(av.DataWarning, match="paired by their index"):
        score = model.score(study.X, shuffled, weight[shuffled.index])
    assert score == model.score(study.X, study.y.to_numpy(), weight.to_numpy()) > 0.9
