"""A data frame from R, Parquet or AnnData, as the cells of a table."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ..._base.errors import InputError
from .cells import Cells, Column, Words
from .numbers import as_text, parse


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
            levels[names[j]] = [as_text(level) for level in column.cat.categories]
        texts.append(pa.array([as_text(x) for x in column.astype(object).where(column.notna(), None)], pa.string()))
        values[:, j], is_text[:, j] = parse(texts[-1], ".")
    rows = np.arange(len(frame))
    words = Words(
        np.tile(rows, len(others)), np.repeat(list(others), len(rows)).astype(int), pa.chunked_array(texts, pa.string())
    )
    return Cells(file, names, values, is_text, words, rows + 1, levels)
