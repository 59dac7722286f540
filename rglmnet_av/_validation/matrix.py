"""Whatever the user calls X, as a real array or a CSC matrix, copied only if it has to be."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._base.arrays import as_dense
from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints, Matrix
from .wording import name_columns, plain, some

Levels = dict[int, tuple[Any, ...]]  # column position -> its labels; the first is coded 0 and the second 1
SizeCheck = Callable[[tuple[int, int], int, int], None]  # shape, stored entries, bytes of each
_MOST_NUMBERED = 8  # levels that are numbers, beside others such as "2b". A judgement
_SAMPLES_PER_LEVEL = 2  # the least on average: a level of one sample only fits that sample's outcome


@dataclass(frozen=True, eq=False)
class FeatureMatrix:
    """X as numbers, with the user's names for its rows and columns."""

    matrix: Matrix
    columns: Any = None  # pandas indexes, where X had them
    index: Any = None
    levels: Levels = field(default_factory=dict)

    @cached_property
    def names(self) -> list[Any] | None:
        """Of the matrix's columns: those of X, then the further levels of those that have more than two."""
        extras = extra_terms(self.levels)
        if self.columns is None and not extras:
            return None
        names = (
            name_columns(None, range(self.width))
            if self.columns is None
            else np.asarray(self.columns, dtype=object).tolist()
        )
        further = [f"{names[j]}={level}" for j, level in extras]
        for j in dict(extras):
            names[j] = f"{names[j]}={self.levels[j][1]}"
        return list(names + further)

    @property
    def width(self) -> int:
        """The number of X's own columns."""
        return int(self.matrix.shape[1]) - len(extra_terms(self.levels))

    @property
    def origins(self) -> Ints:
        """For each column of the matrix, the position of the column of X that it comes from."""
        further = [j for j, _ in extra_terms(self.levels)]
        return np.append(np.arange(self.width), further).astype(int)

    def column_name(self, column: int) -> Any:
        return name_columns(self.names, [column])[0]

    def row_name(self, row: int) -> Any:
        return row if self.index is None else plain(self.index[row])

    def sources(self, columns: Ints) -> list[Any]:
        """The names in X of these columns, each once however many levels it has."""
        return name_columns(self.columns, columns[columns < self.width])

    def by_column(self, values: Floats, name: str) -> pd.Series:
        names = name_columns(self.names, range(len(values)))
        return pd.Series(values, index=pd.Index(names, name="feature", tupleize_cols=False), name=name)

    def place(self, row: int, column: int) -> str:
        return _place(self.index, self.columns, row, column)


def extra_terms(levels: Levels) -> list[tuple[int, Any]]:
    """The column and the label of each 0/1 term that follows the columns of X."""
    return [(j, label) for j in sorted(levels) for label in levels[j][2:]]


def as_features(
    X: Any,
    check_size: SizeCheck | None = None,
    may_be_text: Collection[Any] = (),
    levels: Levels | None = None,
) -> FeatureMatrix:
    """Text is coded in categorical columns, in `may_be_text`, and wherever `levels` says."""
    if not (sparse.issparse(X) or isinstance(X, pd.DataFrame)):
        X = as_array(X)
    if X.ndim != 2 or 0 in X.shape:
        hint = " For a single feature, use X.reshape(-1, 1)." if X.ndim == 1 else ""
        raise InputError(f"X must be a table of samples x features, but its shape is {X.shape}.{hint}")
    if isinstance(X, pd.DataFrame):
        kinds = pd.unique(X.dtypes.to_numpy())
        if any(map(_is_sparse, kinds)):
            return _from_sparse_frame(X, check_size, may_be_text, levels)
        if check_size:
            check_size(X.shape, X.size, 8)
        return _from_frame(X, kinds, may_be_text, levels)
    if check_size:
        check_size(X.shape, X.size, X.dtype.itemsize)
    if X.dtype.kind in "OUS":
        frame = pd.DataFrame(X)
        coded = _from_frame(frame, [np.dtype(object)], may_be_text, levels)
        return FeatureMatrix(coded.matrix, levels=coded.levels)
    if X.dtype.kind not in "biuf":
        raise InputError(f"X holds {X.dtype} values, but features must be real numbers.")
    return FeatureMatrix(_as_csc(X) if sparse.issparse(X) else X)


def check_finite(table: FeatureMatrix, summary: Floats | None = None, may_lack: Bools | None = None) -> None:
    """`summary` has one number per column, which is finite if the column is. Columns in `may_lack` may hold NaN."""
    if summary is None:
        with np.errstate(all="ignore"):
            summary = np.asarray(table.matrix.sum(axis=0, dtype=np.float64)).ravel()
    bad = np.flatnonzero(~np.isfinite(summary))
    if may_lack is not None and bad.size:
        block = table.matrix[:, bad]
        bad = bad[~may_lack[bad] | (np.asarray((abs(block) == np.inf).sum(axis=0)).ravel() > 0)]
    if not bad.size:
        return
    column = table.matrix[:, bad[:1]]
    values = as_dense(column).ravel()
    if int(bad[0]) in table.levels:
        place = table.place(int(np.argmax(np.isnan(values))), int(bad[0]))
        raise InputError(
            f"X has a missing value (NaN) in {place}. It holds categories: drop those samples, or give them "
            "a category of their own."
        )
    rows = np.flatnonzero(np.isinf(values) if may_lack is not None and may_lack[bad[0]] else ~np.isfinite(values))
    row = int(rows[0]) if rows.size else int(np.argmax(np.abs(values)))
    if np.isnan(values[row]):
        what = "a missing value (NaN)"
        remedy = (
            'Drop those samples or features, or fill features with impute="median" or, for values below a detection '
            'limit, impute="minimum".'
        )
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


