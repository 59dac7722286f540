"""The model that a panel imitates: an average of many fits, each calibrated and weighted on held-out samples.

Ridge members suit a signal that many features share, and lasso members one that a few make up together.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ..._base.arrays import sizes
from ..._base.types import Floats, Ints
from ..._model.folds import make_folds, most_folds
from ..._model.newton import BASE_PRECISION, newton
from ..._model.problem import Problem
from ..._solver import Context, Solution, shared
from ..._solver.adaptive import adapted
from ..._solver.screening import rough_path
from ..._solver.solution import empty_path

_FOLDS = 5
_SCREENS = (2, 5, 15, 50, 150, 500, 2000)  # a ridge member takes so many of the features that are strongest alone
_PENALTIES = np.array([1.0, 4.0, 16.0])  # its penalty, in samples' worth of information for each feature that it takes
_LARGEST_SYSTEM, _LARGEST_BLOCK = 500, 2**23  # equations and entries; the lasso does well on data that exceed them
_LAMBDAS, _WIDE_DEPTH, _TALL_DEPTH = 10, 0.03, 0.003
_SLOPE_PRECISION = 0.25  # keeps a member's slope finite where it separates the held-out classes
_LEAST_SLOPE = 0.01  # a member that predicts backwards is all but the empty model, yet still ranks the features
_TEMPERATURE = 3.0  # held-out likelihoods are noisy, so they count for less than they claim


class Target(NamedTuple):
    """The reference as it is fitted to some rows, on the scale of `Problem.for_priors`."""

    rows: Ints
    eta: Floats  # any classes x those rows
    importance: Floats  # of each column


@dataclass(frozen=True)
class Reference:
    whole: Target
    folds: list[Target]  # each leaves one fold out
    dispersion: float
    evidence: float | None  # the held-out log likelihood that it gains over the empty model; None without folds
    path: Solution  # its lasso members,
    index: int  # and the best of them


@dataclass(frozen=True)
class _Members:
    rows: Ints  # that they were fitted to
    columns: Ints
    coef: Floats  # columns x any classes x members, with the lasso's last
    scores: Floats  # members x any classes x all samples, less what the empty model's columns explain
    path: Solution
    alone: Floats  # the strength of each column by itself

    def target(self, fixed: Floats, slopes: Floats) -> Target:
        importance = self.alone - self.alone.max()  # columns that no member uses come last, the strongest first
        importance[self.columns] = sizes(self.coef @ slopes)
        return Target(self.rows, (fixed + np.tensordot(slopes, self.scores, 1))[..., self.rows], importance)


@shared
def reference(context: Context, seed: int) -> Reference:
    problem, screen = context.problem, context.solver.screen
    likelihood, outcome, base = (
        problem.likelihood,
        problem.for_priors[0],
        problem.outcome.per_coefficient(problem.base.T),
    )
    members = _fit(problem, np.arange(problem.n), screen)
    folds = [_fit(problem, rows, screen) for rows in _training_rows(problem, seed)]
    held_out = np.zeros_like(members.scores)
    for fold in folds:
        held = np.delete(members.rows, fold.rows)
        held_out[..., held] = fold.scores[..., held]

    # The first row is the empty model. Each member is only a direction, and held-out samples say how far to go.
    scores = np.concatenate([np.zeros_like(held_out[:1]), held_out])
    columns = np.concatenate([np.broadcast_to(base, (len(scores), *base.shape)), scores[:, None]], axis=1)
    precision = np.append(np.full(len(base), BASE_PRECISION), _SLOPE_PRECISION)
    coef = newton(likelihood, outcome, columns, precision, np.zeros(columns.shape[:2]), 1e-4).coef
    coef[coef[:, -1] < _LEAST_SLOPE] = np.append(coef[0, :-1], _LEAST_SLOPE)
    etas = np.einsum("mc,mc...->m...", coef, columns)
    deviance = likelihood.deviance(outcome, etas)
    excess = _overdispersion(problem, etas[np.argmin(deviance)])
    dispersion = excess * float(likelihood.dispersion(outcome, np.asarray(deviance.min())))
    weights = softmax(-deviance / (2 * dispersion * _TEMPERATURE))

    slopes, average = (weights * coef[:, -1])[1:], np.tensordot(weights, etas, 1)
    empty, full = likelihood.neg2_loglik(outcome, np.append(deviance[0], likelihood.deviance(outcome, average)))
    gain = (empty - full) / (2 * excess)
    fixed = np.tensordot(weights @ coef[:, :-1], base, 1)
    return Reference(
        whole=members.target(fixed, slopes),
        folds=[fold.target(fixed, slopes) for fold in folds],
        dispersion=dispersion,
        evidence=float(gain / _design_effect(problem, average, np.tensordot(slopes, held_out, 1))) if folds else None,
        path=members.path,
        index=min(int(np.argmin(deviance[-_LAMBDAS:])), len(members.path) - 1),
    )


def _screens(problem: Problem) -> list[int]:
    counts = sorted({min(count, int(problem.candidates.sum())) for count in _SCREENS})
    return [k for k in counts if min(k, problem.n) <= _LARGEST_SYSTEM and k * problem.n <= _LARGEST_BLOCK]


def _ratios(problem: Problem) -> Floats:
    """The lasso members' lambdas, over lambda_max."""
    depth = _WIDE_DEPTH if problem.outcome.needed.sum() / problem.design_effect < 5 * problem.p else _TALL_DEPTH
    return np.geomspace(1, depth, _LAMBDAS + 1)[1:]


def _training_rows(problem: Problem, seed: int) -> list[Ints]:
    """For as many folds as the samples allow, which may be none."""
    for wanted in range(min(_FOLDS, problem.samples.count), 1, -1):
        if count := most_folds(problem.samples, wanted, seed, stratify=True):
            fold_of = make_folds(problem.samples, count, seed)
            return [np.flatnonzero(fold_of != fold) for fold in range(count)]
    return []


