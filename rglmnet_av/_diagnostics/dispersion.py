"""Whether an outcome varies more than its family allows, as real counts often do."""

from typing import NamedTuple

import numpy as np

from .._base.diagnostic import Diagnostic
from .._base.types import Floats, Ints
from .._model.newton import ridge
from .._model.problem import Problem
from .._solver import Context, shared

_MOST = 20  # features tried
_FLAT = 10.0  # the standard deviation of a prior that only keeps the fits finite
_EXCESS, _BEYOND_CHANCE = 1.5, 3  # a ratio of variances, and standard errors


class _Fit(NamedTuple):
    ebic: float  # one that lets the variance be larger
    size: int
    ratio: float  # the residuals' variance over the model's
    beyond: float  # its excess, in standard errors
    residual: Floats

    @property
    def overdispersed(self) -> bool:
        return self.ratio >= _EXCESS and self.beyond >= _BEYOND_CHANCE


def overdispersion(context: Context, found: Ints) -> Diagnostic | None:
    """It concerns whatever takes the likelihood at its word, and has `found` some features."""
    problem = context.problem
    if not problem.likelihood.may_be_overdispersed:
        return None
    fit = _best_fit(context)
    if not fit.overdispersed:
        return None
    if len(found) <= _most(problem):  # they may be what the search missed
        rival = _fit(problem, found)
        if rival.ebic < fit.ebic and not rival.overdispersed:
            return None
    clearest = f"{fit.size} clearest features" if fit.size > 1 else "clearest feature"
    after = f", even after the {clearest}" if fit.size else ""
    return Diagnostic(
        "overdispersion",
        f"The counts vary {fit.ratio:.1f} times as much as Poisson counts would{after}. Unless more features "
        "explain that, noise is taken for signal: the features found may be false, and seem surer than they are.",
        'Try method="permutation", or family="gaussian" on log(1 + count).',
    )


@shared
def _best_fit(context: Context) -> _Fit:
    """Grown a feature at a time. A selected model would not do, since its false features soak up the excess."""
    problem, features = context.problem, np.zeros(0, dtype=int)
    fits = [_fit(problem, features)]
    while len(features) < _most(problem):
        gradient = problem.design.largest_per_column(fits[-1].residual[:, None])
        gradient[~problem.candidates] = gradient[features] = -1
        features = np.append(features, np.argmax(gradient))
        fits.append(_fit(problem, features))
    return min(fits, key=lambda fit: fit.ebic)


def _most(problem: Problem) -> int:
    return min(_MOST, round(problem.effective_size) // 4, int(problem.candidates.sum()))


def _fit(problem: Problem, features: Ints) -> _Fit:
    """Pearson's variance ratio sum(r^2 / w) / sum(w mu), corrected for the degrees of freedom used."""
    w, n, count = problem.outcome.w, problem.effective_size, len(features)
    eta = ridge(problem, features, _FLAT).eta
    residual, variance = problem.derivatives(eta)
    deviance = float(problem.deviance(eta)) / problem.design_effect
    dispersion = max(deviance / n, 1)
    ebic = deviance / dispersion + n * np.log(dispersion) + count * (np.log(n) + 2 * np.log(max(problem.p, 1)))
    weights = np.where(w > 0, w, 1)
    seen = np.sum(residual**2 / weights) * n / max(n - count - problem.base.shape[1], 1)
    error = np.sqrt(problem.design_effect * np.sum(2 * variance**2 + weights * variance))
    return _Fit(ebic, count, seen / variance.sum(), (seen - variance.sum()) / error, residual)
