"""From a scientist's files to features and labels."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from .._base.errors import DataWarning, InputError, warn
from .._base.numerals import looks_numeric
from .._r import tables
from .._validation.wording import some
from .cells import Grid, HeaderTest, Layout, grid_from_file, grid_from_frame
from .classes import read_labels
from .dataset import Dataset
from .features import complete_features, kept_column, samples_in_columns, samples_in_rows
from .matching import find_link, join, spelled_as

_R_SUFFIXES = (".rds", ".rdata", ".rda")


@dataclass(frozen=True)
class _Wanted:
    """The columns that the user named, and what is to be said about the reading."""

    target: str | None
    id_column: str | None
    keep: list[str]
    drop: list[str]
    notes: list[str]
    left_out: list[str]


def read_data(
    path: str | os.PathLike[str],
    target: str | None = None,
    labels: str | os.PathLike[str] | None = None,
    *,
    id_column: str | None = None,
    keep: Iterable[str] = (),
    drop: Iterable[str] = (),
    drop_incomplete: bool = False,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    labels_sheet: str | None = None,
    object: str | None = None,
) -> Dataset:
    """Read CSV or TSV (also gzipped), xlsx, .rds or .RData.

    target: the column of class labels: in the file, its ExpressionSet's phenotypes, or the sample sheet.
    labels: a sample sheet. With one, the file may have its features in rows.
    id_column: the column of sample IDs; in the sample sheet, if there is one.
    keep: columns to make features of, though they look like IDs, hold two-valued text or are in the sheet.
    drop: features to leave out.
    drop_incomplete: leave out samples without a label and features with missing values.

    The other arguments settle what is otherwise detected; `object` names an object in an .RData file.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal takes . or , and not {decimal!r}.")
    wanted = _Wanted(target, id_column, _as_list(keep), _as_list(drop), [], [])
    path, layout = _existing(path), Layout(sep, decimal, encoding, header_row, sheet)
    from_r = tables.from_file(path, object) if path.suffix.lower() in _R_SUFFIXES else None
    lines = None

    def table(is_header: HeaderTest) -> Grid:
        if from_r is not None:
            return grid_from_frame(path.name, from_r.table)
        return grid_from_file(path, layout, is_header, wanted.notes)

    if labels is not None:
        sheet_grid = _read_sheet(_existing(labels), Layout(encoding=encoding, sheet=labels_sheet), wanted)
        cells = {text for j in range(len(sheet_grid.names)) for text in sheet_grid.texts(j)}
        cells = {text for text in cells if text and not looks_numeric(text)}  # a row of data may hold any number
        X, annotations = _with_sheet(
            table(lambda row: len(cells.intersection(row)) > len(row) / 2 > 2), sheet_grid, wanted
        )
    elif from_r is not None and from_r.phenotypes is not None:
        X, phenotypes = from_r.table, grid_from_frame(f"the phenotypes of {path.name}", from_r.phenotypes)
        annotations = _annotations(phenotypes, _find_target(phenotypes, target), wanted).set_axis(X.index)
    else:
        grid = table(_names(target))
        X, annotations = _one_table(grid, wanted)
        lines = grid.lines
    X, y = _assemble(
        X,
        annotations,
        path.name if labels is None else f"{path.name} or its sample sheet",
        lines,
        drop_incomplete,
        wanted,
    )
    for message in wanted.left_out:
        warn(message, DataWarning)
    return Dataset(X, y, path.name, wanted.notes + wanted.left_out)


