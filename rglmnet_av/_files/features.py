"""The measurements in a grid, with samples in its rows or in its columns."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.types import Bools, Floats
from .._validation.wording import some
from .cells import Grid
from .classes import read_labels
from .identifiers import is_identifier, row_numbers
from .numbers import MISSING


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
    """An expression matrix, turned."""
    naming = _column_of_names(grid, sample_ids)
    names = [f"row {line}" for line in grid.lines] if naming is None else grid.texts(naming)
    samples: dict[int, Floats] = {}
    annotations = []
    for j, name in enumerate(grid.names):
        if j == naming or (j == 0 and name not in sample_ids):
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


def kept_column(grid: Grid, column: int, notes: list[str]) -> pd.Series:
    """A column that the user asked for: numbers, or text with two values, such as sex."""
    values, is_text = grid.numbers(column)
    if is_text.sum() <= np.isfinite(values).sum():
        _refuse_text(grid, column, is_text, "Correct it.")
        return pd.Series(values, name=grid.names[column])
    labels = read_labels(grid, column, notes)
    labels = labels.mask(labels.astype(str).str.lower().isin(MISSING - {"none"}))
    if labels.nunique() > 2:
        raise InputError(
            f"Column {labels.name!r} of {grid.file} has text with more than two values "
            f"({some(labels.dropna().unique())}). Make it numeric, or one 0/1 column per category."
        )
    return labels.astype("category")


def _column_of_names(grid: Grid, sample_ids: Collection[str]) -> int | None:
    """The first column, unless it is a sample or only counts the rows: then the first one with text."""
    others = [j for j, name in enumerate(grid.names) if name not in sample_ids]
    first = 0 if others[:1] == [0] else None
    if first is not None and not (np.diff(grid.numbers(0)[0]) == 1).all():
        return first
    return next((j for j in others if grid.numbers(j)[1].any()), first)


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
