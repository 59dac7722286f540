"""The path of one problem, solved as far and as exactly as its selectors ask."""

from typing import Any

import numpy as np

from .._base.types import Floats, Ints
from .._model.problem import Problem
from . import kkt
from .scout import Stop, largest, scout, scout_length
from .solution import Solution, last_empty, solve_on

# Steps down to this ratio are always replayed. Steeper ones let many columns enter for a moment,
# so they are replayed only when a selector's answer may lie among them.
_GENTLE_STEP = 0.9
_GENTLE_START = 0.7  # the same for the step from lambda_max, where few columns are near their bound
_CLOSE = 0.9  # a column this near its bound joins along with those that break it
_SMALL_MEMORY = 2**24  # doubles


class Solver:
    """Every lambda of a path it returns meets the KKT conditions over all columns.

    The first `replayed` of them also repeat plain glmnet's arithmetic; the rest agree with it to
    glmnet's own tolerance.
    """

    def __init__(self, problem: Problem, lambdas: Floats, screen: bool = True, start: Ints | None = None) -> None:
        self.problem, self.lambdas, self.screen = problem, lambdas, screen
        self._usable = np.flatnonzero(problem.design.varies)
        self._skip = last_empty(problem, lambdas) if screen else 0
        self.wide = screen and worth_screening(problem.n, int(problem.candidates.sum()))
        self.columns = start if self.wide else self._usable  # the working set
        self.replayed = 0
        self.memo: dict[bytes, Any] = {}  # for work that several selectors share
        self._asked = 0
        self._path: Solution | None = None

    def path(self, replay: int = 0) -> Solution:
        """The path over the whole grid, with at least `replay` lambdas replayed if memory allows."""
        if self._path is None or self._asked < len(self.lambdas):
            if self.wide:
                self.columns, _ = scout(self.problem, self.lambdas, self.columns)
            self._path = self._extend(len(self.lambdas), replay)
        return self._path

    def path_until(self, stop: Stop) -> Solution:
        """Enough of the path to hold the index that `stop` finds, replayed that far."""
        if self._path is None:
            count = self._guess_length(stop)
            self._path = self._extend(count, count if count < len(self.lambdas) else 0)
        while True:
            index = stop(self._path)
            if index is None and self._asked < len(self.lambdas):
                self.path()
            elif self.replay(len(self._path) if index is None else index + 1) is None:
                return self._path

    def replay(self, count: int) -> Solution | None:
        """The path with its first `count` lambdas replayed; None if they already are, or memory forbids."""
        assert self._path is not None
        if count <= self.replayed:
            return None
        head = self._grow(self._path, count, count)
        if head is None:
            return None
        self._path, self.replayed = head.continued_by(self._path), count
        return self._path

    def _guess_length(self, stop: Stop) -> int:
        if not self.screen:
            return len(self.lambdas)
        if not self.wide:
            return scout_length(self.problem, self.lambdas, self._usable, stop)
        self.columns, length = scout(self.problem, self.lambdas, self.columns, stop)
        return length

    def _extend(self, count: int, replay: int) -> Solution:
        """Solve the first `count` lambdas afresh."""
        self._asked = count
        steep = self.lambdas[1:count] < _GENTLE_STEP * self.lambdas[: count - 1]
        steep[: self._skip] = False
        gentle = int(np.argmax(steep)) + 1 if self.wide and steep.any() else count
        if self.wide and self.lambdas[0] < _GENTLE_START * self.problem.lambda_max:
            gentle = 0
        if replay > gentle and (path := self._grow(None, count, replay)):
            self.replayed = replay
            return path
        path = self._grow(None, count, gentle, limit=np.inf)
        assert path is not None
        self.replayed = gentle
        return path

    def _grow(self, path: Solution | None, count: int, replay: int, limit: float | None = None) -> Solution | None:
        """Add columns until none outside is wanted. Gives up with None if that takes more than `limit`."""
        assert self.columns is not None
        columns, limits = self.columns, kkt.bounds(self.lambdas, replay)
        if replay and self.wide:
            opening = kkt.opening_pressure(self.problem, self.lambdas[0]) * self.problem.candidates
            columns = np.union1d(columns, np.flatnonzero(opening > _CLOSE))
            if len(columns) > (limit or self._affordable()):
                return None
        while True:
            fresh = path is None
            if path is None:
                path = solve_on(self.problem, columns, self.lambdas[:count], min(self._skip, count - 1))
            outside = self.problem.candidates.copy()
            outside[columns] = False
            pressure = kkt.pressure(path, limits, outside, _CLOSE) if outside.any() else np.zeros(1)
            if fresh and pressure.max() < 1:
                self.columns = columns
                return path
            if len(columns) + np.sum(pressure >= 1) > (limit or self._affordable()):
                return None
            # A poor first guess makes most columns look wanted; the worst offenders cure the rest.
            batch = len(pressure) if limit is None else max(len(columns), 100)
            columns, path = np.union1d(columns, largest(pressure, batch, _CLOSE)), None

    def _affordable(self) -> float:
        """Columns that glmnet can take in about the memory of X: it copies each and stores its path."""
        design = self.problem.design
        per_column = 4 * design.entries_per_column + 3 * (len(self.lambdas) - self._skip)
        return float(max(design.matrix.size, _SMALL_MEMORY) / per_column)


def worth_screening(n: int, p: int) -> bool:
    """Below this width, glmnet checks the columns faster than a working set can be found."""
    return p >= max(5 * n, 1000)
