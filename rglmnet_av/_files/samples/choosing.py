"""The samples that --where and --classes ask for."""

from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Bools
from ..._validation.wording import some
from ..assay import Assay
from ..lookup import matches
from ..read_options import Condition, ReadOptions
from ..text.cells import Column
from .labels import holds, label_key, read_covariate, read_labels, require

_REST = "rest"


def chosen_rows(assay: Assay, options: ReadOptions) -> Assay:
    for condition in options.where:
        if assay.is_pivoted and matches(assay.unread, condition.column):
            continue  # it has chosen among the rows of a long table
        column = assay.column(condition.column, "--where")
        why = f"whose {column.name!r} is {'not ' * (not condition.negated)}{some(condition.values)}"
        assay = _keep(assay, meets(column, condition, strict=True), why)
        if not len(assay.rows):
            raise InputError(f"--where leaves no sample: all are ones {why}.")
    return assay


def chosen_classes(assay: Assay, options: ReadOptions) -> Assay:
    if options.target is None or options.classes is None:
        return assay
    labels = read_labels(assay.column(options.target, "--target"), [], options.labels)
    return _keep(assay, _in_classes(labels, options.classes), f"outside {some(options.classes)}")


def meets(column: Column, condition: Condition, strict: bool = False) -> Bools:
    """If `strict`, each of the condition's values must occur, so that a misspelt one is noticed."""
    labels = read_covariate(column, []) if column.is_text.any() and column.mostly_text else read_labels(column, [])
    found = [require(labels, value, "--where") if strict else holds(labels, value) for value in condition.values]
    return np.asarray(np.any(found, axis=0) != condition.negated)


def _keep(assay: Assay, wanted: Bools, why: str) -> Assay:
    if wanted.all():
        return assay
    return assay.with_samples(np.flatnonzero(wanted)).noting(f"Left out as asked: {np.sum(~wanted)} samples {why}.")


def _is_rest(labels: pd.Series, name: Any) -> bool:
    return label_key(name) == _REST and not holds(labels, name).any()


def _in_classes(labels: pd.Series, classes: Any) -> Bools:
    named = [name for name in classes if not _is_rest(labels, name)]
    found = [require(labels, name, "--classes") for name in named]
    if not found or (len(found) == 2 and (found[0] & found[1]).any()):
        raise InputError(f"--classes must name two different classes, not {some(classes)}.")
    return np.ones(len(labels), dtype=bool) if len(named) == 1 else found[0] | found[1]


def as_two_classes(labels: pd.Series, classes: Any) -> pd.Series:
    names = [
        _REST if _is_rest(labels, name) else next(iter(labels[require(labels, name, "--classes")])) for name in classes
    ]
    positive = ~holds(labels, names[0]) if _is_rest(labels, classes[1]) else holds(labels, names[1])
    return pd.Series(pd.Categorical.from_codes(positive.astype(int), names), name=labels.name)
