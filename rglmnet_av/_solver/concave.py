"""The path under a concave penalty, by local linear approximation (Zou and Li 2008).

At each lambda, glmnet solves the lasso whose factors are the penalty's slopes at the last coefficients, until those
are stationary. Each lambda starts from the one before, so the path follows one local minimum for as long as it lasts.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.linalg import orth

from .._base.errors import RError
from .._base.types import Floats, Ints
from .._model.problem import Problem
from .._r.fits import glmnet
from .screening import Stop, largest
from .solution import Solution, empty_path
from .solver import Solver

_STATIONARY = 1e-4  # the gradient's largest error, as a share of lambda_max
_TOLERANCE = 1e-13  # glmnet's
_MOST_STEPS = 300
_FLAT = 1e-4  # of the empty model's curvature
_JOINING = 20  # columns that may join at a time


class _PathEndsError(Exception):
    """Its message says what the fit would do at the next lambda."""


class ConcaveSolver(Solver):
    """Every lambda of its path is stationary over all columns. There is no plain glmnet call to equal."""

    def __init__(self, problem: Problem, lambdas: Floats) -> None:
        super().__init__(problem, lambdas, screen=False)
        self._models: list[tuple[float, sparse.csc_array, float]] = []  # intercept, coefficients, deviance
        self._ahead, self._ending = _follow(problem, lambdas), ""

    def solve_for(self, rule: Stop, early: bool = False) -> Solution:
        while early and self._advance(10):
            if rule(path := self._so_far()) is not None:
                return path
        return self.glmnet_path()

    def glmnet_path(self) -> Solution:
        self._advance(len(self.lambdas))
        if not self._ending:
            return self._so_far()
        said = (
            f"The path ends before lambda = {self.lambdas[len(self._models)]:.3g}, where {self._ending}. Only larger "
            "values are used."
        )
        if not self._models:
            raise RError(f'{said} There are none: use grid="auto".')
        return replace(self._so_far(), warnings=(said,), truncated=True)

    def _advance(self, count: int) -> bool:
        """Whether there were that many more."""
        try:
            for _ in range(count):
                self._models.append(next(self._ahead))
        except StopIteration:
            return False
        except _PathEndsError as ending:
            self._ending = str(ending)
            return False
        return True

    def _so_far(self) -> Solution:
        intercepts, columns, deviances = zip(*self._models, strict=True)
        coef, count = sparse.hstack(columns, "csc"), len(columns)
        df = np.array([self.problem.penalised[own.indices].sum() for own in columns])
        return Solution(
            self.problem, self.lambdas[:count], np.array(intercepts), coef, np.array(deviances), df, exact=count
        )


def _follow(problem: Problem, lambdas: Floats) -> Iterator[tuple[float, sparse.csc_array, float]]:
    start = empty_path(problem, lambdas[:1])
    fit = _Fit(problem, float(start.intercept[0]), start.coef_at(0))
    for lambda_ in lambdas:
        for _ in range(_MOST_STEPS):
            if fit.is_stationary(lambda_):
                break
            fit = fit.step(lambda_)
        else:
            raise _PathEndsError("the fit did not converge")
        yield fit.intercept, fit.column, fit.deviance


class _Fit:
    """A model, with the gradients of its own columns and the lambda at which each other column would enter."""

    def __init__(self, problem: Problem, intercept: float, coef: Floats) -> None:
        self.problem, self.intercept, self.coef = problem, intercept, coef
        self.active: Ints = np.union1d(problem.covariates, np.flatnonzero(coef))
        self.x = problem.design.dense(self.active)
        self.eta = intercept + self.x @ coef[self.active]
        self.column, self.deviance = sparse.csc_array(coef[:, None]), float(problem.deviance(self.eta))
        residual = problem.derivatives(self.eta)[0] / problem.size
        self.gradient = residual @ self.x
        self.entry = problem.design.largest_per_column(residual[:, None]) * problem.reach * (coef == 0)

    def factors(self, lambda_: float) -> Floats:
        """Of the active columns, in the lasso that touches the penalty here."""
        assert self.problem.concave is not None
        given = self.problem.penalty[self.active]
        return given * self.problem.concave.slope(
            np.abs(self.coef[self.active]) / (lambda_ * np.where(given, given, 1))
        )

    def is_stationary(self, lambda_: float) -> bool:
        limits = lambda_ * self.factors(lambda_)
        error = np.abs(self.gradient - np.sign(self.coef[self.active]) * limits).max(initial=0)
        return bool(max(error, self.entry.max() - lambda_) <= _STATIONARY * self.problem.lambda_max)

    def step(self, lambda_: float) -> "_Fit":
        problem = self.problem
        joining = largest(self.entry, _JOINING, lambda_)
        # glmnet ignores the last column, but needs one with a penalty.
        x = np.hstack([self.x, problem.design.dense(joining), np.zeros((problem.n, 1))])
        penalty = np.concatenate([self.factors(lambda_), problem.penalty[joining], [1.0]])
        unit = problem.likelihood.standardised(problem.outcome, problem.intercept)[2]
        settings = {"alpha": 1.0, "intercept": problem.intercept, "width": len(penalty), "room": len(penalty)}
        try:
            found = glmnet(
                x,
                np.array([lambda_]),
                penalty,
                unit,
                **problem.family.for_r(problem.outcome),
                **settings,
                thresh=_TOLERANCE,
            )
        except RError:
            raise _PathEndsError(
                f"glmnet found no finite fit, as when the features {problem.family.terms.perfect_fit}"
            ) from None
        coef = np.zeros(problem.design.p)
        coef[np.append(self.active, joining)] = found.coef.toarray()[:-1, 0]
        new = _Fit(problem, float(found.intercept[0]), coef)
        if problem.size < problem.p + len(problem.covariates) and np.count_nonzero(coef) > problem.size / 2:
            raise _PathEndsError("the model would hold more features than half the samples")
        if new.is_unbounded():
            raise _PathEndsError(
                f"the features {problem.family.terms.perfect_fit} or nearly so, and no finite fit exists"
            )
        return new

    def is_unbounded(self) -> bool:
        """Whether the loss has gone flat in some direction, as it does when coefficients run off to infinity."""
        problem = self.problem
        basis = orth(np.hstack([problem.base[:, : problem.intercept], self.x]) * (problem.outcome.w > 0)[:, None])
        curvature = problem.derivatives(self.eta[None])[1]
        hessian = (
            problem.likelihood.hessian_product(problem.outcome, self.eta[None], basis.T[None], curvature)[0] @ basis
        )
        return bool(np.linalg.eigvalsh(hessian).min(initial=np.inf) < _FLAT * problem.null_curvature)
