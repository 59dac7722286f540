"""The selectors as scikit-learn estimators."""

import inspect
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from typing_extensions import Unpack

from .._base.errors import InputError
from .._base.extras import need
from .._base.types import Bools, Floats
from .._model.families import FAMILIES
from .._model.keywords import EstimatorKeywords
from .._model.options import SETTINGS, Setting, changed
from .._model.signature import takes
from .._scoring.ranking import rank
from .._selectors.testing import TESTING
from .._validation.labels import per_sample
from .._validation.matrix import in_training_order
from .._validation.outcomes import check_outcome
from .._validation.strata import with_strata
from .._validation.unpacking import method_takes_dataset
from .select import select

need("sklearn", "sklearn")

from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.metrics import accuracy_score, r2_score  # noqa: E402
from sklearn.utils.multiclass import check_classification_targets, type_of_target  # noqa: E402
from sklearn.utils.validation import check_is_fitted, check_X_y, validate_data  # noqa: E402

_CLASSIFYING = ("binomial", "multinomial")
_RENAMED = {"transform": "feature_transform"}  # `transform` is a method here


def _parameters(**defaults: Any) -> list[Setting]:
    """What comes one per sample is an argument of `fit` instead."""
    kept = (item for item in SETTINGS.values() if item.name not in ("positive", "offset", "groups", "strata"))
    return [
        replace(item, name=_RENAMED.get(item.name, item.name), default=defaults.get(item.name, item.default))
        for item in kept
    ]


