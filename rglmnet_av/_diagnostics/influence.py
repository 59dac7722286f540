"""Listed features whose evidence comes from one or two samples, as when outliers in x and y meet by chance."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.diagnostic import Diagnostic
from .._base.types import Floats, Ints
from .._model.newton import ridge
from .._model.problem import Problem
from .._model.score_test import z_shares
from .._validation.matrix import FeatureMatrix
from .._validation.wording import some

# All in units of z.
_CLEAR = 3.0  # a feature that keeps this much is not in doubt
_WEAK = 2.0
_DROP = 1.5  # two ordinary samples take less
_NEEDED = 3.5  # beside the rest of the list

_SPIKE = 0.8  # of a feature's sum of squares
_LONGEST = 30  # a list that is refitted
_SHOWN = 5


class _Model(NamedTuple):
    columns: Floats
    eta: Floats


class _Deletion(NamedTuple):
    rows: Ints
    before: float
    after: float  # negative if the sign changed
    spike: bool  # whether the rows hold most of the feature's variance


def carried_by_few(problem: Problem, listed: Ints, names: FeatureMatrix) -> Diagnostic | None:
    """Case deletion (Cook 1977) in each feature's score test. A group is deleted whole."""
    carried = dict(_carried(problem, listed)) if listed.size and problem.alpha else {}
    if not carried:
        return None
    cases = [
        f"{names.column_name(j)!r} on {some(map(names.row_name, found.rows.tolist()))} (z = {found.before:.1f} with, "
        f"{found.after:.1f} without)"
        for j, found in list(carried.items())[:_SHOWN]
    ]
    more = f"; and {len(carried) - _SHOWN} more" if len(carried) > _SHOWN else ""
    count = "One feature rests" if len(carried) == 1 else f"{len(carried)} features rest"
    return Diagnostic(
        "influential samples",
        f"{count} on one or two {problem.samples.noun}, and may well be false: {'; '.join(cases)}{more}.",
        "Check those samples. If the features or the outcome are skewed, take logarithms first.",
    )


def _carried(problem: Problem, listed: Ints) -> Iterator[tuple[int, _Deletion]]:
    x, empty = problem.design.dense(listed), _Model(problem.base, problem.null_eta)
    shares, units = problem.z_shares(*empty, x), problem.samples.unit_of
    z, by_unit = shares.sum(axis=0), np.zeros((problem.samples.count, len(listed)))
    np.add.at(by_unit, units, shares * np.sign(z))
    in_doubt = np.flatnonzero(np.abs(z) - np.sort(by_unit, axis=0)[-2:].sum(axis=0) < _CLEAR + 1)
    # Stronger features can hide an outlier from the test of a feature alone. A long list fits anything.
    refitted = in_doubt.size and 1 < len(listed) <= min(_LONGEST, problem.effective_size / 4)
    coef = ridge(problem, listed, 1.0).coef if refitted else None
    for k in in_doubt[np.argsort(-np.abs(z[in_doubt]), kind="stable")].tolist():
        alone = list(_deletions(problem, empty, x[:, k]))
        found = [each for each in alone if _collapses(each, 0.5) or (each.spike and abs(each.after) < _WEAK)]
        if not found and coef is not None and alone[-1].after < _WEAK:
            others = np.hstack([problem.base, np.delete(x, k, axis=1)])
            rest = _Model(others, (others @ np.delete(coef, problem.base.shape[1] + k, axis=0)).T)
            beside = _deletions(problem, rest, x[:, k])
            found = [each for each in beside if each.before >= _NEEDED and _collapses(each, 0.6)]
        if found:
            yield int(listed[k]), found[0]


def _collapses(deletion: _Deletion, share: float) -> bool:
    return deletion.after < min(share * deletion.before, deletion.before - _DROP, _CLEAR)


def _deletions(problem: Problem, model: _Model, x: Floats) -> Iterator[_Deletion]:
    """Of the unit that gives most to the feature's z, and then of the two that do."""
    likelihood, outcome, samples = problem.likelihood, problem.outcome, problem.samples
    shares = problem.z_shares(*model, x[:, None])[:, 0]
    z, squares = shares.sum(), outcome.w * (x - np.average(x, weights=outcome.w)) ** 2
    order = np.argsort(-np.sign(z) * np.bincount(samples.unit_of, shares), kind="stable")
    for count in (1, 2):
        out = np.isin(samples.unit_of, order[:count])
        rows = np.flatnonzero(~out)
        if not outcome.w[rows].any() or not outcome.needed[:, rows].any(axis=1).all():
            yield _Deletion(np.flatnonzero(out), float(abs(z)), 0.0, False)  # nothing is left to compare
            return
        rest = z_shares(likelihood, outcome.subset(rows), model.columns[rows], model.eta[..., rows], x[rows, None])
        after = rest.sum() / np.sqrt(problem.design_effect)
        spike = bool(squares[out].sum() > _SPIKE * squares.sum())
        yield _Deletion(np.flatnonzero(out), float(abs(z)), np.sign(z) * after + 0.0, spike)
