"""A chosen model, in the user's units."""

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from .._base import arrays
from .._base.arrays import Z95
from .._base.diagnostic import Diagnostic
from .._base.errors import InputError, SelectionWarning, warn
from .._base.types import Floats, Ints
from .._model.families import Family, family_for
from .._model.outcome import Classes, Matched, SeveralClasses
from .._selectors import SELECTORS
from .._validation.identifiers import check_symbols
from .._validation.matrix import Levels
from .._validation.outcomes import numbers
from .._validation.unpacking import method_takes_dataset
from .._validation.wording import name_columns, some
from . import matching, model_file, showing
from .path import FORMAT_VERSION, Path
from .posterior import Posterior
from .recipe import Recipe
from .rescaling import Rescale, check_rescale

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """A chosen model, from `select` or `load`. It holds no samples, and predicts without R.

    Attributes
    ----------
    method : str
        The selector's name.
    lambda_, intercept : float
        The chosen penalty, and the intercept in the units of X.
    coef : ndarray
        One per column of X, in its units; zero outside `support`. `coef_se` has standard errors, for "fdr". For
        several classes it is columns x classes, and there is an `intercept` for each class.
    classes : ndarray or None
        The labels. Of two, the negative comes first.
    threshold : float or None
        The testing method's, on the standardised scale.
    path : Path
        As far as the method needed it. `curve` and `curve_se` are what the method minimised along it, if anything.
    posterior : Posterior or None
        How sure each feature is, where that was asked for.
    explained : dict or None
        For "panel": by column position and in the order of joining, the share of the reference model's prediction that
        is reproduced once that feature has joined. It ends with up to three that were next in line.
    warnings : list of str
        Reasons for doubt. `diagnostics` has those that are not R's, each with a `kind`, a `finding` and a `remedy`.
    settings, versions : dict
        How it was made.
    """

    method: str
    lambda_: float
    coef: Floats
    intercept: float | Floats
    classes: Any
    threshold: float | None
    warnings: list[str]
    settings: dict[str, Any]
    versions: dict[str, str]
    path: Path
    curve: Floats | None = None
    curve_se: Floats | None = None
    levels: Levels = field(default_factory=dict)
    format_version: int = FORMAT_VERSION
    posterior: Posterior | None = None
    coef_se: Floats | None = None
    inclusion: Floats | None = None  # refit's own probability for each column
    recipe: Recipe | None = None
    symbols: dict[int, str] | None = None  # by column position
    score_quantiles: list[float] | None = None  # of the training samples' linear predictor, at distribution.LEVELS
    diagnostics: tuple[Diagnostic, ...] = ()
    explained: dict[int, float] | None = None

    @property
    def support(self) -> Ints:
        """Sorted positions of the columns in the model, unpenalized ones included."""
        return arrays.support(self.coef)

    @property
    def features(self) -> list[Any]:
        """Their names, in the same order."""
        return name_columns(self.path.columns, self.support)

    @property
    def columns(self) -> list[Any] | None:
        """The names of the training X's columns."""
        return self._recipe.columns

    @property
    def _recipe(self) -> Recipe:
        """Format 1 stored none, and prepared nothing."""
        return self.recipe or Recipe(self.path.columns, len(self.coef), self.levels)

    @property
    def refitted(self) -> bool:
        """Whether the coefficients come from a refit, and not from the path at `lambda_`."""
        return self.method in SELECTORS and SELECTORS[self.method].refits

    @property
    def plot_kinds(self) -> list[str]:
        """What `plot` can draw, the most telling first."""
        lasso = ["path"] if self.curve is None else ["curve", "path"]
        weighed = [] if self.posterior is None and self.inclusion is None else ["probability"]
        if self.explained is not None:
            return ["growth", *weighed]
        return weighed + lasso if self.refitted else lasso + weighed

    @property
    def family(self) -> str:
        return str(self.settings.get("family", "binomial"))

    @property
    def _family(self) -> Family:
        return family_for(self.family, "strata" in self.settings)

    @method_takes_dataset()
    def decision_function(self, X: Any, offset: Any = None, *, rescale: Rescale = False, symbols: Any = None) -> Floats:
        """Give the linear predictor.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name, as `match` does.
        offset : array, optional
            One per sample, if the fit had one.
        rescale : bool or "logged", default False
            Give each feature its training mean and spread, for a cohort of similar patients from another platform.
            "logged" also skips the model's transform, for values that are logarithms already.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            The log odds of the positive class; for other families, the score on the scale of their link. For
            several classes it is samples x classes, and the difference of two columns is their log odds.
        """
        check_offset(self, offset)
        score = prepare(self, X, rescale, symbols).values @ self.coef[self.support] + self.intercept
        index = X.index if isinstance(X, pd.DataFrame) else None
        return np.asarray(score if offset is None else score + numbers(offset, index, len(score), "offset").to_numpy())

    @method_takes_dataset()
    def values(self, X: Any, *, rescale: Rescale = False, symbols: Any = None) -> pd.DataFrame:
        """Give the model's features as its coefficients multiply them: coded, transformed and filled in.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name, as `match` does.
        rescale : bool or "logged", default False
            Give each feature its training mean and spread, for a cohort of similar patients from another platform.
            "logged" also skips the model's transform, for values that are logarithms already.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        DataFrame
            Samples x `features`.
        """
        index = X.index if isinstance(X, pd.DataFrame) else None
        return pd.DataFrame(prepare(self, X, rescale, symbols).values, index, self.features)

    @method_takes_dataset()
    def match(self, X: Any, symbols: Any = None) -> pd.DataFrame:
        """Give another cohort's features the model's names for them, with a warning that says which.

        A name that X lacks is sought as the same Ensembl ID in any version, and then by its symbol. Either must be one
        to one. If any of the model's features stays missing, the error names them all.

        Parameters
        ----------
        X : DataFrame or Dataset
            New samples.
        symbols : array or Series, optional
            A second name for each column of X, such as `Dataset.symbols`.

        Returns
        -------
        DataFrame
            X with those columns renamed.
        """
        return _matched(self, self._recipe, X, symbols)

    @property
    def needs(self) -> list[Any]:
        """The names of the columns that prediction needs."""
        return name_columns(self.columns, self._recipe.needs(self.support))

    @method_takes_dataset()
    def predict_proba(self, X: Any, offset: Any = None, *, rescale: Rescale = False, symbols: Any = None) -> Floats:
        """Give the probability of each class.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name, as `match` does.
        offset : array, optional
            One per sample, if the fit had one.
        rescale : bool or "logged", default False
            Give each feature its training mean and spread, for a cohort of similar patients from another platform.
            "logged" also skips the model's transform, for values that are logarithms already.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            Samples x classes, in the order of `classes`.
        """
        if self._family.outcome is Matched:
            raise InputError("A model of matched sets gives a score to compare within a set, and no probability.")
        if self.classes is None:
            raise InputError(f'family="{self.family}" has no classes to give probabilities of. Use predict.')
        odds = self.decision_function(X, offset, rescale=rescale, symbols=symbols)
        return self._family.likelihood.inverse_link(np.array([-odds, odds]) if odds.ndim == 1 else odds.T).T

    @method_takes_dataset()
    def predict(self, X: Any, offset: Any = None, *, rescale: Rescale = False, symbols: Any = None) -> Any:
        """Predict new samples.

        Parameters
        ----------
        X : array, DataFrame, sparse matrix or Dataset
            New samples. A DataFrame's columns are matched by name, as `match` does.
        offset : array, optional
            One per sample, if the fit had one.
        rescale : bool or "logged", default False
            Give each feature its training mean and spread, for a cohort of similar patients from another platform.
            "logged" also skips the model's transform, for values that are logarithms already.
        symbols : array or Series, optional
            A second name for each column of X, by which a feature is sought if its own name is not there.

        Returns
        -------
        ndarray
            The more likely label of each; or its expected outcome, or its risk score.
        """
        score = self.decision_function(X, offset, rescale=rescale, symbols=symbols)
        if issubclass(outcome := self._family.outcome, Classes):
            return self.classes[outcome.called(score.T)]
        return self._family.likelihood.inverse_link(score)

    def save(self, file: str | os.PathLike[str]) -> None:
        """Write all that prediction needs as JSON, which `load` reads.

        Parameters
        ----------
        file : str or path
            It is replaced only once the new one is complete.
        """
        model_file.write(self, self._recipe, file)
        if shared := self._recipe.shared_names(self.support):
            warn(
                f"The model uses {some(shared)}, a name that several columns share. New data can only be matched to "
                "them by their order. Give the columns unique names, such as probe IDs, and fit again.",
                SelectionWarning,
            )

    def to_frame(self) -> pd.DataFrame:
        """Give the model as a table.

        Returns
        -------
        DataFrame
            One row per feature, indexed by column position. `std_coef` is per standard deviation. For several
            classes it is the Euclidean norm of the columns `coef_<class>`, of which `favours` names the largest and
            `against` the smallest.
        """
        support = self.support
        coef = self.coef[support]
        columns = {"coef": coef, "std_coef": (coef.T * self.path.scale[support]).T}
        if self._family.outcome is SeveralClasses:
            columns = {
                "favours": self.classes[coef.argmax(axis=1)],
                "against": self.classes[coef.argmin(axis=1)],
                "std_coef": arrays.sizes(columns["std_coef"]),
                **{f"coef_{label}": own for label, own in zip(self.classes, coef.T, strict=True)},
            }
        frame = pd.DataFrame({"feature": self.features, **columns}, index=pd.Index(support, name="column"))
        if self.symbols is not None:
            frame.insert(1, "symbol", [self.symbols.get(j, "") for j in support.tolist()])
        effect, values = self._family.terms.ratio_of, {"": coef}
        if self.coef_se is not None:
            values |= {"_low": coef - Z95 * self.coef_se[support], "_high": coef + Z95 * self.coef_se[support]}
        if self.coef_se is not None or self.classes is None:
            with np.errstate(over="ignore"):
                frame = frame.assign(
                    **{
                        (f"{effect}_ratio" if effect else "coef") + end: np.exp(value) if effect else value
                        for end, value in values.items()
                    }
                )
        if self.explained is not None:
            order = pd.Series(range(1, len(self.explained) + 1), list(self.explained), "Int64")
            frame = frame.join(pd.DataFrame({"order": order, "explained": pd.Series(self.explained, dtype=float)}))
        if self.posterior is not None:
            frame = frame.join(self.posterior.about(support).drop(columns="feature"))
        if self.settings["unpenalized"]:
            frame["unpenalized"] = frame["feature"].isin(self.settings["unpenalized"])
        return frame

    def candidates(self, count: int = 5) -> pd.DataFrame:
        """Give the most probable features, whether selected or not.

        Parameters
        ----------
        count : int, default 5
            How many.

        Returns
        -------
        DataFrame
            Rows of `Posterior.to_frame`.
        """
        if self.posterior is None:
            raise InputError(f"The method {self.method} {showing.lacks(self, 'probability')}.")
        frame = self.posterior.candidates(count)
        if self.symbols is not None:
            frame.insert(1, "symbol", [self.symbols.get(j, "") for j in frame.index])
        return frame

    def plot(self, ax: "Axes | None" = None, kind: str | None = None) -> "Axes":
        """Draw the selection.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            By default those of a new figure.
        kind : "path", "curve", "probability" or "growth", optional
            By default the first of `plot_kinds`.

        Returns
        -------
        Axes
            What was drawn on.
        """
        return showing.plot(self, ax, kind)

    def describe(self, table: pd.DataFrame | None = None) -> str:
        """Give the text that `print` shows, without the warnings.

        Parameters
        ----------
        table : DataFrame, optional
            `to_frame()` with further columns.

        Returns
        -------
        str
            Several lines.
        """
        table = self.to_frame() if table is None else table
        return showing.describe(self, table)

    def __repr__(self) -> str:
        return "\n".join([self.describe(), *(f"Warning: {message}" for message in self.warnings)])


