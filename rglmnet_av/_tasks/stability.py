"""How stable a list is."""

from typing import Any

import numpy as np
import pandas as pd
from typing_extensions import Unpack

from .._base.checks import check_count, check_number
from .._base.types import Ints
from .._model.folds import stratified_subsamples
from .._model.keywords import SelectKeywords
from .._model.options import SETTINGS
from .._model.problem import Problem
from .._model.signature import takes
from .._selectors.choice import Choice
from .._validation.unpacking import takes_dataset
from .inputs import check_request
from .parts import on_parts


@takes_dataset
@takes(SETTINGS.values())
def stability(
    X: Any,
    y: Any,
    method: str = "testing",
    *,
    subsamples: int = 100,
    fraction: float = 0.5,
    progress: bool = True,
    **settings: Unpack[SelectKeywords],
) -> pd.Series:
    """Count how often each feature is selected on stratified subsamples.

    Parameters
    ----------
    X, y
        As for `select`.
    method : str, default "testing"
        As for `select`.
    subsamples : int, default 100
        How many are drawn.
    fraction : float, default 0.5
        The share of each class that a subsample holds.
    progress : bool, default True
        Whether a long run shows a bar on stderr.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    Series
        The share of subsamples that selected each feature, in the order of X's columns.

    References
    ----------
    Meinshausen and Buhlmann (2010). Stability selection.
    """
    check_count("subsamples", subsamples, least=1)
    check_number("fraction", fraction, above=0, below=1)
    inputs, found = check_request(X, y, [method], settings)
    parts = stratified_subsamples(inputs.problem.samples, subsamples, fraction, found[0].options.seed)
    supports = on_parts(_support, inputs, found, parts, "subsamples" if progress else None)
    p = inputs.problem.design.p
    counts = np.bincount(np.concatenate([only for (only,) in supports]), minlength=p)
    return inputs.X.by_column(counts / subsamples, "frequency")


def _support(choice: Choice, whole: Problem, rows: Ints) -> Ints:
    return choice.support
