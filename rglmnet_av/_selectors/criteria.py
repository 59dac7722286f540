"""Information criteria: the misfit, which is mostly the deviance, plus a price for each non-zero coefficient."""

from dataclasses import replace

import numpy as np

from .._base.types import Floats
from .._model.options import Options
from .._solver import Solution, Solver
from .choice import Choice, first_minimum, model_at


def aic(solver: Solver, options: Options) -> Choice:
    return _minimise(solver, 2.0)


def bic(solver: Solver, options: Options) -> Choice:
    return _minimise(solver, np.log(solver.problem.size))


def ebic(solver: Solver, options: Options) -> Choice:
    return _minimise(solver, np.log(solver.problem.size) + 2 * options.theta * np.log(solver.problem.p))


def gic(solver: Solver, options: Options) -> Choice:
    """Fan and Tang (2013). Their price assumes p > n; the floor keeps it from vanishing below that."""
    n, p = solver.problem.size, solver.problem.p
    return _minimise(solver, np.log(np.log(n)) * np.log(max(n, p)))


def _minimise(solver: Solver, price: float) -> Choice:
    def score(path: Solution) -> Floats:
        problem = path.problem
        judged = path.df <= max(problem.family.most_features(problem.p + len(problem.covariates)), path.df[0])
        return np.where(judged, problem.family.misfit(path.deviance) + price * path.df, np.inf)

    path = solver.exact(lambda path: first_minimum(score(path)))
    curve = score(path)
    return replace(model_at(path, first_minimum(curve)), curve=curve)
