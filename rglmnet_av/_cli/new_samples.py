"""The samples that a command gives to a saved model."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from .._base.errors import DataWarning, InputError, warn
from .._files.dataset import Dataset
from .._files.options import Layout
from .._files.read_options import ROLES
from .._files.reader import read_samples
from .._files.samples.labels import key_for
from .._results.selection import Selection, covariates
from .._validation.wording import name_columns, some
from . import loading


def sources(arguments: Namespace) -> list[Path]:
    return [arguments.model, *loading.sources(arguments)]


def read(arguments: Namespace, model: Selection, flags: Iterable[str], labelled: bool) -> Dataset:
    """With the model's own names and labels in X. Says on stderr what was read."""
    if (arguments.file is None) == (arguments.dataset is None):
        raise InputError("Give either FILE or --dataset NAME.")
    if "offset" in model.settings and arguments.offset is None:
        raise InputError("The model was fitted with an offset. Name its column with --offset.")
    assert model.recipe is not None
    names = name_columns(model.columns, range(model.recipe.width))
    given = {key: getattr(arguments, key) for key in (*flags, *(item.name for item in Layout.declared()))}
    used = model.recipe.needs(model.support).tolist()
    kept = [str(names[j]) for j in covariates(model) if j in used]
    if arguments.dataset is not None:
        for key in (key for key, value in (given | {"labels": arguments.labels}).items() if value):
            raise InputError(f"--{key.replace('_', '-')} applies to a FILE, not to --dataset.")
        data = datasets.load(arguments.dataset, kept)
    else:
        categorical = [str(names[j]) for j in model.levels if j in used]
        known, needed = (_spellings(model, names, positions) for positions in (range(len(names)), used))
        given |= {key: loading.split_names(given[key]) for key in ("keep", "drop", "categorical")}
        given |= {"keep": given["keep"] + kept, "categorical": given["categorical"] + categorical}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # the notes say the same
            data = read_samples(arguments.file, arguments.labels, known, needed, unlabelled=not labelled, **given)
    print(data, file=sys.stderr)
    with collected("note") as notes:
        data = replace(data, X=_as_trained(data, model, names))
        if not model.settings.get("impute"):
            own = name_columns(model.columns, model.recipe.sources(model.support))
            data = _without_gaps(data, own, arguments.drop_incomplete)
    return replace(data, notes=[*data.notes, *notes])


def _without_gaps(data: Dataset, features: list[Any], drop: bool) -> Dataset:
    gaps = data.X.loc[:, data.X.columns.isin(features)].isna()
    if not (lacking := np.asarray(gaps, dtype=bool).any(axis=1)).any():
        return data
    names = gaps.columns[np.asarray(gaps, dtype=bool).any(axis=0)]
    finding = f"A value of {some(names, len(names))} is missing for sample {some(sample_names(data)[lacking], 20)}"
    if not drop or lacking.all():
        remedy = "Fit" if lacking.all() else "Leave them out with --drop-incomplete, or fit"
        raise InputError(f"{finding}. {remedy} the model again with --impute median or minimum.")
    warn(f"{finding}. Those were left out.", DataWarning)
    fields = {key: getattr(data, key) for key in ("X", "y", *ROLES)}
    return replace(data, **{key: own[~lacking] for key, own in fields.items() if own is not None})


def sample_names(data: Dataset) -> pd.Index:
    """Without IDs, their rows from 1."""
    return data.X.index + 1 if data.X.index.dtype.kind == "i" else data.X.index


@contextmanager
def collected(kind: str) -> Iterator[list[str]]:
    """The warnings of a block, each once, which are printed as this `kind` even if it fails."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield messages
        finally:
            messages += dict.fromkeys(str(item.message) for item in caught)
            print("".join(f"{kind}: {message}\n" for message in messages), end="", file=sys.stderr)


def _spellings(model: Selection, names: list[Any], positions: Iterable[int]) -> set[str]:
    symbols = model.symbols or {}
    return {str(name) for j in positions for name in (names[j], symbols.get(j) or names[j])}


def _as_trained(data: Dataset, model: Selection, names: list[Any]) -> pd.DataFrame:
    """A file spells every name and label as text, which the training data need not have."""
    X = data.X.rename(columns={str(name): name for name in names if not isinstance(name, str)})
    for j, levels in model.levels.items():
        if names[j] in X:
            X[names[j]] = _in_spellings(X[names[j]].astype(object), levels)
    if model.columns is not None:
        return model.match(X, None if data.symbols is None else data.symbols.to_numpy())
    if missing := [name for name in model.needs if name not in X]:
        raise InputError(
            "The model was fitted on columns without names, so the file must call them x0, x1 and so on. It lacks "
            f"{some(missing, len(missing))}."
        )
    return X.reindex(columns=names)


def _in_spellings(values: pd.Series, levels: Iterable[Any]) -> pd.Series:
    key = key_for(map(str, levels), is_declared=True)
    known = {key(level): level for level in levels}
    return values.map(lambda value: known.get(key(value), value))
