"""A categorical column as a penalised feature."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import rglmnet_av as av
from rglmnet_av._tasks.inputs import check_inputs


@pytest.fixture
def staged():
    """Only the last of three stages matters, so the selected term is one that follows the columns of X."""
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.gamma(9, 10, (150, 5)), columns=list("abcde"))
    X.insert(2, "stage", pd.Categorical(["I", "II", "III"] * 50))
    y = rng.random(150) < expit(4 * (X["stage"] == "III") - 2)
    return X, y.astype(int).rename("group")


def by_hand(X):
    return X.assign(stage=1.0 * (X["stage"] == "II"), last=1.0 * (X["stage"] == "III"))


def test_it_is_fitted_as_its_0_1_terms(staged):
    X, y = staged
    chosen, expected = av.select(X, y, "bic"), av.select(by_hand(X), y, "bic")
    assert chosen.features == ["stage=III"]
    np.testing.assert_allclose(chosen.coef, expected.coef)
    assert chosen.settings["unpenalized"] == []


def test_its_terms_share_its_penalty_factor(staged):
    X, y = staged
    factors = [1, 1, 3, 1, 0, 0]
    assert check_inputs(X, y, penalty_factor=factors).problem.penalty.tolist() == [*factors, 3]
    assert check_inputs(X, y, unpenalized="stage").problem.penalty.tolist() == [1, 1, 0, 1, 1, 1, 0]


@pytest.mark.parametrize("transform", [None, "log2", "logcpm"])
def test_a_saved_model_leaves_its_terms_as_they_are(staged, tmp_path, transform):
    X, y = staged
    X.loc[3, "a"] = np.nan
    chosen = av.select(X, y, "bic", transform=transform, impute="median")
    assert chosen.features == ["stage=III"]
    chosen.save(tmp_path / "model.json")
    expected = expit(chosen.intercept + chosen.coef[-1] * (X["stage"] == "III"))
    predicted = av.load(tmp_path / "model.json").predict_proba(X[["stage"]].astype(str))
    np.testing.assert_allclose(np.asarray(predicted).reshape(150, -1)[:, -1], expected)


def test_two_levels_are_no_counts_either(staged):
    X, y = staged
    X["stage"] = pd.Categorical(["early", "early", "late"] * 50)
    assert check_inputs(X, y, transform="logcpm").problem.preparation.features.tolist() == [1, 1, 0, 1, 1, 1]


def test_a_gap_in_two_levels_is_imputed(staged):
    X, y = staged
    X["stage"] = pd.Categorical([None, "early", "late", *["early", "early", "late"] * 49])
    assert check_inputs(X, y, impute="median").problem.preparation.fills == {2: 0}


@pytest.mark.parametrize("transform", ["log2", "logcpm"])
def test_plain_r_penalises_the_terms_too(staged, transform):
    assert av.crosscheck(*staged, ["testing"], transform=transform)["agree"].all()


def test_a_measurement_with_a_word_is_no_category(staged):
    X, y = staged
    with pytest.raises(av.InputError, match="the text '<LOD'"):
        av.select(X.assign(stage=pd.Categorical([*map(str, range(14)), "<LOD"] * 10)), y)


@pytest.mark.parametrize(("labels", "terms"), [(["1", "2", "3"], 7), (["1", "2", "2b"], 7), ([0, 1, 2], 6)])
def test_labels_are_categories_and_numbers_are_a_slope(staged, labels, terms):
    X, y = staged
    assert check_inputs(X.assign(stage=pd.Categorical(labels * 50)), y).X.matrix.shape[1] == terms


def test_what_cannot_be_fitted_is_refused(staged):
    X, y = staged
    with pytest.raises(av.InputError, match=r"140 categories.*too many to estimate from 150 samples"):
        av.select(X.assign(stage=pd.Categorical([f"p{k % 140}" for k in range(150)])), y)
    X.loc[4, "stage"] = np.nan
    with pytest.raises(av.InputError, match=r"row 4, column 'stage'\. It holds categories"):
        av.select(X, y, impute="median")


def test_a_later_level_counts_for_its_column_everywhere(staged, tmp_path):
    X, y = staged
    tests = av.univariate(X, y)
    assert tests.index.tolist() == ["a", "b", "stage=II", "c", "d", "e", "stage=III"]
    np.testing.assert_allclose(tests["z"], av.univariate(by_hand(X), y)["z"])
    assert av.univariate(X, y, unpenalized="stage").index.tolist() == X.columns.tolist()
    assert "Each stage is compared with 'I'" in str(av.select(X, y, "bic"))
    assert av.LogisticLassoAV(method="bic").fit(X, y).get_feature_names_out().tolist() == ["stage"]
