"""Parquet, as a plain table."""

import pyarrow as pa

from ..._base.errors import InputError
from ..read_options import ReadOptions
from ..text.cells import Cells
from ..text.frames import cells_from_frame
from ..text.source import Source, check_memory


def recognises(source: Source, options: ReadOptions) -> bool:
    return source.start.startswith(b"PAR1") and not source.start[4:5].isalnum() and source.start[4:5] not in b",;\t |"


def read(source: Source, options: ReadOptions) -> Cells:
    from pyarrow import parquet

    path = source.path
    try:
        with source.on_disk() as plain, parquet.ParquetFile(plain) as file:
            check_memory(path.name, 24.0 * file.metadata.num_rows * file.metadata.num_columns)
            frame = file.read(use_pandas_metadata=True).to_pandas(self_destruct=True)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path} is not a readable Parquet file ({error}).") from None
    return cells_from_frame(path.name, frame.reset_index(allow_duplicates=True) if frame.index.nlevels > 1 else frame)
