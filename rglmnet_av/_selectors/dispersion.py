"""Whether an outcome varies more than its family allows, as real counts often do."""

import numpy as np

from .._model.newton import ridge
from .._model.problem import Problem
from .._posterior.evidence import BASE_PRECISION
from .._solver import Solver

_MOST = 20  # features tried
_FLAT = 10.0  # the standard deviation of a prior that only keeps the fits finite
_EXCESS, _BEYOND_CHANCE = 1.5, 3  # a ratio of variances, and standard errors


def overdispersion(solver: Solver) -> tuple[str, ...]:
    """One message, or none. It concerns whatever takes the likelihood at its word."""
    problem = solver.given
    if not problem.family.may_be_overdispersed:
        return ()
    if "dispersion" not in solver.memo:
        solver.memo["dispersion"] = _spread(problem)
    ratio, beyond, count = solver.memo["dispersion"]
    if ratio < _EXCESS or beyond < _BEYOND_CHANCE:
        return ()
    clearest = f"{count} clearest features" if count > 1 else "clearest feature"
    after = f", even after the {clearest}" if count else ""
    return (
        f"The counts vary {ratio:.1f} times as much as Poisson counts would{after}. Unless more features "
        "explain that, noise is taken for signal: the features found may be false, and seem surer than they are. "
        'Try method="permutation", or family="gaussian" on log(1 + count).',
    )


def _spread(problem: Problem) -> tuple[float, float, int]:
    """The residuals' variance over the model's, its excess in standard errors, and the size of that model.

    The selected model would not show it, since false features soak up the excess. This one is grown a feature at
    a time, and judged by an EBIC that lets the variance be larger.
    """
    family, n = problem.family, problem.size
    price = np.log(n) + 2 * np.log(max(problem.p, 1))
    features: list[int] = []
    fits = []
    for count in range(min(_MOST, n // 4, int(problem.candidates.sum())) + 1):
        columns = np.array(features, dtype=int)
        coef = ridge(problem, columns, _FLAT, BASE_PRECISION)[0]
        eta = np.hstack([problem.base, problem.design.dense(columns)]) @ coef
        residual, variance = family.derivatives(eta)
        deviance = float(family.deviance(eta))
        dispersion = max(deviance / n, 1)
        fits.append((deviance / dispersion + n * np.log(dispersion) + price * count, count, residual, variance))
        gradient = problem.design.largest_per_column(residual[:, None]) * problem.candidates
        gradient[features] = -1
        features.append(int(np.argmax(gradient)))
    _, count, residual, variance = min(fits)
    weights = np.where(family.w > 0, family.w, 1)
    seen = np.sum(residual**2 / weights) * n / max(n - count - problem.base.shape[1], 1)
    error = np.sqrt(np.sum(2 * variance**2 + weights * variance))
    return float(seen / variance.sum()), float((seen - variance.sum()) / error), count
