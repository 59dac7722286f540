"""A Dataset in place of X and y."""

import inspect
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import rglmnet_av as av
from rglmnet_av._validation import unpacking

from ..helpers import matched, outcome

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.DataWarning")


def public_callables():
    for thing in (getattr(av, name) for name in [*av.__all__, "LogisticLassoAV", "LassoAV"]):
        if inspect.ismodule(thing) or inspect.isclass(thing):
            yield from (each for name, each in inspect.getmembers(thing, inspect.isfunction) if name[0] != "_")
        else:
            yield thing


# `theory` takes a design and its true coefficients. scikit-learn's `fit_transform` calls two of the others.
NOT_OF_SAMPLES = {"theory", "fit_transform", "inverse_transform"}
OF_SAMPLES = [
    each
    for each in dict.fromkeys(public_callables())
    if "X" in inspect.signature(each).parameters and each.__name__ not in NOT_OF_SAMPLES
]
OF_OUTCOMES = [each for each in OF_SAMPLES if "y" in inspect.signature(each).parameters]


def named(function):
    return function.__qualname__


def before_X(function):
    return [None] * list(inspect.signature(function).parameters).index("X")


@pytest.fixture
def data(study):
    symbols = pd.Series([f"GENE{j}" for j in range(12)], study.X.columns)
    return av.Dataset(study.X, study.y, "trial.csv", ["Two samples were left out."], symbols)


