"""The testing calibration of Li and Lederer (2019)."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtr

from .._base.arrays import sizes
from .._base.types import Floats, Ints
from .._model.options import Options
from .._model.problem import Problem
from .._model.score_test import ScoreTest
from .._solver import Context, Solution
from .choice import Choice
from .selector import Selector

_PAPER = {"binomial": 6.0, "multinomial": 6.0}  # C, from the greatest curvature that the loss can have
_FACTOR, _FACTORS = 0.9, {"cox": 2.0}  # elsewhere C starts at this over the empty model's curvature
_LOWER = 0.9
_COMPARED = 5  # a judgement: the features in which a copy of a sample must equal it
_LEAST = 1 / 3  # C times the curvature, below which the threshold removes even a lone feature


def testing(context: Context, options: Options) -> Choice:
    problem = context.solver.problem
    fixed = options.C or _PAPER.get(problem.family.name)
    C = fixed or _FACTORS.get(problem.family.name, _FACTOR) / problem.null_curvature
    path = context.solver.solve_for(partial(first_rejection, C=C), early=True)
    choice = _tested(path, C)
    if fixed:
        return choice
    # Where the paper gives no constant, ours falls until the threshold clears the noise. That needs no more path.
    original = _originals(problem)
    while choice.index and _noise_features(choice, original) > 1:
        if C * problem.null_curvature < _LEAST and not choice.coef[problem.penalised].any():
            break
        C *= _LOWER
        choice = _tested(path, C)
    return replace(choice, clears_noise=choice.index > 0)


def _tested(path: Solution, C: float) -> Choice:
    problem, index = path.problem, (first_rejection(path, C) or len(path)) - 1
    threshold = 3 * C * float(path.lambdas[index])
    coef = path.coef_at(index)
    coef[(sizes(coef) < threshold) & problem.penalised] = 0
    return Choice(path, index, coef, path.intercept[index], threshold, resolved={"C": C})


def _originals(problem: Problem) -> Ints:
    """A number for each sample that only its copies share, as after oversampling. Noise is the same in all of those.

    Discrete rows can agree by chance, so the strongest feature alone must tell all the originals apart.
    """
    ranked = np.argsort(-problem.null_gradient, kind="stable")
    count = np.clip(problem.candidates.sum(), 1, _COMPARED)
    strongest = problem.design.dense(ranked[:count])
    _, first, original = np.unique(strongest[:, 0], return_index=True, return_inverse=True)
    rows = np.column_stack([strongest, problem.outcome.values])
    return original if np.array_equal(rows, rows[first][original]) else np.arange(problem.n)


def _noise_features(choice: Choice, original: Ints) -> float:
    """How many of p features of pure noise would be listed: 2 p Phi(-(lambda + v (1 - df/m) threshold) n / |r|).

    v is the loss's curvature, of which the df fitted features leave a share; m counts the samples, or the
    events; and r holds the residuals at lambda. The copies of a sample count as one, with the sum of their residuals.
    Where the groups' design effect says more, it multiplies |r|^2 and divides m instead.
    """
    path, problem, index = choice.path, choice.path.problem, choice.index
    eta = problem.design.predictor(path.active, path.active_coef[:, index]) + path.intercept[index]
    residual = problem.derivatives(eta)[0]
    variance = max(np.sum(np.bincount(original, residual) ** 2), problem.design_effect * np.sum(residual**2))
    variance /= max(1 - problem.outcome.stratum.max() / problem.effective_size, 0.5)  # each stratum has taken its mean
    error = np.sqrt(variance) / problem.size * problem.ordinary_spread
    informative = problem.outcome.needed.any(axis=0)
    counted = min(len(np.unique(original[informative])), informative.sum() / problem.design_effect)
    curvature = _curvature(problem, eta) * max(1 - path.df[index] / counted, 0)
    lambda_, threshold = path.lambdas[index], choice.threshold or 0.0
    gradient = lambda_ * (problem.alpha + (1 - problem.alpha) * threshold) + curvature * threshold
    return float(2 * problem.candidates.sum() * ndtr(-gradient / max(error, 1e-300)))


def _curvature(problem: Problem, eta: Floats) -> float:
    """Of the mean loss, along an ordinary column. It flattens as a fit singles out the events of small strata."""
    if problem.outcome.strata is None:
        return problem.null_curvature
    columns = np.flatnonzero(problem.candidates)
    columns = columns[:: 1 + len(columns) // 50]
    information = ScoreTest(problem.likelihood, problem.outcome, problem.base, eta).information(
        problem.design.dense(columns)
    )
    return min(float(np.median(np.nan_to_num(information, posinf=0))) / problem.size, problem.null_curvature)


def first_rejection(path: Solution, C: float) -> int | None:
    """The first index at which two lambdas so far have |b_j(l') - b_j(l'')| > C (l' + l'').

    All pairs pass exactly while the intervals b_j(l) +- C l share a point, so no pairs are formed.
    """
    coef = path.active_coef[path.problem.penalised[path.active]]
    if coef.ndim == 3:
        return _first_apart(coef, C * path.lambdas)
    lower = np.maximum.accumulate(coef - C * path.lambdas, axis=1)
    upper = np.minimum.accumulate(coef + C * path.lambdas, axis=1)
    rejected = np.flatnonzero((lower > upper).any(axis=0))
    return int(rejected[0]) if rejected.size else None


def _first_apart(coef: Floats, radii: Floats) -> int | None:
    """The same for features x classes x lambdas, in the Euclidean norm. Balls can meet in pairs and share no point.

    Two points are no further apart than the way that the path took between them, which clears nearly all pairs.
    """
    way = np.cumsum(np.linalg.norm(np.diff(coef, prepend=coef[..., :1]), axis=1), axis=1)
    in_doubt = way - radii > np.minimum.accumulate(way + radii, axis=1)
    for index in np.flatnonzero(in_doubt.any(axis=0)).tolist():
        own = coef[in_doubt[:, index], :, : index + 1]
        if (np.linalg.norm(own - own[..., -1:], axis=1) > radii[: index + 1] + radii[index]).any():
            return int(index)
    return None


TESTING = Selector(
    "testing",
    testing,
    "The penalty was chosen by the testing calibration of Li and Lederer (2019) with C = {C:.3g}, and coefficients "
    "below its threshold were set to zero.",
    ("C",),
    ("C", float),
    "Li W, Lederer J (2019). Tuning parameter calibration for l1-regularized logistic regression. Journal of "
    "Statistical Planning and Inference. doi:10.1016/j.jspi.2019.01.006",
    path="head",
    accepts_concave=True,
)
