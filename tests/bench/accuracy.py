"""How well each selector finds the true features, and when the warning fires.

Name parts to run only those; the last lines list them.
The refit selector and the warning were developed on other seeds than these.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.special import expit
from tqdm import tqdm

import rglmnet_av as av
from rglmnet_av._paper.scenarios import PAPER_METHODS, make_scenarios

from . import (
    association,
    classes,
    cohorts,
    composition,
    families,
    gain,
    layouts,
    matched,
    panel,
    penalties,
    pitfalls,
    probabilities,
    replicates,
    sets,
    validation,
)
from .common import ask_rival, mean_and_se, print_table

warnings.simplefilter("ignore")
SEED = 2020


def errors(X, y, truth, methods, **settings):
    found = av.compare(X, y, methods, **settings)["features"].map(set).to_dict()
    found["abess"] = {f"x{j}" for j in ask_rival("abess", X=X, y=y)}
    return {method: len(names ^ {f"x{j}" for j in truth}) for method, names in found.items()} | {"empty": len(truth)}


def plant(X, rng, count, size, intercept=0.0):
    truth = rng.choice(np.flatnonzero(X.std(axis=0) > 0), count, replace=False)
    Z = (X[:, truth] - X[:, truth].mean(axis=0)) / X[:, truth].std(axis=0)
    return X, (rng.random(len(X)) < expit(intercept + Z @ rng.choice([-size, size], count))).astype(int), truth


def gaussian(n, p, count=0, size=1.0, intercept=0.0):
    return lambda rng: plant(rng.standard_normal((n, p)), rng, count, size, intercept)


def paper(replications=5):
    rows = []
    for setting in tqdm(make_scenarios()):
        for replication in range(replications):
            data = setting.draw(replication, SEED)
            found = errors(data.X, data.y, data.support, ["refit", "testing", "gic", "permutation"], grid="paper")
            rows.append({"design": setting.design, "setting": str(setting), **found})
    table = []
    for design, part in pd.DataFrame(rows).groupby("design", sort=False):
        settings = part.drop(columns="design").groupby("setting")
        se = np.sqrt(settings.var().mean() / len(part))  # the settings are fixed; only the draws vary
        table.append({"design": design, **{key: f"{part[key].mean():.2f} ({se[key]:.2f})" for key in se.index}})
    print_table(f"Mean Hamming distance (standard error), {replications} draws of each setting", table)


def unlike(replications=30):
    golub, melanoma = (av.datasets.load(name).X.to_numpy() for name in ("golub", "melanoma"))
    designs = {
        "golub's matrix, 3 of size 2.5": lambda rng: plant(golub, rng, 3, 2.5),
        "melanoma's matrix, 5 of size 1.5": lambda rng: plant(melanoma, rng, 5, 1.5),
        "genotypes 0/1/2, 200 x 1000, 8 of size 1": lambda rng: plant(
            rng.binomial(2, rng.uniform(0.05, 0.5, 1000), (200, 1000)).astype(float), rng, 8, 1.0
        ),
        "one class in seven, 300 x 500, 6 of size 1": gaussian(300, 500, 6, intercept=-3),
        "tall, 2000 x 50, 5 of size 0.3": gaussian(2000, 50, 5, 0.3),
    }
    table = []
    for index, (name, make) in enumerate(designs.items()):
        draws = (make(np.random.default_rng([SEED, index, k])) for k in tqdm(range(replications)))
        found = pd.DataFrame(errors(*data, ["refit", *PAPER_METHODS, "gic", "permutation"]) for data in draws)
        best = found[list(PAPER_METHODS)].mean().idxmin()
        row = {key: mean_and_se(found[key]) for key in ("refit", "testing", "gic", "permutation", "abess")}
        table.append({"design": name, **row, "best of the paper's seven": f"{mean_and_se(found[best])} {best}"})
    print_table(f"Mean Hamming distance (standard error), {replications} draws", table)


def warning(replications=100):
    filtered = av.datasets.load("golub_filtered")
    cases = {
        "noise, 200 x 500": gaussian(200, 500),
        "noise, 200 x 3000": gaussian(200, 3000),
        "noise, 2000 x 50": gaussian(2000, 50),
        "golub_filtered, shuffled labels": lambda rng: (filtered.X, rng.permutation(filtered.y.to_numpy()), []),
        "2000 x 50, 5 of size 0.3": gaussian(2000, 50, 5, 0.3),
        "2000 x 50, 5 of size 1": gaussian(2000, 50, 5),
        "200 x 200, 5 of size 1": gaussian(200, 200, 5),
        "200 x 200, 8 of size 2": gaussian(200, 200, 8, 2.0),
        "200 x 3000, 15 of size 1": gaussian(200, 3000, 15),
    }
    table = []
    for index, (name, make) in enumerate(cases.items()):
        rows = []
        for k in tqdm(range(replications)):
            X, y, truth = make(np.random.default_rng([SEED, 100 + index, k]))
            testing, refit = av.select(X, y), av.select(X, y, "refit")
            rows.append([bool(testing.warnings), *(len(np.setdiff1d(c.support, truth)) for c in (testing, refit))])
        fired, by_testing, by_refit = np.transpose(rows)
        false = {"false features, testing": mean_and_se(by_testing), "false features, refit": mean_and_se(by_refit)}
        table.append({"data": name, "warning fires": f"{fired.mean():.0%}", **false})
    print_table(f"The warning, {replications} draws", table)


if __name__ == "__main__":
    parts = {"paper": paper, "unlike": unlike, "warning": warning}
    parts |= {name: getattr(probabilities, name) for name in ("planted", "unseen", "noise", "strained", "width")}
    parts |= {
        name: getattr(families, name) for name in ("constant", "families", "weighted", "overdispersed", "coverage")
    }
    parts |= {
        "scale": cohorts.scale,
        "gain": gain.gain,
        "validation": validation.validation,
        "concave": penalties.concave,
        "layouts": layouts.layouts,
        "replicates": replicates.replicates,
        "composition": composition.composition,
    }
    parts |= {name: getattr(pitfalls, name) for name in ("real_cohorts", "false_lists", "few_groups")}
    parts |= {name: getattr(association, name) for name in ("association_noise", "association_real")}
    parts |= {name: getattr(sets, name) for name in ("sets_planted", "sets_real")}
    for prefix, module in {"panel_": panel, "classes_": classes, "matched_": matched}.items():
        parts |= {name: part for name, part in vars(module).items() if name.startswith(prefix)}
    for part in sys.argv[1:] or parts:
        parts[part]()
