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


def scout_length(problem: Problem, lambdas: Floats, columns: Ints, stop: Stop) -> int:
    """How many lambdas `stop` will want to see, when `columns` is all there is."""
    coarse = _coarse(problem, lambdas)
    return (
        int(
            coarse[
                _depth(solve_on(problem, columns, lambdas[coarse], tolerance=problem.family.rough_tolerance), stop) - 1
            ]
        )
        + 1
    )


def scout(problem: Problem, lambdas: Floats, start: Ints | None, stop: Stop | None = None) -> tuple[Ints, int]:
    """Grow a working set on a coarse grid at a loose tolerance. Returns it, and the path's length."""
    coarse = _coarse(problem, lambdas)
    batch = max(problem.n, 100)
    near = largest(problem.null_gradient, batch, 0.0) if start is None else start[problem.candidates[start]]
    columns = np.union1d(problem.covariates, near)
    for _ in range(_ROUNDS):
        rough = solve_on(problem, columns, lambdas[coarse], tolerance=problem.family.rough_tolerance)
        depth = _depth(rough, stop)
        scaled = rough.residuals()[:, :depth] / (problem.size * rough.lambdas[:depth])
        # At a loose tolerance the solved columns overshoot lambda; judge the others against them.
        if problem.alpha == 1:  # a ridge term lets them overshoot by right
            scaled /= np.maximum(1.0, problem.design.largest_per_vector(scaled, columns, problem.reach))
        pressure = problem.design.largest_per_column(scaled) * problem.reach
        missed = pressure > 1
        missed[columns] = False
        used = np.union1d(problem.covariates, rough.coef[:, :depth].indices)
        pressure[used] = 0
        settled = missed.sum() <= 0.15 * len(used)
        columns = np.union1d(used, largest(pressure, 3 * batch, _NEAR))
        if settled:
            break
        coarse = coarse if stop is None else coarse[: depth + 2]
    return columns, len(lambdas) if stop is None else int(coarse[depth - 1]) + 1


def largest(values: Floats, count: int, above: float) -> Ints:
    """Positions of at most `count` of the largest values that exceed `above`."""
    found = np.flatnonzero(values > above)
    return found if len(found) <= count else found[np.argpartition(values[found], -count)[-count:]]


def _coarse(problem: Problem, lambdas: Floats) -> Ints:
    first = last_empty(problem, lambdas)
    return first + thin(lambdas[first:], _STEP)


def _depth(rough: Solution, stop: Stop | None) -> int:
    index = stop(rough) if stop else None
    return len(rough) if index is None else index + 1
