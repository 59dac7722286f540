"""One call of glmnet on some of the columns, and the path that it returns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import expit

from .._base.types import Floats, Ints, Matrix
from .._model.problem import Problem
from .._r.fits import glmnet


@dataclass(frozen=True)
class Solution:
    """A path on the standardised scale, largest lambda first."""

    problem: Problem
    lambdas: Floats
    intercept: Floats
    coef: Matrix  # CSC, features x lambdas
    deviance: Floats
    warnings: tuple[str, ...] = ()
    truncated: bool = False

    def __len__(self) -> int:
        return len(self.lambdas)

    @cached_property
    def active(self) -> Ints:
        """Columns that are non-zero somewhere on the path."""
        return np.flatnonzero(np.bincount(self.coef.indices, minlength=1))

    @cached_property
    def active_coef(self) -> Floats:
        """The rows of `coef` that `active` names."""
        return np.asarray(self.coef[self.active].toarray())

    @cached_property
    def df(self) -> Ints:
        """Non-zero penalised coefficients at each lambda."""
        counted = np.concatenate([[0], np.cumsum(self.problem.penalised[self.coef.indices])])
        return np.asarray(np.diff(counted[self.coef.indptr]))

    def coef_at(self, index: int) -> Floats:
        entries = slice(*self.coef.indptr[index : index + 2])
        coef = np.zeros(self.coef.shape[0])
        coef[self.coef.indices[entries]] = self.coef.data[entries]
        return coef

    def predictor(self, rows: Ints | None = None, first: int = 0) -> Floats:
        """Log odds, samples x lambdas from `first` on; `rows` of the whole matrix replace the problem's."""
        slopes = self.problem.design.predictor(self.active, self.active_coef[:, first:], rows)
        return slopes + self.intercept[first:]

    def residuals(self, first: int = 0) -> Floats:
        return np.asarray(self.problem.y[:, None] - expit(self.predictor(first=first)))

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
            other.warnings,
            other.truncated,
        )


def last_empty(problem: Problem, lambdas: Floats) -> int:
    """Index of the smallest lambda known to give the same empty model as all larger ones."""
    if problem.covariates.size:  # glmnet is still refining their coefficients there
        return 0
    return max(int(np.sum(lambdas >= problem.lambda_max)) - 1, 0)


def solve_on(
    problem: Problem, columns: Ints, lambdas: Floats, skip: int = 0, tolerance: float | None = None
) -> Solution:
    """The path with only `columns` allowed. The first `skip` lambdas repeat the next one's empty model."""
    if not problem.candidates[columns].any():
        return _empty_path(problem, lambdas)
    block, shift = problem.design.for_glmnet(columns)
    penalty = problem.penalised[columns].astype(np.float64)
    fit = glmnet(block, problem.y, lambdas[skip:], penalty, problem.intercept, tolerance)
    count = skip + len(fit.intercept)
    coef = sparse.csc_array(
        (fit.coef.data, columns[fit.coef.indices], _lead(fit.coef.indptr, skip)),
        shape=(problem.design.p, count),
    )
    intercept = fit.intercept + fit.coef.T @ shift if shift.any() else fit.intercept
    intercept, deviance = _lead(intercept, skip), _lead(fit.deviance, skip)
    return Solution(problem, lambdas[:count], intercept, coef, deviance, fit.warnings, count < len(lambdas))


def _lead(values: Floats, count: int) -> Floats:
    return np.concatenate([np.repeat(values[:1], count), values])


def _empty_path(problem: Problem, lambdas: Floats) -> Solution:
    """glmnet refuses a matrix of constants, which is what a fold of rare features can be."""
    coef = np.zeros((problem.design.p, 1))
    coef[problem.covariates, 0] = problem.null_coef[int(problem.intercept) :]
    intercept = problem.null_coef[0] if problem.intercept else 0.0
    each = np.ones(len(lambdas))
    repeated = sparse.csc_array(coef)[:, np.zeros(len(lambdas), dtype=int)]
    return Solution(problem, lambdas, intercept * each, repeated, problem.null_deviance * each)
