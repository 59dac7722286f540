"""The adaptive lasso's first stage, which gives the second its penalty factors."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._base.types import Floats
from .._model.problem import Problem
from .solution import Solution

_DEPTH, _STEPS = 0.05, 40


def adapted(problem: Problem, solve: Callable[[Problem, Floats], Solution]) -> Problem:
    """Factors of 1 / |b_j|, scaled to mean 1, from the lasso at a twentieth of lambda_max. Its zeros stay out."""
    first = replace(problem, penalty=problem.penalised.astype(float), alpha=1.0, adaptive=False)
    size = np.zeros(problem.design.p)
    if first.lambda_max > 0:
        path = solve(first, first.lambda_max * np.geomspace(1.001, _DEPTH, _STEPS))
        size = np.abs(path.coef_at(len(path) - 1)) * problem.penalised
    penalty, kept = np.where(problem.penalised, np.inf, 0.0), size > 0
    if kept.any():
        penalty[kept] = 1 / size[kept] / np.mean(1 / size[kept])
    return replace(problem, penalty=penalty)