def _fit(whole: Problem, rows: Ints, screen: bool) -> _Members:
    """Everything is learnt anew from `rows`, down to the screening."""
    problem, screens = whole if len(rows) == whole.n else whole.subset(rows), _screens(whole)
    ranked = np.argsort(-problem.null_gradient, kind="stable")
    strongest = ranked[: max(screens, default=0)]
    ridges: Floats = np.zeros((len(strongest), *whole.outcome.shape, len(screens) * len(_PENALTIES)))
    if problem.is_explained or not problem.lambda_max > 1e-12 * np.abs(problem.null_residual).max():
        path = empty_path(problem, np.ones(1))
    else:
        lasso = adapted(problem, screen)
        path = rough_path(lasso, lasso.lambda_max * _ratios(whole), ranked[: _SCREENS[-1]] if screen else ranked)
        ridges = _ridges(problem, strongest, screens)
    entered = problem.penalised[path.active]
    columns = np.union1d(strongest, path.active[entered])
    coef = np.zeros((len(columns), *whole.outcome.shape, ridges.shape[-1] + _LAMBDAS))
    coef[np.searchsorted(columns, strongest), ..., :-_LAMBDAS] = ridges
    reached = np.minimum(np.arange(_LAMBDAS), len(path) - 1)  # glmnet may stop early
    coef[np.searchsorted(columns, path.active[entered]), ..., -_LAMBDAS:] = path.active_coef[entered][..., reached]
    scores = problem.design.predictor(columns, coef, whole.design.absolute(np.arange(whole.n)))
    scores = beyond_base(whole, scores).T / whole.for_priors[2]
    return _Members(rows, columns, coef, scores, path, problem.null_gradient)


def _ridges(problem: Problem, strongest: Ints, screens: list[int]) -> Floats:
    """Features x any classes x members. Each is one Newton step from the empty model: (Z'HZ + penalty I)^-1 Z'r.

    With more features than samples, that is Z'(HZZ' + penalty I)^-1 r.
    """
    scale = problem.candidates[strongest] / np.where(problem.candidates, problem.penalty, 1)[strongest]
    z, residual = beyond_base(problem, problem.design.dense(strongest) * scale), _evened_residual(problem)
    few = z[:, : max((count for count in screens if count <= problem.n), default=0)]
    information = _times_hessian(problem, few) @ few
    coef = np.zeros((len(strongest), residual.shape[1], len(screens), len(_PENALTIES)))
    per_sample = problem.null_curvature * problem.design_effect  # the information in an independent one
    for place, count in enumerate(screens):
        own, wide = z[:, :count], count > problem.n
        matrix = _times_hessian(problem, own @ own.T).T if wide else information[:count, :count]
        penalties = count * per_sample * _PENALTIES[:, None, None] * np.eye(len(matrix))
        solved = np.linalg.solve(matrix + penalties, (residual if wide else own.T @ residual)[None])
        coef[:count, :, place] = np.moveaxis(own.T @ solved if wide else solved, 0, -1)
    coef *= scale[:, None, None, None]
    return coef.reshape(len(strongest), *problem.outcome.shape, len(screens) * len(_PENALTIES))


def _evened_residual(problem: Problem) -> Floats:
    """Samples x predictors. `_times_hessian` gives several classes one curvature, so each one's own is taken out."""
    if not problem.outcome.shape:
        return problem.null_residual[:, None]
    steps = problem.null_residual.T * (
        problem.null_curvature * problem.size / (problem.outcome.needed @ problem.outcome.w)
    )
    return np.asarray(steps - steps.mean(axis=1, keepdims=True))


def _times_hessian(problem: Problem, columns: Floats) -> Floats:
    """(H columns)', at the empty model. For several classes, H is the mean over their contrasts."""
    eta, curvature = problem.null_eta[None], problem.null_derivatives[1][None]
    if problem.outcome.shape:
        return np.asarray(columns.T * curvature.sum(axis=1) / problem.outcome.freedom)
    return np.asarray(problem.likelihood.hessian_product(problem.outcome, eta, columns.T[None], curvature)[0])


def beyond_base(problem: Problem, columns: Floats) -> Floats:
    """Less their regression on the empty model's columns, so that adding them leaves that model's fit in place."""
    base, curved = problem.base, _times_hessian(problem, problem.base)
    fitted = base @ (np.linalg.pinv(curved @ base, 1e-10) @ (curved @ columns.reshape(problem.n, -1)))
    return np.asarray(columns - fitted.reshape(columns.shape))


def _overdispersion(problem: Problem, eta: Floats) -> float:
    """Pearson's variance ratio, and at least 1, for a family whose outcome can vary more than it allows."""
    likelihood, outcome = problem.likelihood, problem.for_priors[0]
    if not likelihood.may_be_overdispersed:
        return 1.0
    residual, curvature = likelihood.derivatives(outcome, eta)
    used = outcome.w > 0
    return max(1.0, float(np.sum(residual[used] ** 2 / outcome.w[used]) / curvature.sum()))


def _design_effect(problem: Problem, eta: Floats, score: Floats) -> float:
    """The variance of sum(r score) by group over that by sample, beyond what the likelihood is tempered for."""
    shares = problem.likelihood.derivatives(problem.for_priors[0], eta)[0] * score
    shares = shares.reshape(-1, problem.n).sum(axis=0)
    by_group = np.bincount(problem.samples.unit_of, shares)
    ratio = float(by_group @ by_group) / (float(shares @ shares) or 1.0)
    return max(1.0, ratio / problem.design_effect)
