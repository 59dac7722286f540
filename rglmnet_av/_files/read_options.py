"""What goes into a reading. It is never changed, and what there is to say comes out as notes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Ints
from .._model.options import Setting
from .._validation.identifiers import unversioned
from .names import matches, name_key
from .options import Layout, SampleOptions

# The options that name a column for a part in the fit, and whether it must hold numbers. Each is a field of Dataset.
ROLES = {"weights": True, "offset": True, "groups": False, "strata": False}


@dataclass(frozen=True)
class Condition:
    """The samples that have one of these values in a column, or if `negated` all others."""

    column: str
    values: tuple[Any, ...]
    negated: bool = False


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Layout, SampleOptions):
    """One reading of a file: what the user asked for, and what is known beforehand."""

    target: str | None = None
    allow_missing: bool = False
    progress: bool = False
    known_ids: frozenset[str] = frozenset()  # the cells of the sample sheet
    features: frozenset[str] = frozenset()  # of the model that the samples are for
    needed: frozenset[str] | None = None  # those of them that it uses; the others may hold anything
    is_sheet: bool = False

    @classmethod
    def declared(cls) -> list[Setting]:
        return [*SampleOptions.declared(), *Layout.declared()]

    @classmethod
    def of(cls, target: Any = None, where: Any = None, **given: Any) -> "ReadOptions":
        """From values as users give them, such as one name for a list of names."""
        given |= {key: _as_names(given.get(key)) for key in ("keep", "drop", "categorical", "time")}
        given["keep"] += tuple(x for x in given["categorical"] if name_key(x) not in map(name_key, given["keep"]))
        options = cls(target=None if target is None else str(target), where=_as_conditions(where), **given)
        if options.decimal not in (None, ".", ","):
            raise InputError(f"--decimal takes . or , and not {options.decimal!r}.")
        if (share := options.max_missing) is not None and not (isinstance(share, int | float) and 0 <= share < 1):
            raise InputError(f"--max-missing takes a share from 0 to below 1, such as 0.2, and not {share!r}.")
        if (classes := options.classes) is not None and (isinstance(classes, str) or len(classes) != 2):
            raise InputError(f"classes takes two labels, the negative and then the positive, not {classes!r}.")
        if options.event is not None and classes is not None:
            raise InputError("--event and --classes both say which value is the event. Give only --event.")
        return options

    def for_sheet(self) -> "ReadOptions":
        """The table's layout says nothing of its sample sheet's."""
        layout: dict[str, Any] = {item.name: item.default for item in Layout.declared()}
        layout |= {"sheet": self.labels_sheet, "object": self.labels_object}
        return replace(self, **layout, is_sheet=True, features=frozenset())

    def for_columns(self, names: list[str]) -> "ReadOptions":
        """R's Surv column `os` arrives as `os.time` and `os.status`, and the target `os` then means both."""
        time, status = f"{self.target}.time", f"{self.target}.status"
        if not self.target or self.time or matches(names, self.target):
            return self
        return replace(self, target=status, time=(time,)) if matches(names, time) and matches(names, status) else self

    @property
    def roles(self) -> dict[str, str]:
        return {role: str(name) for role in ROLES if (name := getattr(self, role)) is not None}

    @property
    def named(self) -> list[str]:
        """The columns that describe the samples, and so are no features."""
        names = [*(condition.column for condition in self.where), *self.time, *self.roles.values(), *self.drop]
        unkept = [name for name, kept in zip(names, self.kept(names), strict=True) if not kept]
        return unkept if self.target is None else [*unkept, self.target]

    @property
    def labels(self) -> list[Any]:
        """A word such as none is a label, not a gap, once the user has named it or asked for all the rest."""
        on_target = (own for own in self.where if not own.negated and matches([own.column], self.target or ""))
        kept = [value for own in on_target for value in own.values]
        return [*([] if self.classes is None else [*self.classes, "none"]), *filter(None, [self.event]), *kept]

    def kept(self, names: Iterable[str]) -> list[bool]:
        wanted = set(map(name_key, self.keep))
        return [bool(wanted) and name_key(name) in wanted for name in names]

    def needed_of(self, names: list[str], positions: Ints) -> Ints:
        return (
            positions if self.needed is None else positions[[unversioned(names[j]) in self.needed for j in positions]]
        )


def _as_names(names: Any) -> tuple[str, ...]:
    several = isinstance(names, Iterable) and not isinstance(names, str)
    return () if names is None else tuple(map(str, names if several else [names]))


def _as_conditions(where: Any) -> tuple[Condition, ...]:
    """From a mapping, or from texts like COLUMN=VALUE and COLUMN!=VALUE."""
    if isinstance(where, Mapping):
        return tuple(
            Condition(str(name), (value,) if np.ndim(value) == 0 and not isinstance(value, set) else tuple(value))
            for name, value in where.items()
        )
    values: defaultdict[str, list[str]] = defaultdict(list)
    for text in _as_names(where):
        name, equals, value = text.partition("=")
        if not (name.removesuffix("!") and equals):
            raise InputError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, not {text!r}.")
        values[name].append(value)
    return tuple(Condition(name.removesuffix("!"), tuple(own), name.endswith("!")) for name, own in values.items())
