"""The main job: one data set in, a path or a selection out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from typing_extensions import Unpack

from .._base.checks import check_flag
from .._base.errors import InputError, RWarning, SelectionWarning, warn
from .._base.threads import one_thread
from .._diagnostics.separation import separating_covariates
from .._model.keywords import Grid, PathKeywords, SelectKeywords
from .._model.options import SETTINGS, PathOptions
from .._model.signature import takes
from .._results import Path, Selection
from .._selectors import Method, choose_each, no_probabilities
from .._solver import Context
from .._validation.identifiers import check_symbols
from .._validation.unpacking import takes_dataset
from .inputs import Inputs, check_inputs, check_request, either, with_usable_folds
from .results import as_path, as_selection


@takes_dataset
@takes(PathOptions.declared())
def fit_path(X: Any, y: Any, grid: Grid = "auto", **settings: Unpack[PathKeywords]) -> Path:
    """Solve the penalised path with glmnet.

    Parameters
    ----------
    X : array, DataFrame, list, scipy sparse matrix or Dataset
        Samples x features. It is never modified.
    y : array, Series or DataFrame
        A class label per sample. For other families a number, and for survival a time and an event.
    grid : "auto", "glmnet", "paper" or array, default "auto"
        The lambdas. "auto" is 500 of them, down from the smallest that gives an empty model. "glmnet" is
        those that glmnet itself would choose, with its early stop.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    Path
        The coefficients at each lambda, in the units of X.

    References
    ----------
    Friedman, Hastie and Tibshirani (2010). Regularization paths for generalized linear models via coordinate descent.
    doi:10.18637/jss.v033.i01
    """
    inputs = check_inputs(X, y, grid=grid, **settings)
    with one_thread():
        solution = inputs.context().solver.path()
    for message in solution.warnings:
        warn(message, RWarning)
    if separating := separating_covariates(inputs.problem, inputs.X):
        warn(str(separating), SelectionWarning)
    return as_path(inputs, solution)


@takes_dataset
@takes(SETTINGS.values())
def select(
    X: Any,
    y: Any,
    method: str = "testing",
    *,
    probability: bool = False,
    symbols: Any = None,
    **settings: Unpack[SelectKeywords],
) -> Selection:
    """Choose lambda, and with it the features.

    Parameters
    ----------
    X : array, DataFrame, list, scipy sparse matrix or Dataset
        Samples x features. It is never modified.
    y : array, Series or DataFrame
        A class label per sample. For other families a number, and for survival a time and an event.
    method : str, default "testing"
        The paper's "testing", "panel", "refit", "fdr", "cv", "aic", "bic", "ebic", "gic", "permutation", or "baseline"
        for the covariates alone. A suffix sets the main option, as in "cv_1se", "panel_5" or "testing_1.5".
    probability : bool, default False
        Adds each feature's posterior inclusion probability and stand-ins to the result, as "fdr" always does.
    symbols : array or Series, optional
        A second name for each column of X, such as `Dataset.symbols`, which the tables show beside the first.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    Selection
        The features and their model, which prints, plots, predicts and saves.

    Warns
    -----
    SelectionWarning
        If the selection should not be trusted.

    References
    ----------
    Li and Lederer (2019). Tuning parameter calibration for l1-regularized logistic regression.
    doi:10.1016/j.jspi.2019.01.006

    Examples
    --------
    >>> data = av.datasets.load("golub_multtest")
    >>> len(av.select(data).features)
    8
    """
    check_flag("probability", probability)
    names = check_symbols(symbols, X)
    inputs, methods = check_request(X, y, [str(method)], settings, ("coverage", "grid") if probability else ())
    return replace(select_each(inputs, methods, probability)[0], symbols=names)


@takes_dataset
@takes(SETTINGS.values())
def compare(
    X: Any,
    y: Any,
    methods: str | Iterable[str] | None = None,
    *,
    method: str | None = None,
    **settings: Unpack[SelectKeywords],
) -> pd.DataFrame:
    """Run several methods on one shared path.

    Parameters
    ----------
    X, y
        As for `select`.
    methods : str or list of str, optional
        By default all of the lasso's selectors and `refit`. A suffix sets an option, as in "ebic_1".
    method : str, optional
        The same as `methods`, for one.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    DataFrame
        By method: `lambda`, `size`, `features` and `warnings`.
    """
    return compare_each(*check_request(X, y, either(methods, method), settings))


def compare_each(inputs: Inputs, methods: list[Method]) -> pd.DataFrame:
    usable, refusal = with_usable_folds(methods, [inputs.problem.samples])
    unusable = {"lambda": np.nan, "size": np.nan, "features": [], "warnings": [refusal]}
    rows = {
        method.label: {
            "lambda": chosen.lambda_,
            "size": int(inputs.problem.penalised[chosen.support].sum()),
            "features": chosen.features,
            "warnings": chosen.warnings,
        }
        for method, chosen in zip(usable, select_each(inputs, usable), strict=True)
    }
    labels = pd.Index([method.label for method in methods], name="method")
    return pd.DataFrame([rows.get(label, unusable) for label in labels], index=labels)


def select_each(
    inputs: Inputs, methods: list[Method], probability: bool = False, context: Context | None = None
) -> list[Selection]:
    if probability and (objection := no_probabilities(inputs.problem)):
        raise InputError(objection)
    with one_thread():
        context = context or inputs.context(progress=True)
        pairs = zip(methods, choose_each(context, methods), strict=True)
        selections = [as_selection(inputs, context, *pair, probability) for pair in pairs]
    for message in dict.fromkeys(message for chosen in selections for message in chosen.path.warnings):
        warn(message, RWarning)
    for method, chosen in zip(methods, selections, strict=True):
        for found in chosen.diagnostics:
            warn(f"{method.label}: {found}" if len(methods) > 1 else str(found), SelectionWarning)
    return selections
