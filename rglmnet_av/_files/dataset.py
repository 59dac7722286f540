"""Features and labels, as the loaders and the file reader return them."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from scipy import sparse

from .._base.types import Matrix
from .samples.survival import count_events


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Features and an outcome, as `read_data` and `datasets.load` return them. Printing it shows what was read.

    Every function that takes X and y takes a Dataset in their place, as in `select(data, "cv")`. Its symbols, weights,
    offset, groups and strata come along, unless they are given: `strata=None` leaves the strata out.

    Attributes
    ----------
    X : DataFrame
        Samples x features, with any covariates. Its index holds the sample IDs, if the file has any.
    y : Series or DataFrame
        The outcome, with X's index. For survival, two columns: the time and the event.
    name : str
        The file's or the data set's.
    notes : list of str
        What was matched, set aside or left out in reading.
    symbols : Series or None
        Gene symbols, where the file has them beside its features' IDs.
    weights, offset, groups, strata : Series or None
        The columns that `read_data` was given under these names.
    """

    X: pd.DataFrame
    y: pd.Series  # for survival, a DataFrame of times and events
    name: str = ""
    notes: list[str] = field(default_factory=list)
    symbols: pd.Series | None = None
    weights: pd.Series | None = None
    offset: pd.Series | None = None
    groups: pd.Series | None = None
    strata: pd.Series | None = None

    def __repr__(self) -> str:
        return "\n".join(
            [f"{self.name}: {self.X.shape[0]} samples x {self.X.shape[1]} features{self._outcome()}", *self.notes]
        )

    def _outcome(self) -> str:
        y = self.y
        if y is None:
            return ""
        if y.ndim == 2:
            count = count_events(y.iloc[:, 1])
            events = "events" if count is None else f"{count} events"
            return f"; survival, with times in {y.columns[0]!r} and {events} in {y.columns[1]!r}"
        if y.dtype.kind in "iuf" and y.nunique() > 6:
            return f"; {y.name!r} from {y.min():.4g} to {y.max():.4g}"
        counts = y.value_counts(sort=False).sort_index()
        shown = [f"{label} ({count})" for label, count in counts.items() if count]
        return f"; classes {', '.join(shown[:12])}" + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")


def as_frame(values: Matrix, index: Any, features: list[str]) -> pd.DataFrame:
    if not sparse.issparse(values):
        return pd.DataFrame(values, index=index, columns=features, copy=False)
    kind = pd.SparseDtype(float, 0.0)
    frame = pd.DataFrame.sparse.from_spmatrix(sparse.csc_array(values, dtype=float))
    if any(made.fill_value != 0 for made in frame.dtypes):  # pandas 3.0 makes the zeros NaN
        columns = {
            j: pd.arrays.SparseArray(column.array.sp_values, sparse_index=column.array.sp_index, dtype=kind)
            for j, column in frame.items()
        }
        frame = pd.DataFrame(columns, copy=False)
    return frame.set_axis(index).set_axis(features, axis=1)