class _Lasso(SelectorMixin, BaseEstimator):  # type: ignore[misc]
    def __init__(self, **parameters: Any) -> None:
        for name, value in (self._defaults() | parameters).items():
            setattr(self, name, value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(self._defaults() | state)  # a stored estimator lacks the settings that were added after it

    def _defaults(self) -> dict[str, Any]:
        parameters = inspect.signature(type(self)).parameters
        return {name: item.default for name, item in parameters.items() if name in {*SETTINGS, *_RENAMED.values()}}

    @method_takes_dataset()
    def transform(self, X: Any, *, symbols: Any = None) -> Any:
        """Keep the selected columns.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        array or sparse matrix
            Those columns, as they were given.
        """
        X = self._as_trained(X, symbols) if self._can_match(X, symbols) else self._in_order(X)
        return super().transform(X)

    def _validated(self, X: Any, y: Any, **checks: Any) -> tuple[Any, Any]:
        """A DataFrame goes on as it is: `select` uses its names, its index and its categories."""
        X, y = validate_data(self, X, y, skip_check_array=True)
        if isinstance(X, pd.DataFrame):
            return X, y
        X, y = check_X_y(
            X, y, accept_sparse="csc", ensure_all_finite=self._finite, ensure_min_samples=2, estimator=self, **checks
        )
        return X, y

    def _select(self, X: Any, y: Any, sample_weight: Any, **given: Any) -> None:
        former = {new: old for old, new in _RENAMED.items()}
        settings = {former.get(name, name): value for name, value in self.get_params().items()}
        if sample_weight is not None:
            if settings["weights"] is not None:
                raise InputError(
                    "Give either the parameter weights or sample_weight, not both. A Dataset's weights count as "
                    "sample_weight, unless that is given as None."
                )
            settings["weights"] = sample_weight if isinstance(sample_weight, pd.Series) else np.asarray(sample_weight)
        method = settings.pop("method")
        if method != TESTING.name and settings["C"] == self._defaults()["C"]:
            del settings["C"]  # the classifier's default is a number, which nobody gave
        self.selection_ = select(X, y, method, **changed(settings), **given)
        self.lambda_ = self.selection_.lambda_

    def _score(self, metric: Any, X: Any, y: Any, sample_weight: Any, offset: Any, symbols: Any) -> float:
        """As in `fit`, a DataFrame and a Series are paired by their index."""
        if isinstance(X, pd.DataFrame):
            y = per_sample(y, X.index, len(X), "y")
            if sample_weight is not None:
                sample_weight = per_sample(sample_weight, X.index, len(X), "sample_weight")
        return float(metric(y, self.predict(X, offset, symbols=symbols), sample_weight=sample_weight))

    def _in_order(self, X: Any) -> Any:
        """scikit-learn checks names only if they are strings. Others, such as Entrez IDs, are matched here."""
        check_is_fitted(self, "selection_")
        return X if hasattr(self, "feature_names_in_") else in_training_order(X, self.selection_.columns)

    def _can_match(self, X: Any, symbols: Any) -> bool:
        check_is_fitted(self, "selection_")
        return symbols is not None and isinstance(X, pd.DataFrame) and self.selection_.columns is not None

    def _as_trained(self, X: pd.DataFrame, symbols: Any) -> pd.DataFrame:
        """scikit-learn insists on every training column, so zeros stand in for those that `transform` will drop."""
        columns = self.selection_.columns
        matched = self.selection_.match(X, symbols)
        absent = pd.Index(columns).difference(matched.columns)
        zeros = pd.DataFrame(0.0, matched.index, absent)
        return in_training_order(pd.concat([matched, zeros], axis=1), columns)

    def _checked(self, X: Any, symbols: Any) -> Any:
        if self._can_match(X, symbols):  # scikit-learn would refuse the other names
            return self.selection_.match(X, symbols)
        X = self._in_order(X)
        is_frame = isinstance(X, pd.DataFrame)
        return validate_data(
            self, X, reset=False, skip_check_array=is_frame, accept_sparse="csc", ensure_all_finite=self._finite
        )

    @property
    def _finite(self) -> bool | str:
        return "allow-nan" if self.impute else True

    def _get_support_mask(self) -> Bools:
        check_is_fitted(self, "selection_")
        used = self.selection_._recipe.sources(self.selection_.support)
        return np.isin(np.arange(self.n_features_in_), used)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = bool(self.impute)
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


class LogisticLassoAV(ClassifierMixin, _Lasso):  # type: ignore[misc]
    """A scikit-learn classifier and feature selector for two classes or, with `family="multinomial"`, for more.

    Parameters
    ----------
    method : str, default "testing"
        As for `select`.
    **settings
        Those of `select`, with `feature_transform` for `transform`. `help` lists each under `__init__`.

    Attributes
    ----------
    selection_ : Selection
        The fitted model, with its path and warnings.
    lambda_ : float
        The chosen penalty.
    classes_ : ndarray
        The labels, sorted.
    coef_, intercept_ : ndarray
        They give the log odds of `classes_[1]`. For "multinomial", they have a row for each of three or more classes.
    """

    @takes(_parameters(C=6.0))
    def __init__(self, method: str = "testing", **settings: Unpack[EstimatorKeywords]) -> None:
        """Store the parameters, which `fit` checks.

        Parameters
        ----------
        method : str, default "testing"
            As for `select`.
        **settings
            Those of `select`. Its `transform` is `feature_transform` here, and what comes per sample goes to `fit`.
        """
        super().__init__(method=method, **settings)

    @method_takes_dataset()
    def fit(
        self,
        X: Any,
        y: Any = None,
        sample_weight: Any = None,
        offset: Any = None,
        groups: Any = None,
        *,
        symbols: Any = None,
    ) -> "LogisticLassoAV":
        """Select the features and fit their model.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            Samples x features.
        y : array or Series
            One label per sample.
        sample_weight, offset, groups : array, optional
            One per sample, as `weights`, `offset` and `groups` of `select`.
        symbols : array or Series, optional
            A second name for each column of X, as for `select`.

        Returns
        -------
        self
            The fitted estimator.
        """
        X, y = self._validated(X, y)
        check_classification_targets(y)
        if self.family not in _CLASSIFYING:
            raise InputError(f'LogisticLassoAV is a classifier. For family="{self.family}", use LassoAV.')
        if (kind := type_of_target(y, input_name="y")) != "binary" and self.family == "binomial":
            raise InputError(f'Only binary classification is supported, but y is {kind}. Give family="multinomial".')
        self.classes_ = np.unique(np.asarray(y))
        if isinstance(getattr(y, "dtype", None), pd.CategoricalDtype):  # scikit-learn's order is the sorted one
            y = y.astype(y.dtype.categories.dtype)
        positive = self.classes_[-1] if self.family == "binomial" else None
        self._select(X, y, sample_weight, positive=positive, offset=offset, groups=groups, symbols=symbols)
        self.coef_ = np.atleast_2d(self._one_for_two(self.selection_.coef).T)
        self.intercept_ = self._one_for_two(np.array([self.selection_.intercept])).ravel()
        return self

    def _one_for_two(self, values: Floats) -> Floats:
        """scikit-learn expects one score for two classes, whatever the model."""
        return values[:, 1] - values[:, 0] if values.shape[1:] == (2,) else values

    @method_takes_dataset()
    def decision_function(self, X: Any, offset: Any = None, *, symbols: Any = None) -> Floats:
        """Give the linear predictor.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        offset : array, optional
            One per sample, if the fit had one.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            The log odds of `classes_[1]` or, for three or more, samples x classes.
        """
        X = self._checked(X, symbols)
        return self._one_for_two(self.selection_.decision_function(X, offset))

    @method_takes_dataset()
    def predict_proba(self, X: Any, offset: Any = None, *, symbols: Any = None) -> Floats:
        """Give the probability of each class.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        offset : array, optional
            One per sample, if the fit had one.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            Samples x classes, in the order of `classes_`.
        """
        X = self._checked(X, symbols)
        return self.selection_.predict_proba(X, offset)

    @method_takes_dataset()
    def predict(self, X: Any, offset: Any = None, *, symbols: Any = None) -> Any:
        """Classify new samples.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        offset : array, optional
            One per sample, if the fit had one.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            The more likely label of each.
        """
        score = self.decision_function(X, offset, symbols=symbols)
        return self.classes_[(score > 0).astype(int) if score.ndim == 1 else score.argmax(axis=1)]

    @method_takes_dataset(unaffected_by=["groups"])
    def score(
        self, X: Any, y: Any = None, sample_weight: Any = None, offset: Any = None, *, symbols: Any = None
    ) -> float:
        """Measure the accuracy.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        y : array or Series
            Their outcomes. A Series is paired with a DataFrame by its index.
        sample_weight : array, optional
            One per sample.
        offset : array, optional
            One per sample, if the fit had one.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        float
            The share of correct predictions.
        """
        return self._score(accuracy_score, X, y, sample_weight, offset, symbols)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = self.family == "multinomial"
        return tags


class LassoAV(RegressorMixin, _Lasso):  # type: ignore[misc]
    """A scikit-learn regressor and feature selector for gaussian, poisson and cox.

    Parameters
    ----------
    method : str, default "testing"
        As for `select`.
    **settings
        Those of `select`, with `feature_transform` for `transform`. `help` lists each under `__init__`.

    Attributes
    ----------
    selection_ : Selection
        The fitted model, with its path and warnings.
    lambda_ : float
        The chosen penalty.
    coef_ : ndarray
        One per column, in the units of X.
    intercept_ : float
        Zero for survival.
    """

    @takes(_parameters(family="gaussian"))
    def __init__(self, method: str = "testing", **settings: Unpack[EstimatorKeywords]) -> None:
        """Store the parameters, which `fit` checks.

        Parameters
        ----------
        method : str, default "testing"
            As for `select`.
        **settings
            Those of `select`. Its `transform` is `feature_transform` here, and what comes per sample goes to `fit`.
        """
        super().__init__(method=method, **settings)

    @method_takes_dataset()
    def fit(
        self,
        X: Any,
        y: Any = None,
        sample_weight: Any = None,
        offset: Any = None,
        groups: Any = None,
        strata: Any = None,
        *,
        symbols: Any = None,
    ) -> "LassoAV":
        """Select the features and fit their model.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            Samples x features.
        y : array or Series
            A number per sample. For survival, a time and an event.
        sample_weight, offset, groups, strata : array, optional
            One per sample, as `weights`, `offset`, `groups` and `strata` of `select`.
        symbols : array or Series, optional
            A second name for each column of X, as for `select`.

        Returns
        -------
        self
            The fitted estimator.
        """
        if self.family in _CLASSIFYING:
            raise InputError("LassoAV is a regressor. For classes, use LogisticLassoAV.")
        if self.family == "cox":
            X = self._validated(X, np.zeros(np.shape(X)[0]))[0]
        else:
            X, y = self._validated(X, y, y_numeric=True)
        self._select(X, y, sample_weight, offset=offset, groups=groups, strata=strata, symbols=symbols)
        self.coef_, self.intercept_ = self.selection_.coef, self.selection_.intercept
        return self

    @method_takes_dataset()
    def predict(self, X: Any, offset: Any = None, *, symbols: Any = None) -> Any:
        """Predict new samples.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        offset : array, optional
            One per sample, if the fit had one.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            The expected outcome of each, or its risk score.
        """
        X = self._checked(X, symbols)
        return self.selection_.predict(X, offset)

    @method_takes_dataset(unaffected_by=["groups"])
    def score(
        self,
        X: Any,
        y: Any = None,
        sample_weight: Any = None,
        offset: Any = None,
        *,
        strata: Any = None,
        symbols: Any = None,
    ) -> float:
        """Measure the predictions.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name.
        y : array or Series
            Their outcomes. A Series is paired with a DataFrame by its index.
        sample_weight : array, optional
            One per sample.
        offset : array, optional
            One per sample, if the fit had one.
        strata : array, optional
            For survival, one label per sample. Samples are compared only within these.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        float
            R squared or, for survival, Harrell's concordance.
        """
        if self.family != "cox":
            if strata is not None:
                raise InputError('strata need family="cox". R squared compares all samples: give strata=None.')
            return self._score(r2_score, X, y, sample_weight, offset, symbols)
        risk = self.predict(X, offset, symbols=symbols)
        index = X.index if isinstance(X, pd.DataFrame) else None
        outcome = check_outcome(FAMILIES[self.family], y, index, len(risk), weights=sample_weight)
        if strata is not None:
            outcome = with_strata(outcome, strata, index)
        return rank(outcome, risk).value

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.family == "poisson"
        return tags
