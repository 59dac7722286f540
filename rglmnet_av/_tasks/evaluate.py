"""How well a method's models predict samples that they never saw."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from typing_extensions import Unpack

from .._base.checks import check_count
from .._base.errors import DataWarning, InputError, warn
from .._base.types import Floats, Ints
from .._model.folds import make_folds
from .._model.keywords import SelectKeywords
from .._model.options import SETTINGS
from .._model.outcome import Classes, Outcome, SeveralClasses
from .._model.problem import Problem
from .._model.signature import takes
from .._scoring.errors import errors
from .._scoring.ranking import Ranking, gain, interval, rank
from .._selectors import Method
from .._selectors.baseline import BASELINE
from .._selectors.choice import Choice
from .._validation.labels import encode_folds
from .._validation.unpacking import takes_dataset
from .inputs import Inputs, check_request, either, with_usable_folds
from .parts import on_parts

# Each sample also trains the other folds' models, which DeLong's variance leaves out. Set by simulation.
_DEPENDENCE = 1.5


@dataclass(frozen=True)
class _HeldOut:
    """One method over one split into folds."""

    fold_of: Ints
    sizes: Ints  # of each fold's model
    scores: Floats  # models x 2 x a predictor: for the model and any refit, the score, and it less its training mean

    def ranking(self, outcome: Outcome, model: int = 0) -> Ranking:
        """Samples are compared within their fold, since a model's intercept moves against those left out.

        Where folds are too small for that, all are compared, by their distance from their model's mean.
        """
        score = self.scores[model, 0]
        within = rank(outcome, score, [np.flatnonzero(self.fold_of == fold) for fold in np.unique(self.fold_of)])
        return within if within.pairs >= len(self.fold_of) else rank(outcome, self.steady(model))

    def steady(self, model: int = 0) -> Floats:
        """The scores as they would be if every fold's model had the same mean."""
        score, centred = self.scores[model]
        return np.asarray(centred + np.median(score - centred, axis=-1, keepdims=True))


@takes_dataset
@takes(SETTINGS.values())
def evaluate(
    X: Any,
    y: Any,
    methods: str | Iterable[str] | None = None,
    *,
    method: str | None = None,
    holdout: Any = "loo",
    repeats: int = 1,
    progress: bool = False,
    **settings: Unpack[SelectKeywords],
) -> pd.DataFrame:
    """Measure how well each method predicts samples that it never saw.

    Every fold prepares, standardises and selects anew.

    Parameters
    ----------
    X, y
        As for `select`.
    methods : str or list of str, optional
        By default all of the lasso's selectors and `refit`. A suffix sets an option, as in "ebic_1".
    method : str, optional
        The same as `methods`, for one.
    holdout : "loo", int or array, default "loo"
        Leave one sample or group out; a count of stratified folds; or one fold label per sample.
    repeats : int, default 1
        Draws the folds this many times, and averages.
    progress : bool, default False
        Whether a long run shows a bar on stderr.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    DataFrame
        By method: `size`, `size_sd`, the family's `error`, `error_refit` after an unpenalised refit, and `auc` or
        `concordance` with the `_low` and `_high` ends of its 95% interval. Classes add `balanced_error` and `log_loss`.
        The AUC of several classes is the mean of each one's against the rest.

    Examples
    --------
    >>> data = av.simulate.equicorrelated(n=100, p=50, s=3)
    >>> av.evaluate(data.X, data.y, ["testing", "baseline"], holdout=5).index.tolist()
    ['testing', 'baseline']
    """
    inputs, found = check_request(X, y, either(methods, method), settings)
    return _table(inputs, found, _hold_out(inputs, found, holdout, repeats, progress))


def evaluate_each(
    inputs: Inputs, methods: list[Method], holdout: Any, repeats: int
) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    """The table of `evaluate`, and that of `cross_predict` for each method that could be used.

    `methods` include the baseline, and the table also has each one's `gain` over it, with `gain_low` and `gain_high`.
    It lacks `error_refit`.
    """
    results, problem = _hold_out(inputs, methods, holdout, repeats, progress=False, refit=False), inputs.problem
    rankings = {label: [run.ranking(problem.outcome) for run in runs] for label, runs in results.items()}
    gains = [gain(own, rankings[BASELINE.name], problem.samples.unit_of, _DEPENDENCE) for own in rankings.values()]
    table = _table(inputs, methods, results).join(pd.DataFrame(gains, list(results), ["gain", "gain_low", "gain_high"]))
    return table, {label: _predictions(inputs, runs[0]) for label, runs in results.items()}


def _table(inputs: Inputs, methods: list[Method], results: dict[str, list[_HeldOut]]) -> pd.DataFrame:
    table = pd.DataFrame([_measures(inputs.problem, runs) for runs in results.values()], index=list(results))
    if flawed := [label for label, runs in results.items() if _is_artefact(inputs.problem, runs)]:
        warn(
            f"The error rate of {', '.join(flawed)} is partly an artefact: models with few or no features predict "
            "the larger class of their training samples, and leaving a sample out tips that against it. "
            "Judge them by the AUC.",
            DataWarning,
        )
    return table.reindex(pd.Index([method.label for method in methods], name="method"))


