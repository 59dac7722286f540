"""The testing calibration of Li and Lederer (2019)."""

from functools import partial

import numpy as np

from .._model.options import Options
from .._solver import Solution, Solver
from .choice import Choice


def testing(solver: Solver, options: Options) -> Choice:
    problem = solver.problem
    C = problem.family.testing_constant(problem.null_curvature) if options.C is None else options.C
    stop = partial(first_rejection, C=C)
    path = solver.exact(stop, early=True)
    index = (stop(path) or len(path)) - 1
    threshold = 3 * C * float(path.lambdas[index])
    coef = path.coef_at(index)
    coef[(np.abs(coef) < threshold) & problem.penalised] = 0
    return Choice(path, index, coef, float(path.intercept[index]), threshold, {"C": C})


def first_rejection(path: Solution, C: float) -> int | None:
    """The first index at which two lambdas so far have |b_j(l') - b_j(l'')| > C (l' + l'').

    All pairs pass exactly while the intervals b_j(l) +- C l share a point, so no pairs are formed.
    """
    coef = path.active_coef[path.problem.penalised[path.active]]
    lower = np.maximum.accumulate(coef - C * path.lambdas, axis=1)
    upper = np.minimum.accumulate(coef + C * path.lambdas, axis=1)
    rejected = np.flatnonzero((lower > upper).any(axis=0))
    return int(rejected[0]) if rejected.size else None
