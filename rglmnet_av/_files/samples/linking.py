"""Joining a sample sheet to the samples: by ID, and never by position."""

import difflib
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Ints
from ..._validation.wording import some
from ..assay import Annotations, Assay
from ..barcodes import barcode_annotations
from ..lookup import as_typed, name_key, picked
from ..notes import Aside, Kind, Linked, Note
from ..read_options import ReadOptions
from ..text.cells import Cells, Column
from .kinds import offered_kinds, replicate_advice
from .links import Link, Place, find_link
from .repeats import one_row_each

_KIND = "kind_of_value"
_MOST_MISTYPED = 5  # IDs; more are other samples


def with_sheet(assay: Assay, sheet: Cells, options: ReadOptions) -> Assay:
    """For a file whose format says where its samples are."""
    places = [Place("", "the samples' names", assay.samples or [])]
    places += [Place("", "other names of the samples", names, index=k) for k, names in enumerate(assay.aliases, 1)]
    options = options.for_columns([*sheet.names, *assay.described, *assay.features])
    link = find_link(assay.file, places, sheet, options)
    positions = np.arange(len(assay.rows))
    if link.split is not None:
        if link.place.index == 0 or options.replicates:
            assay = replace(assay, samples=link.split.ids, aliases=[assay.samples or [], *assay.aliases])
        kinds = [kind or "" for kind in link.split.kinds]
        offered = offered_kinds(kind for kind in link.split.kinds if kind is not None)
        kind, notes = _kind_of(assay.file, offered, link, options)
        assay = replace(assay, about=[*assay.about, Annotations.of(assay.file, [Column.of(assay.file, _KIND, kinds)])])
        positions = np.flatnonzero([found in (kind, None) for found in link.split.kinds])
        assay = assay.with_samples(positions).noting(*notes)
    return joined(assay, positions, link, sheet, options)


def _kind_of(file: str, kinds: list[str], link: Link, options: ReadOptions) -> tuple[str, list[Note]]:
    """Such a file may have layers of its own for --layer, so --where can choose among its names' kinds as well."""
    asked = [str(value) for condition in options.where if condition.column == _KIND for value in condition.values]
    for name in [*asked, options.layer, link.kind]:
        if name in kinds:
            return name, []
    if len(kinds) == 1:
        return kinds[0], []
    if "" in kinds and link.split is not None:
        others = (name for name, kind in zip(link.place.texts, link.split.kinds, strict=True) if kind)
        return "", Aside.of(f"Left out of {file}, as further values of its samples", others, Kind.LEFT_OUT)
    raise InputError(
        f"{file} has several kinds of value for each sample: {some(kinds, 20)}. Choose one, as in "
        f"{as_typed('--where', f'{_KIND}={kinds[0]}')}, or give the sheet the samples' whole names."
        f"{replicate_advice(kinds)}"
    )


def joined(assay: Assay, positions: Ints, link: Link, sheet: Cells, options: ReadOptions) -> Assay:
    """The samples that are in both files, in the table's order. `positions` are theirs in the link's place."""
    ids, in_sheet = assay.samples or [], sheet.texts(link.in_sheet)
    _check_headers(assay, link, sheet)
    partners = {k: link.pairs.partners[at] for k, at in enumerate(positions.tolist()) if at in link.pairs.partners}
    if not partners:
        raise InputError(f"None of the samples that were read from {assay.file} is in {sheet.file}.")
    target = sheet.names[1 - link.in_sheet] if len(sheet.names) == 2 else None  # a sheet of two columns says which
    kept_columns = [name for name, kept in zip(sheet.names, picked(options.keep, sheet.names), strict=True) if kept]
    row, notes = one_row_each(sheet, partners, ids, [*options.in_use, *kept_columns, *filter(None, [target])], options)
    alone = _alone(ids, partners)
    alone_in_sheet = _alone(in_sheet, {i for rows in partners.values() for i in rows})
    left_out = [*_left_out(alone, assay.file, sheet.file, 100), *_left_out(alone_in_sheet, sheet.file, assay.file, 10)]
    kept = sorted(row)
    assay = assay.with_samples(np.array(kept))
    about = [Annotations(sheet.file, sheet.names, sheet.column).take(np.array([row[k] for k in kept]))]
    if link.pairs.by_patient and sheet.matches("sample_type"):  # a patient's is not that of each of their samples
        about = [*barcode_annotations(assay.file, assay.samples or []), *about]
    if target is not None and options.target is None:  # a copy would be a perfect feature
        is_copy = np.array([name_key(name) == name_key(target) for name in assay.features], dtype=bool)
        assay = assay.without_features(is_copy & ~options.kept(assay.features))
    assay = replace(assay, about=[*about, *assay.about], lines=None, target=target, is_linked=True).after(sheet)
    said = _said(assay.file, link, sheet, positions[kept])
    return assay.noting(*said, *link.pairs.respelled, *notes, *_mistyped(alone, alone_in_sheet), *left_out)


