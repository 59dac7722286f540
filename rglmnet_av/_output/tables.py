"""A selection as a CSV, TSV, xlsx or JSON file."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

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


def write_table(path: Path, table: pd.DataFrame, record: dict[str, Any]) -> None:
    """`record` is the whole result, as JSON has it."""
    suffix = path.suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".json":
            scratch.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
        elif suffix == ".xlsx":
            _write_workbook(scratch, table, record["warnings"])
        else:
            safe = table.assign(feature=[_defuse(name) for name in table["feature"]])
            text = safe.to_csv(index=False, sep="\t" if suffix == ".tsv" else ",", lineterminator="\n")
            # Excel takes UTF-8 for the local code page unless it is marked.
            scratch.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def _defuse(name: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running a name as a formula."""
    risky = isinstance(name, str) and name.lstrip().startswith(("=", "+", "-", "@")) and not looks_numeric(name)
    return f"'{name}" if risky else name


def _write_workbook(path: Path, table: pd.DataFrame, warnings: list[str]) -> None:
    openpyxl = need("openpyxl", "excel")
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "features"
    try:
        for row in [table.columns.tolist(), *table.to_numpy(dtype=object).tolist()]:
            sheet.append(row)
    except openpyxl.utils.exceptions.IllegalCharacterError:
        raise InputError("A feature's name holds a control character, which xlsx forbids. Write CSV or JSON.") from None
    for cell in sheet["A"]:
        cell.data_type, cell.number_format = "s", "@"  # text, also after it is edited
    if warnings:
        notes = book.create_sheet("warnings")
        for message in warnings:
            notes.append([message])
    book.save(path)