class Prepared(NamedTuple):
    """New samples x a model's features."""

    measured: Floats  # coded and transformed, with NaN for gaps
    values: Floats  # also rescaled if that was asked for, and filled in


def prepare(model: Selection, X: Any, rescale: Rescale, symbols: Any = None) -> Prepared:
    check_rescale(rescale)
    recipe, terms = model._recipe.without_transform() if rescale == "logged" else model._recipe, model.support
    measured = recipe.measured(_matched(model, recipe, X, symbols), terms)
    moved = np.setdiff1d(terms, covariates(model)) if rescale else None
    return Prepared(measured, recipe.finished(measured, terms, model.path.scale, moved))


def covariates(model: Selection) -> list[int]:
    """The positions of the training columns that describe the samples, and are no measurements of a platform."""
    recipe, always = model._recipe, set(model.settings["unpenalized"])
    found = {j for j, name in enumerate(name_columns(recipe.columns, range(recipe.width))) if name in always}
    if recipe.preparation is not None:  # a penalty factor of 0 makes no covariate of a feature
        found = {j for j in found if not recipe.preparation.features[j]}
    return sorted(found.union(recipe.levels))


def check_offset(model: Selection, offset: Any) -> None:
    if (offset is None) == ("offset" in model.settings):
        fitted = "with an offset, so prediction needs one too" if offset is None else "without an offset"
        raise InputError(f"The model was fitted {fitted}.")


def _matched(model: Selection, recipe: Recipe, X: Any, symbols: Any) -> Any:
    if not isinstance(X, pd.DataFrame) or recipe.columns is None:
        return X
    new = matching.Names(X.columns.tolist(), check_symbols(symbols, X) or {})
    training = matching.Names(recipe.columns, {j: own for j, own in (model.symbols or {}).items() if own})
    names = matching.as_trained(
        new, training, recipe.needs(model.support).tolist(), recipe.sources(model.support).tolist()
    )
    return X if names == new.names else X.set_axis(pd.Index(names, tupleize_cols=False), axis=1)


def load(file: str | os.PathLike[str]) -> Selection:
    """Read a model that `Selection.save` wrote.

    Parameters
    ----------
    file : str or path
        A JSON model file of any version up to this one.

    Returns
    -------
    Selection
        Its `path` holds only the model itself.
    """
    return Selection(**model_file.read(file))
