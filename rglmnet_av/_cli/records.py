"""A selection as JSON has it, and as the sheets of a workbook."""

from typing import Any

import numpy as np
import pandas as pd

import rglmnet_av as av

from .._output.tables import as_plain, as_records
from .._validation.wording import name_columns


def as_record(chosen: av.Selection, table: pd.DataFrame) -> dict[str, Any]:
    return {
        "method": chosen.method,
        "lambda": chosen.lambda_,
        "features": chosen.features,
        **{name: as_plain(table[name]) for name in table if name not in ("feature", "unpenalized")},
        **({} if chosen.posterior is None else _sets_and_candidates(chosen, chosen.posterior)),
        "intercept": np.asarray(chosen.intercept).tolist(),
        "threshold": chosen.threshold,
        "classes": None if chosen.classes is None else chosen.classes.tolist(),
        "coding": {
            name_columns(chosen.columns, [j])[0]: pair
            for j, pair in chosen.levels.items()
            if j in chosen._recipe.sources(chosen.support)
        },
        "warnings": chosen.warnings,
        "settings": chosen.settings,
        "versions": chosen.versions,
    }


def _sets_and_candidates(chosen: av.Selection, sure: av.Posterior) -> dict[str, Any]:
    sets = zip(sure.credible_sets, sure.set_probability, sure.set_correlated or (), strict=True)
    return {
        "associated": sure.associated,
        "credible_sets": [
            {"features": sure.names(members), "probability": covered, "size": len(members), "correlated": correlated}
            for members, covered, correlated in sets
        ],
        "candidates": as_records(chosen.candidates(10)),
    }


def as_sheets(table: pd.DataFrame, record: dict[str, Any]) -> dict[str, pd.DataFrame]:
    about = {key: record[key] for key in ("lambda", "intercept", "threshold") if record[key] is not None}
    if isinstance(record["intercept"], list):
        about |= {
            f"intercept of {label}": own for label, own in zip(record["classes"], about.pop("intercept"), strict=True)
        }
    else:
        about |= dict(zip(("negative class", "positive class"), record["classes"] or (), strict=False))
    about |= {f"levels of {name}": list(levels) for name, levels in record["coding"].items()}
    about |= {
        f"fits {key}" if key in about else key: value for key, value in record["settings"].items() if key != "positive"
    }
    about |= {f"{name} version": version for name, version in record["versions"].items()}
    others = {
        key.replace("_", " "): pd.DataFrame(record[key])
        for key in ("warnings", "credible_sets", "candidates")
        if record.get(key)
    }
    return {"features": table, **others, "settings": pd.DataFrame(about.items(), columns=["setting", "value"])}
