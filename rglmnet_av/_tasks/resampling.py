"""Selecting anew on parts of the samples: held-out error, and how stable a list is."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._base import parallel
from .._base.checks import check_count, check_number
from .._base.errors import InputError, RWarning, warn
from .._base.types import Floats, Ints
from .._model.folds import make_folds, stratified_subsamples
from .._model.lambdas import Grid
from .._model.problem import Problem
from .._r.fits import glm_fit
from .._selectors import Method, choose_each
from .._selectors.choice import Choice, model_at
from .._solver import Solver
from .._solver.solution import empty_path
from .request import Inputs, check_request, with_usable_folds


def evaluate(
    X: Any,
    y: Any,
    methods: str | Iterable[str] | None = None,
    *,
    holdout: Any = "loo",
    progress: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Model size and held-out misclassification rate, with and without an unpenalised refit.

    Every fold standardises and selects anew. `holdout` is "loo" (leave one out), a count of
    stratified folds, or one fold label per sample. `settings` are the keyword arguments of `select`.
    """
    inputs, found = check_request(X, y, methods, settings)
    n = inputs.problem.n
    if isinstance(holdout, str) and holdout != "loo":
        raise InputError(f'holdout must be "loo", a number of folds or one label per sample, not {holdout!r}.')
    fold_of = np.arange(n) if isinstance(holdout, str) else inputs.folds(holdout, "holdout")
    fold_of = make_folds(inputs.problem.y, fold_of, found[0].options.seed, name="holdout")
    parts = [np.flatnonzero(fold_of != fold) for fold in range(fold_of.max() + 1)]
    usable, _ = with_usable_folds(found, [inputs.problem.y[rows] for rows in parts])
    scores = np.array(_on_parts(_score, inputs, usable, parts, "held-out folds" if progress else None))
    sizes, wrong, wrong_refitted = scores.transpose(2, 0, 1)
    columns = {
        "size": sizes.mean(axis=0),
        "size_sd": sizes.std(axis=0, ddof=1),
        "error": wrong.sum(axis=0) / n,
        "error_refit": wrong_refitted.sum(axis=0) / n,
    }
    table = pd.DataFrame(columns, index=[method.label for method in usable])
    return table.reindex(pd.Index([method.label for method in found], name="method"))


def stability(
    X: Any,
    y: Any,
    method: str = "testing",
    *,
    subsamples: int = 100,
    fraction: float = 0.5,
    progress: bool = True,
    **settings: Any,
) -> pd.Series:
    """How often each feature is selected on stratified subsamples, in the order of X's columns.

    Each subsample holds `fraction` of either class. `settings` are the keyword arguments of `select`.
    """
    check_count("subsamples", subsamples, least=1)
    check_number("fraction", fraction, above=0, below=1)
    inputs, found = check_request(X, y, [method], settings)
    parts = stratified_subsamples(inputs.problem.y, subsamples, fraction, found[0].options.seed)
    supports = _on_parts(_support, inputs, found, parts, "subsamples" if progress else None)
    p = inputs.problem.design.p
    counts = np.bincount(np.concatenate([only for (only,) in supports]), minlength=p)
    return inputs.by_feature(counts / subsamples, "frequency")


def _on_parts(summary: Any, inputs: Inputs, methods: list[Method], parts: list[Ints], title: str | None) -> list[Any]:
    """`summary` of each method's choice on each set of rows."""
    whole = inputs.solver()
    if whole.wide:
        whole.path()  # its working set gives every part a head start
    shared = (summary, inputs.problem, inputs.grid, inputs.screen, whole.columns, methods)
    outcomes = list(parallel.run(_on_part, [(*shared, rows) for rows in parts], methods[0].options.n_jobs, title))
    said = Counter(messages[0] for _, messages in outcomes if messages)
    if said:
        warn(f"In {said.total()} of {len(parts)} fits: {next(iter(said))}", RWarning)
    return [summaries for summaries, _ in outcomes]


def _on_part(
    summary: Any,
    whole: Problem,
    grid: Grid,
    screen: bool,
    start: Ints | None,
    methods: list[Method],
    rows: Ints,
) -> tuple[list[Any], list[str]]:
    problem = whole.subset(rows)
    if problem.explained:
        empty = model_at(empty_path(problem, np.ones(1)), 0)
        said = "the unpenalized columns alone separate the two classes, so no feature was selected."
        return [summary(empty, whole, rows) for _ in methods], [said]
    try:
        solver = Solver.for_grid(problem, grid, screen, start)
        choices = choose_each(solver, [_restrict(method, rows) for method in methods])
    except InputError as error:
        raise InputError(f"When selecting on {len(rows)} of the {whole.n} samples: {error}") from None
    messages = [message for choice in choices for message in choice.path.warnings]
    return [summary(choice, whole, rows) for choice in choices], messages


def _restrict(method: Method, rows: Ints) -> Method:
    """The method for these rows alone, and in this process alone."""
    folds = method.options.folds
    return replace(method, options=replace(method.options, n_jobs=1, folds=folds[rows] if np.ndim(folds) else folds))


def _support(choice: Choice, whole: Problem, rows: Ints) -> Ints:
    return np.flatnonzero(choice.coef)


def _score(choice: Choice, whole: Problem, rows: Ints) -> tuple[int, int, int]:
    """The model's size, and how many held-out samples it and its refit get wrong."""
    problem, support = choice.path.problem, np.flatnonzero(choice.coef)
    held = np.setdiff1d(np.arange(whole.n), rows)
    seen, unseen = problem.design.dense(support), problem.design.dense(support, held)

    def with_intercept(columns: Floats) -> Floats:
        return np.hstack([np.ones((len(columns), int(problem.intercept))), columns])

    def wrong(odds: Floats) -> int:
        return int(np.sum((odds > 0) != (whole.y[held] == 1)))

    refitted = glm_fit(with_intercept(seen), problem.y)
    return (
        int(problem.penalised[support].sum()),
        wrong(choice.intercept + unseen @ choice.coef[support]),
        wrong(with_intercept(unseen) @ refitted),
    )
