"""From a problem to its lasso path. glmnet does all the solving; this decides what it is shown."""

from .held_out import held_out_curve
from .solution import Solution
from .solver import Solver, worth_screening

__all__ = ["Solution", "Solver", "held_out_curve", "worth_screening"]
