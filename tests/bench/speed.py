"""Time and memory beside plain R and other libraries. Name parts to run only those: speed, sparse, scaling, start."""

import multiprocessing
import subprocess
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.special import expit

import rglmnet_av as av
from rglmnet_av._model.folds import make_folds
from rglmnet_av._model.lambdas import paper_grid
from rglmnet_av._tasks.request import check_inputs

from ..helpers import COMMAND, run
from . import files
from .common import HERE, ask_rival, peak_bytes, print_table, race, seconds_of

warnings.simplefilter("ignore", av.SelectionWarning)
CALLS = {
    "fit_path": lambda X, y: av.fit_path(X, y, "paper"),
    "testing": lambda X, y: av.select(X, y, grid="paper"),
    "refit": lambda X, y: av.select(X, y, "refit", grid="paper"),
    "cv": lambda X, y: av.select(X, y, "cv", grid="paper"),
}


def simulated(n, p):
    data = av.simulate.equicorrelated(n, p, s=10, kappa=0.25)
    return data.X, data.y


def sparse_data(n, p):
    rng = np.random.default_rng(0)
    X = sparse.random_array((n, p), density=0.005, format="csc", random_state=rng)
    return X, (rng.random(n) < expit(X[:, :200] @ rng.choice([-5.0, 5.0], 200))).astype(int)


@contextmanager
def plain_r(X, y):
    """A function that times one of plain.R's calls, in an Rscript that stays warm."""
    slots = {"x": X.data, "i": X.indices, "p": X.indptr} if sparse.issparse(X) else {"x": X, "i": []}
    arrays = {
        **slots,
        "y": y,
        "lambdas": paper_grid(*X.shape),
        "folds": make_folds(check_inputs(X, y).problem.samples, 10, 0) + 1,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, values in arrays.items():
            np.asarray(values, dtype=float).ravel(order="F").tofile(Path(folder, name))
        command = ["Rscript", HERE / "plain.R", folder]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as r:

            def seconds(call):
                print(call, file=r.stdin, flush=True)
                return float(r.stdout.readline())

            print(f"pmax at {X.shape}: {r.stdout.readline().strip()}")
            yield seconds


def rival_seconds(name, X, y):
    return ask_rival(name, X=X, y=y.astype(float), lambdas=paper_grid(*X.shape))


def speed():
    golub = av.datasets.load("golub")
    sets = {
        "golub, 72 x 7129": (golub.X, (golub.y == "AML").to_numpy(dtype=int)),
        "500 x 50,000": simulated(500, 50_000),
        "200 x 500": simulated(200, 500),
        "2000 x 50": simulated(2000, 50),
    }
    ratios, paths = [], []
    for name, (X, y) in sets.items():
        CALLS["fit_path"](X, y)
        ours = {key: partial(seconds_of, call, X, y) for key, call in CALLS.items()}
        with plain_r(X, y) as in_r:
            others = {key: partial(in_r, key) for key in ("glmnet", "pmax")}
            others |= {key: partial(rival_seconds, key, X, y) for key in ("adelie", "glmstar")}
            took = race({"cv": ours.pop("cv"), "cv.glmnet": partial(in_r, "cv")}) | race(ours | others)
        against = {key: took["cv.glmnet" if key == "cv" else "glmnet"] for key in CALLS}
        ratios.append({"data": name, **{key: f"{against[key] / took[key]:.2f}x ({took[key]:.3g} s)" for key in CALLS}})
        paths.append({"data": name, **{key: f"{took[key]:.3g}" for key in ("fit_path", *others)}})
    print_table("Plain R's time over ours (and our seconds)", ratios)
    print_table("Seconds for the whole path", paths)


def _footprint(make, shape, call):
    CALLS[call](*simulated(50, 1000))
    X, y = make(*shape)
    return peak_bytes(partial(CALLS[call], X, y))


def footprint(make, shape, call):
    """Seconds and peak extra bytes, R included, in a process that has done nothing else."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        seconds, peak = pool.submit(_footprint, make, shape, call).result()
    sizes = {"extra MB": f"{peak / 1e6:.0f}", "over dense X": f"{peak / (8 * shape[0] * shape[1]):.2f}"}
    return {"data": "{:,} x {:,}".format(*shape), "call": call, "seconds": f"{seconds:.3g}", **sizes}


def scaling():
    shapes = [(500, 50_000), (200, 50_000), (200, 500_000)]
    rows = [footprint(simulated, shape, call) for shape in shapes for call in ("fit_path", "testing", "cv")]
    print_table("Time and memory", [*rows, footprint(simulated, (20_000, 200), "fit_path")])


def sparse_scale():
    shape = (10_000, 200_000)
    print_table("Sparse, 0.5% density", [footprint(sparse_data, shape, call) for call in ("fit_path", "testing")])
    with plain_r(*sparse_data(*shape)) as in_r:
        print(f"Plain glmnet with pmax: {in_r('pmax'):.3g} s")


def start():
    took = race({"help": partial(seconds_of, run, *COMMAND, "--help")}, budget=1)
    print(f"\n--help: {took['help']:.3f} s")


if __name__ == "__main__":
    parts = {"speed": speed, "scaling": scaling, "sparse": sparse_scale, "start": start}
    parts |= {"command": files.command, "reading": files.reading}
    for part in sys.argv[1:] or parts:
        parts[part]()
