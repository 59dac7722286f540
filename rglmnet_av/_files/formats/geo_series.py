"""GEO's series matrix: lines that start with ! describe the samples, and a marked table follows."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..assay import Assay
from ..read_options import ReadOptions
from ..table.assembly import samples_in_columns
from ..text.body import Body, read_body
from ..text.cells import Column
from ..text.source import Source

_BEGIN, _END = "!series_matrix_table_begin", "!series_matrix_table_end"


def recognises(source: Source, options: ReadOptions) -> bool:
    return next((line for line in source.head if line.strip()), "").lstrip('"').startswith(("!Series_", "!Sample_"))


def read(source: Source, options: ReadOptions) -> Assay:
    lines = enumerate(source.lines(), 1)
    described: list[str] = []
    for _, line in lines:
        if line.lstrip('"').startswith(_BEGIN):
            break
        if re.match(r'"?![A-Z][a-z]+_', line) or not described:
            described.append(line)
        elif line:  # a line break inside a value
            described[-1] += f" {line}"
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
    cells = read_body(source, Body(names, number, "\t", options.decimal or ".", until=_END.encode()), options)
    assay = samples_in_columns(cells, options, np.arange(1, len(names)))
    rows = [_cells(line, len(names) - 1) for line in described if line.lstrip('"').startswith("!Sample_")]
    about = _about(source.name, rows, len(names) - 1)
    by_name = {column.name: column.texts for column in about}
    if by_name.get("geo_accession", names[1:]) != names[1:]:
        raise InputError(
            f"In {source.path}, the table's columns are not the samples of !Sample_geo_accession, in that order."
        )
    aliases = [by_name[name] for name in ("title", "description") if name in by_name]
    return replace(assay.describing(source.name, about), aliases=aliases)


def _cells(line: str, count: int | None = None) -> list[str]:
    """GEO puts quotes around each value, and leaves any quote or tab inside it as it is."""
    key, _, rest = line.rstrip().partition("\t")
    quoted = re.split(r'(?<=")\t(?=")', rest)
    cells = [key, *(quoted if len(quoted) == count else rest.split("\t"))]
    return [re.sub(r'^"(.*)"$', r"\1", cell.strip()).replace('""', '"').strip() for cell in cells]


def _about(file: str, rows: list[list[str]], count: int) -> list[Column]:
    """Characteristics go by their tag, since samples may list them in different rows.

    Each row also goes by its key, and a key's later rows are numbered as GEOquery numbers them.
    """
    tagged: dict[str, list[str]] = {}
    whole: dict[str, list[str]] = {}
    untagged: dict[str, list[str]] = {}
    seen: Counter[str] = Counter()
    for key, *cells in rows:
        key, has_tags = key.removeprefix("!Sample_"), any(":" in cell for cell in cells)
        # With too many values, it is not known whose is which.
        cells = [""] * count if any(cells[count:]) else [*cells, *[""] * count][:count]
        whole[f"{key}.{seen[key]}" if seen[key] else key] = cells
        seen[key] += 1
        if not (key.startswith("characteristics") and has_tags):
            untagged.setdefault(key, cells)
            continue
        for sample, cell in enumerate(cells):
            tag, colon, value = cell.partition(":")
            if colon:
                channel = key.removeprefix("characteristics_")
                values = tagged.setdefault(tag.strip() + ("" if channel == "ch1" else f":{channel}"), [""] * count)
                values[sample] = "; ".join(filter(None, [values[sample], value.strip()]))
    others = {name: texts for name, texts in (whole | untagged).items() if name not in tagged}
    return [Column.of(file, name, texts) for name, texts in (tagged | others).items()]
