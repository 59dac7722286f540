"""A cheap guess at the columns, and the length, that a path will need.

Only speed depends on it: whatever it proposes is solved in full and checked afterwards.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .._base.types import Floats, Ints
from .._model.problem import Problem
from .kkt import thin
from .solution import Solution, last_empty, solve_on

# Gives the index of the first lambda that need not be passed, or None if there is none yet.
Stop: TypeAlias = Callable[[Solution], int | None]

_STEP = 0.7
_ROUNDS = 8
_NEAR = 0.72
_SETTLED = 0.15  # columns still missed, for each one used
_LOOSEST, _LOOSE = 1e-4, 1e-5  # glmnet's tolerance, in the rounds that a close look follows
_NEAR_LIMIT = 0.78


def scout_length(problem: Problem, lambdas: Floats, columns: Ints, stop: Stop) -> int:
    """How many lambdas `stop` will want to see, when `columns` is all there is."""
    coarse = _coarse(problem, lambdas)
    rough = solve_on(problem, columns, lambdas[coarse], tolerance=problem.family.rough_tolerance)
    return int(coarse[_depth(rough, stop) - 1]) + 1


def scout(problem: Problem, lambdas: Floats, start: Ints | None, stop: Stop | None = None) -> tuple[Ints, int]:
    """Grow a working set on a coarse grid at a loose tolerance. Returns it, and the path's length."""
    coarse, columns = _coarse(problem, lambdas), _first_columns(problem, start)
    count = len(coarse)  # later rounds go little further than `stop` last asked, which may have been too early
    for _ in range(_ROUNDS):
        look = _Look(problem, columns, lambdas[coarse[:count]], problem.family.rough_tolerance, stop)
        columns = look.used_and(3 * _batch(problem), _NEAR)
        if look.missed <= _SETTLED and (look.depth < count or count >= len(coarse)):
            break
        count = count if stop is None else look.depth + 2
    return columns, len(lambdas) if stop is None else int(coarse[look.depth - 1]) + 1


def scout_closely(problem: Problem, lambdas: Floats, start: Ints | None, limits: Floats) -> Ints:
    """A working set for the whole path, whose gradients must stay within `limits`, which may lie far below lambda.

    Thousands of columns can be near such limits, and only a close fit tells which. It is spared all but the few
    columns that it may use, and the rounds that find those can be looser than `scout`'s.
    """
    coarse, columns, batch = _coarse(problem, lambdas), _first_columns(problem, start), _batch(problem)
    tolerance = _LOOSEST if start is None else _LOOSE
    for _ in range(_ROUNDS):
        look = _Look(problem, columns, lambdas[coarse], tolerance)
        if look.missed <= _SETTLED and tolerance == _LOOSE:
            break
        columns, tolerance = look.used_and(3 * batch, _NEAR), _LOOSEST if look.missed > 5 else _LOOSE
    tightest = np.maximum.reduceat((lambdas / limits)[::-1], len(lambdas) - 1 - coarse[::-1])[::-1]
    close = _Look(problem, look.used_and(batch, _NEAR), lambdas[coarse], problem.family.close_tolerance, None, tightest)
    return close.used_and(problem.design.p, _NEAR_LIMIT)


class _Look:
    """A rough path on some columns, and how near each other column comes to entering it."""

    def __init__(
        self,
        problem: Problem,
        columns: Ints,
        lambdas: Floats,
        tolerance: float | None,
        stop: Stop | None = None,
        tightness: Floats | None = None,
    ) -> None:
        rough = solve_on(problem, columns, lambdas, tolerance=tolerance)
        self.depth = depth = _depth(rough, stop)
        scaled = rough.residuals()[:, :depth] / (problem.size * rough.lambdas[:depth])
        # At a loose tolerance the solved columns overshoot lambda; judge the others against them.
        if problem.alpha == 1:  # a ridge term lets them overshoot by right
            scaled /= np.maximum(1.0, problem.design.largest_per_vector(scaled, columns, problem.reach))
        if tightness is not None:
            scaled *= tightness[:depth]
        self.pressure = problem.design.largest_per_column(scaled) * problem.reach
        self.used = np.union1d(problem.covariates, rough.coef[:, :depth].indices)
        # The columns that it wanted and was not given, for each that it used.
        self.missed = np.sum(np.delete(self.pressure, columns) > 1) / max(len(self.used), 1)
        self.pressure[self.used] = 0

    def used_and(self, count: int, above: float) -> Ints:
        return np.union1d(self.used, largest(self.pressure, count, above))


def largest(values: Floats, count: int, above: float) -> Ints:
    """Positions of at most `count` of the largest values that exceed `above`."""
    found = np.flatnonzero(values > above)
    return found if len(found) <= count else found[np.argpartition(values[found], -count)[-count:]]


def _batch(problem: Problem) -> int:
    return max(problem.n, 100)


def _first_columns(problem: Problem, start: Ints | None) -> Ints:
    near = largest(problem.null_gradient, _batch(problem), 0.0) if start is None else start[problem.candidates[start]]
    return np.union1d(problem.covariates, near)


def _coarse(problem: Problem, lambdas: Floats) -> Ints:
    first = last_empty(problem, lambdas)
    return first + thin(lambdas[first:], _STEP)


def _depth(rough: Solution, stop: Stop | None) -> int:
    index = stop(rough) if stop else None
    return len(rough) if index is None else index + 1
