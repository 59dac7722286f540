"""A checked, standardised problem: all that the solver and the selectors know of the user's data."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import expit

from .._base.types import Bools, Floats, Ints, Matrix
from .._r.fits import glm_fit
from .design import Design, standardise
from .families import Binomial, Family
from .preparation import Preparation


@dataclass(frozen=True)
class Problem:
    design: Design
    y: Floats  # 1 for the positive class, else 0
    penalised: Bools
    raw: Matrix = None  # X before its preparation, if it has one
    preparation: Preparation | None = None

    @property
    def n(self) -> int:
        return self.design.n

    @cached_property
    def family(self) -> Family:
        return Binomial(self.y)

    @cached_property
    def p(self) -> int:
        """The number of penalised features."""
        return int(self.penalised.sum())

    @property
    def intercept(self) -> bool:
        return self.design.centred

    @cached_property
    def covariates(self) -> Ints:
        """Unpenalised columns that vary."""
        return np.flatnonzero(~self.penalised & self.design.varies)

    @cached_property
    def candidates(self) -> Bools:
        """Columns that can be selected."""
        return self.penalised & self.design.varies

    @cached_property
    def base(self) -> Floats:
        """The columns of the empty model: the intercept, if any, and the covariates."""
        return np.hstack([np.ones((self.n, int(self.intercept))), self.design.dense(self.covariates)])

    @cached_property
    def null_coef(self) -> Floats:
        """The empty model's coefficients on `base`."""
        if not self.covariates.size:
            return np.full(int(self.intercept), np.log(self.y.mean() / (1 - self.y.mean())))
        return glm_fit(self.base, self.y)

    @property
    def explained(self) -> bool:
        """Whether the covariates alone separate the classes. `null_coef` is then only where glm.fit stops."""
        return bool(self.covariates.size and np.all((self.base @ self.null_coef > 0) == (self.y == 1)))

    @cached_property
    def null_residual(self) -> Floats:
        return np.asarray(self.y - expit(self.base @ self.null_coef))

    @property
    def null_deviance(self) -> float:
        return float(-2 * np.log1p(-np.abs(self.null_residual)).sum())

    @cached_property
    def null_gradient(self) -> Floats:
        """Size of the loss's gradient at the empty model; zero where a column cannot be selected."""
        return self.design.largest_per_column(self.null_residual[:, None] / self.n) * self.candidates

    @cached_property
    def lambda_max(self) -> float:
        """The smallest lambda with an empty model."""
        return float(self.null_gradient.max())

    def subset(self, rows: Ints) -> "Problem":
        """The problem on `rows`, prepared and standardised from them alone."""
        rows_of_x, matrix, preparation = self.design.absolute(rows), self.design.matrix, self.preparation
        if preparation is not None and preparation.learns:
            preparation = preparation.learnt(self.raw, rows_of_x, np.array(list(preparation.medians), dtype=int))
            matrix = preparation.matrix(self.raw)
        design = standardise(matrix, self.design.centred, rows_of_x)
        return replace(self, design=design, y=self.y[rows], preparation=preparation)

    @cached_property
    def centre(self) -> Floats:
        """What standardising subtracts from each prepared column."""
        if self.preparation is None or not sparse.issparse(self.raw):
            return self.design.centre
        return self.design.centre + self.preparation.floor * self.preparation.features
