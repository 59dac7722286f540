"""Delimited text as rows of cells: compression, encoding and separator."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections import Counter
from itertools import islice
from pathlib import Path

from .._base.errors import InputError
from .._base.numerals import looks_numeric

Rows = list[tuple[int, list[str]]]  # line number and cells

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ("\t", ";", ",", "|", " ")


def read_text(path: Path, sep: str | None, encoding: str | None, notes: list[str]) -> tuple[Rows, str]:
    """The rows that are not empty, and the separator."""
    text = _decode(path, _unzip(path), encoding, notes).lstrip("\ufeff").rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?(?=\s*[\r\n])', text):  # Excel's own hint
        text, sep = text[declared.end() :], sep or declared[1]
    sep = {"tab": "\t", "\\t": "\t"}.get(sep, sep) if sep else _find_separator(text)
    if len(sep) != 1:
        raise InputError(f"--sep takes one character, or the word tab, not {sep!r}.")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=sep, skipinitialspace=True)
    try:
        return [(reader.line_num, row) for row in reader if any(map(str.strip, row))], sep
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} of {path} cannot be read ({error}). Is a quote left open?") from None


def _unzip(path: Path) -> bytes:
    data = path.read_bytes()
    try:
        return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path} is a damaged or incomplete gzip file ({error}).") from None


def _decode(path: Path, data: bytes, encoding: str | None, notes: list[str]) -> str:
    known = encoding or next((name for mark, name in _BOMS if data.startswith(mark)), None)
    even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
    if not known and abs(even - odd) > min(len(data), 1000) / 4:  # UTF-16 without its mark
        known = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"--encoding {encoding} is not a known encoding.") from None
    except UnicodeError:
        text = data.decode("cp1252", errors="replace")
        # Western words hold an accent or two. Other alphabets come out as long runs of them.
        partly_utf8 = not data.decode("utf-8", errors="ignore").isascii()
        if "\0" not in text and (known or partly_utf8 or re.search(r"\ufffd|[^\x00-\x7f]{4}", text)):
            raise InputError(
                f"{path} is not in {known or 'UTF-8 or Windows-1252'}. "
                "Name its encoding with --encoding, such as cp1251 or shift_jis."
            ) from None
        notes.append(f"{path.name} is not UTF-8 and was read as Windows-1252; if names look wrong, use --encoding.")
    if "\0" in text:
        raise InputError(
            f"{path} holds zero bytes, so it is damaged or not a text table. "
            "CSV, TSV, xlsx, .rds and .RData files can be read."
        )
    return text


def _find_separator(text: str) -> str:
    """The one that yields the most numbers, then the most rows of one width. Spaces are the last resort."""
    lines = list(islice(filter(str.strip, io.StringIO(text, newline=None)), 60))

    def merit(sep: str) -> tuple[bool, bool, int, int]:
        try:
            rows = list(csv.reader((line[:20_000] for line in lines), delimiter=sep, skipinitialspace=True))
        except csv.Error:
            return False, False, 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        splits = widths.total() > len(rows) / 2
        numbers = sum(looks_numeric(cell) for row in rows for cell in row[:40])
        return splits, sep != " " or numbers > 2 * len(rows), numbers, max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)
