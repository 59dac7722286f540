"""Progress bars."""

import sys
from collections.abc import Iterable
from typing import Any


def progress_bar(total: int, title: str | None, items: Iterable[Any] | None = None, delay: float = 0) -> Any:
    """A tqdm bar on stderr, once `delay` seconds have passed. Without a title it only counts."""
    from tqdm import tqdm

    interval = 0.2 if sys.stderr.isatty() else 10  # a log file keeps every update
    return tqdm(items, title, total, mininterval=interval, smoothing=0.02, delay=delay, disable=title is None)
