"""What every selector returns."""

from dataclasses import dataclass

import numpy as np

from .._base.types import Floats
from .._solver import Solution


@dataclass(frozen=True)
class Choice:
    """A model on the standardised scale, with the evidence behind it."""

    path: Solution
    index: int
    coef: Floats
    intercept: float
    threshold: float | None = None
    curve: Floats | None = None  # what was minimised, at each lambda
    curve_se: Floats | None = None


def model_at(path: Solution, index: int) -> Choice:
    return Choice(path, index, path.coef_at(index), float(path.intercept[index]))


def first_minimum(values: Floats) -> int:
    """Ties, up to rounding, go to the larger lambda."""
    least = float(values.min())
    return int(np.argmax(values <= least + 1e-10 * max(1.0, abs(least))))
