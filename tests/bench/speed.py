"""Time and memory beside plain R and other libraries. Name parts to run only those: speed, sparse, scaling, start."""

import multiprocessing
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.special import expit

import rglmnet_av as av
from rglmnet_av._folds import make_folds
from rglmnet_av._grid import paper_grid

from ..helpers import COMMAND, run
from .common import HERE, ask_rival, print_table

warnings.simplefilter("ignore", av.SelectionWarning)
BUDGET = 15  # seconds for which a call is repeated; the first few calls pay for growing R's heap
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


def median_seconds(call, budget=BUDGET):
    seconds = []
    while sum(seconds) <= budget:
        start = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - start)
    return float(np.median(seconds))


def plain_r(X, y, *calls):
    slots = {"x": X.data, "i": X.indices, "p": X.indptr} if sparse.issparse(X) else {"x": X, "i": []}
    arrays = {**slots, "y": y, "lambdas": paper_grid(*X.shape), "folds": make_folds(y, 10, 0) + 1}
    with tempfile.TemporaryDirectory() as folder:
        for name, values in arrays.items():
            np.asarray(values, dtype=float).ravel(order="F").tofile(Path(folder, name))
        done = run("Rscript", HERE / "plain.R", folder, BUDGET, *calls, timeout=None)
    print(done.stderr, end="", file=sys.stderr)
    return dict(zip(calls, map(float, done.stdout.split()), strict=True))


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
        ours = {key: median_seconds(lambda c=call, X=X, y=y: c(X, y)) for key, call in CALLS.items()}
        theirs = plain_r(X, y, "glmnet", "pmax", "cv")
        against = {key: theirs["cv" if key == "cv" else "glmnet"] for key in ours}
        ratios.append({"data": name, **{key: f"{against[key] / ours[key]:.2f}x ({ours[key]:.3g} s)" for key in ours}})
        row = {"data": name, "`fit_path`": f"{ours['fit_path']:.3g}"}
        row |= {"glmnet": f"{theirs['glmnet']:.3g}", "glmnet with `pmax`": f"{theirs['pmax']:.3g}"}
        for rival in ("adelie", "glmstar"):
            reply = ask_rival(rival, BUDGET, X=X, y=y.astype(float), lambdas=paper_grid(*X.shape))
            row[rival] = f"{reply['seconds']:.3g}" + (f" ({reply['solved']} lambdas)" if reply["solved"] < 500 else "")
        paths.append(row)
    print_table("Plain R's time over ours (and our seconds)", ratios)
    print_table("Seconds for the whole path", paths)


def _resident(field):
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.split(f"{field}:")[1].split()[0])


def _footprint(make, shape, call):
    CALLS[call](*simulated(50, 1000))
    X, y = make(*shape)
    Path("/proc/self/clear_refs").write_text("5")  # restarts the kernel's record of the peak
    before = _resident("VmRSS")
    seconds = median_seconds(lambda: CALLS[call](X, y), budget=0)
    return seconds, _resident("VmHWM") - before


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
    print(f"\nPlain glmnet with pmax: {plain_r(*sparse_data(*shape), 'pmax')['pmax']:.3g} s")


def start():
    print(f"\n--help: {median_seconds(lambda: run(*COMMAND, '--help'), budget=1):.3f} s")


if __name__ == "__main__":
    parts = {"speed": speed, "scaling": scaling, "sparse": sparse_scale, "start": start}
    for part in sys.argv[1:] or parts:
        parts[part]()
