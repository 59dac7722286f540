"""Transforming and filling in the features. What that learns from samples, it learns from the training ones alone."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from .._base.arrays import as_dense
from .._base.types import Bools, Floats, Ints, Matrix
from .tmm import Reference

COUNT_TRANSFORMS = ("logcpm", "tmm")  # those that divide by a library size, and so need all of a sample's counts
_PRIOR_COUNT = 2  # as in edgeR's cpm
_FILLERS: dict[str, Callable[..., Floats]] = {"median": np.nanmedian, "minimum": np.nanmin}  # by `impute`


@dataclass(frozen=True)
class Preparation:
    """`features` marks the columns that it applies to, which covariates are not."""

    transform: str | None
    impute: str | None
    features: Bools
    library: float | None = None  # the training samples' mean library size, with any factors
    medians: dict[int, float] = field(default_factory=dict)  # `fills`, under the name that pickles store
    reference: Reference | None = None  # for tmm

    @property
    def fills(self) -> dict[int, float]:
        """By column, what takes the place of a gap: its training median or minimum, after the transform."""
        return self.medians

    def with_fills(self, fills: dict[int, float]) -> "Preparation":
        return replace(self, medians=fills)

    def on(self, columns: Ints) -> "Preparation":
        """For the library sizes of a table that holds only these columns."""
        reference = None if self.reference is None else self.reference.on(columns)
        return replace(self, features=self.features[columns], reference=reference)

    @property
    def takes_counts(self) -> bool:
        return self.transform in COUNT_TRANSFORMS

    @property
    def learns(self) -> bool:
        return self.takes_counts or bool(self.fills)

    @property
    def floor(self) -> float:
        """What the transform makes of a zero. A sparse matrix is prepared less this, and so stays sparse."""
        if self.library is None:
            return 0.0
        return float(np.log2(1e6 * _PRIOR_COUNT / (self.library + 2 * _PRIOR_COUNT)))

    def learnt(self, raw: Matrix, rows: Ints, gaps: Ints) -> "Preparation":
        """From `rows`, with fills for the columns in `gaps`."""
        if not self.takes_counts:
            return self.filled(raw, rows, gaps, None)
        counts = raw if len(rows) == raw.shape[0] else raw[rows]
        sizes, reference = self.totals(counts), None
        if self.transform == "tmm":
            reference = Reference.of(counts, sizes, self.features)
            factors = reference.factors(counts, sizes)
            reference = replace(reference, mean_factor=float(np.exp(np.log(factors).mean())))
            sizes = sizes * factors / reference.mean_factor
        return replace(self, library=float(sizes.mean()), reference=reference).filled(raw, rows, gaps, sizes)

    def filled(self, raw: Matrix, rows: Ints, gaps: Ints, sizes: Floats | None) -> "Preparation":
        """With fills for the columns in `gaps` and no others, from `rows`, whose library sizes are `sizes`."""
        unfilled = self.with_fills({})
        if self.impute is None or not len(gaps):
            return unfilled
        training = unfilled.columns(raw[:, gaps][rows], gaps, sizes)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "All-NaN")  # such a column is filled with a constant, and never selected
            fills = np.nan_to_num(_FILLERS[self.impute](training, axis=0))
        return self.with_fills(dict(zip(gaps.tolist(), fills.tolist(), strict=True)))

    def library_sizes(self, raw: Matrix, absent_share: float = 0.0) -> Floats:
        """Each sample's total, times any TMM factor. `absent_share` of it lies in features that `raw` lacks."""
        totals = self.totals(raw) / (1 - absent_share)
        if self.reference is None:
            return totals
        return totals * self.reference.factors(raw, totals)

    def totals(self, raw: Matrix) -> Floats:
        """Of each sample's counts."""
        if sparse.issparse(raw):
            counted = np.nan_to_num(raw.data) * np.repeat(self.features, np.diff(raw.indptr))
            return np.asarray(np.bincount(raw.indices, counted, raw.shape[0]), dtype=np.float64)
        return np.asarray(np.sum(raw, axis=1, dtype=np.float64, where=self.features & ~np.isnan(raw)))

    def columns(self, raw: Matrix, which: Ints, sizes: Floats | None) -> Floats:
        """`raw` holds only the columns `which`. Returns them prepared, and dense."""
        values = np.array(as_dense(raw), dtype=np.float64)
        others = np.flatnonzero(~self.features[which])
        untouched = values[:, others]
        values[:, others] = 0
        self._log(values, None if sizes is None else sizes[:, None])
        values += self.floor
        values[:, others] = untouched
        for k in np.flatnonzero(np.isin(which, list(self.fills))).tolist():
            values[np.isnan(values[:, k]), k] = self.fills[int(which[k])]
        return values

    def matrix(self, raw: Matrix) -> Matrix:
        sizes = self.library_sizes(raw) if self.takes_counts else None
        if not sparse.issparse(raw):
            return self.columns(raw, np.arange(raw.shape[1]), sizes)
        column = np.repeat(np.arange(raw.shape[1]), np.diff(raw.indptr))
        values = np.where(self.features[column], raw.data, 0)
        self._log(values, None if sizes is None else sizes[raw.indices])
        values = np.where(self.features[column], values, raw.data)
        gaps = np.flatnonzero(np.isnan(values))
        values[gaps] = [self.fills.get(j, np.nan) - self.floor for j in column[gaps].tolist()]
        return sparse.csc_array((values, raw.indices, raw.indptr), shape=raw.shape)

    def _log(self, values: Floats, sizes: Floats | None) -> None:
        """In place, and less the floor."""
        if sizes is not None and self.library is not None:
            values *= self.library / (_PRIOR_COUNT * sizes)
        if self.transform is not None:
            values += 1
            np.log2(values, out=values)
