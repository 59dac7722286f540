"""Where a table has its samples: which rows or columns they are, and their IDs."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from ..._base.arrays import are_whole
from ..._base.errors import InputError
from ..._base.types import Ints
from ..._validation.wording import some
from ..lookup import as_typed, find, matches, picked
from ..names import (
    is_annotation,
    is_summary,
    may_be_identifier,
    names_partners,
    names_samples,
    shape_of,
)
from ..notes import Kind, Noted
from ..read_options import ReadOptions
from ..samples.affixes import Split
from ..samples.frames_alone import split_by_words, splits_by_grid
from ..samples.kinds import (
    PLAIN,
    choose_kind,
    names_values,
    offered_kinds,
    surely_names_values,
    telling_apart,
    usual_kinds,
    without_replicate,
    words_in,
)
from ..samples.links import HEADER, Link, Place
from ..text.cells import Column
from ..text.codes import is_instrument_code
from .direction import LABEL_COLUMNS, MOST_PLACES, direction
from .habits import fitting
from .headings import Table
from .programs import Program

_OTHER_SCALE = 3  # the ratio of medians that two kinds of value may have, and two classes do not. A judgement
_JUDGED_ROWS = 1000


@dataclass(frozen=True)
class Samples(Noted):
    in_columns: bool
    positions: Ints
    ids: list[str] | None  # None if the values' step is to find them among the columns that it sets aside
    id_index: int | None = None  # the column or the heading that holds them, or their last part
    aliases: list[list[str]] = field(default_factory=list)
    kind: str = ""
    of_other_kinds: Ints = field(default_factory=lambda: np.arange(0))


def places_of_ids(table: Table, program: Program, options: ReadOptions) -> list[Place]:
    """Each heading, and each column of text or of IDs."""
    cells, side = table.cells, options.samples_in or program.samples_in
    places = []
    if side != "rows":
        for k, heading in enumerate(table.headings):
            called = f"the row {heading.name!r}" if k else "the header"
            places.append(Place(heading.name, called, heading.texts, "columns", k))
    if side == "columns":
        return places
    stated = options.id_columns(cells.names)
    named = (j for j, name in enumerate(cells.names) if may_be_identifier(name))
    with_text = np.flatnonzero(table.is_text & cells.is_text.any(axis=0)).tolist()
    for j in list(dict.fromkeys([0, *stated, *named, *with_text]))[:MOST_PLACES]:
        places.append(_place_of(table, [j]))
    joined = [columns for columns in (stated, *_programs_ids(table, program)) if len(columns) > 1]
    return places + [_place_of(table, columns) for columns in joined]


def _programs_ids(table: Table, program: Program) -> list[list[int]]:
    """The columns of each ID that the program writes."""
    names = table.cells.names
    found = [[j for part in pattern.split("+") for j in fitting(part, names)[:1]] for pattern in program.samples]
    return list(filter(None, found))


def _place_of(table: Table, columns: list[int]) -> Place:
    name = "+".join(table.cells.names[j] for j in columns)
    called = f"the column {name!r}" if name else f"the unnamed column {columns[0] + 1}"
    return Place(name, called, table.cells.joined_texts(columns), "rows", columns[-1])


def linked_samples(table: Table, link: Link, program: Program, options: ReadOptions) -> Samples:
    """The sheet's IDs show where they are."""
    place = link.place
    if place.samples_in == "columns":
        _check_first_column(table, link, options)
    return _samples_at(table, place, link.split, link.pairs.partners, link.kind, program, options)


def _check_first_column(table: Table, link: Link, options: ReadOptions) -> None:
    cells = table.cells
    if link.count > 2 and 0 in link.pairs.partners and cells.is_text[:, 0].all() and options.row_names is None:
        raise InputError(
            f"In {cells.file}, the column of sample {cells.names[0]!r} holds names. If the header has no name for "
            "the first column, give --row-names yes."
        )


def unlinked_samples(table: Table, program: Program, options: ReadOptions) -> Samples:
    """Without a sheet."""
    side, notes = direction(table, program, options)
    if side == "columns":
        place = _heading_of_ids(table, options)
        split = _split_without_sheet(table, place, program, options)
        return _samples_at(table, place, split, (), None, program, options).noting(*notes)
    cells = table.cells
    if options.id_column is not None:
        columns = options.id_columns(cells.names)
        stated = [_place_of(table, columns if len(columns) > 1 else [cells.find(options.id_column, "--id-column")])]
    else:
        usual = (_place_of(table, columns) for columns in _programs_ids(table, program))
        stated = [place for place in usual if len(set(place.texts)) == len(place.texts)]
    place = stated[0] if stated else _place_of(table, [0])
    samples = _samples_at(table, place, None, (), None, program, options)
    return (samples if stated else replace(samples, ids=None, id_index=None)).noting(*notes)


