"""A checked, standardised problem: all that the solver and the selectors know of the user's data."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .._base.types import Bools, Floats, Ints, Matrix
from .._r.fits import unpenalised_fit
from .concave import Concave
from .dependence import design_effect, repeating_clusters
from .design import Design, standardise
from .families import Family
from .folds import Samples
from .likelihoods.base import Likelihood
from .newton import fit_columns
from .outcome import Outcome
from .preparation import Preparation
from .score_test import z_shares

NO_SPREAD = 1e-7  # what rounding leaves of a column that is constant within the strata
_FLAT = 1e-8  # the precision of a prior that only keeps a fit finite
_POOLED = 500  # features, at most, in a design effect. A judgement: enough to average out any one of them
_COLLINEAR = 1e-7  # the tolerance of R's lm


@dataclass(frozen=True)
class Problem:
    design: Design
    family: Family
    outcome: Outcome
    penalty: Floats  # each column's factor: 0 if it is always in, infinite if it never is
    alpha: float = 1.0
    adaptive: bool = False  # the factors are still to be learnt, or to be learnt anew on a subset
    raw: Matrix = None  # X before its preparation, if it has one
    preparation: Preparation | None = None
    concave: Concave | None = None  # in place of the L1 penalty

    @property
    def likelihood(self) -> Likelihood[Any]:
        return self.family.likelihood

    def deviance(self, eta: Floats) -> Floats:
        return self.likelihood.deviance(self.outcome, eta)

    def derivatives(self, eta: Floats) -> tuple[Floats, Floats]:
        return self.likelihood.derivatives(self.outcome, eta)

    @property
    def n(self) -> int:
        return self.design.n

    @property
    def size(self) -> int:
        """The samples that have any weight. The mean loss divides by this."""
        return self.outcome.size

    @property
    def effective_size(self) -> float:
        """The number of independent samples that would say as much, which is what a test or a criterion means by n."""
        return self.size / self.design_effect

    @cached_property
    def design_effect(self) -> float:
        """How many times over the samples of the user's groups repeat each other; 1 without groups."""
        if self.outcome.subjects is None:
            return 1.0
        return self.design_effect_of(repeating_clusters(self.outcome))

    def design_effect_of(self, cluster: Ints) -> float:
        """Pooled over the scores at the empty model of evenly spaced features, and over any classes.

        What the covariates and the outcome explain of a feature is taken out first. A real effect would otherwise
        make the samples of a cluster look alike, wherever clusters differ in their mix of outcomes.
        """
        columns = np.flatnonzero(self.candidates)
        columns = columns[:: 1 + len(columns) // _POOLED]
        used = self.outcome.w > 0
        weights = self.outcome.w[used]
        residuals = np.atleast_2d(self.null_residual)[:, used]
        base = self.outcome.within_strata(self.base)[used]
        unweighted_residuals = (residuals / weights).T
        features = self.outcome.within_strata(self.design.dense(columns))[used]
        features = _unexplained(features, np.hstack([base, unweighted_residuals]), weights)
        shares = np.hstack([features * residual[:, None] for residual in residuals])
        return design_effect(shares, cluster[used])

    def z_shares(self, model: Floats, eta: Floats, features: Floats) -> Floats:
        """Samples x features, which sum to each one's score test against a `model`, less the groups' design effect."""
        shares = z_shares(self.likelihood, self.outcome, model, eta, features)
        return np.asarray(shares / np.sqrt(self.design_effect))

    @cached_property
    def penalised(self) -> Bools:
        return self.penalty > 0

    @cached_property
    def p(self) -> int:
        """The number of features that a list is chosen from. Those that the adaptive lasso has ruled out count too."""
        offered = self.penalised & self.varies if self.adaptive else self.candidates
        return int(offered.sum())

    @cached_property
    def varies(self) -> Bools:
        """Columns that the likelihood can see: they are not constant, not even within the strata."""
        return np.asarray(self.design.varies & (self.spread > NO_SPREAD))

    @property
    def intercept(self) -> bool:
        return self.design.centred and self.likelihood.has_intercept

    @property
    def samples(self) -> Samples:
        return Samples(self.outcome)

    @cached_property
    def covariates(self) -> Ints:
        """Unpenalised columns that vary."""
        return np.flatnonzero(~self.penalised & self.design.varies)

    @cached_property
    def candidates(self) -> Bools:
        """Columns that can be selected."""
        return np.asarray(self.penalised & self.varies & np.isfinite(self.penalty))

    @cached_property
    def usable(self) -> Ints:
        """Columns that a model can hold: the covariates and the candidates."""
        return np.union1d(self.covariates, np.flatnonzero(self.candidates))

    @cached_property
    def reach(self) -> Floats:
        """Times a column's gradient, the lambda below which it enters. Ridge counts as alpha = 0.001, as in glmnet."""
        return np.asarray(self.candidates / np.where(self.candidates, (self.alpha or 1e-3) * self.penalty, 1))

    @cached_property
    def base(self) -> Floats:
        """The columns of the empty model: the intercept, if any, and the covariates."""
        return np.hstack([np.ones((self.n, int(self.intercept))), self.design.dense(self.covariates)])

    @cached_property
    def null_coef(self) -> Floats:
        """The empty model's coefficients on `base`."""
        if (
            self.intercept
            and not self.covariates.size
            and (known := self.likelihood.null_intercept(self.outcome)) is not None
        ):
            return np.array([known])
        return self.unpenalised(self.base)

    def unpenalised(self, columns: Floats) -> Floats:
        """The coefficients of samples x columns without a penalty: R's own, where base R has the model."""
        if not self.outcome.shape:
            return unpenalised_fit(columns, self.family.for_r(self.outcome))
        fits = fit_columns(self.likelihood, self.outcome, columns, np.full(columns.shape[1], _FLAT), 1e-9)
        coef = fits.coef.reshape(-1, *self.outcome.shape)
        return np.asarray(coef - coef.mean(axis=1, keepdims=True))

    @cached_property
    def null_eta(self) -> Floats:
        return (self.base @ self.null_coef).T

    @property
    def is_explained(self) -> bool:
        """Whether the covariates alone leave nothing to explain."""
        return bool(self.covariates.size) and self.likelihood.fits_perfectly(self.outcome, self.null_eta)

    @cached_property
    def null_derivatives(self) -> tuple[Floats, Floats]:
        return self.derivatives(self.null_eta)

    @property
    def null_residual(self) -> Floats:
        return self.null_derivatives[0]

    @property
    def null_curvature(self) -> float:
        """Of the mean loss, along an ordinary column."""
        return float(self.null_derivatives[1].sum() / self.size) / self.outcome.freedom * self.ordinary_spread**2

    @cached_property
    def spread(self) -> Floats:
        """Each standardised column's standard deviation within the strata; 1 if there are none."""
        if self.outcome.strata is None:
            return np.ones(self.design.p)
        blocks = np.array_split(np.arange(self.design.p), 1 + self.n * self.design.p // 2**20)
        squares = [self.outcome.w @ self.outcome.within_strata(self.design.dense(block)) ** 2 for block in blocks]
        return np.sqrt(np.concatenate(squares) / self.size)

    def prior_scale(self, columns: Ints) -> Floats:
        """Of the unit for which a prior on their coefficients is meant: what varies between strata does not count."""
        return np.where(self.varies[columns], self.spread[columns], 1.0)

    @cached_property
    def ordinary_spread(self) -> float:
        spreads = self.spread[self.candidates]
        return float(np.median(spreads)) if spreads.size and self.outcome.strata is not None else 1.0

    @property
    def null_deviance(self) -> float:
        return float(self.deviance(self.null_eta))

    @cached_property
    def null_gradient(self) -> Floats:
        """The lambda at which each column would enter the empty model; zero where it cannot be selected."""
        return self.design.largest_per_column(self.null_residual.T[..., None] / self.size) * self.reach

    @cached_property
    def lambda_max(self) -> float:
        """The smallest lambda with an empty model. Ridge has none."""
        return float(self.null_gradient.max()) if self.alpha else np.inf

    @cached_property
    def for_priors(self) -> tuple[Outcome, float, float]:
        """The outcome as it is weighed against a prior, and the origin and the unit of its predictor."""
        outcome, origin, unit = self.likelihood.standardised(self.outcome, self.intercept)
        return self.likelihood.tempered(outcome, self.design_effect), origin, unit

    @cached_property
    def centre(self) -> Floats:
        """What standardising subtracts from each prepared column."""
        if self.preparation is None or not sparse.issparse(self.raw):
            return self.design.centre
        return self.design.centre + self.preparation.floor * self.preparation.features

    def subset(self, rows: Ints) -> "Problem":
        """The problem on `rows`, prepared and standardised from them alone."""
        rows_of_x, matrix, preparation = self.design.absolute(rows), self.design.matrix, self.preparation
        outcome = self.outcome.for_training(rows)
        if preparation is not None and preparation.learns:
            gaps = np.array(list(preparation.fills), dtype=int)
            preparation = preparation.learnt(self.raw, rows_of_x[outcome.w > 0], gaps)
            matrix = preparation.matrix(self.raw)
        return replace(
            self,
            design=standardise(matrix, self.design.centred, rows_of_x, outcome.weights),
            outcome=outcome,
            penalty=self.penalised.astype(float) if self.adaptive else self.penalty,
            preparation=preparation,
        )


def _unexplained(features: Floats, model: Floats, weights: Floats) -> Floats:
    """The residuals of their weighted least squares on the `model`, whose columns may have any units."""
    largest = np.abs(model).max(axis=0)
    model = model / np.where(largest > 0, largest, 1)
    root = np.sqrt(weights)[:, None]
    coef = np.linalg.lstsq(model * root, features * root, rcond=_COLLINEAR)[0]
    return np.asarray(features - model @ coef)
