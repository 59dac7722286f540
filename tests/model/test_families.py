"""Every family, with weights, offsets and other penalties, against R."""

import os

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.special import logsumexp, softmax

import rglmnet_av as av
from rglmnet_av._model.likelihoods.cox import Cox
from rglmnet_av._model.outcome import Survival
from rglmnet_av._tasks.inputs import check_inputs

from ..helpers import ROOT, SOUND_COX, draw, outcome, python, rscript

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.RWarning")
FAMILIES = ["binomial", "gaussian", "poisson", "cox"]
OTHERS = FAMILIES[1:]


def case(family, n, p, *names):
    X, rng = draw(n, p)[0], np.random.default_rng(1)
    X[np.abs(X) < 0.5] = 0
    extras = {
        "weights": rng.choice([0, 0.5, 1, 3], n, p=[0.1, 0.3, 0.3, 0.3]),
        "offset": rng.normal(0.3, 0.3, n),
        "alpha": 0.6,
        "penalty_factor": np.r_[1, 1, 0, np.inf, rng.uniform(0.5, 3, p - 4)],
    }
    return 2 * X, outcome(family, X, [1, -1]), {"family": family, **{name: extras[name] for name in names}}


ALL = "weights", "offset", "alpha", "penalty_factor"
SHAPES = [(20, ()), *((20, (name,)) for name in ALL), (20, ALL), (1000, ()), (1000, ALL)]


@pytest.mark.parametrize("family", FAMILIES)
def test_paths_and_cv_equal_glmnet_called_from_r(family, tmp_path):
    cases, folds = [case(family, 60, p, *names) for p, names in SHAPES], np.arange(60) % 4 + 1
    grids = [av.fit_path(X, y, **settings).lambdas[0] * np.geomspace(1.01, 0.08, 30) for X, y, settings in cases]
    for k, ((X, y, settings), grid) in enumerate(zip(cases, grids, strict=True)):
        for name, values in {"x": X, "y": y, "lambda": grid, "foldid": folds, **settings}.items():
            if name != "family":
                np.savetxt(tmp_path / f"{k}-{name.replace('_', '.')}", np.atleast_1d(values))
    rscript(
        f"""{SOUND_COX} for (k in 0:{len(cases) - 1}) {{
          files <- list.files(pattern = paste0("^", k, "-"));
          given <- setNames(lapply(files, function(f) drop(as.matrix(read.table(f)))), sub(".*-", "", files));
          if (is.matrix(given$y)) given$y <- survival::Surv(given$y[, 1], given$y[, 2]);
          cv <- do.call(glmnet::cv.glmnet, c(given, family = "{family}"));
          f <- cv$glmnet.fit;
          a0 <- if (is.null(f$a0)) 0 else f$a0;
          writeBin(c(rbind(cv$cvm, cv$cvsd, cv$lambda.min, deviance(f), a0, as.matrix(f$beta))),
                   paste0("out", k)) }}""",
        cwd=tmp_path,
    )
    for k, ((X, y, settings), grid) in enumerate(zip(cases, grids, strict=True)):
        expected = np.fromfile(tmp_path / f"out{k}").reshape(30, -1).T
        for form in (np.asarray, sparse.csc_array):
            chosen = av.select(form(X), y, "cv", grid=grid, folds=folds, **settings)
            path = chosen.path
            ours = [
                chosen.curve,
                chosen.curve_se,
                [chosen.lambda_] * 30,
                path.deviance,
                path.intercept,
                path.coef.toarray(),
            ]
            # glmnet's sparse solvers stop elsewhere within its tolerance than its dense ones.
            tolerance = 1e-7 if form is np.asarray else 5e-3
            np.testing.assert_allclose(
                np.vstack(ours), expected, rtol=tolerance, atol=tolerance, err_msg=str(SHAPES[k])
            )


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("names", [(), ALL, ("adaptive",)])
def test_every_selector_equals_its_plain_r_twin(family, names):
    X, y, settings = case(family, 70, 12, *(set(names) - {"adaptive"}))
    settings |= {"penalty_factor": "adaptive", "unpenalized": [5]} if "adaptive" in names else {}
    methods = [
        "testing",
        "refit",
        "aic",
        "ebic",
        "cv",
        "cv_1se",
        "fdr",
        "baseline",
        *["permutation"] * ("adaptive" not in names),
    ]
    table = av.crosscheck(X, y, methods, folds=3, **settings)
    assert table["agree"].all(), table.to_string()
    assert table.loc["refit", "size_r"] > 0


