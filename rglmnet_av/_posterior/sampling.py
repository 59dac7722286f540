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
from .._solver import Solution, Solver
from .chains import Chains, advance, largest_model
from .scores import Features

CHAINS = 16
_ROUND, _FIRST, _LONGEST = 100, 500, 4000  # steps of each chain
_BURN_IN = 0.2
_PRECISE, _DISAGREE = 0.07, 0.1  # the largest standard error of a probability
_LARGEST_START = 15


@dataclass(frozen=True)
class Draws:
    """`models` is draws x columns, and True where a draw has the column. `error` is between the chains."""

    models: Matrix
    probability: Floats
    error: Floats
    doubts: tuple[str, ...]


def sample(solver: Solver, seed: int, workers: Workers) -> Draws:
    key = ("draws", seed)
    if key not in solver.memo:  # a selector and the table beside it read the same draws
        solver.memo[key] = _sample(solver, seed, workers)
    draws: Draws = solver.memo[key]
    return draws


def _sample(solver: Solver, seed: int, workers: Workers) -> Draws:
    problem = solver.given
    if not problem.candidates.any():
        return _summarise(problem, [np.zeros((CHAINS, 0), dtype=int)])
    # Small problems gain most from stepping all chains together, and large ones from workers.
    count = 4 if problem.n > 500 or problem.design.matrix.size > 5e6 else 1
    starts = _starts(solver)
    groups = [Chains(starts[k::count], np.random.default_rng([seed, k])) for k in range(count)]
    history: list[Ints] = []
    planned = _FIRST
    pooled = (workers if count > 1 or workers.scheduler is not None else Workers()).sharing(_Lazy(problem))
    with pooled as pool, progress_bar(planned, "sampling" if solver.progress else None, delay=3) as bar:
        while True:
            groups, walked = map(list, zip(*pool.run(_round, [(group,) for group in groups]), strict=True))
            history += [_stack(models, problem) for models in zip(*walked, strict=True)]
            bar.update(_ROUND)
            if len(history) == planned:
                draws = _summarise(problem, history[int(_BURN_IN * len(history)) :])
                if draws.error.max() <= _PRECISE or len(history) >= _LONGEST:
                    return draws
                bar.total = planned = min(_LONGEST, _ROUND * int(np.ceil(1.5 * len(history) / _ROUND)))


class _Lazy:
    """A problem and its features. Only the problem travels to a worker."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @functools.cached_property
    def features(self) -> Features:
        return Features(self.problem)

    def __reduce__(self) -> Any:
        return _Lazy, (self.problem,)


def _round(data: _Lazy, chains: Chains) -> tuple[Chains, list[Ints]]:
    chains = copy.deepcopy(chains)  # a cluster may run a task twice
    return chains, advance(data.problem, data.features, chains, _ROUND)


def _starts(solver: Solver) -> Ints:
    """From the empty model to the lasso's first features, so that chains agree only by forgetting their start."""
    problem = solver.given
    most = min(_LARGEST_START, largest_model(problem))

    def far_enough(path: Solution) -> int | None:
        full = np.flatnonzero((path.df >= most) | (path.lambdas < 0.1 * path.problem.lambda_max))
        return int(full[0]) if full.size else None

    path = solver.exact(far_enough, early=True)
    last = far_enough(path)
    entered, entry = path.entries(len(path) if last is None else last + 1)
    ranked = np.searchsorted(np.flatnonzero(problem.candidates), entered[np.argsort(entry, kind="stable")][:most])
    sizes = np.linspace(0, len(ranked), CHAINS).round()
    return np.where(np.arange(len(ranked)) < sizes[:, None], ranked, problem.candidates.sum())


def _stack(models: tuple[Ints, ...], problem: Problem) -> Ints:
    width, none = max(part.shape[1] for part in models), problem.candidates.sum()
    return np.vstack([np.pad(part, ((0, 0), (0, width - part.shape[1])), constant_values=none) for part in models])


def _summarise(problem: Problem, history: list[Ints]) -> Draws:
    candidates, p = np.flatnonzero(problem.candidates), problem.design.p
    stacked = _stack(tuple(history), problem)
    draw, place = np.nonzero(stacked < len(candidates))
    column = candidates[stacked[draw, place]]
    by_chain = sparse.coo_array((np.ones(len(draw)), (draw % CHAINS, column)), shape=(CHAINS, p)).tocsr()
    probability = by_chain.sum(axis=0) / len(stacked)
    spread = (by_chain * by_chain).sum(axis=0) / (CHAINS * len(history) ** 2) - probability**2
    error = np.sqrt(np.maximum(spread, 0) / (CHAINS - 1))
    doubts = []
    if error.max() > _DISAGREE:
        doubts.append(
            f"The sampler's chains still disagree after {_LONGEST} steps each: some probabilities are uncertain by "
            f"{2 * error.max():.2f}. Different sets of features explain the data about equally well; compare seeds."
        )
    most = largest_model(problem)
    if most < len(candidates) and np.mean(np.bincount(draw, minlength=len(stacked)) == most) > 0.1:
        doubts.append(
            f"The data ask for more than the {most} features that a model may hold, so the probabilities are "
            "too low. They are meant for outcomes that a few features explain."
        )
    models = sparse.csc_array((np.ones(len(draw), dtype=bool), (draw, column)), shape=(len(stacked), p))
    return Draws(models, probability, error, tuple(doubts))
