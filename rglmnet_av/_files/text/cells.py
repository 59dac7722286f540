"""A table as names and cells, before its rows and columns are given a meaning."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import InputError
from ..._base.types import Bools, Floats, Ints
from ..names import find, matches
from ..notes import Noted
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
    def of(cls, file: str, name: str, texts: Sequence[str], levels: list[str] | None = None) -> "Column":
        values, is_text = parse(pa.array(texts, pa.string()), ".")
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

    def without(self, codes: Collection[str]) -> "Column":
        """With gaps in place of a program's `codes` for a missing value."""
        texts = ["" if text in codes else text for text in self.texts]
        gaps = np.array([not text for text in texts], dtype=bool)
        return replace(self, texts=texts, values=np.where(gaps, np.nan, self.values), is_text=self.is_text & ~gaps)

    def numbers(self, remedy: str = "Correct it.") -> Floats:
        if self.is_text.any():
            row = int(np.argmax(self.is_text))
            place = f"row {self.lines[row]}, column {self.name!r} of {self.file}"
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

    def spelled_alike(self, other: "Cells") -> bool:
        """Whether their first columns are the same, much sooner than `texts` could tell."""
        first = [x.words.texts[: int(np.searchsorted(x.words.columns, 1))] for x in (self, other)]
        return len(first[0]) == len(self.lines) == len(other.lines) and bool(first[0].equals(first[1]))

    def texts(self, column: int) -> list[str]:
        words = self.words
        start, end = np.searchsorted(words.columns, [column, column + 1]).tolist()
        kept = [text.strip() for text in words.texts[start:end].to_pylist()]
        if len(kept) == len(self.lines):
            return kept
        texts = [as_text(value) for value in self.values[:, column].tolist()]
        for row, text in zip(words.rows[start:end].tolist(), kept, strict=True):
            texts[row] = text
        return texts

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
        return replace(self, values=self.values[rows], is_text=self.is_text[rows], words=words, lines=self.lines[rows])

    def without(self, code: str) -> "Cells":
        """With gaps in place of a program's `code` for a missing value."""
        texts = pc.utf8_lower(pc.utf8_trim_whitespace(self.words.texts))
        found = np.flatnonzero(np.asarray(pc.equal(texts, code.lower())))
        if not found.size:
            return self
        is_text = self.is_text.copy()
        is_text[self.words.rows[found], self.words.columns[found]] = False
        return replace(self, is_text=is_text).noting(f"In {self.file}, {code!r} counts as missing.")

    def mostly_text(self, rows: Ints | slice = slice(None)) -> Bools:
        """Of each column: whether it has as much text as numbers, as an empty one has."""
        return np.asarray(self.is_text[rows].sum(axis=0) >= np.isfinite(self.values)[rows].sum(axis=0))

    def has_text(self, rows: Ints) -> Bools:
        return np.asarray(self.is_text[rows].any(axis=0))

    def refuse_text(self, rows: Ints, columns: Ints, remedy: str) -> None:
        for j in columns[self.has_text(rows)[columns]][:1].tolist():
            self.column(j).take(rows).numbers(remedy)

    def matches(self, name: str) -> list[int]:
        return matches(self.names, name)

    def find(self, name: str, flag: str, hint: str = "") -> int:
        return find(self.names, self.file, name, flag, hint)
