"""How well a finished model predicts another cohort. Nothing is fitted again, and R is not started."""

import os
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from ..._base.errors import InputError, warn
from ..._results.rescaling import Rescale
from ..._results.selection import Selection, load
from ..._validation.unpacking import takes_model_and_dataset
from . import page
from .assessment import assess


@takes_model_and_dataset
def validate(
    model: Any,
    X: Any,
    y: Any,
    *,
    rescale: Rescale = False,
    positive: Any = None,
    weights: Any = None,
    offset: Any = None,
    groups: Any = None,
    strata: Any = None,
    symbols: Any = None,
    file: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Measure how well a model predicts samples with known outcomes that it never saw.

    Parameters
    ----------
    model : Selection, fitted estimator or path
        From `select` or `load`, or the file that `Selection.save` wrote.
    X : array, DataFrame, sparse matrix or Dataset
        The new samples. A DataFrame's columns are matched by name, as `Selection.match` does.
    y : array, Series or DataFrame
        Their outcomes, as for `select`. Class labels are matched to the model's, whatever their case and spacing.
    rescale : bool or "logged", default False
        Give each feature its training mean and spread, for a cohort of similar patients from another platform.
        "logged" also skips the model's transform, for values that are logarithms already.
    positive : label, optional
        Where y has other labels than the model, the one that stands for the model's positive class.
    weights, offset, groups : array or Series, optional
        One per sample. An offset is needed if the fit had one. The intervals count each group, such as a patient, once.
    strata : array or Series, optional
        Matched sets or centres, within which the scores are compared. A model of matched sets needs them.
    symbols : array or Series, optional
        A second name for each column of X, such as `Dataset.symbols`.
    file : str or path, optional
        An .html file to write, with the figures, their pictures, and each feature beside its training distribution.

    Returns
    -------
    DataFrame
        One row: `samples`, `auc` or `concordance`, `calibration_slope`, `calibration_intercept` and the family's
        `error`. Classes add `positives`, `sensitivity`, `specificity`, `balanced_error` and `log_loss`. Survival adds
        `events`, and the number at `high_risk` with their `hazard_ratio`. Columns that end in `_low` and `_high` are
        95% intervals. What does not exist is NaN. Several classes have a `sensitivity_<class>` each.

    Warns
    -----
    DataWarning
        If a figure does not exist or may mislead, or the samples are unlike the training ones, or seem to be them.

    Examples
    --------
    >>> data = av.simulate.equicorrelated(n=200, p=20, s=3)
    >>> model = av.select(data.X[:100], data.y[:100])
    >>> bool(av.validate(model, data.X[100:], data.y[100:])["auc_low"].item() > 0.5)
    True
    """
    saved = [Path(model)] if isinstance(model, str | os.PathLike) else []
    chosen = load(saved[0]) if saved else getattr(model, "selection_", model)
    if not isinstance(chosen, Selection):
        raise InputError(f"model must be a Selection, a fitted estimator or a model file, not {type(model).__name__}.")
    if file is not None:
        page.check(Path(file), saved)
    given = {"positive": positive, "weights": weights, "offset": offset, "groups": groups, "strata": strata}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = assess(chosen, X, y, rescale, symbols=symbols, **given)
    said = {str(item.message): item.category for item in caught}
    if file is not None:
        page.write(found, Path(file), list(said))
    for message, category in said.items():
        warn(message, category)
    return found.to_frame()
