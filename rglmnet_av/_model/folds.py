"""Ways to split and shuffle the samples. A group stays whole, and none depends on which class is the positive one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import check_count
from .._base.errors import InputError
from .._base.types import Bools, Ints
from .dependence import shuffled_clusters
from .outcome import Outcome

MIXED = 1


@dataclass(frozen=True)
class Samples:
    """An outcome's samples as they are dealt out: in units, each a group or else a single sample."""

    outcome: Outcome

    @cached_property
    def unit_of(self) -> Ints:
        """Numbered from 0."""
        groups = self.outcome.groups
        return np.arange(len(self.outcome.y)) if groups is None else np.unique(groups, return_inverse=True)[1]

    @cached_property
    def kind_of_unit(self) -> Ints:
        """MIXED if its samples differ in `balance`. Otherwise an even number, in the order in which kinds appear."""
        kind = 2 * pd.factorize(self.outcome.balance)[0]
        first = kind[np.unique(self.unit_of, return_index=True)[1]]
        return np.where(np.bincount(self.unit_of, kind != first[self.unit_of]), MIXED, first)

    @property
    def count(self) -> int:
        return len(self.kind_of_unit)

    @property
    def noun(self) -> str:
        return "samples" if self.outcome.groups is None else "strata" if self.are_strata else "groups"

    @property
    def are_strata(self) -> bool:
        return self.outcome.strata is not None and np.array_equal(self.outcome.groups, self.outcome.strata)  # type: ignore[arg-type]

    @property
    def fewest(self) -> int:
        """Units that hold the rarest kind."""
        return min(len(np.unique(self.unit_of[kind])) for kind in self.outcome.needed)

    @property
    def most_stratified(self) -> int:
        """Folds. Each must hold the rarest kind, except among several classes, of which some are often small."""
        return self.count if self.outcome.shape else self.fewest

    def can_fit(self, rows: Bools | Ints) -> bool:
        return bool(self.outcome.needed[:, rows].sum(axis=1).min() >= 2)

    def take(self, rows: Ints) -> "Samples":
        return Samples(self.outcome.subset(rows))


def make_folds(samples: Samples, folds: Any, seed: Any, stratify: bool = True, name: str = "folds") -> Ints:
    """The fold of each sample, from 0. `folds` is a count, or already one fold per sample."""
    n, noun, fewest = samples.count, samples.noun, samples.fewest
    if np.ndim(folds):
        fold_of = np.unique(folds, return_inverse=True)[1]
        if len(np.unique(np.column_stack([samples.unit_of, fold_of]), axis=0)) > n:
            raise InputError(
                f"{name} puts samples of one group in different folds. Give each group one label, or a count."
            )
    else:
        check_count(name, folds, least=2)
        if folds > n:
            raise InputError(f"{name}={folds} is more than the {n} {noun}. Use fewer folds.")
        if stratify and samples.most_stratified < folds < n:
            raise InputError(
                f"{samples.outcome.scarce.capitalize()} has {fewest} {noun}, too few for {folds} stratified folds. "
                + (f"Use {name}={fewest} or fewer." if fewest > 2 else "Use a method that needs no folds.")
            )
        order = np.random.default_rng(seed).permutation(n)
        if stratify:
            order = order[np.argsort(samples.kind_of_unit[order], kind="stable")]
        fold_of = np.empty(n, dtype=np.intp)
        fold_of[order] = np.arange(n) % folds
        fold_of = fold_of[samples.unit_of]
    for fold in range(fold_of.max() + 1):
        if not samples.can_fit(fold_of != fold):
            scarce = samples.outcome.subset(np.flatnonzero(fold_of != fold)).scarce
            raise InputError(
                f"Leaving out fold {fold + 1} of {name} leaves {scarce} with fewer than the two "
                "samples that glmnet needs. Use folds that spread those samples, or more of them."
            )
    return fold_of


def most_folds(samples: Samples, wanted: int, seed: int, stratify: bool) -> int:
    """The most folds, up to `wanted`, that `make_folds` can draw; 0 if it can draw none."""
    most = wanted if wanted == samples.count else min(wanted, samples.most_stratified if stratify else samples.count)
    try:
        make_folds(samples, most, seed, stratify)
    except InputError:
        return 0
    return most


def stratified_subsamples(samples: Samples, count: int, fraction: float, seed: int) -> list[Ints]:
    """Rows of `count` subsamples, each holding `fraction` of each kind."""
    rng = np.random.default_rng(seed)
    kinds = [np.flatnonzero(samples.kind_of_unit == kind) for kind in np.unique(samples.kind_of_unit)]
    drawn = (
        np.concatenate([rng.permutation(units)[: round(fraction * len(units))] for units in kinds])
        for _ in range(count)
    )
    parts = [np.flatnonzero(np.isin(samples.unit_of, units)) for units in drawn]
    if not all(map(samples.can_fit, parts)):
        raise InputError(
            f"fraction={fraction} of {samples.outcome.scarce} ({samples.fewest} {samples.noun}) is fewer than the "
            "two samples that glmnet needs. Use a larger fraction."
        )
    return parts


def shuffles(samples: Samples, seed: int, count: int = 100) -> Ints:
    """In each column, the sample whose outcome each sample is given. Only those with a weight take part.

    A group takes another group's outcomes, in a new order, repeating some if the other is smaller. With strata,
    outcomes move only within them.
    """
    rng = np.random.default_rng(seed)
    rows = np.flatnonzero(samples.outcome.w)
    outcome = samples.outcome.subset(rows)
    orders = np.tile(np.arange(len(samples.unit_of))[:, None], count)
    if outcome.subjects is not None:
        orders[rows] = rows[_by_cluster(outcome, count, rng)]
    elif outcome.strata is not None:
        by_stratum = np.argsort(outcome.stratum, kind="stable")
        orders[rows[by_stratum]] = rows[np.argsort(outcome.stratum + rng.random((count, len(rows)))).T]
    else:
        orders[rows] = rng.permuted(np.tile(rows, (count, 1)), axis=1).T
    return orders


def _by_cluster(outcome: Outcome, count: int, rng: np.random.Generator) -> Ints:
    """Samples x shuffles, in which each cluster has a donor from its own stratum."""
    cluster = shuffled_clusters(outcome)
    sizes = np.bincount(cluster)
    starts = np.cumsum(sizes) - sizes
    by_cluster = np.argsort(cluster, kind="stable")
    place = np.arange(len(cluster)) - np.repeat(starts, sizes)  # of each sample within its cluster
    stratum = outcome.stratum[by_cluster[starts]]
    by_stratum = np.argsort(stratum, kind="stable")
    orders = np.empty((len(cluster), count), dtype=int)
    donors = np.empty(len(sizes), dtype=int)
    for k in range(count):
        mixed = np.lexsort((rng.random(len(cluster)), cluster))  # by cluster, and at random within each
        drawn = rng.permutation(len(sizes))
        drawn_by_stratum = drawn[np.argsort(stratum[drawn], kind="stable")]
        donors[by_stratum] = drawn_by_stratum
        donor = np.repeat(donors, sizes)
        orders[by_cluster, k] = mixed[starts[donor] + place % sizes[donor]]
    return orders
