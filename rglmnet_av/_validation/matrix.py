"""Whatever the user calls X, as a real array or a CSC matrix, copied only if it has to be."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._base.errors import InputError
from .._base.types import Floats, Matrix
from .wording import plain, some

Levels = dict[int, tuple[Any, Any]]  # column position -> the two labels that stand for 0 and 1
SizeCheck = Callable[[tuple[int, int], int, int], None]  # shape, stored entries, bytes of each


@dataclass(frozen=True)
class Table:
    matrix: Matrix
    columns: Any = None  # pandas indexes, where X had them
    index: Any = None
    levels: Levels = field(default_factory=dict)

    def place(self, row: int, column: int) -> str:
        return _place(self.index, self.columns, row, column)


def as_table(
    X: Any,
    check_size: SizeCheck | None = None,
    may_be_text: Collection[Any] = (),
    levels: Mapping[int, tuple[Any, Any]] | None = None,
) -> Table:
    """Two-valued text is coded 0/1 in categorical columns, in `may_be_text`, and wherever `levels` says."""
    if not (sparse.issparse(X) or isinstance(X, pd.DataFrame)):
        X = _as_array(X)
    if X.ndim != 2 or 0 in X.shape:
        hint = " For a single feature, use X.reshape(-1, 1)." if X.ndim == 1 else ""
        raise InputError(f"X must be a table of samples x features, but its shape is {X.shape}.{hint}")
    if isinstance(X, pd.DataFrame):
        kinds = pd.unique(X.dtypes.to_numpy())
        if levels or not all(isinstance(kind, pd.SparseDtype) and kind.fill_value == 0 for kind in kinds):
            if check_size:
                check_size(X.shape, X.size, 8)
            return _from_frame(X, kinds, may_be_text, levels)
        return Table(as_table(X.sparse.to_coo(), check_size).matrix, X.columns, X.index)
    if check_size:
        check_size(X.shape, X.size, X.dtype.itemsize)
    if X.dtype.kind in "OUS":
        frame = pd.DataFrame(X)
        coded = _from_frame(frame, [np.dtype(object)], may_be_text, levels)
        return Table(coded.matrix, levels=coded.levels)
    if X.dtype.kind not in "biuf":
        raise InputError(f"X holds {X.dtype} values, but features must be real numbers.")
    return Table(_as_csc(X) if sparse.issparse(X) else X)


def check_finite(table: Table, summary: Floats | None = None) -> None:
    """`summary` has one number per column, which is finite if the column is."""
    if summary is None:
        with np.errstate(all="ignore"):
            summary = np.asarray(table.matrix.sum(axis=0, dtype=np.float64)).ravel()
    bad = np.flatnonzero(~np.isfinite(summary))
    if not bad.size:
        return
    column = table.matrix[:, bad[:1]]
    values = (column.toarray() if sparse.issparse(column) else column).ravel()
    rows = np.flatnonzero(~np.isfinite(values))
    row = int(rows[0]) if rows.size else int(np.argmax(np.abs(values)))
    if np.isnan(values[row]):
        what, remedy = "a missing value (NaN)", "Impute missing values, or drop those samples or features."
    elif rows.size:
        what, remedy = "an infinite value (inf)", "Replace it; a logarithm of zero is a common cause."
    else:
        what, remedy = "a value too large to compute with", "Rescale that column."
    more = f"; {len(bad) - 1} more columns are affected" if len(bad) > 1 else ""
    raise InputError(f"X has {what} in {table.place(row, int(bad[0]))}{more}. {remedy}")


def in_training_order(X: Any, columns: list[Any] | None) -> Any:
    """A DataFrame's columns, matched by name to those that a model was fitted on."""
    if columns is None or not isinstance(X, pd.DataFrame) or X.columns.tolist() == columns:
        return X
    missing = pd.Index(columns).difference(X.columns, sort=False)
    if len(missing):
        raise InputError(f"X lacks columns that the model was fitted on: {some(missing)}.")
    if not X.columns.is_unique or len(set(columns)) < len(columns):
        raise InputError("Column names repeat, so they cannot be matched. Keep the order used for fitting.")
    return X[columns]


