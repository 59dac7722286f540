"""GCT 1.2 and 1.3. The second line counts the rows, the samples and, in 1.3, the annotations of either."""

import re
from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..assay import Assay
from ..read_options import ReadOptions
from ..table.assembly import samples_in_columns
from ..text.body import Body, read_body
from ..text.codes import Codes
from ..text.delimited import sample_rows
from ..text.source import Source

_NO_ANNOTATION = Codes(numbers=(-666,))  # as cmapPy and cmapR write it


def recognises(source: Source, options: ReadOptions) -> bool:
    return len(source.head) > 2 and bool(re.fullmatch(r'"?#1\.[23]"?\s*', source.head[0]))


def read(source: Source, options: ReadOptions) -> Assay:
    sizes = source.head[1].split()
    expected = 2 if "2" in source.head[0] else 4
    if len(sizes) != expected or not all(size.isdigit() for size in sizes):
        raise InputError(
            f"Line 2 of {source.path} must hold {expected} counts for this version of GCT, not {source.head[1][:40]!r}."
        )
    rows, samples, leading, describing = [*map(int, sizes), 1, 0][:4]
    names = next((row for _, row in sample_rows(source.head[2:3], "\t")), [])
    while names and not names[-1]:
        names.pop()
    if len(names) != 1 + leading + samples:
        raise InputError(
            f"Line 2 of {source.path} counts {samples} samples, but its header has {len(names) - 1 - leading}."
        )
    cells = read_body(source, Body(names, 3, "\t", options.decimal, spelled_rows=describing), options)
    if len(cells.lines) != rows + describing:
        raise InputError(
            f"Line 2 of {source.path} counts {rows} rows, but it has {len(cells.lines) - describing}. "
            "The file is incomplete, or was edited without correcting that line."
        )
    assay = samples_in_columns(cells, options, np.arange(1 + leading, len(names)), describing=describing)
    return replace(assay, about=[about.without(_NO_ANNOTATION) for about in assay.about])
