"""Class labels, and other categories, as people type them."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Bools
from ..._validation.wording import some
from ..names import names_categories
from ..notes import Kind, Note
from ..text.cells import Column
from ..text.numbers import MISSING, NOT_RECORDED, as_text


def label_key(label: Any) -> str:
    """Labels that differ only in case, spaces or Unicode form are the same label."""
    text = unicodedata.normalize("NFKC", as_text(label)).casefold()
    return "".join(letter for letter in text if not letter.isspace() and unicodedata.category(letter) != "Cf")


ABSENT = frozenset(map(label_key, MISSING))
_GENOTYPE = re.compile(r"(([a-z])[/|]?\2)+")  # such as Aa, or A/a
_SHORT = 4  # letters of a code, as against a word
_NEVER_LABELS = frozenset(map(label_key, {"", "?", *NOT_RECORDED}))


def key_for(texts: Iterable[str], is_declared: bool = False) -> Callable[[Any], str]:
    """How to tell these labels apart. Case counts in a factor's levels, in genotypes, and if nothing else differs."""
    spellings = {text for text in texts if label_key(text) not in ABSENT}
    keys = set(map(label_key, spellings))
    if len(keys) == len(spellings):
        return label_key
    are_genotypes = all(map(_GENOTYPE.fullmatch, keys)) and any(x not in (x.lower(), x.upper()) for x in spellings)
    if not (is_declared or are_genotypes or (len(keys) == 1 and len(min(keys)) <= _SHORT)):
        return label_key
    return lambda label: label_key(label) if label_key(label) in ABSENT else as_text(label)


def value_keys(column: Column) -> list[float | str | None]:
    """5 and 5.0 agree, as do Dead and dead. None is a gap."""
    key = key_for(column.texts)
    words = (None if key(text) in ABSENT - {"none"} else key(text) for text in column.texts)
    return [word if np.isnan(value) else value for value, word in zip(column.values.tolist(), words, strict=True)]


def holds(labels: pd.Series, value: Any) -> Bools:
    if labels.dtype.kind in "if":
        return np.asarray(labels.astype(float) == pd.to_numeric(value, errors="coerce"))
    # Spellings of one label are one by now, so any that still differ are different labels.
    key = key_for(map(as_text, labels.dropna().unique()), is_declared=True)
    return np.asarray((labels.astype(object).map(key) == key(value)) & labels.notna())


def require(labels: pd.Series, value: Any, flag: str) -> Bools:
    found = holds(labels, value)
    if not found.any():
        raise InputError(
            f"{flag}: no sample has {value!r} in {labels.name!r}, which holds {some(labels.dropna().unique(), 12)}."
        )
    return found


def read_labels(column: Column, notes: list[str], named: Iterable[Any] = ()) -> pd.Series:
    """Numbers if all are; otherwise each label in its commonest spelling. Missing ones are NaN, unless `named`."""
    name, texts = column.name, column.texts
    key_of = key_for(texts, column.levels is not None)
    keys = [key_of(text) for text in texts]
    # NA or None is a class of its own, if without it there would be only one.
    absent = ABSENT if len(set(keys) - ABSENT) > 1 else _NEVER_LABELS
    if column.is_text.any() and (meant := absent & set(map(label_key, named)) & set(keys)):
        notes.append(f"In {name!r}, {some(texts[keys.index(key)] for key in sorted(meant))} is a label, not a gap.")
        absent -= meant
    words = set(keys) & ({"true", "false"} | ABSENT - absent)
    if not column.is_text.any() and not words and column.levels is None:
        numbers = pd.Series(column.values, name=name)
        return numbers.astype("Int64") if (numbers.dropna() % 1 == 0).all() else numbers
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for key, text in zip(keys, texts, strict=True):
        if key not in absent:
            spellings[key][text] += 1
    usual = {key: min(counts, key=lambda text: (-counts[text], text)) for key, counts in spellings.items()}
    notes.extend(
        f"In {name!r}, {some(counts)} were all read as {usual[key]!r}."
        for key, counts in spellings.items()
        if len(counts) > 1
    )
    labels = pd.Series([usual.get(key) for key in keys], name=name)
    if column.levels is not None:
        order = dict.fromkeys(usual[key] for key in map(key_of, column.levels) if key in usual)
        return labels.astype(pd.CategoricalDtype(list(order)))
    return labels


def read_covariate(column: Column, notes: list[str]) -> pd.Series:
    """Numbers, or categories such as sex. A factor of more than two numbers is categories, as it is in R."""
    if not column.mostly_text and len(column.levels or []) < 3:
        return pd.Series(column.numbers(), name=column.name)
    return read_categories(column, notes)


def may_number_categories(covariate: pd.Series) -> bool:
    """Whole numbers that repeat, and are few or are named as batches are. With two, a slope is the same model."""
    if covariate.dtype.kind != "f" or (covariate.dropna() % 1).any():
        return False
    return bool(2 < covariate.nunique() <= min(len(covariate) / 2, np.inf if names_categories(covariate.name) else 8))


def read_categories(column: Column, notes: list[str]) -> pd.Series:
    if not column.is_text.any() and column.levels is None:  # 2 and 2.0 are one category, and come before 10
        numbers = pd.Categorical(column.values)
        return pd.Series(numbers.rename_categories(as_text), name=column.name)
    # None is a category here, as in smoking: none.
    texts = ["" if label_key(text) in ABSENT - {"none"} else text for text in column.texts]
    key = key_for(texts, column.levels is not None)
    spelled = {key(text): text for text, _ in reversed(Counter(texts).most_common()) if text}
    order = sorted(spelled.values()) if column.levels is None else [spelled.get(key(x)) for x in column.levels]
    notes.extend(
        f"In {column.name!r}, {text!r} was read as {spelled[key(text)]!r}."
        for text in dict.fromkeys(texts)
        if text and spelled[key(text)] != text
    )
    values = [spelled.get(key(text)) for text in texts]
    return pd.Series(pd.Categorical(values, list(dict.fromkeys(filter(None, order)))), name=column.name)


def read_ids(column: Column) -> tuple[pd.Series, list[Note]]:
    """Groups and strata go by their spelling: 1.1 is not 1.10, and 100b is as good as 101."""
    texts = [None if label_key(text) in ABSENT - {"none"} else text for text in column.texts]
    spellings: defaultdict[str, list[str]] = defaultdict(list)
    for text in dict.fromkeys(filter(None, texts)):
        spellings[label_key(text)].append(text)
    notes = [
        Note(f"In {column.name!r}, {some(alike)} differ only in case or spaces, and count as different.", Kind.CAUTION)
        for alike in spellings.values()
        if len(alike) > 1
    ]
    if all(text is None or re.fullmatch(r"0|[1-9]\d{0,14}", text) for text in texts):  # as numbers, these lose nothing
        return pd.to_numeric(pd.Series(texts, name=column.name)), []
    return pd.Series(pd.Categorical(texts), name=column.name), notes[:3]
