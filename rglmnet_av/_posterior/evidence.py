"""How well a model explains the outcome: its prior, and the Laplace approximation of its marginal likelihood."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaln

from .._base.types import Floats, Ints
from .._model.families import Family, Prior
from .._model.newton import Fits, newton

BASE_PRECISION = 0.01  # the intercept and the covariates are all but unpenalised
_WIDEST_HOLLOW = 2.0  # near separation the standard errors are large, and it would swallow the strongest effects


def log_prior(size: Ints, p: int, prior: Prior) -> Floats:
    """Of one model with `size` of the p features. The models of a size share its probability equally."""
    of_size = gammaln(size + prior.size_shape) - gammaln(size + 1) + size * np.log(prior.size_ratio)
    return np.asarray(of_size + gammaln(size + 1) + gammaln(np.maximum(p - size, 0) + 1) - gammaln(p + 1))


def log_hollow(z2: Floats, variance: Floats, prior: Prior) -> Floats:
    """What the prior's hollow does to the evidence for a coefficient that is sqrt(z2) standard errors from zero.

    Without the hollow, a model collects features that do nothing, which blur the others and slow the chains.
    """
    spread, z2 = 1 + prior.hollow**2, z2 * np.maximum(1, variance * (prior.hollow / _WIDEST_HOLLOW) ** 2)
    return np.asarray(np.log(prior.rim * (1 - prior.hollow / spread**0.5 * np.exp(-z2 / (2 * spread)))))


def fit(family: Family, columns: Floats, free: int, start: Floats) -> Fits:
    """A stack of models, whose first `free` columns are the empty model's."""
    precision = np.append(np.full(free, BASE_PRECISION), np.full(columns.shape[1] - free, family.prior.slab**-2))
    fits = newton(family, columns, precision, start, tolerance=3e-3)
    own, variance = fits.coef[:, free:], fits.variance[:, free:]
    hollow = log_hollow(own**2 / variance, variance, family.prior) * (own != 0)
    return replace(fits, evidence=fits.evidence + hollow.sum(axis=1))
