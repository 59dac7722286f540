"""The main job: one data set in, a path or a selection out."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import RWarning, SelectionWarning, warn
from .._results import Path, Selection
from .._selectors import Method, choose_each, find_method
from .assemble import as_path, as_selection
from .request import Inputs, check_inputs, check_request


def fit_path(
    X: Any,
    y: Any,
    grid: Any = "auto",
    *,
    intercept: bool = True,
    positive: Any = None,
    unpenalized: Any = None,
    screen: bool = True,
) -> Path:
    """The L1-penalised logistic path, solved by glmnet.

    X: samples x features, as an array, list, DataFrame or scipy sparse matrix.
    y: one of two labels per sample.
    grid: "auto" (500 values down from the smallest lambda with an empty model), "paper", or the lambdas.
    intercept: whether to fit an unpenalised intercept.
    positive: the positive class; by default the later label in sorted or category order.
    unpenalized: names or positions of columns that are always in the model.
    screen: False hands glmnet every column and lambda in one plain call.
    """
    inputs = check_inputs(X, y, grid, intercept, positive, unpenalized, screen)
    solution = inputs.solver().path()
    for message in solution.warnings:
        warn(message, RWarning)
    return as_path(inputs, solution)


def select(
    X: Any,
    y: Any,
    method: str = "testing",
    *,
    C: float = 6.0,
    theta: float = 0.5,
    folds: Any = 10,
    rule: str = "min",
    stratify: bool = True,
    seed: int = 0,
    n_jobs: int = 1,
    grid: Any = "auto",
    intercept: bool = True,
    positive: Any = None,
    unpenalized: Any = None,
    screen: bool = True,
) -> Selection:
    """Choose lambda, and with it the features.

    method: "testing", "refit", "aic", "bic", "ebic", "gic", "permutation" or "cv".
    C: the testing method's constant.
    theta: the EBIC's weight on log p.
    folds: for CV, a count or one fold label per sample.
    rule: for CV, "min" or "1se", as cv.glmnet's lambda.min and lambda.1se.
    stratify: for CV, whether drawn folds keep the class proportions.
    seed: fixes CV's folds and the permutation method's shuffles.
    n_jobs: worker processes for CV's folds; -1 uses every core.

    The other arguments are those of `fit_path`.
    """
    inputs = check_inputs(X, y, grid, intercept, positive, unpenalized, screen)
    options = inputs.options(C=C, theta=theta, folds=folds, rule=rule, stratify=stratify, seed=seed, n_jobs=n_jobs)
    return select_each(inputs, [find_method(method, options)])[0]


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
