"""Selecting anew on parts of the samples."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.errors import InputError, RWarning, SelectionWarning, warn
from .._base.threads import one_thread
from .._base.types import Ints
from .._diagnostics import diagnose_study
from .._model.lambdas import Grid
from .._model.problem import Problem
from .._selectors import Method, choose_each
from .._selectors.choice import Choice, model_at
from .._solver import Context
from .._solver.solution import empty_path
from .inputs import Inputs


@dataclass(frozen=True)
class _Job:
    summary: Callable[[Choice, Problem, Ints], Any]
    whole: Problem
    grid: Grid
    screen: bool
    start: Ints | None
    methods: list[Method]


def on_parts(summary: Any, inputs: Inputs, methods: list[Method], parts: list[Ints], title: str | None) -> list[Any]:
    """`summary` of each method's choice on each set of rows."""
    for found in diagnose_study(inputs.problem, inputs.X):
        warn(str(found), SelectionWarning)
    with one_thread():
        whole = inputs.context().solver
        if whole.wide and any(method.selector.path != "none" for method in methods):
            whole.path()  # its working set gives every part a head start
    alone = [replace(method, options=replace(method.options, n_jobs=1, scheduler=None)) for method in methods]
    job = _Job(summary, inputs.problem, inputs.grid, whole.screen, whole.columns if whole.wide else None, alone)
    outcomes = methods[0].options.workers.run(_on_part, job, [(rows,) for rows in parts], title)
    for message, count in Counter(messages[0] for _, messages in outcomes if messages).most_common(3):
        warn(f"In {count} of {len(parts)} fits: {message}", RWarning)
    return [summaries for summaries, _ in outcomes]


def _on_part(job: _Job, rows: Ints) -> tuple[list[Any], list[str]]:
    problem = job.whole.subset(rows)
    if problem.is_explained:
        empty = model_at(empty_path(problem, np.ones(1)), 0)
        said = f"the unpenalized columns alone {problem.family.terms.perfect_fit}, so no feature was selected."
        return [job.summary(empty, job.whole, rows) for _ in job.methods], [said]
    try:
        context = Context.of(problem, job.grid, job.screen, job.start)
        choices = choose_each(context, [_restrict(method, rows) for method in job.methods])
    except InputError as error:
        raise InputError(f"When selecting on {len(rows)} of the {job.whole.n} samples: {error}") from None
    messages = [message for choice in choices for message in choice.path.warnings]
    return [job.summary(choice, job.whole, rows) for choice in choices], messages


def _restrict(method: Method, rows: Ints) -> Method:
    folds = method.options.folds
    return replace(method, options=replace(method.options, folds=folds[rows])) if np.ndim(folds) else method
