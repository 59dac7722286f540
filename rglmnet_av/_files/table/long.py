"""A long table, with one row for each sample and feature, as tidy pipelines write it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, reduce

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Bools, Floats, Ints
from ..._validation.wording import some
from ..assay import Assay
from ..lookup import as_typed, picked
from ..names import is_annotation, is_identifier, is_summary, names_samples, numbers_occasions, words_of
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..samples.choosing import meets
from ..samples.kinds import choose_kind, doubting_replicates, names_values, surely_names_values
from ..samples.missing_codes import note_on_gaps
from ..text.cells import Cells
from ..text.codes import Codes, is_instrument_code
from .feature_names import symbols_beside
from .habits import first_fitting, fitting
from .programs import Program

_MOST_COLUMNS = 60  # a wider table is not searched for keys
_MANY = 10  # values of a key: more than a study has visits or tissues, as a rule. A judgement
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
class _Key:
    """A column, with its values numbered."""

    column: int
    codes: Ints
    first: Ints  # the row in which each value first appears

    @classmethod
    def of(cls, column: int, values: Floats | Ints) -> "_Key":
        codes = pd.factorize(values, use_na_sentinel=False)[0]
        return cls(column, codes, np.unique(codes, return_index=True)[1])

    def fixes(self, other: "_Key") -> bool:
        return bool((other.codes == other.codes[self.first][self.codes]).all())

    def paired(self, other: "_Key") -> "_Key":
        return _Key.of(self.column, self.codes * len(other.first) + other.codes)

    def pairs(self, other: "_Key") -> int:
        return len(pd.unique(self.codes * len(other.first) + other.codes))


@dataclass(frozen=True)
class Shape:
    """The columns of a long table."""

    sample: tuple[int, ...]  # an ID may be in several, such as a condition and a replicate
    feature: int
    values: list[int]  # those that may hold the measurement
    passed_over: tuple[int, ...] = ()  # others that could, though their names do not say so


def _keys(cells: Cells, as_text: tuple[int, ...] = ()) -> Callable[[int], _Key]:
    """Made on demand, since a wide table is told by a few. IDs go by their spelling, so that 1.1 is not 1.10."""

    @cache
    def key(j: int) -> _Key:
        is_text = j in as_text or cells.is_text[:, j].any()
        return _Key.of(j, np.array(cells.texts(j), dtype=object) if is_text else cells.values[:, j])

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
    key_of, words = _keys(cells), [words_of(name) for name in cells.names]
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
    sample = reduce(_Key.paired, parts)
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
    is_long = is_long or (is_grid and values and count >= _MANY and (is_named or called))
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
    is_whole = not (np.nan_to_num(values, posinf=0, neginf=0) % 1).any()
    return is_identifier(name, values) or (is_whole and (numbers_occasions(name) or words_of(name) == "well"))


def _is_replicated(sample: _Key, feature: _Key) -> bool:
    """Whether every pair of a sample and a feature is there; and if those are few, each as often."""
    pairs = sample.paired(feature)
    is_even = not np.ptp(np.bincount(pairs.codes))
    return len(pairs.first) == len(sample.first) * len(feature.first) and (is_even or len(feature.first) >= _MANY)


def _sample_key(
    cells: Cells, keys: list[_Key], is_text: Bools, targets: list[_Key], options: ReadOptions
) -> _Key | None:
    """The sheet's IDs show it. Failing that, its name does, or that each of its values has one outcome."""

    def is_in_sheet(key: _Key) -> bool:
        names = cells.column(key.column).take(key.first).texts
        return 2 * len(options.known_ids.intersection(names)) > len(names) > 2

    def is_named(key: _Key) -> bool:
        return is_identifier(cells.names[key.column], None if is_text[key.column] else cells.values[:, key.column])

    found = [key for key in keys if options.known_ids and (is_text[key.column] or is_named(key)) and is_in_sheet(key)]
    if not found:  # none is, if the sheet spells the IDs otherwise
        found = [key for key in keys if is_named(key) or (is_text[key.column] and targets and key.fixes(targets[0]))]
    if not found and options.known_ids:
        found = [key for key in keys if is_text[key.column] and _holds_ids(cells, key, options)]

    def merit(key: _Key) -> tuple[bool, int, bool, bool]:
        name = cells.names[key.column]
        may_be_features = name.casefold() == "name"
        return not may_be_features, len(key.first), names_samples(name), bool(is_text[key.column])

    return max(found, key=merit, default=None)


def _holds_ids(cells: Cells, key: _Key, options: ReadOptions) -> bool:
    """Whether most of its names have a cell of the sheet within them."""
    names = cells.column(key.column).take(key.first[:100]).texts
    ids = [text for text in options.known_ids if not text.isdigit()]
    within = {max((text for text in ids if text in name), key=len, default="") for name in names} - {""}
    return 2 * len(within) > len(names) > 2


def pivoted(cells: Cells, shape: Shape, program: Program, options: ReadOptions) -> Assay:
    id_name = "+".join(cells.names[j] for j in shape.sample)
    what = (
        f"{cells.file} is a long table, with a row for each sample ({id_name!r}) and feature "
        f"({cells.names[shape.feature]!r})"
    )
    cells, options = _of_one_kind(_rows_in_use(cells, shape, options), shape, options)
    key_of = _keys(cells, (*shape.sample, shape.feature))
    sample = reduce(_Key.paired, map(key_of, shape.sample))
    feature = key_of(shape.feature)
    samples = cells.take(sample.first).joined_texts(shape.sample)
    features = cells.column(feature.column).take(feature.first).texts
    if options.layer is None and len(shape.values) > 1:
        offered = some((cells.names[j] for j in shape.values), 12)
        raise InputError(
            f"{what}. Name the column of measurements with --layer: it has {offered}. If each row is a sample of its "
            "own, give --samples-in rows."
        )
    measured = shape.values[0] if options.layer is None else cells.find(options.layer, "--layer")
    notes = [Note(f"{what}. Its values were taken from {cells.names[measured]!r} (--layer picks another column).")]
    if shape.passed_over and options.layer is None:
        rivals = some((cells.names[j] for j in shape.passed_over), 12)
        said = f"Of the numbers in {cells.file}, {cells.names[measured]!r} was read, for its name, and not {rivals}."
        notes.append(Note(f"{said} --layer confirms it, or picks another.", Kind.LEFT_OUT))
    for j in cells.matches(options.target or "\0"):
        if _tells_repeats_apart(key_of(j), sample, feature):
            sample = sample.paired(key_of(j))
            first = cells.take(sample.first)
            samples = [" ".join(pair) for pair in zip(first.joined_texts(shape.sample), first.texts(j), strict=True)]
            said = f"Each {id_name!r} has several values of {cells.names[j]!r}, and gives a sample for each."
            flag = as_typed("--strata", cells.names[shape.sample[0]])
            notes.append(Note(f"{said} To compare them within it, give {flag}.", Kind.CAUTION))

    codes = Codes.of([*program.missing, *options.missing])
    gaps = codes.among_numbers(cells.values[:, measured])
    numbers = np.where(gaps, np.nan, cells.numbers(measured))
    if Codes.of(options.missing).numbers:
        notes.append(note_on_gaps(gaps, codes))
    rows = pd.DataFrame({"sample": sample.codes, "feature": feature.codes, "value": numbers})
    rows = rows.dropna().drop_duplicates() if program.repeats_values else rows
    repeats = rows.index[rows.duplicated(["sample", "feature"])].to_numpy()
    is_wanted = _in_the_study(samples, options)[sample.codes]
    if not options.replicates and is_wanted[repeats].any():
        row = int(repeats[is_wanted[repeats]][0])
        finding = (
            f"row {cells.lines[row]} repeats {features[feature.codes[row]]!r} for sample {samples[sample.codes[row]]!r}"
        )
        advice = _advice_on_repeats(cells, _differing(cells, key_of, sample.paired(feature)), id_name)
        raise InputError(f"{what}, but {finding}. {advice}")
    if len(repeats):
        notes.append(Note(f"Averaged the replicates: {len(rows)} rows became {len(rows) - len(repeats)} values."))
        differing = _differing(cells, key_of, sample.paired(feature))
        if differing is not None and not program.name:
            notes += doubting_replicates(cells.column(differing))
        rows = rows.groupby(["sample", "feature"], as_index=False).mean()
    _check_one_value_each(cells, what, key_of, sample, samples, options)
    values = np.full((len(samples), len(features)), np.nan)
    values[rows["sample"], rows["feature"]] = rows["value"]

    others = [j for j in range(len(cells.names)) if j not in (measured, feature.column)]
    about = [cells.column(j).take(sample.first) for j in others if sample.fixes(key_of(j))]
    beside = [cells.column(j).take(feature.first) for j in others if feature.fixes(key_of(j))]
    assay = Assay.whole(cells.file, values, samples, features, symbols_beside(beside, None, program), about)
    unread = [cells.names[j] for j in others if cells.names[j] and not sample.fixes(key_of(j))]
    assay = replace(assay, unread=unread, is_pivoted=True, is_averaged=bool(len(repeats))).after(cells)
    return assay.noting(*notes).setting_aside("other columns of the long table", unread)


