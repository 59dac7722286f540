"""From new samples, as the user has them, to the columns that a model's coefficients multiply."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._base.arrays import as_dense
from .._base.errors import DataWarning, InputError, warn
from .._base.types import Floats, Ints
from .._model.preparation import Preparation
from .._validation.matrix import FeatureMatrix, Levels, as_array, as_features, check_finite, extra_terms
from .._validation.values import check_for_transform, check_totals, note_rough_factors
from .._validation.wording import name_columns, some
from . import cohort
from .distribution import Distribution
from .rescaling import rescaled


@dataclass(frozen=True)
class Recipe:
    """`columns` and `width` are those of the training X. A covariate's third and later levels are terms after them."""

    columns: list[Any] | None
    width: int
    levels: Levels
    preparation: Preparation | None = None
    ranges: dict[int, tuple[float, float]] = field(default_factory=dict)  # of the model's terms, as prepared
    distributions: dict[int, Distribution] | None = None  # of the same terms; older models have none
    most_missing: float = 0.0  # for counts, the largest share of the features that a training sample lacked
    library_shares: list[float] | None = None  # for counts, each column's mean share of a training sample's counts

    def sources(self, terms: Ints) -> Ints:
        """The columns of X that `terms` stand for."""
        return np.unique(np.append(np.arange(self.width), [j for j, _ in extra_terms(self.levels)]).astype(int)[terms])

    def needs(self, terms: Ints) -> Ints:
        """The columns of X that it takes to compute `terms`."""
        needed = self.sources(terms)
        if self.preparation and self.preparation.takes_counts and self.preparation.features[terms].any():
            needed = np.union1d(needed, np.flatnonzero(self.preparation.features))
        return needed

    def without_transform(self) -> "Recipe":
        """For values that are logarithms already."""
        if self.preparation is None:
            return self
        return replace(self, preparation=replace(self.preparation, transform=None, library=None, reference=None))

    def measured(self, X: Any, terms: Ints) -> Floats:
        """Coded and transformed, with NaN for what `finished` fills in."""
        needed, absent_share = self._available(X, terms)
        table, rows = self._table(X, needed)
        if table is None:
            return np.zeros((rows, 0))
        if isinstance(X, pd.DataFrame) and (shared := self.shared_names(terms)):
            warn(
                f"Several columns are called {some(shared)}, and the model uses particular ones. They were taken to be "
                "in their training order, which cannot be checked: if they are not, the predictions are wrong.",
                DataWarning,
            )
        extras = [self.width + k for k, (j, _) in enumerate(extra_terms(self.levels)) if j in needed]
        present = np.append(needed, extras).astype(int)
        values = table.matrix[:, np.searchsorted(present, terms)]
        if (preparation := self.preparation) is None:
            check_finite(table)
            return np.asarray(as_dense(values), dtype=np.float64)
        features = preparation.features[present]
        check_for_transform(table, features, preparation.transform, cohort.LOGGED)
        check_finite(table, may_lack=features & (preparation.impute is not None))
        sizes = None
        if preparation.library is not None and features.any():
            on_table = preparation.on(present)
            check_totals(table, on_table)
            note_rough_factors(table, on_table)
            if on_table.reference is not None:
                cohort.check_uncounted(table.matrix, on_table.reference)
            sizes = on_table.library_sizes(table.matrix, absent_share)
            counts = table.matrix if features.all() else table.matrix[:, np.flatnonzero(features)]
            names = name_columns(self.columns, present[features])
            cohort.check_library(counts, names, sizes, preparation.library, self.most_missing)
        return preparation.with_fills({}).columns(values, terms, sizes)

    def finished(self, values: Floats, terms: Ints, sd: Floats, rescale: Ints | None) -> Floats:
        """The `measured` values with the terms in `rescale` on their training scale, and with gaps filled.

        Warns if they are unlike the training values, whose standard deviation `sd` gives by position.
        """
        known = self.distributions or {}
        numeric = {k: j for k, j in enumerate(terms.tolist()) if j < self.width and j not in self.levels}
        names = [name_columns(self.columns, [j])[0] if j < self.width else None for j in terms.tolist()]
        if rescale is not None:
            values = rescaled(values, names, {k: known.get(j) for k, j in numeric.items() if j in rescale})
        gaps = np.isnan(values)
        features = [
            cohort.Feature(names[k], values[~gaps[:, k], k], self.ranges[j], sd[j], known.get(j))
            for k, j in numeric.items()
            if j in self.ranges
        ]
        preparation = self.preparation
        if preparation is not None and preparation.impute is not None:
            cohort.check_filled(features, len(values), preparation.impute)
            values = np.where(gaps, [preparation.fills.get(j, np.nan) for j in terms.tolist()], values)
        cohort.check_scale(features, rescale is not None)
        return values

    def shared_names(self, terms: Ints) -> list[Any]:
        """Those names of the `terms` that another training column has too."""
        if self.columns is None:
            return []
        repeats = pd.Index(self.columns, tupleize_cols=False).duplicated(keep=False)
        return list(dict.fromkeys(self.columns[j] for j in terms.tolist() if j < self.width and repeats[j]))

    def _available(self, X: Any, terms: Ints) -> tuple[Ints, float]:
        """The needed columns that X has, and the share of a library that the others held in training."""
        needed = self.needs(terms)
        if not isinstance(X, pd.DataFrame) or self.columns is None:
            return needed, 0.0
        given = set(X.columns)
        absent = [j for j in np.setdiff1d(needed, self.sources(terms)).tolist() if self.columns[j] not in given]
        if not absent:
            return needed, 0.0
        if self.preparation is not None and self.preparation.reference is not None:
            in_reference = self.preparation.reference.counts > 0
            lost = [j for j in absent if in_reference[j]]
            cohort.check_reference(name_columns(self.columns, lost), int(in_reference.sum()))
        share = None if self.library_shares is None else sum(self.library_shares[j] for j in absent)
        return np.setdiff1d(needed, absent), cohort.check_absent(name_columns(self.columns, absent), share)

    def _table(self, X: Any, needed: Ints) -> tuple[FeatureMatrix | None, int]:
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
        table = as_features(
            X, levels={int(np.searchsorted(needed, j)): self.levels[j] for j in self.levels if j in needed}
        )
        return table if table.columns is not None else FeatureMatrix(table.matrix, needed), X.shape[0]

    def _by_name(self, given: Any, needed: Ints) -> Ints:
        assert self.columns is not None
        if len(given) == self.width and given.tolist() == self.columns:
            return needed
        names = pd.Index([self.columns[j] for j in needed.tolist()], tupleize_cols=False)
        known = pd.Index(self.columns, tupleize_cols=False)
        if len(repeated := names[names.isin(given[given.duplicated()]) | names.isin(known[known.duplicated()])]):
            raise InputError(
                f"The name {repeated[0]!r} repeats, here or in the training data, so it cannot be matched. Keep the "
                "columns used for fitting, in their order, or fit again with unique names."
            )
        positions = np.asarray(given.get_indexer_for(names))
        assert (positions >= 0).all(), "matching.as_trained refuses a table that lacks any"
        return positions
