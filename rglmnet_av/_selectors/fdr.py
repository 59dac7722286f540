"""The longest list whose expected share of false features is at most a chosen rate. This is not from the paper."""

import numpy as np

from .._model.options import Options
from .._posterior.evidence import fit
from .._posterior.sampling import sample
from .._posterior.summaries import q_values
from .._solver import Solution, Solver
from .choice import Choice, refitted

_SLAB = 2.5  # wide enough to leave a refit near the maximum likelihood, and keeps it finite under separation


def fdr(solver: Solver, options: Options) -> Choice:
    problem = solver.problem
    probability = sample(solver, options.seed, options.n_jobs).probability
    candidates = np.flatnonzero(problem.candidates)
    chosen = candidates[q_values(probability[candidates]) <= options.fdr]
    chosen = chosen[probability[chosen] > 0]

    def all_entered(path: Solution) -> int | None:
        """Or the path has gone far: the lasso may never take a feature that has a near-copy."""
        entered, entry = path.entries(len(path))
        ends = np.flatnonzero(path.lambdas <= 0.03 * problem.lambda_max)[:1].tolist()
        if np.isin(chosen, entered).all():
            ends.append(int(entry[np.isin(entered, chosen)].max(initial=0)))
        return min(ends, default=None)

    path = solver.exact(all_entered, early=True)
    index = all_entered(path)
    columns = np.hstack([problem.base, problem.design.dense(chosen)]).T[None]
    fits = fit(problem.family, columns, problem.base.shape[1], np.zeros(columns.shape[:2]), _SLAB, tolerance=1e-14)
    return refitted(path, len(path) - 1 if index is None else index, chosen, fits.coef[0], np.sqrt(fits.variance[0]))
