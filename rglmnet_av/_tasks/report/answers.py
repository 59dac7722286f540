"""The three questions that the report opens with, and their answers in plain words."""

import numpy as np

from ..._association import ASSOCIATED
from ..._selectors.cv import CV
from ..._selectors.panel import PANEL
from .analysis import Analysis
from .words import listing, ranked, share

_SETS = 3  # that are spelled out


def of(analysis: Analysis) -> list[tuple[str, str]]:
    answers = [
        ("Which features are associated with the outcome?", _associated(analysis)),
        ("Which are needed?", _needed(analysis)),
    ]
    return answers + ([("How few would have to be measured?", _panel(analysis))] if analysis.panel else [])


def _associated(analysis: Analysis) -> str:
    (q_value, strength), p = analysis.evidence, analysis.feature_count
    beside = f", after allowing for {listing(analysis.covariates)}" if analysis.covariates else ""
    if not (count := int(np.sum(q_value <= ASSOCIATED))):
        return f"None of the {p:,}, when each is taken alone{beside}. A larger study might show some."
    order = np.lexsort((-strength, q_value))  # neighbours often share a q-value
    strongest = listing([analysis.name(j) for j in order[: min(count, 3)].tolist()])
    return (
        f"{count:,} of the {p:,}, when each is taken alone{beside}, at a false discovery rate of {ASSOCIATED:.0%}"
        + (f". Among the strongest are {strongest}." if count > 3 else f": {strongest}.")
    )


def _needed(analysis: Analysis) -> str:
    if (posterior := analysis.chosen.posterior) is None:
        return "This is not worked out for several classes at once. A report on one class against the rest answers it."
    sets = list(zip(posterior.credible_sets, posterior.set_probability, strict=True))
    if not sets:
        best = posterior.candidates(1)
        return (
            "The data do not show that any one feature, or group of features, is needed. The most probable is "
            f"{analysis.name(best.index[0])}, at {share(best['probability'].iloc[0])}."
        )
    alone, groups = [members[0] for members, _ in sets if len(members) == 1], [own for own in sets if len(own[0]) > 1]
    said = [f"{listing([*map(analysis.name, alone)])}, very probably." if alone else "No single feature is."]
    for members, covered in groups[:_SETS]:
        names = [*map(analysis.name, members[:4])]
        which = listing(names) if len(members) <= 4 else f"{len(members):,} features, led by {listing(names[:3])},"
        said.append(f"At least one of {which} is needed (probability {share(covered)}).")
    said += [f"So is one of each of {len(groups) - _SETS} further sets."] * (len(groups) > _SETS)
    said += ["They can stand in for one another, so each alone has a low probability."] * bool(groups)
    return " ".join(said)


def _panel(analysis: Analysis) -> str:
    panel, problem = analysis.panel, analysis.inputs.problem
    assert panel is not None
    names = [analysis.name(j) for j in panel.explained or () if j in panel.support and problem.penalised[j]]
    if not names:
        return "No panel can be given: on samples left out, the features did not improve the prediction."
    beside = f", beside {listing(analysis.covariates)}" if analysis.covariates else ""
    asked = ", as was asked" if panel.settings["size"] else ""
    said = f"{len(names)} feature{'s' * (len(names) > 1)}{asked}{beside}: {listing(names, 10)}."
    if analysis.measured(PANEL.name):
        value, low, high = ranked(analysis, PANEL.name)
        said += (
            f" On samples left out, panels chosen in this way had {analysis.terms.ranking} {value:.2f} (95% interval "
            f"{low:.2f} to {high:.2f})" + ("." if low > 0.5 else ", which is not clearly better than chance.")
        )
    if analysis.performance is not None and analysis.measured(CV.name):
        size = analysis.performance.loc[CV.name, "size"]
        value = ranked(analysis, CV.name)[0]
        said += f" The usual cross-validated lasso had {value:.2f}, with {size:.0f} features on average."
    return " ".join([said, *(found.finding for found in panel.diagnostics if found not in analysis.chosen.diagnostics)])
