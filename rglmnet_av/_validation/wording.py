"""Users' values and names, as messages and results show them."""

from collections.abc import Iterable
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """A numpy scalar as the Python value it stands for."""
    return value.item() if isinstance(value, np.generic) else value


def name_columns(names: Any, positions: Iterable[Any]) -> list[Any]:
    """Columns without names are called x0, x1 and so on."""
    return [f"x{j}" if names is None else plain(names[j]) for j in positions]


def some(values: Iterable[Any], most: int = 5) -> str:
    """The first few values, and how many more there are."""
    items = list(values)
    shown = ", ".join(repr(plain(item)) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most} more"
