"""From a table's cells to its measurements, with their samples and features named."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Bools, Ints
from ..._validation.wording import some
from ..assay import Annotations, Assay
from ..lookup import matches
from ..names import is_summary, is_title, names_features, names_samples
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..samples.kinds import choose_kind, names_values, telling_apart, usual_kinds
from ..samples.linking import joined, with_sheet
from ..samples.links import find_link
from ..text.cells import Cells, Column
from ..text.codes import Codes
from .feature_names import checked_names, names_or_ids, naming_label, symbols_beside
from .habits import noting_program, program_of, with_unknown_as_gaps, without_flagged
from .headings import Table, with_headings
from .layout_notes import layout_notes
from .long import pivoted
from .long_shape import long_shape, with_linked_samples
from .programs import Program
from .samples import Samples, linked_samples, places_of_ids, unlinked_samples
from .values import Variables, doubting_first_rows, find_values, refuse_text

_MOST_LABELS = 60  # columns that describe the features, among which their names are sought
_MOST_ID_COLUMNS = 20


def read_table(cells: Cells, sheet: Cells | None, options: ReadOptions) -> Assay:
    options = replace(options, layer=None) if cells.is_layer else options
    program = program_of(cells, options)
    cells = cells.without(Codes.of([*program.missing, *options.missing]))
    table = with_headings(cells, options)
    program = program if program.name else program_of(table.cells, options)
    table = replace(table, cells=without_flagged(noting_program(table.cells, program), program, options))
    described = [*([] if sheet is None else sheet.names), *table.cells.names, *(x.name for x in table.headings)]
    options = options.for_columns(described)
    columns = table.with_distinct_names()
    if (shape := long_shape(columns, program, options)) is not None:
        if sheet is not None and not program.samples:
            shape = with_linked_samples(columns, shape, sheet, options)
        assay = pivoted(columns, shape, program, options)
        return assay if sheet is None else with_sheet(assay, sheet, _for_the_sheet(options, columns, sheet))
    if sheet is None:
        samples = unlinked_samples(table, program, options)
        return _assay(table, samples, samples.positions, program, options)
    link = find_link(cells.file, places_of_ids(table, program, options), sheet, options, program.kinds)
    samples = linked_samples(table, link, program, options)
    used = samples.positions[[k in link.pairs.partners for k in samples.positions.tolist()]]
    return joined(_assay(table, samples, used, program, options), samples.positions, link, sheet, options)


def _for_the_sheet(options: ReadOptions, cells: Cells, sheet: Cells) -> ReadOptions:
    """Less the part of --id-column that named a long table's own column."""
    if not options.id_columns(cells.names):
        return options
    stated = options.id_column or ""
    in_sheet = next((name for name in (stated, stated.partition("=")[0]) if sheet.matches(name)), None)
    return replace(options, id_column=in_sheet)


def samples_in_rows(cells: Cells, options: ReadOptions) -> Assay:
    """For a format that says so."""
    table = Table.plain(cells.without(Codes.of(options.missing)))
    samples = unlinked_samples(table, Program(), replace(options, samples_in="rows", id_column=None))
    return _assay(table, samples, samples.positions, Program(), options)


def samples_in_columns(cells: Cells, options: ReadOptions, columns: Ints, describing: int = 0) -> Assay:
    """For a format that says which `columns` they are, and how many rows describe them. The first has the names."""
    table = Table.plain(cells.without(Codes.of(options.missing))).with_leading_rows(describing)
    samples = Samples(True, columns, [cells.names[j] for j in columns.tolist()], 0)
    return _assay(table, samples, columns, Program(features=(".*",)), options)


def _assay(table: Table, samples: Samples, used: Ints, program: Program, options: ReadOptions) -> Assay:
    """`used` are the positions of the samples that will stay."""
    cells = table.cells
    if not len(samples.positions):
        raise InputError(f"{cells.file} has no column of numbers to use as a sample. It has {some(cells.names, 8)}.")
    labels, unread = _labels_of_features(table, samples, options)
    among_values = np.setdiff1d(np.flatnonzero(~table.is_text), [0, *table.outside])
    judged = labels if samples.in_columns or len(labels) == 1 else [label.take(among_values) for label in labels]
    naming = naming_label(cells.file, judged, samples.kind, program, options)
    if naming is None:
        names = [""] * len(cells.lines)
    elif samples.in_columns:
        names = names_or_ids(labels, naming, options)
    else:
        # In the first column, a further heading has its own label, and no feature's name.
        names = [cells.names[0], *labels[naming].texts[1:]] if naming else labels[naming].texts
    variables = Variables(table, samples, names)
    found = find_values(variables, used, program, options)
    measured, kind_notes = _of_one_kind(variables, found.measured, labels, naming, options)
    if program.repeats_values:
        measured = measured[~_are_copies(variables, measured)]
    symbols = symbols_beside(labels, naming, program)
    needed = options.needed_of(variables.names, measured)
    refuse_text(variables, np.union1d(needed, options.needed_of(symbols or variables.names, measured)), used, options)

    places = (
        [f"row {line}" for line in cells.lines[measured]]
        if samples.in_columns
        else [f"column {j + 1}" for j in measured]
    )
    names = [variables.names[k] for k in measured.tolist()]
    names, name_notes = checked_names(cells.file, names, places, [x.take(measured) for x in labels], naming, options)
    assay = Assay(
        cells.file,
        variables.values,
        samples.positions,
        measured,
        samples.ids or _ids_among(variables, found.labelling),
        names,
        symbols and [symbols[k] for k in measured.tolist()],
        _about_samples(variables, found.describing),
        samples.aliases,
        lines=None if samples.in_columns else cells.lines[samples.positions],
        unread=unread,
    )
    said = layout_notes(table, samples, labels, naming, unread, options)
    assay = assay.noting(*cells.notes, *said, *samples.notes, *kind_notes, *found.notes, *name_notes)
    has_kinds = bool(samples.kind or samples.of_other_kinds.size or kind_notes)
    if options.layer is not None and not has_kinds:
        said_of_layer = f"--layer did nothing: no kinds of value were found in {cells.file}."
        assay = assay.noting(f"{said_of_layer} To leave some columns out, give --drop a pattern.", kind=Kind.CAUTION)
    if samples.in_columns and not program.features:
        assay = assay.noting(*doubting_first_rows(variables, measured, options).notes)
    return with_unknown_as_gaps(assay, program)


