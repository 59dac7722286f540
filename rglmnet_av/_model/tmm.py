"""Normalisation factors by the trimmed mean of M-values (Robinson and Oshlack 2010), as edgeR computes them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from .._base.arrays import as_dense
from .._base.types import Bools, Floats, Ints, Matrix

# The shares trimmed from each end: the defaults of edgeR's calcNormFactors.
_RATIO_TRIM = 0.3
_ABUNDANCE_TRIM = 0.05
# The share of the training samples that must have a feature, for it to be in the reference. A rare feature's mean is
# far below any count of it, and is made by the very samples that are compared with it. On the gut microbes of Kostic
# et al., factors ran up to 30 with all features and up to 3.4 with these. On RNA-seq they hardly moved.
LEAST_PREVALENCE = 0.25


@dataclass(frozen=True)
class Reference:
    """An average training sample, with which each sample is compared. Pickles name this module."""

    counts: Floats  # for each column; zero for those that take no part
    total: float  # of those counts, even where new data lack some of the columns
    mean_factor: float = 1.0  # the geometric mean of the training samples' factors, which divides every factor

    @classmethod
    def of(cls, counts: Matrix, totals: Floats, features: Bools) -> "Reference":
        """Each feature has its mean share of a sample's total, times the mean total."""
        prevalence = np.ravel((counts > 0).sum(axis=0)) / len(totals)
        used = features & (prevalence >= LEAST_PREVALENCE)
        average = np.where(used, mean_shares(counts, totals) * totals.mean(), 0.0)
        return cls(average, float(average.sum()))

    def on(self, columns: Ints) -> "Reference":
        return replace(self, counts=self.counts[columns])

    def factors(self, counts: Matrix, totals: Floats) -> Floats:
        """One for each row of `counts`, which depends on no other row.

        A feature with count x in a sample of total N, and r of R in the reference, has M = log2((x / N) / (r / R)) and
        A = log2((x / N) (r / R)) / 2. The factor is 2 to the mean of M over the features that are seen in both and are
        extreme in neither, weighted by 1 / var(M) = 1 / ((N - x) / (N x) + (R - r) / (R r)).
        """
        factors = np.ones(len(totals))
        for row, sample in enumerate(_rows(counts)):
            seen = (sample > 0) & (self.counts > 0)
            if seen.any():
                factors[row] = _factor(sample[seen], totals[row], self.counts[seen], self.total)
        return factors / self.mean_factor

    def overlap(self, counts: Matrix) -> Ints:
        """How many features each row of `counts` shares with it."""
        return np.ravel((counts > 0) @ (self.counts > 0).astype(int))


def mean_shares(counts: Matrix, totals: Floats) -> Floats:
    """Each column's mean share of a sample's total. A gap counts as zero."""
    shares = np.asarray((1 / totals) @ counts)
    gaps = np.flatnonzero(np.isnan(shares))
    shares[gaps] = (1 / totals) @ np.nan_to_num(as_dense(counts[:, gaps]))
    return np.asarray(shares / len(totals))


def _factor(sample: Floats, total: float, reference: Floats, reference_total: float) -> float:
    share = sample / total
    reference_share = reference / reference_total
    log_ratio = np.log2(share / reference_share)
    abundance = (np.log2(share) + np.log2(reference_share)) / 2
    variance = (1 - share) / sample + (1 - reference_share) / reference
    kept = _central(log_ratio, _RATIO_TRIM) & _central(abundance, _ABUNDANCE_TRIM) & (variance > 0)
    if not kept.any():
        return 1.0
    return float(2 ** np.average(log_ratio[kept], weights=1 / variance[kept]))


def _central(values: Floats, trim: float) -> Bools:
    """Those whose rank is in neither outer share `trim`. Tied values have their mean rank, as in R."""
    lowest_rank = int(len(values) * trim) + 1
    highest_rank = len(values) + 1 - lowest_rank
    places = [lowest_rank - 1, highest_rank - 1]
    ends = np.partition(values, places)[places]  # several times as fast as ranking them all
    kept = (values > ends[0]) & (values < ends[1])
    for end in ends:
        tied = values == end
        rank = np.sum(values < end) + (tied.sum() + 1) / 2
        if lowest_rank <= rank <= highest_rank:
            kept |= tied
    return np.asarray(kept)


def _rows(counts: Matrix) -> Iterator[Floats]:
    """One at a time, so that a sparse matrix is never dense as a whole."""
    if not sparse.issparse(counts):
        yield from (np.asarray(row, dtype=np.float64) for row in counts)
        return
    by_row = sparse.csr_array(counts)
    for start, end in zip(by_row.indptr[:-1], by_row.indptr[1:], strict=True):
        row = np.zeros(by_row.shape[1])
        row[by_row.indices[start:end]] = by_row.data[start:end]
        yield row
