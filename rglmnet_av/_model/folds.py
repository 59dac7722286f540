"""Ways to split the samples. None depends on which class is the positive one."""

from typing import Any

import numpy as np

from .._base.checks import check_count
from .._base.errors import InputError
from .._base.types import Floats, Ints


def make_folds(y: Floats, folds: Any, seed: int, stratify: bool = True, name: str = "folds") -> Ints:
    """The fold of each sample, from 0. `folds` is a count, or already one fold per sample."""
    n = len(y)
    if np.ndim(folds):
        fold_of = np.unique(folds, return_inverse=True)[1]
    else:
        check_count(name, folds, least=2)
        smallest = smallest_class(y)
        if folds > n:
            raise InputError(f"{name}={folds} is more than the {n} samples. Use fewer folds.")
        if stratify and smallest < folds < n:
            raise InputError(
                f"The smaller class has {smallest} samples, too few for {folds} stratified folds. "
                + (f"Use {name}={smallest} or fewer." if smallest > 2 else "Use a method that needs no folds.")
            )
        order = np.random.default_rng(seed).permutation(n)
        if stratify:
            order = order[np.argsort(y[order] != y[0], kind="stable")]
        fold_of = np.empty(n, dtype=np.intp)
        fold_of[order] = np.arange(n) % folds
    for fold in range(fold_of.max() + 1):
        if smallest_class(y[fold_of != fold]) < 2:
            raise InputError(
                f"Leaving out fold {fold + 1} of {name} leaves a class with fewer than the two samples that "
                "glmnet needs. Use folds that spread the smaller class, or more samples of it."
            )
    return fold_of


def most_folds(y: Floats, wanted: int, stratify: bool) -> int:
    """The most folds, up to `wanted`, that `make_folds` can draw; 0 if it can draw none."""
    smallest = smallest_class(y)
    most = wanted if wanted == len(y) else min(wanted, smallest if stratify else len(y))
    return most if smallest - np.ceil(smallest / most) >= 2 else 0


def stratified_subsamples(y: Floats, count: int, fraction: float, seed: int) -> list[Ints]:
    """Rows of `count` subsamples, each holding `fraction` of either class."""
    rng = np.random.default_rng(seed)
    classes = [np.flatnonzero(y == y[0]), np.flatnonzero(y != y[0])]
    sizes = [round(fraction * len(rows)) for rows in classes]
    if min(sizes) < 2:
        raise InputError(
            f"fraction={fraction} of the smaller class ({smallest_class(y)} samples) is fewer than the "
            "two samples that glmnet needs. Use a larger fraction."
        )
    return [
        np.sort(np.concatenate([rng.permutation(rows)[:size] for rows, size in zip(classes, sizes, strict=True)]))
        for _ in range(count)
    ]


def smallest_class(y: Floats) -> int:
    return int(min(y.sum(), len(y) - y.sum()))
