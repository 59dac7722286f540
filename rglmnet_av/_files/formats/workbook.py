"""Excel and OpenDocument workbooks, read by calamine. A worksheet is then treated as any plain table."""

import csv
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path
from string import ascii_uppercase
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ..._base.errors import InputError
from ..._base.extras import need
from ..._validation.wording import some
from ..notes import Kind
from ..read_options import ReadOptions
from ..text.cells import Cells
from ..text.delimited import header_test, read_delimited, sample_rows
from ..text.numbers import as_text
from ..text.source import BLOCK, Source, check_memory

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"  # OpenDocument's namespace for spreadsheets


def recognises(source: Source, options: ReadOptions) -> bool:
    return source.start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(source: Source, options: ReadOptions) -> Cells:
    calamine = need("python_calamine", "excel")
    path, wanted = source.path, options.sheet
    flag = "--labels-sheet" if options.is_sheet else "--sheet"
    try:
        with source.on_disk() as plain, plain.open("rb") as file:
            spans: dict[str, list[_Merge]] = {}
            if zipfile.is_zipfile(plain):
                with zipfile.ZipFile(plain) as archive:
                    check_memory(path.name, 3.0 * sum(item.file_size for item in archive.infolist()))
                    spans = _open_document_merges(archive)
            book = calamine.CalamineWorkbook.from_filelike(file)
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(f"{path} has no sheet {wanted!r}. {flag} takes one of {some(book.sheet_names, 20)}.")
        sheets = {}
        for name in book.sheet_names:
            if wanted in (None, name):
                sheet = book.get_sheet_by_name(name)
                sheets[name] = _Worksheet(path, sheet, spans.get(name) or _excel_merges(sheet))
    except (calamine.CalamineError, zipfile.BadZipFile, ElementTree.ParseError) as error:
        raise InputError(
            f"{path} is not a readable xlsx workbook ({error}). If it has a password, remove that."
        ) from None
    heads = {name: sample_rows(sheet.head, "\t") for name, sheet in sheets.items()}
    used, is_header = [name for name, rows in heads.items() if rows], header_test(options)
    likely = [name for name in used if any(is_header(row) for _, row in heads[name][:100])] or used
    if len(likely) > 1:
        raise InputError(f"{path} has several sheets ({some(likely, 20)}). Name one with {flag}.")
    if not likely:
        raise InputError(f"{path} is empty.")
    worksheet = sheets[likely[0]]
    return _noting_merges(read_delimited(worksheet, options), worksheet.filled)


class _Merge(NamedTuple):
    """Cells merged down one column. Rows and columns count from 0, and `last` is included."""

    column: int
    first: int
    last: int

    def __str__(self) -> str:
        """As a spreadsheet names it, such as B2:B21."""
        letters = ""
        number = self.column + 1
        while number:
            number, letter = divmod(number - 1, len(ascii_uppercase))
            letters = ascii_uppercase[letter] + letters
        return f"{letters}{self.first + 1}:{letters}{self.last + 1}"


def _excel_merges(sheet: Any) -> list[_Merge]:
    """A range that spans columns is a title or a heading, and is left in its first cell."""
    ranges = sheet.merged_cell_ranges or []
    return [_Merge(left, top, bottom) for (top, left), (bottom, right) in ranges if left == right]


def _open_document_merges(archive: zipfile.ZipFile) -> dict[str, list[_Merge]]:
    """By worksheet. calamine reports only Excel's."""
    if "content.xml" not in archive.namelist():
        return {}
    content = archive.read("content.xml")
    if b"number-rows-spanned" not in content:
        return {}
    merges: dict[str, list[_Merge]] = {}
    found: list[_Merge] = []
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table-row":
            found += _merges_from(element, row)
            row += _count(element, "rows-repeated")
            element.clear()
        elif element.tag == f"{_TABLE}table":
            merges[element.get(f"{_TABLE}name", "")] = found
            found = []
            row = 0
    return merges


def _merges_from(cells: ElementTree.Element, row: int) -> Iterator[_Merge]:
    column = 0
    for cell in cells:
        height = _count(cell, "rows-spanned")
        if height > 1 and _count(cell, "columns-spanned") == 1:
            yield _Merge(column, row, row + height - 1)
        column += _count(cell, "columns-repeated")


def _count(element: ElementTree.Element, what: str) -> int:
    given = element.get(f"{_TABLE}number-{what}", "")
    return int(given) if given.isdecimal() else 1


def _noting_merges(cells: Cells, filled: dict[_Merge, Any]) -> Cells:
    """Labels, IDs and ages are merged to save typing. A fraction is more likely a measurement, made only once."""
    measured = [str(merge) for merge, value in filled.items() if isinstance(value, float) and not value.is_integer()]
    if filled:
        cells = cells.noting(f"In {cells.file}, merged cells gave their value to each row: {some(map(str, filled))}.")
    if measured:
        caution = (
            f"In {cells.file}, the merged cells {some(measured)} look like measurements, and now count once for each "
            "of their rows. If they were measured only once, those rows are not independent."
        )
        cells = cells.noting(caution, kind=Kind.CAUTION)
    return cells


class _Worksheet(Source):
    """`filled` has the merged cells whose value has been given to further rows, once those are read."""

    sep = "\t"

    def __init__(self, path: Path, sheet: Any, merges: list[_Merge]) -> None:
        super().__init__(path)
        self._sheet = sheet
        self._merges_by_row: dict[int, list[_Merge]] = {}
        for merge in merges:
            self._merges_by_row.setdefault(merge.first, []).append(merge)
        self.filled: dict[_Merge, Any] = {}

    def blocks(self) -> Iterator[bytes]:
        if not self._sheet.height:
            return
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        for number, row in enumerate(self._rows(), 1):
            writer.writerow([_typed(cell) for cell in row])
            if text.tell() > BLOCK:
                self.share = number / (self._sheet.end[0] + 1)
                yield text.getvalue().encode()
                text.seek(0)
                text.truncate()
        self.share = 1.0
        yield text.getvalue().encode()

    def _rows(self) -> Iterator[list[Any]]:
        """With a merged cell's value in each of its rows."""
        last_column = self._sheet.end[1]
        above: dict[_Merge, Any] = {}
        for number, row in enumerate(self._sheet.iter_rows()):
            left = last_column + 1 - len(row)  # calamine leaves out the empty columns before the first cell
            above = {merge: value for merge, value in above.items() if merge.last >= number}
            # A row with nothing of its own only makes the one above it taller, and is no further sample.
            if above and any(cell != "" for cell in row):
                for merge, value in above.items():
                    if row[merge.column - left] == "":
                        row[merge.column - left] = value
                        self.filled[merge] = value
            for merge in self._merges_by_row.get(number, []):
                if left <= merge.column <= last_column and row[merge.column - left] != "":
                    above[merge] = row[merge.column - left]
            yield row


def _typed(cell: Any) -> str:
    """A number is written so that it cannot be taken for thousands, and a cell keeps to its line."""
    text = as_text(cell)
    if isinstance(cell, float):
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    return " ".join(text.splitlines())