@pytest.mark.parametrize("family", OTHERS)
def test_screened_selections_equal_plain(family):
    X, y, settings = case(family, 50, 1000)
    screened, plain = (av.compare(X, y, folds=3, screen=screen, **settings) for screen in (True, False))
    assert screened[["lambda", "features"]].equals(plain[["lambda", "features"]])


@pytest.mark.parametrize(
    ("family", "call"),
    [
        ("gaussian", "lm(d[, 4] ~ d[, 1:2] + offset(d[, 3]))"),
        ("poisson", "glm(d[, 4] ~ d[, 1:2] + offset(d[, 3]), poisson)"),
        ("cox", "survival::coxph(survival::Surv(d[, 4], d[, 5]) ~ d[, 1:2] + offset(d[, 3]), ties = 'breslow')"),
    ],
)
def test_refits_equal_rs_own(family, call, tmp_path):
    X, y, settings = case(family, 1500, 5, "offset")
    if family == "cox":
        y[:, 0] += 1000  # ties among long times
    np.savetxt(tmp_path / "d", np.c_[X[:, :2], settings["offset"], y])
    rscript(
        f'd <- as.matrix(read.table("d")); f <- {call}; writeBin(unname(c(tail(coef(f), 2), '
        'tail(sqrt(diag(vcov(f))), 2))), "out")',
        cwd=tmp_path,
    )
    coef, errors = np.fromfile(tmp_path / "out").reshape(2, 2)
    np.testing.assert_allclose(av.select(X, y, "baseline", unpenalized=[0, 1], **settings).coef[:2], coef, rtol=1e-6)
    np.testing.assert_allclose(av.fit_path(X[:, :2], y, [1e-7], **settings).coef.toarray().ravel(), coef, rtol=2e-3)
    chosen = av.select(X, y, "fdr", fdr=0.01, **settings)
    np.testing.assert_allclose([chosen.coef[chosen.support], chosen.coef_se[:2]], [coef, errors], rtol=3e-3)


@pytest.mark.parametrize("unit", [1e-12, -3, 1e9])
def test_the_units_of_a_gaussian_outcome_change_no_selection(unit):
    X, y, settings = case("gaussian", 60, 100)
    methods = ["testing", "refit", "bic", "ebic", "permutation", "cv", "fdr"]
    first, second = (av.compare(X, own, methods, folds=3, **settings)["features"] for own in (y, (y + 100) * unit))
    assert first.tolist() == second.tolist()
    assert {"x0", "x1"} <= set(first["testing"])


@pytest.mark.parametrize("family", FAMILIES)
def test_a_sample_without_weight_might_as_well_be_absent(family):
    X, y, settings = case(family, 70, 15, "weights")
    used, methods = settings["weights"] > 0, ["testing", "refit", "bic", "permutation"]
    kept = av.compare(X[used], y[used], methods, family=family, weights=7 * settings["weights"][used])
    table = av.compare(np.where(used[:, None], X, 50), y, methods, **settings)
    assert table["features"].tolist() == kept["features"].tolist()
    np.testing.assert_allclose(table["lambda"], kept["lambda"])


def test_balanced_weights(study):
    weights = study.y.map({"ALL": 1 / 32, "AML": 1 / 28})
    balanced, given = (av.select(study.X, study.y, weights=own) for own in ("balanced", weights))
    np.testing.assert_allclose(balanced.coef, given.coef)
    np.testing.assert_allclose(av.LogisticLassoAV().fit(study.X, study.y, weights).coef_[0], given.coef)


