"""A model's figures on a new cohort, and the reasons to doubt them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import DataWarning, InputError, warn
from ..._base.types import Bools, Floats
from ..._model.families import FAMILIES, Family, family_for
from ..._model.folds import Samples
from ..._model.outcome import Classes, Matched, Outcome, SeveralClasses, Survival
from ..._results.distribution import LEVELS
from ..._results.rescaling import Rescale
from ..._results.selection import Prepared, Selection, check_offset, prepare
from ..._scoring import calibration
from ..._scoring.calibration import NONE, Estimate
from ..._scoring.errors import errors, share_right
from ..._scoring.ranking import interval, rank
from ..._validation.labels import per_sample
from ..._validation.outcomes import check_outcome, with_roles
from ..._validation.strata import with_strata
from ..._validation.wording import some
from . import classes

_FEW = 10  # of the scarcest kind of sample


@dataclass(frozen=True)
class Assessment:
    """Of the samples that have any weight."""

    model: Selection
    rescale: Rescale
    prepared: Prepared
    outcome: Outcome

    @property
    def family(self) -> Family:
        return family_for(self.model.family, self.outcome.strata is not None)

    @property
    def has_times(self) -> bool:
        return isinstance(self.outcome, Survival) and not isinstance(self.outcome, Matched)

    @cached_property
    def eta(self) -> Floats:
        return (self.prepared.values @ self.model.coef[self.model.support] + self.model.intercept).T

    @cached_property
    def score(self) -> Floats:
        return self.outcome.with_offset(self.eta)

    @property
    def cut(self) -> float | None:
        """Between the risk groups: the training samples' median score, which older models do not know."""
        quantiles = self.model.score_quantiles
        return None if quantiles is None else quantiles[len(quantiles) // 2]

    @cached_property
    def high_risk(self) -> Bools | None:
        """A score at the cut is low, unless no training score was above it."""
        if (quantiles := self.model.score_quantiles) is None or self.cut is None:
            return None
        rounding = 1e-9 * (quantiles[-1] - quantiles[0])
        return self.score > self.cut + (-rounding if quantiles[-1] - self.cut < rounding else rounding)

    @cached_property
    def ranking(self) -> Estimate:
        return interval([rank(self.outcome, self.score)], Samples(self.outcome).unit_of)

    @cached_property
    def figures(self) -> dict[str, float | Estimate]:
        family, outcome, high = self.family, self.outcome, self.high_risk
        found: dict[str, float | Estimate] = {"samples": len(outcome.y)}
        own: dict[str, float | Estimate] = {}
        if isinstance(outcome, SeveralClasses):
            for label, members in zip(outcome.labels, outcome.needed, strict=True):
                own[f"sensitivity_{label}"] = share_right(outcome, self.score, members) if members.any() else NONE
        elif isinstance(outcome, Classes):
            found["positives"] = int(outcome.y.sum())
            own["sensitivity"], own["specificity"] = (share_right(outcome, self.score, outcome.y == k) for k in (1, 0))
        elif isinstance(outcome, Matched):
            found["positives"] = int(outcome.case.sum())
        elif isinstance(outcome, Survival):
            found["events"] = int(outcome.event.sum())
            own["high_risk"] = np.nan if high is None else int(high.sum())
            without_offset = replace(outcome, offset=None)
            own["hazard_ratio"] = (
                NONE if high is None else tuple(np.exp(calibration.slope(family, without_offset, high * 1.0)))
            )
        return found | {
            family.terms.ranking.lower(): self.ranking,
            "calibration_slope": calibration.slope(family, outcome, self.eta),
            "calibration_intercept": calibration.intercept(family, outcome, self.eta),
            **own,
            **errors(family, outcome, self.score, self.ranking[0]),
        }

    def to_frame(self) -> pd.DataFrame:
        row: dict[str, float] = {}
        for name, figure in self.figures.items():
            ends = zip(("", "_low", "_high"), figure if isinstance(figure, tuple) else [figure], strict=False)
            row |= {name + end: value for end, value in ends}
        return pd.DataFrame([row], pd.Index([self.model.method], name="method"))


def assess(
    model: Selection, X: Any, y: Any, rescale: Rescale, positive: Any = None, symbols: Any = None, **roles: Any
) -> Assessment:
    """`roles` are the weights, the offset, the groups and the strata."""
    strata = roles.pop("strata", None)
    if strata is None and family_for(model.family, "strata" in model.settings).outcome is Matched:
        raise InputError("This model only compares samples within a matched set. Give those as strata (--strata).")
    check_offset(model, roles.get("offset"))
    prepared, index = prepare(model, X, rescale, symbols), X.index if isinstance(X, pd.DataFrame) else None
    outcome = _outcome(model, y, index, len(prepared.values), positive, roles)
    outcome = outcome if strata is None else with_strata(outcome, strata, index)
    rows = np.flatnonzero(outcome.w)
    found = Assessment(model, rescale, Prepared(*(part[rows] for part in prepared)), outcome.subset(rows))
    for message in _doubts(found):
        warn(message, DataWarning)
    return found


def _outcome(model: Selection, y: Any, index: Any, n: int, positive: Any, roles: dict[str, Any]) -> Outcome:
    family = FAMILIES[model.family]
    if not issubclass(family.outcome, Classes):
        return check_outcome(family, y, index, n, positive, **roles)
    y = per_sample(y, index, n, "y")
    known = classes.of_model(model, y)
    if family.outcome is Classes:
        return check_outcome(family, classes.as_trained(y, known, positive).array, index, n, **roles)
    outcome = with_roles(classes.among_several(y, known, positive), index, **roles)
    if outcome.needed.any(axis=1).sum() < 2:
        raise InputError(
            "y has only one class, so nothing shows that the model tells classes apart. To see how many of them it "
            "calls right, use predict."
        )
    return outcome


def _doubts(found: Assessment) -> Iterator[str]:
    outcome, name, survival = found.outcome, found.family.terms.ranking, found.has_times
    if _has_training_samples(found):
        yield (
            "These samples seem to be the training ones, or to include them: their values agree too exactly for "
            "chance. A model flatters the samples that it was fitted on, so this is no validation. Use other "
            "samples, or evaluate."
        )
    if isinstance(outcome, SeveralClasses):
        yield from _scarce_classes(outcome)
    elif (fewest := Samples(outcome).fewest) < _FEW:
        yield f"There are only {fewest} {Samples(outcome).noun} in {outcome.scarce}, so every figure is rough."
    gaps = np.isnan(found.prepared.measured).mean(axis=0)
    if scarce := [own for own, share in zip(found.model.features, gaps, strict=True) if 0.5 < share < 1]:
        fill = found.model.settings["impute"]
        yield f"Over half of the samples lack {some(scarce, len(scarce))}, and were given the training {fill}."
    if found.ranking[2] < 0.5:
        cause = "the events are not the censored times" if survival else "the outcome is not reversed"
        yield f"The model ranks these samples the wrong way round ({name} {found.ranking[0]:.2f}). Check that {cause}."
    if not np.ptp(found.eta, axis=-1).any():
        cause = "Its features are the same in every sample" if len(found.model.support) else "The model has no features"
        yield f"{cause}, so it cannot tell samples apart, and has no calibration slope."
        return
    if np.isnan(found.figures["calibration_slope"]).all():
        yield f"The scores {found.family.terms.perfect_fit} here, so the calibration slope has no finite value."
    if survival and (high := found.high_risk) is None:
        yield (
            "This model is from an earlier release, which did not record the training scores, so there are no risk "
            "groups. Fit and save it again for those."
        )
    elif survival and high is not None and np.isnan(found.figures["hazard_ratio"]).all():
        cause = "one has no event while the other is followed" if np.ptp(high * 1) else "all samples fall in one"
        yield f"The risk groups have no finite hazard ratio: {cause}."


def _scarce_classes(outcome: SeveralClasses) -> Iterator[str]:
    samples = Samples(outcome)
    counts = np.array([len(np.unique(samples.unit_of[members])) for members in outcome.needed])
    if (absent := outcome.classes[counts == 0]).size:
        yield f"No sample is of class {some(absent, 20)}. The AUC and the balanced error are means over the others."
    if (few := outcome.classes[(counts > 0) & (counts < _FEW)]).size:
        yield f"There are fewer than {_FEW} {samples.noun} of class {some(few, 20)}, so the figures are rough."


def _has_training_samples(found: Assessment) -> bool:
    """Chance does not repeat all quantiles of the scores, a measurement's spread, or the extremes of three."""
    model, same_spread, same_ends = found.model, [], []
    quantiles, score = np.array(model.score_quantiles or []), np.atleast_2d(found.score)[0]
    if len(np.unique(quantiles)) == len(LEVELS) < len(np.unique(score)):
        same = np.abs(np.quantile(score, LEVELS) - quantiles) < 1e-7 * np.ptp(quantiles)
        if same.all():
            return True
    for j, values in zip(model.support.tolist(), found.prepared.measured.T, strict=True):
        values = values[~np.isnan(values)]
        if model.recipe is None or j not in model.recipe.ranges or 2 * len(np.unique(values)) <= max(len(values), 8):
            continue
        sd = model.recipe.distributions[j].sd if model.recipe.distributions else model.path.scale[j]
        same_spread.append(abs(values.std() - sd) < 1e-7 * sd)
        same_ends.append(all(np.abs(values - end).min() < 1e-7 * sd for end in model.recipe.ranges[j]))
    return bool(same_ends) and all(same_ends) and (len(same_ends) >= 3 or all(same_spread))
