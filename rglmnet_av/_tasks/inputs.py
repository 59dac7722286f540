"""From the arguments of a public function to a checked problem."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from .._base.errors import DataWarning, InputError, warn
from .._base.types import Bools, Ints, Matrix
from .._diagnostics.design import unused_matching
from .._model.concave import Concave
from .._model.design import standardise
from .._model.families import FAMILIES, family_for
from .._model.folds import Samples, most_folds
from .._model.lambdas import Grid
from .._model.options import Options, PathOptions
from .._model.outcome import Classes
from .._model.preparation import Preparation
from .._model.problem import Problem
from .._selectors import DEFAULT_METHODS, EVERY_METHOD, Method, find_method
from .._solver import Context, worth_screening
from .._validation.controls import note_positive_control
from .._validation.labels import encode_folds
from .._validation.limits import check_size
from .._validation.matrix import FeatureMatrix, as_features, check_finite
from .._validation.outcomes import check_outcome
from .._validation.penalties import check_penalty
from .._validation.strata import with_strata
from .._validation.values import (
    check_for_transform,
    check_totals,
    columns_with_gaps,
    counted_features,
    note_raw_counts,
    note_rough_factors,
)
from .._validation.wording import plain, some
from .unused import warn_of_unused


@dataclass(frozen=True)
class Inputs:
    """A checked problem, and the arguments that it was made from."""

    problem: Problem
    X: FeatureMatrix
    options: PathOptions
    grid: Grid
    factor_unit: float  # what the given penalty factors were divided by
    lambda_unit: float  # a user's lambda over the problem's, since users give and get them on glmnet's scale

    def context(self, progress: bool = False) -> Context:
        return Context.of(self.problem, self.grid, self.options.screen, progress=progress)


def check_request(
    X: Any, y: Any, methods: str | Iterable[str] | None, settings: Mapping[str, Any], also_used: Collection[str] = ()
) -> tuple[Inputs, list[Method]]:
    """For functions that take methods and the settings of `select`, of which they read `also_used` themselves."""
    others = dict(settings)
    inputs = check_inputs(
        X, y, **{item.name: others.pop(item.name) for item in PathOptions.declared() if item.name in others}
    )
    others["folds"] = encode_folds(others.get("folds", Options.folds), inputs.X.index, inputs.problem.n, "folds")
    found = check_methods(inputs.problem, methods, Options(**others))
    if others.get("size") is not None and not any("size" in method.settings() for method in found):
        raise InputError('Only a panel takes a size. Add method="panel" (on the command line, --method panel).')
    warn_of_unused(settings, found, also_used)
    return inputs, found


def check_methods(problem: Problem, methods: str | Iterable[str] | None, options: Options) -> list[Method]:
    """Of the default ones, those that have a meaning for this problem."""
    labels = DEFAULT_METHODS if methods is None else [methods] if isinstance(methods, str) else methods
    found = [find_method(label, options) for label in dict.fromkeys(labels)]
    if not found:
        raise InputError(f"methods is empty. Choose from {', '.join(EVERY_METHOD)}.")
    for objection in filter(None, (method.objection(problem) for method in found if methods is not None)):
        raise InputError(objection)
    return [method for method in found if not method.objection(problem)]


def either(methods: str | Iterable[str] | None, method: str | None) -> str | Iterable[str] | None:
    if methods is not None and method is not None:
        raise InputError("Give either methods or method, not both.")
    return methods if method is None else method


def with_usable_folds(methods: list[Method], parts: list[Samples]) -> tuple[list[Method], str | None]:
    """For a table of methods, each run on every one of `parts`: one that needs folds must not stop the rest.

    It gets as many folds as the samples allow, or is left out, with a warning. Returns those that can run, and
    why others cannot.
    """
    options = methods[0].options
    others = [method for method in methods if "folds" not in method.settings()]
    if len(others) == len(methods) or np.ndim(options.folds):
        return methods, None
    most = min(most_folds(part, options.folds, options.seed, options.stratify) for part in parts)
    if most == options.folds:
        return methods, None
    cause = f"with {min(part.fewest for part in parts)} {parts[0].noun} of {parts[0].outcome.scarce} to fit on"
    if most:
        warn(f"CV uses {most} folds instead of {options.folds}, which is too many {cause}.", DataWarning)
        return [replace(method, options=replace(method.options, folds=most)) for method in methods], None
    refusal = f"CV cannot be run {cause}: each fold must leave two."
    if not others:
        raise InputError(f"{refusal} Use a method that needs no folds.")
    warn(refusal, DataWarning)
    return others, refusal


def check_inputs(X: Any, y: Any, **settings: Any) -> Inputs:
    options = PathOptions(**settings)
    grid, screen, unpenalized = check_grid(options.grid), bool(options.screen), options.unpenalized
    covariates = [] if unpenalized is None else [unpenalized] if np.isscalar(unpenalized) else list(unpenalized)

    def limits(shape: tuple[int, int], stored: int, item_bytes: int) -> None:
        count = 500 if isinstance(grid, str) else len(grid)
        check_size(
            shape, stored, item_bytes, count, screen, whole=not (screen and options.alpha and worth_screening(*shape))
        )

    table = as_features(X, limits, may_be_text=covariates)
    n = table.matrix.shape[0]
    roles = options.weights, options.offset, options.groups
    outcome = check_outcome(FAMILIES[options.family], y, table.index, n, options.positive, *roles)
    if options.family == "binomial" and options.positive is None:
        assert isinstance(outcome, Classes)
        note_positive_control(*map(plain, outcome.labels))
    outcome = outcome if options.strata is None else with_strata(outcome, options.strata, table.index)
    family = family_for(options.family, options.strata is not None)
    if isinstance(grid, str) and grid == "paper" and family.name != "binomial":
        raise InputError('grid="paper" is on the scale of the logistic loss. Use grid="auto" for other models.')
    penalties = check_penalty(table, covariates, options.penalty_factor, options.transform)
    raw, preparation = _preparation(table, penalties.measured, np.flatnonzero(outcome.w), options)
    centred = bool(options.intercept) or not family.likelihood.has_intercept
    design = standardise(raw if preparation is None else preparation.matrix(raw), centred, None, outcome.weights)
    check_finite(table, design.mean + design.scale)
    adaptive, raw = isinstance(options.penalty_factor, str), None if preparation is None else raw
    concave = Concave.of(options.penalty, options.gamma)
    if concave and (adaptive or options.alpha != 1 or outcome.strata is not None or outcome.shape):
        raise InputError(
            f'penalty="{concave.name}" cannot be combined with alpha, adaptive factors, strata or family="multinomial".'
        )
    if isinstance(grid, str) and grid == "glmnet" and (concave or outcome.strata is not None):
        raise InputError('grid="glmnet" needs the plain lasso without strata. Use grid="auto".')
    penalty = penalties.factors(penalties.glmnet_unit)
    problem = Problem(design, family, outcome, penalty, float(options.alpha), adaptive, raw, preparation, concave)
    factor_unit = penalties.unit(problem.varies)
    lambda_unit = penalties.glmnet_unit / factor_unit
    if lambda_unit != 1:
        problem = replace(problem, penalty=penalties.factors(factor_unit))
        grid = grid if isinstance(grid, str) else grid / lambda_unit
    if not problem.candidates.any():
        cause = "constant or excluded" if problem.penalised.any() else "unpenalized"
        raise InputError(f"Every feature in X is {cause}, so there is nothing to select from.")
    if (absorbed := problem.covariates[~problem.varies[problem.covariates]]).size:
        raise InputError(
            f"{some(map(table.column_name, absorbed))}: the same throughout each stratum, so the strata already "
            "allow for it. Leave it out of `unpenalized`."
        )
    if note := unused_matching(problem):
        warn(note, DataWarning)
    if problem.is_explained:
        raise InputError(
            f"The unpenalized columns alone {family.terms.perfect_fit}, so nothing is left for other "
            "features to explain. Take the column that gives the outcome away out of `unpenalized`."
        )
    return Inputs(problem, table, options, grid, factor_unit, lambda_unit)


def _preparation(
    table: FeatureMatrix, features: Bools, rows: Ints, options: PathOptions
) -> tuple[Matrix, Preparation | None]:
    raw = table.matrix
    if options.transform is None:
        note_raw_counts(table, features)
        if options.impute is None:
            return raw, None
    check_finite(table, may_lack=features & (options.impute is not None))
    check_for_transform(table, features, options.transform)
    preparation = Preparation(options.transform, options.impute, features)
    if preparation.takes_counts:
        if sparse.issparse(raw) and not options.intercept:
            raise InputError(
                f'transform="{options.transform}" keeps X sparse only in a model with an intercept. Pass X.toarray().'
            )
        preparation = replace(preparation, features=counted_features(table, features))
        check_totals(table, preparation)
    preparation = preparation.learnt(raw, rows, columns_with_gaps(table, preparation.features))
    note_rough_factors(table, preparation)
    return raw, preparation


def check_grid(grid: Any) -> Grid:
    if isinstance(grid, str) and grid in ("auto", "glmnet", "paper"):
        return grid
    try:
        values = np.asarray(grid, dtype=np.float64)
    except (TypeError, ValueError):
        values = np.zeros(0)
    if values.ndim != 1 or not values.size:
        raise InputError(f'grid must be "auto", "glmnet", "paper" or a list of lambdas, not {grid!r}.')
    bad = values[~(np.isfinite(values) & (values > 0))]
    if bad.size:
        raise InputError(f"Every lambda in grid must be positive and finite, but it holds {some(bad)}.")
    return np.unique(values)[::-1].copy()
