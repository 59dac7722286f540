"""A table as a CSV, TSV, xlsx or JSON file."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._base.atomic import replacing
from .._base.errors import InputError
from .._base.extras import need
from .._base.numerals import looks_numeric

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")


def check_destination(path: Path, suffixes: Collection[str], inputs: Collection[Path]) -> None:
    """Called before the work, so that none is lost to a mistyped name."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {path}: its name must end in one of {', '.join(suffixes)}.")
    if not path.parent.is_dir() or path.is_dir():
        raise InputError(
            f"Cannot write {path}: " + ("it is a folder." if path.is_dir() else "its folder does not exist.")
        )
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"Cannot write {path}: it is an input of this command.")
    if path.suffix.lower() == ".xlsx":
        need("openpyxl", "excel")


def as_plain(values: pd.Series) -> list[Any]:
    """As JSON can hold them: what is missing or infinite becomes None."""
    absent = values.isna() | (values.dtype.kind == "f" and np.isinf(values))
    return [None if gone else value for value, gone in zip(values.tolist(), absent, strict=True)]


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    if not table.columns.is_unique:
        raise InputError("The names of the columns repeat, which JSON cannot hold. Write .csv, .tsv or .xlsx.")
    return [dict(zip(table, row, strict=True)) for row in _as_rows(table)]


def _as_rows(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    return list(zip(*(as_plain(column) for _, column in table.items()), strict=True))


def write_table(path: Path, sheets: dict[str, pd.DataFrame], record: dict[str, Any] | None) -> None:
    """A workbook gets every sheet, and a text file the first. JSON gets `record`, or else the first's rows."""
    suffix, first = path.suffix.lower(), next(iter(sheets.values()))
    with replacing(path) as scratch:
        if suffix == ".json":
            scratch.write_text(json.dumps(record or as_records(first), indent=2) + "\n", encoding="utf-8")
        elif suffix == ".xlsx":
            _write_workbook(scratch, sheets)
        else:
            text = as_delimited(first, "\t" if suffix == ".tsv" else ",")
            # Excel takes UTF-8 for the local code page unless it is marked.
            scratch.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def as_delimited(table: pd.DataFrame, sep: str) -> str:
    safe = table.set_axis(range(table.shape[1]), axis=1)
    for j in (j for j, kind in enumerate(table.dtypes) if kind.kind not in "biuf"):
        safe[j] = pd.Series([_defuse(_joined(cell)) for cell in safe[j]], table.index, object)
    header = [_defuse(name) for name in table.columns]
    return str(safe.to_csv(index=False, header=header, sep=sep, lineterminator="\n"))


def _defuse(name: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running a name as a formula."""
    risky = isinstance(name, str) and name.lstrip().startswith(("=", "+", "-", "@")) and not looks_numeric(name)
    return f"'{name}" if risky and name.strip("+- ") else name  # signs alone, as in ER status, run nothing


def _joined(cell: Any) -> Any:
    return "; ".join(map(str, cell)) if isinstance(cell, list) else cell


def _write_workbook(path: Path, sheets: dict[str, pd.DataFrame]) -> None:
    openpyxl = need("openpyxl", "excel")
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        rows = [list(table), *_as_rows(table)][title == "warnings" :]
        sheet = book.create_sheet(title)
        try:
            for row in rows:
                sheet.append([_joined(cell) for cell in row])
        except openpyxl.utils.exceptions.IllegalCharacterError:
            raise InputError("A name holds a control character, which xlsx forbids. Write CSV or JSON.") from None
        for cell in (cell for row in sheet for cell in row if isinstance(cell.value, str)):
            cell.data_type, cell.number_format = "s", "@"  # text, also after it is edited
    book.save(path)
