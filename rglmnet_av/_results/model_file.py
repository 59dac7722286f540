"""A model as JSON: data only, so loading runs no code.

The keys of version 3. Version 2 lacks `tmm`, and version 1 also those marked *.

format, version     "rglmnet-av model" and 3. A model without `tmm` is written as 2, which earlier releases read.
family, classes     The family, and the labels or null. Of two, the negative comes first.
intercept, terms    The score is the intercept, plus each term's `coef` times its prepared value, plus any offset.
                    For "multinomial", the intercept and each `coef` are lists in the order of `classes`, and the
                    probabilities are the softmax of the scores.
  a term            `name`, `position` from 0 and `coef`; the training `sd` and `range`; `se`, `median` and `symbol`, or
                    null. A panel's features add `order` and `explained`. `median` is the prepared value that fills a
                    gap, and so is the training minimum where `impute` is "minimum".
  distribution *    Null for a coded column. Otherwise, of the term's prepared training values, unweighted and without
                    filled ones: `mean`, `sd`, 13 `quantiles` at 0, 1/12, ..., 1, and the share `missing`. For the
                    kinds of sample (classes, events and censorings, or high and low outcomes), their `counts`, and
                    their `shares` at or below the 11 inner quantiles.
score_quantiles *   Of the training samples' scores, with any offset, at the same 13 levels; of several, the first.
width, columns      The number of training columns, and their names or null.
symbols *           Null, or one for each training column.
codings             For each text column, its position and `levels`. At its own position it is 1 for the second level.
                    Each later level is a 0/1 term after the last column, in this order.
preparation         Null, or `transform`, `impute`, `mean_library_size` and the positions that it `spares`. With library
                    size L and that mean M, logcpm turns a count x into log2(1e6 (x/L + 2/M) / (1 + 4/M)).
  most_missing *    For counts, the largest share of features that a training sample lacked.
  library_shares *  For counts, each column's mean share of a sample's total.
  tmm               Only for that transform, which is logcpm with L times a factor: edgeR's TMM factor against the
                    `reference`, which has a count for each column, over the training samples' `mean_factor`.
lambda, threshold, warnings, settings, versions
                    How the model was made.
sha256              Of all other keys, as json.dumps writes them with sorted keys and no spaces.
"""

import hashlib
import json
import os
import pathlib
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from scipy import sparse

from .._base.atomic import replacing
from .._base.errors import InputError
from .._model.families import FAMILIES
from .._model.preparation import Preparation
from .._model.tmm import Reference
from .._validation.matrix import FeatureMatrix, extra_terms
from .._validation.wording import plain
from .distribution import Distribution
from .path import Path
from .recipe import Recipe

_FORMAT, VERSION = "rglmnet-av model", 3
_VERSION_WITHOUT_TMM = 2


def write(chosen: Any, recipe: Recipe, file: str | os.PathLike[str]) -> None:
    """`chosen` is a Selection."""
    preparation = recipe.preparation
    distributions = {j: asdict(own) for j, own in (recipe.distributions or {}).items()}
    order = {j: place for place, j in enumerate(chosen.explained or (), 1)}
    symbols = chosen.symbols or None  # an older pickle may hold an empty dict
    terms = [
        {
            "name": name,
            "position": j,
            "coef": chosen.coef[j].tolist(),
            "sd": chosen.path.scale[j],
            "se": None if chosen.coef_se is None else chosen.coef_se[j],
            "range": recipe.ranges.get(j),
            "distribution": distributions.get(j),
            "median": preparation and preparation.fills.get(j),
            "symbol": symbols and symbols.get(j, ""),
            **({"order": order[j], "explained": chosen.explained[j]} if j in order else {}),
        }
        for j, name in zip(chosen.support.tolist(), chosen.features, strict=True)
    ]
    record = {
        "format": _FORMAT,
        "version": _VERSION_WITHOUT_TMM,
        "family": chosen.family,
        "classes": None if chosen.classes is None else chosen.classes.tolist(),
        "intercept": np.asarray(chosen.intercept).tolist(),
        "terms": terms,
        "score_quantiles": chosen.score_quantiles,
        "codings": [{"column": j, "levels": levels} for j, levels in sorted(recipe.levels.items())],
        "preparation": preparation
        and {
            "transform": preparation.transform,
            "impute": preparation.impute,
            "mean_library_size": preparation.library,
            "most_missing": recipe.most_missing,
            "library_shares": recipe.library_shares,
            "spares": np.flatnonzero(~preparation.features).tolist(),
        },
        "lambda": chosen.lambda_,
        "threshold": chosen.threshold,
        **{key: getattr(chosen, key) for key in ("warnings", "settings", "versions")},
        "width": recipe.width,
        "columns": recipe.columns,
        "symbols": symbols and [symbols.get(j, "") for j in range(recipe.width)],
    }
    if preparation is not None and preparation.reference is not None:
        reference = preparation.reference
        record["version"] = VERSION
        record["preparation"]["tmm"] = {"reference": reference.counts.tolist(), "mean_factor": reference.mean_factor}
    record = json.loads(json.dumps(record, default=_storable, allow_nan=False))
    with replacing(pathlib.Path(file)) as scratch:
        scratch.write_text(json.dumps(record | {"sha256": _checksum(record)}, indent=1) + "\n", encoding="utf-8")


