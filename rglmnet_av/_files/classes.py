"""Class labels as people type them."""

from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from .._validation.wording import some
from .cells import Grid
from .numbers import MISSING, parse_column


def label_key(label: Any) -> str:
    """Labels that differ only in case or spaces are the same label."""
    return "".join(str(label).split()).casefold()


def read_labels(grid: Grid, column: int, notes: list[str]) -> pd.Series:
    """Numbers if all are; otherwise each label in its commonest spelling. Missing ones are NaN."""
    name, texts = grid.names[column], grid.texts(column)
    keys = [label_key(text) for text in texts]
    # NA or None is a class of its own, if without it there would be only one.
    absent = MISSING if len(set(keys) - MISSING) > 1 else {""}
    values, is_text = parse_column(grid.columns[column], grid.decimal)
    words = set(keys) & ({"true", "false"} | MISSING - absent)
    if not is_text.any() and not words and name not in grid.levels:
        numbers = pd.Series(values, name=name)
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
    if name in grid.levels:
        order = dict.fromkeys(usual[key] for key in map(label_key, grid.levels[name]) if key in usual)
        return labels.astype(pd.CategoricalDtype(list(order)))
    return labels
