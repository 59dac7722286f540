"""Run independent chains until they agree."""

import copy
import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from .._base.progress import progress_bar
from .._base.types import Floats, Ints, Matrix
from .._base.workers import Workers
from .._model.problem import Problem
from .._solver import Context, Solution, shared
from .chains import Chains, advance, largest_model
from .proposals import Candidates

CHAINS = 16
_ROUND, _FIRST, LONGEST = 100, 500, 4000  # steps of each chain
_BURN_IN = 0.2
_PRECISE = 0.07  # the largest standard error of a probability
_LARGEST_START = 15


@dataclass(frozen=True)
class Draws:
    """`models` is draws x columns, and True where a draw has the column.

    `pip` is each column's posterior inclusion probability, and `error` its standard error between the chains.
    """

    models: Matrix
    pip: Floats
    error: Floats


@shared
def sample(context: Context, seed: int, workers: Workers) -> Draws:
    problem = context.problem
    if not problem.candidates.any():
        return _summarise(problem, [np.zeros((CHAINS, 0), dtype=int)])
    # Small problems gain most from stepping all chains together, and large ones from workers.
    entries = problem.design.entries(problem.usable)
    count = 4 if problem.n > 500 or entries > 5e6 else 1
    starts = _starts(context)
    groups = [Chains(starts[k::count], np.random.default_rng([seed, k])) for k in range(count)]
    history: list[Ints] = []
    planned = _FIRST
    pooled = (workers if count > 1 or workers.scheduler is not None else Workers()).sharing(_Lazy(problem))
    with pooled as pool, progress_bar(planned, "sampling" if context.progress else None, delay=3) as bar:
        while True:
            groups, walked = map(list, zip(*pool.run(_round, [(group,) for group in groups]), strict=True))
            history += [_stack(models, problem) for models in zip(*walked, strict=True)]
            bar.update(_ROUND)
            if len(history) == planned:
                draws = _summarise(problem, history[int(_BURN_IN * len(history)) :])
                if draws.error.max() <= _PRECISE or len(history) >= LONGEST:
                    return draws
                bar.total = planned = min(LONGEST, _ROUND * int(np.ceil(1.5 * len(history) / _ROUND)))


class _Lazy:
    """A problem and its features. Only the problem travels to a worker."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @functools.cached_property
    def features(self) -> Candidates:
        return Candidates(self.problem)

    def __reduce__(self) -> Any:
        return _Lazy, (self.problem,)


def _round(data: _Lazy, chains: Chains) -> tuple[Chains, list[Ints]]:
    chains = copy.deepcopy(chains)  # a cluster may run a task twice
    return chains, advance(data.problem, data.features, chains, _ROUND)


def _starts(context: Context) -> Ints:
    """From the empty model to the lasso's first features, so that chains agree only by forgetting their start.

    `alpha` and `penalty_factor` affect only these starts, except that a factor of 0 keeps a feature in every model and
    an infinite one keeps it out.
    """
    problem = context.problem
    most = min(_LARGEST_START, largest_model(problem))

    def far_enough(path: Solution) -> int | None:
        full = np.flatnonzero((path.df >= most) | (path.lambdas < 0.1 * path.problem.lambda_max))
        return int(full[0]) if full.size else None

    path = context.solver.solve_for(far_enough, early=True)
    last = far_enough(path)
    entered, entry = path.entries(len(path) if last is None else last + 1)
    ranked = np.searchsorted(np.flatnonzero(problem.candidates), entered[np.argsort(entry, kind="stable")][:most])
    sizes = np.linspace(0, len(ranked), CHAINS).round()
    return np.where(np.arange(len(ranked)) < sizes[:, None], ranked, problem.candidates.sum())


def _stack(models: tuple[Ints, ...], problem: Problem) -> Ints:
    stacked = np.full((len(models), len(models[0]), max(part.shape[1] for part in models)), problem.candidates.sum())
    for rows, part in zip(stacked, models, strict=True):
        rows[:, : part.shape[1]] = part
    return np.concatenate(stacked)


def _summarise(problem: Problem, history: list[Ints]) -> Draws:
    candidates, p = np.flatnonzero(problem.candidates), problem.design.p
    stacked = _stack(tuple(history), problem)
    draw, place = np.nonzero(stacked < len(candidates))
    column = candidates[stacked[draw, place]]
    by_chain = sparse.coo_array((np.ones(len(draw)), (draw % CHAINS, column)), shape=(CHAINS, p)).tocsr()
    pip = by_chain.sum(axis=0) / len(stacked)
    spread = (by_chain * by_chain).sum(axis=0) / (CHAINS * len(history) ** 2) - pip**2
    error = np.sqrt(np.maximum(spread, 0) / (CHAINS - 1))
    models = sparse.csc_array((np.ones(len(draw), dtype=bool), (draw, column)), shape=(len(stacked), p))
    return Draws(models, pip, error)
