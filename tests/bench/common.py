"""What the two benchmarks share."""

import functools
import json
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy import sparse

from rglmnet_av._model.folds import make_folds
from rglmnet_av._model.lambdas import paper_grid
from rglmnet_av._r.install import find_rscript
from rglmnet_av._tasks.inputs import check_inputs

from ..helpers import ROOT

HERE = Path(__file__).parent


@functools.cache
def _worker(environment):
    command = [ROOT / environment / "bin/python", HERE / "rivals.py"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask_rival(name, **arrays):
    worker = _worker(".venv-adelie" if name == "adelie" else ".venv-rivals")
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, **arrays)
        print(json.dumps([name, file.name]), file=worker.stdin, flush=True)
        for line in worker.stdout:
            if line.startswith("reply "):
                return json.loads(line.removeprefix("reply "))
    raise RuntimeError(f"{name} failed; its error is above")


@contextmanager
def plain_r(X, y, family="binomial", lambdas=None):
    """A function that times one of plain.R's calls, in an Rscript that stays warm."""
    slots = {"x": X.data, "i": X.indices, "p": X.indptr} if sparse.issparse(X) else {"x": X, "i": []}
    folds = make_folds(check_inputs(X, y, family=family).problem.samples, 10, 0) + 1
    arrays = {**slots, "y": y, "lambdas": paper_grid(*X.shape) if lambdas is None else lambdas, "folds": folds}
    with tempfile.TemporaryDirectory() as folder:
        for name, values in arrays.items():
            np.asarray(values, dtype=float).ravel(order="F").tofile(Path(folder, name))
        command = [find_rscript(), HERE / "plain.R", folder, family]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:

            def seconds(call):
                print(call, file=r.stdin, flush=True)
                return float(r.stdout.readline())

            print(f"pmax at {X.shape}: {r.stdout.readline().strip()}")
            yield seconds


def mean_and_se(values, digits=2):
    return f"{np.mean(values):.{digits}f} ({np.std(values, ddof=1) / np.sqrt(len(values)):.{digits}f})"


def print_table(title, rows):
    """Rows of dicts, as Markdown."""
    print(f"\n{title}\n")
    for cells in [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def seconds_of(call, *arguments):
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start


def race(timers, budget=20, turn=0.5):
    """Median seconds of each. They take turns for `budget` seconds, so a slow spell of the machine hits all alike."""
    seconds = {name: [] for name in timers}
    while sum(map(sum, seconds.values())) <= budget:
        for name, timer in timers.items():
            calls = []
            while sum(calls) <= turn:  # a turn's first call finds the caches cold
                calls.append(timer())
            seconds[name] += calls
    return {name: np.median(calls) for name, calls in seconds.items()}


def _resident(field):
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split(f"{field}:")[1].split()[0])


def peak_bytes(call):
    """Its seconds, and the most resident memory that it added."""
    Path("/proc/self/clear_refs").write_text("5")  # restarts the kernel's record of the peak
    before = _resident("VmRSS")
    return seconds_of(call), _resident("VmHWM") - before
