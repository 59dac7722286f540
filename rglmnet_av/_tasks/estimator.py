"""The selectors as a scikit-learn estimator."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.extras import need
from .._base.types import Bools, Floats
from .._model.options import SETTINGS
from .._model.signature import takes
from .._validation.labels import per_sample
from .._validation.matrix import in_training_order
from .select import select

need("sklearn", "sklearn")

from sklearn.base import BaseEstimator, ClassifierMixin  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.utils.multiclass import check_classification_targets, type_of_target  # noqa: E402
from sklearn.utils.validation import check_is_fitted, check_X_y, validate_data  # noqa: E402

# `transform` is the name of a method here.
_RENAMED = {"transform": "feature_transform"}
_PARAMETERS = [
    replace(item, name=_RENAMED.get(item.name, item.name)) for item in SETTINGS.values() if item.name != "positive"
]


class LogisticLassoAV(ClassifierMixin, SelectorMixin, BaseEstimator):  # type: ignore[misc]
    """A binary classifier and feature selector. Its parameters are those of `select`.

    After `fit`, `selection_` holds the `Selection`. As scikit-learn expects, `classes_` is sorted
    and `coef_` and `intercept_` give the log odds of `classes_[1]`.
    """

    @takes(_PARAMETERS)
    def __init__(self, method: str = "testing", **settings: Any) -> None:
        """method: as for `select`."""
        self.method = method
        for name, value in settings.items():
            setattr(self, name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A stored estimator lacks the settings that were added after it.
        super().__setstate__({setting.name: setting.default for setting in _PARAMETERS} | state)

    def fit(self, X: Any, y: Any) -> "LogisticLassoAV":
        # A DataFrame goes on as it is: `select` uses its names, its index and its categories.
        X, y = validate_data(self, X, y, skip_check_array=True)
        if not isinstance(X, pd.DataFrame):
            X, y = check_X_y(X, y, accept_sparse="csc", ensure_all_finite=self._finite, estimator=self)
        check_classification_targets(y)
        if (kind := type_of_target(y, input_name="y")) != "binary":
            raise InputError(f"Only binary classification is supported, but y is {kind}.")
        self.classes_ = np.unique(np.asarray(y))
        self.selection_ = select(X, y, positive=self.classes_[-1], **self._settings())
        self.coef_ = self.selection_.coef[None, :]
        self.intercept_ = np.array([self.selection_.intercept])
        self.lambda_ = self.selection_.lambda_
        return self

    def decision_function(self, X: Any) -> Floats:
        X = self._checked(X)
        return self.selection_.decision_function(X)

    def predict_proba(self, X: Any) -> Floats:
        X = self._checked(X)
        return self.selection_.predict_proba(X)

    def predict(self, X: Any) -> Any:
        positive = self.decision_function(X) > 0
        return self.classes_[positive.astype(int)]

    def transform(self, X: Any) -> Any:
        return super().transform(self._in_order(X))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The share of correct predictions. As in `fit`, a DataFrame and a Series are paired by their index."""
        if isinstance(X, pd.DataFrame):
            y = per_sample(y, X.index, len(X), "y")
            if sample_weight is not None:
                sample_weight = per_sample(sample_weight, X.index, len(X), "sample_weight")
        return float(super().score(X, y, sample_weight))

    def _settings(self) -> dict[str, Any]:
        former = {new: old for old, new in _RENAMED.items()}
        return {former.get(name, name): value for name, value in self.get_params().items()}

    def _in_order(self, X: Any) -> Any:
        """scikit-learn checks names only if they are strings. Others, such as Entrez IDs, are matched here."""
        check_is_fitted(self, "selection_")
        return X if hasattr(self, "feature_names_in_") else in_training_order(X, self.selection_.columns)

    def _checked(self, X: Any) -> Any:
        X = self._in_order(X)
        return validate_data(
            self,
            X,
            reset=False,
            skip_check_array=isinstance(X, pd.DataFrame),
            accept_sparse="csc",
            ensure_all_finite=self._finite,
        )

    @property
    def _finite(self) -> bool | str:
        return "allow-nan" if self.impute else True

    def _get_support_mask(self) -> Bools:
        check_is_fitted(self, "selection_")
        return np.asarray(self.selection_.coef[: self.n_features_in_] != 0)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = bool(self.impute)
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags
