"""From new samples, as the user has them, to the columns that a model's coefficients multiply."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._base.arrays import as_dense
from .._base.errors import DataWarning, InputError, warn
from .._base.types import Floats, Ints
from .._model.preparation import Preparation
from .._validation.matrix import Levels, Table, as_array, as_table, check_finite, extra_terms
from .._validation.values import check_for_transform, check_library_sizes
from .._validation.wording import name_columns, some

_FAR = 2  # widths of the training range


@dataclass(frozen=True)
class Recipe:
    """`columns` and `width` are those of the training X. A covariate's third and later levels are terms after them."""

    columns: list[Any] | None
    width: int
    levels: Levels
    preparation: Preparation | None = None
    ranges: dict[int, tuple[float, float]] = field(default_factory=dict)  # of the model's terms, as prepared

    def needs(self, terms: Ints) -> Ints:
        """The columns of X that it takes to compute `terms`."""
        sources = np.append(np.arange(self.width), [j for j, _ in extra_terms(self.levels)]).astype(int)
        needed = np.unique(sources[terms])
        if self.preparation and self.preparation.transform == "logcpm" and self.preparation.features[terms].any():
            needed = np.union1d(needed, np.flatnonzero(self.preparation.features))
        return needed

    def terms(self, X: Any, terms: Ints) -> Floats:
        needed = self.needs(terms)
        table, rows = self._table(X, needed)
        if table is None:
            return np.zeros((rows, 0))
        extras = [self.width + k for k, (j, _) in enumerate(extra_terms(self.levels)) if j in needed]
        present = np.append(needed, extras).astype(int)
        own = np.searchsorted(present, terms)
        values = table.matrix[:, own]
        if (preparation := self.preparation) is not None:
            features = preparation.features[present]
            check_for_transform(table, features, preparation.transform)
            check_finite(table, may_lack=features & (preparation.impute is not None))
            sizes = (
                Preparation(preparation.transform, None, features).library_sizes(table.matrix)
                if features.any()
                else None
            )
            check_library_sizes(table, sizes)
            values = preparation.columns(values, terms, sizes)
        else:
            check_finite(table)
        values = np.asarray(as_dense(values), dtype=np.float64)
        self._check_ranges(values, terms)
        return values

    def _table(self, X: Any, needed: Ints) -> tuple[Table | None, int]:
        if hasattr(X, "shape") and len(X.shape) == 1 and X.shape[0] == self.width > 1:
            raise InputError("X must be a table of samples x features. For a single sample, use X.reshape(1, -1).")
        if isinstance(X, pd.DataFrame) and self.columns is not None:
            X = X.iloc[:, self._by_name(X.columns, needed)]
        else:
            if not isinstance(X, pd.DataFrame):
                X = sparse.csc_array(X) if sparse.issparse(X) else as_array(X)
            if X.ndim != 2 or X.shape[1] != self.width:
                has = f"has {X.shape[1]} columns" if X.ndim == 2 else f"has the shape {X.shape}"
                raise InputError(f"X {has}, but the model was fitted on {self.width} columns.")
            X = X.iloc[:, needed] if isinstance(X, pd.DataFrame) else X[:, needed]
        if not needed.size:
            return None, X.shape[0]
        table = as_table(
            X, levels={int(np.searchsorted(needed, j)): self.levels[j] for j in self.levels if j in needed}
        )
        return table if table.columns is not None else Table(table.matrix, needed), X.shape[0]

    def _by_name(self, given: Any, needed: Ints) -> Ints:
        assert self.columns is not None
        if len(given) == self.width and given.tolist() == self.columns:
            return needed
        names = pd.Index([self.columns[j] for j in needed.tolist()], tupleize_cols=False)
        if len(missing := names.difference(given, sort=False)):
            why = " Its transform needs all of them." if self.preparation and self.preparation.library else ""
            raise InputError(f"X lacks columns that the model was fitted on: {some(missing)}.{why}")
        known = pd.Index(self.columns, tupleize_cols=False)
        if len(repeated := names[names.isin(given[given.duplicated()]) | names.isin(known[known.duplicated()])]):
            raise InputError(
                f"The name {repeated[0]!r} repeats, so it cannot be matched. Keep the columns used for fitting, in "
                "their order."
            )
        return np.asarray(given.get_indexer_for(names))

    def _check_ranges(self, values: Floats, terms: Ints) -> None:
        far = []
        for k, j in enumerate(terms.tolist()):
            low, high = self.ranges.get(j, (-np.inf, np.inf))
            beyond = np.maximum(low - values[:, k], values[:, k] - high)
            if beyond.max() > _FAR * (high - low):
                far.append((name_columns(self.columns, [j])[0], values[np.argmax(beyond), k], low, high))
        if far:
            name, value, low, high = far[0]
            warn(
                f"New values lie far outside the training range for {some([item[0] for item in far])}: {name!r} is "
                f"{value:.4g}, and was {low:.4g} to {high:.4g}. Are these data on the same scale, and logged if "
                "those were?",
                DataWarning,
            )
