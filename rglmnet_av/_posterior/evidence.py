"""How well a model explains the outcome: its prior, and the Laplace approximation of its marginal likelihood."""

from dataclasses import replace

import numpy as np
from scipy.special import gammaln

from .._base.types import Floats, Ints
from .._model.families import Family
from .._model.newton import Fits, newton

SLAB = 1.5  # the prior standard deviation of a standardised coefficient
BASE_PRECISION = 0.01  # the intercept and the covariates are all but unpenalised
_SIZE_SHAPE, _SIZE_RATIO = 3, 0.8  # of the negative binomial prior on the number of features
_WIDEST_HOLLOW = 2.0  # near separation the standard errors are large, and it would swallow the strongest effects


def log_prior(size: Ints, p: int) -> Floats:
    """Of one model with `size` of the p features. The models of a size share its probability equally."""
    of_size = gammaln(size + _SIZE_SHAPE) - gammaln(size + 1) + size * np.log(_SIZE_RATIO)
    return np.asarray(of_size + gammaln(size + 1) + gammaln(np.maximum(p - size, 0) + 1) - gammaln(p + 1))


def log_hollow(z2: Floats, variance: Floats, width: float) -> Floats:
    """What the prior's hollow does to the evidence for a coefficient that is sqrt(z2) standard errors from zero.

    The prior falls to zero within about `width` standard errors of no effect, and is `width` times as high outside.
    Without the hollow, a model collects features that do nothing, which blur the others and slow the chains.
    """
    spread, z2 = 1 + width**2, z2 * np.maximum(1, variance * (width / _WIDEST_HOLLOW) ** 2)
    return np.asarray(np.log(width - width**2 / spread**0.5 * np.exp(-z2 / (2 * spread))))


def fit(family: Family, columns: Floats, free: int, start: Floats) -> Fits:
    """A stack of models, whose first `free` columns are the empty model's."""
    precision = np.append(np.full(free, BASE_PRECISION), np.full(columns.shape[1] - free, SLAB**-2))
    fits = newton(family, columns, precision, start, tolerance=3e-3)
    own, variance = fits.coef[:, free:], fits.variance[:, free:]
    hollow = log_hollow(own**2 / variance, variance, family.hollow) * (own != 0)
    return replace(fits, evidence=fits.evidence + hollow.sum(axis=1))
