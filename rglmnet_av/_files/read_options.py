"""What goes into a reading. It is never changed, and what there is to say comes out as notes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Bools, Ints
from .._model.options import Setting
from .._validation.identifiers import unversioned
from .lookup import full_name, is_pattern, joined_columns, matches, name_key, picked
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
    unlabelled: bool = False  # whether the samples may do without an outcome
    inspecting: bool = False  # whether they are only shown, so that gaps and a guessed direction do no harm

    @classmethod
    def declared(cls) -> list[Setting]:
        return [*SampleOptions.declared(), *Layout.declared()]

    @classmethod
    def of(cls, target: Any = None, where: Any = None, **given: Any) -> "ReadOptions":
        """From values as users give them, such as one name for a list of names."""
        given |= {key: _as_names(given.get(key)) for key in ("keep", "drop", "categorical", "time", "missing")}
        given["keep"] += tuple(x for x in given["categorical"] if name_key(x) not in map(name_key, given["keep"]))
        options = cls(target=None if target is None else str(target), where=_as_conditions(where), **given)
        if options.replicates not in (None, "mean"):
            raise InputError(f"--replicates takes mean, and not {options.replicates!r}.")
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
        """With each column called as `names` has it."""

        def full(name: str | None) -> Any:
            return name and full_name(names, name)

        # R's Surv column `os` arrives as `os.time` and `os.status`, and the target `os` then means both.
        time, status = f"{self.target}.time", f"{self.target}.status"
        is_short = self.target and not self.time and not matches(names, self.target)
        if is_short and matches(names, time) and matches(names, status):
            return replace(self, target=status, time=(time,)).for_columns(names)
        changed: dict[str, Any] = {key: full(getattr(self, key)) for key in ("target", *ROLES)}
        changed |= {key: tuple(map(full, getattr(self, key))) for key in ("keep", "categorical", "time")}
        changed["where"] = tuple(replace(condition, column=full(condition.column)) for condition in self.where)
        return replace(self, **changed)

    def id_columns(self, names: list[str]) -> list[int]:
        """Those of a table's columns that --id-column names. It may name the sheet's first, as SHEET=TABLE."""
        if self.id_column is None:
            return []
        return joined_columns(names, self.id_column) or joined_columns(names, self.id_column.rpartition("=")[2])

    @property
    def roles(self) -> dict[str, str]:
        return {role: str(name) for role in ROLES if (name := getattr(self, role)) is not None}

    @property
    def in_use(self) -> list[str]:
        """The columns with a part in the study other than that of a feature or covariate."""
        names = [*(condition.column for condition in self.where), *self.time, *self.roles.values()]
        return names if self.target is None else [*names, self.target]

    @property
    def named(self) -> list[str]:
        """Those of them that are not features as well."""
        kept = set(map(name_key, self.keep))
        return [name for name in self.in_use if name == self.target or name_key(name) not in kept]

    @property
    def labels(self) -> list[Any]:
        """A word such as none is a label, not a gap, once the user has named it or asked for all the rest."""
        on_target = (own for own in self.where if not own.negated and matches([own.column], self.target or ""))
        kept = [value for own in on_target for value in own.values]
        return [*([] if self.classes is None else [*self.classes, "none"]), *filter(None, [self.event]), *kept]

    def kept(self, names: list[str]) -> Bools:
        """Which of `names` are declared to be features, by --keep or by the model that the samples are for."""
        kept = np.array(picked(self.keep, names), dtype=bool)
        if self.needed:
            kept |= np.array([unversioned(name) in self.needed for name in names], dtype=bool)
        return kept & ~self.unwanted(names) if kept.any() else kept

    def unwanted(self, names: list[str]) -> Bools:
        """Which of `names` are declared to be no features. A whole name beats a pattern."""
        by_name = np.array(picked([name for name in self.drop if not is_pattern(name)], names), dtype=bool)
        by_pattern = np.array(picked(filter(is_pattern, self.drop), names), dtype=bool)
        spared = np.array(picked([name for name in self.keep if not is_pattern(name)], names), dtype=bool)
        in_use = np.array(picked(self.named, names), dtype=bool)
        return np.asarray(in_use | ((by_name | by_pattern) & ~spared))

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
