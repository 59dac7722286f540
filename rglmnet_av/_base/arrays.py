"""What several layers need of their numbers."""

import numpy as np
from scipy import sparse

from .types import Floats, Matrix

Z95 = 1.959964  # standard errors on either side of a 95% interval


def as_dense(values: Matrix) -> Floats:
    """Not a copy if they are dense already."""
    return np.asarray(values.toarray() if sparse.issparse(values) else values)
