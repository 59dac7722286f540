"""GEO's series matrix: lines that start with ! describe the samples, and a marked table follows."""

import numpy as np

from ..._base.errors import InputError
from ..assay import Annotations, Assay
from ..body import Table, read_body
from ..cells import Column
from ..delimited import sample_rows
from ..orientation import samples_in_columns
from ..request import Request
from ..source import Source

_BEGIN, _END = "!series_matrix_table_begin", "!series_matrix_table_end"


def recognises(head: list[str]) -> bool:
    return next((line for line in head if line.strip()), "").lstrip('"').startswith(("!Series_", "!Sample_"))


def read(source: Source, request: Request) -> Assay:
    lines, described = enumerate(source.lines(), 1), []
    for _, line in lines:
        if line.lstrip('"').startswith(_BEGIN):
            break
        if line.lstrip('"').startswith("!Sample_"):
            described.append(_cells(line))
    number, header = next(lines, (0, ""))
    if not header:
        raise InputError(f"{source.path} is an incomplete GEO series matrix: it has no table after {_BEGIN}.")
    if next(lines, (0, _END))[1].startswith(_END):
        raise InputError(
            f"{source.path} is a GEO series matrix with an empty table, as is usual for RNA-seq. Download the counts "
            "from the series' supplementary files, and give those with a sample sheet."
        )
    names = _cells(header)
    while not names[-1]:
        names.pop()
    cells = read_body(source, Table(names, number, "\t", request.layout.decimal or ".", until=_END.encode()), request)
    assay = samples_in_columns(cells, request, np.arange(1, len(names)), naming=0)
    about = _about(source.name, described, len(names) - 1)
    by_name = {column.name: column.texts for column in about}
    if by_name.get("geo_accession", names[1:]) != names[1:]:
        raise InputError(
            f"In {source.path}, the table's columns are not the samples of !Sample_geo_accession, in that order."
        )
    assay.about.insert(0, Annotations.of(source.name, about))
    assay.aliases.extend(by_name[name] for name in ("title", "description") if name in by_name)
    return assay


def _cells(line: str) -> list[str]:
    rows = sample_rows([line], "\t")
    return rows[0][1] if rows else [cell.strip('" ') for cell in line.split("\t")]


def _about(file: str, rows: list[list[str]], count: int) -> list[Column]:
    """Characteristics go by their tag, since samples may list them in different rows."""
    tagged: dict[str, list[str]] = {}
    others: dict[str, list[str]] = {}
    for key, *cells in rows:
        key, cells = key.removeprefix("!Sample_"), [*cells, *[""] * count][:count]
        if not key.startswith("characteristics") or not any(":" in cell for cell in cells):
            others.setdefault(key, cells)
            continue
        for sample, cell in enumerate(cells):
            tag, colon, value = cell.partition(":")
            if colon:
                channel = key.removeprefix("characteristics_")
                values = tagged.setdefault(tag.strip() + ("" if channel == "ch1" else f":{channel}"), [""] * count)
                values[sample] = "; ".join(filter(None, [values[sample], value.strip()]))
    return [
        Column.of(file, name, texts)
        for name, texts in (tagged | {k: v for k, v in others.items() if k not in tagged}).items()
    ]
