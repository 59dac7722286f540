"""Which program wrote a table, and what follows from its habits."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ..assay import Annotations, Assay
from ..notes import Aside, Kind
from ..read_options import ReadOptions
from ..text.cells import Cells, Column
from ..text.codes import Codes
from .programs import PROGRAMS, Flag, Program

_FIRST_NAMES, _LAST_NAMES = 100, 40  # a program's own columns stand before or after the measurements
_FIRST_ROWS = 5  # in which headings may show whose the table is


def fitting(pattern: str, names: Sequence[str]) -> list[int]:
    """The names that a program's pattern stands for."""
    if not pattern:
        return []
    fits = re.compile(pattern, re.IGNORECASE).fullmatch
    return [j for j, name in enumerate(names) if fits(name)]


def first_fitting(patterns: Sequence[str], names: Sequence[str], kind: str = "") -> int | None:
    """A name at the level of this `kind` of value comes first, as PEP.GroupingKey does for PEP.Quantity."""
    found = [j for pattern in patterns for j in fitting(pattern, names)]
    level, point, _ = kind.partition(".")
    at_level = [j for j in found if point and names[j].startswith(level + point)]
    if level == "FG":  # Spectronaut names a fragment group by its elution group
        return first_fitting(patterns, names, "EG.")
    return next(iter(at_level + found), None)


def program_of(cells: Cells, options: ReadOptions) -> Program:
    """One without habits, if none is known or the user says that the table lies otherwise."""
    labels = cells.take(np.arange(min(_FIRST_ROWS, len(cells.lines))))
    names = [*cells.names[:_FIRST_NAMES], *cells.names[-_LAST_NAMES:], *labels.texts(0)]
    names += [row[0] for _, row in cells.above]
    for program in PROGRAMS:
        if options.samples_in in (None, program.samples_in) and all(fitting(x, names) for x in program.signature):
            return program
    return Program()


def noting_program(cells: Cells, program: Program) -> Cells:
    if not program.name:
        return cells
    said = [f"{cells.file} is laid out as {program.name} writes it.", program.note]
    said += [f"{code!r} counts as missing." for code in program.missing]
    cells = cells.noting(" ".join(filter(None, said)))
    return cells.noting(program.caution, kind=Kind.CAUTION) if program.caution else cells


def without_flagged(cells: Cells, program: Program, options: ReadOptions) -> Cells:
    """Less the rows that the program marks as no real samples or features. --keep overrides, by a row's name."""
    gone = np.zeros(len(cells.lines), dtype=bool)
    said: dict[tuple[str, Kind], list[str]] = {}
    for flag in program.flags:
        flagged = _flagged(cells, flag) & ~gone
        if not flagged.any():
            continue
        names = np.array(cells.texts(next(iter(fitting(flag.named_by, cells.names)), 0)), dtype=object)
        if not flag.is_kept:
            flagged &= ~options.kept(names.tolist())
            gone |= flagged
        said.setdefault((flag.reason, Kind.CAUTION if flag.is_kept else Kind.PLAIN), []).extend(names[flagged])
    notes = [note for (reason, kind), names in said.items() for note in Aside.of(reason, names, kind)]
    return cells.take(np.flatnonzero(~gone)).noting(*notes)


def _flagged(cells: Cells, flag: Flag) -> np.ndarray:
    flagged = np.zeros(len(cells.lines), dtype=bool)
    if fitting(flag.unless, cells.names):
        return flagged
    for j in fitting(flag.column, cells.names):
        codes, texts = pd.factorize(np.array(cells.texts(j), dtype=object))
        flagged |= np.isin(codes, fitting(flag.value, texts.tolist()))
    return flagged


def with_unknown_as_gaps(assay: Assay, program: Program) -> Assay:
    """The program's codes for a missing value, in what it says of the samples."""

    def cleared(column: Column) -> Column:
        for unknown in program.unknown:
            others = set(column.values[~np.isnan(column.values)].tolist()) - {unknown.code}
            if fitting(unknown.column, [column.name]) and unknown.beside in (None, others):
                column = column.without(Codes(numbers=(unknown.code,)))
        return column

    def clearing(table: Annotations) -> Annotations:
        return replace(table, make=lambda j: cleared(table.make(j)))

    return replace(assay, about=[clearing(table) for table in assay.about]) if program.unknown else assay
