"""Two classes, coded 0 and 1."""

import numpy as np
from scipy.special import expit

from ..._base.types import Floats
from .base import Family


class Binomial(Family):
    def deviance(self, eta: Floats) -> Floats:
        against = (1 - 2 * self.y) * eta
        return np.asarray(2 * (np.log1p(np.exp(-np.abs(against))) + np.maximum(against, 0)).sum(axis=-1))

    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        mean = expit(eta)
        return self.y - mean, mean * (1 - mean)
