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
_HOLLOW = 1.0  # the prior falls to zero within about this many standard errors of no effect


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


def fit(family: Family, columns: Floats, free: int, start: Floats) -> Fits:
    """A stack of models, whose first `free` columns are the empty model's."""
    precision = np.append(np.full(free, BASE_PRECISION), np.full(columns.shape[1] - free, SLAB**-2))
    fits = newton(family, columns, precision, start, tolerance=3e-3)
    own = fits.coef[:, free:]
    return replace(
        fits, evidence=fits.evidence + (log_hollow(own**2 / fits.variance[:, free:]) * (own != 0)).sum(axis=1)
    )
