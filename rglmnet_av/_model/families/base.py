"""What a family must answer."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ..._base.types import Floats


@dataclass(frozen=True)
class Family(ABC):
    """An outcome and its loss. `eta` is a linear predictor, or a stack of them with the samples along the last axis."""

    y: Floats

    @abstractmethod
    def deviance(self, eta: Floats) -> Floats:
        """Twice the loss."""

    @abstractmethod
    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        """The residuals, which are minus the loss's gradient, and its curvature, for each sample."""
