"""Independent tasks on worker processes, each with an R of its own."""

import functools
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
_lock = threading.Lock()
_holders: list[Any] = []


def run(
    function: Callable[..., T],
    tasks: Sequence[tuple[Any, ...]],
    n_jobs: int | None,
    progress: str | None = None,
    ordered: bool = True,
) -> Iterator[T]:
    """`function(*task)` for each task; with a progress bar on stderr if `progress` gives it a title."""
    results: Iterable[T]
    if n_jobs in (1, None):
        results = (function(*task) for task in tasks)
    else:
        from joblib import Parallel, delayed

        # loky starts fresh interpreters. Naming it overrides a joblib context that would fork R.
        pool = Parallel(n_jobs, backend="loky", return_as="generator" if ordered else "generator_unordered")
        results = pool(delayed(_in_worker)(os.getpid(), function, *task) for task in tasks)
    return with_progress(results, len(tasks), progress)


def with_progress(results: Iterable[T], total: int, title: str | None) -> Iterator[T]:
    shown: Iterable[T] = results if title is None else progress_bar(total, title, results)
    return iter(shown)


def progress_bar(total: int, title: str | None, items: Iterable[Any] | None = None, delay: float = 0) -> Any:
    """A tqdm bar on stderr, once `delay` seconds have passed. Without a title it only counts."""
    from tqdm import tqdm

    interval = 0.2 if sys.stderr.isatty() else 10  # a log file keeps every update
    return tqdm(items, title, total, mininterval=interval, smoothing=0.02, delay=delay, disable=title is None)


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


def _in_worker(parent: int, function: Callable[..., T], *task: Any) -> T:
    if os.getppid() == parent:  # joblib runs the task in place when it has a single core
        _exit_with(parent)
    return function(*task)


@functools.cache
def _exit_with(parent: int) -> None:
    """A worker would otherwise outlive a parent that was killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
