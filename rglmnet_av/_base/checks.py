"""Checks of single values. They import nothing heavy, because `--help` reads the settings that use them."""

import math
import numbers
from collections.abc import Sequence
from typing import Any

from .errors import InputError


def check_number(
    name: str, value: Any, above: float = -math.inf, least: float = -math.inf, below: float = math.inf
) -> None:
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (real and value > above and least <= value < below):
        limits = {"above": above, "at least": least, "below": below}
        wanted = " and ".join(f"{word} {limit:g}" for word, limit in limits.items() if math.isfinite(limit))
        raise InputError(f"{name} must be a finite number {wanted}".rstrip() + f", not {value!r}.")


def check_count(name: str, value: Any, least: int) -> None:
    if not _is_whole(value) or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}.")


def check_jobs(name: str, value: Any) -> None:
    if value is not None and (not _is_whole(value) or value == 0):
        raise InputError(f"{name} must be a number of processes, or -1 for every core, not {value!r}.")


def check_flag(name: str, value: Any) -> None:
    from_numpy = getattr(value, "shape", None) == () and value.dtype.kind == "b"
    if not (isinstance(value, bool) or from_numpy):
        raise InputError(f"{name} must be True or False, not {value!r}.")


def check_choice(name: str, value: Any, choices: Sequence[str | None]) -> None:
    if not isinstance(value, str | None) or value not in choices:
        *others, last = (f'"{choice}"' if choice else "None" for choice in choices)
        raise InputError(f"{name} must be {', '.join(others)} or {last}, not {value!r}.")


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)
