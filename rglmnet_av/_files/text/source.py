"""A text file as blocks of whole lines in UTF-8, whatever its compression, encoding and line ends."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from ..._base import memory
from ..._base.errors import InputError

BLOCK = 2**20  # bytes
_LONGEST_LINE = 2**28
_HEAD_LINES, _LEAST_LINES = 300, 12
_ENOUGH = 2**24  # bytes from which to judge how far a file is compressed
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file, mode="rb"),
    b"BZh91AY": bz2.BZ2File,
    b"\xfd7zXZ": lzma.LZMAFile,
}
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source:
    """`share` is how much of the file the latest block has reached. A folder has no content of its own."""

    sep: str | None = None  # known beforehand

    def __init__(self, path: str | os.PathLike[str], encoding: str | None = None) -> None:
        self.path = Path(path).expanduser()
        if not (self.path.is_file() or self.path.is_dir()):
            raise InputError(f"The file {self.path} does not exist.")
        self.name, self.share, self.encoding = Path(os.path.abspath(self.path)).name, 0.0, encoding
        self.layers = 0  # of compression, known once reading has begun
        self.notes: set[str] = set()

    @cached_property
    def head(self) -> list[str]:
        """The first lines, from which the dialect and the layout are judged."""
        lines: list[str] = []
        for count, block in enumerate(self.blocks(), 1):
            lines += block.decode().split("\n", _HEAD_LINES)[:-1]
            if len(lines) >= _HEAD_LINES or (count > 1 and len(lines) >= _LEAST_LINES):
                break
        return lines[:_HEAD_LINES]

    def lines(self) -> Iterator[str]:
        for block in self.blocks():
            yield from block.decode().split("\n")[:-1]

    def blocks(self) -> Iterator[bytes]:
        """Each ends with a line feed."""
        waiting: list[bytes] = []
        first, after_return = True, False
        for data in self._decoded():
            if first:
                data, first = data.removeprefix(codecs.BOM_UTF8), False
            if after_return:
                data = data.removeprefix(b"\n")
            after_return = data.endswith(b"\r")
            if b"\r" in data:
                data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            whole, end, rest = data.rpartition(b"\n")
            if end:
                yield b"".join([*waiting, whole, end])
                waiting = []
            waiting.append(rest)
            if len(waiting) * BLOCK > _LONGEST_LINE:
                raise InputError(
                    f"{self.path} has a line of over {_LONGEST_LINE // 2**20} MB, too large to be a table's."
                )
        if last := b"".join(waiting).rstrip(b"\x1a"):
            yield last + b"\n"

    def unpacked(self) -> Iterator[bytes]:
        if self.path.is_dir():
            return
        size = max(self.path.stat().st_size, 1)
        with self.path.open("rb") as file:
            try:
                stream, self.layers = file, 0
                # R compresses what it saves, and a repository may then compress it again.
                while self.layers < 3 and (opener := _opener(stream.peek(8))):
                    stream, self.layers = opener(stream), self.layers + 1
                while data := stream.read(BLOCK):
                    self.share = file.tell() / size
                    yield data
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{self.path} is a damaged or incomplete compressed file ({error}).") from None

    @cached_property
    def start(self) -> bytes:
        """The first bytes, which are a binary format's signature."""
        return next(self.unpacked(), b"")[:512]

    @contextmanager
    def on_disk(self, own_layers: int = 0) -> Iterator[Path]:
        """The file for another library to open: a temporary copy, if that cannot undo so much compression."""
        if not self.start or self.layers <= own_layers:
            yield self.path
            return
        self.check_unpacked_size(copies=1)
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, self.path.stem)
            with copy.open("wb") as file:
                file.writelines(self.unpacked())
            yield copy

    def check_unpacked_size(self, copies: float) -> None:
        """For a file that another program will load whole."""
        read = 0
        for data in self.unpacked():
            read += len(data)
            if read >= _ENOUGH:
                break
        check_memory(self.name, copies * read / max(self.share, 1e-12))

    def _decoded(self) -> Iterator[bytes]:
        known, decoder, seen_utf8 = self.encoding, None, False
        for data in self.unpacked():
            if decoder is None:
                known = known or _marked_encoding(data)
                try:
                    decoder = codecs.getincrementaldecoder(known or "utf-8")()
                except LookupError:
                    raise InputError(f"--encoding {known} is not a known encoding.") from None
            pending = decoder.getstate()[0]
            if known or pending or not data.isascii():
                try:
                    text = decoder.decode(data, final=len(data) < BLOCK)
                    seen_utf8 = seen_utf8 or not text.isascii()
                except UnicodeError:
                    text = self._as_western(pending + data, known, seen_utf8)
                    known, decoder = "cp1252", codecs.getincrementaldecoder("cp1252")()
                data = text.encode()
            if b"\0" in data:
                raise InputError(f"{self.path} holds zero bytes, so it is damaged or not a text table.")
            yield data

    def _as_western(self, data: bytes, known: str | None, seen_utf8: bool) -> str:
        text = data.decode("cp1252", errors="replace")
        # Western words hold an accent or two. Other alphabets come out as long runs of them.
        partly_utf8 = seen_utf8 or not data.decode("utf-8", errors="ignore").isascii()
        if "\0" not in text and (known or partly_utf8 or re.search(r"\ufffd|[^\x00-\x7f]{4}", text)):
            raise InputError(
                f"{self.path} is not in {known or 'UTF-8 or Windows-1252'}. "
                "Name its encoding with --encoding, such as cp1251 or shift_jis."
            )
        self.notes.add(f"{self.name} is not UTF-8 and was read as Windows-1252; if names look wrong, use --encoding.")
        return text


def _opener(start: bytes) -> Callable[[Any], Any] | None:
    start = re.sub(rb"^BZh[1-9]", b"BZh9", start[:8])
    return next((opener for mark, opener in _COMPRESSED.items() if start.startswith(mark)), None)


def check_memory(file: str, needed: float) -> None:
    if needed > 2**26 and needed > (total := memory.total()):
        raise InputError(
            f"{file} is too large for this machine: reading it would take about {needed / 2**30:,.1f} GiB of memory "
            f"and there are {total / 2**30:,.1f}. Filter its features first, or store it as a sparse .h5ad."
        )


def _marked_encoding(data: bytes) -> str | None:
    marked = next((name for mark, name in _BOMS if data.startswith(mark)), None)
    even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
    if not marked and abs(even - odd) > min(len(data), 1000) / 4:  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    return marked
