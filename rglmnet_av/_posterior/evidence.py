"""How well a model explains the outcome: its prior, and the Laplace approximation of its marginal likelihood."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.special import gammaln

from .._base.types import Floats, Ints
from .._model.families import Family

SLAB = 1.5  # the prior standard deviation of a standardised coefficient
_SIZE_SHAPE, _SIZE_RATIO = 3, 0.8  # of the negative binomial prior on the number of features
_HOLLOW = 1.0  # the prior falls to zero within about this many standard errors of no effect
_BASE_PRECISION = 0.01  # the intercept and the covariates are all but unpenalised


@dataclass(frozen=True)
class Fits:
    """A stack of models at their posterior modes. A model's covariance is root' root."""

    coef: Floats
    evidence: Floats
    root: Floats
    variance: Floats
    residual: Floats
    curvature: Floats


def log_prior(size: Ints, p: int) -> Floats:
    """Of one model with `size` of the p features. The models of a size share its probability equally."""
    of_size = gammaln(size + _SIZE_SHAPE) - gammaln(size + 1) + size * np.log(_SIZE_RATIO)
    return np.asarray(of_size + gammaln(size + 1) + gammaln(np.maximum(p - size, 0) + 1) - gammaln(p + 1))


def log_hollow(z2: Floats) -> Floats:
    """What the prior's hollow takes from the evidence for a coefficient that is sqrt(z2) standard errors from zero.

    Without it, a model collects features that do nothing, which blur the others and slow the chains.
    """
    spread = 1 + _HOLLOW**2
    return np.asarray(np.log1p(-_HOLLOW / spread**0.5 * np.exp(-z2 / (2 * spread))))


def fit(family: Family, columns: Floats, free: int, start: Floats, slab: float = SLAB, tolerance: float = 3e-3) -> Fits:
    """Newton's method on models x columns x samples, whose first `free` columns are the empty model's.

    A column of zeros changes nothing, so models of different sizes can share a stack.
    """
    precision = np.full(columns.shape[1], slab**-2, dtype=columns.dtype)
    precision[:free] = _BASE_PRECISION
    coef, step, best = start, np.zeros_like(start), np.full(len(start), np.inf)
    for _ in range(200):
        eta = (coef[:, None].astype(columns.dtype) @ columns)[:, 0]
        loss = (family.deviance(eta.astype(np.float64)) + coef**2 @ precision) / 2
        overshot = ~(loss <= best + tolerance + 1e-9)
        if overshot.any():
            step = step * (overshot / 2)[:, None]
            coef = coef - step
            continue
        best = loss
        residual, curvature = (part.astype(columns.dtype) for part in family.derivatives(eta))
        hessian = (columns * curvature[:, None]) @ columns.transpose(0, 2, 1) + np.diag(precision)
        gradient = columns @ residual[..., None] - (precision * coef)[..., None]
        step = np.linalg.solve(hessian, gradient)[..., 0]
        gain = (gradient[..., 0] * step).sum(axis=1)
        coef = coef + step
        if gain.max() < tolerance:
            break
    lower = np.linalg.cholesky(hessian.astype(np.float64))
    root = np.array([lapack.dtrtri(each, lower=1)[0] for each in lower]) if lower.size else lower
    variance = np.square(root).sum(axis=1)
    volume = np.log(np.einsum("mkk->mk", root)).sum(axis=1) + np.log(precision).sum() / 2
    own = coef[:, free:]
    hollow = (log_hollow(own**2 / variance[:, free:]) * (own != 0)).sum(axis=1)
    return Fits(coef, gain / 2 - best + volume + hollow, root, variance, residual, curvature)
