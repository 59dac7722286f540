"""From the arguments of a public function to a checked problem."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._base.errors import DataWarning, InputError, warn
from .._base.types import Bools, Floats, Ints, Matrix
from .._base.version import __version__
from .._model.design import standardise
from .._model.folds import most_folds, smallest_class
from .._model.lambdas import Grid
from .._model.options import SETTINGS, Options, PathOptions
from .._model.preparation import Preparation
from .._model.problem import Problem
from .._r.session import versions
from .._selectors import DEFAULT_METHODS, EVERY_METHOD, Method, find_method
from .._selectors.choice import Choice
from .._selectors.doubts import Names, doubts_about
from .._solver import Solver, worth_screening
from .._validation.labels import encode_classes, encode_folds
from .._validation.limits import check_size
from .._validation.matrix import Table, as_table, check_finite, extra_terms
from .._validation.values import check_for_transform, check_library_sizes, columns_with_gaps, note_raw_counts
from .._validation.wording import name_columns, plain, some


@dataclass(frozen=True)
class Inputs:
    """A problem, and what it takes to report on it in the user's terms."""

    problem: Problem
    table: Table
    classes: Any
    grid: Grid
    screen: bool
    chosen: dict[str, Any]  # further settings that are not at their defaults

    def solver(self, progress: bool = False) -> Solver:
        solver = Solver.for_grid(self.problem, self.grid, self.screen)
        solver.progress = progress
        return solver

    def folds(self, folds: Any, name: str = "folds") -> int | Ints:
        return encode_folds(folds, self.table.index, self.problem.n, name)

    def by_feature(self, values: Floats, name: str) -> pd.Series:
        names = name_columns(self.table.names, range(len(values)))
        return pd.Series(values, index=pd.Index(names, name="feature", tupleize_cols=False), name=name)

    def doubts(self, method: Method, choice: Choice, solver: Solver) -> tuple[str, ...]:
        names = Names(lambda j: name_columns(self.table.names, [j])[0], self.classes.tolist())
        return doubts_about(method.name, choice, solver.lambdas, names)

    def settings(self) -> dict[str, Any]:
        unpenalized = np.flatnonzero(~self.problem.penalised)
        return {
            "grid": self.grid if isinstance(self.grid, str) else self.grid.tolist(),
            "intercept": self.problem.intercept,
            "positive": plain(self.classes[1]),
            "unpenalized": name_columns(self.table.names, unpenalized),
            "screen": self.screen,
            **self.chosen,
        }

    @staticmethod
    def versions() -> dict[str, str]:
        return {"rglmnet-av": __version__, **versions()}


def check_request(
    X: Any, y: Any, methods: str | Iterable[str] | None, settings: dict[str, Any]
) -> tuple[Inputs, list[Method]]:
    """For functions that take several methods and the keyword arguments of `select`."""
    settings = dict(settings)
    if methods is None:
        methods = settings.pop("method", DEFAULT_METHODS)
    if unknown := settings.keys() - SETTINGS.keys():
        raise InputError(f"Unknown setting {some(unknown)}. Choose from {', '.join(SETTINGS)}.")
    data = {item.name: settings.pop(item.name) for item in PathOptions.declared() if item.name in settings}
    inputs = check_inputs(X, y, **data)
    settings["folds"] = inputs.folds(settings.get("folds", Options.folds))
    options = Options(**settings)
    labels = dict.fromkeys([methods] if isinstance(methods, str) else methods)
    if not labels:
        raise InputError(f"methods is empty. Choose from {', '.join(EVERY_METHOD)}.")
    return inputs, [find_method(label, options) for label in labels]


def with_usable_folds(methods: list[Method], labels: list[Floats]) -> tuple[list[Method], str | None]:
    """For a table of methods, each run on every one of `labels`: one that needs folds must not stop the rest.

    It gets as many folds as the samples allow, or is left out, with a warning. Returns those that can run, and
    why others cannot.
    """
    options = methods[0].options
    others = [method for method in methods if "folds" not in method.settings()]
    if len(others) == len(methods) or np.ndim(options.folds):
        return methods, None
    most = min(most_folds(y, options.folds, options.stratify) for y in labels)
    if most == options.folds:
        return methods, None
    cause = f"with {min(map(smallest_class, labels))} samples of the smaller class to fit on"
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
        check_size(shape, stored, item_bytes, count, screen, whole=not (screen and worth_screening(*shape)))

    table = as_table(X, limits, may_be_text=covariates)
    n, p = table.matrix.shape
    coded, classes = encode_classes(y, table.index, n, options.positive)
    penalised = np.ones(p, dtype=bool)
    penalised[[_find_column(table, item) for item in covariates]] = False
    penalised[p - len(extra_terms(table.levels)) :] = False
    raw, preparation = _preparation(table, penalised, options)
    design = standardise(raw if preparation is None else preparation.matrix(raw), centred=bool(options.intercept))
    check_finite(table, design.mean + design.scale)
    problem = Problem(design, coded, penalised, None if preparation is None else raw, preparation)
    if not problem.candidates.any():
        cause = "constant" if penalised.any() else "unpenalized"
        raise InputError(f"Every feature in X is {cause}, so there is nothing to select from.")
    if problem.explained:
        raise InputError(
            "The unpenalized columns alone separate the two classes, so nothing is left for other "
            "features to explain. Take the column that gives the class away out of `unpenalized`."
        )
    return Inputs(
        problem,
        table,
        classes,
        grid,
        screen,
        {name: value for name in ("transform", "impute") if (value := getattr(options, name))},
    )


def _preparation(table: Table, features: Bools, options: PathOptions) -> tuple[Matrix, Preparation | None]:
    raw = table.matrix
    if options.transform is None:
        note_raw_counts(table, features)
        if options.impute is None:
            return raw, None
    check_finite(table, may_lack=features & (options.impute is not None))
    check_for_transform(table, features, options.transform)
    if sparse.issparse(raw) and options.transform == "logcpm" and not options.intercept:
        raise InputError('transform="logcpm" keeps X sparse only in a model with an intercept. Pass X.toarray().')
    preparation = Preparation(options.transform, options.impute, features)
    check_library_sizes(table, preparation.library_sizes(raw))
    return raw, preparation.learnt(raw, slice(None), columns_with_gaps(table, features))


def check_grid(grid: Any) -> Grid:
    if isinstance(grid, str) and grid in ("auto", "paper"):
        return grid
    try:
        values = np.asarray(grid, dtype=np.float64)
    except (TypeError, ValueError):
        values = np.zeros(0)
    if values.ndim != 1 or not values.size:
        raise InputError(f'grid must be "auto", "paper" or a list of lambdas, not {grid!r}.')
    bad = values[~(np.isfinite(values) & (values > 0))]
    if bad.size:
        raise InputError(f"Every lambda in grid must be positive and finite, but it holds {some(bad)}.")
    return np.unique(values)[::-1].copy()


def _find_column(table: Table, item: Any) -> int:
    """A column by its name or, failing that, its position."""
    p = table.matrix.shape[1] - len(extra_terms(table.levels))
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