def as_training_columns(X: Any, columns: list[Any] | None, width: int, levels: Levels) -> Matrix:
    """New samples, in the columns that a model was fitted on."""
    X = in_training_order(X, columns)
    if hasattr(X, "shape") and len(X.shape) == 1 and X.shape[0] == width > 1:
        raise InputError("X must be a table of samples x features. For a single sample, use X.reshape(1, -1).")
    table = as_table(X, levels=levels)
    if table.matrix.shape[1] != width:
        raise InputError(f"X has {table.matrix.shape[1]} columns, but the model was fitted on {width}.")
    check_finite(table)
    return table.matrix


def _as_array(X: Any) -> Any:
    if np.ma.is_masked(X):
        return X.astype(np.float64).filled(np.nan)
    try:
        return np.asarray(X)
    except ValueError:
        raise InputError("The rows of X differ in length. Give every sample one value per feature.") from None


def _as_csc(X: Any) -> Matrix:
    matrix = sparse.csc_array(X, dtype=np.float64)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()  # the next line works in place
        matrix.sum_duplicates()
    return matrix


def _is_real(kind: Any) -> bool:
    return isinstance(kind, np.dtype) and kind.kind in "biuf"


def _from_frame(
    frame: Any, kinds: Any, may_be_text: Collection[Any], known: Mapping[int, tuple[Any, Any]] | None
) -> Table:
    if not known and all(map(_is_real, kinds)):
        matrix = frame.to_numpy() if len(kinds) == 1 else frame.to_numpy(dtype=np.float64)
        return Table(matrix, frame.columns, frame.index)
    levels = dict(known or {})
    easy = np.array([_is_real(kind) and j not in levels for j, kind in enumerate(frame.dtypes)])
    matrix = np.empty(frame.shape, order="F")
    matrix[:, easy] = frame.iloc[:, easy].to_numpy(dtype=np.float64)
    for j in np.flatnonzero(~easy).tolist():
        column = frame.iloc[:, j]
        if getattr(column.dtype, "kind", "O") in "mMc":
            raise InputError(
                f"Column {column.name!r} of X holds {column.dtype} values. Convert it to numbers or drop it."
            )
        numbers = pd.to_numeric(column.astype(object), errors="coerce")
        if numbers.dtype.kind == "c":
            raise InputError(f"Column {column.name!r} of X holds complex values, but features must be real.")
        text = (numbers.isna() & column.notna()).to_numpy()
        categorical = isinstance(column.dtype, pd.CategoricalDtype)
        if known is None and text.sum() == column.count() > 0 and (categorical or {column.name, j} & {*may_be_text}):
            levels[j] = _two_levels(column)
        if j in levels:
            numbers = column.astype(object).map(dict(zip(levels[j][::-1], (1.0, 0.0), strict=True)))
            text = (numbers.isna() & column.notna()).to_numpy()
        if text.any():
            row = int(np.argmax(text))
            wanted = f"one of {some(levels[j])}" if j in levels else "a number"
            raise InputError(
                f"X has the text {plain(column.iloc[row])!r} in {_place(frame.index, frame.columns, row, j)}, "
                f"where {wanted} is needed. Correct it, or drop the column."
            )
        matrix[:, j] = numbers.to_numpy(dtype=np.float64, na_value=np.nan)
    return Table(matrix, frame.columns, frame.index, levels)


def _two_levels(column: Any) -> tuple[Any, Any]:
    found = column.astype("category").cat.remove_unused_categories().cat.categories.tolist()
    if len(found) > 2:
        raise InputError(
            f"Column {column.name!r} of X has {len(found)} categories ({some(found)}). Only two can be coded "
            "as one feature: make a 0/1 column for each with pandas.get_dummies, or drop the column."
        )
    return found[0], found[-1]


def _place(index: Any, columns: Any, row: int, column: int) -> str:
    named_row = row if index is None else plain(index[row])
    named_column = column if columns is None else plain(columns[column])
    return f"row {named_row!r}, column {named_column!r}"
