"""The main job: one data set in, a path or a selection out."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import RWarning, SelectionWarning, warn
from .._model.options import SETTINGS, PathOptions
from .._results import Path, Selection
from .._selectors import Method, choose_each
from .assemble import as_path, as_selection
from .request import Inputs, check_inputs, check_request
from .signature import takes


@takes(PathOptions.declared())
def fit_path(X: Any, y: Any, grid: Any = PathOptions.grid, **settings: Any) -> Path:
    """The L1-penalised logistic path, solved by glmnet.

    X: samples x features, as an array, list, DataFrame or scipy sparse matrix.
    y: one of two labels per sample.
    """
    inputs = check_inputs(X, y, grid=grid, **settings)
    solution = inputs.solver().path()
    for message in solution.warnings:
        warn(message, RWarning)
    return as_path(inputs, solution)


@takes(SETTINGS.values())
def select(X: Any, y: Any, method: str = "testing", **settings: Any) -> Selection:
    """Choose lambda, and with it the features. X and y are as for `fit_path`.

    method: "testing", "refit", "aic", "bic", "ebic", "gic", "permutation" or "cv".
    """
    return select_each(*check_request(X, y, [str(method)], settings))[0]


def compare(X: Any, y: Any, methods: str | Iterable[str] | None = None, **settings: Any) -> pd.DataFrame:
    """Every selector, or those in `methods`, from one shared path: one row each.

    `settings` are the keyword arguments of `select`.
    """
    inputs, found = check_request(X, y, methods, settings)
    rows = [
        {
            "lambda": chosen.lambda_,
            "size": np.count_nonzero(chosen.coef[inputs.problem.penalised]),
            "features": chosen.features,
            "warnings": chosen.warnings,
        }
        for chosen in select_each(inputs, found)
    ]
    return pd.DataFrame(rows, index=pd.Index([method.label for method in found], name="method"))


def select_each(inputs: Inputs, methods: list[Method]) -> list[Selection]:
    choices = choose_each(inputs.solver(), methods)
    for message in dict.fromkeys(message for choice in choices for message in choice.solver_warnings):
        warn(message, RWarning)
    for message in dict.fromkeys(message for choice in choices for message in choice.doubts):
        warn(message, SelectionWarning)
    return [as_selection(inputs, method, choice) for method, choice in zip(methods, choices, strict=True)]
