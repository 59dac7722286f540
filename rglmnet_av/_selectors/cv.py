"""Cross-validated deviance, with the conventions of cv.glmnet."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from .._base import parallel
from .._base.types import Bools, Floats, Ints
from .._model.folds import make_folds
from .._model.options import Options
from .._model.problem import Problem
from .._solver import Solver
from .choice import Choice, contenders, first_minimum, model_at

_CLIP = 1e-5


def cv(solver: Solver, options: Options) -> Choice:
    fold_of = make_folds(solver.problem.y, options.folds, options.seed, options.stratify)
    key = fold_of.tobytes()
    if key not in solver.memo:  # both rules read the same curve
        solver.memo[key] = _curve(solver, fold_of, options.n_jobs)
    mean, se, notes = solver.memo[key]
    index = first_minimum(mean)
    if options.rule == "1se":
        index = int(np.argmax(mean <= mean[index] + se[index]))
    path = solver.replay(index + 1) or solver.path()
    return replace(model_at(path, index), curve=mean, curve_se=se, notes=notes)


@dataclass(frozen=True)
class _Fold:
    deviance: Floats  # held-out samples x lambdas
    columns: Ints | None
    replayed: int
    warnings: tuple[str, ...]


def _curve(solver: Solver, fold_of: Ints, n_jobs: int | None) -> tuple[Floats, Floats, tuple[str, ...]]:
    count = len(solver.path())
    held = [fold_of == fold for fold in range(fold_of.max() + 1)]

    def fit(starts: list[Ints | None], replay: int) -> list[_Fold]:
        shared = (solver.problem, solver.lambdas, solver.screen, replay)
        tasks = [(*shared, rows, start) for rows, start in zip(held, starts, strict=True)]
        return list(parallel.run(_fit_fold, tasks, n_jobs))

    folds = fit([solver.columns] * len(held), 0)
    mean, se = _summarise(folds, count)
    # Past the replayed lambdas, glmnet's tolerance moves the curve, and more so the steeper the step.
    steps = np.append(0, 1 - solver.lambdas[1:count] / solver.lambdas[: count - 1])
    needed = contenders(mean, 0.1 * steps * mean)
    if needed > min(fold.replayed for fold in folds):
        folds = fit([fold.columns for fold in folds], needed)
        mean, se = _summarise(folds, count)
    cut = [fold.warnings[0] for fold in folds if fold.warnings]
    return mean, se, tuple(f"In {len(cut)} of {len(folds)} folds: {first}" for first in cut[:1])


def _fit_fold(problem: Problem, lambdas: Floats, screen: bool, replay: int, held: Bools, start: Ints | None) -> _Fold:
    solver = Solver(problem.subset(np.flatnonzero(~held)), lambdas, screen, start)
    path = solver.path(replay)
    odds = path.predictor(problem.design.absolute(np.flatnonzero(held)))
    signs = 2 * problem.y[held, None] - 1
    deviance = -2 * np.log(np.clip(expit(signs * odds), _CLIP, 1 - _CLIP))
    # A fold that was cut short keeps predicting with its last model.
    deviance = np.pad(deviance, ((0, 0), (0, len(lambdas) - len(path))), mode="edge")
    return _Fold(deviance, solver.columns if solver.wide else None, solver.replayed, path.warnings)


def _summarise(folds: list[_Fold], count: int) -> tuple[Floats, Floats]:
    """Mean deviance and its standard error: between folds, or between samples if folds hold under three."""
    sizes = np.array([len(fold.deviance) for fold in folds])
    if sizes.mean() >= 3:
        units, weights = np.array([fold.deviance.mean(axis=0) for fold in folds]), sizes
    else:
        units, weights = np.vstack([fold.deviance for fold in folds]), np.ones(sizes.sum())
    mean = np.average(units, axis=0, weights=weights)
    se = np.sqrt(np.average((units - mean) ** 2, axis=0, weights=weights) / (len(units) - 1))
    return mean[:count], se[:count]
