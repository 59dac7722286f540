"""Every form of the same data gives the same answer, and bad input a clear error."""

import inspect

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import rglmnet_av as av

from ..helpers import METHODS, draw


def _strided(X):
    return np.repeat(np.repeat(X, 2, axis=0), 3, axis=1)[::2, ::3]


def _with_duplicate_entries(X):
    half = sparse.csc_array(X / 2)
    return sparse.csc_array((np.repeat(half.data, 2), np.repeat(half.indices, 2), 2 * half.indptr), X.shape)


FORMS = {
    **{kind: lambda X, kind=kind: X.astype(kind) for kind in ("u1", "i8", "f2", "f4", ">f8", "g", "O")},
    **{kind: lambda X, kind=kind: pd.DataFrame(X).astype(kind) for kind in ("Int64", "Float32", "category")},
    **{kind: getattr(sparse, kind) for kind in ("csr_matrix", "csc_array", "coo_array", "lil_matrix")},
    "fortran": np.asfortranarray,
    "strided": _strided,
    "reversed": lambda X: X[::-1, ::-1].copy()[::-1, ::-1],
    "list": np.ndarray.tolist,
    "mixed frame": lambda X: pd.DataFrame(X).astype({0: "int8", 1: "Int64", 2: "category"}),
    "sparse frame": lambda X: pd.DataFrame(X).astype(pd.SparseDtype(float, 0)),
    "duplicate entries": _with_duplicate_entries,
}


@pytest.fixture(scope="module")
def counts():
    X, y = draw(50, 1000, [3, -3])
    X = np.clip(np.round(40 * X + 20), 0, 255)
    X.setflags(write=False)
    return X, y, av.select(X, y, "aic")


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_answer(counts, form):
    X, y, expected = counts
    given = FORMS[form](X)
    chosen = av.select(given, y, "aic")
    np.testing.assert_allclose(chosen.coef, expected.coef, atol=1e-10)
    np.testing.assert_allclose(chosen.predict_proba(given), expected.predict_proba(X), atol=1e-9)
    after = given.toarray() if sparse.issparse(given) else np.asarray(given, dtype=float)
    np.testing.assert_array_equal(after, X)


def test_a_sparse_input_keeps_its_own_layout(counts):
    given = _with_duplicate_entries(counts[0])
    stored = given.data.copy()
    av.select(given, counts[1], "cv", folds=3)
    np.testing.assert_array_equal(given.data, stored)


@pytest.mark.parametrize(
    ("convert", "classes"),
    [
        (lambda y: y == "AML", [False, True]),
        (lambda y: np.where(y == "AML", 4, 1), [1, 4]),
        (lambda y: y.tolist(), ["ALL", "AML"]),
        (lambda y: y.to_frame(), ["ALL", "AML"]),
        (lambda y: y.astype(pd.CategoricalDtype(["AML", "unused", "ALL"])), ["AML", "ALL"]),
        (lambda y: y.sample(frac=1, random_state=0), ["ALL", "AML"]),
    ],
)
def test_labels(study, convert, classes):
    chosen = av.select(study.X, convert(study.y))
    assert chosen.classes.tolist() == classes
    assert chosen.features == ["g0", "g1"]
    assert (chosen.coef[0] > 0) == (classes[1] != "ALL")
    assert set(chosen.predict(study.X)) == set(classes)


@pytest.mark.parametrize("method", METHODS)
def test_constant_columns_are_never_selected_and_one_column_works(study, method):
    X = study.X[["g0"]].assign(flat=0.1, dust=[0.1 + 0.2, 0.3] * 30, rare=[1] + [0] * 59)
    assert not {"flat", "dust"} & set(av.select(X, study.y, method).features)
    assert av.select(X[["g0"]], study.y, method).features == ["g0"]


def test_a_fold_without_a_varying_column(study):
    X = np.eye(60)[:, [40]]
    assert av.select(X, study.y, "cv").curve.shape == (500,)
    assert av.evaluate(X, study.y, "bic", holdout=3).loc["bic", "size"] == 0


def test_two_valued_text_covariate(study):
    X = study.X.assign(sex=["F", "M", "M"] * 20)
    coded = X.assign(sex=(X["sex"] == "M") * 1)
    chosen = av.select(X, study.y, unpenalized="sex")
    np.testing.assert_array_equal(chosen.coef, av.select(coded, study.y, unpenalized=["sex"]).coef)
    np.testing.assert_allclose(chosen.decision_function(X[1:3]), coded[1:3] @ chosen.coef + chosen.intercept)
    assert "sex is coded 0 for 'F' and 1 for 'M'" in str(chosen)
    with pytest.raises(ValueError, match=r"'X' in row 'P00', column 'sex'"):
        chosen.predict(X.assign(sex="X"))


