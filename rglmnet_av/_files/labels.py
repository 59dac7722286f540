"""Class labels, and other categories, as people type them."""

import unicodedata
from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from .._validation.wording import some
from .cells import Column
from .numbers import MISSING, as_text


def label_key(label: Any) -> str:
    """Labels that differ only in case, spaces or Unicode form are the same label."""
    text = unicodedata.normalize("NFKC", as_text(label)).casefold()
    return "".join(letter for letter in text if not letter.isspace() and unicodedata.category(letter) != "Cf")


def read_labels(column: Column, notes: list[str]) -> pd.Series:
    """Numbers if all are; otherwise each label in its commonest spelling. Missing ones are NaN."""
    name, texts = column.name, column.texts
    keys = [label_key(text) for text in texts]
    # NA or None is a class of its own, if without it there would be only one.
    absent = MISSING if len(set(keys) - MISSING) > 1 else {"", "?"}
    words = set(keys) & ({"true", "false"} | MISSING - absent)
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
        order = dict.fromkeys(usual[key] for key in map(label_key, column.levels) if key in usual)
        return labels.astype(pd.CategoricalDtype(list(order)))
    return labels


def read_covariate(column: Column, notes: list[str]) -> pd.Series:
    """Numbers, or categories such as sex. A factor of more than two numbers is categories, as it is in R."""
    if not column.mostly_text and len(column.levels or []) < 3:
        return pd.Series(column.numbers(), name=column.name)
    # None is a category here, as in smoking: none.
    texts = ["" if label_key(text) in MISSING - {"none"} else text for text in column.texts]
    spelled = {label_key(text): text for text, _ in reversed(Counter(texts).most_common()) if text}
    order = sorted(spelled.values()) if column.levels is None else [spelled.get(label_key(x)) for x in column.levels]
    notes.extend(
        f"In {column.name!r}, {text!r} was read as {spelled[label_key(text)]!r}."
        for text in dict.fromkeys(texts)
        if text and spelled[label_key(text)] != text
    )
    values = [spelled.get(label_key(text)) for text in texts]
    return pd.Series(pd.Categorical(values, list(dict.fromkeys(filter(None, order)))), name=column.name)
