"""Signs that a selection should not be trusted. They never change it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtr

from .._base.types import Floats
from .._model.problem import Problem
from .choice import Choice
from .permutation import shuffled_lambda_max, shuffles

_ADVICE = (
    'Try method="refit" or "fdr", and see how sure each feature is with probability=True '
    "(on the command line, --probability)."
)
_RARE = 0.1  # a class with less than this share of the samples


@dataclass(frozen=True)
class Names:
    """What the user calls things."""

    feature: Callable[[int], Any]
    classes: Sequence[Any]


def doubts_about(method: str, choice: Choice, grid: Floats, names: Names) -> tuple[str, ...]:
    """One message, or none."""
    if method == "fdr":  # its list is as sure as was asked, and an empty one comes with its candidates
        return ()
    problem = choice.path.problem
    selected = int(np.count_nonzero(choice.coef[problem.penalised]))
    sign = _mostly_false(choice, selected) if selected else _overlooked(problem, names)
    signs = [sign, _at_the_edge(choice, grid, selected)]
    advice = 'Try method="cv".' if method == "refit" else _ADVICE
    return (" ".join([*filter(None, signs), advice]),) if any(signs) else ()


def _mostly_false(choice: Choice, selected: int) -> str | None:
    """For the testing method, whose threshold falls with lambda."""
    if choice.threshold is None:
        return None
    path, problem, threshold = choice.path, choice.path.problem, choice.threshold
    by_chance = _false_features(problem, float(path.lambdas[choice.index]), threshold)
    p_value = _p_value(problem)
    # Correlated features can hide a real signal from lambda_max, so a borderline p-value counts
    # only if noise could also have cleared the threshold.
    if p_value >= (0.03 if by_chance >= 0.5 else 0.2):
        return (
            f"The data show no clear signal: with shuffled labels, the best feature was as strong as the best "
            f"real one in {p_value:.0%} of shuffles. The {selected} selected may well be false."
        )
    # A model that all but separates the classes leaves no noise to compare the threshold with.
    if by_chance >= selected / 2 and path.deviance[choice.index] > 0.2 * problem.null_deviance:
        noise = 1 / np.linalg.norm(problem.null_residual)
        return (
            f"The test hardly rejected, so its threshold ({threshold:.2g}) does not rise above the coefficients' "
            f"noise (standard error {noise:.2g}). Most of the {selected} selected are likely false."
        )
    return None


def _at_the_edge(choice: Choice, grid: Floats, selected: int) -> str | None:
    """The grid, not the method, decided where to stop."""
    path, chosen = choice.path, choice.path.lambdas[choice.index]
    if len(grid) < 2:
        return None
    if chosen == grid[-1] or (path.truncated and choice.index == len(path) - 1):
        effect = " The list is probably too long, and its coefficients too large." if selected else ""
        return f"The method ended on the grid's last lambda ({chosen:.3g}), and might have gone further.{effect}"
    if choice.curve is not None and choice.index == 0 and selected:
        return (
            f"The method ended on the grid's first lambda ({chosen:.3g}) and was never offered a smaller model, "
            'as it would be with grid="auto".'
        )
    return None


def _overlooked(problem: Problem, names: Names) -> str | None:
    """Nothing was selected, though the best feature is beyond chance both by its t statistic and by shuffling."""
    freedom = problem.n - problem.base.shape[1] - 1
    correlation = problem.lambda_max / np.sqrt(np.mean(problem.null_residual**2))
    t = correlation * np.sqrt(max(freedom, 0) / max(1 - correlation**2, 1e-12))
    if not 2 * stdtr(freedom, -t) * problem.candidates.sum() < 0.01 or _p_value(problem) >= 0.01:
        return None
    best = names.feature(int(np.argmax(problem.null_gradient)))
    message = f"Nothing was selected, yet {best!r} is far stronger than chance would make any feature (t = {t:.1f})."
    counts = np.bincount(problem.y.astype(int))
    if counts.min() < _RARE * problem.n:
        message += (
            f" Class {names.classes[int(counts.argmin())]!r} is rare ({counts.min()} of {problem.n} samples), "
            "and a rare class can hide even a strong feature from this method."
        )
    return message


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
