"""Formats, known by their signature. Each is one module, and a `Format`."""

from typing import Any, Protocol

from ..._base.errors import InputError
from ..assay import Assay
from ..notes import Noted
from ..read_options import ReadOptions
from ..text.cells import Cells
from ..text.delimited import read_delimited
from ..text.source import Source
from . import anndata, arff, gct, geo_series, geo_soft, parquet, r_objects, sample_files, unread, workbook


class Format(Protocol):
    def recognises(self, source: Source, options: ReadOptions, /) -> bool: ...

    def read(self, source: Source, options: ReadOptions, /) -> Cells | Assay:
        """An `Assay` if the format says where its samples are, and otherwise a plain table."""


# The first that recognises a file reads it. Binary formats come first, since they have no lines to look at.
FORMATS: list[Format] = [
    *(unread, anndata, parquet, workbook, r_objects),
    *(geo_series, geo_soft, gct, arff, sample_files),
]


def read(given: Any, options: ReadOptions) -> Cells | Assay:
    """A `Source` or an AnnData object."""
    if not isinstance(given, Source):
        return anndata.from_object(given, options)
    if options.files is not None and not given.path.is_dir():
        raise InputError(f"--files chooses among a folder's files, but {given.path} is no folder.")
    reader = next((known.read for known in FORMATS if known.recognises(given, options)), read_delimited)
    return reader(given, options).after(Noted().noting(*given.notes))
