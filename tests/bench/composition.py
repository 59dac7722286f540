"""Real counts in which one abundant feature is multiplied in a random half of the samples."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

import rglmnet_av as av
from rglmnet_av._r.tables import from_file

from .common import mean_and_se, print_table

SEED = 6203  # tmm and the warning were developed on seeds below 10
PLANTED = 20  # features that are also doubled


def _studies():
    """In RGLMNET_AV_STUDIES: the normal kidneys' miRNAs, and the healthy colons' microbes."""
    folder = Path(os.environ.get("RGLMNET_AV_STUDIES", ""))
    if (file := folder / "TCGA-KIRC-miRNA-example.Rdata").exists():
        counts = from_file(file, "expr").T
        yield "kidney", counts[counts.index.str[13] == "1"].to_numpy(float)
    if (file := folder / "otutable.txt").exists():
        data = av.read_data(file, "Var", folder / "task.txt")
        yield "colon", data.X[data.y == "Healthy"].to_numpy(float)


def _split(counts, factor, planted, rng):
    """X, y, and the features that were changed: the most abundant one first."""
    y, X = rng.permutation(len(counts)) % 2, counts.copy()
    ranked = np.argsort(-(counts / counts.sum(axis=1, keepdims=True)).mean(axis=0))
    changed = np.append(ranked[0], rng.choice(ranked[20:200], planted, replace=False))
    X[np.ix_(y == 1, changed)] *= np.append(factor, np.full(planted, 2))
    return X, y, changed


def composition(draws=40):
    rows = []
    for name, counts in _studies():
        for factor, planted in (1, 0), (1, PLANTED), (2, PLANTED):
            found = []
            for k in tqdm(range(draws)):
                X, y, changed = _split(counts, factor, planted, np.random.default_rng([SEED, factor, planted, k]))
                row = {}
                for transform in "logcpm", "tmm":
                    with warnings.catch_warnings(record=True) as caught:
                        warnings.simplefilter("always")
                        called = av.univariate(X, y, transform=transform)["q_value"].to_numpy() <= 0.1
                    row[f"{transform}: false"] = np.delete(called, changed).sum()
                    row[f"{transform}: true"] = called[changed[1:]].sum()
                    if transform == "logcpm":
                        row["logcpm: warns"] = any("composition" in str(item.message) for item in caught)
                found.append(row)
            cells = {key: mean_and_se(values) for key, values in pd.DataFrame(found).astype(float).items()}
            rows.append({"study": name, "abundant feature times": factor, "planted": planted, **cells})
    if rows:
        print_table(f"Features called associated, in {draws} random splits", rows)
