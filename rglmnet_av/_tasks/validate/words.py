"""A validation's figures in words, for the terminal and the page."""

import numpy as np

from ..._model.folds import Samples
from ..._model.outcome import Classes, Matched, SeveralClasses, Survival
from ..._scoring.calibration import Estimate
from ..._scoring.errors import in_wrong_class, named
from .assessment import Assessment


def number(value: float) -> str:
    if 100 <= abs(value) < 1e7:
        return f"{value:,.0f}"
    return f"{value:.2f}" if 0.01 <= abs(value) < 100 or value == 0 else f"{value:.2g}"


def _span(figure: Estimate) -> str:
    return f"{number(figure[1])} to {number(figure[2])}"


def measures(found: Assessment) -> list[dict[str, str]]:
    """Each with its value, its interval and its meaning. Those that the family does not have are left out."""
    terms, outcome = found.family.terms, found.outcome
    pair = "the one with the higher outcome scores higher"
    log_loss = named("log loss", outcome)
    share = named("share", outcome)
    known = {
        "calibration_slope": ("calibration slope", "1 is ideal. Above 1 the scores are too timid, and below too bold."),
        "calibration_intercept": ("calibration intercept", "0 is ideal. Above 0 the predictions are too low."),
        "error": (named(terms.error or "", outcome), "Lower is better."),
    }
    if isinstance(outcome, SeveralClasses):
        pair = "a class's log odds are higher for one of its own samples than for another, averaged over the classes"
        del known["calibration_intercept"]
        known |= {
            f"sensitivity_{label}": (f"sensitivity, {label}", f"The {share} of that class which is called so.")
            for label in outcome.labels
        }
        known["balanced_error"] = "balanced error", "The mean of the classes' own error rates."
        chance = np.log(len(outcome.labels))
        known["log_loss"] = log_loss, f"Lower is better. The same probability for every class gives {chance:.2f}."
    elif isinstance(outcome, Classes):
        negative, positive = outcome.labels
        pair = f"the {positive} sample scores higher than the {negative} one"
        known |= {
            "sensitivity": ("sensitivity", f"The {share} of {positive} that is called so, at a probability above 0.5."),
            "specificity": ("specificity", f"The {share} of {negative} that is called so."),
            "log_loss": (log_loss, "Lower is better. A probability of 0.5 for all gives 0.69."),
        }
    elif isinstance(outcome, Matched):
        pair = f"the {outcome.labels[1]} sample scores higher than a {outcome.labels[0]} one of its set"
        known = {"calibration_slope": known["calibration_slope"]}
    elif isinstance(outcome, Survival):
        pair = "the one with the earlier event has the higher risk score"
        known = {
            "calibration_slope": known["calibration_slope"],
            "hazard_ratio": ("hazard ratio", "Of high risk against low risk, cut at the median training score."),
        }
    known[terms.ranking.lower()] = terms.ranking, f"How often {pair}. 0.5 is chance."
    rows = []
    for key, figure in found.figures.items():
        if key in known:
            value, span = (figure[0], _span(figure)) if isinstance(figure, tuple) else (figure, "")
            value_text, span = ("none", "") if np.isnan(value) else (number(value), span)
            rows.append({"measure": known[key][0], "value": value_text, "95% interval": span, "meaning": known[key][1]})
    return rows


def cohort(found: Assessment) -> str:
    outcome = found.outcome
    text = f"{len(outcome.y)} samples"
    if isinstance(outcome, Classes):
        counts = zip(outcome.needed.sum(axis=1), outcome.labels, strict=True)
        parts = (f"{count} {'' if isinstance(label, str) else 'of class '}{label}" for count, label in counts)
        text += f" ({', '.join(parts)})"
    elif isinstance(outcome, Survival) and found.has_times:
        text += f" with {outcome.event.sum():.0f} events"
    if outcome.strata is not None:
        text += f", compared within {outcome.stratum.max() + 1} strata"
    return text + ("" if Samples(outcome).noun != "groups" else f", in {Samples(outcome).count} groups")


def finding(found: Assessment) -> list[str]:
    size, (value, low, high) = len(found.model.support), found.ranking
    verdict = "better than chance" if low > 0.5 else "worse than chance" if high < 0.5 else "chance cannot be ruled out"
    sentences = [
        f"On {cohort(found)}, the {found.family.terms.model} model of {size} feature{'s' * (size != 1)} has "
        + (
            f"{'an' if found.family.terms.ranking == 'AUC' else 'a'} {found.family.terms.ranking} of {number(value)} "
            f"(95% interval {_span(found.ranking)}): {verdict}."
            if np.isfinite(value)
            else "no pair of samples to put in order."
        )
    ]
    if found.outcome.shape:
        error = found.figures["error"]
        assert isinstance(error, float)
        sentences.append(f"It {in_wrong_class(error, found.outcome, 'the samples')}.")
    slope, intercept = (np.atleast_1d(found.figures[f"calibration_{part}"]) for part in ("slope", "intercept"))
    faults = {
        "differ too little between samples": slope[1] > 1,
        "differ too much between samples": slope[2] < 1,
        "are too low on average": intercept[1] > 0,
        "are too high on average": intercept[2] < 0,
    }
    if any(faults.values()):
        sentences.append(f"Its predictions {', and '.join(fault for fault in faults if faults[fault])}.")
    if found.rescale:
        sentences.append("Features were rescaled to their training mean and spread, which assumes similar patients.")
    return sentences


def methods(found: Assessment) -> str:
    outcome, terms = found.outcome, found.family.terms
    parts = [
        f"The {terms.model} model, which the method “{found.model.method}” of rglmnet-av had chosen, was applied to "
        f"{cohort(found)} with its coefficients unchanged."
    ]
    if found.rescale:
        parts.append("Each measured feature was first given its training mean and standard deviation.")
    parts.append(
        f"The {terms.ranking} has Wilson's interval with DeLong's variance. The calibration slope is the "
        f"coefficient of the linear predictor in a {terms.model} regression of the outcome"
        + (", with Breslow's rule for ties." if isinstance(outcome, Survival) else ".")
    )
    if isinstance(outcome, Survival):
        has_groups = found.has_times and found.cut is not None
        parts += ["The risk groups were cut at the median score of the training samples."] * has_groups
    elif not outcome.shape:
        parts.append("The calibration intercept is that of the same regression with the slope held at 1.")
    parts.append("Their intervals are from the profile likelihood, widened where the sandwich variance is larger.")
    if outcome.shape:
        parts.append(
            "The AUC is the mean of each class's against the rest. A sample is called as its likeliest class, and the "
            "sensitivities have Clopper and Pearson's intervals."
        )
    elif isinstance(outcome, Classes):
        parts.append("Sensitivity and specificity are at a probability of 0.5, with Clopper and Pearson's intervals.")
    if outcome.weights is not None:
        parts.append("The figures use the samples' weights, and the pictures do not.")
    if outcome.groups is not None:
        parts.append("The intervals allow for the samples of a group being alike.")
    return " ".join(parts)
