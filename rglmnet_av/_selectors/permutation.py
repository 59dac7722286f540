"""Permutation selection (Sabourin, Valdar and Nobel 2015): the lambda that noise alone would just reach."""

import numpy as np

from .._base.types import Floats, Ints
from .._model.options import Options
from .._model.problem import Problem
from .._solver import Solver
from .choice import Choice, model_at

COUNT = 100


def permutation(solver: Solver, options: Options) -> Choice:
    problem = solver.problem
    chosen = max(float(np.median(shuffled_lambda_max(problem, shuffles(problem.n, options.seed)))), 1e-12)
    lambdas = np.append(solver.lambdas[solver.lambdas > chosen], chosen)
    path = Solver(problem, lambdas, solver.screen).exact(lambda path: len(path) - 1)
    return model_at(path, len(path) - 1)


def shuffles(n: int, seed: int, count: int = COUNT) -> Ints:
    """One permutation of the samples in each column."""
    return np.random.default_rng(seed).permuted(np.tile(np.arange(n), (count, 1)), axis=1).T


def shuffled_lambda_max(problem: Problem, orders: Ints) -> Floats:
    """lambda_max under each permutation of the empty model's residuals."""
    residuals = problem.null_residual[orders] / problem.n
    if problem.covariates.size:  # as the true residuals are, make them orthogonal to the covariates
        residuals -= problem.base @ np.linalg.lstsq(problem.base, residuals, rcond=None)[0]
    columns = np.flatnonzero(problem.candidates) if problem.covariates.size else None
    return problem.design.largest_per_vector(residuals, columns)
