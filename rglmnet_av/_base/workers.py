"""Independent tasks on this process, on worker processes or on a Dask cluster. Each process has an R of its own."""

import functools
import os
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from .errors import InputError
from .extras import need
from .progress import progress_bar
from .threads import one_thread

T = TypeVar("T")
Tasks = Sequence[tuple[Any, ...]]


@dataclass(frozen=True)
class Workers:
    n_jobs: int | None = 1
    scheduler: Any = None  # an address, or a distributed.Client

    @contextmanager
    def sharing(self, shared: Any) -> Iterator["Pool"]:
        """A pool whose tasks all get `shared`. It goes to each worker of a cluster once."""
        with ExitStack() as stack:
            client = self.scheduler
            if isinstance(client, str):
                client = stack.enter_context(_connect(client))
            if client is not None:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")
                    # Unlike scattered data, a task's result is made again if the workers that hold it are lost.
                    shared = client.submit(pickle.loads, pickle.dumps(shared, 5), key=f"shared-{uuid.uuid4().hex}")
            yield Pool(self.n_jobs, client, shared)

    def run(self, function: Callable[..., T], shared: Any, tasks: Tasks, progress: str | None = None) -> list[T]:
        with self.sharing(shared) as pool:
            return pool.run(function, tasks, progress)


@dataclass(frozen=True)
class Pool:
    n_jobs: int | None
    client: Any
    shared: Any
    _keepers: list[Any] = field(default_factory=list)

    def run(self, function: Callable[..., T], tasks: Tasks, progress: str | None = None) -> list[T]:
        """`function(shared, *task)` for each task, in order; with a bar on stderr if `progress` gives it a title."""
        results = dict(self.as_completed(function, tasks, progress))
        return [results[k] for k in range(len(tasks))]

    def as_completed(self, function: Callable[..., T], tasks: Tasks, progress: str | None) -> Iterator[tuple[int, T]]:
        results: Iterator[tuple[int, T]]
        if self.client is not None:
            results = self._on_cluster(function, tasks)
        elif self.n_jobs in (1, None):
            results = (_task(function, self.shared, *numbered) for numbered in enumerate(tasks))
        else:
            from joblib import Parallel, delayed

            # loky starts fresh interpreters. Naming it overrides a joblib context that would fork R.
            pool = Parallel(self.n_jobs, backend="loky", return_as="generator_unordered")
            results = pool(delayed(_in_worker)(os.getpid(), function, self.shared, *each) for each in enumerate(tasks))
        yield from results if progress is None else progress_bar(len(tasks), progress, results)

    def _on_cluster(self, function: Callable[..., T], tasks: Tasks) -> Iterator[tuple[int, T]]:
        """Dask gives a lost worker's tasks to the others."""
        distributed, client = need("distributed", "dask"), self.client
        waiting, running = enumerate(tasks), distributed.as_completed(loop=client.loop)

        def top_up() -> None:  # a short queue keeps the scheduler's memory flat
            threads = client.nthreads()
            self._keep_copies(len(threads))
            room = 8 + 4 * sum(threads.values()) - running.count()
            call = functools.partial(_unpickled, pickle.dumps(function))
            for each in islice(waiting, max(room, 0)):  # pickled, or Dask would search the arguments for keys
                running.add(client.submit(call, self.shared, pickle.dumps(each), key=f"task-{uuid.uuid4().hex}"))

        top_up()
        for future in running:
            try:
                result = future.result()
            except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
                raise ChildProcessError(f"The cluster failed ({error}).") from None
            yield result
            top_up()

    def _keep_copies(self, count: int) -> None:
        """Dask drops an idle worker's copy of `shared`, but spares one for each task that has no worker yet."""
        while len(self._keepers) < count:
            key = f"keep-{uuid.uuid4().hex}"
            self._keepers.append(self.client.submit(id, self.shared, key=key, resources={"never-offered": 1}))


def _connect(address: str) -> Any:
    try:
        return need("distributed", "dask").Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None


def _task(function: Callable[..., T], shared: Any, number: int, task: tuple[Any, ...]) -> tuple[int, T]:
    with one_thread():
        return number, function(shared, *task)


def _unpickled(function: bytes, shared: Any, numbered: bytes) -> Any:
    return _task(pickle.loads(function), shared, *pickle.loads(numbered))


def _in_worker(parent: int, *call: Any) -> Any:
    if os.getppid() == parent:  # joblib runs the task in place when it has a single core
        _exit_with(parent)
    return _task(*call)


@functools.cache
def _exit_with(parent: int) -> None:
    """A worker would otherwise outlive a parent that was killed outright."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
