"""A selection as text, and as the plain data that its pictures are drawn from. `chosen` is a Selection."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._base.arrays import sizes, sparse_sizes
from .._base.checks import check_choice
from .._base.errors import InputError
from .._model.families import family_for
from .._output.growth import plot_growth
from .._output.plots import Trace, axes, plot_trace
from .._output.probabilities import plot_probabilities
from .._output.text import show
from .._selectors import SELECTORS
from .._validation.wording import name_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LACKS = {
    "path": "follows no path",
    "curve": "minimises no curve",
    "probability": "gave no probabilities without probability=True",
    "growth": "grows no panel",
}


def lacks(chosen: Any, kind: str) -> str:
    """Why it has no such picture."""
    several = kind == "probability" and chosen.coef.ndim > 1
    return "gives no inclusion probabilities for several classes" if several else _LACKS[kind]


def describe(chosen: Any, table: pd.DataFrame) -> str:
    kept = int(table["unpenalized"].sum()) if "unpenalized" in table else 0
    options = [
        f"{key}={_short(chosen.settings[key])}"
        for key in (*(each.suffix[0] for each in SELECTORS.values() if each.suffix), "family", "alpha", "penalty")
        if chosen.settings.get(key) is not None
    ]
    offered = len(chosen.coef) - len(chosen.settings["unpenalized"])
    lines = [
        f"{', '.join([chosen.method, *options])}: {len(table) - kept} of {offered} features "
        + ("selected and refitted" if chosen.refitted else f"selected at lambda = {chosen.lambda_:.4g}")
        + (f", beside {kept} unpenalized" if kept else "")
    ]
    if len(table):
        ranked = table.sort_values("std_coef", key=np.abs, ascending=False)
        lines += ["", show(ranked.sort_values("order").drop(columns="order") if "order" in table else ranked), ""]
    if "order" in table and len(table) > kept:
        lines += [
            "Features are in the order of joining. Others may predict as well as these do.",
            "explained: how much of the prediction from all features is reproduced down to that row.",
        ]
    elif "order" in table:
        lines.append("On held-out samples, the features did not improve the prediction.")
    if chosen.posterior is not None:
        if len(table) == kept:
            lines += [*[""] * (not kept), "No single feature is listed. What is known instead:"]
        lines += [chosen.posterior.summary(), ""]
        if len(table) == kept:
            lines += ["The best candidates:", show(chosen.candidates()), ""]
    if chosen.classes is None:
        family = family_for(chosen.family, "strata" in chosen.settings)
        start = f"Intercept {chosen.intercept:.4g}. " * family.likelihood.has_intercept
        whose = "" if chosen.settings.get("positive") is None else f" for {chosen.settings['positive']!r}"
        lines.append(f"{start}Positive coefficients raise the {family.terms.score}{whose}.")
    elif chosen.coef.ndim > 1:
        intercepts = (
            f"{value:.4g} for {label!r}" for label, value in zip(chosen.classes.tolist(), chosen.intercept, strict=True)
        )
        lines.append(f"Intercepts {', '.join(intercepts)}.")
        lines += [
            "A high value favours one class most, and speaks most against another. std_coef is the overall size."
        ] * bool(len(table))
    else:
        negative, positive = chosen.classes.tolist()
        lines.append(f"Intercept {chosen.intercept:.4g}. Positive coefficients favour {positive!r} over {negative!r}.")
    for j, (zero, one, *more) in chosen.levels.items():
        name = name_columns(chosen.columns, [j])[0]
        if j in chosen._recipe.sources(chosen.support):
            lines.append(
                f"Each {name} is compared with {zero!r}."
                if more
                else f"{name} is coded 0 for {zero!r} and 1 for {one!r}."
            )
    if transform := chosen.settings.get("transform"):
        lines.append(f"The features' coefficients are per unit of {transform}.")
    if effect := chosen.settings.get("design_effect"):
        lines.append(f"A group's samples are alike: {effect:.2g} of them count as one independent sample.")
    lines.append(f"R {chosen.versions['R']}, glmnet {chosen.versions['glmnet']}")
    return "\n".join(lines)


def plot(chosen: Any, ax: "Axes | None", kind: str | None) -> "Axes":
    if np.isnan(chosen.path.deviance[0]):
        raise InputError("A model file holds no path to draw. Plot the selection that it was saved from.")
    kind = kind or chosen.plot_kinds[0]
    check_choice("kind", kind, tuple(_LACKS))
    if kind not in chosen.plot_kinds:
        raise InputError(f'The method {chosen.method} {lacks(chosen, kind)}. Use kind="{chosen.plot_kinds[0]}".')
    path, support = chosen.path, chosen.support
    listed = [j for j, name in zip(support, chosen.features, strict=True) if name not in chosen.settings["unpenalized"]]
    title = f"{chosen.method}: {len(listed)} selected" + (" (see the warning)" if chosen.warnings else "")

    def label(j: int) -> Any:
        return (chosen.symbols or {}).get(j) or name_columns(path.columns, [j])[0]

    if kind == "growth":
        explained = np.array(list(chosen.explained.values()))
        return plot_growth(axes(ax), title, [*map(label, chosen.explained)], explained, len(listed))
    if kind == "probability" and chosen.posterior is not None:
        drawn: Axes = chosen.posterior.plot(ax, listed, title, label)
        return drawn
    if kind == "probability" and chosen.inclusion is not None:
        weighed = np.where(chosen.inclusion > 0, chosen.inclusion, np.nan)
        return plot_probabilities(axes(ax), title, weighed, label, (), listed)
    several = chosen.coef.ndim > 1
    trace = Trace(
        title=title,
        method=chosen.method,
        refitted=chosen.refitted,
        lambdas=path.lambdas,
        coef=sparse_sizes(path.coef) if several else path.coef,
        signed=not several,
        scale=path.scale,
        df=path.df,
        lambda_=chosen.lambda_,
        support=support,
        names=[label(j) for j in support],
        effects=(sizes(chosen.coef) * path.scale)[support],
        threshold=chosen.threshold,
        curve=chosen.curve,
        curve_se=chosen.curve_se,
    )
    return plot_trace(trace, axes(ax), kind)


def _short(value: Any) -> Any:
    return float(f"{value:.3g}") if isinstance(value, float) else value