def as_array(X: Any) -> Any:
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


def _is_sparse(kind: Any) -> bool:
    return isinstance(kind, pd.SparseDtype) and bool(kind.fill_value == 0)


def _from_sparse_frame(
    frame: Any, check_size: SizeCheck | None, may_be_text: Collection[Any], known: Levels | None
) -> FeatureMatrix:
    """Its dense columns, such as covariates, are coded as usual and then stored sparsely too."""
    is_sparse = np.array([_is_sparse(kind) for kind in frame.dtypes])
    dense = np.flatnonzero(~is_sparse).tolist()
    matrix, levels = sparse.csc_array(frame.iloc[:, is_sparse].sparse.to_coo()), {}
    if dense:
        part = frame.iloc[:, dense]
        text = [name for j, name in zip(dense, part.columns, strict=True) if {name, j} & {*may_be_text}]
        own = None if known is None else {dense.index(j): labels for j, labels in known.items()}
        coded = _from_frame(part, [np.dtype(object)], text, own)
        levels = {dense[k]: labels for k, labels in coded.levels.items()}
        matrix = sparse.hstack([matrix, sparse.csc_array(coded.matrix)], "csc")
        order = np.argsort(np.concatenate([np.flatnonzero(is_sparse), dense]))
        matrix = matrix[:, np.append(order, np.arange(len(order), matrix.shape[1]))]
    return FeatureMatrix(as_features(matrix, check_size).matrix, frame.columns, frame.index, levels)


def _is_real(kind: Any) -> bool:
    return isinstance(kind, np.dtype) and kind.kind in "biuf"


def _from_frame(frame: Any, kinds: Any, may_be_text: Collection[Any], known: Levels | None) -> FeatureMatrix:
    if not known and all(map(_is_real, kinds)):
        matrix = frame.to_numpy() if len(kinds) == 1 else frame.to_numpy(dtype=np.float64)
        return FeatureMatrix(matrix, frame.columns, frame.index)
    levels = dict(known or {})
    easy = np.array([_is_real(kind) and j not in levels for j, kind in enumerate(frame.dtypes)])
    matrix = np.empty(frame.shape, order="F")
    matrix[:, easy] = frame.iloc[:, easy].to_numpy(dtype=np.float64)
    further = []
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
        is_covariate = bool({column.name, j} & {*may_be_text})
        if known is None and _holds_categories(column, text, is_covariate):
            levels[j] = _levels(column)
        if j in levels:
            codes = (
                column.astype(object).map({label: k for k, label in reversed(list(enumerate(levels[j])))}).astype(float)
            )
            numbers = (codes == 1).astype(float).where(codes.notna())
            further += [(codes == k).to_numpy(dtype=np.float64) for k in range(2, len(levels[j]))]
            text = (numbers.isna() & column.notna()).to_numpy()
        if text.any():
            row = int(np.argmax(text))
            wanted = f"one of {some(levels[j])}" if j in levels else "a number"
            raise InputError(
                f"X has the text {plain(column.iloc[row])!r} in {_place(frame.index, frame.columns, row, j)}, "
                f"where {wanted} is needed. Correct it, or drop the column."
            )
        matrix[:, j] = numbers.to_numpy(dtype=np.float64, na_value=np.nan)
    return FeatureMatrix(np.column_stack([matrix, *further]) if further else matrix, frame.columns, frame.index, levels)


def _holds_categories(column: Any, is_text: Bools, is_covariate: bool) -> bool:
    """Plain text does only in a covariate, since among the features it is more likely a mistake."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return is_covariate and bool(is_text.sum() == column.count() > 0)
    if is_text.any():  # unless it is a measurement with a word such as <LOD among its numbers
        return is_covariate or bool(column[~is_text].nunique() <= _MOST_NUMBERED)
    if column.nunique() <= 2:  # as a slope, two numbers make the same model
        return False
    # A feature's numbers, such as counts of an allele, stay numbers. Labels such as "1", "2" and "3" do not.
    return is_covariate or pd.api.types.infer_dtype(column.cat.categories) == "string"


def _levels(column: Any) -> tuple[Any, ...]:
    found = column.astype("category").cat.remove_unused_categories().cat.categories.tolist()
    if len(found) > 2 and len(column) < _SAMPLES_PER_LEVEL * len(found):
        raise InputError(
            f"Column {column.name!r} of X has {len(found)} categories ({some(found)}). That is too many to estimate "
            f"from {len(column)} samples: merge some, or leave the column out if it names the samples."
        )
    return (*found, *found)[:2] if len(found) == 1 else tuple(found)


def _place(index: Any, columns: Any, row: int, column: int) -> str:
    named_row = row if index is None else plain(index[row])
    named_column = column if columns is None else plain(columns[column])
    return f"row {named_row!r}, column {named_column!r}"