def _with(X, value):
    X = X.astype(object if isinstance(value, str) else float)
    X.iloc[3, 5] = value
    return X


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda X, y: (_with(X, np.nan), y), r"missing value .*row 'P03', column 'g5'"),
        (lambda X, y: (_with(X, np.nan).astype("Float64"), y), r"missing value .*row 'P03', column 'g5'"),
        (lambda X, y: (_with(X, -np.inf).to_numpy(), y), r"infinite .*row 3, column 5"),
        (lambda X, y: (sparse.csr_array(_with(X, np.inf).to_numpy()), y), r"infinite .*row 3, column 5"),
        (lambda X, y: (np.ma.masked_equal(_with(X, 0).to_numpy(), 0), y), r"missing value .*row 3, column 5"),
        (lambda X, y: (_with(X, "<0.1"), y), r"text '<0.1' in row 'P03', column 'g5'"),
        (lambda X, y: (X.assign(day=pd.Timestamp("2020-01-01")), y), r"'day' .*datetime"),
        (lambda X, y: (X.assign(site=pd.Categorical([f"s{k}" for k in range(60)])), y), "60 categories"),
        (lambda X, y: (X.to_numpy() + 1j, y), "real numbers"),
        (lambda X, y: (X["g0"], y), "reshape"),
        (lambda X, y: ([[1, 2], [3]], [0, 1]), "differ in length"),
        (lambda X, y: (X * 0, y), "constant"),
        (lambda X, y: (X.T, y), "transpose"),
        (lambda X, y: (X, ["a"] * 60), "only one class"),
        (lambda X, y: (X, list("abc") * 20), "3 classes"),
        (lambda X, y: (X, ["a"] + ["b"] * 59), "'a' has one sample"),
        (lambda X, y: (X, [1, "a"] * 30), "different types"),
        (lambda X, y: (X, y.mask(y.index == "P07")), "missing .*'P07'"),
        (lambda X, y: (X, y.reset_index(drop=True)), "indexes of X and y disagree"),
        (lambda X, y: (np.broadcast_to(0.0, (10**5, 10**8)), y), "too large for this machine"),
        (lambda X, y: (sparse.coo_array((60, 2**33)), y), "too large for R"),
    ],
)
def test_bad_data(study, spoil, message):
    with pytest.raises(av.InputError, match=message):
        av.select(*spoil(study.X, study.y))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "lasso"}, "Unknown method 'lasso'. Choose from testing"),
        ({"method": "panel_0"}, "no valid size"),
        ({"method": "ebic_x"}, "Unknown method"),
        ({"C": 0}, "C must be"),
        ({"C": np.inf}, "C must be"),
        ({"C": "6"}, "C must be"),
        ({"theta": np.nan}, "theta must be"),
        ({"folds": 1}, "folds must be"),
        ({"folds": 2.5}, "folds must be"),
        ({"folds": [1, 2]}, "60 rows but folds has 2"),
        ({"method": "cv", "folds": 29}, "smaller class has 28 samples.*folds=28"),
        ({"method": "cv", "folds": 61}, "more than the 60 samples"),
        ({"method": "cv", "folds": [0] * 32 + [1] * 28}, "fewer than the two samples"),
        ({"rule": "max"}, "rule must be"),
        ({"seed": -1}, "seed must be"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"grid": "log"}, "grid must be"),
        ({"grid": [0.1, 0]}, "positive and finite"),
        ({"intercept": "no"}, "True or False"),
        ({"positive": "CLL"}, "not one of the classes"),
        ({"unpenalized": ["age"]}, "'age', which is not a column"),
        ({"unpenalized": [True] * 12}, "not a mask"),
        ({"unpenalized": range(12)}, "nothing to select"),
    ],
)
def test_bad_settings(study, settings, message):
    with pytest.raises(av.InputError, match=message):
        av.select(study.X, study.y, **settings)


def test_a_covariate_that_gives_the_class_away_is_refused(study):
    with pytest.raises(av.InputError, match="separate the two classes"):
        av.select(study.X.assign(stage=study.y), study.y, unpenalized=["stage"])


def test_settings_show_in_signatures_and_a_misspelt_one_is_a_type_error(study):
    assert inspect.signature(av.select).parameters["theta"].default == av.LogisticLassoAV().theta == 0.5
    assert "theta : default 0.5\n    The EBIC's weight" in av.select.__doc__
    with pytest.raises(TypeError, match=r"fit_path.*'theta'"):
        av.fit_path(study.X, study.y, theta=1)


def test_a_misspelt_setting_is_not_ignored(study):
    with pytest.raises(av.InputError, match="Unknown setting 'fold'"):
        av.compare(study.X, study.y, fold=3)
