"""A covariate's level that the outcome gives away."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av
from rglmnet_av._model import newton

from ..helpers import matched, outcome

STAGE = np.array(["I"] * 8 + ["II"] * 52 + ["III"] * 52 + ["IV"] * 8)
LACKS = {
    "binomial": "no sample of class 1",
    "multinomial": "no sample of class 1",
    "poisson": "no count above zero",
    "cox": "no event",
}


def cohort(family, spoilt=None):
    """X without covariates, and an outcome in which the stage `spoilt` lacks something."""
    X = np.random.default_rng(0).standard_normal((120, 6))
    y = np.arange(120) % 3 if family == "multinomial" else outcome(family, X, [1.0], seed=1)
    if family == "cox":
        y[spoilt == STAGE, 1] = 0
    elif family == "multinomial":
        y[(spoilt == STAGE) & (y == 1)] = 0
    else:
        y[spoilt == STAGE] = 0
    return pd.DataFrame(X).add_prefix("g"), y


def finding(X, y, covariates, **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", av.SelectionWarning)
        chosen = av.select(X.assign(**covariates), y, "bic", unpenalized=list(covariates), **settings)
    return "".join(each.finding for each in chosen.diagnostics if each.kind == "infinite coefficient")


@pytest.mark.parametrize("family", LACKS)
@pytest.mark.parametrize(
    ("spoilt", "covariates", "name"),
    [
        ("IV", {"stage": STAGE}, "stage=IV"),
        ("I", {"stage": STAGE}, "stage=I"),
        ("IV", {"late": np.where(STAGE == "IV", "yes", "no")}, "late=yes"),
        ("IV", {"late": STAGE == "IV"}, "late=1"),
        ("IV", {"early": 1 * (STAGE != "IV")}, "early=0"),
        ("IV", {"code": 1 + (STAGE == "IV")}, "code=2"),
        ("I", {key: key == STAGE for key in ("II", "III", "IV")}, "the level with none of 'II=1', 'III=1', 'IV=1'"),
    ],
)
def test_the_level_is_named(family, spoilt, covariates, name):
    said = finding(*cohort(family, spoilt), covariates, family=family)
    assert f"not finite: {name} (8 samples) has {LACKS[family]}." in said


@pytest.mark.parametrize("family", [*LACKS, "gaussian"])
def test_ordinary_covariates_pass(family):
    covariates = {"stage": STAGE, "sex": np.arange(120) % 2, "age": np.linspace(30, 80, 120)}
    assert not finding(*cohort(family), covariates, family=family)


def test_what_has_a_finite_coefficient_passes():
    assert not finding(*cohort("gaussian", "IV"), {"stage": STAGE}, family="gaussian")
    assert not finding(*cohort("binomial", "IV"), {"stage": pd.factorize(STAGE)[0]})  # one slope for all stages
    assert not finding(*cohort("binomial", "I"), {"stage": STAGE}, intercept=False)  # its log odds are held at 0
    assert "stage=IV" in finding(*cohort("binomial", "IV"), {"stage": STAGE}, intercept=False)


def test_samples_without_weight_do_not_count():
    X, y = cohort("binomial", "IV")
    y[-1] = 1
    assert not finding(X, y, {"stage": STAGE})
    assert "stage=IV (7 samples)" in finding(X, y, {"stage": STAGE}, weights=[1] * 119 + [0])
    assert not finding(X, y, {"stage": STAGE}, weights=1 * (STAGE != "IV"))


def test_a_sparse_table():
    X, y = cohort("binomial", "IV")
    said = finding(X.astype(pd.SparseDtype(float, 0.0)), y, {"stage": STAGE, "late": 1 * (np.arange(120) > 115)})
    assert "stage=IV (8 samples) has no sample of class 1; late=1 (4 samples)" in said


def test_a_level_whose_events_all_come_first():
    X, y = cohort("cox")
    y[STAGE == "IV"] = [0.5, 1]
    assert "stage=IV (8 samples) has all its events before" in finding(X, y, {"stage": STAGE}, family="cox")


@pytest.mark.parametrize(
    ("cases", "controls", "message"),
    [
        ([0, 1, 2], [], "smoker=1 (3 samples) has only samples of the positive class"),
        ([], [0, 1, 2], "smoker=1 (3 samples) has no sample of the positive class"),
        ([0, 1, 2], [0], "smoker=1 (4 samples) is on the same side"),
        ([0, 1, 2], [3], None),
    ],
)
def test_matched_pairs(cases, controls, message):
    X, y, pair = matched(40, 2, 5, [1.0], np.random.default_rng(0))
    smoker = np.where(y == 1, np.isin(pair, cases), np.isin(pair, controls))
    said = finding(pd.DataFrame(X).add_prefix("g"), y, {"smoker": smoker}, strata=pair)
    assert message in said if message else not said


def test_the_advice_works(cli, tmp_path):
    X, y = cohort("cox", "IV")
    merged = np.where(STAGE == "IV", "III", STAGE)
    X.assign(days=y[:, 0], dead=y[:, 1]).assign(stage=STAGE).to_csv(tmp_path / "d.csv", index=False)
    command = ["select", tmp_path / "d.csv", "--family", "cox", "--time", "days", "--target", "dead"]
    assert "not finite: stage=IV (8 samples) has no event" in cli(*command, "--unpenalized", "stage").err
    for remedy in (["--unpenalized", "stage", "--where", "stage!=IV"], ["--strata", "stage"]):
        done = cli(*command, *remedy)
        assert (done.status, "not finite" in done.err) == (0, False)
    assert not finding(X, y, {"stage": merged}, family="cox")


@pytest.mark.parametrize("family", ["binomial", "poisson", "cox"])
@pytest.mark.parametrize("cause", ["a dose", "two covariates together"])
def test_separation_that_no_one_level_shows(family, cause):
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.standard_normal((120, 5))).add_prefix("g").assign(age=rng.normal(60, 9, 120))
    y, spared = outcome(family, X.to_numpy(), [0.5]), np.arange(120) < 12
    X["dose"] = np.where(spared, rng.uniform(1, 3, 120), 0)
    X["visits"] = rng.standard_normal(120)
    if cause == "two covariates together":
        X["dose"] += X["visits"]

    def findings():
        chosen = av.select(X, y, "baseline", family=family, unpenalized=["age", "dose", "visits"])
        return [found.finding for found in chosen.diagnostics if found.kind == "infinite coefficient"]

    assert findings() == []
    y[(spared, 1) if family == "cox" else spared] = 0
    (finding,) = findings()
    assert ("'dose'" in finding, "'visits'" in finding, "'age'" in finding) == (True, cause != "a dose", False)
    for call in av.fit_path, partial(av.evaluate, method="baseline", holdout=2):
        with pytest.warns(av.SelectionWarning, match="not finite"):
            call(X, y, family=family, unpenalized=["age", "dose", "visits"])


def test_newtons_method_says_when_it_runs_out_of_steps(monkeypatch, tmp_path):
    X = np.random.default_rng(0).standard_normal((60, 5))
    y = outcome("binomial", X, [2])
    assert "x0" in av.select(X, y, "refit").features
    monkeypatch.setattr(newton, "_MOST_STEPS", 2)
    with pytest.warns(av.SelectionWarning, match="did not converge in 2 steps"):
        av.select(X, y, "refit")
    with pytest.warns(UserWarning, match="did not converge"):
        av.report(X, y, tmp_path / "r.html", holdout=2, repeats=1, folds=3)
    assert "did not converge" in (tmp_path / "r.html").read_text()


def test_a_covariate_with_far_outliers_has_a_finite_coefficient():
    rng = np.random.default_rng(0)
    X, count = rng.standard_normal((300, 3)), rng.poisson(2, 300).astype(float)
    count[:3] = 1e5
    y = rng.random(300) < 1 / (1 + np.exp(1 - count / 2))
    chosen = av.select(np.c_[X, count], y, "baseline", unpenalized=[3])
    assert 0.2 < chosen.coef[3] < 1
    assert chosen.diagnostics == ()
