"""How stable a list is."""

from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import check_count, check_number
from .._base.types import Ints
from .._model.folds import stratified_subsamples
from .._model.problem import Problem
from .._selectors.choice import Choice
from .parts import on_parts
from .request import check_request


def stability(
    X: Any,
    y: Any,
    method: str = "testing",
    *,
    subsamples: int = 100,
    fraction: float = 0.5,
    progress: bool = True,
    **settings: Any,
) -> pd.Series:
    """How often each feature is selected on stratified subsamples, in the order of X's columns.

    Each subsample holds `fraction` of either class. `settings` are the keyword arguments of `select`.
    """
    check_count("subsamples", subsamples, least=1)
    check_number("fraction", fraction, above=0, below=1)
    inputs, found = check_request(X, y, [method], settings)
    parts = stratified_subsamples(inputs.problem.samples, subsamples, fraction, found[0].options.seed)
    supports = on_parts(_support, inputs, found, parts, "subsamples" if progress else None)
    p = inputs.problem.design.p
    counts = np.bincount(np.concatenate([only for (only,) in supports]), minlength=p)
    return inputs.by_feature(counts / subsamples, "frequency")


def _support(choice: Choice, whole: Problem, rows: Ints) -> Ints:
    return np.flatnonzero(choice.coef)
