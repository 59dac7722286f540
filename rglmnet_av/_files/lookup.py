"""Finding the columns that a user names: exactly, in another case, by the end of a dotted name, or by a pattern."""

import difflib
import re
from collections.abc import Iterable, Sequence

from .._base import shell
from .._base.errors import InputError
from .._validation.wording import some

_MOST_COMPARED = 2000  # names; difflib takes a second for 100,000


def name_key(name: str) -> str:
    return name.strip().casefold()


def matches(names: Sequence[str], name: str) -> list[int]:
    """Those with this name or, failing that, this name in another case."""
    exact, folded = name.strip(), name_key(name)
    same = [j for j, found in enumerate(names) if found == exact]
    return same or [j for j, found in enumerate(names) if found.casefold() == folded]


def find(names: Sequence[str], file: str, name: str, flag: str, hint: str = "") -> int:
    found = matches(names, name)
    if len(found) > 1:
        raise InputError(f"{flag} {name!r} matches {len(found)} columns of {file}. Rename all but one.")
    if not found:
        raise InputError(
            f"{flag} {name!r} is not a column of {file}, which has {some(names, 8)}.{nearest(names, name)}{hint}"
        )
    return found[0]


def joined_columns(names: Sequence[str], name: str) -> list[int]:
    """The column with this name, or those that `condition+replicate` stands for. Empty if one is not there."""
    parts = [matches(names, name)] if matches(names, name) else [matches(names, part) for part in name.split("+")]
    return [found[0] for found in parts] if all(parts) else []


def full_name(names: Sequence[str], name: str) -> str:
    """`demographic.vital_status` for `vital_status`, if no column has the short name itself."""
    if not re.search(r"[^\W\d]", name) or matches(names, name):
        return name
    ending = f".{name_key(name)}"
    found = list(dict.fromkeys(other for other in names if other.casefold().endswith(ending)))
    if len(found) > 1:
        raise InputError(f"{name!r} could be any of {some(found, 10)}. Give the whole name.")
    return found[0] if found else name


def nearest(names: Sequence[str], name: str) -> str:
    """A sentence that offers the names most like this one, or nothing."""
    wanted = name_key(name)
    spelled = {other.casefold(): other for other in names[:_MOST_COMPARED] if other}
    close = difflib.get_close_matches(wanted, spelled)
    for key in spelled:
        last_part = key.rpartition(".")[2]
        if last_part != key and difflib.get_close_matches(wanted, [last_part], cutoff=0.8):
            close.append(key)
    if len(wanted) > 2:
        close += [key for key in spelled if wanted in key]
    if not close:
        return ""
    return f" Nearest to it: {some(dict.fromkeys(spelled[key] for key in close))}."


def is_pattern(name: str) -> bool:
    return "*" in name or "?" in name


def as_regex(pattern: str) -> str:
    """Only * and ? are special, since brackets are common in the names of lipids and units."""
    return re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")


def picked(wanted: Iterable[str], names: Sequence[str]) -> list[bool]:
    """Which of `names` are wanted. `HLA-A*02` is a pattern only if no column has that very name."""
    keys = set(map(name_key, wanted))
    if not keys:
        return [False] * len(names)
    folded = [name.casefold() for name in names]
    patterns = [as_regex(key) for key in keys.difference(folded) if is_pattern(key)]
    if not patterns:
        return [name in keys for name in folded]
    fits = re.compile("|".join(patterns)).fullmatch
    return [name in keys or bool(fits(name)) for name in folded]


def as_typed(flag: str, *values: str) -> str:
    """A flag with its values, as a shell and argparse take them."""
    if any(value.startswith("-") and not re.fullmatch(r"-\d+(\.\d+)?", value) for value in values):
        return " ".join(f"{flag}={shell.quote(value)}" for value in values)
    return f"{flag} {shell.join(values)}"
