"""What a likelihood must answer, and the answers that most of them share."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from ..._base.types import Floats
from ..outcome import Outcome

Kind = TypeVar("Kind", bound=Outcome)


class Likelihood(ABC, Generic[Kind]):
    """`eta` is a linear predictor without the offset, or a stack of them with the samples along the last axis.

    The axes of `outcome.shape` come just before the samples. A `score` includes the offset. The loss is
    half the deviance.
    """

    has_intercept: ClassVar[bool] = True  # False if adding a constant to eta changes nothing
    is_quadratic: ClassVar[bool] = False  # in eta, so that Newton's step is exact
    can_overflow: ClassVar[bool] = True  # whether its terms grow faster than eta
    may_be_overdispersed: ClassVar[bool] = False  # whether the mean fixes a variance that data can exceed
    has_exact_fixed_effects: ClassVar[bool] = False  # whether an intercept per level equals conditioning on its total

    @abstractmethod
    def unit_deviance(self, outcome: Kind, score: Floats) -> Floats:
        """Each sample's share of the deviance, before its weight."""

    @abstractmethod
    def derivatives(self, outcome: Kind, eta: Floats) -> tuple[Floats, Floats]:
        """The weighted residuals, which are minus the loss's gradient, and its curvature, for each sample."""

    def inverse_link(self, score: Floats) -> Floats:
        """What a score predicts."""
        return score

    def null_intercept(self, outcome: Kind) -> Any:
        """The intercept of the model with nothing else, in `outcome.shape`. None unless a formula gives it."""
        return None

    def deviance(self, outcome: Kind, eta: Floats) -> Floats:
        return np.asarray(self.unit_deviance(outcome, outcome.with_offset(eta)) @ outcome.w)

    def hessian_product(self, outcome: Kind, eta: Floats, columns: Floats, curvature: Floats) -> Floats:
        """H x for the loss's Hessian H in `eta` and each x of `columns`, which are models x columns x samples."""
        return columns * curvature[:, None]

    def neg2_loglik(self, outcome: Kind, deviance: Floats) -> Floats:
        """Minus twice the log likelihood, up to a constant."""
        return deviance

    def dispersion(self, outcome: Kind, deviance: Floats) -> Floats:
        """What divides the loss's derivatives to give the log likelihood's."""
        return np.ones_like(deviance)

    def null_eta(self, outcome: Kind) -> Floats:
        known = self.null_intercept(outcome)
        return np.full((len(outcome.y), *outcome.shape), 0.0 if known is None else known).T

    def standardised(self, outcome: Kind, intercept: bool) -> tuple[Kind, float, float]:
        """The outcome on the scale where priors on coefficients make sense, and the origin and the unit of eta."""
        origin = (self.null_intercept(outcome) or 0.0) if intercept else 0.0
        return replace(outcome, offset=outcome.with_offset(np.full(len(outcome.y), origin))), origin, 1.0

    def tempered(self, outcome: Kind, group_effect: float) -> Kind:
        """The outcome whose likelihood is no surer than its samples allow.

        A weight of 5 counts as five samples, though it has the noise of one, and so do five replicates. So all
        weights are divided by the design effects (Kish 1965) of the weights and of the groups.
        """
        effect = self._weight_effect(outcome) * group_effect
        if effect == 1:
            return outcome
        weights = np.ones(len(outcome.y)) if outcome.weights is None else outcome.weights
        return replace(outcome, weights=weights, power=1 / effect)

    def _weight_effect(self, outcome: Kind) -> float:
        """sum(w^2 r^2) / sum(w r^2) for the null model's residuals r, and at least 1."""
        if outcome.weights is None:
            return 1.0
        used = outcome.w > 0
        squares = self.derivatives(outcome, self.null_eta(outcome))[0][..., used] ** 2
        if not squares.any():
            return 1.0
        return max(1.0, float(squares.sum() / np.sum(squares / outcome.w[used])))

    def fits_perfectly(self, outcome: Kind, eta: Floats) -> bool:
        """Whether it leaves nothing for other features to explain."""
        return bool(self.deviance(outcome, eta) <= 1e-12 * self.deviance(outcome, self.null_eta(outcome)))
