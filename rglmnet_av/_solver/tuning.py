"""What each family's solver in glmnet asks of the screening. `margin` keeps paths exact; the rest is about speed."""

import math
from typing import NamedTuple

from scipy import sparse

from .._model.problem import Problem
from .._r.fits import has_fast_cox

# The share of non-zeros up to which glmnet 5's sparse Cox solver is clearly faster than its dense one. At 2000 x 600 it
# took 0.44 of the time at 1%, 0.73 at 10%, and longer from 40%.
_SPARSE_COX_DENSITY = 0.1


class Tuning(NamedTuple):
    # For gradients that overshoot while glmnet iterates, in steps of lambda. Its strong rule lets it try only the
    # columns within one step.
    margin: float = 1.0
    rough_tolerance: float = 1e-5  # at which glmnet's fit shows which columns will matter
    least_width: int = 15  # columns per sample, below which screening slows a path that must be exact throughout
    spare: float = math.inf  # the KKT violation ratio above which every column joins a whole path's first working set


_BY_FAMILY = {
    "binomial": Tuning(margin=0.25, least_width=0),
    # Its time goes into the columns in the model, so spare ones cost far less than solving again.
    "multinomial": Tuning(margin=0.5, least_width=50, spare=0.67),
    # glmnet nears Cox's optimum slowly.
    "cox": Tuning(rough_tolerance=1e-6),
}


def tuning(problem: Problem) -> Tuning:
    return _BY_FAMILY.get(problem.family.name, Tuning())


def keeps_sparse(problem: Problem) -> bool:
    """Whether glmnet gets sparse columns. Before 5.0, its sparse Cox solver is several times slower than the dense."""
    design = problem.design
    if not sparse.issparse(design.matrix) or problem.outcome.strata is not None:
        return False
    if problem.family.name != "cox":
        return True
    density = design.entries_per_column / design.matrix.shape[0]
    return has_fast_cox() and density <= _SPARSE_COX_DENSITY
