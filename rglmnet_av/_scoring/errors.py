"""Each kind of outcome's own measures of error."""

import numpy as np
from scipy.special import betaincinv

from .._base.types import Bools, Floats
from .._model.families import Family
from .._model.folds import Samples
from .._model.outcome import Classes, Outcome, Survival


def errors(family: Family, outcome: Outcome, score: Floats, concordance: float) -> dict[str, float]:
    """`error` is the mean deviance; for classes the share that is misclassified, and for survival 1 - concordance.

    `balanced_error` is the mean of the classes' own shares, and `log_loss` the mean of -log p(observed class).
    """
    if isinstance(outcome, Survival):
        return {"error": 1 - concordance}
    deviance = float(np.average(family.likelihood.unit_deviance(outcome, score), weights=outcome.w))
    if not isinstance(outcome, Classes):
        return {"error": deviance}
    wrong = outcome.called(score) != outcome.y
    return {
        "error": float(np.average(wrong, weights=outcome.w)),
        "balanced_error": float(
            np.mean([np.average(wrong, weights=outcome.w * kind) for kind in outcome.needed if kind.any()])
        ),
        "log_loss": deviance / 2,
    }


def share_right(outcome: Classes, score: Floats, members: Bools) -> tuple[float, float, float]:
    """The share of one class's `members` that is called right, with Clopper and Pearson's (1934) 95% interval.

    Weights count as Kish's (1965) effective size, and a group as one sample.
    """
    share = float(np.average(outcome.called(score) == outcome.y, weights=outcome.w * members))
    totals = np.bincount(Samples(outcome).unit_of, outcome.w * members)
    right, wrong = np.array([share, 1 - share]) * totals.sum() ** 2 / (totals @ totals)
    low = float(betaincinv(right, wrong + 1, 0.025)) if share > 0 else 0.0
    return share, low, float(betaincinv(right + 1, wrong, 0.975)) if share < 1 else 1.0


def named(measure: str, outcome: Outcome) -> str:
    """A measure's name, which says so if it counts the samples by their weights."""
    return measure if outcome.weights is None else f"weighted {measure}"


def in_wrong_class(error: float, outcome: Outcome, samples: str) -> str:
    """What a misclassification rate says. Under weights it is no share of the samples."""
    if outcome.weights is None:
        return f"put {error:.0%} of {samples} in a wrong class"
    return f"had a weighted misclassification rate of {error:.0%} on {samples}"
