"""The settings of options.py as type checkers and editors see them. A test holds the two to each other."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

Grid = Literal["auto", "glmnet", "paper"] | ArrayLike
FamilyName = Literal["binomial", "multinomial", "gaussian", "poisson", "cox"]
Transform = Literal["log2", "logcpm", "tmm"] | None


class _Data(TypedDict, total=False):
    unpenalized: Hashable | Iterable[Hashable]
    weights: Literal["balanced"] | ArrayLike | None
    impute: Literal["median", "minimum"] | None


class _Model(_Data, total=False):
    intercept: bool
    alpha: float
    penalty_factor: Literal["adaptive"] | ArrayLike | None
    penalty: Literal["lasso", "mcp", "scad"]
    gamma: float | None
    screen: bool


class _Sampling(TypedDict, total=False):
    grid: Grid
    coverage: float
    seed: int
    n_jobs: int | None
    scheduler: Any


class _Selecting(_Sampling, total=False):
    C: float | None
    theta: float
    folds: int | ArrayLike
    rule: Literal["min", "1se"]
    stratify: bool
    fdr: float
    size: int | None


class DataKeywords(_Data, total=False):
    family: FamilyName
    positive: Hashable
    offset: ArrayLike | None
    groups: ArrayLike | None
    strata: ArrayLike | None
    transform: Transform


class PathKeywords(DataKeywords, _Model): ...


class PosteriorKeywords(PathKeywords, _Sampling): ...


class SelectKeywords(PathKeywords, _Selecting): ...


class EstimatorKeywords(_Model, _Selecting, total=False):
    feature_transform: Transform
    family: FamilyName
