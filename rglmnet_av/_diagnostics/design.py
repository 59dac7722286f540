"""Studies whose samples the model counts for more than they are."""

import numpy as np
from scipy.linalg import orth

from .._base.diagnostic import Diagnostic
from .._model.folds import MIXED
from .._model.outcome import Classes, Matched
from .._model.problem import Problem
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some

_MOST_LEVERAGE = 1 / 8  # about eight samples per level
_FULL_LEVERAGE = 0.99  # keeps 1 / (1 - h) finite


def crowded_covariates(problem: Problem, names: FeatureMatrix) -> Diagnostic | None:
    """The incidental parameters of Neyman and Scott (1948), such as an intercept for each pair of samples.

    Covariates whose mean leverage is h shrink the fitted variance by 1 - h, and every z^2 grows to match.
    """
    if len(problem.covariates) < 3 or problem.likelihood.has_exact_fixed_effects:
        return None
    curvature, columns = (
        problem.null_derivatives[1].reshape(-1, problem.n).sum(axis=0),
        problem.outcome.within_strata(problem.design.dense(problem.covariates)),
    )
    if problem.design.centred:
        columns -= np.average(columns, axis=0, weights=curvature)
    leverage = np.average(np.square(orth(columns * np.sqrt(curvature)[:, None])).sum(axis=1), weights=curvature)
    leverage = min(leverage * problem.design_effect, _FULL_LEVERAGE)  # replicates share one sample's
    if leverage <= _MOST_LEVERAGE:
        return None
    covariates = some(names.sources(np.flatnonzero(~problem.penalised)))
    return Diagnostic(
        "crowded covariates",
        f"The covariates ({covariates}) take {len(problem.covariates)} coefficients from {problem.size} "
        f"samples, which leaves too few samples per level. Noise then looks about {1 / (1 - leverage):.1f} times as "
        "strong as it is: features may be false, and seem surer than they are.",
        "Merge small levels, or use fewer covariates. If the levels are patients, matched sets or centres, give them "
        "as strata (--strata) instead; for a continuous outcome, analyse the differences within them.",
    )


def unused_matching(problem: Problem) -> str | None:
    """A note, since nothing false comes of it."""
    if not _are_matched(problem):
        return None
    return (
        "Most groups hold both classes, as matched pairs do. Giving them as strata (--strata) compares the samples "
        "within each, which usually finds more."
    )


def _are_matched(problem: Problem) -> bool:
    outcome = problem.outcome
    two_classes = isinstance(outcome, Classes) and not outcome.shape
    return two_classes and bool(np.mean(problem.samples.kind_of_unit == MIXED) > 0.5)


def several_cases(problem: Problem) -> Diagnostic | None:
    outcome = problem.outcome
    if not isinstance(outcome, Matched):
        return None
    cases = np.bincount(outcome.stratum, outcome.needed[0])
    if cases.max() < 2:
        return None
    one_control = np.all(np.bincount(outcome.stratum, (outcome.case == 0) & (outcome.w > 0))[cases > 0] == 1)
    return Diagnostic(
        "approximate likelihood",
        f"{np.sum(cases > 1)} of the {len(cases)} matched sets hold several cases. For those, Breslow's approximation "
        "takes the place of the conditional likelihood, and draws the odds ratios towards 1.",
        f"Each set has one control, so positive={outcome.labels[0]!r} makes it exact."
        if one_control
        else "If the sets are few and large, such as centres, give them as an unpenalized column instead.",
    )
