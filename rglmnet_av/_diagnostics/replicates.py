"""What the groups' design effect leaves uncorrected. It is an average feature's, and some have a larger one."""

import numpy as np
from scipy.special import ndtri

from .._base.diagnostic import Diagnostic
from .._base.types import Ints
from .._model.dependence import repeating_clusters
from .._model.problem import Problem
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some
from .lists import BY_CHANCE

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
    excess = np.array([problem.design_effect_of(cluster, column) for column in listed[:, None]]) / problem.design_effect
    z = problem.z_shares(problem.base, problem.null_eta, problem.design.dense(listed)).sum(axis=0)
    best_of_noise = -ndtri(BY_CHANCE / 2 / max(problem.p, 1))
    doubtful = listed[(excess > _EXCESS) & (np.abs(z) / np.sqrt(excess) < best_of_noise)]
    if not doubtful.size:
        return None
    return Diagnostic(
        "dependent samples",
        "A group's samples repeat each other more in some of the listed features than in the rest. Allowing for that, "
        f"these are no stronger than noise, and may well be false: {some(map(names.column_name, doubtful.tolist()))}.",
        _REMEDY,
    )
