"""The path: equal to plain R's, optimal, and the same with and without screening."""

import numpy as np
import pytest
from scipy import sparse
from scipy.special import expit

import rglmnet_av as av
from rglmnet_av._r.fits import has_fast_cox
from rglmnet_av._solver import kkt, solution, solver
from rglmnet_av._solver.tuning import tuning
from rglmnet_av._tasks.inputs import check_inputs
from rglmnet_av._tasks.results import as_path

from ..helpers import METHODS, draw, outcome, rscript


def hard_case(kind, seed=0):
    data = av.simulate.equicorrelated(50, 1200, 4, 0.9 if kind == "correlated" else 0, seed)
    X, y = data.X, data.y
    if kind == "duplicated":
        X[:, 600:] = -2 * X[:, :600]
    if kind == "separable":
        X[:, 7] += 4 * y
    if kind == "discrete":
        X = (X > 1.3).astype(float)
    if kind == "offset":
        X = X + 1e6
    return X, y


KINDS = ["independent", "correlated", "duplicated", "separable", "discrete", "offset"]


def objective(path, X, y):
    odds = X @ path.coef + path.intercept
    loss = np.mean(np.logaddexp(0, odds) - y[:, None] * odds, axis=0)
    return loss + path.lambdas * (abs(path.coef).T @ X.std(axis=0))


