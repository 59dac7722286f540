"""The package's selections beside those of r_scripts/selectors.R, on the same data and folds."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from typing_extensions import Unpack

from .._base.arrays import support
from .._base.errors import InputError
from .._base.threads import one_thread
from .._base.types import Floats
from .._model.folds import make_folds, shuffles
from .._model.keywords import SelectKeywords
from .._model.options import SETTINGS, Options
from .._model.signature import takes
from .._posterior.sampling import sample
from .._r.rscript import run_script
from .._results import Selection
from .._selectors import Method
from .._solver import Context
from .._validation.limits import check_size
from .._validation.unpacking import takes_dataset
from .inputs import Inputs, check_request, either, with_usable_folds
from .select import select_each

TOLERANCE = 1e-6


@takes_dataset
@takes(SETTINGS.values())
def crosscheck(
    X: Any,
    y: Any,
    methods: str | Iterable[str] | None = None,
    *,
    method: str | None = None,
    **settings: Unpack[SelectKeywords],
) -> pd.DataFrame:
    """Check the selections against a separate version in plain R, on the same data and folds.

    Parameters
    ----------
    X, y
        As for `select`.
    methods : str or list of str, optional
        By default all of the lasso's selectors and `refit`. A suffix sets an option, as in "ebic_1".
    method : str, optional
        The same as `methods`, for one.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    DataFrame
        By method. `agree` says that lambda and the support are identical, and that the coefficients and the intercept
        are within 1e-6 on the standardised scale.
    """
    inputs, found = check_request(X, y, either(methods, method), settings)
    for each in found:
        if not each.selector.has_twin:
            raise InputError(f"{each.label} has no plain R version to check it against. Measure it with evaluate.")
    if sparse.issparse(inputs.X.matrix):
        raise InputError("The plain R version needs a dense X. Pass X.toarray(), if it fits in memory.")
    if inputs.problem.outcome.strata is not None:
        raise InputError("The plain R version takes no strata. Compare with survival's clogit or coxph instead.")
    if inputs.problem.concave:
        raise InputError(f'glmnet has no penalty="{inputs.options.penalty}", so plain R has nothing to check it with.')
    found, _ = with_usable_folds(found, [inputs.problem.samples])
    with one_thread():
        context = inputs.context(progress=True)
    theirs, ours = _run_reference(inputs, found, context), select_each(inputs, found, context=context)
    rows = [_side_by_side(inputs, *pair) for pair in zip(ours, theirs, strict=True)]
    return pd.DataFrame(rows, index=pd.Index([each.label for each in found], name="method"))


def _run_reference(inputs: Inputs, methods: list[Method], context: Context) -> Floats:
    """One row per method: lambda, intercept, coefficients."""
    problem, options, matrix = inputs.problem, methods[0].options, inputs.X.matrix
    check_size(matrix.shape, stored=matrix.size, item_bytes=8, lambda_count=500, screen=False, whole=True)
    uses_folds = any("folds" in method.selector.options for method in methods)
    arrays = {
        "x": matrix,
        "n": problem.n,
        "y": problem.outcome.values,
        "weights": [] if problem.outcome.weights is None else problem.outcome.weights,
        "balanced": problem.outcome.is_balanced,
        "groups": [] if problem.outcome.subjects is None else problem.outcome.subjects,
        "offset": [] if problem.outcome.offset is None else problem.outcome.offset,
        "alpha": problem.alpha,
        "factors": problem.penalty,
        "unprepared": [] if problem.preparation is None else np.flatnonzero(~problem.preparation.features) + 1,
        "adaptive": problem.adaptive,
        "lambdas": [] if isinstance(inputs.grid, str) else inputs.grid,
        "intercept": problem.intercept,
        "folds": make_folds(problem.samples, options.folds, options.seed, options.stratify) + 1 if uses_folds else [],
        "orders": shuffles(problem.samples, options.seed) + 1,
        "draws": _draws(context, options) if any(method.selector.uses_posterior for method in methods) else [],
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, values in arrays.items():
            np.asarray(values, dtype=np.float64).ravel(order="F").tofile(Path(folder, name))
        named = [getattr(inputs.options, name) or "none" for name in ("transform", "impute")]
        named.append(inputs.grid if isinstance(inputs.grid, str) else "given")
        run_script("crosscheck.R", folder, problem.family.name, *named, *(method.explicit_label for method in methods))
        return np.fromfile(Path(folder, "models")).reshape(len(methods), -1)


@one_thread()
def _draws(context: Context, options: Options) -> Floats:
    """The number of the sampler's draws, then the column of every feature in any of them."""
    models = sample(context, options.seed, options.workers).models
    return np.append(models.shape[0], models.tocoo().col + 1)


def _side_by_side(inputs: Inputs, ours: Selection, theirs: Floats) -> dict[str, Any]:
    lambda_, (intercept, coef) = theirs[0], np.split(theirs[1:], [np.size(ours.intercept)])
    lambda_ *= inputs.lambda_unit
    coef = coef.reshape(ours.coef.T.shape).T
    design, penalised = inputs.problem.design, inputs.problem.penalised
    gaps = (ours.coef - coef).T
    gap = max(
        np.abs(gaps * design.scale).max(),
        np.abs(ours.intercept - intercept + gaps @ design.centre * inputs.problem.intercept).max(),
    )
    gap /= inputs.problem.likelihood.standardised(inputs.problem.outcome, inputs.problem.intercept)[2]
    same_support = np.array_equal(ours.support, support(coef))
    return {
        "lambda_python": ours.lambda_,
        "lambda_r": lambda_,
        "size_python": int(penalised[ours.support].sum()),
        "size_r": int(penalised[support(coef)].sum()),
        "same_support": same_support,
        "coef_difference": gap,
        "agree": bool(same_support and abs(ours.lambda_ - lambda_) <= 1e-9 * lambda_ and gap <= TOLERANCE),
    }
