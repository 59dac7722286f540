"""A table's headings: the rows above its measurements, whether they stand above the header or under it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._base.types import Bools, Floats, Ints
from ..lookup import matches, picked
from ..names import describes_samples, is_summary, is_title, names_patients, names_samples, shape_of
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..text.cells import Cells, Column
from .top_rows import DENSE, TopRows

_MOST_RATIO = 2  # between the mean sizes of the first and the later replicates. A judgement


@dataclass(frozen=True)
class Table:
    """`cells` are the rows under the headings. Each heading has a cell for every column; the header is the first."""

    cells: Cells
    headings: list[Column]
    corner: int = 0  # the headings' labels stand just before this column. 0 if they have no blank corner
    outside: frozenset[int] = frozenset()  # the columns beside the block of measurements, as the headings show it
    surely_outside: frozenset[int] = frozenset()  # those of them that the headings' own labels mark off
    is_declared: bool = False  # whether the format says which rows are headings

    @classmethod
    def plain(cls, cells: Cells) -> "Table":
        """With the header as its only heading."""
        return cls(cells, [_heading(cells, cells.header, cells.names)])

    @cached_property
    def has_numbers(self) -> Bools:
        """Of each column. Most show it in the first row."""
        values = self.cells.values
        found = np.asarray(np.isfinite(values[:1]).any(axis=0))
        found[~found] = np.isfinite(values[:, ~found]).any(axis=0)
        return found

    @cached_property
    def is_text(self) -> Bools:
        """Of each column: whether it has as much text as numbers, as an empty one has."""
        cells, found = self.cells, ~self.has_numbers
        mixed = np.flatnonzero(cells.is_text.any(axis=0) & self.has_numbers)
        found[mixed] = cells.is_text[:, mixed].sum(axis=0) >= np.isfinite(cells.values[:, mixed]).sum(axis=0)
        return found

    def with_distinct_names(self) -> Cells:
        """The cells, with the heading above put before each name that repeats, as in `Sample Name` and `Assay Name`."""
        header, *others = self.headings
        above = [heading for heading in others if heading.lines[0] == header.lines[0] - 1]
        if not above:
            return self.cells
        counts = Counter(self.cells.names)
        pairs = zip(above[0].texts, self.cells.names, strict=True)
        names = [f"{group} {name}".strip() if counts[name] > 1 else name for group, name in pairs]
        return replace(self.cells, names=names)

    def with_leading_rows(self, count: int) -> "Table":
        """For a format that says how many rows describe the samples."""
        cells = self.cells
        rows = [_row(cells, i) for i in range(count)]
        rest = cells.take(np.arange(count, len(cells.lines)))
        return replace(self, cells=rest, headings=[*self.headings, *rows], is_declared=True)


def _heading(cells: Cells, line: int, texts: list[str]) -> Column:
    padded = [*texts, *[""] * len(cells.names)][: len(cells.names)]
    column = Column.of(cells.file, padded[0], padded, decimal=cells.decimal)
    return replace(column, lines=np.full(len(padded), line))


def _row(cells: Cells, i: int) -> Column:
    row = cells.row(i, "", np.arange(len(cells.names)))
    return replace(row, name=row.texts[0])


def with_headings(cells: Cells, options: ReadOptions) -> Table:
    body = TopRows(cells)
    count = body.count_headings(options)
    under = [i for i in range(count) if not body.is_declared_feature(i, options)]
    if not under and not cells.above:
        return _with_header_alone(cells, body.measured)
    headings = [_heading(cells, cells.header, cells.names), *(_heading(cells, *row) for row in cells.above)]
    headings += [_row(cells, i) for i in under]
    corner, is_labelled = _corner(headings, body.measured, cells.header)
    header = _header(headings, ~body.measured | (np.arange(len(cells.names)) < corner), corner, options)
    headings = [header, *(heading for heading in headings if heading is not header)]
    first = max(corner, int(np.argmax(body.measured)), 1)
    labelled = [replace(heading, name=_label(heading, first, corner, options)) for heading in headings]
    filled = [_with_spans(heading, first, labelled, options) for heading in labelled]
    names = [next(filter(None, texts), "") for texts in zip(*(heading.texts for heading, _ in filled), strict=True)]
    rest = cells.take(np.setdiff1d(np.arange(len(cells.lines)), under))
    rest = replace(rest, names=names, above=()).noting(*(note for _, notes in filled for note in notes))
    headings = [heading for heading, _ in filled]
    beside, ends = _outside(headings, corner, body.measured)
    surely_outside = beside | frozenset(range(corner if is_labelled else 0))
    return Table(rest, headings, corner, surely_outside | ends | frozenset(range(corner)), surely_outside)


def _with_header_alone(cells: Cells, measured: Bools) -> Table:
    """Each name may be merged across equally many replicates. No other heading bears that out, so the values must."""
    table = Table.plain(cells)
    first = max(int(np.argmax(measured)), 1)
    named = [j for j in range(first, len(cells.names)) if cells.names[j]]
    width = (len(cells.names) - first) // max(len(named), 1)
    if width < 2 or len(named) < 2:
        return table
    if named != list(range(first, len(cells.names), width)):  # unevenly spaced
        return table
    if table.is_text[first:].any() or not _are_alike(cells.values[:, first:], width):
        return table
    names = _spanned(table.headings[0], named).texts
    said = f"Each name in the header of {cells.file} is followed by blanks, and was taken to span {width} replicates."
    return Table.plain(replace(cells, names=names).noting(said, kind=Kind.CAUTION))


def _are_alike(values: Floats, width: int) -> bool:
    """Whether the columns of each span are of one size, as a value and its SD or its p-value are not."""
    sizes = [np.nanmean(np.abs(values[:, k::width])) for k in range(width)]
    return bool(max(sizes) <= _MOST_RATIO * min(sizes))


def _header(headings: list[Column], is_about: Bools, corner: int, options: ReadOptions) -> Column:
    """The declared one, or the one that names the most annotations. Of equals, one with a title such as `Gene`."""
    for heading in headings:
        names = list(filter(None, heading.texts))
        lists_target = bool(matches(names[1:], options.target or "\0")) and heading.mostly_text
        if heading.lines[0] == options.header_row or (lists_target and len(set(names)) == len(heading.texts)):
            return heading
    about = sorted({0, *np.flatnonzero(is_about).tolist()})

    def merit(heading: Column) -> tuple[int | bool, ...]:
        names = {heading.texts[j] for j in about} - {""}
        others = heading.take(np.flatnonzero(~is_about))
        is_title_row = any(map(is_title, names))
        distinct = len(set(others.texts) - {""}) if others.mostly_text or is_title_row else 0
        is_beside_corner = bool(corner and heading.texts[0])
        is_of_samples, is_of_patients = any(map(names_samples, names)), any(map(names_patients, names))
        return len(names), is_beside_corner, is_of_samples, is_title_row, distinct, not is_of_patients

    return max(headings, key=merit)


def _outside(headings: list[Column], corner: int, measured: Bools) -> tuple[frozenset[int], frozenset[int]]:
    """The columns that only a sparse heading names, and those at either end that only the header names."""
    header, first = headings[0], max(corner, 1)
    is_filled = np.array([[bool(text) for text in heading.texts] for heading in headings])
    is_filled[:, :first] = False
    # A heading that is blank over the values names the columns beside them.
    is_sparse = 2 * is_filled.sum(axis=1) < measured[first:].sum()
    beside = np.flatnonzero(is_filled[is_sparse].any(axis=0) & ~is_filled[~is_sparse].any(axis=0)).tolist()
    if first in beside:  # so are those before it, although the headings' labels stand over them
        beside += range(first)
    filled = is_filled[1:][~is_sparse[1:]].any(axis=0)
    inside = np.flatnonzero(filled)
    if len(inside) < 2 or len(inside) < DENSE * (np.ptp(inside) + 1):
        return frozenset(beside), frozenset()
    # A sample or a feature may just lack its annotations, but is then named like the others.
    shapes = {shape_of(header.texts[j]) for j in inside.tolist()}
    ends = [*range(first, inside[0]), *range(inside[-1] + 1, len(filled))]
    unlike = [j for j in ends if "0" not in shape_of(header.texts[j]) or shape_of(header.texts[j]) not in shapes]
    return frozenset(beside), frozenset(unlike)


def _corner(headings: list[Column], measured: Bools, header: int) -> tuple[int, bool]:
    """Headings that start with blanks show where the measurements begin. Also whether they have a label before that."""
    corners = []
    for heading in headings:
        filled = np.flatnonzero([bool(text) for text in heading.texts])
        if len(filled) < 2 or filled[0] == 0:
            continue
        start, following = int(filled[0]), int(filled[1])
        is_label = not measured[start] or describes_samples(heading.texts[start]) or is_summary(heading.texts[start])
        is_label = is_label or bool(heading.is_text[start] and not heading.is_text[filled[1:]].any())
        is_label = is_label or _starts_oddly(heading, filled, headings)
        is_label = is_label and heading.texts.count(heading.texts[start]) == 1
        width = measured[start:].sum()
        if is_label and (2 * len(filled) > width or following == start + 1):
            corners.append((True, start + 1))
        elif heading.lines[0] <= header and len(filled) >= DENSE * width:
            corners.append((False, start))
    labelled = [corner for is_label, corner in corners if is_label]
    if labelled:
        return Counter(labelled).most_common(1)[0][0], True
    return min((corner for _, corner in corners), default=0), False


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
    widths = np.diff([*filled, len(texts)])
    is_outcome = bool(matches([heading.name], options.target or "\0"))
    # Under the header, such a row more often notes what only a few samples have. A row of names just lacks some.
    is_unlikely = heading.lines[0] > headings[0].lines[0] or not is_on_top or any(map(is_title, texts[:first]))
    if is_unlikely and not is_outcome and np.ptp(widths[:-1]):
        return heading, []
    said = f"Row {heading.lines[0]} of {heading.file} has blanks after its cells, which were taken to span them."
    is_used = picked([*options.in_use, *options.keep], [heading.name])[0]
    return _spanned(heading, filled), [Note(said, Kind.CAUTION if is_used else Kind.PLAIN)]


def _spanned(heading: Column, filled: list[int]) -> Column:
    """With each of the `filled` cells repeated up to the next."""
    source: Ints = np.arange(len(heading.texts))
    source[filled[0] :] = np.repeat(filled, np.diff([*filled, len(source)]))
    return replace(heading.take(source), whole=None)
