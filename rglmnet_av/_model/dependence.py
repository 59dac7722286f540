"""How far the samples of a group, such as a patient's replicates, repeat each other."""

import numpy as np

from .._base.arrays import membership
from .._base.types import Bools, Floats, Ints
from .outcome import Outcome

_FEWEST_INDEPENDENT = 3  # samples that a study still counts as, so that GIC's log(log(n)) stays positive


def design_effect(shares: Floats, cluster: Ints) -> float:
    """The variance of a feature's score, over what it would be with independent samples. It is at least 1.

    `shares` is samples x features: each sample's share s of each score, with mean zero. The ratio is the sum over
    clusters of (sum of s)^2, over the sum of s^2, each pooled over the features (Kish 1965). It is k for k exact
    copies of every sample, and about 1 where a cluster's samples are no more alike than any others.
    """
    if not shares.any():
        return 1.0
    sums = membership(cluster) @ shares
    ratio = round(np.square(sums).sum() / np.square(shares).sum(), 10)  # so that 1 is exactly that
    return float(max(1.0, min(ratio, len(cluster) / _FEWEST_INDEPENDENT)))


def repeating_clusters(outcome: Outcome) -> Ints:
    """The samples that may repeat each other share a number.

    A group that holds a whole stratum, as a patient holds a tumour and its normal tissue, is parted by the outcome.
    The likelihood compares those parts with each other, and already allows for what they have in common.
    """
    assert outcome.subjects is not None
    side = np.where(_fills_stratum(outcome), _numbered(outcome.values), -1)
    return _numbered(np.column_stack([outcome.subjects, side]))


def shuffled_clusters(outcome: Outcome) -> Ints:
    """The samples whose outcomes a shuffle moves together share a number: those of one group in one stratum."""
    samples = np.arange(len(outcome.y))
    if outcome.subjects is None:
        return samples
    alone = np.where(_fills_stratum(outcome), samples, -1)
    return _numbered(np.column_stack([outcome.subjects, outcome.stratum, alone]))


def _numbered(rows: Floats | Ints) -> Ints:
    """A number from 0 for each distinct row, in sorted order."""
    return np.unique(rows, axis=0, return_inverse=True)[1].ravel()


def _fills_stratum(outcome: Outcome) -> Bools:
    """Whether each sample's stratum has no other group."""
    assert outcome.subjects is not None
    pairs = np.unique(np.column_stack([outcome.stratum, outcome.subjects]), axis=0)
    groups_in_stratum = np.bincount(pairs[:, 0])
    return np.asarray(groups_in_stratum[outcome.stratum] == 1)
