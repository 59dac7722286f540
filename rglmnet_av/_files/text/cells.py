"""A table as names and cells, before its rows and columns are given a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import InputError
from ..._base.types import Bools, Floats, Ints
from ..lookup import find, matches
from ..notes import Noted
from .codes import Codes, advice_on_text
from .numbers import as_text, parse


@dataclass(frozen=True)
class Column:
    """One value per sample. `levels` is the order of an R factor, or the like."""

    file: str
    name: str
    texts: list[str]
    values: Floats
    is_text: Bools
    lines: Ints
    levels: list[str] | None = None
    whole: Floats | None = None  # the values, before any samples were left out

    @classmethod
    def of(
        cls, file: str, name: str, texts: Sequence[str], levels: list[str] | None = None, decimal: str = "."
    ) -> "Column":
        values, is_text = parse(pa.array(texts, pa.string()), decimal)
        return cls(file, name, list(texts), values, is_text, np.arange(1, len(texts) + 1), levels)

    @property
    def mostly_text(self) -> bool:
        return bool(self.is_text.sum() > np.isfinite(self.values).sum())

    @property
    def every_value(self) -> Floats:
        return self.values if self.whole is None else self.whole

    def take(self, rows: Ints) -> "Column":
        arrays = {name: getattr(self, name)[rows] for name in ("values", "is_text", "lines")}
        return replace(self, texts=[self.texts[row] for row in rows.tolist()], whole=self.every_value, **arrays)

    def without(self, codes: Codes) -> "Column":
        """With gaps in place of these codes for a missing value."""
        gaps = codes.among_texts(self.texts) | codes.among_numbers(self.values)
        if not gaps.any():
            return self
        texts = ["" if gap else text for text, gap in zip(self.texts, gaps, strict=True)]
        whole = np.where(codes.among_numbers(self.every_value), np.nan, self.every_value)
        values = np.where(gaps, np.nan, self.values)
        return replace(self, texts=texts, values=values, is_text=self.is_text & ~gaps, whole=whole)

    def numbers(self) -> Floats:
        if self.is_text.any():
            row = int(np.argmax(self.is_text))
            place = f"row {self.lines[row]}, column {self.name!r} of {self.file}"
            remedy = advice_on_text([self.texts[i] for i in np.flatnonzero(self.is_text)])
            raise InputError(f"{self.texts[row]!r} in {place} is not a number. {remedy}")
        return self.values


@dataclass(frozen=True)
class Words:
    """The cells whose spelling was kept: all text, and the columns that may hold names. Sorted by column."""

    rows: Ints
    columns: Ints
    texts: Any  # an Arrow array


@dataclass(frozen=True)
class Cells(Noted):
    """`values` has NaN for text and for what is missing."""

    file: str
    names: list[str]
    values: Floats
    is_text: Bools
    words: Words
    lines: Ints
    levels: dict[str, list[str]] = field(default_factory=dict)
    decimal: str = "."
    header: int = 0  # the line of the names
    above: tuple[tuple[int, list[str]], ...] = ()  # the rows above them, each with its line
    is_layer: bool = False  # whether --layer chose this table among a file's several

    def spelled_alike(self, other: "Cells") -> bool:
        """Whether their first columns are the same, much sooner than `texts` could tell."""
        first = [x.words.texts[: int(np.searchsorted(x.words.columns, 1))] for x in (self, other)]
        return len(first[0]) == len(self.lines) == len(other.lines) and bool(first[0].equals(first[1]))

    def texts(self, column: int) -> list[str]:
        words = self.words
        start, end = np.searchsorted(words.columns, [column, column + 1]).tolist()
        kept: list[str] = pc.utf8_trim_whitespace(words.texts[start:end]).to_pylist()
        if len(kept) == len(self.lines):
            return kept
        texts = [as_text(value) for value in self.values[:, column].tolist()]
        for row, text in zip(words.rows[start:end].tolist(), kept, strict=True):
            texts[row] = text
        return texts

    def joined_texts(self, columns: Sequence[int]) -> list[str]:
        """Of an ID that is in several columns."""
        if len(columns) == 1:
            return self.texts(columns[0])
        return ["_".join(parts) for parts in zip(*map(self.texts, columns), strict=True)]

    def column(self, j: int) -> Column:
        name = self.names[j]
        parts = self.texts(j), self.values[:, j].copy(), self.is_text[:, j].copy(), self.lines
        return Column(self.file, name, *parts, self.levels.get(name))

    def row(self, i: int, name: str, columns: Ints) -> Column:
        """A row that describes the samples, as a column."""
        texts = [as_text(value) for value in self.values[i].tolist()]
        found = np.flatnonzero(self.words.rows == i)
        for j, text in zip(self.words.columns[found].tolist(), self.words.texts.take(found).to_pylist(), strict=True):
            texts[j] = text.strip()
        lines = np.full(len(texts), self.lines[i])
        return replace(Column(self.file, name, texts, self.values[i], self.is_text[i], lines).take(columns), whole=None)

    def numbers(self, j: int) -> Floats:
        return self.column(j).numbers() if self.is_text[:, j].any() else self.values[:, j]

    def take(self, rows: Ints) -> "Cells":
        """`rows` are in order."""
        if len(rows) == len(self.lines):
            return self
        kept = np.flatnonzero(np.isin(self.words.rows, rows))
        words = Words(
            np.searchsorted(rows, self.words.rows[kept]), self.words.columns[kept], self.words.texts.take(kept)
        )
        # An unbroken run needs no copy.
        index = slice(rows[0], rows[-1] + 1) if len(rows) and rows[-1] - rows[0] == len(rows) - 1 else rows
        return replace(
            self, values=self.values[index], is_text=self.is_text[index], words=words, lines=self.lines[rows]
        )

    def without(self, codes: Codes) -> "Cells":
        """With gaps in place of the words among these codes. They keep their spelling, in case one is an ID."""
        if not codes.words:
            return self
        found = np.flatnonzero(codes.among_texts(self.words.texts))
        is_text = self.is_text.copy()
        is_text[self.words.rows[found], self.words.columns[found]] = False
        return replace(self, is_text=is_text)

    def turned(self) -> "Cells":
        """A sheet with its header as its first column, and its first column as its header."""
        columns = np.arange(1, len(self.names))
        rows = [self.row(i, "", columns) for i in range(len(self.lines))]
        rows.insert(0, Column.of(self.file, "", self.names[1:]))
        values, is_text = (np.column_stack([getattr(row, part) for row in rows]) for part in ("values", "is_text"))
        texts = pa.array([text for row in rows for text in row.texts], pa.string())
        words = Words(np.tile(columns - 1, len(rows)), np.repeat(np.arange(len(rows)), len(columns)), texts)
        return Cells(self.file, [self.names[0], *self.texts(0)], values, is_text, words, columns + 1).after(self)

    def words_at(self, rows: Ints, columns: Ints) -> list[str]:
        """The text, as against numbers and gaps, where these rows and columns cross."""
        words = self.words
        inside = np.isin(words.rows, rows) & np.isin(words.columns, columns)
        found = np.flatnonzero(inside & self.is_text[words.rows, words.columns])
        return [text.strip() for text in words.texts.take(found).to_pylist()]

    def mostly_text(self, rows: Ints | slice = slice(None)) -> Bools:
        """Of each column: whether it has as much text as numbers, as an empty one has."""
        return np.asarray(self.is_text[rows].sum(axis=0) >= np.isfinite(self.values[rows]).sum(axis=0))

    def matches(self, name: str) -> list[int]:
        return matches(self.names, name)

    def find(self, name: str, flag: str, hint: str = "") -> int:
        return find(self.names, self.file, name, flag, hint)
