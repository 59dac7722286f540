"""What a table calls its features: the one of its labels whose values are distinct."""

from collections import Counter
from enum import IntEnum, auto

import numpy as np
import pandas as pd

from ..._base.arrays import are_whole
from ..._validation.identifiers import unversioned
from ..._validation.wording import some
from ..lookup import as_typed, find
from ..names import find_symbols, is_identifier, is_title, names_rows
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..samples.kinds import names_values, telling_apart
from ..text.cells import Column
from ..text.frames import columns_of
from .habits import first_fitting, fitting
from .programs import Program

# These are judgements. A list of gene symbols has a few in a hundred that repeat, and is still a list of names.
_DISTINCT = 0.9
_LONGEST_NAME = 50  # characters in the usual cell; longer ones are descriptions, sequences or spectra


class _Rank(IntEnum):
    """How much a label's cells are like names, the most first."""

    FIRST = auto()
    TITLED_TEXT = auto()  # such as `Gene` or `Name`
    TEXT = auto()
    FIRST_NUMBERS = auto()
    NUMBERED = auto()
    LONG_TEXT = auto()
    NO_NAMES = auto()


def naming_label(file: str, labels: list[Column], kind: str, program: Program, options: ReadOptions) -> int | None:
    """Which label names the features. A flag, a model's own features and a program's habit come before any guess."""
    called = [label.name for label in labels]
    if options.feature_column is not None:
        hint = " It must be a column that holds no sample or, where the samples are in rows, a row above them."
        return find(called, file, options.feature_column, "--feature-column", hint)
    if not labels:
        return None
    usual = first_fitting(program.features, called, kind)
    if usual is None:
        usual = _most_like_names(labels)
    if not options.features:
        return usual
    found = [len(options.features.intersection(map(unversioned, label.texts))) for label in labels]
    # The model is matched by symbols too, so its features decide only where the usual names and symbols lack them.
    symbols = symbols_beside(labels, usual, program) or []
    by_usual = max(found[usual], len(options.features.intersection(symbols)))
    return usual if 2 * by_usual >= max(found) else int(np.argmax(found))


def _distinct_share(texts: list[str]) -> float:
    return len(set(texts) - {""}) / max(len(texts), 1)


def _most_like_names(labels: list[Column]) -> int:
    shares = [_distinct_share(label.texts) for label in labels]
    first = labels[0]
    # cBioPortal lacks the symbols of some genes, and their IDs stand in.
    if _id_beside(labels, 0) is not None and first.mostly_text and 2 * first.texts.count("") < len(first.texts):
        shares[0] = _distinct_share(list(filter(None, first.texts)))
    enough = [k for k, share in enumerate(shares) if share >= _DISTINCT and _rank(labels, k) < _Rank.NO_NAMES]
    # A name that is repeated with each kind of value is a name still.
    for k in (k for k, share in enumerate(shares) if not enough and share and labels[k].mostly_text):
        telling = telling_apart(labels[k].texts, labels[:k] + labels[k + 1 :])
        if telling is not None and any(map(names_values, set(telling.texts))):
            return k
    if enough:
        return min(enough, key=lambda k: _rank(labels, k))
    return max(range(len(labels)), key=lambda k: (_rank(labels, k) < _Rank.NO_NAMES, shares[k]))


def _rank(labels: list[Column], k: int) -> _Rank:
    label = labels[k]
    if label.is_text.any():
        if k == 0:
            return _Rank.FIRST
        if np.median([len(text) for text in label.texts[:1000]]) > _LONGEST_NAME:
            return _Rank.LONG_TEXT
        return _Rank.TITLED_TEXT if is_title(label.name) else _Rank.TEXT
    counts_rows = bool((np.diff(label.values) == 1).all())
    is_whole = are_whole(label.values)
    if k == 0 and not counts_rows and (not label.name or names_rows(label.name) or not is_whole):
        return _Rank.FIRST
    if k == 0:
        return _Rank.NUMBERED if counts_rows else _Rank.FIRST_NUMBERS
    return _Rank.NUMBERED if is_whole and label.name and is_identifier(label.name, None) else _Rank.NO_NAMES


def _id_beside(labels: list[Column], naming: int) -> Column | None:
    others = (label for k, label in enumerate(labels) if k != naming and label.name and is_identifier(label.name, None))
    return next(others, None)


def stated_names(file: str, own: list[str], annotations: pd.DataFrame, options: ReadOptions) -> list[str]:
    """A container's `own` names for its features, or the annotation that --feature-column names."""
    if options.feature_column is None:
        return own
    j = find([str(name) for name in annotations.columns], file, options.feature_column, "--feature-column")
    names = columns_of(file, annotations.iloc[:, [j]])[0].texts
    return [name or stand_in for name, stand_in in zip(names, own, strict=True)]


def names_or_ids(labels: list[Column], naming: int, options: ReadOptions) -> list[str]:
    """Blank where a feature has neither a name nor an ID beside that."""
    names, other = labels[naming].texts, _id_beside(labels, naming)
    if other is None or "" in (options.needed or ()):
        return names
    return [name or stand_in for name, stand_in in zip(names, other.texts, strict=True)]


def symbols_beside(labels: list[Column], naming: int | None, program: Program) -> list[str] | None:
    others = [label for k, label in enumerate(labels) if k != naming]
    for k in fitting(program.symbols, [label.name for label in others]):
        return others[k].texts
    return find_symbols([label.name for label in others], lambda k: others[k].texts)


def checked_names(
    file: str, names: list[str], places: list[str], labels: list[Column], naming: int | None, options: ReadOptions
) -> tuple[list[str], list[Note]]:
    """The features' names, with `places` such as "row 7" for the blank ones, and what is to be said of them."""
    notes = []
    blanks = [place for name, place in zip(names, places, strict=True) if not name]
    if blanks and "" not in (options.needed or ()):
        names = [name or place for name, place in zip(names, places, strict=True)]
        said = f"{len(blanks)} features of {file} have a blank name, and go by their place: {some(blanks, 3)}."
        notes.append(Note(f"{said}{_other_names(labels, naming)}", Kind.CAUTION))
    repeated = (
        [name for name, count in Counter(names).most_common() if count > 1] if len(set(names)) < len(names) else []
    )
    if repeated:
        said = f"The names of the features in {file} repeat: {some(repeated, 3)}. Each copy is a feature of its own."
        is_much = _distinct_share(names) < _DISTINCT
        notes.append(Note(f"{said}{_other_names(labels, naming)}", Kind.CAUTION if is_much else Kind.PLAIN))
    return names, notes


def _other_names(labels: list[Column], naming: int | None) -> str:
    for k in sorted(range(len(labels)), key=lambda k: _rank(labels, k)):
        if k != naming and labels[k].name and _distinct_share(labels[k].texts) == 1:
            return f" For distinct names, give {as_typed('--feature-column', labels[k].name)}."
    return ""
