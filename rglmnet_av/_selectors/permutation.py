"""Permutation selection (Sabourin, Valdar and Nobel 2015): the lambda that noise alone would just reach."""

import numpy as np

from .._base.types import Floats
from .._model.dependence import shuffled_clusters
from .._model.folds import shuffles
from .._model.options import Options
from .._model.problem import Problem
from .._solver import Context, Solver
from .choice import Choice, model_at
from .selector import Selector


def permutation(context: Context, options: Options) -> Choice:
    solver, problem = context.solver, context.solver.problem
    chosen = max(float(np.median(shuffled_lambda_max(problem, options.seed))), 1e-12 * solver.lambdas[0])
    lambdas = np.append(solver.lambdas[solver.lambdas > chosen], chosen)
    path = Solver(problem, lambdas, solver.screen).solve_for(lambda path: len(path) - 1)
    return model_at(path, len(path) - 1)


def shuffled_lambda_max(problem: Problem, seed: int) -> Floats:
    """lambda_max under each of 100 shuffles of the empty model's residuals."""
    outcome = problem.outcome
    residuals: Floats = problem.null_residual[..., shuffles(problem.samples, seed)] / problem.size
    if outcome.strata is not None and outcome.subjects is not None:
        residuals = _for_groups_in_strata(problem, residuals)
    if problem.covariates.size:  # as the true residuals are, make them orthogonal to the covariates
        base = problem.base * outcome.w[:, None]
        residuals -= base @ (np.linalg.lstsq(problem.base.T @ base, problem.base.T, rcond=None)[0] @ residuals)
    return problem.design.largest_per_vector(np.moveaxis(residuals, -2, 0), factor=problem.reach)


def _for_groups_in_strata(problem: Problem, residuals: Floats) -> Floats:
    """Groups of unequal size leave a stratum's residuals with a sum, which is taken out.

    A group that spans strata, or fills one, cannot move as a whole, so the shuffles have more degrees of freedom than
    the data: the independent samples, less one for each stratum. Their variance is raised by that ratio.
    """
    outcome = problem.outcome
    weights = outcome.w[:, None]
    centred = weights * outcome.within_strata(residuals / np.where(weights > 0, weights, 1))
    strata = int(outcome.stratum.max()) + 1
    of_shuffles = problem.size / problem.design_effect_of(shuffled_clusters(outcome)) - strata
    of_data = problem.effective_size - min(strata, problem.samples.count)
    of_data = max(of_data, problem.effective_size / 2)  # a stratum has at least two members
    return np.asarray(centred * np.sqrt(max(of_shuffles / of_data, 1.0)))


def _objection(problem: Problem) -> str | None:
    if not problem.adaptive:
        return None
    return (
        'The adaptive factors are fitted to the real outcome, so shuffling it says nothing about them. Use method="cv".'
    )


PERMUTATION = Selector(
    "permutation",
    permutation,
    "The penalty was the median at which shuffled outcomes give an empty model.",
    ("seed",),
    path="head",
    objection=_objection,
    trusts_likelihood=False,  # shuffles carry the outcome's real noise
)
