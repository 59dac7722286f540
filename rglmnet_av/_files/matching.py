"""Joining a sample sheet to a table: by ID, never by position."""

from dataclasses import dataclass

import pandas as pd

from .._base.errors import InputError
from .._validation.wording import some
from .cells import Grid
from .identifiers import is_identifier


@dataclass(frozen=True)
class Link:
    """The sheet's column of IDs, and the table's; None if the table has them in its header."""

    in_sheet: int
    in_table: int | None


def spelled_as(ids: list[str], known: list[str]) -> list[str]:
    """IDs in the case that `known` has them, wherever case tells no two IDs apart."""
    spelling = {name.casefold(): name for name in known}
    if len(spelling) < len(set(known)) or len({name.casefold() for name in ids}) < len(set(ids)):
        return ids
    return [spelling.get(name.casefold(), name) for name in ids]


def find_link(table: Grid, sheet: Grid, choices: list[int]) -> Link:
    """Of the sheet's columns in `choices`, the one that shares the most IDs with the table."""
    places: dict[int | None, list[str]] = {None: table.names}
    for j, name in enumerate(table.names):
        if j == 0 or is_identifier(name, None):
            places[j] = table.texts(j)
    shared = {
        Link(i, place): len(set(spelled_as(sheet.texts(i), ids)) & set(ids) - {""})
        for i in choices
        for place, ids in places.items()
    }
    most = max(shared.values(), default=0)
    if most < 2:
        raise InputError(
            f"No sample ID in {sheet.file} matches {table.file}. The table's header has {some(table.names, 4)}; the "
            f"sheet has {some(sheet.texts(choices[0]) if choices else [], 4)}. Spell the IDs the same in both."
        )

    def is_row_number(link: Link) -> bool:
        counting = ([str(start + i) for i in range(len(sheet.lines))] for start in (0, 1))
        return not sheet.names[link.in_sheet] and sheet.texts(link.in_sheet) in counting

    # Row numbers on both sides would match perfectly, and that is matching by position.
    real = {link: count for link, count in shared.items() if count > 1 and not is_row_number(link)}
    if not real and len(choices) > 1:
        raise InputError(f"Only the row numbers of {sheet.file} match {table.file}. Name the IDs with --id-column.")
    shared = real or shared
    best = [link for link, count in shared.items() if count == max(shared.values())]
    if len({tuple(sheet.texts(link.in_sheet)) for link in best}) > 1:
        names = dict.fromkeys(sheet.names[link.in_sheet] for link in best)
        raise InputError(f"In {sheet.file}, {some(names)} could each hold the IDs. Name one with --id-column.")
    same_name = [
        link for link in best if link.in_table is not None and table.names[link.in_table] == sheet.names[link.in_sheet]
    ]
    return next(iter([link for link in best if link.in_table is None] + same_name + best[::-1]))


def join(
    X: pd.DataFrame, annotations: pd.DataFrame, files: tuple[str, str], left_out: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The samples that are in both, in the table's order."""
    for frame, file in zip((X, annotations), files, strict=True):
        if not frame.index.is_unique:
            repeated = frame.index[frame.index.duplicated()].unique()
            raise InputError(f"Sample ID {some(repeated)} occurs more than once in {file}. Make the IDs unique.")
    for (frame, other), (file, other_file) in (((X, annotations), files), ((annotations, X), files[::-1])):
        if len(alone := frame.index.difference(other.index, sort=False)):
            left_out.append(f"Left out, in {file} but not in {other_file}: sample {some(alone, 100)}.")
    X = X.loc[X.index.isin(annotations.index)]
    return X, annotations.loc[X.index]
