"""Matched sets and stratified Cox models, against survival and glmnet."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import rglmnet_av as av
from rglmnet_av._model.folds import make_folds, shuffles, stratified_subsamples
from rglmnet_av._tasks.inputs import check_inputs

from ..helpers import draw, matched, outcome, rscript

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.DataWarning")


def in_r(code, tmp_path, **columns):
    pd.DataFrame(columns.pop("X")).add_prefix("x").assign(**columns).to_csv(tmp_path / "d.csv", index=False)
    start = 'library(survival); d <- read.csv("d.csv"); x <- as.matrix(d[startsWith(names(d), "x")]);'
    rscript(f'{start} writeBin(as.double({{{code}}}), "out")', cwd=tmp_path)
    return np.fromfile(tmp_path / "out")


def design(kind, count=40):
    """X, y, the settings, and the same as times and events."""
    rng = np.random.default_rng(0)
    if kind in ("pairs", "triples", "several cases"):
        X, y, sets = matched(count, 2 if kind == "pairs" else 3, 5, [1, -1], rng)
        y = 1 - y if kind == "several cases" else y
        return X, y, {"strata": sets}, np.ones(len(y)), y
    X, sets = draw(90, 5)[0], rng.permutation(90) % (3 if kind == "centres" else 45)
    y = outcome("cox", X + sets[:, None] % 3, [0.7, -0.5], seed=1)
    sets[:3] = [50, 50, 51] if kind == "centres" else sets[:3]  # strata that glmnet fails on
    y[:2, 1] = 1
    return X, y, {"strata": sets, "family": "cox"}, *y.T


KINDS = ["pairs", "triples", "several cases", "centres", "twins"]


@pytest.mark.parametrize("kind", KINDS)
def test_equals_survival_as_the_penalty_vanishes(kind, tmp_path):
    X, y, settings, time, event = design(kind)
    call = {
        "pairs": "clogit(e ~ x + strata(s), d)",
        "triples": "clogit(e ~ x + strata(s), d)",
        "several cases": 'clogit(e ~ x + strata(s), d, method = "breslow")',
    }.get(kind, 'coxph(Surv(t, e) ~ x + strata(s), d, ties = "breslow")')
    expected = in_r(f"coef({call})", tmp_path, X=X, t=time, e=event, s=settings["strata"])
    path = av.fit_path(X, y, np.geomspace(0.1, 1e-6, 12), **settings)
    np.testing.assert_allclose(path.coef.toarray()[:, -1], expected, rtol=0.02, atol=5e-3)
    baseline = av.select(np.c_[X, draw(len(X), 1, seed=9)[0]], y, "baseline", unpenalized=range(5), **settings)
    np.testing.assert_allclose(baseline.coef[:5], expected, rtol=1e-6)


@pytest.mark.parametrize("kind", ["pairs", "triples", "centres"])
def test_path_and_cv_equal_glmnets_stratified_cox(kind, tmp_path):
    """glmnet fails on strata of two, so it gets each of their rows twice. On small sets it stops early unless told."""
    X, y, settings, time, event = design(kind, 12)
    rng, sets = np.random.default_rng(1), settings["strata"]
    given = {"weights": rng.choice([1.0, 2], len(X)), "offset": rng.normal(0, 0.2, len(X)), "alpha": 0.8}
    sets = settings["strata"] = np.minimum(sets, 2) if kind == "centres" else sets
    folds = rng.permutation(len(X)) % 3 if kind == "centres" else sets % 3
    expected = in_r(
        """twice <- rep(seq_len(nrow(d)), 1 + (max(table(d$s)) == 2)); d <- d[twice, ]; x <- x[twice, ];
        if (max(table(d$s)) < 9) glmnet::glmnet.control(epsnr = 1e-8, mxitnr = 100);
        y <- glmnet::stratifySurv(Surv(d$t + (1 - d$e) / 2, d$e), d$s);
        settings <- list(x, y, family = "cox", lambda = c(0.1, 0.07, 0.04), weights = d$w, offset = d$o, alpha = 0.8);
        if ("cox.ties" %in% names(formals(glmnet::glmnet))) settings$cox.ties <- "breslow";
        if ("control" %in% names(formals(glmnet::glmnet))) settings$control <- list(thresh = 1e-12);
        cv <- do.call(glmnet::cv.glmnet, c(settings, list(foldid = d$f + 1)));
        c(cv$cvm, as.matrix(cv$glmnet.fit$beta))""",
        tmp_path, X=X, t=time, e=event, s=sets, w=given["weights"], o=given["offset"], f=folds,
    )  # fmt: skip
    chosen = av.select(X, y, "cv", grid=[0.1, 0.07, 0.04], folds=folds, **given, **settings)
    assert chosen.path.df[-1] >= 3
    np.testing.assert_allclose(chosen.path.coef.toarray().T.ravel(), expected[3:], atol=0.01)
    np.testing.assert_allclose(chosen.curve, expected[:3], rtol=5e-3)


def test_infert_gives_clogits_score_test_and_a_score_not_a_probability(tmp_path, cli):
    rscript(
        'write.csv(infert[c("case", "stratum", "spontaneous", "induced")], "infert.csv", row.names = FALSE)',
        cwd=tmp_path,
    )
    data = av.read_data(tmp_path / "infert.csv", "case", strata="stratum")
    (expected,) = in_r("clogit(case ~ spontaneous + strata(stratum), infert)$score", tmp_path, X=np.zeros((1, 1)))
    assert av.univariate(data.X, data.y, strata=data.strata).loc["spontaneous", "z"] ** 2 == pytest.approx(expected)
    done = cli(
        "select",
        tmp_path / "infert.csv",
        "--target",
        "case",
        "--strata",
        "stratum",
        "--method",
        "fdr",
        "--save",
        tmp_path / "m.json",
    )
    assert "log odds within a matched set" in done.out
    model = av.load(tmp_path / "m.json")
    assert (model.features, model.intercept) == (["spontaneous", "induced"], 0)
    np.testing.assert_allclose(model.predict(data.X), data.X @ model.coef)
    with pytest.raises(av.InputError, match="no probability"):
        model.predict_proba(data.X)


@pytest.mark.parametrize("method", ["testing", "refit", "ebic", "permutation", "cv", "fdr", "panel"])
def test_every_method_sees_through_a_strong_patient_effect(method):
    X, y, sets = matched(60, 2, 60, [2], np.random.default_rng(1), between=4)
    assert "x0" in av.select(X, y, method, strata=sets, folds=4).features
    assert av.univariate(X, y)["q_value"].iloc[0] > 0.1


def test_the_default_lists_little_noise_beside_real_effects_in_pairs():
    draws = (matched(100, 2, 100, [0.6] * 3, np.random.default_rng([1, k]), between=2) for k in range(6))
    noise = [np.sum(av.select(X, y, strata=sets).support > 2) for X, y, sets in draws]
    assert np.mean(noise) < 2.5


def test_the_default_finds_many_features_that_each_separate_the_pairs():
    X, y, sets = matched(40, 2, 200, [], np.random.default_rng(0), between=2)
    X[:, :20] += y[:, None] * np.linspace(1, 4, 20)
    assert 0 <= av.select(X, y, strata=sets).support.max(initial=-1) < 20


def test_wide_and_sparse_data_are_screened_to_the_same_path():
    X, y, sets = matched(30, 2, 1200, [2], np.random.default_rng(2))
    plain = av.fit_path(X, y, strata=sets, screen=False)
    for given in (X, sparse.csc_array(X)):
        assert abs(av.fit_path(given, y, strata=sets).coef - plain.coef).max() < 1e-3
    assert plain.df[-1] > 10


@pytest.mark.parametrize("kind", ["pairs", "centres"])
def test_splits_shuffles_and_scores_respect_them(kind, tmp_path):
    X, y, settings, time, event = design(kind)
    sets, samples = settings["strata"], check_inputs(X, y, **settings).problem.samples
    for split in make_folds(samples, 3, 0), np.isin(np.arange(len(X)), stratified_subsamples(samples, 1, 0.5, 0)[0]):
        counts = pd.crosstab(sets, split)
        assert (counts > 0).sum(axis=1).max() == 1 if kind == "pairs" else np.ptp(counts.to_numpy(), axis=1).max() <= 2
    orders = shuffles(samples, 0)
    assert (sets[orders] == sets[:, None]).all()
    assert np.mean(orders != np.arange(len(X))[:, None]) > 0.4
    settings |= {"holdout": 2, "grid": [0.1, 0.03]}
    held = av.cross_predict(X, y, "aic", **settings)
    code = "concordance(Surv(t, e) ~ x + strata(s, f), d, reverse = TRUE)$concordance"
    (expected,) = in_r(code, tmp_path, X=held[["score"]].to_numpy(), t=time, e=event, s=sets, f=held["fold"].to_numpy())
    assert 1 - av.evaluate(X, y, "aic", **settings).loc["aic", "error"] == pytest.approx(expected)


def test_scores_far_apart_in_different_strata_lose_no_digits():
    X, y, settings, *_ = design("centres")
    settings["strata"] = np.minimum(settings["strata"], 2)
    problem = check_inputs(X, y, **settings).problem
    eta = X[:, 0] + 900 * (y[:, 0] == y[:, 0].min())
    by_stratum = [
        check_inputs(X[rows], y[rows], family="cox").problem.deviance(eta[rows])
        for rows in np.eye(3, dtype=bool)[:, settings["strata"]]
    ]
    assert problem.deviance(eta + 1e4 * settings["strata"]) == pytest.approx(sum(by_stratum))


def test_sets_without_both_classes_are_counted_and_change_no_fit():
    X, y, settings, *_ = design("pairs")
    more = np.r_[X, X[:3] + 1], np.r_[y, 1, 1, 0], np.r_[settings["strata"], 77, 77, 88]
    with pytest.warns(av.DataWarning, match=r"2 of the 42 strata do not hold both classes.*77, 88"):
        path = av.fit_path(*more[:2], [0.01, 1e-6], strata=more[2])
    np.testing.assert_allclose(
        path.coef.toarray()[:, 1], av.fit_path(X, y, [0.01, 1e-6], **settings).coef.toarray()[:, 1], rtol=1e-2
    )


def test_several_cases_in_a_set_are_called_approximate():
    X, y, settings, *_ = design("several cases")
    assert any("Breslow" in said and "positive=0" in said for said in av.select(X, y, "baseline", **settings).warnings)
    assert av.select(X, y, "baseline", positive=0, **settings).warnings == []


def test_groups_that_hold_both_classes_point_here():
    X, y, settings, *_ = design("pairs")
    with pytest.warns(av.DataWarning, match="--strata"):
        av.select(X, y, groups=settings["strata"])


@pytest.mark.parametrize("kind", ["pairs", "centres"])
def test_a_second_cohort_is_scored_within_its_strata(kind, tmp_path):
    X, y, settings, time, event = design(kind)
    model = av.select(X + draw(len(X), 5, seed=4)[0], y, "aic", **settings)
    code = "f <- coxph(Surv(t, e) ~ x + strata(s), d, ties = 'breslow'); c(concordance(f)$concordance, coef(f))"
    expected = in_r(code, tmp_path, X=model.decision_function(X)[:, None], t=time, e=event, s=settings["strata"])
    found = av.validate(model, X, y, strata=settings["strata"], file=tmp_path / "v.html").iloc[0]
    np.testing.assert_allclose(
        found[["auc" if kind == "pairs" else "concordance", "calibration_slope"]], expected, 1e-4
    )
    assert ("Kaplan-Meier" in (tmp_path / "v.html").read_text()) == (kind == "centres")
    if kind == "pairs":
        with pytest.raises(av.InputError, match="--strata"):
            av.validate(model, X, y)
        reversed_ = av.select(X, y, "aic", positive=0, **settings)
        assert av.validate(reversed_, X, y, **settings)["auc"].item() > 0.7


def test_the_report(tmp_path):
    X, y, settings, *_ = design("pairs")
    av.report(X, np.where(y, "tumour", "normal"), tmp_path / "r.html", holdout=2, repeats=1, folds=3, **settings)
    page = (tmp_path / "r.html").read_text()
    assert all(said in page for said in ("tell tumour from normal", "80 samples in 40 strata", "conditional logistic"))
    assert "Survival" not in page


@pytest.mark.parametrize(
    ("call", "settings", "message"),
    [
        (av.select, {"family": "gaussian"}, "unpenalized column"),
        (av.select, {"strata": np.arange(80)}, "give them as groups"),
        (av.select, {"unpenalized": [5]}, "'x5': the same throughout each stratum"),
        (av.select, {"penalty": "mcp"}, "strata"),
        (av.select, {"grid": "paper"}, "other models"),
        (av.select, {"method": "cv", "folds": np.arange(80) % 2}, "different folds"),
        (av.crosscheck, {}, "no strata"),
        (lambda X, y, **given: av.fit_path(X, y, [0.1], **given).save("p.rds"), {}, "without strata"),
    ],
)
def test_refusals(call, settings, message):
    X, y, own, *_ = design("pairs")
    with pytest.raises(av.InputError, match=message):
        call(np.c_[X, own["strata"]], y, **own | settings)


@pytest.mark.parametrize("stored_negative", [True, False])
def test_a_matched_models_labels_are_matched_and_never_swapped(stored_negative):
    X, y, settings, *_ = design("pairs")
    model = av.select(X, np.where(y, "tumour", "normal"), "aic", **settings)
    if not stored_negative:  # as earlier releases stored it
        del model.settings["negative"]

    def auc(case, control, **given):
        return av.validate(model, X, np.where(y, case, control), **settings, **given)["auc"].item()

    assert auc("Tumour ", "NORMAL") == auc("T", "N", positive="T") == auc("tumour", "normal") > 0.7
    with pytest.raises(av.InputError, match="would swap"):
        auc("tumour", "normal", positive="normal")
    with pytest.raises(av.InputError, match="Say which one stands for 'tumour'"):
        auc("T", "N")
    if stored_negative:
        with pytest.raises(av.InputError, match="Say which one"):
            auc("metastasis", "tumour")


def test_a_stratified_model_knows_its_values_by_event_and_not_by_centre():
    rng = np.random.default_rng(0)
    X, centre = draw(1200, 3)[0], np.arange(1200) % 4
    event = (X[:, 0] + rng.normal(0, 0.5, 1200) > 0).astype(int)
    y = np.c_[rng.uniform(1, 9, 1200), event]
    model = av.select(X[:600], y[:600], "bic", family="cox", strata=centre[:600], grid=[0.3, 0.1])
    assert model.recipe.distributions[0].counts == [event[:600].sum(), 600 - event[:600].sum()]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model.predict(X[600:][event[600:] == 1])
    with pytest.warns(av.DataWarning, match="shifted"):
        model.predict(X[600:] / 4)
