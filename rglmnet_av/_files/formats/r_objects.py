"""What R saved: a data frame, a matrix, an ExpressionSet or a SummarizedExperiment."""

from dataclasses import replace
from pathlib import Path

from ..._r import tables
from ..assay import Assay
from ..cells import Cells, cells_from_frame, columns_of
from ..identifiers import symbols_in
from ..request import Request
from ..source import Source


def recognises(start: bytes, path: Path) -> bool:
    """By its name too, so that R gets to say what is wrong with a damaged one."""
    return start.startswith((b"X\n\0\0\0", b"RDX2\n", b"RDX3\n")) or path.suffix.lower() in (".rds", ".rdata", ".rda")


def read(path: Path, request: Request) -> Cells | Assay:
    Source(path).check_unpacked_size(copies=3)
    found = tables.from_file(path, request.layout.object, request.layout.layer)
    if isinstance(found, tables.Experiment):
        about = columns_of(path.name, found.phenotypes)
        names = {column.name for column in about}
        # getGEO() calls the characteristic "state" of the first channel "state:ch1".
        short = [replace(column, name=column.name[:-4]) for column in about if column.name.endswith(":ch1")]
        about += [column for column in short if column.name not in names]
        return Assay.whole(path.name, found.values, found.samples, found.features, symbols_in(found.annotations), about)
    return cells_from_frame(path.name, found)
