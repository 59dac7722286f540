"""Independent tasks on worker processes, each with an R of its own."""

import functools
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")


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
    if title is None:
        return iter(results)
    from tqdm import tqdm

    interval = 0.2 if sys.stderr.isatty() else 10  # a log file keeps every update
    shown: Iterable[T] = tqdm(results, desc=title, total=total, mininterval=interval, smoothing=0.02)
    return iter(shown)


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