def test_the_adaptive_first_stage_is_refitted_in_every_fold():
    X, y = draw(60, 300)  # on noise, factors learnt from all samples would make CV promise much
    chosen = av.select(X, y, "cv", folds=5, penalty_factor="adaptive")
    assert chosen.curve.min() > 1.25


@pytest.mark.parametrize(
    ("family", "words"), [("gaussian", "expected outcome"), ("poisson", "rate_ratio"), ("cox", "hazard_ratio")]
)
def test_results_speak_the_familys_language(family, words, cli, tmp_path):
    X, y, _ = case(family, 120, 8)
    columns = {"days": y[:, 0], "y": y[:, 1]} if family == "cox" else {"y": y}
    pd.DataFrame(X).add_prefix("g").assign(**columns).to_csv(tmp_path / "d.csv")
    command = tmp_path / "d.csv", "--target", "y", "--family", family, *["--time", "days"] * (family == "cox")
    done = cli("select", *command, "--probability", "--plot", tmp_path / "p.png", "--out", tmp_path / "o.xlsx")
    assert all(text in done.out for text in (words, "g0", "g1", "of 8 features"))
    assert "favour" not in done.out
    assert "concordance" in cli("evaluate", *command, "--holdout", 3, "--method", "bic").out
    model = av.LassoAV(family=family).fit(X, y)
    assert model.score(X, y) > 0.3
    np.testing.assert_array_equal(model.predict(X), av.select(X, y, family=family).predict(X))
    assert av.stability(X, y, "ebic", family=family, subsamples=3, progress=False)["x0"] == 1
    with pytest.raises(av.InputError, match="no classes"):
        model.selection_.predict_proba(X)


def test_prediction_takes_the_offset_that_the_fit_had():
    X, y, settings = case("poisson", 60, 6, "offset")
    chosen, offset = av.select(X, y, "bic", **settings), settings["offset"]
    np.testing.assert_allclose(chosen.predict(X, offset), np.exp(X @ chosen.coef + chosen.intercept + offset))
    with pytest.raises(av.InputError, match="needs one too"):
        chosen.predict(X)


ROW = np.arange(30.0)


@pytest.mark.parametrize(
    ("y", "settings", "message"),
    [
        (ROW, {}, 'family="gaussian" or "poisson"'),
        (np.c_[ROW + 1, ROW % 2], {}, 'family="cox"'),
        (ROW, {"family": "normal"}, "family must be"),
        (0 * ROW + 3, {"family": "gaussian"}, "constant"),
        (["low", "high"] * 15, {"family": "gaussian"}, "numbers, but is 'low'"),
        (ROW, {"family": "gaussian", "offset": ROW}, "explained by the offset"),
        (ROW, {"family": "gaussian", "positive": 1}, "has none"),
        (ROW, {"family": "gaussian", "grid": "paper"}, "logistic loss"),
        (ROW, {"family": "gaussian", "weights": "balanced"}, "for two classes"),
        (ROW - 1, {"family": "poisson"}, "Counts cannot be negative"),
        (0 * ROW, {"family": "poisson"}, "constant at zero"),
        (ROW, {"family": "cox"}, "two columns"),
        (np.c_[ROW, ROW % 2], {"family": "cox"}, "Times cannot be zero or negative"),
        (np.c_[ROW + 1, 0 * ROW], {"family": "cox"}, "no events"),
        (np.c_[ROW + 1, ROW % 2 + 1], {"family": "cox"}, "must be 0 or 1"),
        (ROW % 2, {"weights": ROW - 1}, "weights cannot be negative"),
        (ROW % 2, {"weights": ROW % 2}, "fewer than the two"),
        (ROW % 2, {"offset": ROW[:5]}, "30 rows but offset has 5"),
        (ROW % 2, {"alpha": 2}, "from 0 to 1"),
        (ROW % 2, {"alpha": 0}, "ridge"),
        (ROW % 2, {"penalty_factor": [1, 1]}, "3 columns"),
        (ROW % 2, {"penalty_factor": [1, -1, 1]}, "cannot be negative"),
        (ROW % 2, {"penalty_factor": "adaptive", "method": "permutation"}, "shuffling"),
    ],
)
def test_bad_input(y, settings, message):
    with pytest.raises(av.InputError, match=message):
        av.select(draw(30, 3)[0], y, **settings)


