"""From the standardised scale back to the user's units, names and labels."""

from typing import Any

import numpy as np
from scipy import sparse

from .._association import associate
from .._base.arrays import as_dense
from .._base.types import Floats, Ints, Matrix
from .._base.version import __version__
from .._diagnostics import diagnose_choice, diagnose_posterior
from .._model.options import Options
from .._model.outcome import Classes, Matched
from .._model.preparation import Preparation
from .._model.problem import Problem
from .._model.tmm import mean_shares
from .._posterior.sampling import sample
from .._posterior.sets import credible_sets
from .._posterior.summaries import q_values, stand_ins
from .._r.session import versions
from .._results import Path, Posterior, Selection
from .._results.distribution import LEVELS, Distribution
from .._results.recipe import Recipe
from .._selectors import Method
from .._selectors.choice import Choice
from .._solver import Context, Solution
from .._solver.solution import at_point, by_class
from .._validation.penalties import mean_factor
from .._validation.wording import name_columns, plain
from .inputs import Inputs

_NONE = np.zeros(0, dtype=int)


def as_path(inputs: Inputs, solution: Solution) -> Path:
    problem, standard = solution.problem, solution.coef
    design, outcome = problem.design, problem.outcome
    # glmnet reports under the given weights.
    weight = 1.0 if outcome.weights is None else float(outcome.weights.sum()) / outcome.size
    values = standard.data / design.scale[standard.indices % design.p]
    coef = sparse.csc_matrix((values, standard.indices, standard.indptr), shape=standard.shape)
    centred = at_point(coef, problem.centre).reshape(solution.intercept.shape)
    factors = problem.penalty * inputs.factor_unit
    return Path(
        lambdas=solution.lambdas * inputs.lambda_unit,
        coef=by_class(coef, design.p) if outcome.shape else coef,
        intercept=(solution.intercept - centred) * problem.likelihood.has_intercept,
        deviance=solution.deviance * weight,
        df=solution.df,
        scale=design.scale,
        columns=inputs.X.names,
        truncated=solution.truncated,
        warnings=list(solution.warnings),
        settings=_recorded(inputs),
        versions=_versions(),
        exact=solution.exact if outcome.strata is None else 0,
        null_deviance=float(problem.deviance(np.full((problem.n, *outcome.shape), _alone(problem)).T)) * weight,
        samples=problem.n,
        classes=outcome.classes if isinstance(outcome, Classes) else None,
        penalty_factor=factors if np.any(factors != 1) else None,
        glmnet_ratio=mean_factor(factors) / (inputs.factor_unit * inputs.lambda_unit),
    )


def _alone(problem: Problem) -> Any:
    """The intercept of the model with nothing else, not even covariates."""
    known = problem.likelihood.null_intercept(problem.outcome) if problem.intercept else 0.0
    return problem.unpenalised(problem.base[:, :1])[0] if known is None else known


def as_posterior(inputs: Inputs, context: Context, options: Options, listed: Ints = _NONE) -> Posterior:
    problem, draws = inputs.problem, sample(context, options.seed, options.workers)
    association = associate(problem)
    sets = credible_sets(problem, draws, association, options.coverage)
    q_value = problem.penalised.astype(float)
    q_value[problem.candidates] = q_values(draws.pip[problem.candidates])
    diagnostics = diagnose_posterior(context, draws, inputs.X)
    return Posterior(
        probability=inputs.X.by_column(np.where(problem.penalised, draws.pip, 1.0), "probability"),
        q_value=inputs.X.by_column(q_value, "q_value"),
        error=inputs.X.by_column(draws.error, "error"),
        credible_sets=[found.members for found in sets],
        set_probability=[found.probability for found in sets],
        set_correlated=[found.correlated for found in sets],
        association_q=inputs.X.by_column(association.q_value, "association_q"),
        stand_ins=stand_ins(problem, draws, sets, listed),
        unpenalized=np.flatnonzero(~problem.penalised),
        warnings=[*map(str, diagnostics)],
        settings={"coverage": options.coverage, "seed": options.seed, **_recorded(inputs)},
        versions=_versions(),
        diagnostics=tuple(diagnostics),
    )


