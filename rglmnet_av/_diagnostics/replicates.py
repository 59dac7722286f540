"""What the groups' design effect leaves uncorrected. It is an average feature's, and some have a larger one."""

from functools import partial

import numpy as np

from .._base.diagnostic import Diagnostic
from .._base.types import Floats, Ints
from .._model.dependence import design_effect, repeating_clusters
from .._model.newton import ridge
from .._model.problem import Problem
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some
from .lists import WIDE_SLAB, unsupported

# Both are judgements, beyond what groups drawn at random usually give.
_NOTABLE = 1.1  # a pooled design effect
_EXCESS = 1.5  # one feature's design effect, over the pooled one
_REMEDY = "To be sure, average each group's samples, or keep one of each."


def dependent_samples(problem: Problem) -> Diagnostic | None:
    subjects = problem.outcome.subjects
    if subjects is None or problem.design_effect < _NOTABLE:
        return None
    return Diagnostic(
        "dependent samples",
        f"The {problem.size} samples come from {len(np.unique(subjects))} groups, and count as "
        f"{problem.effective_size:.0f} independent ones. That is right for an average feature. The probability of one "
        "whose values are more alike within the groups is still too high.",
        _REMEDY,
    )


def repeated_evidence(problem: Problem, listed: Ints, names: FeatureMatrix) -> Diagnostic | None:
    """Listed features, such as a genotype, that noise could match once their own design effect is allowed for."""
    if problem.outcome.subjects is None or not listed.size:
        return None
    cluster = repeating_clusters(problem.outcome)
    weak = unsupported(problem, listed, partial(_clustered_z, problem, cluster), fewest=1)
    if not weak.size:
        return None
    # Judged beside the strong features, which can hide how alike a group's outcomes are.
    strong = np.setdiff1d(listed, weak)
    model = np.hstack([problem.base, problem.design.dense(strong)])
    eta = ridge(problem, strong, WIDE_SLAB).eta
    shares = problem.z_shares(model, eta, problem.design.dense(weak))
    doubtful = weak[_excess(problem, cluster, shares) > _EXCESS]
    if not doubtful.size:
        return None
    return Diagnostic(
        "dependent samples",
        "A group's samples repeat each other more in some of the listed features than in the rest. Allowing for that, "
        f"these are no stronger than noise, and may well be false: {some(map(names.column_name, doubtful.tolist()))}.",
        _REMEDY,
    )


def _clustered_z(problem: Problem, cluster: Ints, shares: Floats) -> Floats:
    """Each feature's z, with its own design effect where that is the larger."""
    excess = np.maximum(_excess(problem, cluster, shares), 1)
    return np.asarray(shares.sum(axis=0) / np.sqrt(excess))


def _excess(problem: Problem, cluster: Ints, shares: Floats) -> Floats:
    """Each feature's design effect in the test that these are the shares of, over the pooled one."""
    used = problem.outcome.w > 0
    centred = shares[used] - shares[used].mean(axis=0)
    effects = np.array([design_effect(column[:, None], cluster[used]) for column in centred.T])
    return np.asarray(effects / problem.design_effect)