def test_ridge_keeps_every_feature(study):
    assert av.crosscheck(study.X, study.y, "cv", alpha=0, folds=3).loc["cv", ["agree", "size_r"]].tolist() == [True, 12]


@pytest.mark.parametrize("family", FAMILIES)
def test_derivatives_are_those_of_the_deviance(family):
    X, y, settings = case(family, 40, 4, "weights", "offset")
    own, columns, step = check_inputs(X, y, **settings).problem, X.T[None] / 4, 1e-5
    eta = columns[:, 0]
    residual, curvature = own.derivatives(eta)
    above, below = eta + step * columns[0], eta - step * columns[0]
    np.testing.assert_allclose(
        (own.deviance(below) - own.deviance(above)) / (4 * step), columns[0] @ residual[0], atol=1e-5
    )
    curved = (own.derivatives(below)[0] - own.derivatives(above)[0]) / (2 * step)
    np.testing.assert_allclose(
        own.likelihood.hessian_product(own.outcome, eta, columns, curvature)[0], curved, atol=1e-6
    )


def test_weights_give_the_sandwich_estimates_interval():
    X, y = draw(3000, 3, [0.6])
    y = y * (np.arange(3000) % 5 == 0)
    chosen = av.select(X, y, "fdr", weights="balanced", fdr=0.01)
    A, w, fitted = np.c_[np.ones(3000), X[:, 0]], 1 / np.bincount(y)[y], chosen.predict_proba(X)[:, 1]
    bread = np.linalg.inv((A.T * w * fitted * (1 - fitted)) @ A)
    sandwich = bread @ ((A.T * (w * (y - fitted)) ** 2) @ A) @ bread
    assert chosen.support.tolist() == [0]
    assert chosen.coef_se[0] == pytest.approx(np.sqrt(sandwich[1, 1]), rel=0.1)


@pytest.mark.parametrize("family", FAMILIES)
def test_uneven_weights_do_not_turn_noise_into_features(family):
    listed = 0
    for seed in range(6):
        X, weights = draw(150, 400, seed=seed)[0], np.random.default_rng(seed).exponential(size=150) ** 2
        y = outcome(family, X, [], seed + 10)
        listed += len(av.select(X, y, "refit", family=family, weights=weights).support)
    assert listed <= 2


def test_weights_that_are_precisions_lose_nothing():
    rng = np.random.default_rng(0)
    X, weights = rng.standard_normal((4000, 2)), rng.choice([1, 9], 4000)
    y = 0.05 * X[:, 0] + rng.standard_normal(4000) / np.sqrt(weights)
    chosen = av.select(X, y, "fdr", family="gaussian", weights=weights)
    assert chosen.coef_se[0] == pytest.approx(weights.sum() ** -0.5, rel=0.05)


@pytest.mark.parametrize("method", ["testing", "bic", "refit", "fdr"])
@pytest.mark.parametrize("family", FAMILIES)
def test_an_outlier_without_weight_changes_nothing(family, method):
    X = draw(60, 1100)[0]
    y, weights = outcome(family, X, [2, -1] if family != "poisson" else [1, -0.5]), np.r_[0, np.ones(59)]
    settings = {"family": family, "weights": weights}
    ordinary = av.select(X, y, method, **settings)
    X[0, :2] = 1e4, -1e4
    chosen = av.select(X, y, method, **settings)
    assert chosen.features == ordinary.features
    assert method == "testing" or "x0" in chosen.features
    np.testing.assert_allclose(chosen.coef, ordinary.coef, atol=1e-6)


