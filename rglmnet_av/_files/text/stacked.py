"""A file that holds several tables, one under another, as plate readers and mzTab write them. One is read."""

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Bools
from ..._validation.wording import some
from ..notes import Kind
from ..read_options import ReadOptions
from .cells import Cells

_MOST_TABLES = 50
_LEAST_ROWS = 9  # of numbers, in a table. Fewer may be annotations above the real header. A judgement


def first_table(cells: Cells, is_ragged: Bools, options: ReadOptions) -> Cells:
    """The rows that belong to the header. `is_ragged` marks those with another number of fields."""
    repeats, reordered = _repeated_headers(cells)
    others = [*reordered, *_other_headers(cells, is_ragged, options)]
    headers = sorted({*repeats, *others})
    if not headers:
        return cells
    lines = [int(cells.lines[i]) for i in headers]
    if not others and _starts_a_page(cells, repeats[0]):
        rest = cells.take(np.setdiff1d(np.arange(len(cells.lines)), repeats))
        return rest.noting(f"The header of {cells.file} is repeated in row {lines[0]}, and was skipped there.")
    if options.header_row is None:
        raise InputError(
            f"{cells.file} holds several tables, one under another, with headers in rows "
            f"{some([cells.header, *lines], 20)}. Name one with --header-row."
        )
    # The next table's title is in its last rows.
    end = int(np.flatnonzero(_has_numbers(cells)[: headers[0]]).max(initial=0)) + 1
    said = f"Another table starts in row {lines[0]} of {cells.file}, and was not read."
    return cells.take(np.arange(end)).noting(said, kind=Kind.LEFT_OUT)


def _has_numbers(cells: Cells) -> Bools:
    return np.asarray(np.isfinite(cells.values).any(axis=1))


def _repeated_headers(cells: Cells) -> tuple[list[int], list[int]]:
    """The rows that have the header's names in its order, and those that have them in another."""
    named = np.flatnonzero([bool(name) for name in cells.names])[1:][-3:]
    if len(named) < 2:
        return [], []
    names = set(cells.names)
    again = np.flatnonzero(cells.is_text[:, named].all(axis=1))
    for j in named.tolist():
        if len(again):
            texts = cells.texts(j)
            again = again[[texts[i] in names for i in again.tolist()]]
    repeats, reordered = [], []
    for i in again[again > 1].tolist():  # any higher are headings
        row = cells.row(i, "", np.arange(len(cells.names))).texts
        if row != cells.names and sorted(row) == sorted(cells.names):
            reordered.append(i)
        elif all(row[j] == cells.names[j] for j in named.tolist()):
            repeats.append(i)
    return repeats, reordered


def _starts_a_page(cells: Cells, header: int) -> bool:
    """A new page goes on with other rows, where another table has the same ones with other values."""
    names = cells.texts(0)
    first, later = set(names[:header]), set(names[header + 1 :])
    return 2 * len(first & later) < len(first)


def _other_headers(cells: Cells, is_ragged: Bools, options: ReadOptions) -> list[int]:
    """Rows of distinct names that follow an empty line, perhaps with a title, and stand between rows of numbers."""
    after_gap = np.flatnonzero(np.diff(cells.lines) > 1) + 1
    if not len(after_gap) or 2 * len(after_gap) > len(cells.lines):
        return []
    has_numbers = _has_numbers(cells)
    found = []
    for start in after_gap[~has_numbers[after_gap]][:_MOST_TABLES].tolist():
        i = start
        while i < len(cells.lines) and not has_numbers[i] and cells.is_text[i].sum() < min(3, len(cells.names)):
            i += 1  # a line of the title
        if i + 1 >= len(cells.lines) or has_numbers[i] or not has_numbers[i + 1]:
            continue
        fewest = 1 if is_ragged[start] or options.header_row is not None else _LEAST_ROWS
        names = cells.row(i, "", np.arange(len(cells.names))).texts
        words = list(filter(None, names))
        are_names = len(set(words)) == len(words) > 2 and not all(word[0].isdigit() for word in words[1:])
        if are_names and has_numbers[:start].sum() >= fewest and (names != cells.names or is_ragged[start]):
            found.append(i)
    return found
