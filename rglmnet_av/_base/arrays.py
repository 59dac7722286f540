"""What several layers need of their numbers."""

import numpy as np
from scipy import sparse

from .types import Floats, Ints, Matrix

Z95 = 1.959964  # standard errors on either side of a 95% interval


def as_dense(values: Matrix) -> Floats:
    """Not a copy if they are dense already."""
    return np.asarray(values.toarray() if sparse.issparse(values) else values)


def sizes(coef: Floats) -> Floats:
    """Each feature's: its coefficient's absolute value or, with one for each class, their Euclidean norm."""
    return np.abs(coef) if coef.ndim == 1 else np.hypot.reduce(coef, axis=1, initial=0)


def sparse_sizes(by_class: list[Matrix]) -> Matrix:
    """The same for a path, which has a sparse matrix for each class."""
    return sum((own.power(2) for own in by_class[1:]), by_class[0].power(2)).sqrt()


def support(coef: Floats) -> Ints:
    """The features that have any coefficient."""
    return np.flatnonzero(coef if coef.ndim == 1 else coef.any(axis=1))


def are_whole(values: Floats) -> bool:
    """Whether none has a fraction. Gaps and infinities have none."""
    return not (values[np.isfinite(values)] % 1).any()


def membership(group: Ints, weights: Floats | None = None) -> Matrix:
    """Groups x samples, sparse: each sample's weight, or 1, in its group's row. Times values, it gives their sums."""
    entries = np.ones(len(group)) if weights is None else weights
    return sparse.csr_array((entries, (group, np.arange(len(group)))))
