"""A data frame from R, Parquet or AnnData, as the cells of a table."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._base.errors import InputError
from ..._base.types import Ints
from .cells import Cells, Column, Words
from .numbers import as_text, parse

_MOST_LEVELS = 20  # of a factor whose numbers are not consecutive, as those of batches are. A judgement


def columns_of(file: str, frame: pd.DataFrame) -> list[Column]:
    cells = cells_from_frame(file, frame.reset_index(drop=True))
    return [cells.column(j) for j in range(len(cells.names))]


def cells_from_frame(file: str, frame: pd.DataFrame) -> Cells:
    """Its row names become a first column without a name, as in write.csv."""
    if not len(frame):
        raise InputError(f"{file} holds a table without rows.")
    # pandas stores any run of whole numbers as a range, be they positions or IDs.
    positions = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None and frame.index[0] == 0
    named = int(not positions)
    names = [as_text(frame.index.name)] * named + [as_text(name) for name in frame.columns]
    real = np.array([isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in frame.dtypes], dtype=bool)
    values, is_text = np.empty((len(frame), len(names)), order="F"), np.zeros((len(frame), len(names)), dtype=bool)
    for start in range(0, len(real), 256):
        part = start + np.flatnonzero(real[start : start + 256])
        values[:, named + part] = frame.iloc[:, part].to_numpy(dtype=np.float64)
    others = {0: frame.index.to_flat_index().to_series()} if named else {}
    others |= {named + j: frame.iloc[:, j] for j in np.flatnonzero(~real).tolist()}
    texts, levels = [], {}
    for j, column in others.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            found = [as_text(level) for level in column.cat.categories]
            if not _are_measurements(found, len(column)):
                levels[names[j]] = found
        spellings, codes = _spellings(column)
        distinct = pa.array(spellings, pa.string())
        texts.append(distinct.take(codes))
        numbers, is_word = parse(distinct, ".")
        values[:, j] = numbers[codes]
        is_text[:, j] = is_word[codes]
    rows = np.arange(len(frame))
    words = Words(
        np.tile(rows, len(others)), np.repeat(list(others), len(rows)).astype(int), pa.chunked_array(texts, pa.string())
    )
    return Cells(file, names, values, is_text, words, rows + 1, levels)


def _are_measurements(levels: list[str], rows: int) -> bool:
    """R before 4.0 made a factor of any column of numbers that had a word among them."""
    numbers = parse(pa.array(levels, pa.string()), ".")[0]
    numbers = numbers[np.isfinite(numbers)]
    if 2 * len(numbers) <= len(levels) or len(levels) < 3:
        return False
    return 2 * len(levels) > rows or (len(levels) > _MOST_LEVELS and bool((np.diff(np.sort(numbers)) != 1).any()))


def _spellings(column: pd.Series) -> tuple[list[str], Ints]:
    """The texts in a column, and which of them each row has. A long table repeats few, so each is handled once."""
    if pd.api.types.infer_dtype(column) not in ("string", "categorical"):
        # Other cells may be unhashable, as lists are, or equal but spelled apart, as 1 and True are.
        cells = column.astype(object).where(column.notna(), None)
        return [as_text(cell) for cell in cells], np.arange(len(column))
    codes, distinct = pd.factorize(column)
    return ["", *map(as_text, distinct.tolist())], codes + 1  # a gap has the code -1
