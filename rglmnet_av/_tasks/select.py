"""The main job: one data set in, a path or a selection out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._base.checks import check_flag
from .._base.errors import InputError, RWarning, SelectionWarning, warn
from .._base.threads import one_thread
from .._model.options import SETTINGS, PathOptions
from .._model.signature import takes
from .._results import Path, Selection
from .._selectors import Method, choose_each
from .._solver import Solver
from .assemble import as_path, as_selection
from .request import Inputs, check_inputs, check_request, with_usable_folds


@takes(PathOptions.declared())
def fit_path(X: Any, y: Any, grid: Any = PathOptions.grid, **settings: Any) -> Path:
    """The penalised path, solved by glmnet.

    X: samples x features, as an array, list, DataFrame or scipy sparse matrix.
    y: one of two labels per sample; a number for other families, and for survival a time and an event.
    """
    inputs = check_inputs(X, y, grid=grid, **settings)
    with one_thread():
        solution = inputs.solver().path()
    for message in solution.warnings:
        warn(message, RWarning)
    return as_path(inputs, solution)


@takes(SETTINGS.values())
def select(
    X: Any, y: Any, method: str = "testing", *, probability: bool = False, symbols: Any = None, **settings: Any
) -> Selection:
    """Choose lambda, and with it the features. X and y are as for `fit_path`.

    method: "testing", "refit", "aic", "bic", "ebic", "gic", "permutation", "cv", "fdr", or "baseline" for the
    covariates alone.
    probability: adds each feature's probability and stand-ins to the result, as "fdr" always does.
    symbols: a second name for each column of X, such as `Dataset.symbols`, which the tables show beside the first.
    """
    check_flag("probability", probability)
    if symbols is not None and np.shape(symbols) != np.shape(X)[1:]:
        raise InputError(f"symbols must hold one name for each column of X, but its shape is {np.shape(symbols)}.")
    chosen = select_each(*check_request(X, y, [str(method)], settings), probability)[0]
    if symbols is None:
        return chosen
    if isinstance(symbols, pd.Series) and isinstance(X, pd.DataFrame) and not symbols.index.equals(X.columns):
        raise InputError("The index of symbols is not the columns of X. Pass symbols[X.columns].")
    return replace(chosen, symbols={j: str(name) for j, name in enumerate(list(symbols)) if name and name == name})


def compare(X: Any, y: Any, methods: str | Iterable[str] | None = None, **settings: Any) -> pd.DataFrame:
    """Every selector but fdr, or those in `methods`, from one shared path: one row each.

    `settings` are the keyword arguments of `select`.
    """
    inputs, found = check_request(X, y, methods, settings)
    usable, refusal = with_usable_folds(found, [inputs.problem.samples])
    unusable = {"lambda": np.nan, "size": np.nan, "features": [], "warnings": [refusal]}
    rows = {
        method.label: {
            "lambda": chosen.lambda_,
            "size": np.count_nonzero(chosen.coef[inputs.problem.penalised]),
            "features": chosen.features,
            "warnings": chosen.warnings,
        }
        for method, chosen in zip(usable, select_each(inputs, usable), strict=True)
    }
    labels = pd.Index([method.label for method in found], name="method")
    return pd.DataFrame([rows.get(label, unusable) for label in labels], index=labels)


def select_each(
    inputs: Inputs, methods: list[Method], probability: bool = False, solver: Solver | None = None
) -> list[Selection]:
    with one_thread():
        solver = solver or inputs.solver(progress=True)
        choices = choose_each(solver, methods)
        selections = [as_selection(inputs, *pair, solver, probability) for pair in zip(methods, choices, strict=True)]
    from_r = dict.fromkeys(message for choice in choices for message in choice.path.warnings)
    for message in from_r:
        warn(message, RWarning)
    for method, chosen in zip(methods, selections, strict=True):
        for message in chosen.warnings:
            if message not in from_r:
                warn(f"{method.label}: {message}" if len(methods) > 1 else message, SelectionWarning)
    return selections
