"""Counts per million that move with the outcome all together, because a few abundant features do."""

import numpy as np

from .._base.diagnostic import Diagnostic
from .._base.types import Floats
from .._model.problem import Problem
from .._model.score_test import z_shares
from .._model.tmm import Reference

_CLEAR = 2.576  # the z with a two-sided p-value of 0.01
# What the shift adds to an ordinary feature's z. A judgement: from here, its chance of p < 0.001 has nearly tripled.
_MATERIAL = 0.5
_ROUNDING = 1e-9  # log factors that differ by less are equal


def uneven_composition(problem: Problem) -> Diagnostic | None:
    """For logcpm: whether the samples' TMM factors, which it leaves out, are associated with the outcome."""
    preparation = problem.preparation
    if preparation is None or preparation.transform != "logcpm":
        return None
    totals = preparation.totals(problem.raw)
    reference = Reference.of(problem.raw, totals, preparation.features)
    shift = np.log2(reference.factors(problem.raw, totals))  # of every ordinary feature, in each sample
    common = np.flatnonzero((reference.counts > 0) & problem.candidates)
    if not common.size or np.ptp(shift) < _ROUNDING:
        return None
    z = _strength(problem, shift)
    spread = np.median((problem.design.scale * problem.spread)[common])
    added = z * np.std(problem.outcome.within_strata(shift)) / spread
    if z < _CLEAR or added < _MATERIAL:
        return None
    return Diagnostic(
        "composition",
        f"The libraries' composition differs with the outcome (z = {z:.1f} for the samples' TMM factors), as when a "
        "few abundant features take more of the reads on one side. All other counts per million then fall on that "
        "side, and many features can look associated that are not.",
        'Use transform="tmm" (on the command line, --transform tmm).',
    )


def _strength(problem: Problem, values: Floats) -> float:
    """The size of their score test's z, with the sandwich variance over the groups where that is larger."""
    column = (values - np.average(values, weights=problem.outcome.w))[:, None]
    shares = z_shares(problem.likelihood, problem.outcome, problem.base, problem.null_eta, column)[:, 0]
    by_unit = np.bincount(problem.samples.unit_of, shares - shares.mean())
    variance = max(1.0, float(by_unit @ by_unit))
    return float(abs(shares.sum()) / np.sqrt(variance))