def _split_without_sheet(table: Table, place: Place, program: Program, options: ReadOptions) -> Split | None:
    """Words such as `Intensity` show kinds of value. So does a grid of names, unless its endings tell samples apart."""
    if options.id_column == HEADER:
        return None
    names = [text if j and j not in table.outside else "" for j, text in enumerate(place.texts)]
    averaged = options.replicates is not None
    split = split_by_words(names, program.kinds, averaged)
    if split is not None:
        split = split if program.kinds else _with_other_block(split, names, averaged)
        # With one kind, and nothing to link, the samples keep their names.
        return split if program.kinds or len(set(split.kinds) - {None}) > 1 else replace(split, ids=place.texts)
    grids = splits_by_grid(names, averaged)
    if grids and options.layer is not None and not _is_in_another_heading(table, place, options.layer):
        return _grid_with(options.layer, grids)
    split = next((grid for grid in grids if _may_hold_kinds(table, grid, options)), None)
    if split is None:
        return None
    kinds = usual_kinds(filter(None, split.kinds))
    plain = f", or --layer {PLAIN} for the columns that have none" if "" in split.kinds else ""
    raise InputError(
        f"The columns of {table.cells.file} share their IDs and differ by {some(kinds, 20)}. If those are kinds of "
        f"value, name one, as in {as_typed('--layer', kinds[0])}{plain}. If each column is a sample of its own, give "
        f"--id-column {HEADER}."
    )


def _with_other_block(split: Split, names: list[str], averaged: bool) -> Split:
    """A second block of columns is a kind of value too, even if it spells its samples otherwise."""
    rest = [name if kind is None else "" for name, kind in zip(names, split.kinds, strict=True)]
    other = split_by_words(rest, (), averaged)
    if other is None:
        return split
    block = [j for j, kind in enumerate(other.kinds) if kind]
    if 2 * len(block) < len(names) - split.kinds.count(None):
        return split
    ids, kinds = list(split.ids), list(split.kinds)
    for j in block:
        ids[j], kinds[j] = other.ids[j], other.kinds[j]
    return replace(split, ids=ids, kinds=kinds)


def _may_hold_kinds(table: Table, split: Split, options: ReadOptions) -> bool:
    """Not if the columns that share an ID are samples of their own, as their outcomes or the flags show."""
    if _have_own_ids(table, split):
        return False
    outcomes = _outcomes(table, options)
    if outcomes is None:
        return _differ_in_scale(table, split)
    pairs = {(split.ids[j], outcomes[j]) for j, kind in enumerate(split.kinds) if kind is not None}
    has_one_outcome_each = len(pairs) == len({name for name, _ in pairs})
    return has_one_outcome_each and not (options.groups or options.strata)


def _is_in_another_heading(table: Table, place: Place, layer: str) -> bool:
    """Then --layer does not say that the samples' names hold kinds of value."""
    others = (heading for k, heading in enumerate(table.headings) if k != place.index)
    return any(matches(heading.texts, layer) for heading in others)


def _grid_with(layer: str, grids: list[Split]) -> Split:
    """The first that has such a kind, or else the likeliest."""
    for grid in grids:
        if any(layer in kind for kind in grid.kinds if kind):
            return grid
    return grids[0]


def _with_any_marks(kind: str) -> str:
    """A pattern for its words, since R turns brackets and spaces into points."""
    marks = r"[\W_]*"
    return marks + marks.join(words_in(kind)) + marks


def _have_own_ids(table: Table, split: Split) -> bool:
    """Whether another heading gives each of the columns a sample ID of its own."""
    columns = np.flatnonzero([kind is not None for kind in split.kinds])
    ids = (heading.take(columns).texts for heading in table.headings[1:] if names_samples(heading.name))
    return any(len(set(texts) - {""}) == len(columns) for texts in ids)


def _outcomes(table: Table, options: ReadOptions) -> list[str] | None:
    """The target's row."""
    cells, target = table.cells, options.target
    if target is None:
        return None
    for k in matches([heading.name for heading in table.headings], target):
        return table.headings[k].texts
    for j in range(min(LABEL_COLUMNS, len(cells.names))):
        for i in matches(cells.texts(j), target):
            return cells.row(i, target, np.arange(len(cells.names))).texts
    return None


