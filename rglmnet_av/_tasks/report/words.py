"""The report's sentences."""

import platform
from typing import Any

import numpy as np

from ..._model.outcome import Matched, Survival
from ..._posterior.sampling import CHAINS
from ..._scoring.errors import in_wrong_class
from ..._selectors.baseline import BASELINE
from ..._selectors.panel import PANEL
from ..._validation.wording import name_columns
from .analysis import Analysis

_GLMNET = (
    "Friedman J, Hastie T, Tibshirani R (2010). Regularization paths for generalized linear models via coordinate "
    "descent. Journal of Statistical Software 33(1). doi:10.18637/jss.v033.i01"
)
_SEVERAL = (
    "The penalty was on the Euclidean norm of each feature's coefficients, so that a feature is in the model for all "
    "classes or for none. The AUC is the mean of each class's against the rest."
)
_ALONE = '"q alone" is small if the feature is associated with the outcome when taken alone.'
_PROBABILITY = (
    "The probability is that of being needed, given all other features, so it is low for a feature that others can "
    "replace. A stand-in is a correlated feature that could take its place."
)
_PREPARATIONS = {
    "log2": "Features were transformed to log2(x + 1).",
    "logcpm": "Counts were transformed to log2 counts per million, with a prior count of 2.",
    "tmm": "Counts were transformed to log2 counts per million, with a prior count of 2 and TMM normalisation factors "
    "(Robinson and Oshlack 2010) against the mean of the training samples.",
    "median": "Missing values were filled with the feature's median.",
    "minimum": "Missing values were taken to be below the detection limit, and filled with the feature's minimum.",
}


def of(analysis: Analysis, name: str) -> dict[str, Any]:
    classes = analysis.classes
    about = f"tell {classes[1]} from {classes[0]}" if classes is not None else "predict the outcome"
    if classes and analysis.outcome.shape:
        about = f"tell {listing(classes) if len(classes) <= 5 else f'{len(classes)} classes'} apart"
    return {
        "title": f"Features that {about}" + (f" in {name}" if name else ""),
        "finding": [f"{_selected(analysis)} {_verdicts(analysis)}".rstrip(), _performance(analysis)],
        "list_title": f"The list of the method {analysis.method.label}",
        "data": _data(analysis),
        "effects": f"{_effects(analysis)} {_ALONE} {_PROBABILITY * bool(analysis.chosen.posterior)}".rstrip(),
        "methods": _methods(analysis),
        "references": [
            _GLMNET,
            *filter(None, dict.fromkeys([analysis.method.selector.citation, analysis.panel and PANEL.citation])),
        ],
    }


def listing(names: list[str], most: int = 4) -> str:
    shown = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def share(value: float) -> str:
    """A sampler cannot show certainty."""
    return "> 0.99" if value >= 0.995 else "< 0.01" if value < 0.005 else f"{value:.2f}"


def ranked(analysis: Analysis, method: str) -> tuple[float, float, float]:
    assert analysis.performance is not None
    value, low, high = (
        analysis.performance.loc[method, analysis.terms.ranking.lower() + end] for end in ("", "_low", "_high")
    )
    return value, low, high


def _gain(analysis: Analysis) -> tuple[float, float, float]:
    assert analysis.performance is not None
    value, low, high = analysis.performance.loc[analysis.method.label, ["gain", "gain_low", "gain_high"]]
    return value, low, high


def _features_predict(analysis: Analysis) -> bool:
    """Clearly better than chance, and than whatever predicts without them."""
    if analysis.performance is None or not ranked(analysis, analysis.method.label)[1] > 0.5:
        return False
    return not analysis.has_baseline or _gain(analysis)[1] > 0


def _selected(analysis: Analysis) -> str:
    names, problem = [analysis.name(j) for j in analysis.listed.index], analysis.inputs.problem
    start = f"Of {analysis.feature_count:,} features measured in {problem.size:,} samples"
    beside = f", after allowing for {listing(analysis.covariates)}" if analysis.covariates else ""
    if not names:
        return (
            f"{start}, none was selected{beside}. That means too little evidence for any one feature, not that none "
            "matters."
        )
    return f"{start}, {len(names)} {'was' if len(names) == 1 else 'were'} selected{beside}: {listing(names)}."


def _verdicts(analysis: Analysis) -> str:
    if "verdict" not in analysis.listed:
        return ""
    counts = analysis.listed["verdict"].value_counts()
    meanings = {
        "needed": "very probably needed",
        "likely": "more likely needed than not",
        "replaceable": "replaceable: informative, but other features carry the same signal",
        "uncertain": "uncertain, and may be there by chance",
    }

    def subject(count: int) -> str:
        if count == len(analysis.listed):
            return "It is" if count == 1 else "All are"
        return "One is" if count == 1 else f"{count} are"

    return " ".join(f"{subject(counts[key])} {meaning}." for key, meaning in meanings.items() if key in counts)


def _performance(analysis: Analysis) -> str:
    if analysis.performance is None:
        return "How well the selection predicts could not be measured."
    value, low, high = ranked(analysis, analysis.method.label)
    said = (
        f"On samples left out of the selection, the {analysis.terms.ranking} was {value:.2f} (95% interval {low:.2f} "
        f"to {high:.2f}), where 0.5 is chance and 1 is perfect."
    )
    said += " That is not clearly better than chance." if not low > 0.5 else ""
    if analysis.has_baseline and analysis.method.selector is not BASELINE:
        said += f" {_against_baseline(analysis)}"
    if analysis.outcome.shape:
        error = analysis.performance.loc[analysis.method.label, "error"]
        said += f" The selection {in_wrong_class(error, analysis.outcome, 'the samples left out')}."
    return said


