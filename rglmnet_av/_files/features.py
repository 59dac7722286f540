"""The measurements in a grid, with samples in its rows or in its columns."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from .._errors import InputError
from .._types import Bools, Floats
from .._validation.wording import some
from .grid import Grid
from .identifiers import is_identifier, row_numbers


def samples_in_rows(
    grid: Grid, skip: Collection[int], keep: Collection[int], id_column: int | None, notes: list[str]
) -> pd.DataFrame:
    """Every column of numbers but `skip` and identifiers. Columns in `keep` are never set aside."""
    found: dict[int, Floats] = {}
    identifiers, others = [] if id_column is None else [id_column], []
    for j, name in enumerate(grid.names):
        if j in skip or j == id_column:
            continue
        values, is_text = grid.numbers(j)
        if j not in keep and is_identifier(name, None if is_text.any() else values):
            identifiers.append(j)
        elif j not in keep and is_text.sum() >= np.isfinite(values).sum():
            others.append(j)
        else:
            _refuse_text(grid, j, is_text, "Correct it, or leave the column out with --drop.")
            found[j] = values
    positions = list(found)
    matrix = np.array(list(found.values())).reshape(len(found), len(grid.lines)).T
    counters = [k for k in row_numbers(matrix) if positions[k] not in keep]
    identifiers += [positions[k] for k in counters]
    for columns, reason in (
        (identifiers, "sample IDs or row numbers (--keep overrides)"),
        (others, "text or empty"),
    ):
        if columns:
            notes.append(f"Set aside as {reason}: {some([grid.names[j] or '(no name)' for j in columns], 10)}.")
    names = [grid.names[j] for j in np.delete(positions, counters)] if positions else []
    ids = (grid.texts(j) for j in identifiers + others)
    index = next((texts for texts in ids if len(set(texts)) == len(texts)), None)
    return pd.DataFrame(np.delete(matrix, counters, axis=1), index=index, columns=names, copy=False)


def samples_in_columns(grid: Grid, sample_ids: Collection[str], notes: list[str]) -> pd.DataFrame:
    """An expression matrix, turned. Its first column names the features, unless it only counts them."""
    named = [j for j, name in enumerate(grid.names) if name not in sample_ids]
    leading = [j for position, j in enumerate(named) if position == j]
    if len(leading) > 1 and not grid.numbers(0)[1].any() and grid.numbers(1)[1].any():
        counts_rows = (np.diff(grid.numbers(0)[0]) == 1).all()
        leading = leading[1:] if counts_rows else leading
    names = grid.texts(leading[0]) if leading else [f"row {line}" for line in grid.lines]
    samples: dict[int, Floats] = {}
    annotations = []
    for j, name in enumerate(grid.names):
        if leading and j <= leading[0]:
            continue
        values, is_text = grid.numbers(j)
        if name in sample_ids:
            _refuse_text(grid, j, is_text, "Correct it, or remove that row.")
        elif is_text.sum() >= np.isfinite(values).sum():
            annotations.append(name)
            continue
        samples[j] = values
    notes.append(f"{grid.file} has its features in rows.")
    if annotations:
        notes.append(f"Set aside as text or empty: {some(annotations, 10)}.")
    index = [grid.names[j] for j in samples]
    return pd.DataFrame(np.array(list(samples.values())), index=index, columns=names, copy=False)


def complete_features(
    X: pd.DataFrame, file: str, drop: bool, lines: Sequence[int] | None, left_out: list[str]
) -> pd.DataFrame:
    """X without the features that lack values; an error unless `drop` allows that."""
    missing = X.isna().to_numpy()
    incomplete = missing.any(axis=0)
    if not incomplete.any():
        return X
    if not drop:
        row, column = np.argwhere(missing)[0]
        sample = f"row {lines[row]}" if lines else f"sample {X.index[row]!r}"
        raise InputError(
            f"{file} has a missing value for feature {X.columns[column]!r} in {sample} "
            f"({missing.sum()} in all). Impute them, or leave those features out with --drop-incomplete."
        )
    left_out.append(f"Left out for missing values: feature {some(X.columns[incomplete], 20)}.")
    return X.loc[:, ~incomplete]


def _refuse_text(grid: Grid, column: int, is_text: Bools, remedy: str) -> None:
    if is_text.any():
        row = int(np.argmax(is_text))
        raise InputError(f"{grid.texts(column)[row]!r} in {grid.place(row, column)} is not a number. {remedy}")