def test_cox_holds_beside_scores_that_dwarf_the_others():
    """As an outlier's can. Here every risk set is worked out by itself."""
    times, events = np.array([3.0, 1, 2, 2, 6, 4, 5, 7]), np.array([1, 0, 1, 1, 1, 0, 1, 1])
    score, weights = np.array([1, 9000, 0.5, 4000, -1, 2, -2000, 1e5]), np.array([1.0, 1, 2, 1, 1, 1, 1, 0])
    own = Survival(times, weights, event=events)
    died, deviance, residual, hessian = own.w * events, 0, own.w * events, np.zeros((8, 8))
    for k in np.flatnonzero(died):
        logs = np.where((times >= times[k]) & (weights > 0), score + np.log(np.maximum(own.w, 1e-9)), -np.inf)
        share = softmax(logs)
        deviance += 2 * died[k] * (logsumexp(logs) - score[k] - np.log(died[times == times[k]].sum()))
        residual, hessian = residual - died[k] * share, hessian + died[k] * (np.diag(share) - np.outer(share, share))
    found, curvature = Cox().derivatives(own, score[None])
    assert Cox().deviance(own, score) == pytest.approx(deviance)
    np.testing.assert_allclose(found[0], residual, atol=1e-12)
    np.testing.assert_allclose(
        Cox().hessian_product(own, score[None], np.eye(8)[None], curvature)[0], hessian, atol=1e-12
    )


@pytest.mark.parametrize("rescales", ["TRUE", "FALSE"])
def test_cox_cv_follows_a_glmnet_that_counts_samples(rescales, tmp_path):
    """Whatever is installed is given the rules of 4.1-9 and later, in both the embedded R and the plain one."""
    (tmp_path / "profile").write_text(f"""setHook(packageEvent("glmnet", "onLoad"), function(...) {{
      score <- glmnet:::cv.coxnet; deviance <- glmnet::coxnet.deviance
      utils::assignInNamespace("cv.coxnet", ns = "glmnet", function(predmat, y, ...) {{
        score(predmat, survival::Surv(y[, 1], rep(1, nrow(y))), ...) }})
      utils::assignInNamespace("coxnet.deviance", ns = "glmnet", function(..., std.weights) {{
        deviance(..., std.weights = {rescales}) }})
    }})
    """)
    done = python(
        """
        import os
        import numpy as np
        import rglmnet_av as av
        from rglmnet_av._r.fits import cox_cv_rules
        from tests.helpers import CENTRE_COX, rscript
        from tests.model.test_families import case

        X, y, settings = case("cox", 70, 12, "weights")
        fit = dict(settings, folds=np.arange(70) % 5, grid=np.geomspace(0.4, 0.02, 200))
        agree = [*av.crosscheck(X, y, ["cv", "cv_1se"], **fit)["agree"]]
        np.savetxt(os.environ["TABLE"], np.c_[y, settings["weights"], fit["folds"] + 1, X])
        plain = rscript(CENTRE_COX + '''d <- as.matrix(read.table(Sys.getenv("TABLE")));
            cv <- glmnet::cv.glmnet(d[, -(1:4)], survival::Surv(d[, 1], d[, 2]), d[, 3],
                                    lambda = 0.4 * 0.05^(0:199 / 199), foldid = d[, 4], family = "cox");
            cat(format(c(cv$cvm, cv$cvsd), digits = 15))''')
        chosen = av.select(X, y, "cv", **fit)
        expected = np.array(plain.stdout.split(), dtype=float).reshape(2, -1)
        agree += [*np.isclose([chosen.curve, chosen.curve_se], expected, rtol=1e-7, atol=0).all(axis=1)]
        print(*cox_cv_rules(), *agree)
        """,
        env=os.environ | {"R_PROFILE_USER": str(tmp_path / "profile"), "TABLE": str(tmp_path / "d")},
        cwd=ROOT,
    )
    assert done.stdout.upper().split() == ["FALSE", rescales, *["TRUE"] * 4]
