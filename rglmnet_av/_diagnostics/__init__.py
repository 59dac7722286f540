"""Signs that a result should not be trusted. They never change it."""

import numpy as np

from .._base.diagnostic import Diagnostic
from .._model.problem import Problem
from .._posterior.sampling import Draws
from .._selectors.choice import Choice
from .._selectors.selector import Selector
from .._solver import Context, shared
from .._validation.matrix import FeatureMatrix
from .composition import uneven_composition
from .design import crowded_covariates, several_cases
from .dispersion import overdispersion
from .influence import carried_by_few
from .lists import doubtful_list
from .panel import weak_panel
from .replicates import dependent_samples, repeated_evidence
from .sampler import chains_disagree, models_are_full
from .separation import separating_covariates

_FOR_CLASSES = 'Compare with method="permutation" and "panel", and see what predicts with evaluate.'


def diagnose_study(problem: Problem, names: FeatureMatrix) -> list[Diagnostic]:
    """What is amiss before any feature is chosen."""
    found = [crowded_covariates(problem, names), separating_covariates(problem, names), uneven_composition(problem)]
    return list(filter(None, found))


@shared
def _of_study(context: Context, names: FeatureMatrix) -> list[Diagnostic]:
    return diagnose_study(context.problem, names)


def diagnose_choice(context: Context, selector: Selector, choice: Choice, names: FeatureMatrix) -> list[Diagnostic]:
    problem, remedy = context.problem, selector.second_opinion
    listed, remedy = choice.listed, _FOR_CLASSES if remedy and problem.outcome.shape else remedy
    found = [
        doubtful_list(context, choice, listed, names, remedy) if remedy else None,
        weak_panel(problem, choice.growth, len(listed)) if choice.growth else None,
        *_of_study(context, names),
        several_cases(problem),
        carried_by_few(problem, listed, names),
        repeated_evidence(problem, listed, names) if selector.trusts_likelihood else None,
        overdispersion(context, listed) if listed.size and selector.trusts_likelihood else None,
    ]
    return list(filter(None, found))


def diagnose_posterior(context: Context, draws: Draws, names: FeatureMatrix) -> list[Diagnostic]:
    problem = context.problem
    likely = np.flatnonzero((draws.pip > 0.5) & problem.penalised)
    found = [
        chains_disagree(draws),
        models_are_full(problem, draws),
        dependent_samples(problem),
        repeated_evidence(problem, likely, names),
        *_of_study(context, names),
        several_cases(problem),
        carried_by_few(problem, likely, names),
        overdispersion(context, likely),
    ]
    return list(filter(None, found))
