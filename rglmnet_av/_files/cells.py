"""Any supported file as a header and a grid of cells, before the columns are given a meaning."""

import zipfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.extras import need
from .._base.types import Bools, Floats
from .._validation.wording import some
from .numbers import as_text, find_decimal, parse_column
from .text import Rows, read_text

HeaderTest = Callable[[list[str]], bool]


@dataclass(frozen=True)
class Layout:
    """What the user has settled about a file."""

    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Grid:
    file: str
    names: list[str]
    columns: list[Any]  # each an array of strings, or of floats
    lines: list[int]
    decimal: str = "."
    levels: dict[str, list[str]] = field(default_factory=dict)  # the order of R's factors

    def texts(self, column: int) -> list[str]:
        return [as_text(cell) for cell in self.columns[column]]

    def numbers(self, column: int) -> tuple[Floats, Bools]:
        return parse_column(self.columns[column], self.decimal)

    def place(self, row: int, column: int) -> str:
        return f"row {self.lines[row]}, column {self.names[column]!r} of {self.file}"

    def matches(self, name: str) -> list[int]:
        """Columns with this name or, failing that, this name in another case."""
        exact = [j for j, found in enumerate(self.names) if found == name.strip()]
        return exact or [j for j, found in enumerate(self.names) if found.casefold() == name.strip().casefold()]

    def find(self, name: str, flag: str, hint: str = "") -> int:
        found = self.matches(name)
        if len(found) > 1:
            raise InputError(f"{flag} {name!r} matches {len(found)} columns of {self.file}. Rename all but one.")
        if not found:
            raise InputError(f"{flag} {name!r} is not a column of {self.file}, which has {some(self.names, 8)}.{hint}")
        return found[0]


def grid_from_frame(file: str, frame: pd.DataFrame) -> Grid:
    """A table from R. Its row names become a first column without a name, as in write.csv."""
    names, levels = [as_text(name) for name in frame.columns], {}
    columns = []
    for name, (_, column) in zip(names, frame.items(), strict=True):
        if isinstance(column.dtype, pd.CategoricalDtype):
            levels[name] = column.cat.categories.tolist()
        numeric = column.dtype == np.float64
        columns.append(column.to_numpy() if numeric else np.array([as_text(x) for x in column], dtype=object))
    if not isinstance(frame.index, pd.RangeIndex):
        names, columns = ["", *names], [frame.index.to_numpy(dtype=object), *columns]
    if not len(frame):
        raise InputError(f"{file} holds a table without rows.")
    return Grid(file, names, columns, list(range(1, len(frame) + 1)), levels=levels)


def grid_from_file(path: Path, layout: Layout, is_header: HeaderTest, notes: list[str]) -> Grid:
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path} is an old .xls or a password-protected workbook. Save it as .xlsx or CSV.")
    if start == b"PK\x03\x04":
        rows, sep = _read_workbook(path, layout.sheet, is_header), None
    else:
        rows, sep = read_text(path, layout.sep, layout.encoding, notes)
    if len(rows) < 2:
        raise InputError(f"{path} {'has no rows below its header' if rows else 'is empty'}.")
    header = _find_header(path, rows, layout.header_row, is_header)
    end = len(rows)
    while end > header + 2 and _is_footnote(rows[end - 1][1], _filled(rows[header + 1][1])):
        end -= 1
    if skipped := [line for line, _ in rows[:header] + rows[end:]]:
        notes.append(f"Skipped as title or footnote in {path.name}: row {some(skipped)}.")
    names, columns = _square(path, rows[header][1], rows[header + 1 : end])
    decimal = layout.decimal or find_decimal(columns, sep, path.name)
    if decimal == ",":
        notes.append(f"{path.name} was read with decimal commas.")
    return Grid(path.name, names, columns, [line for line, _ in rows[header + 1 : end]], decimal)


def _read_workbook(path: Path, sheet: str | None, is_header: HeaderTest) -> Rows:
    need("openpyxl", "excel")
    try:
        book = pd.read_excel(path, sheet_name=None, header=None, dtype=object, na_filter=False, engine="openpyxl")
    except (KeyError, ValueError, OSError, SyntaxError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is not a readable xlsx workbook ({error}).") from None
    sheets: dict[str, Rows] = {}
    for name, frame in book.items():
        rows = [(i, [as_text(cell) for cell in row]) for i, row in enumerate(frame.to_numpy(), start=1)]
        sheets[name] = [row for row in rows if any(row[1])]
    if sheet is not None:
        if sheet not in sheets:
            raise InputError(f"{path} has no sheet {sheet!r}. It has {some(sheets, 20)}.")
        return sheets[sheet]
    used = [name for name, rows in sheets.items() if rows]
    likely = [name for name in used if any(is_header(row) for _, row in sheets[name][:100])] or used
    if len(likely) > 1:
        raise InputError(f"{path} has several sheets ({some(likely, 20)}). Name one with --sheet or --labels-sheet.")
    return sheets[likely[0]] if likely else []


def _filled(row: list[str]) -> int:
    return sum(1 for cell in row if cell.strip())


def _is_footnote(row: list[str], usual: int) -> bool:
    return _filled(row) < usual - 1 and (_filled(row) == 1 or row[0].startswith("#"))


def _find_header(path: Path, rows: Rows, header_row: int | None, is_header: HeaderTest) -> int:
    """The first row that names what is sought and is as full as the table, else the first that is as full."""
    if header_row is not None:
        for index, (line, _) in enumerate(rows[:-1]):
            if line == header_row:
                return index
        raise InputError(f"--header-row {header_row} of {path} is empty, or has no rows below it.")
    usual = Counter(_filled(row) for _, row in rows[-50:]).most_common(1)[0][0]
    full = [index for index, (_, row) in enumerate(rows[:-1][:200]) if _filled(row) >= usual / 2]
    named = [index for index in full if is_header([cell.strip() for cell in rows[index][1]])]
    wide = [index for index in full if _filled(rows[index][1]) >= usual - 1 and len(rows[index][1]) > 1]
    return next(iter(named + wide), 0)


def _square(path: Path, header: list[str], body: Rows) -> tuple[list[str], list[Any]]:
    """Names and columns of one length, without the columns that are wholly empty."""
    names = [name.strip() for name in header]
    if all(len(row) == len(names) + 1 for _, row in body) and any(row[-1].strip() for _, row in body):
        names.insert(0, "")  # R leaves the row names' column out of the header
    width = len(names)
    needed = max((j + 1 for j, name in enumerate(names) if name), default=0)
    cells = np.full((len(body), width), "", dtype=object, order="F")
    for index, (line, row) in enumerate(body):
        if len(row) < needed or any(map(str.strip, row[width:])):
            raise InputError(
                f"Row {line} of {path} has {len(row)} fields, but the header has {width}. Correct that row, or "
                "if the separator or the header was misjudged, give --sep or --header-row."
            )
        cells[index, : len(row)] = row[:width]
    used = [j for j in range(width) if names[j] or any(map(str.strip, cells[:, j]))]
    return [names[j] for j in used], [cells[:, j] for j in used]
