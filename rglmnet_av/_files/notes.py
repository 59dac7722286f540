"""What there is to say of a reading. A table carries its notes with it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TypeVar

from .._validation.wording import some

T = TypeVar("T", bound="Noted")
_MOST_NAMED = 10  # in a note; `inspect` shows them all


class Kind(IntEnum):
    """In the order in which they are shown. All but the first are also warnings."""

    PLAIN = 0
    LEFT_OUT = 1
    CAUTION = 2  # the result may be wrong


@dataclass(frozen=True)
class Note:
    text: str
    kind: Kind = Kind.PLAIN

    def __str__(self) -> str:
        return f"Warning: {self.text}" if self.kind == Kind.CAUTION else self.text


@dataclass(frozen=True, kw_only=True)
class Aside(Note):
    """Says which rows or columns were not used, and why."""

    reason: str
    names: tuple[str, ...]

    @classmethod
    def of(
        cls, reason: str, names: Iterable[str], kind: Kind = Kind.PLAIN, most: int = _MOST_NAMED, noun: str = ""
    ) -> list[Note]:
        """No note if there are no names."""
        distinct = tuple(dict.fromkeys(names))
        if not distinct:
            return []
        return [cls(f"{reason}: {noun}{some(distinct, most)}.", kind, reason=reason, names=distinct)]


@dataclass(frozen=True, kw_only=True)
class Linked(Note):
    """Says by which columns a sheet was joined to the table."""

    sheet: str
    sheet_column: str
    table_place: str
    samples: int


@dataclass(frozen=True)
class Noted:
    notes: tuple[Note, ...] = field(default=(), kw_only=True)

    def noting(self: T, *notes: str | Note, kind: Kind = Kind.PLAIN) -> T:
        made = [note if isinstance(note, Note) else Note(note, kind) for note in notes]
        return replace(self, notes=(*self.notes, *made))

    def setting_aside(self: T, reason: str, names: Iterable[str]) -> T:
        return self.noting(*Aside.of(f"Set aside as {reason}", names))

    def after(self: T, earlier: "Noted") -> T:
        """With the notes of what it was made from."""
        return replace(self, notes=earlier.notes + self.notes)