def _as_list(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else [str(name) for name in names]


def _existing(path: str | os.PathLike[str]) -> Path:
    found = Path(path).expanduser()
    if not found.is_file():
        raise InputError(f"{found} is a folder, not a file." if found.is_dir() else f"The file {found} does not exist.")
    return found


def _names(column: str | None) -> HeaderTest:
    return lambda row: column is not None and column.strip().casefold() in map(str.casefold, row)


def _read_sheet(path: Path, layout: Layout, wanted: _Wanted) -> Grid:
    if path.suffix.lower() in _R_SUFFIXES:
        return grid_from_frame(path.name, tables.from_file(path).table)
    return grid_from_file(path, layout, _names(wanted.target), wanted.notes)


def _find_target(grid: Grid, target: str | None, hint: str = "") -> int:
    if target is None:
        raise InputError(f"Name the column of class labels with --target. {grid.file} has {some(grid.names, 8)}.{hint}")
    return grid.find(str(target), "--target", hint)


def _annotations(grid: Grid, target: int, wanted: _Wanted) -> pd.DataFrame:
    """The labels, then the kept columns that this grid has."""
    kept = dict.fromkeys(grid.find(name, "--keep") for name in wanted.keep if grid.matches(name))
    if target in kept:
        raise InputError(f"{grid.names[target]!r} is the target, so it cannot also be a feature.")
    return pd.concat(
        [read_labels(grid, target, wanted.notes), *(kept_column(grid, j, wanted.notes) for j in kept)], axis=1
    )


def _one_table(grid: Grid, wanted: _Wanted) -> tuple[pd.DataFrame, pd.DataFrame]:
    target = _find_target(grid, wanted.target, " If features are in rows, name a sample sheet with --labels.")
    if target == 0 and len(grid.names) > 5 and len(set(grid.names[1:])) == 2:
        raise InputError(
            f"In {grid.file}, {wanted.target!r} is a row of labels, not a column. Move the labels to a sample sheet "
            "with one row per sample, and name it with --labels."
        )
    annotations = _annotations(grid, target, wanted)
    id_column = None if wanted.id_column is None else grid.find(wanted.id_column, "--id-column")
    X = _in_rows(grid, {target}, id_column, wanted)
    return X, annotations.set_axis(X.index)


def _in_rows(grid: Grid, skip: set[int], id_column: int | None, wanted: _Wanted) -> pd.DataFrame:
    kept = {j for name in wanted.keep for j in grid.matches(name)}
    texts = {j for j in kept if grid.numbers(j)[1].any()}
    dropped = {j for name in wanted.drop for j in grid.matches(name)}
    wanted.drop[:] = [name for name in wanted.drop if not grid.matches(name)]
    X = samples_in_rows(grid, skip | texts | dropped, kept, id_column, wanted.notes)
    return pd.concat([X, *(kept_column(grid, j, []).set_axis(X.index) for j in sorted(texts))], axis=1)


def _with_sheet(table: Grid, sheet: Grid, wanted: _Wanted) -> tuple[pd.DataFrame, pd.DataFrame]:
    target = None if wanted.target is None else _find_target(sheet, wanted.target)
    choices = [j for j in range(len(sheet.names)) if j != target]
    link = find_link(
        table, sheet, choices if wanted.id_column is None else [sheet.find(wanted.id_column, "--id-column")]
    )
    if target is None:
        target = 1 - link.in_sheet if len(sheet.names) == 2 else _find_target(sheet, None)
    ids = spelled_as(sheet.texts(link.in_sheet), table.names if link.in_table is None else table.texts(link.in_table))
    annotations = _annotations(sheet, target, wanted).set_axis(ids)
    if link.in_table is None:
        X = samples_in_columns(table, set(ids), wanted.notes)
    else:  # a copy of the labels in the table would be a perfect feature
        X = _in_rows(table, set(table.matches(sheet.names[target])), link.in_table, wanted)
        X = X.set_axis(table.texts(link.in_table))
    return join(X, annotations, (table.file, sheet.file), wanted.left_out)


def _assemble(
    X: pd.DataFrame,
    annotations: pd.DataFrame,
    file: str,
    lines: list[int] | None,
    drop_incomplete: bool,
    wanted: _Wanted,
) -> tuple[pd.DataFrame, pd.Series]:
    y, extra = annotations.iloc[:, 0], annotations.iloc[:, 1:]
    if len(new := extra.columns.difference(X.columns, sort=False)):
        X = pd.concat([X, extra[new]], axis=1)
    known = {str(name).casefold() for name in X.columns}
    if unknown := [name for name in wanted.keep + wanted.drop if name.strip().casefold() not in known]:
        raise InputError(f"There is no column {some(unknown)} in {file}.")
    if wanted.drop:
        X = X.loc[:, ~X.columns.str.casefold().isin([name.casefold() for name in wanted.drop])]
    if (unlabelled := y.isna().to_numpy()).any():
        who = (
            f"sample {some(X.index[unlabelled], 20)}"
            if lines is None
            else f"row {some(pd.Index(lines)[unlabelled], 20)}"
        )
        if not drop_incomplete:
            raise InputError(f"{y.name!r} is missing for {who}. Fill it in, or leave those out with --drop-incomplete.")
        wanted.left_out.append(f"Left out for a missing label: {who}.")
        X, y = X.loc[~unlabelled], y.loc[~unlabelled]
    X = complete_features(X, file, drop_incomplete, lines, wanted.left_out)
    if not X.shape[1]:
        raise InputError(" ".join([f"{file} has no column of numbers to use as a feature.", *wanted.notes]))
    return X, y.astype("int64") if y.dtype == "Int64" else y
