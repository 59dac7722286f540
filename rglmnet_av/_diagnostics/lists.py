"""Lists that are mostly false, that overlook a clear signal, or that the grid cut short."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import orth
from scipy.special import chdtrc, fdtrc, ndtri

from .._base.diagnostic import Diagnostic
from .._base.types import Floats, Ints
from .._model.newton import ridge
from .._model.outcome import Classes
from .._model.problem import Problem
from .._selectors.choice import Choice
from .._selectors.permutation import shuffled_lambda_max
from .._solver import Context
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some

_RARE = 0.1  # a class with less than this share of the samples
_BY_CHANCE = 0.25  # features of pure noise that may be expected to pass for supported
_UNSUPPORTED = 4  # so many features without support make a warning
WIDE_SLAB = 2.5  # as fdr's refit has: near the maximum likelihood, yet finite under separation


def doubtful_list(
    context: Context, choice: Choice, listed: Ints, names: FeatureMatrix, remedy: str
) -> Diagnostic | None:
    problem = context.problem
    if listed.size:
        sign = _mostly_false(problem, choice, len(listed)) or _partly_false(problem, choice, listed, names)
    else:
        sign = _overlooked(problem, names)
    finding = " ".join(filter(None, [sign, _at_the_edge(choice, context.solver.lambdas, len(listed))]))
    return Diagnostic("doubtful list", finding, remedy) if finding else None


def _mostly_false(problem: Problem, choice: Choice, selected: int) -> str | None:
    """For the testing method, whose threshold falls with lambda."""
    if choice.threshold is None:
        return None
    path, threshold = choice.path, choice.threshold
    by_chance = _false_features(problem, problem.alpha * float(path.lambdas[choice.index]), threshold)
    p_value = shuffle_p_value(problem)
    # Correlated features can hide a real signal from lambda_max, so a borderline p-value counts
    # only if noise could also have cleared the threshold.
    if p_value >= (0.03 if by_chance >= 0.5 else 0.2):
        what = "labels" if isinstance(problem.outcome, Classes) else "outcomes"
        return (
            f"The data show no clear signal: with shuffled {what}, the best feature was as strong as the best "
            f"real one in {p_value:.0%} of shuffles. The {selected} selected may well be false."
        )
    # A model that all but separates the classes leaves no noise to compare the threshold with.
    noisy = path.deviance[choice.index] > 0.2 * problem.null_deviance
    if by_chance >= selected / 2 and noisy and not choice.clears_noise:
        noise = np.sqrt(_noise(problem) / problem.effective_size) / problem.null_curvature
        return (
            f"The test hardly rejected, so its threshold ({threshold:.2g}) does not rise above the coefficients' "
            f"noise (standard error {noise:.2g}). Most of the {selected} selected are likely false."
        )
    return None


def _partly_false(problem: Problem, choice: Choice, listed: Ints, names: FeatureMatrix) -> str | None:
    """Real signal passes the tests above, while the threshold still lets noise in beside it."""
    if choice.threshold is None or len(listed) < _UNSUPPORTED:
        return None
    weak = unsupported(problem, listed, lambda shares: shares.sum(axis=0), _UNSUPPORTED)
    if len(weak) < _UNSUPPORTED:
        return None
    return (
        f"{len(weak)} of the {len(listed)} selected are no stronger than the best of {problem.p} features of pure "
        f"noise would be, and many of them are likely false: {some(map(names.column_name, weak.tolist()))}."
    )


def unsupported(problem: Problem, listed: Ints, to_z: Callable[[Floats], Floats], fewest: int) -> Ints:
    """Those whose score test is within the reach of noise, both alone and beside the others that are beyond it.

    `to_z` makes each feature's z from its samples' shares. The search ends once under `fewest` are left.
    """
    bar, n = -ndtri(_BY_CHANCE / 2 / problem.candidates.sum()), problem.effective_size
    x = problem.design.dense(listed)
    z = to_z(problem.z_shares(problem.base, problem.null_eta, x))
    supported = z**2 > -n * np.expm1(-(bar**2) / n)  # as a likelihood ratio, since z^2 cannot exceed n
    while supported.any() and np.sum(~supported) >= fewest:
        model = np.hstack([problem.base, x[:, supported]])
        eta = ridge(problem, listed[supported], WIDE_SLAB).eta
        beside = to_z(problem.z_shares(model, eta, x))
        joining = ~supported & (np.abs(beside) > bar)
        if not joining.any():
            break
        supported |= joining
    return np.asarray(listed[~supported])


def _at_the_edge(choice: Choice, grid: Floats, selected: int) -> str | None:
    """The grid, not the method, decided where to stop."""
    path, chosen = choice.path, choice.path.lambdas[choice.index]
    if len(grid) < 2:
        return None
    if chosen == grid[-1] or (path.truncated and choice.index == len(path) - 1):
        effect = " The list is probably too long, and its coefficients too large." if selected else ""
        return f"The method ended on the grid's last lambda ({chosen:.3g}), and might have gone further.{effect}"
    if choice.curve is not None and np.isinf(choice.curve).any() and 4 * selected > path.problem.effective_size:
        return (
            f"The criterion ran to {selected} features, near the most that it can judge. The list is probably too long."
        )
    if choice.curve is not None and choice.index == 0 and selected and path.problem.alpha:
        return (
            f"The method ended on the grid's first lambda ({chosen:.3g}) and was never offered a smaller model, "
            'as it would be with grid="auto".'
        )
    return None


def _overlooked(problem: Problem, names: FeatureMatrix) -> str | None:
    """Nothing was selected, though the best feature is beyond chance both by its t or F statistic and by shuffling."""
    taken, best = problem.outcome.freedom, int(np.argmax(problem.null_gradient))
    freedom = problem.effective_size - problem.base.shape[1] - taken
    residuals = np.atleast_2d(problem.null_residual)
    x = problem.design.dense(np.array([best]))[:, 0] * problem.candidates[best]
    correlation = np.linalg.norm(x @ orth(residuals.T, 1e-8)) / np.sqrt(problem.size)
    f = correlation**2 * max(freedom, 0) / max(1 - correlation**2, 1e-12) / taken
    if not fdtrc(taken, freedom, f) * problem.candidates.sum() < 0.01 or shuffle_p_value(problem) >= 0.01:
        return None
    message = (
        f"Nothing was selected, yet {names.column_name(best)!r} is far stronger than chance would make any feature "
        + (f"(t = {np.sqrt(f):.1f})." if taken == 1 else f"(F = {f:.1f}).")
    )
    counts = problem.outcome.needed.sum(axis=1)
    if isinstance(problem.outcome, Classes) and counts.min() < _RARE * problem.size:
        message += (
            f" Class {problem.outcome.labels[int(counts.argmin())]!r} is rare ({counts.min()} of {problem.size} "
            "samples), and a rare class can hide even a strong feature from this method."
        )
    return message


def _noise(problem: Problem) -> float:
    """The residuals' variance, in each degree of freedom."""
    return float(np.square(problem.null_residual).sum() / problem.size / problem.outcome.freedom)


def _false_features(problem: Problem, lambda_: float, threshold: float) -> float:
    """How many independent noise features would have a gradient large enough to clear the threshold."""
    z = (lambda_ + problem.null_curvature * threshold) / np.sqrt(_noise(problem) / problem.effective_size)
    return float(chdtrc(problem.outcome.freedom, z**2) * problem.candidates.sum())


def shuffle_p_value(problem: Problem) -> float:
    """The share of label permutations whose lambda_max reaches the real one."""
    return float(np.mean(shuffled_lambda_max(problem, seed=0) >= problem.null_gradient.max() * (1 - 1e-9)))
