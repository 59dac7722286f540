"""A GEO data set (GDS) in SOFT format: subsets name the samples that share a value, and a marked table follows."""

import numpy as np

from ..._base.errors import InputError
from ..assay import Assay
from ..read_options import ReadOptions
from ..table.assembly import samples_in_columns
from ..text.body import Body, read_body
from ..text.cells import Column
from ..text.source import Source


def recognises(source: Source, options: ReadOptions) -> bool:
    return bool(source.head) and source.head[0].upper().startswith(
        ("^DATABASE", "^DATASET", "^SERIES", "^PLATFORM", "^SAMPLE")
    )


def read(source: Source, options: ReadOptions) -> Assay:
    lines = enumerate(source.lines(), 1)
    subsets: list[dict[str, str]] = []
    for _, line in lines:
        key, _, value = (part.strip() for part in line.partition("="))
        if key.upper() in ("^SERIES", "^PLATFORM", "^SAMPLE"):
            raise InputError(
                f"{source.path} is the SOFT file of a GEO {key[1:].lower()}, not of a data set (GDS). "
                "Download the series matrix instead."
            )
        if key == "!dataset_table_begin":
            break
        if key.upper() == "^SUBSET":
            subsets.append({})
        elif subsets and key.startswith("!subset_"):
            subsets[-1][key.removeprefix("!subset_")] = value
    number, header = next(lines, (0, ""))
    names = header.rstrip().split("\t")
    samples = [j for j, name in enumerate(names) if name.startswith("GSM")]
    if not samples:
        raise InputError(f"{source.path} is an incomplete GEO data set: it has no table of samples.")
    # The full version's annotations hold stray quotes, and SOFT quotes nothing.
    cells = read_body(source, Body(names, number, "\t", ".", until=b"!dataset_table_end", quote="\x1d"), options)
    assay = samples_in_columns(cells, options, np.array(samples))
    kinds: dict[str, dict[str, str]] = {}
    for subset in subsets:
        members = (name.strip() for name in subset.get("sample_id", "").split(","))
        kinds.setdefault(subset.get("type", ""), {}).update(dict.fromkeys(members, subset.get("description", "")))
    about = [
        Column.of(source.name, kind, [values.get(names[j], "") for j in samples]) for kind, values in kinds.items()
    ]
    return assay.describing(source.name, about)
