"""Which of a new cohort's labels is which of a model's classes."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import DataWarning, InputError, warn
from ..._files.samples.labels import label_key
from ..._model.outcome import SeveralClasses
from ..._results.selection import Selection
from ..._validation.wording import plain, some

_TRUTH = {"true": "1", "false": "0"}


def key(label: Any) -> str:
    """The same for 1, 1.0, "1" and True, and whatever the case and spacing."""
    return _TRUTH.get(label_key(label), label_key(label))


def of_model(model: Selection, labels: Iterable[Any]) -> list[Any]:
    """Its classes, with the positive one last. `labels` are a new cohort's.

    Earlier releases stored only the positive label of matched sets. If the cohort has that, its other label is taken
    for the negative one.
    """
    if model.classes is not None:
        return list(model.classes.tolist())
    positive = model.settings["positive"]
    if "negative" in model.settings:
        return [model.settings["negative"], positive]
    labels = list(dict.fromkeys(labels))
    others = [label for label in labels if key(label) != key(positive)]
    return [plain(others[0]) if len(others) == 1 else f"not {positive}", positive]


def _spelling(classes: list[Any]) -> Callable[[Any], str]:
    """Case or spacing may be all that tells a model's classes apart."""
    return key if len({*map(key, classes)}) == len(classes) else str


def among_several(y: pd.Series, classes: list[Any], positive: Any) -> SeveralClasses:
    """A cohort may lack some of the model's `classes`, but can have no others."""
    if positive is not None:
        raise InputError("positive names the second of two classes, but this model has several. Leave it out.")
    spelled = _spelling(classes)
    places = y.astype(object).map(spelled).map({spelled(label): k for k, label in enumerate(classes)})
    if places.isna().any():
        raise InputError(
            f"y holds {some(y[places.isna()].unique())}, and the model knows only {some(classes, 20)}. Rename those "
            "labels, or leave their samples out (--where)."
        )
    return SeveralClasses(places.to_numpy(np.float64), labels=tuple(classes))


def as_trained(y: pd.Series, classes: list[Any], positive: Any) -> pd.Series:
    """y in the model's `classes`, and in their order. Which way round other labels go is never guessed."""
    spelled = _spelling(classes)
    keys, known = y.astype(object).map(spelled), [*map(spelled, classes)]
    found = dict(zip(keys, y, strict=True))
    if len(found) == 1:
        raise InputError(
            f"y has only one class ({some(found.values())}), so nothing shows that the model tells two apart. "
            "To see how many of them it calls right, use predict."
        )
    if len(found) > 2:
        raise InputError(
            f"y has {len(found)} classes ({some(found.values())}), and the model knows {some(classes)}. "
            "Keep two with --classes (classes= in read_data)."
        )
    if positive is None and set(found) != set(known):
        raise InputError(
            f"The classes here are {some(found.values())}, and the model's are {some(classes)}. Say which one "
            f"stands for {classes[1]!r} with positive= (--positive)."
        )
    higher = known[1] if positive is None else spelled(positive)
    if higher not in found:
        raise InputError(f"positive={positive!r} is not one of the classes, {some(found.values())}.")
    (lower,) = set(found) - {higher}
    # Two cohorts may number their classes differently, but a word means the same in both.
    if any(here == there and not here.lstrip("-").isdigit() for here, there in ((higher, known[0]), (lower, known[1]))):
        raise InputError(
            f"positive={positive!r} would swap the classes: the model's score speaks for {classes[1]!r} against "
            f"{classes[0]!r}. Name the label that stands for {classes[1]!r}."
        )
    if [lower, higher] != known:
        pairs = (f"{some([found[own]])} for {label!r}" for own, label in zip((lower, higher), classes, strict=True))
        warn(f"The labels were taken to stand for the model's classes: {' and '.join(pairs)}.", DataWarning)
    for own in (own for own in found if (keys == own).sum() < 2):
        raise InputError(f"Class {some([found[own]])} has one sample, and an interval needs at least two of each.")
    return pd.Series(pd.Categorical.from_codes((keys == higher).astype(int), classes), y.index)