def _labels_of_features(table: Table, samples: Samples, options: ReadOptions) -> tuple[list[Column], list[str]]:
    """What describes the features: the headings, or the columns that are no samples. Also the names of them all."""
    if not samples.in_columns:
        return table.headings, [heading.name for heading in table.headings[1:]]
    cells = table.cells
    others = np.setdiff1d(np.arange(len(cells.names)), np.union1d(samples.positions, samples.of_other_kinds)).tolist()
    # Text comes first, since a program's statistics may be hundreds of columns.
    ids = table.headings[samples.id_index or 0].texts
    of_samples = {ids[j] for j in samples.positions.tolist()}
    others = [j for j in others if not j or ids[j] not in of_samples]  # such as a flag beside each of its values
    names = {j: _column_name(table, j, options) for j in others}
    stated = [j for j in others if matches([names[j]], options.feature_column or "\0")]
    chosen = sorted(others, key=lambda j: (j not in stated and j > 0, not table.is_text[j]))[:_MOST_LABELS]
    return [replace(cells.column(j), name=names[j]) for j in sorted(chosen)], list(names.values())


def _column_name(table: Table, j: int, options: ReadOptions) -> str:
    """Under two headers, the first column has two names, such as `Sample` above `Gene`."""
    names = [table.cells.names[j], *(heading.texts[j] for heading in table.headings[1:])]
    stated = [names[k] for k in matches(names, options.feature_column or "\0")]
    of_features = [name for name in names if is_title(name) and names_features(name)]
    return next(iter(stated + of_features), names[0])


def _of_one_kind(
    variables: Variables, measured: Ints, labels: list[Column], naming: int | None, options: ReadOptions
) -> tuple[Ints, list[Note]]:
    """Each feature too may come in several kinds of value, with a label such as `Area` and `RT` beside its name."""
    names = [variables.names[k] for k in measured.tolist()]
    if len(set(names)) == len(names):
        return measured, []
    label = telling_apart(names, (label.take(measured) for k, label in enumerate(labels) if k != naming))
    if label is None:
        return measured, []
    kinds = usual_kinds(filter(None, label.texts))
    if not any(names_values(kind) or is_summary(kind) for kind in kinds) and options.layer not in kinds:
        return measured, []
    kind, notes = choose_kind(label.file, kinds, options)
    # A feature that comes once, such as a covariate, is of every kind.
    is_single = ~pd.Index(names).duplicated(keep=False)
    return measured[(np.array(label.texts, dtype=object) == kind) | is_single], notes


def _are_copies(variables: Variables, measured: Ints) -> Bools:
    rows = pd.DataFrame(variables.numbers(measured).T).assign(name=[variables.names[k] for k in measured.tolist()])
    return np.asarray(rows.duplicated())


def _ids_among(variables: Variables, columns: list[int]) -> list[str] | None:
    likeliest = sorted(columns, key=lambda j: j > 0 and not names_samples(variables.table.cells.names[j]))
    choices = (variables.column(j).texts for j in likeliest[:_MOST_ID_COLUMNS])
    return next((texts for texts in choices if len(set(texts)) == len(texts)), None)


def _about_samples(variables: Variables, describing: Ints) -> list[Annotations]:
    table, samples = variables.table, variables.samples
    file = table.cells.file
    if not samples.in_columns:
        return [Annotations(file, table.cells.names, variables.column)]
    headings = table.headings if len(table.headings) > 1 else []
    # The header's label is that of the column under it, unless it stands in a corner.
    headings = [heading for k, heading in enumerate(headings) if k or table.corner or samples.id_index]
    above = Annotations.of(file, [replace(heading.take(samples.positions), whole=None) for heading in headings])
    rows = describing.tolist()
    return [above, Annotations(file, [variables.names[k] for k in rows], lambda at: variables.column(rows[at]))]
