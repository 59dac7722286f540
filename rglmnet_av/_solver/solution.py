"""One call of glmnet on some of the columns, and the path that it returns."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._base.arrays import sparse_sizes
from .._base.types import Floats, Ints, Matrix
from .._model.problem import Problem
from .._r.fits import GlmnetFit, glmnet
from .strata import stratified_fit
from .tuning import keeps_sparse

# The mean, in standard deviations, that a sparse column may keep under Cox's solver. It is that of a 0/1 column with a
# fifth of ones, up to which the solver's KKT error stayed within three times that on centred columns.
_LARGEST_COX_MEAN = 0.5


@dataclass(frozen=True)
class Solution:
    """A path on the standardised scale, largest lambda first. `df` counts the penalised features in the model.

    With several classes, `intercept` is lambdas x classes, and `coef` has the rows of one class after another.
    """

    problem: Problem
    lambdas: Floats
    intercept: Floats
    coef: Matrix  # CSC, features x lambdas
    deviance: Floats
    df: Ints
    warnings: tuple[str, ...] = ()
    truncated: bool = False
    exact: int = 0  # so many of the first lambdas equal the plain call's

    def __len__(self) -> int:
        return len(self.lambdas)

    @cached_property
    def active(self) -> Ints:
        """Columns that are non-zero somewhere on the path."""
        return np.unique(np.flatnonzero(np.bincount(self.coef.indices, minlength=1)) % self.problem.design.p)

    @cached_property
    def active_coef(self) -> Floats:
        """Those columns x any classes x lambdas."""
        coef = self.coef[_rows(self.problem, self.active)].toarray()
        return np.asarray(np.moveaxis(coef.reshape(*self.problem.outcome.shape, len(self.active), len(self)), -2, 0))

    @property
    def emptied(self) -> "Solution":
        """Down to lambda_max the model is empty, though glmnet's tolerance can let a feature in."""
        wrong = (self.lambdas >= self.problem.lambda_max) & (self.df > 0)
        if not wrong.any():
            return self
        empty = empty_path(self.problem, self.lambdas)
        return replace(
            self,
            intercept=np.where(wrong, empty.intercept.T, self.intercept.T).T,
            coef=sparse.hstack([self.coef, empty.coef], "csc")[:, np.arange(len(self)) + len(self) * wrong],
            deviance=np.where(wrong, empty.deviance, self.deviance),
            df=np.where(wrong, 0, self.df),
        )

    def at_best(self) -> "Solution":
        """With the least df and deviance that plain glmnet may have at each inexact lambda."""
        doubt = np.round(1 + self.df * np.maximum(0.05, 0.15 * steepness(self.lambdas) ** 2)).astype(int)
        doubt[: self.exact] = 0
        return replace(
            self, df=self.df - doubt, deviance=self.deviance * (1 - 0.15 * steepness(self.lambdas) * (doubt > 0))
        )

    def entries(self, count: int) -> tuple[Ints, Ints]:
        """Penalised features among the first `count` lambdas, and the index at which each entered."""
        used = self.active_coef[..., :count] != 0
        used = used.any(axis=tuple(range(1, used.ndim - 1)))
        keep = used.any(axis=1) & self.problem.penalised[self.active]
        return self.active[keep], used[keep].argmax(axis=1)

    def coef_at(self, index: int) -> Floats:
        entries = slice(*self.coef.indptr[index : index + 2])
        coef = np.zeros(self.coef.shape[0])
        coef[self.coef.indices[entries]] = self.coef.data[entries]
        return coef.reshape(*self.problem.outcome.shape, -1).T

    def predictor(self, rows: Ints | None = None, first: int = 0) -> Floats:
        """Samples x any classes x lambdas from `first` on, without the offset. `rows` of X replace the problem's."""
        slopes = self.problem.design.predictor(self.active, self.active_coef[..., first:], rows)
        return slopes + self.intercept[first:].T

    def predictor_at(self, lambdas: Floats, rows: Ints) -> Floats:
        """As glmnet predicts at other lambdas: linearly between the path's, and from its nearer end beyond them."""
        left, right, share = between(-lambdas, -self.lambdas)
        eta = self.predictor(rows)
        return (1 - share) * eta[..., left] + share * eta[..., right]

    def residuals(self, first: int = 0) -> Floats:
        return self.problem.derivatives(self.predictor(first=first).T)[0].T

    def head(self, count: int) -> "Solution":
        own = slice(count)
        return Solution(
            self.problem, self.lambdas[own], self.intercept[own], self.coef[:, own], self.deviance[own], self.df[own]
        )

    def continued_by(self, other: "Solution") -> "Solution":
        """This path, then the lambdas of `other` that lie below it."""
        rest = np.flatnonzero(other.lambdas < self.lambdas[-1])
        if self.truncated or not rest.size:
            return self
        return Solution(
            self.problem,
            np.concatenate([self.lambdas, other.lambdas[rest]]),
            np.concatenate([self.intercept, other.intercept[rest]]),
            sparse.hstack([self.coef, other.coef[:, rest]], "csc"),
            np.concatenate([self.deviance, other.deviance[rest]]),
            np.concatenate([self.df, other.df[rest]]),
            other.warnings,
            other.truncated,
            self.exact,
        )


def between(values: Floats, knots: Floats) -> tuple[Ints, Ints, Floats]:
    """The rising knots on either side of each value, and how far it lies towards the second."""
    position = np.interp(values, knots, np.arange(len(knots)))
    left = position.astype(int)
    return left, np.minimum(left + 1, len(knots) - 1), position - left


