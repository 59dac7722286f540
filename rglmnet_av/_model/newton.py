"""Models under normal priors: their modes, and the Laplace approximation of their marginal likelihoods."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from .._base.types import Floats, Ints
from .families import Family
from .problem import Problem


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


def newton(family: Family, columns: Floats, precision: Floats, start: Floats, tolerance: float) -> Fits:
    """`columns` is models x columns x samples. A column of zeros changes nothing, so sizes may differ."""
    kind = columns.dtype
    # The start counts as a step from zero, so that one whose curvature would overflow is drawn back.
    at_zero = np.inf if family.tame else family.misfit(family.deviance(np.zeros(columns.shape[2]))) / 2
    coef, step, best = start, start, np.full(len(start), at_zero)
    for _ in range(300):
        eta = (coef[:, None].astype(kind) @ columns)[:, 0]
        deviance = family.deviance(eta.astype(np.float64))
        loss = (family.misfit(deviance) + coef**2 @ precision) / 2
        overshot = ~(loss <= best + tolerance + 1e-9 * np.maximum(1, np.abs(loss)))
        if overshot.any():
            step = step * (overshot / 2)[:, None]
            coef = coef - step
            continue
        best, dispersion = loss, family.dispersion(deviance)[:, None]
        residual, curvature = (part.astype(kind) for part in family.derivatives(eta))
        hessian = family.information(eta, columns, curvature) / dispersion[..., None] + np.diag(precision)
        gradient = (columns @ residual[..., None])[..., 0] / dispersion - precision * coef
        step = np.linalg.solve(hessian, gradient[..., None])[..., 0]
        gain = (gradient * step).sum(axis=1)
        coef = coef + step
        if gain.max() < tolerance:
            break
    lower = np.linalg.cholesky(hessian)
    root = np.array([lapack.dtrtri(each, lower=1)[0] for each in lower]) if lower.size else lower
    volume = np.log(np.einsum("mkk->mk", root)).sum(axis=1) + np.log(precision).sum() / 2
    variance = np.square(root).sum(axis=1)
    return Fits(coef, gain / 2 - best + volume, root, variance, residual / dispersion, curvature / dispersion, eta)


def ridge(problem: Problem, features: Ints, slab: float, base_precision: float) -> tuple[Floats, Floats, float]:
    """The empty model's and the features' coefficients, their standard errors, and the log evidence.

    The features have N(0, slab^2) priors, which keep a fit finite under separation.
    """
    family, origin, unit = problem.for_priors
    columns = np.hstack([problem.base, problem.design.dense(features)]).T[None]
    precision = np.append(np.full(problem.base.shape[1], base_precision), np.full(len(features), slab**-2))
    fits = newton(family, columns, precision, np.zeros((1, len(precision))), tolerance=1e-13)
    coef = unit * fits.coef[0]
    coef[: int(problem.intercept)] += origin
    return coef, unit * np.sqrt(fits.variance[0]), float(fits.evidence[0])