def test_path_equals_glmnet_called_from_r(tmp_path):
    X, y = draw(60, 30, [2, -1])
    X = X * np.geomspace(0.01, 100, 30) + 5
    np.savetxt(tmp_path / "d", np.c_[y, X])
    rscript(
        """d <- as.matrix(read.table("d")); top <- 10 * log(30) / 60;
        f <- glmnet::glmnet(d[, -1], d[, 1], "binomial", lambda = seq(top, top / 1e4, length.out = 500));
        writeBin(c(rbind(f$lambda, f$a0, deviance(f), f$df, as.matrix(f$beta))), "out")""",
        cwd=tmp_path,
    )
    expected = np.fromfile(tmp_path / "out").reshape(500, -1).T
    path = av.fit_path(X, y, "paper")
    assert path.coef.format == "csc"
    assert np.all(path.coef.data != 0)
    ours = np.vstack([path.lambdas, path.intercept, path.deviance, path.df, path.coef.toarray()])
    np.testing.assert_allclose(ours, expected, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("unpenalized", [None, [3]])
def test_default_grid_starts_at_the_last_empty_model(unpenalized):
    path = av.fit_path(*draw(80, 40, [2]), unpenalized=unpenalized)
    assert (len(path.lambdas), path.df[0], path.df[1]) == (500, 0, 1)
    assert path.lambdas[-1] == pytest.approx(1e-4 * path.lambdas[0])


def test_own_grid_is_sorted_and_may_lie_above_lambda_max():
    X, y = hard_case("independent")
    assert av.fit_path(X, y, [0.1, 0.3, 0.2, 0.3]).lambdas.tolist() == [0.3, 0.2, 0.1]
    assert av.compare(X, y, grid=[5, 4], methods=["testing", "bic", "refit", "cv"])["size"].tolist() == [0] * 4


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_kkt_conditions_hold_at_every_lambda(kind, seed):
    X, y = hard_case(kind, seed)
    X = X[:, X.std(axis=0) > 0]
    path = av.fit_path(X, y)
    Z = (X - X.mean(axis=0)) / X.std(axis=0)
    residuals = y[:, None] - expit(X @ path.coef + path.intercept)
    gradient, coef = Z.T @ residuals / len(y), path.coef.toarray()
    tolerance = 5e-4  # glmnet stops when no step would gain 1e-7 of the null deviance
    assert np.abs(residuals.mean(axis=0)).max() < tolerance
    assert np.all(np.abs(gradient) <= path.lambdas + tolerance)
    assert np.abs(gradient - path.lambdas * np.sign(coef))[coef != 0].max() < tolerance


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("kind", ["independent", "correlated", "separable"])
def test_columns_kept_from_glmnet_meet_kkt_with_no_tolerance(kind, intercept):
    X, y = hard_case(kind)
    solved = check_inputs(X, y, intercept=intercept).context().solver
    path = solved.path()
    outside = np.setdiff1d(np.arange(1200), solved.columns)
    Z = (X - intercept * X.mean(axis=0)) / X.std(axis=0)
    assert len(outside) > 600
    assert np.all(np.abs(Z[:, outside].T @ path.residuals()) / 50 <= path.lambdas)


def test_the_kkt_check_never_understates_a_gradient():
    X, y = hard_case("correlated")
    problem = check_inputs(X, y).problem.subset(np.arange(5, 50))
    path = solution.solve_on(problem, np.arange(30), np.linspace(problem.lambda_max, 0.01, 300))
    Z = (X[5:] - X[5:].mean(axis=0)) / X[5:].std(axis=0)
    exact = (np.abs(Z.T @ path.residuals()) / 45 / path.lambdas).max(axis=1)
    found = kkt.violation(path, path.lambdas, np.ones(1200, dtype=bool), floor=2)
    assert np.all(found >= exact - 1e-12)
    assert 0 < np.sum(exact >= 2) < 1200
    np.testing.assert_allclose(found[exact >= 2], exact[exact >= 2], atol=1e-8)


@pytest.mark.parametrize("grid", ["auto", "paper"])
@pytest.mark.parametrize("kind", KINDS)
def test_screened_path_equals_plain(kind, grid):
    X, y = hard_case(kind)
    screened, plain = av.fit_path(X, y, grid), av.fit_path(X, y, grid, screen=False)
    assert abs(screened.coef - plain.coef)[:, :491].max() < 1e-8
    np.testing.assert_allclose(objective(screened, X, y), objective(plain, X, y), atol=1e-4)


@pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")
@pytest.mark.parametrize("kind", KINDS[:4])
def test_screened_selections_equal_plain(kind):
    X, y = hard_case(kind, seed=3)
    for method in METHODS[:-1]:
        screened, plain = (av.select(X, y, method, folds=4, screen=screen) for screen in (True, False))
        assert screened.lambda_ == plain.lambda_
        np.testing.assert_allclose(screened.coef, plain.coef, atol=1e-8)


def test_a_useless_screening_costs_time_but_not_the_answer(monkeypatch):
    X, y = hard_case("independent")
    expected = av.fit_path(X, y, screen=False), av.select(X, y, "refit", screen=False)
    monkeypatch.setattr(solver, "screen_columns", lambda *arguments: (np.array([11, 12]), 3))
    assert abs(av.fit_path(X, y).coef - expected[0].coef)[:, :491].max() < 1e-8
    np.testing.assert_allclose(av.select(X, y, "refit").coef, expected[1].coef, atol=1e-8)


@pytest.mark.parametrize("family", ["gaussian", "poisson", "cox"])
def test_other_families_are_screened_and_a_useless_guess_costs_only_time(family, monkeypatch):
    X = draw(100, 8000, seed=5)[0]
    y = outcome(family, X, [1, -0.5])
    expected, solves, solve_on = av.fit_path(X, y, family=family, screen=False), [], solver.solve_on
    monkeypatch.setattr(solver, "solve_on", lambda *a, **k: solves.append(len(a[1])) or solve_on(*a, **k))
    assert abs(av.fit_path(X, y, family=family).coef - expected.coef).max() < 1e-8
    assert max(solves) < 4000
    solves.clear()
    monkeypatch.setattr(solver, "screen_columns", lambda *arguments: (np.array([11, 12]), 3))
    assert abs(av.fit_path(X, y, family=family).coef - expected.coef).max() < 1e-8
    assert len(solves) > 1


@pytest.mark.parametrize("p", [40, 1500])
def test_testing_stops_early(p):
    assert len(av.select(*draw(200, p, [2, 2, -2])).path.lambdas) < 490


@pytest.mark.parametrize("p", [60, 1500])
def test_sparse_input_reaches_glmnet_sparse_and_gives_the_dense_path(p, monkeypatch):
    X, y = draw(80, p, [3, -3])
    X[np.abs(X) < 1.2] = 0
    dense = av.fit_path(X, y)
    kinds, glmnet = set(), solution.glmnet
    monkeypatch.setattr(solution, "glmnet", lambda x, *a, **k: kinds.add(sparse.issparse(x)) or glmnet(x, *a, **k))
    path = av.fit_path(sparse.csr_matrix(X), y)
    assert kinds == {True}
    assert abs(path.coef - dense.coef)[:, :491].max() < 1e-8
    np.testing.assert_allclose(path.intercept[:491], dense.intercept[:491], atol=1e-8)


def test_a_path_that_glmnet_cuts_short_is_recorded_and_usable():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(40, 1)) + 1e-3 * rng.normal(size=(40, 20))
    y, grid = X[:, 0] > X[:, 1], np.geomspace(0.1, 1e-9, 60)
    with pytest.warns(av.RWarning, match="cut the path short"):
        path = av.fit_path(X, y, grid)
    assert path.truncated
    assert len(path.lambdas) == path.coef.shape[1] == len(path.deviance) < 60
    with pytest.warns(av.RWarning, match="cut the path short"):
        chosen = av.select(X, y, "cv", grid=grid, folds=3)
    assert chosen.lambda_ in path.lambdas
    assert any("of 3 folds" in message for message in chosen.warnings)