def steepness(lambdas: Floats) -> Floats:
    """The share by which each lambda is smaller than the one before."""
    return np.append(0, 1 - lambdas[1:] / lambdas[:-1])


def mild_steps(lambdas: Floats) -> int:
    """How many of the first lambdas can be solved exactly with few more columns than they have."""
    return int(np.argmax(np.append(steepness(lambdas), 1) > 0.18))


def last_empty(problem: Problem, lambdas: Floats) -> int:
    """Index of the smallest lambda known to give the same empty model as all larger ones."""
    if problem.covariates.size or problem.outcome.offset is not None:  # glmnet is still refining that model there
        return 0
    return max(int(np.sum(lambdas >= problem.lambda_max)) - 1, 0)


def solve_on(
    problem: Problem,
    columns: Ints,
    lambdas: Floats,
    skip: int = 0,
    tolerance: float | None = None,
    own_grid: bool = False,
) -> Solution:
    """The path with only `columns` allowed. The first `skip` lambdas repeat the next one's empty model."""
    # glmnet refuses constants, which a fold of rare features can be.
    if not problem.candidates[columns].any():
        return empty_path(problem, lambdas)
    if problem.outcome.strata is None:
        fit, shift = _plain_fit(problem, columns, lambdas, skip, thresh=tolerance, own_grid=own_grid)
    elif stratified := stratified_fit(problem, columns, lambdas[skip:], tolerance):
        fit, shift = stratified, np.zeros(0)
    else:
        return empty_path(problem, lambdas)
    reached = np.append(lambdas[:skip], fit.lambdas)
    coef = sparse.csc_array(
        (fit.coef.data, _rows(problem, columns)[fit.coef.indices], _lead(fit.coef.indptr, skip)),
        shape=(problem.design.p * math.prod(problem.outcome.shape), len(reached)),
    )
    intercept = fit.intercept + at_point(fit.coef, shift).reshape(fit.intercept.shape) if shift.any() else fit.intercept
    intercept, deviance = _lead(intercept, skip), _lead(fit.deviance, skip)
    used = sparse_sizes(by_class(coef, problem.design.p)) if problem.outcome.shape else coef
    df = np.diff(np.append(0, np.cumsum(problem.penalised[used.indices]))[used.indptr])
    return Solution(problem, reached, intercept, coef, deviance, df, fit.warnings, fit.truncated)


def _rows(problem: Problem, columns: Ints) -> Ints:
    """Those of a path's `coef` that belong to `columns`."""
    return (problem.design.p * np.arange(math.prod(problem.outcome.shape))[:, None] + columns).ravel()


def by_class(coef: Matrix, p: int) -> list[Matrix]:
    """A path's `coef` as features x lambdas for each class, or as the only one."""
    return [coef] if coef.shape[0] == p else [coef[start : start + p] for start in range(0, coef.shape[0], p)]


def at_point(coef: Matrix, x: Floats) -> Floats:
    """Lambdas x predictors: a path's `coef` times one value for each feature."""
    return np.column_stack([own.T @ x for own in by_class(coef, len(x))])


def _plain_fit(
    problem: Problem, columns: Ints, lambdas: Floats, skip: int, **settings: Any
) -> tuple[GlmnetFit, Floats]:
    """Also what must still be subtracted from sparse columns to centre them."""
    block, shift = _columns_for_glmnet(problem, columns)
    settings |= {"alpha": problem.alpha, "intercept": problem.intercept, "width": problem.design.p}
    # For the columns that ever enter, if only for a moment. Steep steps bring in many.
    settings["room"] = max(problem.n, 64) * (3 if mild_steps(lambdas) == len(lambdas) else 16)
    unit = problem.likelihood.standardised(problem.outcome, problem.intercept)[2]
    given = problem.family.for_r(problem.outcome)
    return glmnet(block, lambdas[skip:], problem.penalty[columns], unit, **given, **settings), shift


def _columns_for_glmnet(problem: Problem, columns: Ints) -> tuple[Matrix, Floats]:
    """The scaled columns, and the mean that each still has."""
    if not keeps_sparse(problem):
        return problem.design.lazily(columns), np.zeros(0)
    block, shift = problem.design.for_glmnet(columns)
    if problem.likelihood.has_intercept:
        return block, shift
    # With no intercept to fit, glmnet does not centre, and stops early on a column far from zero, such as age.
    removed = np.where(np.abs(shift) > _LARGEST_COX_MEAN, shift, 0.0)
    ones = sparse.csc_array(np.ones((problem.n, 1)))
    centred = sparse.csc_array(block - ones @ sparse.csc_array(removed[None]))
    centred.sort_indices()
    return centred, shift - removed


def _lead(values: Floats, count: int) -> Floats:
    return np.concatenate([np.repeat(values[:1], count, axis=0), values])


def empty_path(problem: Problem, lambdas: Floats) -> Solution:
    """The empty model at every lambda."""
    shape, zeros = problem.outcome.shape, np.zeros(len(lambdas), dtype=int)
    coef = np.zeros((problem.design.p, *shape))
    coef[problem.covariates] = problem.null_coef[int(problem.intercept) :]
    intercept = np.full((len(lambdas), *shape), problem.null_coef[0] if problem.intercept else 0.0)
    repeated = sparse.csc_array(coef.T.reshape(-1, 1))[:, zeros]
    return Solution(problem, lambdas, intercept, repeated, problem.null_deviance + zeros, zeros)
