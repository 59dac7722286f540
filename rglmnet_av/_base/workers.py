"""Independent tasks on this process, on worker processes or on a Dask cluster. Each process has an R of its own."""

import functools
import logging
import os
import pickle
import queue
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

import psutil

from .errors import InputError
from .extras import need
from .progress import progress_bar
from .threads import one_thread

T = TypeVar("T")
Tasks = Sequence[tuple[Any, ...]]

_WAIT_VARIABLE = "RGLMNET_AV_WORKER_WAIT"
# Seconds without any worker. One that has been ordered may sit in a batch system's queue for long.
_WAIT, _WAIT_IF_ORDERED = 60, 3600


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
        waiting, call = enumerate(tasks), functools.partial(_unpickled, pickle.dumps(function))
        running: set[Any] = set()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        vacancy, patience = _Vacancy(client), 1.0
        try:
            while True:
                threads = client.nthreads()
                self._keep_copies(len(threads))
                # A short queue keeps the scheduler's memory flat. Even without workers it is not empty, since waiting
                # tasks are what makes an adaptive cluster grow.
                for each in islice(waiting, max(8 + 4 * sum(threads.values()) - len(running), 0)):
                    # Pickled, or Dask would search the arguments for keys.
                    future = client.submit(call, self.shared, pickle.dumps(each), key=f"task-{uuid.uuid4().hex}")
                    running.add(future)
                    future.add_done_callback(finished.put)
                if not running:
                    return
                vacancy.note(len(threads))
                try:
                    future = finished.get(timeout=0.5)
                    result = future.result(timeout=patience)
                except queue.Empty:
                    continue
                except distributed.TimeoutError:  # the result is large, or was lost with its worker
                    finished.put(future)
                    patience *= 2
                    continue
                running.remove(future)
                vacancy.note(1)  # whichever gave this result
                yield result
        except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
            raise ChildProcessError(f"The cluster failed ({error}).") from None
        finally:
            for future in running:
                future.release()

    def _keep_copies(self, count: int) -> None:
        """Dask drops an idle worker's copy of `shared`, but spares one for each task that has no worker yet."""
        while len(self._keepers) < count:
            key = f"keep-{uuid.uuid4().hex}"
            self._keepers.append(self.client.submit(id, self.shared, key=key, resources={"never-offered": 1}))


@dataclass
class _Vacancy:
    """A cluster without workers is announced at once, and given up on after a while."""

    client: Any
    since: float | None = None

    def note(self, workers: int) -> None:
        if workers:
            self.since = None
        elif self.since is None:
            self.since = time.monotonic()
            # Not a warning, which a caller may hold back until the work is done.
            logging.getLogger("rglmnet_av").warning(
                f"The Dask cluster at {self.client.scheduler.address} has no workers. Waiting for one, for up to "
                f"{self._limit():g} seconds; {_WAIT_VARIABLE} sets that time."
            )
        elif time.monotonic() - self.since > (limit := self._limit()):
            raise TimeoutError(
                f"it had no workers for {limit:g} seconds; start some with `dask worker "
                f"{self.client.scheduler.address}`, or set {_WAIT_VARIABLE} to more seconds"
            )

    def _limit(self) -> float:
        if given := os.environ.get(_WAIT_VARIABLE):
            if not given.replace(".", "", 1).isdecimal():
                raise InputError(f"{_WAIT_VARIABLE} must be a number of seconds, not {given!r}.")
            return float(given)
        return _WAIT_IF_ORDERED if getattr(self.client.cluster, "plan", None) else _WAIT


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
    if os.getpid() != parent:  # joblib runs the task in place when it has a single core
        _exit_with(parent)
    return _task(*call)


@functools.cache
def _exit_with(parent: int) -> None:
    """A worker would otherwise outlive a parent that was killed outright."""

    def watch() -> None:
        # Not getppid(), which on Windows goes on naming a dead parent. psutil also notices a reused number.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
