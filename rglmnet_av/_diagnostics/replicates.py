"""What the groups' design effect leaves uncorrected. It is an average feature's, and some have a larger one."""

import numpy as np

from .._base.diagnostic import Diagnostic
from .._base.types import Ints
from .._model.dependence import repeating_clusters
from .._model.problem import Problem
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some
from .lists import unsupported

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
    repeating = listed[excess > _EXCESS]
    if not repeating.size:
        return None
    doubtful = np.intersect1d(repeating, unsupported(problem, listed, np.maximum(excess, 1), fewest=1))
    if not doubtful.size:
        return None
    return Diagnostic(
        "dependent samples",
        "A group's samples repeat each other more in some of the listed features than in the rest. Allowing for that, "
        f"these are no stronger than noise, and may well be false: {some(map(names.column_name, doubtful.tolist()))}.",
        _REMEDY,
    )