def _differ_in_scale(table: Table, split: Split) -> bool:
    """Whether one kind's values are whole and another's are not, or are of another size, as no two classes' are."""
    sizes, wholeness = [], set()
    for kind in set(split.kinds) - {None}:
        values = table.cells.values[:_JUDGED_ROWS, [j for j, found in enumerate(split.kinds) if found == kind]]
        values = np.abs(values[np.isfinite(values) & (values != 0)])
        if values.size:
            sizes.append(np.median(values))
            wholeness.add(are_whole(values))
    return len(wholeness) > 1 or (bool(sizes) and max(sizes) > _OTHER_SCALE * min(sizes))


def _samples_at(
    table: Table,
    place: Place,
    split: Split | None,
    matched: Collection[int],
    kind: str | None,
    program: Program,
    options: ReadOptions,
) -> Samples:
    """The samples whose IDs are in this place, in one kind of value. `kind` is the one that the sheet names."""
    in_columns = place.samples_in == "columns"
    ids = place.texts if split is None else split.ids
    framed = {} if split is None else {k: found for k, found in enumerate(split.kinds) if found is not None}
    said = Noted()
    if not in_columns:
        positions, said = _sample_rows(table, ids, matched, options)
    elif any(framed.values()) and "" not in framed.values():
        positions = np.array(sorted({*framed, *matched}))
    else:
        positions, said = _sample_columns(table, place, {*framed, *matched}, program, options)
    kinds = [framed.get(k, "") for k in positions.tolist()]
    kinds = _with_second_header(table, place, positions, [ids[k] for k in positions.tolist()], kinds, options)
    chosen, others = positions, positions[:0]
    if any(kinds):
        has_numbers = table.has_numbers if in_columns else np.asarray(np.isfinite(table.cells.values).any(axis=1))
        is_sample = [has_numbers[k] and (not matched or k in matched) for k in positions.tolist()]
        offered = offered_kinds(found for found, counts in zip(kinds, is_sample, strict=True) if counts)
        preferred = program.kinds if kind is None else [_with_any_marks(kind)]
        kind, notes = choose_kind(table.cells.file, offered, options, preferred)
        # A row that is of no known kind is left to the sheet, which will name it if it lacks it.
        is_chosen = np.array([found == kind or not (found or in_columns or "" in offered) for found in kinds])
        chosen, others, said = positions[is_chosen], positions[~is_chosen], said.noting(*notes)
    aliases = [] if split is None else [[place.texts[k] for k in chosen.tolist()]]
    samples = Samples(in_columns, chosen, [ids[k] for k in chosen.tolist()], place.index, aliases, kind or "", others)
    return samples.after(said)


def _sample_rows(table: Table, ids: list[str], matched: Collection[int], options: ReadOptions) -> tuple[Ints, Noted]:
    """All but the summaries at the foot. `SD` may also be a strain or a patient's initials, but then has an outcome."""
    cells = table.cells
    outcomes = next((cells.texts(j) for j in cells.matches(options.target or "\0")), [""] * len(ids))
    count = len(ids)
    names: list[str] = []
    while count > 2 and count - 1 not in matched:
        last = count - 1
        labels = [texts[last] for texts in (ids, cells.texts(0)) if texts.count(texts[last]) == 1]
        name = next(filter(is_summary, labels), None)
        if name is None or (outcomes[last] and outcomes[last] in outcomes[:last]):
            break
        names.insert(0, name)
        count -= 1
    return np.arange(count), Noted().setting_aside("a total or other summary of the samples", names)


def _sample_columns(
    table: Table, place: Place, matched: set[int], program: Program, options: ReadOptions
) -> tuple[Ints, Noted]:
    """The `matched` columns, and any others that hold numbers and are placed or named as samples are."""
    names = place.texts
    about = {*table.surely_outside, *fitting(program.aside, names), *matches(names, options.feature_column or "\0")}
    candidates = [
        j
        for j in range(max(table.corner, 1), len(names))
        if j not in matched and j not in about and names[j] and _may_be_sample(table, j) and not is_annotation(names[j])
    ]
    known = matched or _labelled_columns(table, candidates, options)
    if not known:
        candidates = [j for j in candidates if j not in table.outside]
        return np.array(candidates, dtype=int), _doubting_outsiders(table, names, candidates)
    shapes, first, last = {shape_of(names[j]) for j in known}, min(known), max(known)
    others = [j for j in candidates if first <= j <= last or shape_of(names[j]) in shapes]
    return np.array(sorted([*matched, *others]), dtype=int), Noted()


