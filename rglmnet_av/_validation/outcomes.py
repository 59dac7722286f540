"""y, with all else that comes one per sample, as an outcome."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.types import Floats
from .._model.families import Family
from .._model.outcome import Classes, Counts, Outcome, SeveralClasses, Survival
from .labels import encode_classes, encode_groups, encode_several, per_sample
from .wording import plain, some


def check_outcome(
    family: Family,
    y: Any,
    index: Any,
    n: int,
    positive: Any = None,
    weights: Any = None,
    offset: Any = None,
    groups: Any = None,
) -> Outcome:
    if family.outcome is Classes:
        coded, labels = encode_classes(y, index, n, positive)
        outcome: Outcome = Classes(coded, labels=labels)
    elif positive is not None:
        raise InputError(f'positive names the second of two classes, but family="{family.name}" has none such.')
    else:
        outcome = _CHECKS[family.outcome](y, index, n)
    outcome = with_roles(outcome, index, weights, offset, groups)
    if outcome.weights is not None and (outcome.needed @ np.maximum(outcome.weights, 1)).min() < 2:  # 2 is two samples
        raise InputError(f"The weights leave {outcome.scarce} with fewer than the two samples that glmnet needs.")
    likelihood, constant = family.likelihood, np.ptp(outcome.y[outcome.w > 0]) == 0
    if likelihood.has_intercept and (constant or likelihood.fits_perfectly(outcome, likelihood.null_eta(outcome))):
        what = "constant" if constant else "fully explained by the offset"
        raise InputError(f"y is {what}, so there is nothing for features to explain.")
    return outcome


def with_roles(outcome: Outcome, index: Any, weights: Any = None, offset: Any = None, groups: Any = None) -> Outcome:
    n = len(outcome.y)
    if offset is not None and outcome.shape:
        raise InputError(
            "An offset that all classes share would change no probability. Give it as an unpenalized column instead."
        )
    if weights is not None:
        outcome = _weighted(outcome, weights, index)
    if offset is not None:
        outcome = replace(outcome, offset=numbers(offset, index, n, "offset").to_numpy())
    if groups is not None:
        codes = encode_groups(groups, index, n)
        outcome = replace(outcome, groups=codes, subjects=codes)
    return outcome


def _weighted(outcome: Outcome, weights: Any, index: Any) -> Outcome:
    if isinstance(weights, str):
        if weights != "balanced" or not isinstance(outcome, Classes):
            raise InputError(
                f'weights must be one number per sample, or "balanced" for two classes or more, not {weights!r}.'
            )
        return outcome.balanced()
    checked = _not_below(numbers(weights, index, outcome.size, "weights"), "weights", "be negative")
    if not checked.any():
        raise InputError("All weights are zero. Give some samples a positive weight.")
    return replace(outcome, weights=checked)


def numbers(values: Any, index: Any, n: int, name: str) -> pd.Series:
    series = per_sample(values, index, n, name)
    if series.dtype.kind in "mMc":
        raise InputError(f"{name} holds {series.dtype} values. Convert them to numbers.")
    found = pd.to_numeric(series.astype(object), errors="coerce").astype(np.float64)
    if len(bad := series[~np.isfinite(found.to_numpy())]):
        raise InputError(
            f"{name} must be finite numbers, but is {plain(bad.iloc[0])!r} for sample {plain(bad.index[0])!r}."
        )
    return found


def _not_below(series: pd.Series, name: str, wrong: str, least: float = 0.0) -> Floats:
    if len(bad := series[series.to_numpy() < least]):
        raise InputError(f"{name} cannot {wrong}, as for sample {plain(bad.index[0])!r} ({bad.iloc[0]:g}).")
    return np.asarray(series)


def _several(y: Any, index: Any, n: int) -> SeveralClasses:
    coded, labels = encode_several(y, index, n)
    return SeveralClasses(coded, labels=labels)


def _continuous(y: Any, index: Any, n: int) -> Outcome:
    return Outcome(np.asarray(numbers(y, index, n, "y")))


def _counts(y: Any, index: Any, n: int) -> Counts:
    counts = _not_below(numbers(y, index, n, "y"), "Counts", "be negative")
    if np.count_nonzero(counts) < 2:
        raise InputError("y is constant at zero, or all but one count is. At least two must be above zero.")
    return Counts(counts)


def _survival(y: Any, index: Any, n: int) -> Survival:
    if fields := getattr(getattr(y, "dtype", None), "names", None):  # as scikit-survival has it: the event comes first
        order = fields[::-1] if y.dtype[0].kind == "b" else fields
        y = np.column_stack([y[name].astype(object) for name in order])
    if np.ndim(y) != 2 or np.shape(y)[1] != 2:
        raise InputError(
            f'For family="cox", y must have two columns, time and then event, but its shape is {np.shape(y)}. '
            "On the command line, give --time COLUMN, and the event as --target."
        )
    time, event = (y.iloc[:, j] if isinstance(y, pd.DataFrame) else np.asarray(y, dtype=object)[:, j] for j in (0, 1))
    event = per_sample(event, index, n, "The event")
    codes = event.astype(object).map(lambda value: {"true": 1, "false": 0}.get(str(value).lower(), value))
    if not codes.isin([0, 1]).all():
        raise InputError(
            f"The event, y's second column, must be 0 or 1, or true or false, but it holds {some(event.unique())}. "
            "Code an event as 1 and a censored time as 0."
        )
    times = _not_below(numbers(time, index, n, "The time"), "Times", "be zero or negative", np.finfo(float).tiny)
    if (count := int(codes.sum())) < 2:
        raise InputError(f"y has {'only one event' if count else 'no events'}. A Cox model needs at least two.")
    if np.ptp(times) == 0 and count == n:
        raise InputError("y is constant: all events are at one time, so there is nothing for features to explain.")
    return Survival(times, event=codes.to_numpy(dtype=float))


_CHECKS: dict[type, Callable[[Any, Any, int], Outcome]] = {
    SeveralClasses: _several,
    Outcome: _continuous,
    Counts: _counts,
    Survival: _survival,
}
