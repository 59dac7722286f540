"""Several samples from each patient, named with `groups`, beside the same unnamed and one sample a patient."""

import warnings

import numpy as np
from tqdm import tqdm

import rglmnet_av as av

from ..helpers import outcome
from .common import mean_and_se, print_table

SEED = 5171  # the design effect was developed on seeds below 10
METHODS = ["testing", "ebic", "refit", "fdr"]
QUICK = METHODS[:-1]  # the sampler is slow on replicates that are not named
TRUE = {"x0", "x1", "x2"}
# The correlation between a patient's samples: the same for all features, or anything from 0 to 1.
ALIKE = {"0.9": lambda p, rng: 0.9, "0.5": lambda p, rng: 0.5, "0 to 1": lambda p, rng: rng.random(p)}


def _study(family, alike, rng, patients=60, p=500):
    """Each patient has one outcome, which three of their features decide, and two to four samples."""
    patient = np.repeat(np.arange(patients), rng.integers(2, 5, patients))
    levels, share = rng.standard_normal((patients, p)), ALIKE[alike](p, rng) * np.ones(p)
    share[:3] = 0.9
    X = np.sqrt(share) * levels[patient] + np.sqrt(1 - share) * rng.standard_normal((len(patient), p))
    return X, outcome(family, levels, [1, -1, 1], seed=rng.integers(2**32))[patient], patient


def replicates(draws=10):
    warnings.simplefilter("ignore")
    rows = []
    for index, alike in enumerate(ALIKE):
        found = {}
        for number, family in enumerate(["binomial", "gaussian", "cox"]):
            for k in tqdm(range(draws)):
                X, y, patient = _study(family, alike, np.random.default_rng([SEED, index, number, k]))
                first = np.unique(patient, return_index=True)[1]
                for name, table in {
                    "not named": av.compare(X, y, QUICK, family=family),
                    "groups": av.compare(X, y, METHODS, family=family, groups=patient),
                    "one a patient": av.compare(X[first], y[first], METHODS, family=family),
                }.items():
                    for method, features in table["features"].items():
                        counts = len({*features} - TRUE), len({*features} & TRUE)
                        label = "testing, classes" if (method, family) == ("testing", "binomial") else method
                        found.setdefault(name, {}).setdefault(label, []).append(counts)
        for name, by_method in found.items():
            cells = {
                method: ", ".join(mean_and_se(column, 1) for column in np.transpose(counts))
                for method, counts in by_method.items()
            }
            rows.append({"correlation": alike, "replicates": name, **cells, "fdr": cells.get("fdr", "")})
    print_table(f"False and true features, of 3 among 500, in {draws} draws of each of three families", rows)
