"""Signs that a selection should not be trusted. They never change it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtr

from .._base.types import Floats
from .._model.problem import Problem
from .._solver import Solver
from .choice import Choice
from .dispersion import overdispersion
from .permutation import shuffled_lambda_max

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


def doubts_about(method: str, choice: Choice, solver: Solver, names: Names) -> tuple[str, ...]:
    """At most one message about the list, and one about the family."""
    problem = solver.given
    found = np.flatnonzero((choice.coef != 0) & problem.penalised)
    selected = len(found)
    # Held-out samples and shuffles carry the outcome's real noise, whatever the family says.
    spread = overdispersion(solver, found) if selected and method not in ("cv", "permutation") else ()
    if method in ("fdr", "baseline"):  # the one is as sure as was asked, and the other is meant to be empty
        return spread
    sign = _mostly_false(problem, choice, selected) if selected else _overlooked(problem, names)
    signs = [sign, _at_the_edge(choice, solver.lambdas, selected)]
    advice = 'Try method="cv".' if method == "refit" else _ADVICE
    return (" ".join([*filter(None, signs), advice]), *spread) if any(signs) else spread


def _mostly_false(problem: Problem, choice: Choice, selected: int) -> str | None:
    """For the testing method, whose threshold falls with lambda."""
    if choice.threshold is None:
        return None
    path, threshold = choice.path, choice.threshold
    by_chance = _false_features(problem, problem.alpha * float(path.lambdas[choice.index]), threshold)
    p_value = _p_value(problem)
    # Correlated features can hide a real signal from lambda_max, so a borderline p-value counts
    # only if noise could also have cleared the threshold.
    if p_value >= (0.03 if by_chance >= 0.5 else 0.2):
        return (
            f"The data show no clear signal: with shuffled {'labels' if problem.family.has_classes else 'outcomes'}, "
            "the best feature was as strong as the best "
            f"real one in {p_value:.0%} of shuffles. The {selected} selected may well be false."
        )
    # A model that all but separates the classes leaves no noise to compare the threshold with.
    if by_chance >= selected / 2 and path.deviance[choice.index] > 0.2 * problem.null_deviance:
        noise = np.linalg.norm(problem.null_residual) / (problem.size * problem.null_curvature)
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
    if choice.curve is not None and np.isinf(choice.curve).any() and 4 * selected > choice.path.problem.size:
        return (
            f"The criterion ran to {selected} features, near the most that it can judge. The list is probably too long."
        )
    if choice.curve is not None and choice.index == 0 and selected and path.problem.alpha:
        return (
            f"The method ended on the grid's first lambda ({chosen:.3g}) and was never offered a smaller model, "
            'as it would be with grid="auto".'
        )
    return None


def _overlooked(problem: Problem, names: Names) -> str | None:
    """Nothing was selected, though the best feature is beyond chance both by its t statistic and by shuffling."""
    freedom, best = problem.size - problem.base.shape[1] - 1, int(np.argmax(problem.null_gradient))
    correlation = problem.null_gradient[best] / (problem.reach[best] or 1) / np.sqrt(_noise(problem))
    t = correlation * np.sqrt(max(freedom, 0) / max(1 - correlation**2, 1e-12))
    if not 2 * stdtr(freedom, -t) * problem.candidates.sum() < 0.01 or _p_value(problem) >= 0.01:
        return None
    message = (
        f"Nothing was selected, yet {names.feature(best)!r} is far stronger than chance would make any feature (t = "
        f"{t:.1f})."
    )
    counts = problem.family.needed.sum(axis=1)
    if problem.family.has_classes and counts.min() < _RARE * problem.size:
        message += (
            f" Class {names.classes[int(counts.argmin())]!r} is rare ({counts.min()} of {problem.size} samples), "
            "and a rare class can hide even a strong feature from this method."
        )
    return message


def _noise(problem: Problem) -> float:
    return float(problem.null_residual @ problem.null_residual / problem.size)


def _false_features(problem: Problem, lambda_: float, threshold: float) -> float:
    """How many independent noise features would have a gradient large enough to clear the threshold."""
    z = (lambda_ + problem.null_curvature * threshold) / np.sqrt(_noise(problem) / problem.size)
    return float(2 * ndtr(-z) * problem.candidates.sum())


def _p_value(problem: Problem) -> float:
    """The share of label permutations whose lambda_max reaches the real one."""
    n, observed = problem.n, problem.null_gradient.max()
    alike = problem.family.weights is None and problem.groups is None and (problem.reach <= 1).all()
    if alike and problem.design.centred and not problem.covariates.size:
        # Hoeffding's bound for independent labels; fixing the class sizes costs at most sqrt(2n).
        bound = np.sqrt(2 * n) * 2 * problem.p * np.exp(-2 * n * (observed / np.ptp(problem.null_residual)) ** 2)
        if bound < 1e-3:
            return float(bound)
    return float(np.mean(shuffled_lambda_max(problem, seed=0) >= observed * (1 - 1e-9)))
