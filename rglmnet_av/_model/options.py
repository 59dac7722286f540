"""The settings of a fit, checked as they are made."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.errors import InputError


@dataclass(frozen=True)
class Options:
    """What a selector may ask about. Each uses only some of them."""

    C: float = 6.0
    theta: float = 0.5
    folds: Any = 10
    rule: str = "min"
    stratify: bool = True
    seed: int = 0
    n_jobs: int = 1

    def __post_init__(self) -> None:
        check_number("C", self.C, above=0)
        check_number("theta", self.theta, least=0)
        check_count("seed", self.seed, least=0)
        check_flag("stratify", self.stratify)
        check_jobs(self.n_jobs)
        if np.ndim(self.folds) == 0:
            check_count("folds", self.folds, least=2)
        if self.rule not in ("min", "1se"):
            raise InputError(f'rule must be "min" or "1se", not {self.rule!r}.')


def check_number(name: str, value: Any, above: float = -np.inf, least: float = -np.inf, below: float = np.inf) -> None:
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (real and value > above and least <= value < below):
        limits = {"above": above, "at least": least, "below": below}
        wanted = " and ".join(f"{word} {limit:g}" for word, limit in limits.items() if np.isfinite(limit))
        raise InputError(f"{name} must be a finite number {wanted}".rstrip() + f", not {value!r}.")


def check_count(name: str, value: Any, least: int) -> None:
    if not _is_whole(value) or value < least:
        raise InputError(f"{name} must be a whole number, at least {least}, not {value!r}.")


def check_jobs(value: Any) -> None:
    if not _is_whole(value) or value == 0:
        raise InputError(f"n_jobs must be a number of processes, or -1 for every core, not {value!r}.")


def check_flag(name: str, value: Any) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)
