"""The covariates alone: what the features must improve on."""

import numpy as np

from .._model.options import Options
from .._solver import Solver
from .._solver.solution import empty_path
from .choice import Choice, model_at


def baseline(solver: Solver, options: Options) -> Choice:
    return model_at(empty_path(solver.problem, np.array([solver.problem.null_gradient.max() or 1.0])), 0)
