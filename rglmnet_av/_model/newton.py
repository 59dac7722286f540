"""Models under normal priors: their modes, and the Laplace approximation of their marginal likelihoods."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from .._base.errors import ConvergenceWarning, InputError, warn
from .._base.types import Floats, Ints
from .likelihoods.base import Likelihood
from .outcome import Outcome

if TYPE_CHECKING:
    from .problem import Problem

BASE_PRECISION = 0.01  # the intercept and the covariates are all but unpenalised
_MOST_STEPS = 300  # halvings included. A judgement, which leaves room for slow fits under separation


@dataclass(frozen=True)
class Fits:
    """A stack of models at their modes. A model's covariance is root' root."""

    coef: Floats
    evidence: Floats
    root: Floats
    variance: Floats
    residual: Floats
    curvature: Floats
    eta: Floats


def newton(
    likelihood: Likelihood[Any], outcome: Outcome, columns: Floats, precision: Floats, start: Floats, tolerance: float
) -> Fits:
    """`columns` is models x columns x samples. A column of zeros changes nothing, so sizes may differ.

    Each column has one coefficient and the shape of a predictor: see `Outcome.per_coefficient`.

    The log evidence is log L(b) - b'Pb / 2 + (log det P - log det (H + P)) / 2 at the mode b, for the prior
    precision P and the information H (Tierney and Kadane 1986).
    """
    kind, shape = columns.dtype, columns.shape[2:]
    flat = columns.reshape(*columns.shape[:2], math.prod(shape))
    # The start counts as a step from zero, so that one whose curvature would overflow is drawn back.
    at_zero = (
        likelihood.neg2_loglik(outcome, likelihood.deviance(outcome, np.zeros(shape))) / 2
        if likelihood.can_overflow
        else np.inf
    )
    coef, step, best = start, start, np.full(len(start), at_zero)
    hessian = None
    for _ in range(_MOST_STEPS):
        eta = (coef[:, None].astype(kind) @ flat).reshape(-1, *shape)
        deviance = likelihood.deviance(outcome, eta.astype(np.float64))
        loss = (likelihood.neg2_loglik(outcome, deviance) + coef**2 @ precision) / 2
        overshot = ~(loss <= best + tolerance + 1e-9 * np.maximum(1, np.abs(loss)))
        if overshot.any():
            step = step * (overshot / 2)[:, None]
            coef = coef - step
            continue
        best, dispersion = loss, likelihood.dispersion(outcome, deviance)[:, None]
        residual, curvature = (part.astype(kind) for part in likelihood.derivatives(outcome, eta))
        curved = likelihood.hessian_product(outcome, eta, columns, curvature).reshape(flat.shape)
        information = curved @ flat.transpose(0, 2, 1)
        hessian = information / dispersion[..., None] + np.diag(precision)
        gradient = (flat @ residual.reshape(len(flat), -1, 1))[..., 0] / dispersion - precision * coef
        step = np.linalg.solve(hessian, gradient[..., None])[..., 0]
        gain = (gradient * step).sum(axis=1)
        coef = coef + step
        if gain.max() < tolerance:
            break
    else:
        _report_failure(has_estimate=hessian is not None)
    assert hessian is not None
    lower = np.linalg.cholesky(hessian)
    root = np.array([lapack.dtrtri(each, lower=1)[0] for each in lower]) if lower.size else lower
    volume = np.log(np.einsum("mkk->mk", root)).sum(axis=1) + np.log(precision).sum() / 2
    variance = np.square(root).sum(axis=1)
    dispersion = dispersion.reshape(-1, *[1] * len(shape))
    return Fits(coef, gain / 2 - best + volume, root, variance, residual / dispersion, curvature / dispersion, eta)


def _report_failure(has_estimate: bool) -> None:
    cause = "Look for extreme values in the outcome, the offset, the weights and the features."
    if not has_estimate:
        raise InputError(
            f"A model could not be fitted: its likelihood is not finite at any step that was tried. {cause}"
        )
    warn(
        f"A model's fit did not converge in {_MOST_STEPS} steps of Newton's method, so the coefficients, probabilities "
        f"or intervals that rest on it may be wrong. {cause}",
        ConvergenceWarning,
    )


def fit_columns(
    likelihood: Likelihood[Any], outcome: Outcome, columns: Floats, precision: Floats, tolerance: float
) -> Fits:
    """One model of samples x columns, each with coefficients in `outcome.shape` and one `precision` for them."""
    each = np.repeat(precision, math.prod(outcome.shape))
    return newton(likelihood, outcome, outcome.per_coefficient(columns.T)[None], each, 0 * each[None], tolerance)


class Refit(NamedTuple):
    coef: Floats  # on the empty model's columns, and then on the features
    errors: Floats
    evidence: float
    eta: Floats


def ridge(problem: "Problem", features: Ints, slab: float, base_precision: float = BASE_PRECISION) -> Refit:
    """The features have N(0, slab^2) priors, which keep a fit finite under separation."""
    outcome, origin, unit = problem.for_priors
    columns = np.hstack([problem.base, problem.design.dense(features)])
    precision = np.append(np.full(problem.base.shape[1], base_precision), slab**-2 * problem.prior_scale(features) ** 2)
    fits = fit_columns(problem.likelihood, outcome, columns, precision, 1e-13)
    coef, errors = (unit * own.reshape(-1, *outcome.shape) for own in (fits.coef, np.sqrt(fits.variance)))
    coef[: int(problem.intercept)] += origin
    return Refit(coef, errors, float(fits.evidence[0]), (columns @ coef).T)