def as_selection(inputs: Inputs, context: Context, method: Method, choice: Choice, probability: bool) -> Selection:
    problem, selector, support = inputs.problem, method.selector, choice.support
    posterior = (
        as_posterior(inputs, context, method.options, support) if probability or selector.uses_posterior else None
    )
    found = [*diagnose_choice(context, selector, choice, inputs.X), *(posterior.diagnostics if posterior else ())]
    diagnostics, path, coef = (
        tuple(dict.fromkeys(found)),
        as_path(inputs, choice.path),
        (choice.coef.T / problem.design.scale).T,
    )
    intercept = choice.intercept - problem.centre @ coef if problem.likelihood.has_intercept else 0.0
    options = {key: np.asarray(value).tolist() for key, value in (method.settings() | choice.resolved).items()}
    return Selection(
        method=selector.name,
        lambda_=float(path.lambdas[choice.index]),
        coef=coef,
        intercept=intercept if problem.outcome.shape else float(intercept),
        classes=path.classes,
        threshold=choice.threshold,
        warnings=[*map(str, diagnostics), *path.warnings],
        settings={"method": selector.name, **options, **path.settings},
        versions=_versions(),
        path=path,
        curve=choice.curve,
        curve_se=choice.curve_se,
        levels=inputs.X.levels,
        posterior=posterior,
        coef_se=None if choice.coef_se is None else choice.coef_se / problem.design.scale,
        inclusion=choice.inclusion,
        explained=choice.growth.explained if choice.growth else None,
        recipe=_recipe(inputs, support),
        score_quantiles=_score_quantiles(problem, choice),
        diagnostics=diagnostics,
    )


def _recorded(inputs: Inputs) -> dict[str, Any]:
    """Five settings as they were resolved, and any other that is not at its default.

    A result holds nothing about single samples, so it says only that weights, say, were given.
    """
    problem, outcome = inputs.problem, inputs.problem.outcome
    recorded = {
        "grid": inputs.grid if isinstance(inputs.grid, str) else (inputs.grid * inputs.lambda_unit).tolist(),
        "intercept": problem.intercept,
        "positive": plain(outcome.labels[-1]) if isinstance(outcome, Classes | Matched) and not outcome.shape else None,
        "unpenalized": name_columns(inputs.X.names, np.flatnonzero(~problem.penalised)),
        "screen": bool(inputs.options.screen),
    }
    if isinstance(outcome, Matched):  # such a model has no `classes` to hold it
        recorded["negative"] = plain(outcome.labels[0])
    if round(problem.effective_size) < problem.size:
        recorded["design_effect"] = problem.design_effect
    recorded |= {"gamma": problem.concave.gamma} if problem.concave else {}
    for setting in inputs.options.declared():
        given = getattr(inputs.options, setting.name)
        if (value := given if given is None or np.isscalar(given) else "given") != setting.default:
            recorded.setdefault(setting.name, value)
    return recorded


def _versions() -> dict[str, str]:
    return {"rglmnet-av": __version__, **versions()}


def _score_quantiles(problem: Problem, choice: Choice) -> list[float]:
    """With several classes, of the first one's score."""
    outcome, support = problem.outcome, choice.support
    score = problem.design.predictor(support, choice.coef[support]) + choice.intercept
    if not problem.likelihood.has_intercept:  # its score is not centred
        score += (choice.coef / problem.design.scale) @ problem.centre - choice.intercept
    first = np.atleast_2d(outcome.with_offset(score.T))[0]
    return [float(value) for value in np.quantile(first[outcome.w > 0], LEVELS)]


def _recipe(inputs: Inputs, terms: Ints) -> Recipe:
    table, problem, preparation = inputs.X, inputs.problem, inputs.problem.preparation
    width, rows = table.width, np.flatnonzero(problem.outcome.w)
    measured = np.array([j for j in terms.tolist() if j < width and j not in table.levels], dtype=int)
    values: Floats = as_dense(table.matrix[:, measured])[rows].astype(np.float64)
    most_missing, shares = 0.0, None
    if preparation is not None:
        raw = table.matrix
        sizes = None
        if preparation.takes_counts:
            sizes = preparation.library_sizes(raw)[rows]
            shares = _library_shares(raw, preparation)[:width]
        preparation = preparation.filled(raw, rows, terms[preparation.features[terms]], sizes)
        values = preparation.with_fills({}).columns(values, measured, sizes)
        if preparation.library is not None and preparation.impute is not None:
            most_missing = float((raw != raw).sum(axis=1).max() / preparation.features.sum())
    kind = problem.outcome.kinds[:, rows]
    columns_by_term = zip(measured.tolist(), values.T, strict=True)
    distributions = {j: Distribution.of(column, kind, problem.design_effect) for j, column in columns_by_term}
    ranges = {j: (own.quantiles[0], own.quantiles[-1]) for j, own in distributions.items()}
    columns = table.names if width == problem.design.p else None if table.columns is None else table.columns.tolist()
    return Recipe(columns, width, table.levels, preparation, ranges, distributions, most_missing, shares)


def _library_shares(counts: Matrix, preparation: Preparation) -> list[float]:
    shares = mean_shares(counts, preparation.totals(counts)) * preparation.features
    return [float(f"{share:.4g}") for share in shares]
