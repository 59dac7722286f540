"""The longest list whose expected share of false features is at most a chosen rate. This is not from the paper."""

import numpy as np

from .._model.newton import ridge
from .._model.options import Options
from .._posterior.evidence import BASE_PRECISION
from .._posterior.sampling import sample
from .._posterior.summaries import q_values
from .._solver import Solution, Solver
from .choice import Choice, refitted
from .refit import DEPTH

_SLAB = 2.5  # wide enough to leave a refit near the maximum likelihood, and keeps it finite under separation


def fdr(solver: Solver, options: Options) -> Choice:
    problem = solver.given
    probability = sample(solver, options.seed, options.workers).probability
    candidates = np.flatnonzero(problem.candidates)
    chosen = candidates[q_values(probability[candidates]) <= options.fdr]
    chosen = chosen[probability[chosen] > 0]

    def all_entered(path: Solution) -> int | None:
        """Or the path has gone far: the lasso may never take a feature that has a near-copy."""
        entered, entry = path.entries(len(path))
        ends = np.flatnonzero(path.lambdas <= DEPTH * path.problem.lambda_max)[:1].tolist()
        if np.isin(chosen, entered).all():
            ends.append(int(entry[np.isin(entered, chosen)].max(initial=0)))
        return min(ends, default=None)

    path = solver.exact(all_entered, early=True)
    index = all_entered(path)
    coef, errors, _ = ridge(problem, chosen, _SLAB, BASE_PRECISION)
    return refitted(path, len(path) - 1 if index is None else index, chosen, coef, errors)
