"""What a model remembers of a feature's training values, and how far new values are from them."""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from .._base.types import Bools, Floats

LEVELS = np.arange(13) / 12  # of the quantiles: they include the halves, thirds and quarters
_MOST_MIXES = 2500
_SLACK = 0.01  # added to 1/n, so that however large two cohorts are, a trifling difference does not count


@dataclass(frozen=True)
class Distribution:
    """Of the values as prepared, without those that were filled in.

    The training samples are of two or more kinds, such as the classes. Each kind has a count of its independent values,
    and their share at or below each inner quantile.
    """

    mean: float
    sd: float
    quantiles: list[float]
    missing: float  # the share of samples without a value
    counts: list[int]
    shares: list[list[float]]

    @classmethod
    def of(cls, values: Floats, members: Bools, design_effect: float = 1.0) -> "Distribution":
        """`values` may hold NaN, but not only that. `members` is kinds x samples."""
        seen = ~np.isnan(values)
        values = values[seen]
        quantiles = np.quantile(values, LEVELS).tolist()
        kinds = [values[own] if own.any() else values for own in members[:, seen]]
        return cls(
            mean=float(values.mean()),
            sd=float(values.std()),
            quantiles=quantiles,
            missing=float(np.mean(~seen)),
            counts=[math.ceil(len(kind) / design_effect) for kind in kinds],
            shares=[_shares(own, quantiles).tolist() for own in kinds],
        )

    @property
    def median(self) -> float:
        return self.quantiles[len(self.quantiles) // 2]

    @property
    def is_indicator(self) -> bool:
        """Whether all values were 0 or 1: no others between those ends have so large a variance."""
        ends = self.quantiles[0], self.quantiles[-1]
        return ends == (0, 1) and bool(np.isclose(self.sd**2, self.mean * (1 - self.mean)))

    def distance(self, values: Floats) -> float:
        """Anderson and Darling's two-sample statistic, against the mix of the kinds that fits `values` best.

        It is about 1 or less for a cohort of any such mix, whatever the feature's shape. Being made of ranks, it sees
        a narrower spread as well as a wider one.
        """
        new, mixes = _shares(values, self.quantiles), _mixes(len(self.counts))
        old, old_size = mixes @ np.array(self.shares), 1 / (mixes**2 / self.counts).sum(axis=1, keepdims=True)
        pooled = (old_size * old + len(values) * new) / (old_size + len(values))
        variance = pooled * (1 - pooled) * (1 / old_size + 1 / len(values) + _SLACK)
        return float(np.mean((new - old) ** 2 / np.maximum(variance, 1e-9), axis=1).min())


@functools.cache
def _mixes(kinds: int) -> Floats:
    """Mixes x kinds: every one in twentieths, or in as fine steps as so many kinds allow."""
    steps = next((count for count in range(20, 2, -1) if math.comb(count + kinds - 1, count) <= _MOST_MIXES), 2)
    drawn = itertools.combinations_with_replacement(range(kinds), steps)
    return np.array([np.bincount(own, minlength=kinds) for own in drawn]) / steps


def _shares(values: Floats, quantiles: list[float]) -> Floats:
    rounding = 1e-6 * (quantiles[-1] - quantiles[0])  # a tie stays a tie after a trip through a file
    return np.searchsorted(np.sort(values), np.add(quantiles[1:-1], rounding), "right") / len(values)
