"""The panel beside the default, refit and cv.glmnet, on real outcomes and in the same folds; and on noise.

RGLMNET_AV_STUDIES names the folder of studies; see cohorts.py. The panel was developed on other seeds than these.
"""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

import rglmnet_av as av
from rglmnet_av._model.folds import make_folds
from rglmnet_av._model.newton import newton
from rglmnet_av._r.install import find_rscript
from rglmnet_av._scoring.ranking import rank
from rglmnet_av._tasks.inputs import check_inputs

from ..helpers import cohorts, with_noise
from .cohorts import kidney, wide_studies
from .common import HERE, mean_and_se, print_table

SEED, FOLDS = 8842, 5
RIVAL, SPARSER = "lambda.min", "lambda.1se"
OURS = ("panel", "panel_5", "testing", "refit")
DEVELOPED_ON = {"alon", "golub", "golub_multtest", "gravier", "khan", "melanoma", "pomeroy", "singh", "sorlie", "su"}


def _cv_glmnet(X, y, family, seen):
    """By rule, and for each row of `seen`: seconds, size, and every sample's score."""
    with tempfile.TemporaryDirectory() as folder:
        for name, values in {"n": len(X), "x": X, "y": y, "seen": seen.T}.items():
            np.asarray(values, dtype=float).ravel(order="F").tofile(Path(folder, name))
        subprocess.run([find_rscript(), HERE / "panel.R", folder, family], check=True)
        fits = np.fromfile(Path(folder, "fits")).reshape(len(seen), 2, -1)
    return {RIVAL: fits[:, 0], SPARSER: fits[:, 1]}


def _ours(X, y, family, seen, method):
    start = time.process_time()
    chosen = av.select(X[seen], y[seen], method, family=family)
    return np.r_[time.process_time() - start, len(chosen.support), X @ chosen.coef + chosen.intercept]


def _held_out(X, y, family, repeats, methods=OURS):
    """Methods x measures. The loss is half the mean deviance, which for two classes is the log loss.

    An "se" is that of the difference from lambda.min, between folds. Repeats share their samples, so do not lower it.
    """
    problem = check_inputs(X, y, family=family).problem
    splits = [make_folds(problem.samples, FOLDS, [SEED, k]) for k in range(repeats)]
    seen = np.array([fold_of != fold for fold_of in splits for fold in range(FOLDS)])
    _ours(X, y, family, seen[0], "panel")  # the first call loads code
    fits = {method: np.array([_ours(X, y, family, own, method) for own in seen]) for method in methods}
    fits |= _cv_glmnet(X, y, family, seen)
    by_fold = {method: _by_fold(problem.outcome, problem.likelihood, ~seen, own) for method, own in fits.items()}
    rows = {}
    for method, own in by_fold.items():
        errors = (own - by_fold[RIVAL]).std().add_suffix(" se") / np.sqrt(FOLDS)
        rows[method] = {**own.mean(), **errors}
        if family == "binomial":
            rows[method] |= _calibration(problem, np.nonzero(~seen)[1], fits[method][:, 2:][~seen])
    return pd.DataFrame(rows).T


def _by_fold(outcome, likelihood, held, fits):
    """The ranking is the AUC or the concordance."""
    rows = []
    for own, fit in zip(map(np.flatnonzero, held), fits, strict=True):
        part, score = outcome.subset(own), fit[2:][own]
        rows.append([*fit[:2], likelihood.deviance(part, score) / 2 / len(own), rank(part, score).value])
    return pd.DataFrame(rows, columns=["seconds", "size", "loss", "ranking"])


def _calibration(problem, rows, score):
    """The slope, and the probability stated for the predicted class beside the share that is right."""
    outcome, columns = problem.outcome.subset(rows), np.stack([np.ones_like(score), score])[None]
    slope = newton(problem.likelihood, outcome, columns, np.full(2, 1e-3), np.zeros((1, 2)), 1e-8).coef[0, 1]
    stated, right = problem.likelihood.inverse_link(np.abs(score)), (score > 0) == outcome.y
    return {"slope": slope, "stated": stated.mean(), "right": right.mean()}


def _by_study(title, found):
    for measure, digits in ("size", 1), ("loss", 3), ("ranking", 3):
        rows = []
        for name, study in found.items():
            own, error = study[measure], study.loc["panel", f"{measure} se"]
            rows.append(
                {"study": name + "*" * (name in DEVELOPED_ON)}
                | {method: f"{value:.{digits}f}" for method, value in own.items()}
                | {f"panel less {RIVAL}": f"{own['panel'] - own[RIVAL]:.{digits}f} ({error:.{digits}f})"}
            )
        print_table(f"{title}: {measure}. The panel was developed on those with a star", rows)
    rows = [{"study": name} | own.seconds.drop(SPARSER).round(2).to_dict() for name, own in found.items()]
    print_table(f"{title}: CPU seconds for one fit", rows)


