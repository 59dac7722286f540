"""BLAS on one thread. Our products are small, so more are slower, and far slower on a busy machine.

Rounding also depends on the number of threads, and results must not.
"""

import functools
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_lock = threading.Lock()
_holders: list[Any] = []


@contextmanager
def one_thread() -> Iterator[None]:
    """Holds BLAS to one thread. Calls may overlap, also from several threads: the last to end restores the user's."""
    with _lock:
        _holders.append(_holders[0] if _holders else _libraries().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            limit = _holders.pop()
            if not _holders:
                limit.restore_original_limits()


@functools.cache
def _libraries() -> Any:
    import scipy.linalg  # noqa: F401 - it brings a BLAS of its own, which must be loaded to be found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
