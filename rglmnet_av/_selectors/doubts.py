"""Signs that the testing method's selection is mostly false."""

import numpy as np
from scipy.special import ndtr

from .._model.problem import Problem
from .._solver import Solution
from .permutation import shuffled_lambda_max, shuffles

_ADVICE = 'Try method="refit", and check the list with stability() (on the command line, --stability).'


def doubts_about(path: Solution, index: int, threshold: float, selected: int) -> tuple[str, ...]:
    if not selected:
        return ()
    problem = path.problem
    by_chance = _false_features(problem, float(path.lambdas[index]), threshold)
    p_value = _p_value(problem)
    # Correlated features can hide a real signal from lambda_max, so a borderline p-value counts
    # only if noise could also have cleared the threshold.
    if p_value >= (0.03 if by_chance >= 0.5 else 0.2):
        return (
            f"The data show no clear signal: with shuffled labels, the best feature was as strong as the best "
            f"real one in {p_value:.0%} of shuffles. The {selected} selected may well be false. {_ADVICE}",
        )
    # A model that all but separates the classes leaves no noise to compare the threshold with.
    if by_chance >= selected / 2 and path.deviance[index] > 0.2 * problem.null_deviance:
        noise = 1 / np.linalg.norm(problem.null_residual)
        return (
            f"The test hardly rejected, so its threshold ({threshold:.2g}) does not rise above the coefficients' "
            f"noise (standard error {noise:.2g}). Most of the {selected} selected are likely false. {_ADVICE}",
        )
    return ()


def _false_features(problem: Problem, lambda_: float, threshold: float) -> float:
    """How many independent noise features would have a gradient large enough to clear the threshold."""
    variance = np.mean(problem.null_residual**2)
    z = (lambda_ + variance * threshold) / np.sqrt(variance / problem.n)
    return float(2 * ndtr(-z) * problem.candidates.sum())


def _p_value(problem: Problem) -> float:
    """The share of label permutations whose lambda_max reaches the real one."""
    n, observed = problem.n, problem.lambda_max
    if problem.intercept and not problem.covariates.size:
        # Hoeffding's bound for independent labels; fixing the class sizes costs at most sqrt(2n).
        bound = np.sqrt(2 * n) * 2 * problem.p * np.exp(-2 * n * observed**2)
        if bound < 1e-3:
            return float(bound)
    return float(np.mean(shuffled_lambda_max(problem, shuffles(n, seed=0)) >= observed * (1 - 1e-9)))