def _summary(found, method="panel", relative=False):
    """Against lambda.min. Standard errors are between studies; the median's is from a bootstrap."""
    ours, theirs = (pd.DataFrame([own.loc[label].to_dict() for own in found]) for label in (method, RIVAL))
    loss = (ours.loss - theirs.loss) / (theirs.loss if relative else 1)
    medians = np.median(np.random.default_rng(SEED).choice(loss, (2000, len(loss))), axis=1)
    times = ours.seconds / theirs.seconds
    return {
        "studies": len(found),
        "features": f"{ours['size'].mean():.1f} against {theirs['size'].mean():.1f}",
        "mean loss less CV's" + ", relative" * relative: mean_and_se(loss, 3),
        "median": f"{np.median(loss):.3f} ({medians.std():.3f})",
        "lower on": int(np.sum(loss < 0)),
        "ranking less CV's": mean_and_se(ours.ranking - theirs.ranking, 3),
        "time over CV's": f"{times.min():.2f} to {times.max():.2f}",
    }


def panel_studies(repeats=3):
    found = {}
    for name, X, y, family in tqdm([*wide_studies(), *kidney()]):
        found.setdefault(family, {})[name] = _held_out(X, y, family, repeats)
    for family, studies in found.items():
        _by_study(f"{family}, {repeats} repeats of {FOLDS} folds", studies)
        rows = [
            {"method": method, "features": mean_and_se(own["size"], 1)}
            | {measure: mean_and_se(own[measure], 3) for measure in ("loss", "ranking")}
            for method, own in pd.concat(studies).groupby(level=1, sort=False)
        ]
        print_table(f"{family}, means over studies", rows)
        rows = [{"method": method} | _summary(studies.values(), method) for method in (*OURS, SPARSER)]
        unseen = [study for name, study in studies.items() if name not in DEVELOPED_ON]
        print_table(f"{family}, against {RIVAL}", [*rows, {"method": "panel, without a star"} | _summary(unseen)])
    rows = [
        {"method": method, "median slope": f"{own.slope.median():.2f}"}
        | {"stated": f"{own.stated.mean():.3f}", "right": f"{own.right.mean():.3f}"}
        | {"stated less right": mean_and_se(own.stated - own.right, 3)}
        | {"at most": f"{(own.stated - own.right).max():.3f} {(own.stated - own.right).idxmax()[0]}"}
        for method, own in pd.concat(found["binomial"]).groupby(level=1, sort=False)
    ]
    print_table("Calibration: the probability stated for the predicted class, and the share that is right", rows)


def panel_cohorts():
    found = {}
    for (family, _), (X, y) in tqdm(cohorts().items()):
        found.setdefault(family, []).append(_held_out(X.to_numpy(float), y.to_numpy(float), family, 1, ["panel"]))
    found["all"] = [cohort for own in found.values() for cohort in own]
    rows = [{"family": family} | _summary(own, relative=True) for family, own in found.items()]
    print_table(f"Cohorts with few features, against {RIVAL}", rows)


def panel_planted(draws=5):
    designs = {"5 of 1000, independent": (1000, 5, 0), "8 of 500, correlated 0.5": (500, 8, 0.5)}
    designs["25 of 500, independent"] = (500, 25, 0)
    rows = []
    for name, (p, s, kappa) in designs.items():
        drawn = (av.simulate.equicorrelated(n=200, p=p, s=s, kappa=kappa, seed=SEED + k) for k in tqdm(range(draws)))
        found = [_held_out(np.asarray(data.X), np.asarray(data.y), "binomial", 1, ["panel"]) for data in drawn]
        rows.append({"true features": name} | _summary(found))
    print_table(f"Planted signals in 200 samples, against {RIVAL}", rows)


def panel_golub():
    rows = []
    for name in ("golub", "golub_filtered"):
        data = av.datasets.load(name)
        table = av.evaluate(data.X, data.y, ["panel", "panel_5", "panel_10"], progress=True)
        rows += table[["size", "error", "log_loss"]].round(3).reset_index().assign(data=name).to_dict("records")
    print_table("Leave-one-out", rows)


def panel_noise(draws=12):
    rng, found = np.random.default_rng(SEED), {}
    studies = [*wide_studies(), *kidney()]
    cases = [(f"shuffled studies, {family}", X, y, family) for _, X, y, family in studies]
    for (family, _), (X, y) in cohorts().items():
        if family in ("gaussian", "poisson"):
            cases.append((f"shuffled cohorts, {family}", with_noise(X, 200, rng), y.to_numpy(), family))
    cases += [("independent noise, 60 x 300", None, np.arange(60) % 2, "binomial")] * 8
    for name, X, y, family in tqdm(cases):
        for _ in range(draws):
            values = rng.standard_normal((60, 300)) if X is None else X
            table = av.compare(values, rng.permutation(y), ["panel", "panel_3"], family=family)
            silent = [not any("no clear signal" in said for said in own) for own in table["warnings"]]
            listed = table.loc["panel", "size"] > 0
            found.setdefault(name, []).append([listed, listed and silent[0], silent[1]])
    measures = ("lists any", "lists any, unwarned", "size=3, unwarned")
    rows = [
        {"data": name, "draws": len(own)}
        | {measure: mean_and_se(values, 3) for measure, values in zip(measures, np.transpose(own), strict=True)}
        for name, own in found.items()
    ]
    print_table("Shares of draws without signal", rows)
    warned = [
        name
        for name, X, y, family in studies
        if "weak panel" in [found.kind for found in av.select(X, y, "panel_3", family=family).diagnostics]
    ]
    print(f"\nWith their real outcomes, of {len(studies)} studies these get the warning: {warned}")
