"""Run whatever a study's folder still lacks, on local processes or a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from pathlib import Path
from typing import Any

from .._base import parallel
from .._base.checks import check_count, check_jobs
from .._base.errors import InputError
from .._base.extras import need
from .._model.options import Options
from .._r.session import versions
from .._selectors import find_method
from .folder import open_folder
from .replication import Row, replicate
from .settings import METHODS, N, Setting

_RESUME = "Nothing finished is lost: run the same command to resume."


def run_study(
    out: Path,
    settings: Sequence[Setting],
    replications: int = 200,
    methods: Sequence[str] = METHODS,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
) -> list[Row]:
    check_count("replications", replications, least=1)
    check_count("seed", seed, least=0)
    check_jobs("--jobs", jobs)
    methods = list(dict.fromkeys(methods))
    for method in methods:
        if method != "empty":
            find_method(method, Options())
    study = {
        "n": N,
        "grid": "paper",
        "seed": seed,
        "glmnet": versions()["glmnet"],
        "replications": replications,
        "methods": methods,
        "settings": [setting._asdict() for setting in settings],
    }
    with open_folder(out, study) as folder:
        # Replication by replication, so that the time left is a fair estimate and a partial run is balanced.
        tasks = [
            (setting, replication, missing, seed)
            for replication in range(replications)
            for setting in settings
            if (missing := [m for m in methods if (*setting, replication, m) not in folder.rows])
        ]
        try:
            for rows in _execute(tasks, jobs, scheduler):
                folder.add(rows)
        except BrokenProcessPool:
            raise ChildProcessError(f"A worker process was lost. {_RESUME}") from None
        keys = ((*setting, r, method) for setting in settings for r in range(replications) for method in methods)
        ordered = [folder.rows[key] for key in keys]
        folder.rewrite(ordered)
    return ordered


def _execute(tasks: list[tuple[Any, ...]], jobs: int, scheduler: str | None) -> Iterator[list[Row]]:
    if scheduler is None or not tasks:
        return parallel.run(replicate, tasks, jobs, "replications", ordered=False)
    return parallel.with_progress(_on_cluster(tasks, scheduler), len(tasks), "replications")


def _on_cluster(tasks: list[tuple[Any, ...]], address: str) -> Iterator[list[Row]]:
    """Dask gives a lost worker's tasks to the others."""
    distributed = need("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}).") from None
    with client:
        waiting = iter(tasks)
        running = distributed.as_completed(loop=client.loop)

        def top_up() -> None:  # a short queue keeps the scheduler's memory flat
            room = 8 + 4 * sum(client.nthreads().values()) - running.count()
            running.update([client.submit(replicate, *task, pure=False) for task in islice(waiting, max(room, 0))])

        top_up()
        for future in running:
            try:
                rows = future.result()
            except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
                raise ChildProcessError(f"The cluster failed ({error}). {_RESUME}") from None
            yield rows
            top_up()
