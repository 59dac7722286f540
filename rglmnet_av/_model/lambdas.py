"""Grids of lambda, largest first."""

from typing import TypeAlias

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from .problem import Problem

Grid: TypeAlias = str | Floats
_DEPTH = 1e-4


def paper_grid(n: int, p: int) -> Floats:
    if p < 2:
        raise InputError('grid="paper" starts at 10 log(p)/n, which is 0 for one feature. Use grid="auto".')
    return _equally_spaced(10 * np.log(p) / n)


def make_grid(problem: Problem, grid: Grid) -> Floats:
    if not isinstance(grid, str):
        return grid
    if grid == "paper":
        return paper_grid(problem.size, problem.p)
    top = float(problem.null_gradient.max())
    if not top > 1e-12 * np.abs(problem.null_residual).max():  # no feature can enter at any lambda, so any grid will do
        return _equally_spaced(1.0)
    depth = problem.family.wide_depth if problem.size < problem.p else _DEPTH
    # glmnet fits covariates only to its tolerance; with the margin, its own first model is mostly empty too.
    return _equally_spaced(top * (1.001 if problem.covariates.size else 1.0), depth)


def _equally_spaced(top: float, depth: float = _DEPTH) -> Floats:
    return np.linspace(top, depth * top, 500)
