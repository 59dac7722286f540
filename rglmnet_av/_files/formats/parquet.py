"""Parquet, as a plain table."""

from pathlib import Path

import pyarrow as pa

from ..._base.errors import InputError
from ..cells import Cells, cells_from_frame
from ..request import Request
from ..source import check_memory


def recognises(start: bytes, path: Path) -> bool:
    return start.startswith(b"PAR1") and not start[4:5].isalnum() and start[4:5] not in b",;\t |"


def read(path: Path, request: Request) -> Cells:
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(path) as file:
            check_memory(path.name, 24.0 * file.metadata.num_rows * file.metadata.num_columns)
            frame = file.read(use_pandas_metadata=True).to_pandas(self_destruct=True)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} is not a readable Parquet file ({error}).") from None
    return cells_from_frame(path.name, frame)
