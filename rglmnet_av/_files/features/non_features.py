"""Numbers that are no measurements: row numbers, summaries, other endpoints and copies of the outcome."""

import math
import re

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import gammaln

from ..._base.arrays import are_whole, as_dense
from ..._base.errors import InputError
from ..._base.types import Bools, Floats, Ints
from ..assay import Assay
from ..lookup import nearest, picked
from ..names import is_run
from ..notes import Aside
from ..read_options import ReadOptions
from .endpoints import find_endpoints

_HTSEQ = {"no_feature", "ambiguous", "too_low_aQual", "not_aligned", "alignment_not_unique"}  # once without the __
_STAR = {"N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous"}
_TOTAL = re.compile(
    r"(grand[ _.]?)?totals?([ _.]?(counts?|reads))?|(row|col(umn)?)?[ _.]?sums?|lib(rary)?[ _.]?size", re.I
)
_LABEL = re.compile(
    r"(class|group|label|status|condition|outcome|phenotype|diagnosis|target)(e?s)?([ _.]?\w{0,4})?|y", re.I
)


def row_numbers(values: Floats, columns: Ints) -> list[int]:
    """Those of `columns` that count the rows, whatever they are called. Sorted by class, they predict it."""
    n = len(values)
    if n < 5:
        return []
    whole: list[int] = []
    counting: list[int] = []
    monotone: list[int] = []
    shuffled: list[int] = []
    for part in np.array_split(columns, 1 + n * len(columns) // 2**17):
        for rows in (values[:3], values):
            with np.errstate(invalid="ignore"):  # R's NA is a NaN that signals
                part = part[(rows[:, part] == np.round(rows[:, part])).all(axis=0)]
        block = values[:, part]
        steps = np.diff(block, axis=0)
        whole += part.tolist()
        counting += part[(steps == 1).mean(axis=0) >= 0.8].tolist()
        monotone += part[(steps > 0).all(axis=0) | (steps < 0).all(axis=0)].tolist()
        shuffled += [j for j in part[np.ptp(block, axis=0) == n - 1].tolist() if is_run(values[:, j])]
    found = set(counting)
    # A count that differs between the classes rises all the way if it happens to rise within each.
    if math.factorial(min(n // 2, 20)) ** 2 > 1000 * len(whole):
        found.update(monotone)
    if n >= 12 and len(shuffled) <= 2:  # more than that are ranks
        found.update(shuffled)
    may_be_ids = n >= 20 and len(columns) > 2 and whole == [columns[0]] and len(np.unique(values[:, whole])) == n
    # Counts with a gap are not among `whole`, so the others are looked at again.
    if may_be_ids and not are_whole(values[:, columns[1:]]):
        found.update(whole)  # distinct whole numbers in front of measurements
    return sorted(found)


def without_summaries(assay: Assay, options: ReadOptions) -> Assay:
    names = assay.features
    counters = np.array([name.removeprefix("__") in _HTSEQ or name in _STAR for name in names], dtype=bool)
    assay = _set_aside(assay, counters, "the counting program's summary rows", options)
    if len(assay.columns) < 3:
        return assay
    values = _few_samples(assay)
    gaps, values = np.isnan(values), np.nan_to_num(values)
    with np.errstate(all="ignore"):
        half = values.sum(axis=1, keepdims=True) / 2
        adds_up = np.isclose(values, half, rtol=1e-5, atol=0).all(axis=0)
    # A total taken before some rows were filtered out no longer adds up, but is still the largest.
    named = np.array([bool(_TOTAL.fullmatch(name)) for name in assay.features], dtype=bool)
    is_largest = values >= values[:, ~named].max(axis=1, keepdims=True, initial=-np.inf)
    largest = (is_largest | gaps).all(axis=0) & ~gaps.all(axis=0)  # a sum over a gap may be one itself
    totals = (named & (largest | adds_up)) | (adds_up & (min(values.shape) > 3 and len(np.unique(half)) > 3))
    return _set_aside(assay, totals, "a total", options)


def without_label_copies(assay: Assay, labels: pd.Series, options: ReadOptions) -> Assay:
    """A feature with one value for each class. Among features that all take few values, that can be chance."""
    codes, classes = pd.factorize(labels)
    if not 1 < len(classes) <= len(codes) / 2 or not len(assay.columns) or sparse.issparse(assay.values):
        return assay
    first = np.unique(codes, return_index=True)[1]
    suspects = np.arange(len(assay.columns))
    for sample, code in enumerate(codes):
        pair = assay.values[np.ix_(assay.rows[[sample, first[code]]], assay.columns[suspects])]
        suspects = suspects[pair[0] == pair[1]]
    suspects = suspects[np.ptp(assay.values[np.ix_(assay.rows[first], assay.columns[suspects])], axis=0) > 0]
    # A feature that only one sample has is no copy, though that sample is a class of its own.
    by_class = assay.values[np.ix_(assay.rows[first], assay.columns[suspects])]
    is_shared = np.bincount(codes) > 1
    suspects = suspects[np.ptp(by_class[is_shared], axis=0) > 0] if is_shared.sum() > 1 else suspects
    if not suspects.size:
        return assay
    values = np.sort(_few_samples(assay), axis=0)
    discrete = np.mean((np.diff(values, axis=0) != 0).sum(axis=0) < 3) > 0.5
    copies = np.zeros(len(assay.columns), dtype=bool)
    copies[[j for j in suspects if not discrete or _LABEL.fullmatch(assay.features[j])]] = True
    return _set_aside(assay, copies, "a copy of the labels", options)


def without_endpoints(assay: Assay, time: pd.Series | None, options: ReadOptions) -> Assay:
    """Another endpoint predicts this one better than any gene does, and is not known when a prediction is needed."""
    assay = _set_aside(
        assay, find_endpoints(assay.features, assay.described, assay.feature), "other endpoints", options
    )
    if time is None or sparse.issparse(assay.values):
        return assay
    # Most features are out of order within a few samples of different times.
    first = np.unique(time, return_index=True)[1]
    few = assay.values[np.ix_(assay.rows[first[:: max(1, len(first) // 20)]], assay.columns)]
    ordered = [~(signed < np.fmax.accumulate(signed)).any(axis=0) for signed in (few, -few)]
    copies = np.zeros(len(assay.columns), dtype=bool)
    for j in np.flatnonzero(ordered[0] | ordered[1]).tolist():
        copies[j] = _follows(assay.feature(j), time.to_numpy(), len(copies))
    return _set_aside(assay, copies, "the survival time on another scale", options)


def _follows(values: Floats, time: Floats, candidates: int) -> bool:
    """Whether they rise or fall with time throughout, as months or logarithms do and none of `candidates` by chance."""
    values, time = values[~np.isnan(values)], time[~np.isnan(values)]
    orders = min(gammaln(len(x) + 1) - gammaln(np.unique(x, return_counts=True)[1] + 1).sum() for x in (values, time))
    return bool(orders > math.log(1e4 * candidates)) and any(
        (np.diff(signed[np.lexsort((signed, time))]) >= 0).all() for signed in (values, -values)
    )


def _few_samples(assay: Assay) -> Floats:
    rows = assay.rows[:: max(1, len(assay.rows) // 8)][:8]
    values = assay.values[rows][:, assay.columns]
    return as_dense(values)


def _set_aside(assay: Assay, found: Bools, reason: str, options: ReadOptions) -> Assay:
    if found.any():
        found &= ~options.kept(assay.features)
    names = [assay.features[j] for j in np.flatnonzero(found)]
    return assay.setting_aside(f"{reason} (--keep overrides)", names).without_features(found)


def without_dropped(assay: Assay, options: ReadOptions) -> Assay:
    """A name that is no feature's and no annotation's may be a sample's, such as a column of statistics."""
    if not options.drop:
        return assay
    known = [*assay.features, *assay.described, *assay.unread]
    dropped = [name for name, gone in zip(known, picked(options.drop, known), strict=True) if gone]
    samples = np.zeros(len(assay.rows), dtype=bool)
    for name in options.drop:
        if any(picked([name], known)):
            continue
        found = np.any([picked([name], names) for names in filter(None, [assay.samples, *assay.aliases])], axis=0)
        if not np.any(found):
            raise InputError(f"There is no column {name!r} in {assay.file}.{nearest(known, name)}")
        samples |= found
    if samples.all():
        raise InputError(f"--drop leaves no sample of {assay.file}.")
    dropped = [name for name, unwanted in zip(dropped, options.unwanted(dropped), strict=True) if unwanted]
    dropped = [name for name, is_used in zip(dropped, picked(options.named, dropped), strict=True) if not is_used]
    assay = assay.without_features(np.isin(assay.features, dropped))
    dropped += [name for name, gone in zip(assay.samples or [], samples, strict=False) if gone]
    return assay.with_samples(np.flatnonzero(~samples)).noting(*Aside.of("Left out as asked", dropped))
