"""Which columns are penalised, and by how much."""

import numbers
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints
from .._model.preparation import COUNT_TRANSFORMS
from .matrix import FeatureMatrix
from .wording import plain, some


class Penalties(NamedTuple):
    given: Floats  # one factor per column of X
    origins: Ints  # the column of X that each term comes from
    is_covariate: Bools  # of each term
    measured: Bools  # what is transformed and imputed: all but covariates and categories, even with a factor of 0

    @property
    def glmnet_unit(self) -> float:
        return mean_factor(self.given) or 1.0

    def unit(self, varies: Bools) -> float:
        """The mean factor, without the constant and the excluded columns, which must change nothing."""
        counted = varies[: len(self.given)] & np.isfinite(self.given)
        if not self.given[counted].any():
            return 1.0
        return float(self.given[counted].mean())

    def factors(self, unit: float) -> Floats:
        """Each term has its column's. Covariates get 0, which moves no other."""
        return np.where(self.is_covariate, 0, self.given[self.origins] / unit)


def check_penalty(table: FeatureMatrix, covariates: list[Any], factors: Any, transform: str | None) -> Penalties:
    width = table.width
    adaptive = isinstance(factors, str) and factors == "adaptive"
    given = np.ones(width) if factors is None or adaptive else _factors(table, factors, width)
    origins = table.origins
    is_covariate = np.isin(origins, [_find_column(table, item, width) for item in covariates])
    # With two levels, a feature's 0 and 1 stay so under log2, and it can be imputed. But they are no counts.
    categories = [j for j, levels in table.levels.items() if len(levels) > 2 or transform in COUNT_TRANSFORMS]
    is_category = np.isin(origins, categories)
    return Penalties(given, origins, is_covariate, ~is_covariate & ~is_category)


def mean_factor(factors: Floats) -> float:
    """What glmnet divides them by. It counts an infinite one as 1."""
    return float(np.where(np.isinf(factors), 1, factors).mean())


def _factors(table: FeatureMatrix, given: Any, width: int) -> Floats:
    if isinstance(given, pd.Series) and table.columns is not None and not given.index.equals(table.columns):
        if not given.index.is_unique or len(table.columns.difference(given.index)):
            raise InputError(
                "The index of penalty_factor is not the columns of X. Pass penalty_factor.to_numpy() if it is in "
                "their order."
            )
        given = given[table.columns]
    try:
        values = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f'penalty_factor must be one number per column of X, or "adaptive", not {given!r}.') from None
    if values.shape != (width,):
        raise InputError(f"X has {width} columns, but penalty_factor has the shape {values.shape}.")
    if not (values >= 0).all():
        raise InputError(f"penalty_factor cannot be negative or missing, but holds {some(values[~(values >= 0)])}.")
    return values


def _find_column(table: FeatureMatrix, item: Any, p: int) -> int:
    """A column by its name or, failing that, its position."""
    if isinstance(item, bool | np.bool_):
        raise InputError("unpenalized takes column names or positions, not a mask of True and False.")
    if table.columns is not None:
        found = np.flatnonzero(table.columns == item)
        if len(found) > 1:
            raise InputError(f"unpenalized names {item!r}, which {len(found)} columns share. Give a position.")
        if len(found):
            return int(found[0])
    if isinstance(item, numbers.Integral) and 0 <= int(item) < p:
        return int(item)
    known = f"positions run from 0 to {p - 1}" if table.columns is None else f"it has {some(table.columns)}"
    raise InputError(f"unpenalized names {plain(item)!r}, which is not a column of X: {known}.")