def read(file: str | os.PathLike[str]) -> dict[str, Any]:
    """The fields of a Selection, from a file of any version up to this one."""
    try:
        record = json.loads(pathlib.Path(file).read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"The model {file} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is damaged, or is no model file: it is not JSON ({error}).") from None
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise InputError(f"{file} is JSON, but no model file. Write one with `select --save` or Selection.save().")
    if isinstance(version := record.get("version"), int) and version > VERSION:
        raise InputError(
            f"{file} has format version {version}, newer than this release's {VERSION}. Upgrade rglmnet-av."
        )
    if record.pop("sha256", None) != _checksum(record):
        raise InputError(f"{file} is damaged or was edited: its content does not match its checksum.")
    try:
        return _fields(record)
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{file} is damaged: {error!r}.") from None


def _fields(record: dict[str, Any]) -> dict[str, Any]:
    terms, settings, prepared = record["terms"], record["settings"], record["preparation"]
    FAMILIES[record["family"]]
    levels = {coding["column"]: tuple(coding["levels"]) for coding in record["codings"]}
    width = record["width"] + len(extra_terms(levels))
    columns = record["columns"] and [_as_name(name) for name in record["columns"]]

    def by_position(key: str) -> dict[int, Any]:
        return {term["position"]: term[key] for term in terms if term.get(key) is not None}

    def spread(key: str, elsewhere: Any) -> Any:
        values = np.full((width, *np.shape(elsewhere)), elsewhere)
        for j, own in by_position(key).items():
            values[j] = own
        return values

    preparation = None
    if prepared is not None:
        features = ~np.isin(np.arange(width), prepared["spares"])
        preparation = Preparation(
            prepared["transform"], prepared["impute"], features, prepared["mean_library_size"], by_position("median")
        )
        if preparation.transform == "tmm":
            counts = np.array(prepared["tmm"]["reference"], dtype=float)
            reference = Reference(counts, float(counts.sum()), prepared["tmm"]["mean_factor"])
            preparation = replace(preparation, reference=reference)
    intercept = np.array(record["intercept"], dtype=float)
    coef, classes = spread("coef", np.zeros_like(intercept)), record["classes"]
    if classes is not None:
        classes = np.array(classes, dtype=None if len({*map(type, classes)}) == 1 else object)
    settings["unpenalized"] = [_as_name(name) for name in settings["unpenalized"]]
    about = {key: record[key] for key in ("warnings", "settings", "versions")}
    path = Path(
        lambdas=np.array([record["lambda"]]),
        coef=[sparse.csc_matrix(own[:, None]) for own in coef.T]
        if intercept.ndim
        else sparse.csc_matrix(coef[:, None]),
        intercept=intercept[None],
        deviance=np.array([np.nan]),
        df=np.array([sum(_as_name(term["name"]) not in settings["unpenalized"] for term in terms)]),
        scale=spread("sd", 1.0),
        columns=FeatureMatrix(np.zeros((0, width)), columns and np.fromiter(columns, object), levels=levels).names,
        truncated=False,
        **about,
    )
    ranges = {j: (low, high) for j, (low, high) in by_position("range").items()}
    distributions = {j: Distribution(**own) for j, own in by_position("distribution").items()}
    library = {key: prepared[key] for key in ("most_missing", "library_shares") if key in (prepared or {})}
    stored_symbols = dict(enumerate(record.get("symbols") or ())) | by_position("symbol")
    symbols = {j: symbol for j, symbol in stored_symbols.items() if symbol}  # a blank is "", or {} in older files
    order, explained = by_position("order"), by_position("explained")
    return about | {
        "method": settings["method"],
        "lambda_": record["lambda"],
        "coef": coef,
        "intercept": intercept if intercept.ndim else float(intercept),
        "classes": classes,
        "threshold": record["threshold"],
        "path": path,
        "levels": levels,
        "coef_se": spread("se", 0.0) if by_position("se") else None,
        "recipe": Recipe(columns, record["width"], levels, preparation, ranges, distributions or None, **library),
        "score_quantiles": record.get("score_quantiles"),
        "explained": {j: explained[j] for j in sorted(order, key=order.__getitem__)} or None,
        "symbols": symbols or None,
    }


def _as_name(name: Any) -> Any:
    return tuple(name) if isinstance(name, list) else name


def _storable(value: Any) -> Any:
    if not isinstance(plain(value), str | int | float):
        raise InputError(f"The name or label {value!r} cannot be stored as JSON. Use text or numbers.")
    return plain(value)


def _checksum(record: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(record, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
