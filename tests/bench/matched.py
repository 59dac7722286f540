"""Matched pairs as strata, beside the same samples with the pairs ignored."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

import rglmnet_av as av

from ..helpers import matched
from .common import mean_and_se, print_table

SEED = 8820  # strata were developed on seeds below 10


def matched_noise(replications=40):
    rows = []
    for pairs, size, p in (15, 2, 60), (40, 2, 500), (25, 4, 200):
        found = []
        for k in tqdm(range(replications)):
            X, y, sets = matched(pairs, size, p, [], np.random.default_rng([SEED, pairs, k]), between=2)
            table = av.compare(X, y, ["fdr", "refit", "testing"], strata=sets)
            found.append(np.r_[table["size"] > 0, (table["size"] > 0) & ~table["warnings"].astype(bool)])
        shares = np.transpose(found)
        cells = {"fdr": shares[0], "refit": shares[1], "testing": shares[2], "testing, unwarned": shares[5]}
        rows.append({"data": f"{pairs} sets of {size}, {p} features", **{k: mean_and_se(v) for k, v in cells.items()}})
    print_table(f"The share of {replications} draws of noise with a list", rows)


def matched_gain(replications=25):
    """Patients differ by twice the spread within one, in every feature."""
    found = {}
    for k in tqdm(range(replications)):
        X, y, sets = matched(60, 2, 300, [1.5, -1.5, 1.5], np.random.default_rng([SEED, 0, k]), between=2)
        for name, strata in ("as strata", sets), ("ignored", None):
            for method, row in av.compare(X, y, ["fdr", "testing"], strata=strata).iterrows():
                false = len({*row["features"]} - {"x0", "x1", "x2"})
                found.setdefault((method, name), []).append(
                    (row["size"] - false, false, false > 4 and not row["warnings"])
                )
    rows = [
        {
            "method": method,
            "pairs": name,
            **dict(zip(("true", "false", "five false, unwarned"), map(mean_and_se, np.transpose(own)), strict=True)),
        }
        for (method, name), own in found.items()
    ]
    print_table(f"60 pairs, 3 of 300 features matter, {replications} draws", rows)


def _real_pairs():
    """In RGLMNET_AV_STUDIES: the kidney miRNAs, and colorectal counts from GitHub knights-lab/MLRepo (kostic)."""
    folder = Path(os.environ.get("RGLMNET_AV_STUDIES", ""))
    if (file := folder / "miRNA_HiSeq_gene.gz").exists():
        X = pd.read_csv(file, sep="\t", index_col=0).T.dropna(axis=1)
        X = X[X.index.str[-2:].isin(["01", "11"])]
        X = X[X.index.str[:12].duplicated(keep=False)]
        yield "kidney", X, X.index.str.endswith("01"), X.index.str[:12].to_numpy(), {}
    if (file := folder / "otutable.txt").exists():
        data = av.read_data(file, "Var", folder / "task.txt", strata="ControlVar")
        common = data.X.loc[:, (data.X > 0).mean() >= 0.1]
        for name, X in ("colorectal", data.X), ("colorectal, microbes in a tenth of the samples", common):
            yield name, X, data.y.to_numpy(), data.strata.to_numpy(), {"transform": "tmm"}


def matched_real(shuffles=5):
    rows = []
    for name, X, y, patient, settings in _real_pairs():
        for pairs, given in ("as strata", {"strata": patient}), ("ignored", {}):
            sizes = av.compare(X, y, ["testing", "panel", "fdr"], **given, **settings)["size"]
            associated = np.sum(av.univariate(X, y, **given, **settings)["q_value"] <= 0.1)
            rows.append({"study": name, "shape": X.shape, "pairs": pairs, "associated": associated, **sizes})
        listed = np.zeros(2, dtype=int)
        for k in tqdm(range(shuffles)):
            swapped = pd.Series(y).groupby(patient).transform(np.random.default_rng([SEED, k]).permutation).to_numpy()
            chosen = av.select(X, swapped, "fdr", strata=patient, **settings)
            listed += [bool(chosen.features), bool(chosen.posterior.associated)]
        print(f"{name}: of {shuffles} swaps of labels within pairs, fdr and univariate list anything in {listed}")
    if rows:
        print_table("Features listed on real pairs", rows)