@pytest.fixture
def roles(study):
    rng = np.random.default_rng(1)
    values = {"weights": rng.uniform(0.5, 2, 60), "offset": rng.normal(0, 0.5, 60), "groups": np.arange(60) // 2}
    return {role: pd.Series(column, study.X.index) for role, column in values.items()}


@pytest.fixture
def pairs():
    X, y, pair = matched(30, 2, 6, [2.0], np.random.default_rng(0))
    return av.Dataset(pd.DataFrame(X).add_prefix("g"), pd.Series(y), strata=pd.Series(pair))


@pytest.mark.parametrize("function", OF_SAMPLES, ids=named)
def test_help_says_so_for_everything_that_takes_samples(function):
    assert "A `Dataset` may be given in place of X" in function.__doc__


@pytest.mark.parametrize("function", OF_OUTCOMES, ids=named)
def test_a_second_outcome_or_none_is_refused(function, data):
    for y in (data.y, data.y.to_numpy(), data.y.tolist(), np.ones((60, 2))):
        with pytest.raises(av.InputError, match="holds its own outcome"):
            function(*before_X(function), data, y)
    with pytest.raises(av.InputError, match="holds its own outcome"):
        function(*before_X(function), data, y=data.y)
    with pytest.raises(av.InputError, match="has no outcome"):
        function(*before_X(function), replace(data, y=None))


def test_no_field_of_a_dataset_is_forgotten():
    assert {item.name for item in fields(av.Dataset)} == {"X", "y", *unpacking._ROLES, *unpacking._LABELS}


@pytest.mark.parametrize(
    ("function", "arguments", "keywords", "result"),
    [
        (av.select, ["cv"], {"folds": 3}, av.Selection.to_frame),
        (av.fit_path, [[0.2, 0.1]], {}, lambda path: pd.DataFrame(path.coef.toarray())),
        (av.compare, [["bic", "cv"]], {"folds": 3}, pd.DataFrame),
        (av.crosscheck, ["bic"], {}, pd.DataFrame),
        (av.univariate, [], {}, pd.DataFrame),
        (av.posterior, [], {}, av.Posterior.to_frame),
        (av.evaluate, [["bic"]], {"holdout": 3}, pd.DataFrame),
        (av.cross_predict, ["bic"], {"holdout": 3}, pd.DataFrame),
        (av.stability, ["aic"], {"subsamples": 4}, pd.DataFrame),
    ],
    ids=lambda each: getattr(each, "__name__", ""),
)
def test_it_equals_its_parts(function, arguments, keywords, result, data, roles):
    found = function(replace(data, symbols=None, **roles), *arguments, **keywords)
    expected = function(data.X, data.y, *arguments, **keywords, **roles)
    pd.testing.assert_frame_equal(result(found), result(expected))


def test_what_is_given_wins(pairs):
    assert av.select(pairs).coef.tolist() == av.select(pairs.X, pairs.y, strata=pairs.strata).coef.tolist()
    assert av.select(pairs, strata=None).coef.tolist() == av.select(pairs.X, pairs.y).coef.tolist()
    assert "strata" in av.select(pairs).settings
    assert "strata" not in av.select(pairs, strata=None).settings


def test_other_ways_to_call(data):
    for chosen in (av.select(X=data, method="bic"), av.select(data, None, "bic"), av.select(data, "bic", y=None)):
        assert (chosen.method, chosen.to_frame()["symbol"][0]) == ("bic", "GENE0")
    with pytest.raises(av.InputError, match="Unknown setting 'famly'"):
        av.select(data, famly="cox")
    with pytest.raises(TypeError, match="multiple values for keyword argument 'method'"):
        av.select(data, "bic", method="cv")
    with pytest.raises(av.InputError, match="write grid="):  # as many lambdas as samples
        av.fit_path(data, np.linspace(0.5, 0.1, 60))
    assert len(av.fit_path(data, grid=np.linspace(0.5, 0.1, 60)).lambdas) == 60


def test_the_report_has_its_name_notes_and_symbols(data, tmp_path):
    av.report(data, tmp_path / "r.html", "bic", holdout=2, repeats=1)
    page = (tmp_path / "r.html").read_text()
    assert all(text in page for text in ("trial.csv", "Two samples were left out.", "GENE0 (g0)"))


def on_another_platform(data):
    """Other names, another order, and one unused feature fewer."""
    X = data.X.add_prefix("probe_").iloc[:, -2::-1]
    return replace(data, X=X, symbols=pd.Series(data.symbols.to_numpy()[-2::-1], X.columns))


@pytest.mark.parametrize("kind", ["Selection", "LogisticLassoAV"])
@pytest.mark.parametrize("method", ["predict", "predict_proba", "decision_function"])
def test_prediction_takes_its_offset_and_symbols(data, roles, kind, method):
    data = replace(data, **roles)
    model = av.select(data) if kind == "Selection" else av.LogisticLassoAV().fit(data)
    predict, unlabelled = getattr(model, method), replace(on_another_platform(data), y=None)
    np.testing.assert_array_equal(predict(unlabelled), predict(data.X, data.offset))
    np.testing.assert_array_equal(predict(unlabelled, np.full(60, 9)), predict(data.X, np.full(60, 9)))
    with pytest.raises(av.InputError, match="fitted with an offset"):
        predict(unlabelled, offset=None)


def test_values_match_and_validate(data, roles):
    data = replace(data, **roles)
    model, other = av.select(data), on_another_platform(data)
    assert model.values(other).equals(data.X[["g0", "g1"]])
    assert model.match(other)[["g0", "g1"]].equals(data.X[["g0", "g1"]])
    assert av.validate(model, other).equals(av.validate(model, data.X, data.y, **roles))


def test_the_classifier(data, roles):
    full = replace(data, **roles)
    model = av.LogisticLassoAV("cv", folds=3).fit(full)
    assert model.selection_.to_frame().equals(av.select(full, "cv", folds=3).to_frame())
    right = model.predict(data.X, full.offset) == data.y
    assert model.score(full) == pytest.approx(np.average(right, weights=full.weights))
    assert "weights" not in av.LogisticLassoAV().fit(full, sample_weight=None).selection_.settings


def test_as_a_selector(data):
    kept = data.X[["g0", "g1"]]
    np.testing.assert_array_equal(av.LogisticLassoAV().fit_transform(data), kept)
    model = av.LogisticLassoAV().set_output(transform="pandas").fit(data)
    for new in (data, on_another_platform(data), replace(data, symbols=None)):
        assert model.transform(new).equals(kept)
    pipeline = make_pipeline(av.LogisticLassoAV(), LogisticRegression()).fit(data.X, data.y)
    np.testing.assert_array_equal(pipeline.predict(data), pipeline.predict(data.X))


def test_the_regressor_scores_within_strata(study):
    y = pd.DataFrame(outcome("cox", study.X.to_numpy() - 8, [1.0]), study.X.index)
    data = av.Dataset(study.X, y, strata=pd.Series(np.arange(60) % 3, study.X.index))
    model = av.LassoAV(family="cox").fit(data)
    np.testing.assert_array_equal(model.coef_, av.select(data, family="cox").coef)
    assert model.score(data) == pytest.approx(av.validate(model, data)["concordance"].item())
    assert model.score(data) != model.score(data, strata=None) == model.score(data.X, y)


def test_a_role_that_cannot_be_used_is_refused(pairs, data, roles):
    with pytest.raises(av.InputError, match=r"has strata, which LogisticLassoAV\.fit cannot use"):
        av.LogisticLassoAV().fit(pairs)
    with pytest.raises(av.InputError, match=r"has strata, which LogisticLassoAV\.score cannot use"):
        av.LogisticLassoAV().fit(pairs.X, pairs.y).score(pairs)
    with pytest.raises(av.InputError, match="strata need"):
        av.LassoAV().fit(pairs, strata=None).score(pairs)
    with pytest.raises(av.InputError, match="takes no strata"):
        av.crosscheck(pairs)
    with pytest.raises(av.InputError, match="fitted without an offset"):
        av.select(data).predict(replace(data, **roles))
    with pytest.raises(av.InputError, match="A Dataset's weights count as sample_weight"):
        av.LogisticLassoAV(weights="balanced").fit(replace(data, **roles))
