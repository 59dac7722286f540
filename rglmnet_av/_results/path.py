"""A path, in the user's units."""

from dataclasses import dataclass
from typing import Any

from .._base.types import Floats, Ints, Matrix

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """The lasso path: one entry per lambda, largest first.

    `coef` is a CSC matrix of features x lambdas in original units; `scale` holds the features'
    standard deviations. `truncated` says that glmnet stopped before the grid's end. The first `exact`
    lambdas repeat a plain glmnet call's arithmetic; any others are optimal only to glmnet's tolerance.
    """

    lambdas: Floats
    coef: Matrix
    intercept: Floats
    deviance: Floats
    df: Ints
    scale: Floats
    columns: list[Any] | None
    truncated: bool
    warnings: list[str]
    settings: dict[str, Any]
    versions: dict[str, str]
    format_version: int = FORMAT_VERSION
    exact: int | None = None

    def __repr__(self) -> str:
        return (
            f"Path of {len(self.lambdas)} lambdas from {self.lambdas[0]:.4g} to {self.lambdas[-1]:.4g}, "
            f"with up to {self.df.max()} of {self.coef.shape[0]} features"
            + (" (cut short by glmnet)" if self.truncated else "")
        )
