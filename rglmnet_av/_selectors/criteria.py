"""Information criteria: minus twice the log likelihood, plus a price for each feature in the model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.types import Floats
from .._model.options import Options
from .._solver import Context, Solution
from .choice import Choice, first_minimum, model_at
from .selector import Selector


def criterion(name: str, price: Callable[[float, int, Options], float], **traits: Any) -> Selector:
    """`price` is a function of n, p and the options. Replicates divide n and the likelihood by their design effect."""

    def choose(context: Context, options: Options) -> Choice:
        problem = context.solver.problem
        n = problem.effective_size
        each = price(n, max(problem.p, 1), options)
        further = price(n, 1, options)  # a feature's further coefficients are not picked from among p
        most = np.inf
        if problem.likelihood.is_quadratic and problem.p + len(problem.covariates) >= round(n) - 1:
            most = round(n) // 2  # a model that can fit every sample has a likelihood without bound

        def score(path: Solution) -> Floats:
            fit = problem.likelihood.neg2_loglik(problem.outcome, path.deviance) / problem.design_effect
            total = fit + each * path.df + further * _further_df(path)
            return np.where(path.df <= max(most, path.df[0]), total, np.inf)

        path = context.solver.solve_for(lambda path: first_minimum(score(path)))
        curve = score(path)
        return replace(model_at(path, first_minimum(curve)), curve=curve)

    return Selector(name, choose, f"The penalty was chosen by {name.upper()}.", accepts_concave=True, **traits)


def _further_df(path: Solution) -> Floats | float:
    """With several classes, a feature has one degree of freedom as it enters, and the rest as its shrinkage lessens.

    That is Yuan and Lin's (2006) |b| / |b unpenalised|, here v |b| / (v |b| + lambda) for the loss's curvature v.
    """
    problem = path.problem
    if (freedom := problem.outcome.freedom) == 1:
        return 0.0
    curvature = problem.derivatives(path.predictor().T)[1].sum(axis=(1, 2)) / (problem.size * freedom)
    features = problem.penalised[path.active]
    pull = curvature * np.linalg.norm(path.active_coef[features], axis=1)
    shrinkage = path.lambdas * problem.alpha * problem.penalty[path.active[features], None]
    return np.asarray((freedom - 1) * (pull / (pull + shrinkage)).sum(axis=0))


AIC = criterion("aic", lambda n, p, _: 2.0)  # Akaike (1974)
BIC = criterion("bic", lambda n, p, _: np.log(n))  # Schwarz (1978)
# Chen and Chen (2008).
EBIC = criterion(
    "ebic", lambda n, p, given: np.log(n) + 2 * given.theta * np.log(p), options=("theta",), suffix=("theta", float)
)
# Fan and Tang (2013). Their price assumes p > n; the floor keeps it from vanishing below that.
GIC = criterion("gic", lambda n, p, _: np.log(np.log(n)) * np.log(max(n, p)))
