"""Covariates with no finite estimate, whatever the cause: a level, a cut in a measurement, or several together."""

import numpy as np

from .._base.arrays import sizes
from .._base.diagnostic import Diagnostic
from .._base.types import Bools, Floats
from .._model.newton import fit_columns
from .._model.problem import Problem
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some
from .levels import infinite_coefficients

# Two priors that are both too weak to move a finite estimate. Under separation only the prior stops a coefficient, and
# a hundredth of its precision lets the separated samples' scores run on by about log(100) = 4.6.
_PRECISIONS = (1e-4, 1e-6)
_TOLERANCE = 1e-10  # on the gain of Newton's last step: far below the weaker prior's pull
_MOVED = 1.0  # in the score, well between those two cases
_INVOLVED = 0.1  # a judgement: the share of the largest move from which a covariate is named


def separating_covariates(problem: Problem, table: FeatureMatrix) -> Diagnostic | None:
    """A level is named where one is to blame. Otherwise the fit itself shows which covariates run off."""
    if not problem.covariates.size or problem.likelihood.is_quadratic:
        return None
    if by_level := infinite_coefficients(problem, table):
        return by_level
    outcome = problem.for_priors[0]
    base = problem.base.copy()
    for k in range(int(problem.intercept), base.shape[1]):
        base[:, k] = _by_typical_spread(base[:, k], outcome.w > 0, problem.design.centred)
    held, loose = (
        fit_columns(problem.likelihood, outcome, base, np.full(base.shape[1], precision), _TOLERANCE).coef
        for precision in _PRECISIONS
    )
    move = (loose - held).reshape(-1, *outcome.shape)
    score_move = outcome.within_strata(base @ move)[outcome.w > 0]
    if np.abs(score_move).max() < _MOVED:
        return None
    by_covariate = sizes(move[int(problem.intercept) :])
    involved = problem.covariates[by_covariate >= _INVOLVED * by_covariate.max()]
    return Diagnostic(
        "infinite coefficient",
        f"A covariate's coefficient is not finite: for some of the samples, the outcome follows exactly from "
        f"{some(map(table.column_name, involved.tolist()))}. The size of such a coefficient or ratio is arbitrary, and "
        "so are the predictions for those samples.",
        "Use fewer covariates, or coarser ones.",
    )


def _by_typical_spread(values: Floats, used: Bools, may_centre: bool) -> Floats:
    """Outliers inflate a standard deviation, and so a finite coefficient, until even a weak prior would move it."""
    if may_centre:
        values = values - np.quantile(values[used], 0.5, method="lower")
    distances = np.abs(values[used])
    return np.asarray(values / np.median(distances[distances > 0]))
