"""glmnet on a problem with strata.

Small strata go to its Poisson solver. With a row for each member of each risk set and a free intercept for each risk
set, that has the same maximum (Whitehead 1980). Before 5.0, its stratified Cox solver loops over the strata in R, which
is too slow for many, and fails on a stratum of two. From 5.0 it is the faster one for all but matched sets.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from .._base.types import Floats, Ints
from .._model.outcome import Survival
from .._model.problem import Problem
from .._r.fits import GlmnetFit, glmnet, has_fast_cox

# Rows per sample up to which the Poisson model is the faster, by timing. Matched sets have one.
_MOST_ROWS = 6
_MOST_ROWS_WITH_FAST_COX = 1
_MOST_DENSE = 300  # intercepts
_TOLERANCE = 1e-9  # the intercepts slow glmnet down, so its own would stop it too soon


def stratified_fit(problem: Problem, columns: Ints, lambdas: Floats, tolerance: float | None) -> GlmnetFit | None:
    """None if no sample is compared with another."""
    used = np.flatnonzero(problem.outcome.w)
    outcome, x, penalty = problem.outcome.subset(used), problem.design.dense(columns), problem.penalty[columns]
    assert isinstance(outcome, Survival)
    first, last = _risk_sets(outcome)
    if not len(first):
        return None
    most_rows = _MOST_ROWS_WITH_FAST_COX if has_fast_cox() else _MOST_ROWS
    if np.sum(last - first + 1) <= most_rows * outcome.size:
        given, penalty = _as_poisson(outcome, x[used], first, last), np.append(penalty, np.zeros(len(first)))
        given["thresh"] = _TOLERANCE if tolerance is None else tolerance / 100
    else:
        # The likelihood cannot see a stratum's mean, but the solver's steps shrink with it, and it stops early.
        given = _as_cox(outcome, outcome.within_strata(x[used]), first, last)
    settings = {"alpha": problem.alpha, "intercept": False, "width": np.inf, "room": np.inf}
    # glmnet's loss is a mean over the rows that it gets, and so is its deviance.
    fit = glmnet(given.pop("x"), lambdas * outcome.size / given["weights"].sum(), penalty, 1.0, **given, **settings)
    coef = fit.coef[: len(columns)]
    return replace(fit, lambdas=lambdas[: len(fit.lambdas)], coef=coef, deviance=problem.deviance((x @ coef).T))


def _risk_sets(outcome: Survival) -> tuple[Ints, Ints]:
    """Where in `outcome.order` each starts and ends, if it has an event and a second sample."""
    stratum, last = outcome.stratum[outcome.order], np.unique(outcome.ties[1][outcome.event == 1])
    first = np.searchsorted(stratum, stratum[last])
    return first[first < last], last[first < last]


def _as_poisson(outcome: Survival, x: Floats, first: Ints, last: Ints) -> dict[str, Any]:
    rows = outcome.order[np.concatenate([np.arange(start, end + 1) for start, end in zip(first, last, strict=True)])]
    risk_set = np.repeat(np.arange(len(first)), last - first + 1)
    y = outcome.event[rows] * (outcome.ties[1][rows] == last[risk_set])
    # Measured from a sample with the event, the columns stay clear of the intercepts as the fit singles it out.
    origin = rows[y == 1][np.unique(risk_set[y == 1], return_index=True)[1]][risk_set]
    offset = outcome.with_offset(np.zeros(len(x)))
    block = sparse.hstack(
        [sparse.csc_array(x[rows] - x[origin]), sparse.eye_array(len(first), format="csr")[risk_set]], "csc"
    )
    given = {"family": "poisson", "y": y, "weights": outcome.w[rows], "offset": offset[rows] - offset[origin]}
    return given | {"x": block if len(first) > _MOST_DENSE else block.toarray()}


def _as_cox(outcome: Survival, x: Floats, first: Ints, last: Ints) -> dict[str, Any]:
    """A stratum with only two at risk is given twice, at half the weight, and one with none is left out."""
    at_risk = np.zeros(outcome.stratum.max() + 1, dtype=int)
    np.maximum.at(at_risk, outcome.stratum[outcome.order[last]], last - first + 1)
    copies = np.select([at_risk > 2, at_risk == 2], [1, 2])[outcome.stratum]
    rows = np.repeat(np.arange(len(x)), copies)
    own, weights = outcome.subset(rows), outcome.w[rows] / copies[rows]
    return {
        "x": x[rows],
        "family": "cox",
        "y": own.for_glmnet,
        "weights": weights,
        "offset": own.offset,
        "strata": own.strata,
    }
