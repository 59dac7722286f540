"""What users get back: plain data that pickles, and predicts without R."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import expit

from ._base.errors import InputError
from ._base.types import Floats, Ints, Matrix
from ._output.plots import Trace, axes, plot_trace
from ._validation.matrix import Levels, as_training_columns
from ._validation.wording import name_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Users' pickles name these classes and their fields. Keep both, and give any new field a default.
FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """The lasso path: one entry per lambda, largest first.

    `coef` is a CSC matrix of features x lambdas in original units; `scale` holds the features'
    standard deviations. `truncated` says that glmnet stopped before the grid's end. The first `exact`
    lambdas repeat a plain glmnet call's arithmetic; any others are optimal only to glmnet's tolerance.
    """

    lambdas: Floats
    coef: Matrix
    intercept: Floats
    deviance: Floats
    df: Ints
    scale: Floats
    columns: list[Any] | None
    truncated: bool
    warnings: list[str]
    settings: dict[str, Any]
    versions: dict[str, str]
    format_version: int = FORMAT_VERSION
    exact: int | None = None

    def __repr__(self) -> str:
        return (
            f"Path of {len(self.lambdas)} lambdas from {self.lambdas[0]:.4g} to {self.lambdas[-1]:.4g}, "
            f"with up to {self.df.max()} of {self.coef.shape[0]} features"
            + (" (cut short by glmnet)" if self.truncated else "")
        )


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """A chosen model. `coef` has one entry per column of X, in original units.

    `classes` holds the negative label and then the positive one. `path` reaches as far as the method
    needed; `curve` is what the method minimised along it, if anything.
    """

    method: str
    lambda_: float
    coef: Floats
    intercept: float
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

    @property
    def support(self) -> Ints:
        """Sorted positions of the columns in the model, unpenalized ones included."""
        return np.flatnonzero(self.coef)

    @property
    def features(self) -> list[Any]:
        """Their names, in the same order."""
        return name_columns(self.path.columns, self.support)

    def decision_function(self, X: Any) -> Floats:
        """The log odds of the positive class."""
        matrix = as_training_columns(X, self.path.columns, len(self.coef), self.levels)
        support = self.support
        return np.asarray(matrix[:, support] @ self.coef[support] + self.intercept, dtype=np.float64)

    def predict_proba(self, X: Any) -> Floats:
        """Samples x 2 probabilities, in the order of `classes`."""
        odds = self.decision_function(X)
        return np.column_stack([expit(-odds), expit(odds)])

    def predict(self, X: Any) -> Any:
        """The more likely label of each sample."""
        return self.classes[(self.decision_function(X) > 0).astype(int)]

    def to_frame(self) -> pd.DataFrame:
        """One row per feature, indexed by column position. `std_coef` is per standard deviation."""
        support = self.support
        coef = self.coef[support]
        columns = {"feature": self.features, "coef": coef, "std_coef": coef * self.path.scale[support]}
        frame = pd.DataFrame(columns, index=pd.Index(support, name="column"))
        if self.settings["unpenalized"]:
            frame["unpenalized"] = frame["feature"].isin(self.settings["unpenalized"])
        return frame

    def plot(self, ax: "Axes | None" = None, kind: str | None = None) -> "Axes":
        """Draw the "path" or the "curve"; by default the curve, if the method has one."""
        if kind not in (None, "path", "curve"):
            raise InputError(f'kind must be "path" or "curve", not {kind!r}.')
        if kind == "curve" and self.curve is None:
            raise InputError(f'The method {self.method} minimises no curve. Use kind="path".')
        path, support = self.path, self.support
        size = sum(name not in self.settings["unpenalized"] for name in self.features)
        trace = Trace(
            title=f"{self.method}: {size} selected" + (" (see the warning)" if self.warnings else ""),
            method=self.method,
            lambdas=path.lambdas,
            coef=path.coef,
            scale=path.scale,
            df=path.df,
            lambda_=self.lambda_,
            support=support,
            names=self.features,
            effects=(self.coef * path.scale)[support],
            threshold=self.threshold,
            curve=self.curve,
            curve_se=self.curve_se,
        )
        return plot_trace(trace, axes(ax), kind or ("path" if self.curve is None else "curve"))

    def describe(self, table: pd.DataFrame | None = None) -> str:
        """The text that `print` shows. `table` may be `to_frame()` with further columns."""
        table = self.to_frame() if table is None else table
        kept = int(table["unpenalized"].sum()) if "unpenalized" in table else 0
        options = [f"{key}={self.settings[key]}" for key in ("C", "theta", "rule") if key in self.settings]
        offered = len(self.coef) - len(self.settings["unpenalized"])
        lines = [
            f"{', '.join([self.method, *options])}: {len(table) - kept} of {offered} features "
            f"selected at lambda = {self.lambda_:.4g}" + (f", beside {kept} unpenalized" if kept else "")
        ]
        if len(table):
            ranked = table.sort_values("std_coef", key=np.abs, ascending=False).astype({"feature": str})
            lines += ["", ranked.to_string(index=False, float_format="{:.4g}".format), ""]
        negative, positive = self.classes.tolist()
        lines.append(f"Intercept {self.intercept:.4g}. Positive coefficients favour {positive!r} over {negative!r}.")
        lines += [
            f"{name_columns(self.path.columns, [j])[0]} is coded 0 for {zero!r} and 1 for {one!r}."
            for j, (zero, one) in self.levels.items()
            if self.coef[j]
        ]
        lines.append(f"R {self.versions['R']}, glmnet {self.versions['glmnet']}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return "\n".join([self.describe(), *(f"Warning: {message}" for message in self.warnings)])
