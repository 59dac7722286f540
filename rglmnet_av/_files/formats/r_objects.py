"""What R saved: a data frame, a matrix, a list of x and y or a Bioconductor container, alone or in any list."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._r import tables
from ..._validation.wording import some
from ..assay import Annotations, Assay
from ..names import symbols_in
from ..read_options import ReadOptions
from ..table.assembly import samples_in_rows
from ..table.feature_names import stated_names
from ..text.cells import Cells
from ..text.frames import cells_from_frame, columns_of
from ..text.source import Source

# save() writes the first part; then comes the encoding, which is XDR or ASCII, and the version.
_SIGNATURE = re.compile(rb"RD[XA][23]\r?\n|X\n\0\0\0|A\r?\n[23]\r?\n\d+\r?\n")


def recognises(source: Source, options: ReadOptions) -> bool:
    """By its name too, unless it is a plain table, so that R gets to say what is wrong with a damaged one."""
    named = source.path.suffix.lower() in (".rds", ".rdata", ".rda") and not _is_text(source)
    return named or bool(_SIGNATURE.match(source.start))


def _is_text(source: Source) -> bool:
    return source.path.is_dir() or bool(re.match(rb"[^\0\n]*[,;\t][^\0]*\Z", source.start))


def read(source: Source, options: ReadOptions) -> Cells | Assay:
    request = _request(options)
    source.check_unpacked_size(copies=3)
    with source.on_disk(own_layers=1) as plain:
        chosen = tables.choose_from_file(plain, request, shown=source.path)
    file = source.path.name
    table = _as_table(file, chosen.table, options)
    if isinstance(table, Cells) and options.layer in chosen.name.split("/"):
        table = replace(table, is_layer=True)
    if not chosen.others:
        return table
    role = "the sample sheet" if options.is_sheet else "the measurements"
    others = f"It also holds {some(chosen.others)} ({request.flag} picks one)."
    return table.noting(f"In {file}, {chosen.name!r} was read as {role}. {others}")


def _request(options: ReadOptions) -> tables.Request:
    if options.is_sheet:
        return tables.Request(options.object, flag="--labels-object", is_sheet=True, target=options.target)
    return tables.Request(options.object, options.layer, sheet_cells=options.known_ids)


def _as_table(file: str, found: tables.RTables, options: ReadOptions) -> Cells | Assay:
    if isinstance(found, tables.XY):
        return _from_xy(file, found, options)
    if isinstance(found, tables.Experiment):
        about = columns_of(file, found.phenotypes)
        names = {column.name for column in about}
        # getGEO() calls the characteristic "state" of the first channel "state:ch1".
        short = [replace(column, name=column.name[:-4]) for column in about if column.name.endswith(":ch1")]
        about += [column for column in short if column.name not in names]
        features = stated_names(file, found.features, found.annotations, options)
        return Assay.whole(file, found.values, found.samples, features, symbols_in(found.annotations), about)
    return cells_from_frame(file, found)


def _from_xy(file: str, found: tables.XY, options: ReadOptions) -> Assay:
    about = columns_of(file, found.about)
    if isinstance(found.x, pd.DataFrame):
        assay = samples_in_rows(cells_from_frame(file, found.x), options)
        assay = replace(assay, about=[Annotations.of(file, about).take(assay.rows), *assay.about])
    else:
        features = stated_names(file, found.features, pd.DataFrame(), options)
        assay = Assay.whole(file, found.x, found.samples, features, None, about)
        assay = replace(assay, lines=None if found.samples else np.arange(1, len(found.about) + 1))
    names = set(found.about)
    return replace(assay, target="y" if "y" in names or {"y.time", "y.status"} <= names else None)
