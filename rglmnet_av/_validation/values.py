"""Whether the features' values suit the transform, or the lack of one."""

import numpy as np
from scipy import sparse

from .._base.arrays import as_dense
from .._base.errors import DataWarning, InputError, warn
from .._base.types import Bools, Ints
from .._model.preparation import Preparation
from .matrix import FeatureMatrix
from .wording import name_columns, plain, some

_FEWEST_FOR_TMM = 10  # a judgement: trimming leaves four of so many features


def check_for_transform(
    table: FeatureMatrix,
    features: Bools,
    transform: str | None,
    remedy: str = "If the values are logarithms already, leave the transform out.",
) -> None:
    if transform is None:
        return
    matrix = table.matrix
    negative = np.flatnonzero(np.asarray((matrix < 0).sum(axis=0)).ravel() * features)
    if negative.size:
        column = matrix[:, negative[:1]]
        row = int(np.argmax(as_dense(column).ravel() < 0))
        raise InputError(
            f'transform="{transform}" takes counts or intensities, but X is negative in '
            f"{table.place(row, int(negative[0]))}. {remedy}"
        )


def counted_features(table: FeatureMatrix, features: Bools) -> Bools:
    """Those that are counts. A constant is none, and scaled it would become a measure of library size."""
    least, most = (np.ravel(as_dense(bound)) for bound in (table.matrix.min(axis=0), table.matrix.max(axis=0)))
    by_chance = (table.matrix.shape[0] < 12) & (np.round(least) == least)  # as a small count in a few samples may be
    constant = features & (least == most) & (least > 0) & ~by_chance
    if constant.any():
        warn(
            f"{some(name_columns(table.names, np.flatnonzero(constant)))}: the same in every sample, so not taken for "
            "counts, and left out of the library sizes.",
            DataWarning,
        )
    return np.asarray(features & ~constant)


def check_totals(table: FeatureMatrix, preparation: Preparation) -> None:
    totals = preparation.totals(table.matrix)
    if not totals.all():
        row = int(np.argmin(totals))
        name = row if table.index is None else plain(table.index[row])
        raise InputError(
            f'Sample {name!r} has no counts at all, so transform="{preparation.transform}" cannot scale it. Drop it.'
        )


def note_rough_factors(table: FeatureMatrix, preparation: Preparation) -> None:
    """Samples whose TMM factor rests on a handful of features."""
    if preparation.reference is None:
        return
    rows = np.flatnonzero(preparation.reference.overlap(table.matrix) < _FEWEST_FOR_TMM)
    if rows.size:
        warn(
            f"{len(rows)} of {table.matrix.shape[0]} samples have counts for fewer than {_FEWEST_FOR_TMM} of the "
            f"features that are common in training, so their TMM factors are rough: "
            f'{some(map(table.row_name, rows.tolist()))}. Drop shallow samples or, if there are many, use "logcpm".',
            DataWarning,
        )


def columns_with_gaps(table: FeatureMatrix, features: Bools) -> Ints:
    with np.errstate(all="ignore"):
        return np.flatnonzero(np.isnan(np.asarray(table.matrix.sum(axis=0, dtype=np.float64)).ravel()) & features)


def note_raw_counts(table: FeatureMatrix, features: Bools) -> None:
    """Many features of whole numbers, from small to large. Genotypes and scores stay small."""
    columns = np.flatnonzero(features)
    block = table.matrix[:, columns[:: max(1, len(columns) // 100)]][:50]
    values = np.append(block.data, 0) if sparse.issparse(block) else block.astype(np.float64)
    if len(columns) >= 10 and 0 <= values.min() < 100 and values.max() >= 30 and (values == values.round()).all():
        warn(
            "The features look like raw counts, and were used as they are. If they are, samples differ in depth and a "
            'few large counts dominate: consider transform="tmm" (on the command line, --transform tmm).',
            DataWarning,
        )
