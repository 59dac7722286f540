"""Strata: matched sets of two classes, or parts of a cohort with a baseline hazard each."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._base.errors import DataWarning, InputError, warn
from .._base.types import Bools, Ints
from .._model.outcome import Classes, Matched, Outcome, Survival
from .labels import per_sample
from .wording import some

_SMALL = 10  # members per stratum, up to which strata are held out whole


def with_strata(outcome: Outcome, strata: Any, index: Any) -> Survival:
    codes, names = pd.factorize(per_sample(strata, index, len(outcome.y), "strata"))

    def holding(samples: Bools) -> Ints:
        return np.bincount(codes[samples], minlength=len(names))

    groups = _joined(codes, outcome.groups) if _members(outcome, codes) <= _SMALL * len(names) else outcome.groups
    if isinstance(outcome, Survival):
        result, lack = replace(outcome, groups=groups, strata=codes), "an event and a second sample"
        useful = (holding(outcome.needed[0]) > 0) & (holding(outcome.w > 0) > 1)
    elif isinstance(outcome, Classes) and not outcome.shape:
        useful, lack = (holding(outcome.needed[0]) > 0) & (holding(outcome.needed[1]) > 0), "both classes"
        kept = {item.name: getattr(outcome, item.name) for item in fields(outcome)}
        kept |= {"y": np.ones(len(codes)), "groups": groups, "strata": codes}
        result = Matched(**kept, event=outcome.y * useful[codes], case=outcome.y)
    else:
        raise InputError(
            'strata need two classes or family="cox". For another outcome, give them as an unpenalized column.'
        )
    if not useful.any() or np.sum(result.needed[0] & useful[codes]) < 2:
        raise InputError(
            f"Only {useful.sum()} of the {len(names)} strata hold {lack}, which leaves nothing to compare within them. "
            "If they are patients with one outcome each, give them as groups (--groups) instead."
        )
    if not useful.all():
        warn(
            f"{np.sum(~useful)} of the {len(names)} strata do not hold {lack}, and so add nothing: "
            f"{some(names[~useful])}.",
            DataWarning,
        )
    return result


def _members(outcome: Outcome, strata: Ints) -> int:
    """Of all strata. Where each group has one stratum and one outcome, as replicates do, it counts once."""
    if outcome.groups is None:
        return len(strata)
    distinct = len(np.unique(np.column_stack([outcome.groups, strata, outcome.values]), axis=0))
    return distinct if distinct == len(np.unique(outcome.groups)) else len(strata)


def _joined(strata: Ints, groups: Ints | None) -> Ints:
    """The smallest units that split neither a stratum nor a group."""
    if groups is None:
        return strata
    links = sparse.coo_array((np.ones(len(strata)), (strata, groups))).tocsr()
    return np.asarray(connected_components(links @ links.T)[1][strata])
