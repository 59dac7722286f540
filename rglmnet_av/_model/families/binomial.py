"""Two classes, coded 0 and 1."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit, log_ndtr, logit

from ..._base.types import Bools, Floats, Ints
from .base import Family, Prior

_CLIP = 1e-5  # of cv.glmnet's probabilities
_PROBIT_SCALE = 1.7  # expit(t) is within 0.01 of the normal distribution function at t / 1.7


class Binomial(Family):
    name, score_name, error_name, effect_name = "binomial", "log odds", "misclassification rate", "odds_ratio"
    rank_name, scarce_name, has_classes, tame = "auc", "the smaller class", True, True
    wide_depth = 1e-4  # the paper's
    # Here overfitting gives separation, and large standard errors. Small sizes hold the rest in check.
    prior = Prior(slab=1.75, hollow=4.0, rim=4.0, size_shape=5, size_ratio=0.6)
    swing = 0.25
    close_look = None  # near separation, a close fit costs more than it saves

    def losses(self, score: Floats) -> Floats:
        against = (1 - 2 * self.y) * score
        return np.asarray(2 * (np.log1p(np.exp(-np.abs(against))) + np.maximum(against, 0)))

    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        mean = expit(self.shifted(eta))
        residual, curvature = self.y - mean, mean * (1 - mean)
        return (residual, curvature) if self.weights is None else (self.w * residual, self.w * curvature)

    @staticmethod
    def response(score: Floats) -> Floats:
        return np.asarray(expit(score))

    def empty_intercept(self) -> float | None:
        return float(logit(np.average(self.y, weights=self.w))) if self.offset is None else None

    def testing_constant(self, curvature: float) -> float:
        """The paper's, from the greatest curvature that the loss can have."""
        return 6.0

    def standardised(self, intercept: bool) -> tuple[Family, float, float]:
        if self.offset is None or not intercept:
            return self, 0.0, 1.0
        origin = -float(np.average(self.offset, weights=self.w))
        return Binomial(self.y, self.weights, self.offset + origin), origin, 1.0

    def first_sites(self) -> tuple[Floats, Floats]:
        return 0.2 * self.w, self.w * (0.45 * (2 * self.y - 1) - 0.2 * self.shifted(np.zeros(len(self.y))))

    def sites(self, mean: Floats, variance: Floats, precision: Floats, pull: Floats) -> tuple[Floats, Floats]:
        """Expectation propagation, with the probit for the logistic curve. A heavy sample counts as several."""
        signs, copies = 2 * self.y - 1, np.maximum(self.w, 1)
        inflation = 1 / (1 - precision / copies * variance)  # taking a sample's own factor out
        left_mean, left_variance = (mean - pull / copies * variance) * inflation, variance * inflation
        scale = np.sqrt(left_variance + _PROBIT_SCALE**2)
        z = signs * self.shifted(left_mean) / scale
        hazard = np.exp(-(z**2) / 2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
        slope, curvature = (
            self.w / copies * part for part in (signs * hazard / scale, hazard * (z + hazard) / scale**2)
        )
        gain = copies / (1 - left_variance * curvature)
        return curvature * gain, (curvature * left_mean + slope) * gain

    def held_out(self, predictor: Callable[[Ints], Floats], held: Ints) -> tuple[Floats, Floats]:
        losses, weights = super().held_out(predictor, held)
        return np.clip(losses, -2 * np.log1p(-_CLIP), -2 * np.log(_CLIP)), weights

    @property
    def strata(self) -> Floats:
        return self.y

    @property
    def needed(self) -> Bools:
        return np.asarray((self.y == [[0], [1]]) & (self.w > 0))

    def explained_by(self, eta: Floats) -> str | None:
        right = (self.shifted(eta) > 0) == (self.y == 1)
        return "separate the two classes" if right[self.w > 0].all() else None

    def errors(self, score: Floats, concordance: float) -> dict[str, float]:
        wrong = (score > 0) != (self.y == 1)
        return {
            "error": float(np.average(wrong, weights=self.w)),
            "balanced_error": float(np.mean([np.average(wrong, weights=self.w * kind) for kind in self.needed])),
            "log_loss": float(np.average(self.losses(score), weights=self.w)) / 2,
        }