def _rows_in_use(cells: Cells, shape: Shape, options: ReadOptions) -> Cells:
    """Less empty wells and footers, which name no sample or no feature, and less what --where leaves out."""
    samples, features = (np.array(cells.texts(j), dtype=object) for j in (shape.sample[0], shape.feature))
    wanted = (samples != "") & (features != "")
    notes: list[Note] = []
    if np.isfinite(cells.values[~wanted][:, shape.values]).any():
        said = f"Left out for a blank sample ID or feature name: {np.sum(~wanted)} rows of {cells.file}."
        notes.append(Note(said, Kind.LEFT_OUT))
    for condition in options.where:
        for j in cells.matches(condition.column)[:1]:
            meeting = meets(cells.column(j), condition, strict=True)
            if (wanted & ~meeting).any():
                notes.append(Note(f"Left out as asked: {np.sum(wanted & ~meeting)} rows, by their {cells.names[j]!r}."))
            wanted &= meeting
    if options.drop:
        names = list(dict.fromkeys(features.tolist()))
        dropped = [name for name, gone in zip(names, options.unwanted(names), strict=True) if gone]
        # Their text does no harm, but they stay, so that --drop finds them.
        cells = replace(cells, is_text=cells.is_text.copy())
        cells.is_text[np.ix_(np.isin(features, dropped), np.array(shape.values))] = False
    if not wanted.any():
        raise InputError(f"No row of {cells.file} is left that names a sample and a feature.")
    return cells.take(np.flatnonzero(wanted)).noting(*notes)


def _of_one_kind(cells: Cells, shape: Shape, options: ReadOptions) -> tuple[Cells, ReadOptions]:
    """A column may say which kind of value each row holds. Also the options, less a --layer that chose among those."""
    key_of = _keys(cells, (*shape.sample, shape.feature))
    pairs = reduce(_Key.paired, map(key_of, (*shape.sample, shape.feature)))
    if len(pairs.first) == len(cells.lines):
        return cells, options
    names_column = options.layer is not None and bool(cells.matches(options.layer))
    for j in np.flatnonzero(cells.mostly_text()).tolist():
        key = key_of(j)
        tells_apart = len(key.first) <= _MANY and 2 * pairs.pairs(key) >= 3 * len(pairs.first)
        if not tells_apart or picked(options.in_use, [cells.names[j]])[0]:
            continue
        kinds = cells.column(j).take(key.first).texts
        if not (any(map(surely_names_values, kinds)) or all(map(names_values, kinds)) or options.layer in kinds):
            continue
        if names_column:
            raise InputError(
                f"{cells.file} has several kinds of value for each sample: {some(kinds, 20)}. Choose one, as in "
                f"{as_typed('--where', f'{cells.names[j]}={kinds[0]}')}."
            )
        kind, notes = choose_kind(cells.file, kinds, options)
        return cells.take(np.flatnonzero(key.codes == kinds.index(kind))).noting(*notes), replace(options, layer=None)
    return cells, options


def _tells_repeats_apart(key: _Key, sample: _Key, feature: _Key) -> bool:
    """Whether each of a sample's outcomes has its own features, as before and after a treatment."""
    if sample.fixes(key):
        return False
    pairs = sample.paired(feature)
    return len(key.first) <= len(sample.first) and 2 * pairs.pairs(key) >= 3 * len(pairs.first)


def _in_the_study(samples: list[str], options: ReadOptions) -> Bools:
    """Controls are repeated on every plate, and do no harm if the sheet has all others but lacks them."""
    in_sheet = np.array([name in options.known_ids for name in samples])
    return in_sheet if in_sheet.mean() > 0.5 else np.ones(len(samples), dtype=bool)


def _differing(cells: Cells, key_of: Callable[[int], _Key], pairs: _Key) -> int | None:
    """The first column of few values in which the rows of one sample and feature differ."""
    most = np.bincount(pairs.codes).max()
    for j, name in enumerate(cells.names):
        if name and 1 < len(key_of(j).first) <= 2 * most and pairs.pairs(key_of(j)) > len(pairs.first):
            return j
    return None


def _advice_on_repeats(cells: Cells, j: int | None, id_name: str) -> str:
    averaging = "If such rows are replicates, average them with --replicates mean."
    if j is None:
        return f"{averaging} If another column tells them apart, name it with --id-column or --feature-column."
    name = cells.names[j]
    example = as_typed("--where", f"{name}={cells.texts(j)[0]}")
    joined = as_typed("--id-column", f"{id_name}+{name}")
    return (
        f"They differ in {name!r}: to keep some, give {example} or the like; to make each a sample, give {joined}. "
        f"{averaging}"
    )


def _check_one_value_each(
    cells: Cells, what: str, key_of: Callable[[int], _Key], sample: _Key, samples: list[str], options: ReadOptions
) -> None:
    filters = {condition.column for condition in options.where} - {options.target}
    in_use = [name for name in [*options.in_use, *options.keep] if name not in filters]
    for j in (j for name in in_use for j in cells.matches(name)):
        codes = key_of(j).codes
        for row in np.flatnonzero(codes != codes[sample.first][sample.codes])[:1]:
            raise InputError(
                f"{what}, but {cells.names[j]!r} changes within sample {samples[sample.codes[row]]!r}, in row "
                f"{cells.lines[row]}. It must have one value for each sample."
            )
