"""A table with its sheets: one that says whose each sample or file is, and one of outcomes."""

import os
from collections import Counter
from dataclasses import replace
from typing import Any

from .._base.errors import InputError
from . import formats
from .assay import Assay
from .folders.listing import own_sheet
from .lookup import full_name, matches
from .names import may_be_identifier, names_patients
from .read_options import ReadOptions
from .samples.linking import with_sheet
from .samples.links import NoLinkError
from .table.assembly import read_table
from .text.cells import Cells
from .text.source import Source

_GDC = {"File ID", "File Name", "Sample ID"}
_MOST_TURNED = 2000  # rows of a sheet that may be its variables


def with_sheets(given: Any, labels: Source | None, options: ReadOptions) -> Assay:
    """Reads `given`, a `Source` or an AnnData object."""
    named = options.id_sheet or (own_sheet(given.path) if isinstance(given, Source) else None)
    sheet = None if labels is None else _read(labels, options)
    first = None if named is None else Source(named, options.encoding)
    if first is None or (labels is not None and os.path.samefile(first.path, labels.path)):
        return without_sheet(given, options) if sheet is None else _joined(given, sheet, options)
    # --id-column, --labels-sheet and --labels-object speak of the other sheet.
    for_ids = replace(options, id_column=None, labels_sheet=None, labels_object=None)
    ids = _read(first, for_ids)
    assay = _joined(given, ids, for_ids)
    if sheet is None:
        return assay
    columns = (j for j, name in enumerate(ids.names) if may_be_identifier(name) or names_patients(name))
    aliases = [assay.column(ids.names[j], "--id-sheet").texts for j in columns]
    return with_sheet(replace(assay, aliases=[*assay.aliases, *aliases]), sheet, options)


def without_sheet(given: Any, options: ReadOptions) -> Assay:
    found = formats.read(given, options)
    return found if isinstance(found, Assay) else read_table(found, None, options)


def _read(source: Source, options: ReadOptions) -> Cells:
    """With a row for each sample. The target's place shows if it was written the other way round."""
    sheet = formats.read(source, options.for_sheet())
    if isinstance(sheet, Assay):
        raise InputError(
            f"{source.path} holds measurements, so it is no sample sheet. Give it as FILE, not to --labels."
        )
    target = options.target
    if target is None or sheet.matches(full_name(sheet.names, target)) or len(sheet.lines) > _MOST_TURNED:
        return sheet
    first = sheet.texts(0)
    return _turned(sheet) if matches(first, full_name(first, target)) else sheet


def _turned(sheet: Cells) -> Cells:
    return sheet.turned().noting(f"{sheet.file} has its samples in columns.")


def _joined(given: Any, sheet: Cells, options: ReadOptions) -> Assay:
    known_ids = frozenset(text for j in range(len(sheet.names)) for text in sheet.texts(j) if text)
    options = replace(options, known_ids=known_ids)
    found = formats.read(given, options)
    try:
        assay = _linked(found, sheet, options)
    except NoLinkError as error:
        is_upright = any(
            sheet.matches(name) for name in (options.id_column, options.target) if name != sheet.names[0] and name
        )
        if is_upright or len(sheet.names) < 3 or len(sheet.lines) > _MOST_TURNED:
            raise
        try:
            assay = _linked(found, _turned(sheet), replace(options, known_ids=known_ids | set(sheet.names)))
        except NoLinkError:
            raise error from None
    is_folder = isinstance(given, Source) and given.path.is_dir()
    return _named_as_samples(assay) if is_folder and set(sheet.names) >= _GDC else assay


def _linked(found: Assay | Cells, sheet: Cells, options: ReadOptions) -> Assay:
    return with_sheet(found, sheet, options) if isinstance(found, Assay) else read_table(found, sheet, options)


def _named_as_samples(assay: Assay) -> Assay:
    """The GDC's files have random names. A sample that was sequenced twice has two of them."""
    seen: Counter[str] = Counter()
    names = []
    for name in assay.column("Sample ID", "The GDC's").texts:
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return replace(assay, samples=names, aliases=[assay.samples or [], *assay.aliases])