@pytest.mark.parametrize("start", ["steep", "confounded"])
def test_a_hard_first_lambda_is_exact_too(start):
    X, y = draw(80, 1200, [2.5, 2, -2], seed=1)
    if start == "confounded":
        X[:, 10:200] += 2 * X[:, :1]
    settings = {"grid": np.linspace(0.02, 0.015, 5)} if start == "steep" else {"unpenalized": [0]}
    screened, plain = (av.select(X, y, "aic", screen=screen, **settings) for screen in (True, False))
    assert len(plain.support) > 5
    np.testing.assert_allclose(screened.coef, plain.coef, atol=1e-10, rtol=0)


def body_and_noise(seed):
    """Weight, height and BMI, which all but determine each other, and 200 genes without an effect."""
    rng = np.random.default_rng(seed)
    weight, height = rng.normal(75, 12, 80), rng.normal(1.7, 0.09, 80)
    bmi = weight / height**2
    y = rng.random(80) < expit((bmi - 26) / 5)
    return np.c_[weight, height, bmi, rng.standard_normal((80, 200))], y.astype(int)


def test_collinear_covariates_leave_the_first_model_empty():
    let_in = 0
    for seed in range(30):
        X, y = body_and_noise(seed)
        let_in += check_inputs(X, y, unpenalized=[0, 1, 2]).context().solver.glmnet_path().df[0] > 0
        path = av.fit_path(X, y, unpenalized=[0, 1, 2])
        assert path.df[0] == path.coef[3:, 0].nnz == 0
        odds = X @ path.coef[:, [0]].toarray().ravel() + path.intercept[0]
        assert path.deviance[0] == pytest.approx(2 * np.sum(np.logaddexp(0, odds) - y * odds))
    assert let_in


def test_plain_r_has_the_empty_first_model_too():
    draws = map(body_and_noise, range(30))
    X, y = next(d for d in draws if check_inputs(*d, unpenalized=[0, 1, 2]).context().solver.glmnet_path().df[0])
    table = av.crosscheck(X, y, ["ebic_1", "gic", "refit"], unpenalized=[0, 1, 2])
    assert table["agree"].all()
    assert table.loc["ebic_1", "size_r"] == 0


@pytest.mark.parametrize("form", [np.asarray, sparse.csc_array])
@pytest.mark.parametrize("shift", [1e6, 1e9])
def test_a_large_shift_leaves_the_first_model_empty(form, shift):
    for seed in range(10):
        X, y = draw(40, 50, seed=seed)
        X = X + shift - shift  # only the digits that survive the shift
        path, expected = av.fit_path(form(X + shift), y), av.fit_path(X, y)
        assert path.df[0] == 0
        assert path.lambdas[0] == pytest.approx(expected.lambdas[0], rel=1e-12)
        assert abs(path.coef - expected.coef)[:, :400].max() < 1e-6


def nearly_separating_covariate():
    X, _ = draw(40, 1200)
    y = (X[:, 0] > 0).astype(int)
    y[np.argmax(X[:, 0])] = 0  # without this one sample, column 0 gives the class
    return X, y


def test_cv_runs_when_the_covariates_separate_only_a_fold():
    X, y = nearly_separating_covariate()
    screened, plain = (av.select(X, y, "cv", unpenalized=[0], screen=screen) for screen in (True, False))
    np.testing.assert_allclose(screened.coef, plain.coef, atol=1e-8)
    np.testing.assert_allclose(screened.curve[:491], plain.curve[:491], atol=1e-8)


def test_resampling_runs_when_the_covariates_separate_only_a_part():
    X, y = nearly_separating_covariate()
    with pytest.warns(av.RWarning, match="In 1 of 4 fits: the unpenalized columns alone separate"):
        assert av.evaluate(X, y, "ebic", holdout=4, unpenalized=[0]).loc["ebic", "error"] < 0.3
    with pytest.warns(av.RWarning, match="alone separate"):
        assert av.stability(X, y, "ebic", subsamples=6, unpenalized=[0], progress=False)["x0"] == 1


def shifted_gene(p, seed):
    X, y = draw(50, p, seed=seed)
    X[:, 0] += 5 * y
    return X, y


@pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")
def test_cv_equals_plain_when_it_ends_among_the_steep_steps():
    X, y = shifted_gene(20_000, 0)
    screened, plain = (av.select(X, y, "cv_1se", folds=3, screen=screen) for screen in (True, False))
    assert screened.path.exact == 500
    np.testing.assert_allclose(screened.coef, plain.coef, atol=1e-8)
    np.testing.assert_allclose(screened.curve, plain.curve, atol=1e-8)
    # The place of the minimum is not in doubt, so for that the folds' steep steps are not repeated.
    least = av.select(X, y, "cv", folds=3)
    assert (least.lambda_, least.path.exact) == (plain.path.lambdas[plain.curve.argmin()], 491)
    np.testing.assert_allclose(least.coef, plain.path.coef.toarray()[:, -1], atol=1e-8)


def test_columns_that_only_the_last_step_wants_do_not_cost_the_whole_path_again(monkeypatch):
    X, y = hard_case("independent")
    inputs, solve_on, lengths = check_inputs(X, y), solver.solve_on, []
    lambdas = inputs.problem.lambda_max * np.append(np.linspace(1, 0.8, 100), 0.02)
    plain = av.fit_path(X, y, lambdas, screen=False)
    monkeypatch.setattr(
        solver, "screen_columns", lambda *_: (np.sort(np.argsort(-inputs.problem.null_gradient)[:50]), 0)
    )
    monkeypatch.setattr(solver, "solve_on", lambda *a, **k: lengths.append(len(a[2])) or solve_on(*a, **k))
    path = as_path(inputs, solver.Solver(inputs.problem, lambdas).path())
    assert lengths[0] == 101 > 10 * max(lengths[1:])
    assert path.exact == 100
    assert abs(path.coef - plain.coef)[:, :100].max() < 1e-8
    np.testing.assert_allclose(objective(path, X, y), objective(plain, X, y), atol=1e-4)


@pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")
def test_a_result_says_when_memory_forbids_the_exact_answer(monkeypatch):
    monkeypatch.setattr(solver.Solver, "_affordable", lambda self: 800)
    with pytest.warns(av.RWarning, match="not enough free memory"):
        chosen = av.select(*shifted_gene(3000, 0), "cv", folds=3)
    assert chosen.path.exact < 500
    assert any("screen=False" in message for message in chosen.warnings)


def test_the_cv_curve_is_exact_as_far_as_it_says_and_throughout_on_ones_own_grid():
    X, y = hard_case("independent")
    screened, plain = (av.select(X, y, "cv", folds=3, screen=screen) for screen in (True, False))
    assert (screened.path.exact, plain.path.exact) == (491, 500)
    np.testing.assert_allclose(screened.curve[:491], plain.curve[:491], atol=1e-8)
    own = av.select(X, y, "cv", folds=3, grid=plain.path.lambdas)
    assert own.path.exact == 500
    np.testing.assert_allclose(own.curve, plain.curve, atol=1e-8)
    assert abs(own.path.coef - plain.path.coef).max() < 1e-8


@pytest.mark.parametrize(("family", "seed"), [("gaussian", 0), ("poisson", 0), ("cox", 4), ("cox", 5)])
def test_the_limits_alone_make_a_path_exact(family, seed):
    """Without the columns that screening adds to be safe."""
    X = np.exp(av.simulate.equicorrelated(80, 2000, 0, 0.3, seed).X)
    y = outcome(family, np.log(X), [1, -1], seed)
    plain = check_inputs(X, y, family=family, screen=False).context().solver.path()
    limits = kkt.bounds(plain.lambdas, len(plain), tuning(plain.problem).margin)
    needed = np.union1d(plain.active, np.flatnonzero(kkt.violation(plain, limits, plain.problem.candidates, 1) >= 1))
    assert len(needed) < 1500
    assert abs(solution.solve_on(plain.problem, needed, plain.lambdas).coef - plain.coef).max() < 1e-8


@pytest.mark.parametrize("density", [0.01, 0.3])
def test_cox_counts_the_memory_of_sparse_columns_as_glmnet_gets_them(monkeypatch, density):
    monkeypatch.setattr(solver.memory, "available", lambda: 10**9)
    X = sparse.random_array((3000, 20), density=density, random_state=0)
    y = outcome("cox", X.toarray(), [1])
    thin, full = (check_inputs(each, y, family="cox").context().solver._affordable() for each in (X, X.toarray()))
    if density == 0.01 and has_fast_cox():
        assert thin > 5 * full
    else:
        assert thin == full
