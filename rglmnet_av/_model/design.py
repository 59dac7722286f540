"""A standardised view of some rows of X. The matrix itself is never copied or changed."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from .._base.arrays import as_dense
from .._base.types import Floats, Ints, Lazy, Matrix

_BLOCK = 2**17  # entries handled at a time: small enough to stay in cache
_FAR = 1e3  # standard deviations from zero, beyond which a column is centred before it is multiplied
_EPS = np.finfo(np.float64).eps


class Design(ABC):
    """Columns scaled to unit variance (divisor n) under the weights, and centred unless the model needs its zero."""

    def __init__(self, matrix: Matrix, centred: bool, rows: Ints | None = None, weights: Floats | None = None) -> None:
        self.matrix, self.centred, self.rows = matrix, centred, rows
        self.weights = None if weights is None else weights / weights.mean()
        self.n: int = matrix.shape[0] if rows is None else len(rows)
        self.p: int = matrix.shape[1]
        with np.errstate(all="ignore"):  # NaN and Inf surface in `mean`, where validation looks
            self.mean, spread = self._moments()
        # A spread at the last digit of the mean is rounding, not signal.
        self.varies = spread > 4 * _EPS * np.abs(self.mean)
        self.scale = np.where(self.varies, spread, 1.0)
        self.centre = self.mean if centred else np.zeros(self.p)
        self._far = self.varies & (np.abs(self.centre) > _FAR * self.scale)

    def dense(self, columns: Ints, rows: Ints | None = None) -> Floats:
        """A few standardised columns; `rows` of the whole matrix replace this view's."""
        block = self._raw(columns, self.rows if rows is None else rows)
        values = np.asarray(as_dense(block), dtype=np.float64)
        values -= self.centre[columns]
        values /= self.scale[columns]
        return values

    def lazily(self, columns: Ints) -> Lazy:
        """As `dense`, to be written straight into another's memory."""

        def fill(out: Floats) -> None:
            for part in self._slices(len(columns), self.n):
                out[:, part] = self.dense(columns[part])

        return Lazy((self.n, len(columns)), fill)

    def predictor(self, columns: Ints, coef: Floats, rows: Ints | None = None) -> Floats:
        """Standardised columns times coefficients."""
        block, shift = self.for_glmnet(columns, rows)
        flat = coef if coef.ndim < 3 else coef.reshape(len(coef), math.prod(coef.shape[1:]))
        return np.asarray(block @ flat - shift @ flat).reshape(block.shape[0], *coef.shape[1:])

    def _products(self, vectors: Floats, columns: Ints | None = None, factor: Any = 1) -> Iterator[Floats]:
        """|z_j' v| for every vector v (rows) and column j, one slice of columns at a time.

        `vectors` is samples x vectors. With an axis of classes between those, |.| is the Euclidean norm over it.
        """
        classes, vectors = vectors.shape[1:-1], vectors.reshape(len(vectors), -1)
        if self.centred:  # centring the few vectors does the work of centring the many columns
            vectors = vectors - vectors.mean(axis=0) * (1 if self.weights is None else self.weights[:, None])
        padded = vectors
        if self.rows is not None:
            padded = np.zeros((self.matrix.shape[0], vectors.shape[1]))
            padded[self.rows] = vectors
        weight = factor * self.varies / self.scale
        for part in self._slices(self.p if columns is None else len(columns), vectors.shape[1]):
            chosen = part if columns is None else columns[part]
            product = np.abs(self._multiply(padded, chosen))
            product *= weight[chosen]
            if (far := np.flatnonzero(self._far[chosen])).size:
                which = far + part.start if columns is None else columns[part][far]
                product[:, far] = np.abs(vectors.T @ self.dense(which)) * (weight * self.scale)[which]
            if classes:
                product = product.reshape(*classes, -1, product.shape[1])
                product = np.sqrt(np.einsum("kvj,kvj->vj", product, product))
            yield product

    def largest_per_column(self, vectors: Floats, columns: Ints | None = None) -> Floats:
        """max over v of |z_j' v|, for each column."""
        return np.concatenate([np.zeros(0)] + [part.max(axis=0) for part in self._products(vectors, columns)])

    def largest_per_vector(self, vectors: Floats, columns: Ints | None = None, factor: Any = 1) -> Floats:
        """max over j of factor_j |z_j' v|, for each vector."""
        parts = [part.max(axis=1) for part in self._products(vectors, columns, factor)]
        return np.asarray(np.max([np.zeros(vectors.shape[-1]), *parts], axis=0))

    def absolute(self, rows: Ints) -> Ints:
        """Rows of this view as rows of the whole matrix."""
        return rows if self.rows is None else self.rows[rows]

    def _raw(self, columns: Ints | slice, rows: Ints | None) -> Matrix:
        block = self.matrix[:, columns]
        return block if rows is None else block[rows]

    def _slices(self, count: int, depth: int = 0) -> Iterator[slice]:
        width = max(8, int(_BLOCK // max(self.entries_per_column, depth)))
        return (slice(start, start + width) for start in range(0, count, width))

    @property
    def entries_per_column(self) -> float:
        return float(self.matrix.size / self.p)

    def entries(self, columns: Ints) -> int:
        """How many values the whole matrix stores for these columns."""
        if sparse.issparse(self.matrix):
            return int(np.diff(self.matrix.indptr)[columns].sum())
        return len(self.matrix) * len(columns)

    @abstractmethod
    def for_glmnet(self, columns: Ints, rows: Ints | None = None) -> tuple[Matrix, Floats]:
        """Scaled columns, and the shift that would still have to be subtracted to centre them."""

    @abstractmethod
    def _moments(self) -> tuple[Floats, Floats]:
        """Mean and standard deviation of each column."""

    @abstractmethod
    def _multiply(self, vectors: Floats, columns: Ints | slice) -> Floats:
        """vectors' X[:, columns]."""


class DenseDesign(Design):
    def for_glmnet(self, columns: Ints, rows: Ints | None = None) -> tuple[Matrix, Floats]:
        return self.dense(columns, rows), np.zeros(len(columns))

    def _moments(self) -> tuple[Floats, Floats]:
        mean, spread = np.empty(self.p), np.empty(self.p)
        for part in self._slices(self.p):
            block = self._raw(part, self.rows)
            first = block[0 if self.weights is None else np.argmax(self.weights)].astype(np.float64)
            offsets = block - first  # exactly zero for a constant column
            shift = offsets.mean(axis=0) if self.weights is None else self.weights @ offsets / self.n
            offsets -= shift
            if self.weights is not None:
                offsets *= np.sqrt(self.weights)[:, None]
            mean[part] = first + shift
            spread[part] = _root_mean_square(offsets)
        return mean, spread

    def _multiply(self, vectors: Floats, columns: Ints | slice) -> Floats:
        block = self.matrix[:, columns].astype(np.float64, copy=False)
        if block.itemsize not in block.strides or min(block.strides) <= 0:
            block = np.ascontiguousarray(block)  # BLAS needs one unit stride
        return np.asarray(vectors.T @ block)


class SparseDesign(Design):
    def for_glmnet(self, columns: Ints, rows: Ints | None = None) -> tuple[Matrix, Floats]:
        block = self._raw(columns, self.rows if rows is None else rows)
        block.sort_indices()
        counts = np.diff(block.indptr)
        # A column far from zero has no zeros to lose, and glmnet would lose digits in centring it.
        taken = self.centre[columns] * (self._far[columns] & (counts == block.shape[0]))
        block.data -= np.repeat(taken, counts)
        block.data /= np.repeat(self.scale[columns], counts)
        return block, (self.centre[columns] - taken) / self.scale[columns]

    def _moments(self) -> tuple[Floats, Floats]:
        mean, spread = np.empty(self.p), np.empty(self.p)
        for part in self._slices(self.p):
            block = self._raw(part, self.rows)
            width, counts = block.shape[1], np.diff(block.indptr)
            column = np.repeat(np.arange(width), counts)
            # A power of two keeps the squares in range and rounds nothing.
            unit = np.ldexp(0.5, np.frexp(abs(block).max(axis=0).toarray().ravel())[1])
            values = block.data / unit[column]
            weights = np.ones(len(values)) if self.weights is None else self.weights[block.indices]
            zeros = np.where(counts < self.n, self.n - np.bincount(column, weights, width), 0)
            zeros[zeros < 1e-9 * self.n] = 0  # rounding, where all the zeros have no weight
            centre = np.bincount(column, weights * values, width) / self.n
            squares = np.bincount(column, weights * (values - centre[column]) ** 2, width) + zeros * centre**2
            mean[part], spread[part] = centre * unit, np.sqrt(squares / self.n) * unit
        return mean, spread

    def _multiply(self, vectors: Floats, columns: Ints | slice) -> Floats:
        return np.asarray(self.matrix[:, columns].T @ np.ascontiguousarray(vectors)).T


def standardise(matrix: Matrix, centred: bool, rows: Ints | None = None, weights: Floats | None = None) -> Design:
    return (SparseDesign if sparse.issparse(matrix) else DenseDesign)(matrix, centred, rows, weights)


def _root_mean_square(block: Floats) -> Floats:
    result: Floats = np.sqrt(np.einsum("ij,ij->j", block, block) / len(block))
    extreme = np.flatnonzero((result < 1e-150) | (result > 1e150))  # squares under- or overflow
    if extreme.size:
        unit = np.maximum(np.abs(block[:, extreme]).max(axis=0), np.finfo(np.float64).tiny)
        result[extreme] = unit * np.sqrt(np.mean((block[:, extreme] / unit) ** 2, axis=0))
    return result
