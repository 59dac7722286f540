"""A continuous outcome, whose variance is not known."""

from functools import cached_property

import numpy as np

from ..._base.types import Floats
from .base import Family


class Gaussian(Family):
    name, score_name, error_name, effect_name = "gaussian", "expected outcome", "mean squared error", None
    scarce_name, testing_factor = "the data set", 0.9

    def losses(self, score: Floats) -> Floats:
        return np.asarray((self.y - score) ** 2)

    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        return self.w * (self.y - self.shifted(eta)), np.broadcast_to(self.w, eta.shape)

    @staticmethod
    def response(score: Floats) -> Floats:
        return score

    def empty_intercept(self) -> float:
        return float(np.average(self._rest, weights=self.w))

    def misfit(self, deviance: Floats) -> Floats:
        return np.asarray(self.power * self.size * np.log(self.dispersion(deviance)))

    def dispersion(self, deviance: Floats) -> Floats:
        """The residual variance. The floor is for an outcome that the features give exactly."""
        return np.asarray(deviance / (self.power * self.size) + 1e-12 * self._unit**2)

    def most_features(self, offered: int) -> float:
        """A model that can fit every sample has a misfit without bound."""
        return self.size // 2 if offered >= self.size - 1 else np.inf

    def standardised(self, intercept: bool) -> tuple[Family, float, float]:
        origin = self.empty_intercept() if intercept else 0.0
        return Gaussian((self._rest - origin) / self._unit, self.weights), origin, self._unit

    @property
    def _rest(self) -> Floats:
        return self.y if self.offset is None else self.y - self.offset

    @cached_property
    def _unit(self) -> float:
        return float(np.sqrt(np.average((self._rest - self.empty_intercept()) ** 2, weights=self.w))) or 1.0
