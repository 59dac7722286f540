"""How well scores rank the samples: the AUC, or the concordance, with an interval."""

import math
import statistics
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from .._base.arrays import Z95
from .._base.types import Bools, Floats, Ints
from .._model.outcome import Outcome, SeveralClasses

_FEW = 30  # groups, or samples, below which Student's quantile replaces the normal one
_DIGITS = 13  # of an AUC, so that rounding in the weights' sums cannot lift a perfect one above 1


@dataclass(frozen=True)
class Ranking:
    value: float
    influence: Floats  # of each sample, as in DeLong's variance
    sides: list[
        Bools
    ]  # for each question ranked, 2 x samples: whether each should score higher than some other, and lower
    blocks: list[Ints]  # within which samples were compared
    pairs: int


def interval(rankings: list[Ranking], unit_of: Ints, inflation: float = 1.0) -> tuple[float, float, float]:
    """The mean over repeats, and the 95% interval of Wilson (1927) for a proportion with its variance.

    That is the variance of DeLong, DeLong and Clarke-Pearson (1988), with the influences summed within each unit,
    times `inflation` for samples that are not independent.
    """
    value = float(np.mean([ranking.value for ranking in rankings]))
    units = int(unit_of.max()) + 1
    influence = np.bincount(unit_of, np.mean([ranking.influence for ranking in rankings], axis=0))
    variance = float(influence @ influence) * units / max(units - 1, 1)
    size = _size_at_chance(rankings[0], unit_of)
    size = (min(size, value * (1 - value) / variance) if 0 < value < 1 and variance > 0 else size) / inflation
    if not size > 0:
        return value, np.nan, np.nan
    z = stdtrit(max(units - 1, 1), 0.975) if units < _FEW else Z95
    reach = z * np.sqrt(value * (1 - value) / size + (z / (2 * size)) ** 2)
    low, high = (value + z**2 / (2 * size) + np.array([-reach, reach])) / (1 + z**2 / size)
    return value, min(max(float(low), 0), value), max(min(float(high), 1), value)


def gain(
    rankings: list[Ranking], baselines: list[Ranking], unit_of: Ints, inflation: float = 1.0
) -> tuple[float, float, float]:
    """How much better than the baselines on the same folds, with DeLong's paired interval. Groups count as one."""
    pairs = list(zip(rankings, baselines, strict=True))
    value = float(np.mean([own.value - other.value for own, other in pairs]))
    influence = np.bincount(unit_of, np.mean([own.influence - other.influence for own, other in pairs], axis=0))
    freedom = max(len(influence) - 1, 1)
    reach = float(stdtrit(freedom, 0.975) * np.sqrt(inflation * (influence @ influence) * len(influence) / freedom))
    return value, value - reach, value + reach


def _size_at_chance(ranking: Ranking, unit_of: Ints) -> float:
    """The coin flips that the comparisons are worth on noise, where a handful of groups may rank perfectly.

    Each group counts once, as if its samples were copies. h against l have a variance of about (h + l) / (12 h l).
    The mean over k classes is worth k - 1 such comparisons.
    """

    def flips(sides: Bools) -> float:
        higher, lower = (len(np.unique(unit_of[side])) for side in sides)
        pairs = sum(
            math.prod(len(np.unique(unit_of[block][side[block]])) for side in sides) for block in ranking.blocks
        )
        return min(3 * higher * lower / max(higher + lower, 1), pairs)

    return statistics.harmonic_mean([*map(flips, ranking.sides)]) * max(len(ranking.sides) - 1, 1)


def rank(outcome: Outcome, score: Floats, blocks: list[Ints] | None = None) -> Ranking:
    """The share of comparable pairs that the scores put in order (Harrell and others 1982), within any `blocks`.

    A pair counts by the product of its weights, and a tie as a half. For several classes it is the mean of each one's
    against the rest.
    """
    if isinstance(outcome, SeveralClasses):
        each = [rank(own, odds, blocks) for own, odds in outcome.against_rest(score) if own.y @ own.w]
        value, influence = float(np.mean([own.value for own in each])), np.mean([own.influence for own in each], axis=0)
        sides = [own.sides[0] for own in each]
        return Ranking(value, influence, sides, each[0].blocks, min(own.pairs for own in each))
    blocks = [np.arange(len(score))] if blocks is None else blocks
    pairs, right, count = np.zeros((2, len(score))), np.zeros(len(score)), 0
    tie = 1e-9 * np.abs(score).max(initial=0)
    for block in blocks:
        for rows in np.array_split(block, 1 + len(block) ** 2 // 2**21):
            weight = outcome.comparable(rows, block) * outcome.w[rows, None] * outcome.w[block]
            gap = score[rows, None] - score[block]
            won = weight * ((gap > tie) + (np.abs(gap) <= tie) / 2)
            count += int(np.count_nonzero(weight))
            for side, (members, axis) in enumerate(((rows, 1), (block, 0))):
                pairs[side, members] += weight.sum(axis=axis)
                right[members] += won.sum(axis=axis)
    total = pairs[0].sum() or np.nan
    value = round(float(right.sum() / (2 * total)), _DIGITS)
    return Ranking(value, (right - value * pairs.sum(axis=0)) / total, [pairs > 0], blocks, count)
