"""Array aliases. Inside the package, arrays are trusted to be what these say."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # a real ndarray, or a scipy CSC array


class Lazy(NamedTuple):
    """A matrix that is not made until `fill` is given the memory for it."""

    shape: tuple[int, int]
    fill: Callable[[Floats], None]
