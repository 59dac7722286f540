"""Measurements with their samples and features named, and what the file says about the samples."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from .._base.arrays import as_dense
from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints, Matrix
from .._validation.wording import some
from .lookup import find, matches, nearest
from .notes import Noted
from .text.cells import Column
from .text.codes import Codes

Texts: TypeAlias = list[str] | None


@dataclass(frozen=True)
class Annotations:
    """Columns with a value for each sample. They are made on demand, since a wide table offers all of its own."""

    file: str
    names: list[str]
    make: Callable[[int], Column]

    @classmethod
    def of(cls, file: str, columns: list[Column]) -> "Annotations":
        return cls(file, [column.name for column in columns], columns.__getitem__)

    def take(self, rows: Ints) -> "Annotations":
        return Annotations(self.file, self.names, lambda j: self.make(j).take(rows))

    def without(self, codes: Codes) -> "Annotations":
        return Annotations(self.file, self.names, lambda j: self.make(j).without(codes))


@dataclass(frozen=True)
class Assay(Noted):
    """`values` is samples x features. Only its `rows` and `columns` count, so that it is copied just once."""

    file: str
    values: Matrix
    rows: Ints
    columns: Ints
    samples: Texts
    features: list[str]
    symbols: Texts = None
    about: list[Annotations] = field(default_factory=list)  # searched in this order
    aliases: list[list[str]] = field(default_factory=list)  # other names by which a sheet may know the samples
    lines: Ints | None = None  # of the samples, if they are the file's rows
    target: str | None = None  # the outcome, if the file says which it is
    is_linked: bool = False  # to a sheet, so that a sample's ID must be its own
    is_pivoted: bool = False  # from a long table, whose rows --where has chosen
    is_averaged: bool = False  # whether --replicates has had its effect
    unread: list[str] = field(default_factory=list)  # the file's other rows and columns, which --drop may still name

    @classmethod
    def whole(
        cls, file: str, values: Matrix, samples: Texts, features: list[str], symbols: Texts, about: list[Column]
    ) -> "Assay":
        n, p = values.shape
        return cls(file, values, np.arange(n), np.arange(p), samples, features, symbols, [Annotations.of(file, about)])

    def with_samples(self, kept: Ints) -> "Assay":
        def pick(names: list[str]) -> list[str]:
            return [names[k] for k in kept.tolist()]

        return replace(
            self,
            rows=self.rows[kept],
            samples=self.samples and pick(self.samples),
            about=[table.take(kept) for table in self.about],
            aliases=[pick(names) for names in self.aliases],
            lines=None if self.lines is None else self.lines[kept],
        )

    def without_features(self, gone: Bools | list[bool]) -> "Assay":
        if not np.any(gone):
            return self
        kept = np.flatnonzero(np.logical_not(gone)).tolist()
        symbols = self.symbols and [self.symbols[k] for k in kept]
        return replace(self, columns=self.columns[kept], features=[self.features[k] for k in kept], symbols=symbols)

    def feature(self, j: int) -> Floats:
        return as_dense(self.values[:, self.columns[j : j + 1]][self.rows]).ravel()

    def annotation(self, name: str) -> Column | None:
        for table in self.about:
            if matches(table.names, name):
                return table.make(find(table.names, table.file, name, "The name"))
        return None

    @property
    def described(self) -> list[str]:
        """The names of all that is known of the samples."""
        return [name for table in self.about for name in table.names]

    @property
    def files(self) -> str:
        return " or ".join(dict.fromkeys(table.file for table in self.about))

    def column(self, name: str, flag: str) -> Column:
        """The annotation that a flag names."""
        if column := self.annotation(name):
            return column
        if self.described:
            has = f"which has {some(self.described, 12)}.{nearest(self.described, name)}"
            raise InputError(f"{flag} {name!r} is not a column of {self.files}, {has}")
        hint = "Name a sample sheet with --labels."
        raise InputError(f"{flag} {name!r} is not in {self.files}, which does not describe its samples. {hint}")

    def describing(self, file: str, columns: list[Column]) -> "Assay":
        """With these annotations ahead of its others."""
        return replace(self, about=[Annotations.of(file, columns), *self.about])
