"""The fewest features that predict about as well as all of them. This is not from the paper.

It is projection predictive selection (Piironen, Paasiniemi and Vehtari 2020): a reference model predicts as well as it
can, and a forward search imitates it.
"""

from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._model.options import Options
from ..._solver import Context, shared
from ..._solver.solution import empty_path
from ..choice import Choice, Growth, model_at, refitted
from ..selector import Selector
from .calibration import calibrated
from .reference import reference
from .search import Search

# The divergence from the reference that a panel may leave: a share of the empty model's, and an amount for each sample.
# The second matters where the signal is strong, since a small share of it is then still a large error.
_LEFT_SHARE, _LEFT_PER_SAMPLE = 0.05, 0.02
# One or two features can match the reference by luck. So a panel also takes any that lowers the ridge fit's objective
# by this share, as a feature does that takes much of the weight off the others. Among several classes a
# feature serves one of their contrasts, so it is a share of that one's part.
_WORTH_ADDING = 0.02
_LEAST_EVIDENCE = 1.0  # held-out log likelihood that the reference must gain, for anything to be listed
_MOST = 100  # features, unless more are asked for
_POOL = 200  # features to choose from; among thousands, some would match the reference by chance
_RUNNERS_UP = 3


def panel(context: Context, options: Options) -> Choice:
    problem, offered = context.problem, int(context.problem.candidates.sum())
    if options.size and options.size > offered:
        raise InputError(
            f"size={options.size} is more than the {offered} features that can be chosen. Unpenalized and constant "
            "columns do not count, nor do those with an infinite penalty factor."
        )
    model = reference(context, options.seed)
    search, *in_folds = _searches(context, options.seed, max(_POOL, options.size or 0))
    size = options.size or 0
    if not size and (model.evidence or 0) >= _LEAST_EVIDENCE:
        size = _enough(search, round(problem.effective_size), problem.outcome.freedom)
    joined = search.features(min(size + _RUNNERS_UP, offered))
    divergence = np.array([search.projection(k).divergence for k in range(len(joined) + 1)])
    explained = 1 - divergence[1:] / max(divergence[0], 1e-300)
    growth = Growth(dict(zip(joined.tolist(), explained.tolist(), strict=True)), model.evidence)
    if not size:
        return replace(model_at(empty_path(problem, model.path.lambdas[:1]), 0), growth=growth)
    choice = refitted(model.path, model.index, joined[:size], calibrated(problem, search, in_folds, size))
    if len(choice.listed) < size:
        raise InputError(f"size={size} cannot be met: fewer features than that have any bearing on the outcome.")
    return replace(choice, growth=growth)


@shared
def _searches(context: Context, seed: int, pool: int) -> list[Search]:
    """On all samples, and then without each fold."""
    model = reference(context, seed)
    return [Search(context.problem, target, model.dispersion, pool) for target in (model.whole, *model.folds)]


def _enough(search: Search, samples: int, contrasts: int) -> int:
    """The first size that leaves little of the reference, and that the next feature would hardly improve.

    The paper's pairwise test is no better here. On coefficients it stops too soon, since they move far whenever a
    correlated feature joins; on predictions it only matches this rule, and with a constant of its own to tune.
    """
    whole = search.objective(0)
    allowed, most = min(_LEFT_SHARE * whole, _LEFT_PER_SAMPLE * samples), min(_MOST, samples // 2)
    for size in range(most):
        if not search.has_more(size):
            return size
        gain = search.objective(size) - search.objective(size + 1)
        if gain < _WORTH_ADDING * whole / contrasts and search.projection(size).divergence <= allowed:
            return size
    return most


PANEL = Selector(
    "panel",
    panel,
    "A reference model averaged ridge and lasso fits by their cross-validated likelihood. Features were added one at a "
    "time to reproduce its predictions (projection predictive selection), "
    "and their coefficients were calibrated by cross-validation.",
    ("size", "seed"),
    ("size", int),
    citation="Piironen, Paasiniemi and Vehtari (2020). Projective inference in high-dimensional problems: prediction "
    "and feature selection. doi:10.1214/20-EJS1711",
    path="none",
    refits=True,
    has_twin=False,
    trusts_likelihood=False,  # it measures the dispersion on held-out samples
    second_opinion=None,  # its list is for prediction, and makes no claim about each feature
)
