"""A table's headings: the rows above its measurements, whether they stand above the header or under it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Bools, Ints
from ..lookup import matches, picked
from ..names import describes_samples, is_run, is_summary, is_title, names_samples, shape_of
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..text.cells import Cells, Column
from ..text.codes import is_instrument_code
from ..text.delimited import MOST_HEADINGS
from ..text.numbers import as_text

# These are judgements.
_JUDGED_ROWS = 100  # at most, from the table's lower half, to see what a row of data is like
_JUDGED_LABELS = 40  # columns of annotations, likewise
_MOST_BETWEEN = 8  # rows of numbers between two headings that are then headings too
_LEAST_NUMBERED = 6  # whole numbers that are consecutive, or in the sheet, by more than chance
_DENSE = 0.9  # the share of cells that are filled, in a row or column that is meant to be full


@dataclass(frozen=True)
class Table:
    """`cells` are the rows under the headings. Each heading has a cell for every column; the header is the first."""

    cells: Cells
    headings: list[Column]
    corner: int = 0  # the headings' labels stand just before this column. 0 if they have no blank corner
    outside: frozenset[int] = frozenset()  # the columns beside the block of measurements, as the headings show it

    @classmethod
    def plain(cls, cells: Cells) -> "Table":
        """With the header as its only heading."""
        return cls(cells, [_heading(cells, cells.header, cells.names)])

    @cached_property
    def has_numbers(self) -> Bools:
        """Of each column. Most show it in the first row."""
        values = self.cells.values
        found = np.isfinite(values[:1]).any(axis=0)
        found[~found] = np.isfinite(values[:, ~found]).any(axis=0)
        return np.asarray(found)

    @cached_property
    def is_text(self) -> Bools:
        """Of each column: whether it has as much text as numbers, as an empty one has."""
        cells, found = self.cells, ~self.has_numbers
        mixed = np.flatnonzero(cells.is_text.any(axis=0) & self.has_numbers)
        found[mixed] = cells.is_text[:, mixed].sum(axis=0) >= np.isfinite(cells.values[:, mixed]).sum(axis=0)
        return found

    def with_leading_rows(self, count: int) -> "Table":
        """For a format that says how many rows describe the samples."""
        cells = self.cells
        rows = [_row(cells, i) for i in range(count)]
        return replace(self, cells=cells.take(np.arange(count, len(cells.lines))), headings=[*self.headings, *rows])


def _heading(cells: Cells, line: int, texts: list[str]) -> Column:
    padded = [*texts, *[""] * len(cells.names)][: len(cells.names)]
    column = Column.of(cells.file, padded[0], padded, decimal=cells.decimal)
    return replace(column, lines=np.full(len(padded), line))


def _row(cells: Cells, i: int) -> Column:
    row = cells.row(i, "", np.arange(len(cells.names)))
    return replace(row, name=row.texts[0])


def with_headings(cells: Cells, options: ReadOptions) -> Table:
    cells = _first_table(cells, options)
    body = _Body(cells)
    count = _count_headings(body, options)
    under = [i for i in range(count) if not _is_declared_feature(body, i, options)]
    if not under and not cells.above:
        return Table.plain(cells)
    headings = [_heading(cells, cells.header, cells.names), *(_heading(cells, *row) for row in cells.above)]
    headings += [_row(cells, i) for i in under]
    corner = _corner(headings, body.measured, cells.header)
    header = _header(headings, ~body.measured | (np.arange(len(cells.names)) < corner), corner)
    headings = [header, *(heading for heading in headings if heading is not header)]
    first = max(corner, int(np.argmax(body.measured)), 1)
    labelled = [replace(heading, name=_label(heading, first, corner, options)) for heading in headings]
    filled = [_with_spans(heading, first, labelled, options) for heading in labelled]
    names = [next(filter(None, texts), "") for texts in zip(*(heading.texts for heading, _ in filled), strict=True)]
    rest = cells.take(np.setdiff1d(np.arange(len(cells.lines)), under))
    rest = replace(rest, names=names, above=()).noting(*(note for _, notes in filled for note in notes))
    headings = [heading for heading, _ in filled]
    return Table(rest, headings, corner, _outside(headings, corner, body.measured))


def _header(headings: list[Column], is_about: Bools, corner: int) -> Column:
    """The heading that names the most columns of annotations. Of equals, one with a title such as `Gene`."""
    about = sorted({0, *np.flatnonzero(is_about).tolist()})

    def merit(heading: Column) -> tuple[int | bool, ...]:
        names = {heading.texts[j] for j in about} - {""}
        others = heading.take(np.flatnonzero(~is_about))
        names_columns = others.mostly_text and 2 * len(set(others.texts)) > len(others.texts)
        titles = any(map(names_samples, names)), any(map(is_title, names))
        return len(names), bool(corner and heading.texts[0]), *titles, names_columns

    return max(headings, key=merit)


def _outside(headings: list[Column], corner: int, measured: Bools) -> frozenset[int]:
    """Those before the corner, and those at either end that every heading but the header leaves blank."""
    header, first = headings[0], max(corner, 1)
    is_filled = np.array([[bool(text) for text in heading.texts] for heading in headings])
    is_filled[:, :first] = False
    # A heading that is blank over the values names the columns beside them.
    is_sparse = 2 * is_filled.sum(axis=1) < measured[first:].sum()
    beside = np.flatnonzero(is_filled[is_sparse].any(axis=0) & ~is_filled[~is_sparse].any(axis=0)).tolist()
    filled = is_filled[1:][~is_sparse[1:]].any(axis=0)
    inside = np.flatnonzero(filled)
    if len(inside) < 2 or len(inside) < _DENSE * (np.ptp(inside) + 1):
        return frozenset([*range(corner), *beside])
    # A sample or a feature may just lack its annotations, but is then named like the others.
    shapes = {shape_of(header.texts[j]) for j in inside.tolist()}
    ends = [*range(first, inside[0]), *range(inside[-1] + 1, len(filled))]
    unlike = [j for j in ends if "0" not in shape_of(header.texts[j]) or shape_of(header.texts[j]) not in shapes]
    return frozenset([*range(corner), *beside, *unlike])


def _first_table(cells: Cells, options: ReadOptions) -> Cells:
    """Where the header comes again, either a new page starts or another table does, with other values."""
    named = np.flatnonzero([bool(name) for name in cells.names])[1:][-3:]
    again = np.flatnonzero(cells.is_text[:, named].all(axis=1)) if len(named) > 1 else np.arange(0)
    for j in named.tolist():
        if len(again):
            again = again[np.array(cells.texts(j), dtype=object)[again] == cells.names[j]]
    again = again[again > 1]  # any higher are headings
    if not len(again):
        return cells
    names = cells.texts(0)
    first, later = set(names[: again[0]]), set(names[again[0] + 1 :])
    lines = [int(line) for line in cells.lines[again]]
    if 2 * len(first & later) < len(first):
        rest = cells.take(np.setdiff1d(np.arange(len(names)), again))
        return rest.noting(f"The header of {cells.file} is repeated in row {lines[0]}, and was skipped there.")
    if options.header_row is None:
        raise InputError(
            f"{cells.file} holds several tables, one under another, with headers in rows {cells.header}, "
            f"{', '.join(map(str, lines[:20]))}. Name one with --header-row."
        )
    # The next table's title is in its last rows.
    end = int(np.flatnonzero(np.isfinite(cells.values[: again[0]]).any(axis=1)).max(initial=0)) + 1
    return cells.take(np.arange(end)).noting(
        f"Another table starts in row {lines[0]} of {cells.file}, and was not read."
    )


class _Body:
    """What the rows of data are like, judged by the table's lower half, where there are no headings."""

    def __init__(self, cells: Cells) -> None:
        count = len(cells.lines)
        lower = np.arange(count // 2, count)[:_JUDGED_ROWS]
        self.cells = cells
        self.top = cells.take(np.arange(min(MOST_HEADINGS, count - 1)))
        self.lower = cells.take(lower)
        self.measured = ~self.lower.mostly_text()
        # The first column may name its rows by numbers.
        self.labels = sorted({0, *np.flatnonzero(self.lower.is_text.any(axis=0) & ~self.measured).tolist()})[
            :_JUDGED_LABELS
        ]
        self.above = {j: self.top.texts(j) for j in self.labels}
        self.below = {j: self.lower.texts(j) for j in self.labels}
        self.full = [j for j, texts in self.below.items() if sum(map(bool, texts)) >= _DENSE * len(texts)]
        self.values = np.flatnonzero(self.measured & (np.arange(len(cells.names)) > 0))

    def label(self, i: int) -> str:
        return next(filter(None, (self.above[j][i] for j in self.labels)), "")

    def is_like_data(self, i: int) -> bool:
        """Whether its annotations are all there, and one is such as the rows below have."""
        if not self.full or not all(self.above[j][i] for j in self.full):
            return False
        for j in self.full:
            text, others = self.above[j][i], self.below[j]
            shape = shape_of(text)
            if "0" in shape and 2 * sum(shape_of(other) == shape for other in others) > len(others):
                return True
            if text in others and text.casefold() not in ("na", "nan", "-", "-666") and i < len(self.cells.lines) // 2:
                return True
        return False

    def holds_words(self, i: int) -> bool:
        """Whether it has text over the measurements, other than a code for a missing one."""
        numbers = np.isfinite(self.top.values[i, self.values]).sum()
        if self.top.is_text[i, self.values].sum() <= numbers:
            return False
        words = set(self.top.words_at(np.array([i]), self.values))
        codes = self.lower.words_at(
            np.flatnonzero(np.isfinite(self.lower.values[:, self.values]).any(axis=1)), self.values
        )
        return not all(word in codes or is_instrument_code(word) for word in words)

    def has_blank_corner(self, i: int) -> bool:
        """Whether it lacks the annotations that every row of data has."""
        blank = [j for j in self.full if not self.above[j][i]]
        if self.full[:1] != blank[:1] or not blank:
            return False
        first_value = int(np.argmax(np.isfinite(self.top.values[i]) & self.measured))
        is_labelled = bool(self.top.is_text[i, : max(first_value, 1)].any())
        label_is_out_of_place = bool((self.top.is_text[i, :first_value] & self.measured[:first_value]).any())
        if is_labelled and (not self.cells.names[blank[0]] or label_is_out_of_place):
            return True
        before = [j for j in blank if j < self.values[-1]]
        has_numbered_name = bool(np.isfinite(self.top.values[i, : max(before, default=0)]).any())
        return len(blank) > 1 and 2 * len(blank) >= len(self.full) and not has_numbered_name

    def is_named_unlike_data(self, i: int) -> bool:
        """Whether it lacks an annotation beside the values, and is called in words as no row of data is."""
        label = self.label(i)
        if not label or "0" in shape_of(label):
            return False
        column = next(j for j in self.labels if self.above[j][i])
        if shape_of(label) in map(shape_of, self.below[column]):
            return False
        ends = [j for j in (1, len(self.cells.names) - 1) if np.isfinite(self.lower.values[:, j]).all()]
        lacks_number = any(np.isnan(self.top.values[i, j]) and not self.top.is_text[i, j] for j in ends)
        has_others = np.isfinite(self.top.values[i, self.values]).mean() > 0.5
        return has_others and (lacks_number or not all(self.above[j][i] for j in self.full))

    def numbers_columns(self, i: int, known_ids: frozenset[str]) -> bool:
        """Whether its numbers are IDs or an order: under a title such as `Gene`, in the sheet, or consecutive."""
        if any(is_title(texts[i]) and texts.count(texts[i]) == 1 for texts in self.above.values()):
            return True
        numbers = np.unique(self.top.values[i, self.values])
        numbers = numbers[np.isfinite(numbers)]
        if len(numbers) < max(_LEAST_NUMBERED, _DENSE * len(self.values)) or (numbers % 1).any():
            return False
        are_ranks = is_run(np.unique(self.lower.values[-1, self.values]))
        in_sheet = sum(as_text(number) in known_ids for number in numbers.tolist())
        return (is_run(numbers) and not are_ranks) or in_sheet >= _DENSE * len(numbers)

    def names_annotations(self, i: int) -> bool:
        """Whether it has no values, and names the columns that the header leaves blank."""
        if np.isfinite(self.top.values[i, self.values]).any():
            return False
        named = [bool(self.cells.names[j]) for j in np.flatnonzero(self.top.is_text[i]).tolist()]
        return named.count(False) > named.count(True) or (i > 0 and False in named)


def _count_headings(body: _Body, options: ReadOptions) -> int:
    """How many of the first rows are headings. All above a heading are, since the measurements are one block."""
    count, rows = 0, len(body.cells.lines)
    if not len(body.values):
        return 0
    for i in range(len(body.top.lines)):
        if body.is_like_data(i):
            break
        label, between = body.label(i), i - count
        is_alone = all(texts.count(label) < 2 for texts in body.above.values())
        signs = body.holds_words, body.has_blank_corner, body.names_annotations, body.is_named_unlike_data
        is_heading = any(sign(i) for sign in signs) or body.numbers_columns(i, options.known_ids)
        if is_heading or (is_alone and _is_named(label, options)):
            if between < rows - i - 1:  # or else it is a row of labels at the foot
                count = i + 1
        elif label in options.known_ids or between >= _MOST_BETWEEN:
            break
        elif (not between and label and is_alone and (describes_samples(label) or is_summary(label))) or (
            not between and not np.isfinite(body.top.values[i, body.values]).any() and not label
        ):
            count = i + 1
    return count


def _is_named(label: str, options: ReadOptions) -> bool:
    return picked([*options.named, *filter(None, [options.id_column, options.feature_column])], [label])[0]


def _is_declared_feature(body: _Body, i: int, options: ReadOptions) -> bool:
    """A row of numbers that --keep or a model names stays among the measurements, if its name is in the usual place."""
    name = body.above[0][i]
    return bool(name) and bool(options.kept([name])[0]) and not body.holds_words(i)


def _corner(headings: list[Column], measured: Bools, header: int) -> int:
    """Headings that start with blanks show where the measurements begin: after their label, if they have one."""
    corners = []
    for heading in headings:
        filled = np.flatnonzero([bool(text) for text in heading.texts])
        if len(filled) < 2 or filled[0] == 0:
            continue
        start, following = int(filled[0]), int(filled[1])
        is_label = not measured[start] or describes_samples(heading.texts[start]) or is_summary(heading.texts[start])
        is_label = is_label or bool(heading.is_text[start] and not heading.is_text[filled[1:]].any())
        is_label = is_label or _starts_oddly(heading, filled, headings)
        is_dense = len(filled) >= _DENSE * measured[start:].sum()
        if is_label and (is_dense or following == start + 1):
            corners.append((True, start + 1))
        elif heading.lines[0] <= header and is_dense:
            corners.append((False, start))
    labelled = [corner for is_label, corner in corners if is_label]
    if labelled:
        return Counter(labelled).most_common(1)[0][0]
    return min((corner for _, corner in corners), default=0)


def _starts_oddly(heading: Column, filled: Ints, headings: list[Column]) -> bool:
    """Whether its first cell is unique among values that repeat, over a column that is named unlike the rest."""
    first, *others = (heading.texts[j] for j in filled.tolist())
    if first in others or 2 * len(set(others)) > len(others):
        return False
    for other in (other for other in headings if other.texts[0]):
        shape, *shapes = (shape_of(other.texts[j]) for j in filled.tolist())
        if shape not in shapes:
            return True
    return False


def _label(heading: Column, first: int, corner: int, options: ReadOptions) -> str:
    """What a heading is called: a cell of it before the measurements, or else its row."""
    cells = heading.texts[:first]
    # Metabolon shares the corner between a row's label and a column's name, with a run of spaces between them.
    cells[-1] = re.split(r"\s{2,}", cells[-1])[0]
    for name in [*options.in_use, *options.keep, *filter(None, [options.id_column, options.feature_column])]:
        found = matches(cells, name)
        if found and (len(list(filter(None, cells))) == 1 or found[0] in (0, first - 1)):
            return cells[found[0]]
    if corner and cells[-1]:
        return cells[-1]
    return next(filter(None, cells), f"row {heading.lines[0]}")


def _with_spans(heading: Column, first: int, headings: list[Column], options: ReadOptions) -> tuple[Column, list[Note]]:
    """A cell that was merged across columns has its text in the first of them. This gives it to the others."""
    texts = heading.texts
    filled = [j for j in range(first, len(texts)) if texts[j]]
    if not filled or 2 * len(filled) > len(texts) - filled[0] + 2:
        return heading, []
    values = [texts[j] for j in filled]
    is_on_top = any(other.lines[0] > heading.lines[0] for other in headings)
    never_again = len(set(values)) == len(values)
    always_changes = all(one != next_one for one, next_one in pairwise(values))
    if len(filled) < 2 or not (never_again or (is_on_top and always_changes)) or filled[-1] - filled[0] < len(filled):
        return heading, []
    source: Ints = np.arange(len(texts))
    source[filled[0] :] = np.repeat(filled, np.diff([*filled, len(texts)]))
    said = f"Row {heading.lines[0]} of {heading.file} has blanks after its cells. Each cell was taken to span those columns."
    is_outcome = options.target is not None and bool(matches([heading.name], options.target))
    return replace(heading.take(source), whole=None), [Note(said, Kind.CAUTION if is_outcome else Kind.PLAIN)]
