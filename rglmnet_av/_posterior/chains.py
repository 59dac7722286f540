"""Markov chains over models, which step together so that numpy does their arithmetic in one go.

A step empties one place of the model, or opens a new one, and proposes what fills it: nothing, or a
feature, with odds guessed from score statistics. Metropolis-Hastings then corrects the guess.

Scoring all p features at every step would be slow. A step scores a pool of the most promising, and a
random sample of the others, each of which stands for its share of them. If the place holds one of the
others, that one is part of the sample, which keeps the step exact.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from .._base.types import Floats, Ints
from .._model.newton import BASE_PRECISION, Fits, newton
from .._model.problem import Problem
from .prior import prior_for
from .proposals import Candidates

_OPENING = 1 / 3  # the share of steps that open a new place
_POOL, _SAMPLE = 192, 64
_MOST = 100  # features in a model
_SAFE_IN_SINGLE_PRECISION = {"binomial"}  # families whose curvature stays small


def largest_model(problem: Problem) -> int:
    return max(1, min(round(problem.effective_size) // 2, _MOST))


@dataclass
class Chains:
    """All that a group of chains needs to go on, in this process or another."""

    models: Ints  # chains x places; an empty place holds p
    rng: np.random.Generator
    steps: int = 0
    coef: Floats | None = None
    interest: Floats | None = None  # how much each feature would have been proposed so far


def advance(problem: Problem, features: Candidates, chains: Chains, steps: int) -> list[Ints]:
    """Moves `chains` on, and returns their models after each step."""
    walk = _Walk(problem, features, chains)
    return [walk.step() for _ in range(steps)]


class _Walk:
    def __init__(self, problem: Problem, features: Candidates, chains: Chains) -> None:
        self.problem, self.prior, self.features, self.chains = problem, prior_for(problem), features, chains
        self.p, self.most, self.free = features.p, largest_model(problem), problem.base.shape[1]
        self.each = np.arange(len(chains.models))
        base = problem.base.T.astype(np.float32 if problem.family.name in _SAFE_IN_SINGLE_PRECISION else np.float64)
        self.base = np.broadcast_to(base, (len(self.each), self.free, problem.n))
        if chains.coef is None:
            chains.coef = np.zeros((len(self.each), self.free + chains.models.shape[1]))
        fits = self._fit(self._columns(chains.models), chains.coef)
        chains.coef, self.evidence = fits.coef, fits.evidence
        self.pool, self.others = np.arange(self.p), np.arange(0)
        if chains.interest is not None:
            self._choose_pool(chains.interest)

    def step(self) -> Ints:
        chains, each, p, rng = self.chains, self.each, self.p, self.chains.rng
        models, coef, size = self._tidy()
        opening = rng.random(len(each)) < _OPENING
        place = np.where(opening, size, (rng.random(len(each)) * size).astype(int))
        old = models[each, place]
        rest, start = models.copy(), coef.copy()
        rest[each, place], start[each, self.free + place] = p, 0
        columns = self._columns(rest)
        without = self._fit(columns, start)
        if p > _POOL + _SAMPLE and chains.steps % (5 if chains.steps < 60 else 30) == 0:
            self._survey(without, columns, rest)

        # Against leaving the place empty: the prior odds of a feature, and the odds of coming back to its place.
        count, prior = size - (old < p), self.prior
        tilt = prior.log_of_model(count + 1, p) - prior.log_of_model(count, p) + np.log((1 - _OPENING) / (count + 1))
        tilt -= np.log(np.where(count, _OPENING, 1))
        new, guessed = self._propose(without, columns, rest, old, tilt)
        rest[each, place], columns[each, self.free + place] = new, self.features.dense(new)
        proposed = self._fit(columns, without.coef)
        true = proposed.evidence - self.evidence + tilt * ((new < p).astype(int) - (old < p))
        accept = (np.log(rng.random(len(each))) < true - guessed) & (count + (new < p) <= self.most)

        chains.models = np.where(accept[:, None], rest, models)
        chains.coef = np.where(accept[:, None], proposed.coef, coef)
        self.evidence = np.where(accept, proposed.evidence, self.evidence)
        chains.steps += 1
        return chains.models

    def _fit(self, columns: Floats, start: Floats) -> Fits:
        """A stack of models, whose first columns are the empty model's."""
        problem, free = self.problem, self.free
        precision = np.append(np.full(free, BASE_PRECISION), np.full(columns.shape[1] - free, self.prior.slab**-2))
        fits = newton(problem.likelihood, problem.for_priors[0], columns, precision, start, tolerance=3e-3)
        own, variance = fits.coef[:, free:], fits.variance[:, free:]
        factors = self.prior.log_nonlocal_factor(own**2 / variance, variance) * (own != 0)
        return replace(fits, evidence=fits.evidence + factors.sum(axis=1))

    def _propose(self, without: Fits, columns: Floats, rest: Ints, old: Ints, tilt: Floats) -> tuple[Ints, Floats]:
        """What may replace `old`, and the log odds of that proposal against its reverse."""
        each, p, rng = self.each, self.p, self.chains.rng
        offered, shared = self.pool, len(self.pool)
        current = np.where(old == p, -1, np.searchsorted(self.pool, old))
        if self.others.size:
            sample = rng.choice(self.others, _SAMPLE - 1 + len(each))
            held = (old < p) & (self.pool[np.minimum(current, shared - 1)] != old)
            sample[-len(each) :][held] = old[held]  # each chain has the last of its sample to itself
            offered, shared = np.append(self.pool, sample), shared + _SAMPLE - 1
            current[held] = shared
        gains = self.features.gains(without, columns, offered) + tilt[:, None]
        choices = np.broadcast_to(offered[:shared], (len(each), shared))
        if self.others.size:
            gains = np.column_stack([gains[:, :shared], gains[each, shared + each]])
            choices = np.column_stack([choices, offered[shared:]])
        taken = (choices == rest.T[..., None]).any(axis=0)
        gains = np.column_stack([gains, np.zeros(len(each))])
        choices = np.column_stack([choices, np.full(len(each), p)])
        stands_for = np.ones(gains.shape[1])
        stands_for[len(self.pool) : -1] = len(self.others) / _SAMPLE
        odds = stands_for * np.exp(np.maximum(gains - gains.max(axis=1, keepdims=True), -300))
        odds[:, :-1][taken] = 0
        staying = odds[each, current]
        odds[each, current] = 0
        odds[~odds.any(axis=1), -1] = 1  # with every feature in the model, a new place stays empty
        total = np.cumsum(odds, axis=1)
        drawn = (total < ((1 - rng.random(len(each))) * total[:, -1])[:, None]).sum(axis=1)
        forward = odds[each, drawn] / stands_for[drawn] / total[:, -1]
        odds[each, drawn] = 0
        backward = staying / stands_for[current] / (odds.sum(axis=1) + staying)
        return choices[each, drawn], np.log(forward) - np.log(backward)

    def _survey(self, without: Fits, columns: Floats, rest: Ints) -> None:
        """Score every feature, to renew the pool. Any pool is valid; a good one converges sooner."""
        gains = np.column_stack([self.features.gains(without, columns), np.zeros(len(rest))])
        gains[self.each[:, None], rest] = -np.inf
        seen = softmax(gains, axis=1)[:, :-1].sum(axis=0) + np.bincount(rest.ravel(), minlength=self.p + 1)[:-1] / 10
        self.chains.interest = seen if self.chains.interest is None else self.chains.interest + seen
        self._choose_pool(self.chains.interest)

    def _choose_pool(self, interest: Floats) -> None:
        order = np.argpartition(-interest, _POOL)
        self.pool, self.others = np.sort(order[:_POOL]), np.sort(order[_POOL:])

    def _tidy(self) -> tuple[Ints, Floats, Ints]:
        """Models, coefficients and sizes, with the empty places last and just one after the largest model."""
        assert self.chains.coef is not None
        models = np.column_stack([self.chains.models, np.full(len(self.each), self.p)])
        coef = np.column_stack([self.chains.coef, np.zeros(len(self.each))])
        size = (models < self.p).sum(axis=1)
        order = self.each[:, None], np.argsort(models, axis=1, kind="stable")[:, : size.max() + 1]
        return models[order], np.hstack([coef[:, : self.free], coef[:, self.free :][order]]), size

    def _columns(self, models: Ints) -> Floats:
        return np.concatenate([self.base, self.features.dense(models)], axis=1)