def _check_headers(assay: Assay, link: Link, sheet: Cells) -> None:
    """A column of IDs that is named by an ID has lost its first sample to the header."""
    name, file = sheet.names[link.in_sheet], sheet.file
    is_an_id = any(name in names for names in (assay.samples or [], *assay.aliases))
    if not (name and is_an_id) and link.place.samples_in == "rows":
        name, file = link.place.name, assay.file
        is_an_id = name in sheet.texts(link.in_sheet)
    if name and is_an_id:
        raise InputError(f"{file} has no header: its first row is that of sample {name!r}. Add a row of column names.")


def _said(file: str, link: Link, sheet: Cells, positions: Ints) -> list[Note]:
    column = sheet.names[link.in_sheet]
    count = len({link.pairs.partners[at][0] for at in positions.tolist()})
    called = repr(column) if column else f"the unnamed column {link.in_sheet + 1}"
    text = f"Linked {called} of {sheet.file} to {link.place.called} of {file}: {count} IDs match"
    if not link.is_whole:
        name = link.place.texts[positions[0]]
        in_sheet = sheet.texts(link.in_sheet)[link.pairs.partners[int(positions[0])][0]]
        text += f", such as {in_sheet!r} to {name!r}"
    notes: list[Note] = [
        Linked(f"{text}.", sheet=sheet.file, sheet_column=column, table_place=link.place.called, samples=count)
    ]
    ids = sheet.texts(link.in_sheet)
    if not link.is_whole and count < len(set(ids)) and all(text.isdigit() for text in ids if text):
        said = f"The numbers in {called} of {sheet.file} were found within the names in {file}, but not all."
        notes.append(Note(f"{said} Check that link.", Kind.CAUTION))
    if link.split is not None and (link.split.is_loose or link.trimmed):
        said = f"The names in {file} and {sheet.file} share an ID, but differ around it. Check that link."
        notes.append(Note(said, Kind.CAUTION))
    return notes


def _alone(names: Sequence[str], paired: Container[int]) -> list[str]:
    return [name for k, name in enumerate(names) if k not in paired]


def _left_out(alone: list[str], here: str, there: str, most: int) -> list[Note]:
    notes = Aside.of(f"Left out, in {here} but not in {there}", filter(None, alone), Kind.LEFT_OUT, most, "sample ")
    if "" in alone:
        notes.append(Note(f"Left out for want of an ID: {alone.count('')} of the samples in {here}.", Kind.LEFT_OUT))
    return notes


def _mistyped(in_table: list[str], in_sheet: list[str]) -> list[str]:
    """A typo leaves a sample alone in each file. They are offered, and never matched."""
    if max(len(in_table), len(in_sheet)) > _MOST_MISTYPED:
        return []
    close = {name: difflib.get_close_matches(name, in_sheet, n=1) for name in in_table if name}
    return [f"{found[0]!r} in the sheet may be {name!r}, mistyped." for name, found in close.items() if found]
