"""Levels of a covariate whose coefficient has no finite estimate.

The likelihood keeps rising as such a coefficient grows, and no penalty holds a covariate back. For classes this is
called quasi-complete separation, and for survival a monotone likelihood.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base import shell
from .._base.arrays import as_dense
from .._base.diagnostic import Diagnostic
from .._base.types import Bools
from .._model.outcome import Classes, Counts, Matched, Outcome, Survival
from .._model.problem import Problem
from .._validation.matrix import FeatureMatrix, extra_terms
from .._validation.wording import name_columns, some

_MOST_NAMED = 5  # as many as `some` shows in other messages


class _Level(NamedTuple):
    name: str
    members: Bools  # only samples that have any weight
    needs_intercept: bool  # to move its samples alone, as a reference level does, which has no column of its own


def infinite_coefficients(problem: Problem, table: FeatureMatrix) -> Diagnostic | None:
    """Names each level that the outcome gives away, such as a stage in which nobody died."""
    outcome = problem.outcome
    lacks_intercept = problem.likelihood.has_intercept and not problem.intercept
    findings = []
    for levels in _levels_by_covariate(problem, table):
        free = [level for level in levels if not (level.needs_intercept and lacks_intercept)]
        findings += _findings(outcome, [level for level in free if level.members.any()])
    if not findings:
        return None
    named = "; ".join(findings[:_MOST_NAMED])
    if len(findings) > _MOST_NAMED:
        named += f"; and so on for {len(findings) - _MOST_NAMED} more"
    condition = shell.quote("COLUMN!=LEVEL")
    remedy = f"Merge such a level with another, leave its samples out (--where {condition}), or drop the covariate."
    if isinstance(outcome, Survival) and outcome.strata is None:
        remedy += " Or give it as strata (--strata) instead, which takes no coefficient."
    return Diagnostic(
        "infinite coefficient",
        f"A covariate's coefficient is not finite: {named}. The size of any coefficient or ratio that compares such a "
        "level with another is arbitrary, and so are the predictions for that level.",
        remedy,
    )


def _findings(outcome: Outcome, levels: list[_Level]) -> list[str]:
    """For the levels of one covariate."""
    lacks = [(level, _lack(outcome, level.members)) for level in levels]
    findings = [f"{_counted(level)} has {lack}" for level, lack in lacks if lack]
    if findings or not isinstance(outcome, Survival):
        return findings
    one_sided = [level for level in levels if _is_one_sided(outcome, level.members)]
    if not one_sided:
        return []
    # If one level always comes first, the rest always come last. That is one fault, so name one level.
    smallest = min(one_sided, key=lambda level: level.members.sum())
    if isinstance(outcome, Matched):
        return [f"{_counted(smallest)} is on the same side in every matched set that also holds another level"]
    return [f"{_counted(smallest)} has all its events before, or all after, those that it is compared with"]


def _counted(level: _Level) -> str:
    count = level.members.sum()
    noun = "sample" if count == 1 else "samples"
    return f"{level.name} ({count} {noun})"


def _lack(outcome: Outcome, members: Bools) -> str | None:
    """What these samples would need for a finite coefficient. A measurement needs nothing."""
    if isinstance(outcome, Matched):
        if not outcome.case[members].any():
            return "no sample of the positive class"
        # Under Breslow's rule, cases that share a set are compared with each other, which keeps the estimate finite.
        if outcome.case[members].all() and _is_one_sided(outcome, members):
            return "only samples of the positive class"
        return None
    absent = ~outcome.needed[:, members].any(axis=1)
    if not absent.any():
        return None
    if isinstance(outcome, Classes):
        return f"no sample of class {some(outcome.classes[absent])}"
    if isinstance(outcome, Counts):
        return "no count above zero"
    return "no event"


def _is_one_sided(outcome: Survival, members: Bools) -> bool:
    """A finite estimate takes an event among the members while another sample is at risk, and the reverse."""
    others = ~members & (outcome.w > 0)
    events = outcome.needed[0]
    member_first = np.any(events & members & (outcome.at_risk(others.astype(float)) > 0))
    other_first = np.any(events & others & (outcome.at_risk(members.astype(float)) > 0))
    return bool(member_first != other_first)


def _levels_by_covariate(problem: Problem, table: FeatureMatrix) -> Iterator[list[_Level]]:
    """Of each covariate that is coded from labels, or that has just two values."""
    weighted = problem.outcome.w > 0
    indicators = []
    for column in np.flatnonzero(~problem.penalised[: table.width]).tolist():
        if column in table.levels:
            yield _coded_levels(table, column, weighted)
            continue
        levels = _two_values(problem, table, column)
        yield levels
        if levels and not levels[1].needs_intercept:  # its values are 0 and another
            indicators.append(levels[1])
    yield list(_references_of(indicators, weighted))


def _two_values(problem: Problem, table: FeatureMatrix, column: int) -> list[_Level]:
    """The lower and the higher, or nothing if the column has another number of values."""
    weighted = problem.outcome.w > 0
    fitted = problem.design.dense(np.array([column])).ravel()
    distinct = np.unique(fitted[weighted])
    if len(distinct) != 2:
        return []
    name = name_columns(table.columns, [column])[0]
    given = as_dense(table.matrix[:, [column]]).astype(float)[weighted]
    low = np.nanmin(given)
    high = np.nanmax(given)
    # Without an intercept, the coefficient moves one value alone only if the other is zero.
    return [
        _Level(f"{name}={low:g}", weighted & (fitted == distinct[0]), needs_intercept=high != 0),
        _Level(f"{name}={high:g}", weighted & (fitted == distinct[1]), needs_intercept=low != 0),
    ]


def _coded_levels(table: FeatureMatrix, column: int, weighted: Bools) -> list[_Level]:
    name = name_columns(table.columns, [column])[0]
    further = [table.width + k for k, (source, _) in enumerate(extra_terms(table.levels)) if source == column]
    indicators = as_dense(table.matrix[:, [column, *further]]) != 0
    reference, *labels = table.levels[column]
    levels = [_Level(f"{name}={reference}", weighted & ~indicators.any(axis=1), needs_intercept=True)]
    for label, members in zip(labels, indicators.T, strict=True):
        levels.append(_Level(f"{name}={label}", weighted & members, needs_intercept=False))
    return levels


def _references_of(indicators: list[_Level], weighted: Bools) -> Iterator[_Level]:
    """Neighbouring 0/1 columns that exclude each other code one covariate, whose reference level has none of them."""
    runs: list[list[_Level]] = []
    for indicator in indicators:
        if runs and not any((indicator.members & earlier.members).any() for earlier in runs[-1]):
            runs[-1].append(indicator)
        else:
            runs.append([indicator])
    for run in runs:
        if len(run) > 1:
            in_any = np.any([indicator.members for indicator in run], axis=0)
            names = some(indicator.name for indicator in run)
            yield _Level(f"the level with none of {names}", weighted & ~in_any, needs_intercept=True)
