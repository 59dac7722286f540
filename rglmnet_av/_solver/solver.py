"""The path of one problem, solved as far and as exactly as its selectors ask."""

import math
from dataclasses import replace

import numpy as np

from .._base import memory
from .._base.types import Floats, Ints
from .._model.lambdas import glmnet_grid, top_lambda
from .._model.problem import Problem
from . import kkt
from .screening import Stop, coarse, largest, screen_columns
from .solution import Solution, last_empty, solve_on, steepness
from .tuning import keeps_sparse, tuning

# Steps down to this ratio are always solved exactly. Steeper ones let many columns enter for a moment,
# so they are solved exactly only when an answer may lie among them.
_GENTLE_STEP = 0.9
_GENTLE_START = 0.7  # the same for the step from lambda_max, where few columns are near their bound
_CLOSE = 0.9  # a column this near its bound joins along with those that break it
_OUT_OF_MEMORY = (
    "There was not enough free memory to repeat plain glmnet's arithmetic at the smallest lambdas. The solution "
    "there meets the optimality conditions, but its features may differ from those of screen=False."
)


class Solver:
    """Every lambda of a path it returns meets the KKT conditions over all columns.

    The path's first `exact` lambdas also repeat plain glmnet's arithmetic; the rest agree with it to
    glmnet's own tolerance. The whole path has at least `least_exact` such lambdas.
    """

    own_grid = False  # whether glmnet chooses the lambdas

    def __init__(
        self, problem: Problem, lambdas: Floats, screen: bool = True, start: Ints | None = None, least_exact: int = 0
    ) -> None:
        self.problem, self.lambdas, self.screen, self.least_exact = problem, lambdas, screen, least_exact
        self._usable = problem.usable
        self._skip = last_empty(problem, lambdas) if screen else 0
        self.wide = screen and problem.alpha > 0 and worth_screening(problem.n, int(problem.candidates.sum()))
        self.columns = start if self.wide else self._usable  # the working set
        self._asked = 0
        self._path: Solution | None = None

    def solve_for(self, rule: Stop, early: bool = False) -> Solution:
        """A path that equals plain glmnet's up to the index that `rule` picks on it, or throughout if it picks none.

        An `early` rule can tell from the head of a path, so the rest need not be solved. Any other
        sees the whole path, with every inexact lambda given the benefit of the doubt.
        """
        if early and self._path is None:
            count = self._guess_length(rule)
            self._path = self._extend(count, count if count < len(self.lambdas) else self.least_exact)
        path = self._path if early and self._path else self.glmnet_path()
        while True:
            index = rule(path.emptied if early else path.emptied.at_best())
            needed = len(path) if index is None else min(index + 1, len(path))
            if index is None and self._asked < len(self.lambdas):
                path = self.glmnet_path()
                continue
            if needed <= path.exact:
                return path.emptied
            count = worth_solving(needed, len(path))
            count = self._asked if count == len(path) else count  # a path that was cut short may go on
            if head := self._grow(path, count, count):
                self._path = path = head.continued_by(path)
            else:
                return _short_of_memory(path).emptied

    def path(self) -> Solution:
        """The path over the whole grid."""
        return self.glmnet_path().emptied

    def glmnet_path(self) -> Solution:
        """As `path`, with whatever glmnet's tolerance lets in above lambda_max."""
        if self._path is None or self._asked < len(self.lambdas):
            if self.wide and self._takes_every_column():
                self.columns = self._usable
            elif self.wide:
                self.columns, _ = screen_columns(self.problem, self.lambdas, self.columns)
            self._path = self._extend(len(self.lambdas), self.least_exact)
        return self._path

    def _takes_every_column(self) -> bool:
        """Whether a working set cannot help: an exact step is too steep, or its limits would let most columns in."""
        steep = steepness(self.lambdas)[self._skip : self.least_exact].max(initial=0) > 0.45
        few = self.least_exact and len(self._usable) < tuning(self.problem).least_width * self.problem.n
        return bool((steep or few) and len(self._usable) <= self._affordable())

    def _guess_length(self, stop: Stop) -> int:
        if not self.screen:
            return len(self.lambdas)
        columns, length = screen_columns(self.problem, self.lambdas, self.columns, stop)
        self.columns = columns if self.wide else self._usable
        return length

    def _extend(self, count: int, exact: int) -> Solution:
        """Solve the first `count` lambdas afresh."""
        self._asked = count
        steep = self.lambdas[1:count] < _GENTLE_STEP * self.lambdas[: count - 1]
        steep[: self._skip] = False
        gentle = int(np.argmax(steep)) + 1 if self.wide and steep.any() else count
        if self.wide and self.lambdas[0] < _GENTLE_START * self.problem.lambda_max:
            gentle = 0
        if exact > gentle and (path := self._grow(None, count, exact)):
            return path
        path = self._grow(None, count, gentle, needed=True)
        assert path is not None
        return _short_of_memory(path) if min(exact, self.least_exact) > gentle else path

    def _grow(self, path: Solution | None, count: int, exact: int, needed: bool = False) -> Solution | None:
        """Add columns until none outside is wanted. Unless `needed`, gives up with None when memory runs short."""
        assert self.columns is not None
        limit = np.inf if needed or not self.wide else self._affordable()
        columns, limits = self.columns, kkt.bounds(self.lambdas, exact, tuning(self.problem).margin) / self.lambdas
        if exact and self.wide:
            opening = kkt.opening_violation(self.problem, self.lambdas[0]) * self.problem.candidates
            columns = np.union1d(columns, np.flatnonzero(opening > _CLOSE))
        fresh, kept = path is None, None
        while len(columns) <= limit:
            path = path or self._solve(columns, count, kept)
            outside = self.problem.candidates.copy()
            outside[columns] = False
            own = limits[: len(path)] * path.lambdas
            violation = kkt.violation(path, own, outside, _CLOSE) if outside.any() else np.zeros(1)
            if fresh and violation.max() < 1:
                self.columns = columns
                return replace(path, exact=min(exact, len(path)) if outside.any() or kept else len(path))
            # Often only the last step, which is steep and need not be exact, wants more columns.
            kept = path.head(count - 1) if fresh and max(exact, self._skip + 1) < len(path) == count else None
            kept = kept if kept and kkt.violation(kept, own, violation >= 1, 1).max() < 1 else None
            # A poor first guess makes most columns trial wanted; the worst offenders cure the rest.
            batch = max(len(columns), 100) if needed else len(violation)
            columns, path, fresh = np.union1d(columns, largest(violation, batch, _CLOSE)), None, True
        return None

    def _solve(self, columns: Ints, count: int, kept: Solution | None) -> Solution:
        """The first `count` lambdas. If all but the last are `kept`, long steps lead down to it."""
        lambdas = self.lambdas[:count]
        if kept is None:
            return solve_on(self.problem, columns, lambdas, min(self._skip, count - 1), own_grid=self.own_grid)
        last = solve_on(self.problem, columns, lambdas[coarse(self.problem, lambdas)])
        return self._solve(columns, count, None) if last.truncated else kept.continued_by(last)

    def _affordable(self) -> float:
        """Columns that glmnet can take in half of the free memory: it copies each and stores its path."""
        lambdas = (len(self.lambdas) - self._skip) * math.prod(self.problem.outcome.shape)
        entries = self.problem.design.entries_per_column if keeps_sparse(self.problem) else self.problem.n
        per_column = 8 * (4 * entries + 3 * lambdas)
        return float(min(memory.available() / 2 / per_column, 2**31 / lambdas))


class OwnGridSolver(Solver):
    """glmnet chooses the lambdas, and stops once the fit no longer improves. They are known only when it has run."""

    def __init__(self, problem: Problem, screen: bool, start: Ints | None) -> None:
        planned, self.own_grid = glmnet_grid(problem), top_lambda(problem) > 0
        super().__init__(problem, planned, screen, start, len(planned))
        self.lambdas = self.glmnet_path().lambdas

    def _takes_every_column(self) -> bool:
        """On a fifth of our lambdas, glmnet checks five times the columns in the time that screening takes."""
        return not worth_screening(self.problem.n, len(self._usable) // 5) or super()._takes_every_column()


def _short_of_memory(path: Solution) -> Solution:
    return replace(path, warnings=tuple(dict.fromkeys([*path.warnings, _OUT_OF_MEMORY])))


def worth_solving(needed: int, count: int) -> int:
    """How many of `count` lambdas to solve exactly. The last steps take every column, so they go together."""
    return count if needed >= count - 2 else needed


def worth_screening(n: int, p: int) -> bool:
    """Below this width, glmnet checks the columns faster than a working set can be found."""
    return p >= max(5 * n, 1000)
