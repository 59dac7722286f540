"""Which way round a table is, where no sheet shows that."""

from itertools import chain

import numpy as np

from ..._base.errors import InputError
from ..._validation.identifiers import unversioned
from ..._validation.wording import some
from ..barcodes import barcode_annotations, split_barcode
from ..lookup import find, matches, name_key
from ..names import may_be_identifier, names_features
from ..read_options import ReadOptions
from .headings import Table
from .programs import Program

MOST_PLACES = 30  # columns of a table in which to look for IDs. SomaScan has some 30 about each sample
LABEL_COLUMNS = 2  # in which a row of labels may have its name


def direction(table: Table, program: Program, options: ReadOptions) -> tuple[str, list[str]]:
    """What is declared comes first: a flag, the target's place, a model's features. Also what to say of a guess."""
    cells = table.cells
    if side := options.samples_in or program.samples_in:
        return side, []
    if options.target is not None:
        return _side_of_target(table, options.target), []
    if options.features:
        return _side_of_features(table, options.features), []
    if options.feature_column is not None and cells.matches(options.feature_column):
        return "columns", []
    if options.id_columns(cells.names):
        return "rows", []
    if not options.inspecting:
        raise InputError(
            f"Name the column of class labels with --target. {cells.file} has {some(cells.names, 8)}. If features are "
            "in rows, name a sample sheet with --labels."
        )
    side = _likely_side(table)
    other = "rows" if side == "columns" else "columns"
    return side, [
        f"Without a target or a sheet, it is a guess that the samples are in {side}; --samples-in {other} turns it."
    ]


def _side_of_target(table: Table, target: str) -> str:
    cells = table.cells
    in_header = cells.matches(target)
    as_heading = [k for k, heading in enumerate(table.headings) if matches([heading.name], target)]
    if as_heading and len(table.headings) > 1:
        # A label in the corner also stands over a column. The outcome is the one of the two that repeats itself.
        down = set(cells.texts(in_header[0])) - {""} if in_header else set()
        across = set(table.headings[as_heading[0]].texts[max(table.corner, 1) :]) - {""}
        is_corner = bool(in_header) and table.headings[0].texts[in_header[0]] != cells.names[in_header[0]]
        if not down or is_corner or (1 < len(across) < len(down) and 2 * len(across) <= len(cells.names)):
            return "columns"
    if not in_header:
        labels = [cells.texts(j) for j in range(min(LABEL_COLUMNS, len(cells.names)))]
        labels += [about.names for about in barcode_annotations(cells.file, cells.names)]
        if any(name_key(target) == text.casefold() for text in chain(*labels)):
            return "columns"
    names = [*cells.names, *(heading.name for heading in table.headings[1:])]
    hint = " If features are in rows, name a sample sheet with --labels."
    j = find(cells.names if in_header else names, cells.file, target, "--target", hint)
    if j == 0 and len(cells.names) > 5 and len(set(cells.names[1:])) == 2:
        raise InputError(f"In {cells.file}, the header itself is a row of labels. Put a row of sample names above it.")
    return "rows"


def _side_of_features(table: Table, features: frozenset[str]) -> str:
    cells = table.cells
    columns = sorted(
        {*range(min(LABEL_COLUMNS, len(cells.names))), *np.flatnonzero(table.is_text)[:MOST_PLACES].tolist()}
    )
    across = len(features.intersection(map(unversioned, chain(*(heading.texts for heading in table.headings)))))
    down = len(features.intersection(map(unversioned, chain(*map(cells.texts, columns)))))
    if across == down:
        found = "both in its header and in its rows" if across else "neither in its header nor in its rows"
        raise InputError(
            f"{cells.file} has the model's features ({some(sorted(features), 3)}) {found}. If they "
            "are there, say where the samples are with --samples-in rows or --samples-in columns."
        )
    return "rows" if across > down else "columns"


def _likely_side(table: Table) -> str:
    """By the first columns' names, or else since a study has more features than samples."""
    cells = table.cells
    if split_barcode(cells.names[-1]):
        return "columns"
    for name in cells.names[:3]:
        if names_features(name):
            return "columns"
        if may_be_identifier(name) and name_key(name) not in ("", "x", "id", "name"):
            return "rows"
    return "columns" if len(cells.lines) > np.sum(~table.is_text) else "rows"