def _against_baseline(analysis: Analysis) -> str:
    others = listing([*analysis.covariates, *["the offset"] * ("offset" in analysis.chosen.settings)])
    value, low, high = _gain(analysis)
    said = f"With {others} alone it was {ranked(analysis, BASELINE.name)[0]:.2f}"
    if _features_predict(analysis):
        said += ", so the features improve the prediction"
    elif value >= 0.005:
        said += ", and it is not clear that the features add anything"
    else:
        said += ", so the features add nothing to the prediction"
    return said + (f" (difference {value:+.3f}, 95% interval {low:+.3f} to {high:+.3f})." if low < high else ".")


def _data(analysis: Analysis) -> str:
    problem, classes, y = analysis.inputs.problem, analysis.classes, analysis.outcome.y
    y = analysis.outcome.case if isinstance(analysis.outcome, Matched) else y
    if classes is not None:
        said = "Of the samples, " + listing(
            [f"{np.sum(y == k)} are {name}" for k, name in enumerate(classes)], len(classes)
        )
    elif isinstance(analysis.outcome, Survival):
        events = int(analysis.outcome.event.sum())
        said = f"Of the samples, {events} had an event, and the longest follow-up was {y.max():.4g}"
    else:
        said = f"The outcome runs from {y.min():.4g} to {y.max():.4g}, with a median of {np.median(y):.4g}"
    grouped = problem.outcome.groups is not None and not problem.samples.are_strata
    groups = f" from {problem.samples.count} groups" * grouped
    groups += "" if problem.outcome.strata is None else f" in {problem.outcome.stratum.max() + 1} strata"
    return f"There are {problem.n:,} samples{groups} and {analysis.feature_count:,} features. {said}."


def _effects(analysis: Analysis) -> str:
    if analysis.outcome.shape:
        return (
            "A feature has a coefficient for each class. A high value favours the class with the largest, and speaks "
            "against that with the smallest. The size is their Euclidean norm for one standard deviation of the "
            "feature."
        )
    classes, effect = analysis.classes, analysis.terms.ratio_of
    if effect is None:
        said = "An effect is the change in the outcome for one standard deviation of the feature."
    else:
        more = f"favour {classes[1]}" if classes is not None else f"raise the {effect}"
        said = f"Each {effect} ratio is for one standard deviation of the feature, and those above 1 {more}."
    if any(map(analysis.contrast, analysis.chosen.support.tolist())):
        said += " For a category, it compares one level with the reference level, which is named second."
    return said + ("" if analysis.chosen.refitted else " The penalty shrinks them, so they have no intervals.")


def _methods(analysis: Analysis) -> str:
    chosen, settings, versions = analysis.chosen, analysis.chosen.settings, analysis.chosen.versions
    penalty = f"an elastic net penalty (alpha = {settings['alpha']:g})" if "alpha" in settings else "an L1 penalty"
    penalty = (
        f"the {settings['penalty'].upper()} penalty (gamma = {settings['gamma']:g})"
        if "penalty" in settings
        else penalty
    )
    parts = [_PREPARATIONS[settings[key]] for key in ("transform", "impute") if key in settings]
    parts.append(
        f"A {analysis.terms.model} regression with {penalty} was fitted to the standardised features with glmnet "
        "(Friedman et al. 2010)."
    )
    parts += [_SEVERAL] * bool(analysis.outcome.shape)
    parts += [f"The penalty factors were {settings['penalty_factor']}."] if "penalty_factor" in settings else []
    if "weights" in settings:
        parts.append(f"Samples had {settings['weights']} weights, which the measures of performance use too.")
    if "design_effect" in settings:
        parts.append(
            f"The groups had a design effect of {settings['design_effect']:.2f}, so criteria and probabilities counted "
            f"the samples as {analysis.inputs.problem.effective_size:.0f} independent ones."
        )
    parts += ["Samples were compared, and held-out scores judged, only within their strata."] * ("strata" in settings)
    parts += ["The model had an offset."] if "offset" in settings else []
    parts += [f"Unpenalised covariates were {listing(analysis.covariates, 50)}."] if analysis.covariates else []
    parts += [
        f"The reference level of {name_columns(chosen.columns, [j])[0]} was {levels[0]}."
        for j, levels in chosen.levels.items()
        if j in chosen._recipe.sources(chosen.support)
    ]
    parts.append(analysis.method.selector.sentence.format(**settings))
    parts += [f"For the panel: {PANEL.sentence}"] if analysis.panel and analysis.method.selector is not PANEL else []
    parts.append("Association was judged by each feature's score test, with the q-values of Benjamini and Hochberg.")
    if chosen.posterior is not None:
        parts.append(
            f"Probabilities and {chosen.posterior.settings['coverage']:.0%} credible sets come from {CHAINS} Markov "
            "chains over models, under a prior that expects few features to matter."
        )
    if analysis.performance is not None:
        again = f", repeated {analysis.repeats} times" if analysis.repeats > 1 else ""
        together = ", keeping each group's samples together" if "groups" in settings else ""
        parts.append(
            f"Performance was estimated by {analysis.folds}-fold cross-validation{again}{together}, "
            "with every step repeated inside each fold."
        )
        if analysis.has_baseline:
            parts.append("The model was compared with the baseline on the same folds, by DeLong's paired variance.")
    parts.append(
        f"The software was rglmnet-av {versions['rglmnet-av']}, Python {platform.python_version()}, R {versions['R']} "
        f"and glmnet {versions['glmnet']}, and the seed was {analysis.method.options.seed}."
    )
    return " ".join(parts)