@takes_dataset
@takes(SETTINGS.values())
def cross_predict(
    X: Any,
    y: Any,
    method: str = "testing",
    *,
    holdout: Any = "loo",
    progress: bool = False,
    **settings: Unpack[SelectKeywords],
) -> pd.DataFrame:
    """Score each sample with the model that never saw it, in the folds of `evaluate`.

    Parameters
    ----------
    X, y
        As for `select`.
    method : str, default "testing"
        As for `select`.
    holdout : "loo", int or array, default "loo"
        Leave one sample or group out; a count of stratified folds; or one fold label per sample.
    progress : bool, default False
        Whether a long run shows a bar on stderr.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    DataFrame
        In the order of X's rows: `fold`, `observed` and `score`, the linear predictor. Classes add `probability`, and
        survival `event`. Several classes have `predicted` and a `probability_<class>` each, in place of `score`.
    """
    inputs, found = check_request(X, y, [str(method)], settings)
    return _predictions(inputs, _hold_out(inputs, found, holdout, 1, progress, refit=False)[found[0].label][0])


def _hold_out(
    inputs: Inputs, methods: list[Method], holdout: Any, repeats: int, progress: bool, refit: bool = True
) -> dict[str, list[_HeldOut]]:
    check_count("repeats", repeats, least=1)
    if isinstance(holdout, str) and holdout != "loo":
        raise InputError(f'holdout must be "loo", a number of folds or one label per sample, not {holdout!r}.')
    samples, seed = inputs.problem.samples, methods[0].options.seed
    folds = (
        samples.unit_of
        if isinstance(holdout, str)
        else encode_folds(holdout, inputs.X.index, inputs.problem.n, "holdout")
    )
    if repeats > 1 and np.ndim(folds):
        raise InputError(
            "repeats would repeat the same folds. Give holdout a count, such as 5, so that they are drawn."
        )
    splits = [make_folds(samples, folds, [seed, k] if k else seed, name="holdout") for k in range(repeats)]
    parts = [np.flatnonzero(fold_of != fold) for fold_of in splits for fold in range(fold_of.max() + 1)]
    usable, _ = with_usable_folds(methods, [samples.take(rows) for rows in parts])
    outcomes = iter(
        on_parts(partial(_score, refit=refit), inputs, usable, parts, "held-out folds" if progress else None)
    )
    results: dict[str, list[_HeldOut]] = {method.label: [] for method in usable}
    for fold_of in splits:
        by_fold = [next(outcomes) for _ in range(fold_of.max() + 1)]
        back = np.argsort(np.argsort(fold_of, kind="stable"))
        for runs, own in zip(results.values(), zip(*by_fold, strict=True), strict=True):
            sizes, scores = zip(*own, strict=True)
            runs.append(_HeldOut(fold_of, np.array(sizes), np.concatenate(scores, axis=-1)[..., back]))
    return results


def _score(choice: Choice, whole: Problem, rows: Ints, refit: bool) -> tuple[int, Floats]:
    problem, support = choice.path.problem, choice.support
    held, first = np.delete(np.arange(whole.n), rows), int(problem.intercept)
    seen, unseen = (np.hstack([np.ones((len(own), first)), problem.design.dense(support, own)]) for own in (rows, held))
    models = [np.concatenate([np.array([choice.intercept])[:first], choice.coef[support]])]
    models += [problem.unpenalised(seen)] if refit else []
    centred = unseen - (np.average(seen, axis=0, weights=problem.outcome.w) if seen.size else 0)
    scores = np.array([[(unseen @ coef).T, (centred[:, first:] @ coef[first:]).T] for coef in models])
    return int(problem.penalised[support].sum()), whole.outcome.subset(held).with_offset(scores)


def _measures(problem: Problem, runs: list[_HeldOut]) -> dict[str, float]:
    family, outcome, sizes = problem.family, problem.outcome, np.concatenate([run.sizes for run in runs])

    def judged(model: int) -> tuple[pd.Series, list[Ranking]]:
        rankings = [run.ranking(outcome, model) for run in runs]
        found = [
            errors(family, outcome, run.scores[model, 0], own.value) for run, own in zip(runs, rankings, strict=True)
        ]
        return pd.DataFrame(found).mean(), rankings

    measures, rankings = judged(0)
    ranked = interval(rankings, problem.samples.unit_of, _DEPENDENCE)
    return {
        "size": sizes.mean(),
        "size_sd": sizes.std(ddof=1),
        "error": measures["error"],
        **({"error_refit": judged(1)[0]["error"]} if len(runs[0].scores) > 1 else {}),
        **{family.terms.ranking.lower() + end: value for end, value in zip(("", "_low", "_high"), ranked, strict=True)},
        **measures.drop("error"),
    }


def _is_artefact(problem: Problem, runs: list[_HeldOut]) -> bool:
    """Whether the intercept's swing between folds alone costs over a tenth of the samples."""
    if not isinstance(outcome := problem.outcome, Classes):
        return False

    def error(score: Floats) -> float:
        return float(np.mean(outcome.called(score) != outcome.y))

    return bool(np.mean([error(run.scores[0, 0]) - error(run.steady().round(10) + 1e-9) for run in runs]) > 0.1)


def _predictions(inputs: Inputs, run: _HeldOut) -> pd.DataFrame:
    problem, score = inputs.problem, run.scores[0, 0]
    outcome, predicted = problem.outcome, problem.likelihood.inverse_link(score)
    columns = {"fold": run.fold_of, **outcome.observed}
    if isinstance(outcome, SeveralClasses):
        columns["predicted"] = outcome.classes[outcome.called(score)]
        columns |= {f"probability_{label}": own for label, own in zip(outcome.labels, predicted, strict=True)}
    else:
        columns |= {"score": score} | ({"probability": predicted} if isinstance(outcome, Classes) else {})
    return pd.DataFrame(columns, index=inputs.X.index)
