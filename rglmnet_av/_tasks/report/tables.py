"""The report's tables, as rows of text."""

from typing import Any

import numpy as np
import pandas as pd

from ..._base.arrays import Z95
from ..._scoring.errors import named
from .analysis import Analysis
from .words import listing, ranked, share


def of(analysis: Analysis) -> dict[str, Any]:
    model = analysis.chosen.to_frame()
    model = pd.concat([analysis.listed, model.drop(analysis.listed.index)])
    posterior = analysis.chosen.posterior
    sets = zip(posterior.credible_sets, posterior.set_probability, strict=True) if posterior else ()
    return {
        "wordy": ("stand-ins", "features", "first features", "favours", "against"),
        "listed": _features(analysis, model),
        "candidates": []
        if len(analysis.listed) or not posterior
        else _features(analysis, analysis.chosen.candidates()),
        "sets": [
            {
                "features": listing([*map(analysis.name, members)], 8),
                "size": str(len(members)),
                "probability": share(covered),
            }
            for members, covered in sets
        ],
        "compared": [
            _method(analysis, label, row) for label, row in analysis.compared.dropna(subset="size").iterrows()
        ],
        "performance": analysis.performance is not None
        and [_performance(analysis, label) for label in analysis.predictions],
    }


def _features(analysis: Analysis, table: pd.DataFrame) -> list[dict[str, str]]:
    """Without the columns that are empty."""
    rows = [_feature(analysis, j, row) for j, row in table.iterrows()]
    return [{key: cell for key, cell in row.items() if any(other[key] for other in rows)} for row in rows]


def _feature(analysis: Analysis, j: int, row: pd.Series) -> dict[str, str]:
    cells = {key: str(row[key]) for key in ("feature", "symbol") if key in row}
    if "favours" in row:
        cells["feature"] = analysis.contrast(j) or cells["feature"]
        cells |= {"favours": str(row["favours"]), "against": str(row["against"]), "size": f"{row['std_coef']:.2f}"}
    elif "std_coef" in row:
        effect, errors = analysis.terms.ratio_of, analysis.chosen.coef_se
        contrast = analysis.contrast(j)
        cells["feature"] = contrast or cells["feature"]
        unit = 1.0 if contrast else analysis.chosen.path.scale[j]
        ends = row["coef"] + (0 if errors is None else Z95 * errors[j]) * np.array([0, -1, 1])
        value, low, high = (f"{end:.3g}" for end in (np.exp(unit * ends) if effect else unit * ends))
        heading = f"{effect} ratio" if effect else "effect"
        cells |= {heading: value} if errors is None else {f"{heading} (95% interval)": f"{value} ({low} to {high})"}
    is_covariate, q = not analysis.inputs.problem.penalised[j], analysis.evidence[0][j]
    cells["q alone"] = "" if is_covariate else f"{q:.2g}" if q >= 0.001 else "< 0.001"
    if (posterior := analysis.chosen.posterior) is None:
        return cells | {"in the model": "always" * is_covariate}
    cells["probability"] = "always in" if is_covariate else share(row["probability"])
    cells["verdict"] = "" if is_covariate else row["verdict"]
    return cells | {"stand-ins": listing([analysis.name(k) for k in posterior.stand_ins.get(j, ())], 2)}


def _method(analysis: Analysis, label: str, row: pd.Series) -> dict[str, str]:
    names = [name for name in row["features"] if name not in analysis.chosen.settings["unpenalized"]]
    strength = pd.Series(analysis.evidence[1], pd.Index(analysis.names, tupleize_cols=False))
    probable = strength.groupby(level=0, sort=False).max()[names].sort_values(ascending=False).index
    return {
        "method": label + " (warned)" * bool(row["warnings"]),
        "selected": f"{row['size']:.0f}",
        "shared with this list": str(len(set(names) & set(analysis.listed["feature"]))),
        "first features": listing([*map(str, probable)], 3),
    }


def _performance(analysis: Analysis, method: str) -> dict[str, str]:
    assert analysis.performance is not None
    row = analysis.performance.loc[method]
    cells = {"model": analysis.label(method), "mean size": f"{row['size']:.1f}"}
    cells[f"{analysis.terms.ranking} (95% interval)"] = "{:.2f} ({:.2f} to {:.2f})".format(*ranked(analysis, method))
    measures = {}
    if analysis.terms.error:
        measures[named(analysis.terms.error, analysis.outcome)] = row["error"]
    if "log_loss" in row:
        measures["balanced error"] = row["balanced_error"]
        measures[named("log loss", analysis.outcome)] = row["log_loss"]
    return cells | {key: f"{value:.2f}" if 0.1 <= value < 10 else f"{value:.3g}" for key, value in measures.items()}
