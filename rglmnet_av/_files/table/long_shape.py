"""Whether a table is long, and which of its columns hold the samples, the features and the values."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, reduce

import numpy as np
import pandas as pd

from ..._base.arrays import are_whole
from ..._base.types import Bools, Floats, Ints
from ..names import (
    is_annotation,
    is_identifier,
    is_summary,
    may_be_identifier,
    names_partners,
    names_samples,
    numbers_occasions,
    words_of,
)
from ..read_options import ReadOptions
from ..samples.links import Place, find_link
from ..text.cells import Cells
from ..text.codes import is_instrument_code
from .habits import first_fitting, fitting
from .programs import Program

_MOST_COLUMNS = 60  # a wider table is not searched for keys
MANY = 10  # values of a key: more than a study has visits or tissues, as a rule. A judgement
_FEATURE = re.compile(
    r"(pg )?(assay|olink|uni ?prot|gene|protein|peptide|analyte|feature|probe|transcript|metabolite|compound|lipid|"
    r"(bio)?marker|cytokine|otu|asv|taxon|species|symbol|variable|target|detector|molecule|component|key)s?"
    r"( ?(id|name|symbol|group|accession)s?)?"
)
_VALUE = re.compile(
    r"(pg |raw |normali[sz]ed |log ?2? |total |peak )?(npx|value|expression|expr|count|intensity|abundance|quantity|"
    r"concentration|conc|tpm|fpkm|rpkm|cpm|c[tт]|cq|rfu|signal|area|measurement)s?"
)


@dataclass(frozen=True, eq=False)
class Key:
    """A column, with its values numbered."""

    column: int
    codes: Ints
    first: Ints  # the row in which each value first appears

    @classmethod
    def of(cls, column: int, values: Floats | Ints) -> "Key":
        codes = pd.factorize(values, use_na_sentinel=False)[0]
        return cls(column, codes, np.unique(codes, return_index=True)[1])

    def fixes(self, other: "Key") -> bool:
        return bool((other.codes == other.codes[self.first][self.codes]).all())

    def paired(self, other: "Key") -> "Key":
        return Key.of(self.column, self.codes * len(other.first) + other.codes)

    def pairs(self, other: "Key") -> int:
        return len(pd.unique(self.codes * len(other.first) + other.codes))


@dataclass(frozen=True)
class Shape:
    """The columns of a long table."""

    sample: tuple[int, ...]  # an ID may be in several, such as a condition and a replicate
    feature: int
    values: list[int]  # those that may hold the measurement
    passed_over: tuple[int, ...] = ()  # others that could, though their names do not say so


def keys_of(cells: Cells, as_text: tuple[int, ...] = ()) -> Callable[[int], Key]:
    """Made on demand, since a wide table is told by a few. IDs go by their spelling, so that 1.1 is not 1.10."""

    @cache
    def key(j: int) -> Key:
        is_text = j in as_text or cells.is_text[:, j].any()
        return Key.of(j, np.array(cells.texts(j), dtype=object) if is_text else cells.values[:, j])

    return key


def long_shape(cells: Cells, program: Program, options: ReadOptions) -> Shape | None:
    """None for a table that is not long."""
    if program.samples_in == "long":
        return _programs_shape(cells, program, options)
    if options.samples_in or program.samples_in or len(cells.names) < 3:
        return None
    is_declared = all(name and cells.matches(name) for name in (options.feature_column, options.layer))
    if len(cells.names) > _MOST_COLUMNS and not is_declared:
        return None
    return _guessed_shape(cells, is_declared, options)


def with_linked_samples(cells: Cells, shape: Shape, sheet: Cells, options: ReadOptions) -> Shape:
    """Several columns may have one ID for each sample. The sheet is tried with all, as in a wide table."""
    if len(shape.sample) > 1 or options.id_columns(cells.names):
        return shape
    key_of = keys_of(cells, shape.sample)
    sample = key_of(shape.sample[0])
    is_text = cells.mostly_text()
    labelling = (
        j for j, name in enumerate(cells.names) if is_text[j] or may_be_identifier(name) or names_partners(name)
    )
    others = [j for j in labelling if j != sample.column and 2 * len(key_of(j).first) > len(sample.first)]
    columns = [sample.column, *(j for j in others if sample.fixes(key_of(j)))]
    if len(columns) == 1:
        return shape
    ids = [cells.column(j).take(sample.first) for j in columns]
    places = [Place(each.name, f"the column {each.name!r}", each.texts, index=k) for k, each in enumerate(ids)]
    linked = columns[find_link(cells.file, places, sheet, options).place.index]
    return replace(shape, sample=(linked,)) if key_of(linked).fixes(sample) else shape


def _stated(cells: Cells, name: str | None) -> int | None:
    return next(iter(cells.matches(name)), None) if name else None


def _programs_shape(cells: Cells, program: Program, options: ReadOptions) -> Shape:
    names = cells.names
    values = next((found for pattern in program.kinds if (found := fitting(pattern, names))), [])
    kind = options.layer or (names[values[0]] if values else "")
    feature = None
    if options.feature_column is not None:
        feature = cells.find(options.feature_column, "--feature-column")
    usual = first_fitting(program.samples, names)
    if feature is None:
        feature = first_fitting(program.features, names, kind)
    assert usual is not None  # the signature has both
    assert feature is not None
    return Shape(
        tuple(options.id_columns(names) or [usual]), feature, values or np.flatnonzero(~cells.mostly_text()).tolist()
    )


def _guessed_shape(cells: Cells, is_declared: bool, options: ReadOptions) -> Shape | None:
    """Patients at several visits fill a grid too, so the names must bear it out, or there must be one measurement."""
    key_of, words = keys_of(cells), [words_of(name) for name in cells.names]
    is_text = _holding_text(cells)
    stated_sample, stated_feature = options.id_columns(cells.names), _stated(cells, options.feature_column)
    labelling = [
        j
        for j, name in enumerate(cells.names)
        if is_text[j]
        or j in (*stated_sample, stated_feature)
        or is_identifier(name, None)
        or _FEATURE.fullmatch(words[j])
    ]
    repeating = [key for key in map(key_of, labelling) if 2 <= len(key.first) <= len(cells.lines) / 2]
    targets = [key_of(j) for j in cells.matches(options.target)] if options.target else []
    repeating = [key for key in repeating if key not in targets]
    if stated_feature is None:
        named = [key for key in repeating if _FEATURE.fullmatch(words[key.column])]
    else:
        named = [key for key in repeating if key.column == stated_feature]
    others = [key for key in repeating if key not in named]
    if len(stated_sample) > 1:
        parts = list(map(key_of, stated_sample))
    else:
        parts = [key for key in others if key.column in stated_sample]
    parts = parts or list(filter(None, [_sample_key(cells, others, is_text, targets, options)]))
    if not parts:
        return None
    sample = reduce(Key.paired, parts)
    unnamed = [key for key in others if is_text[key.column] and not numbers_occasions(cells.names[key.column])]
    choices = named if stated_feature is not None else [key for key in named + unnamed if len(key.first) > 2]
    choices = [key for key in choices if not sample.fixes(key)]
    # A named key is the features' even if another, such as the well, tells more rows apart.
    feature = max(choices, key=lambda key: (key in named, sample.pairs(key)), default=None)
    if feature is None:
        return None
    numbers = [key_of(j) for j in np.flatnonzero(~is_text).tolist()]
    varying = [key.column for key in numbers if not (sample.fixes(key) or feature.fixes(key))]
    values = [j for j in varying if not _is_bookkeeping(cells.names[j], cells.values[:, j])]
    called = [j for j in values if _VALUE.fullmatch(words[j])]
    is_named = feature in named or words[feature.column] == "name"
    count = len(feature.first)
    is_grid = sample.pairs(feature) == len(cells.lines) or _is_replicated(sample, feature)
    is_grid = is_grid and all(map(sample.fixes, targets))
    is_long = is_declared or (is_named and called) or (is_grid and (is_named or count >= 5) and len(values) == 1)
    is_long = is_long or (is_grid and values and count >= MANY and (is_named or called))
    is_long = is_long or (is_grid and is_named and 0 < len(values) < count)
    if not is_long:
        return None
    rivals = [j for j in values if called and j not in called]
    rivals = [j for j in rivals if not (is_annotation(cells.names[j]) or is_summary(cells.names[j]))]
    return Shape(tuple(key.column for key in parts), feature.column, called or values, tuple(rivals))


def _holding_text(cells: Cells) -> Bools:
    """Measurements that are mostly below a limit are no text."""
    is_text = cells.mostly_text()
    for j in np.flatnonzero(is_text & np.isfinite(cells.values).any(axis=0)).tolist():
        is_text[j] = not all(map(is_instrument_code, set(cells.words_at(np.arange(len(cells.lines)), np.array([j])))))
    return is_text


def _is_bookkeeping(name: str, values: Floats) -> bool:
    return is_identifier(name, values) or (are_whole(values) and (numbers_occasions(name) or words_of(name) == "well"))


def _is_replicated(sample: Key, feature: Key) -> bool:
    """Whether every pair of a sample and a feature is there; and if those are few, each as often."""
    pairs = sample.paired(feature)
    is_even = not np.ptp(np.bincount(pairs.codes))
    return len(pairs.first) == len(sample.first) * len(feature.first) and (is_even or len(feature.first) >= MANY)


def _sample_key(cells: Cells, keys: list[Key], is_text: Bools, targets: list[Key], options: ReadOptions) -> Key | None:
    """The sheet's IDs show it. Failing that, its name does, or that each of its values has one outcome."""

    def is_in_sheet(key: Key) -> bool:
        names = cells.column(key.column).take(key.first).texts
        return 2 * len(options.known_ids.intersection(names)) > len(names) > 2

    def is_named(key: Key) -> bool:
        return is_identifier(cells.names[key.column], None if is_text[key.column] else cells.values[:, key.column])

    found = [key for key in keys if options.known_ids and (is_text[key.column] or is_named(key)) and is_in_sheet(key)]
    if not found:  # none is, if the sheet spells the IDs otherwise
        found = [key for key in keys if is_named(key) or (is_text[key.column] and targets and key.fixes(targets[0]))]
    if not found and options.known_ids:
        found = [key for key in keys if is_text[key.column] and _holds_ids(cells, key, options)]

    def merit(key: Key) -> tuple[bool, int, bool, bool]:
        name = cells.names[key.column]
        may_be_features = name.casefold() == "name"
        return not may_be_features, len(key.first), names_samples(name), bool(is_text[key.column])

    return max(found, key=merit, default=None)


def _holds_ids(cells: Cells, key: Key, options: ReadOptions) -> bool:
    """Whether most of its names have a cell of the sheet within them."""
    names = cells.column(key.column).take(key.first[:100]).texts
    ids = [text for text in options.known_ids if not text.isdigit()]
    within = {max((text for text in ids if text in name), key=len, default="") for name in names} - {""}
    return 2 * len(within) > len(names) > 2