def _may_be_sample(table: Table, j: int) -> bool:
    """Most of a sample's values may be below a limit, but its column has numbers and few words."""
    if not table.is_text[j]:
        return True
    words = table.cells.words_at(np.arange(len(table.cells.lines)), np.array([j])) if table.has_numbers[j] else []
    return bool(words) and all(map(is_instrument_code, words))


def _labelled_columns(table: Table, candidates: list[int], options: ReadOptions) -> set[int]:
    """Those that have an outcome in a heading."""
    for heading in table.headings:
        if options.target is not None and matches([heading.name], options.target):
            return {j for j in candidates if heading.is_text[j] or np.isfinite(heading.values[j])}
    return set()


def _doubting_outsiders(table: Table, names: list[str], columns: list[int]) -> Noted:
    """Without a sheet, a column of statistics that is not known by name would pass for a sample."""
    # Barcodes mix letters and digits freely, so only the marks between them are compared.
    shapes = {j: re.sub(r"[^\W_]+", "a", names[j]) for j in columns if "0" in shape_of(names[j])}
    if 2 * len(shapes) <= len(columns):
        return Noted()
    usual = usual_kinds(shapes.values())
    odd = [names[j] for j in columns if shapes.get(j) not in usual]
    inner = [j for j in columns if names[j] not in odd]
    odd = [name for name in odd if not inner[0] < names.index(name) < inner[-1]]
    if not odd:
        return Noted()
    said = (
        f"In {table.cells.file}, {some(odd, 10)} counted as samples, though named unlike the others. If they describe "
        "the features, leave them out with --drop."
    )
    return Noted().noting(said, kind=Kind.CAUTION)


def _with_second_header(
    table: Table, place: Place, positions: Ints, ids: list[str], kinds: list[str], options: ReadOptions
) -> list[str]:
    """The kinds, with what another heading or column says of each, if that tells the copies of a sample apart."""
    cells, in_columns = table.cells, place.samples_in == "columns"
    if in_columns:
        labels = [heading for k, heading in enumerate(table.headings) if k != place.index]
    else:
        with_text = np.flatnonzero(table.is_text & cells.is_text.any(axis=0))[:MOST_PLACES].tolist()
        labels = [cells.column(j) for j in with_text if j != place.index]
    in_use = picked(options.in_use, [label.name for label in labels])
    labels = [label.take(positions) for label, is_used in zip(labels, in_use, strict=True) if not is_used]
    names = [f"{name}\0{kind}" if name else "" for name, kind in zip(ids, kinds, strict=True)]
    label = telling_apart(names, labels) or next((x for x in labels if in_columns and _lists_kinds(x)), None)
    if label is None:
        return kinds
    # In a column, such values are more often visits, and --where chooses among those.
    is_asked_for = options.layer is not None and bool(matches(label.texts, options.layer))
    if not (in_columns or is_asked_for or any(map(names_values, set(label.texts)))):
        return kinds
    texts = list(map(without_replicate, label.texts)) if options.replicates else label.texts
    if len(set(kinds)) == 1:  # what all share is no part of a kind either
        return texts
    return [" ".join(filter(None, parts)) for parts in zip(kinds, texts, strict=True)]


def _lists_kinds(label: Column) -> bool:
    usual = usual_kinds(filter(None, label.texts))
    return 1 < len(usual) <= len(label.texts) / 2 and 2 * sum(map(surely_names_values, usual)) >= len(usual)


def _heading_of_ids(table: Table, options: ReadOptions) -> Place:
    """The one that --id-column names, or else the one with the most different names."""
    headings = table.headings
    if options.id_column == HEADER:
        return Place(headings[0].name, "", headings[0].texts, "columns")
    if options.id_column is not None and len(headings) > 1:
        k = find([heading.name for heading in headings], table.cells.file, options.id_column, "--id-column")
        return Place(headings[k].name, "", headings[k].texts, "columns", k)
    columns = np.setdiff1d(np.flatnonzero(~table.is_text), [0, *table.outside])

    def merit(k: int) -> tuple[bool, bool, int, bool]:
        label = headings[k].take(columns)
        is_outcome = bool(matches([label.name], options.target or "\0"))
        holds_names = not k or ((label.mostly_text or may_be_identifier(label.name)) and not names_partners(label.name))
        return (
            not is_outcome and not _lists_kinds(label),
            holds_names,
            len(set(label.texts) - {""}),
            names_samples(label.name),
        )

    k = max(range(len(headings)), key=merit)
    return Place(headings[k].name, "", headings[k].texts, "columns", k)
