"""CLS labels: the counts, the classes' names, and then each sample's class by name or by number."""

import re
from dataclasses import replace

from .._base.errors import InputError
from .assay import Assay
from .read_options import ReadOptions
from .text.cells import Column
from .text.source import Source


def is_cls(source: Source) -> bool:
    try:  # A copy, since what decoding a binary file has to say is no note on the sheet.
        head = [line.strip() for line in Source(source.path, source.encoding).head if line.strip()]
    except InputError:
        return False
    return len(head) > 2 and head[1].startswith("#") and bool(re.fullmatch(r"\d+\s+\d+\s+1|#numeric", head[0]))


def _read(source: Source) -> list[Column]:
    path = source.path
    first, *lines = (line.strip() for line in source.lines() if line.strip())
    if first == "#numeric":
        profiles = (profile.strip().partition("\n") for profile in "\n".join(lines).split("#")[1:])
        return [Column.of(path.name, name.strip(), values.split()) for name, _, values in profiles]
    count, classes, _ = map(int, first.split())
    names, labels = lines[0][1:].split(), " ".join(lines[1:]).split()
    if len(names) != classes:
        names = [name.strip() for name in lines[0][1:].split("\t") if name.strip()]
    used = list(dict.fromkeys(labels))
    if (len(labels), len(names)) != (count, classes) or len(used) > classes:
        raise InputError(
            f"Line 1 of {path} counts {count} samples in {classes} classes, but it has {len(labels)} labels of "
            f"{len(used)} kinds, and {len(names)} names."
        )
    if not set(used) <= set(names):
        # GenePattern takes 0 for the first name, and GSEA whatever label comes first.
        in_order = len(used) == classes and (not all(map(str.isdigit, used)) or used == sorted(used, key=int))
        if not in_order or set(used) & set(names):
            raise InputError(
                f"In {path}, the label {used[0]!r} may stand for {names[0]!r}, as the first label used, or for the "
                "class of that number: programs differ. Write the classes' names on line 3."
            )
        labels = [names[used.index(label)] for label in labels]
    return [Column.of(path.name, "class", labels, names)]


def with_cls(assay: Assay, source: Source, options: ReadOptions) -> Assay:
    """The format has no IDs: its labels are in the order of the table's columns."""
    columns, target = _read(source), options.target
    if (count := len(columns[0].texts)) != len(assay.rows):
        raise InputError(f"{source.name} labels {count} samples, but {assay.file} has {len(assay.rows)}.")
    if len(columns) == 1 and target and assay.annotation(target) is None:
        columns = [replace(columns[0], name=target)]
    assay = replace(assay.describing(source.name, columns), target=columns[0].name if len(columns) == 1 else None)
    return assay.noting(f"The labels of {source.name} were taken in the order of the samples, as CLS files are.")
