"""A long table, with one row for each sample and feature, turned into samples x features."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Bools, Floats
from ..._validation.wording import some
from ..assay import Assay
from ..lookup import as_typed, picked
from ..notes import Aside, Kind, Note
from ..read_options import ReadOptions
from ..samples.choosing import meets
from ..samples.kinds import choose_kind, doubting_replicates, names_values, surely_names_values
from ..samples.matching import pair
from ..samples.missing_codes import note_on_gaps, notes_on_codes
from ..text.cells import Cells
from ..text.codes import Codes
from .feature_names import symbols_beside
from .long_shape import MANY, Key, Shape, keys_of
from .programs import Program


def pivoted(cells: Cells, shape: Shape, program: Program, options: ReadOptions) -> Assay:
    id_name = "+".join(cells.names[j] for j in shape.sample)
    what = (
        f"{cells.file} is a long table, with a row for each sample ({id_name!r}) and feature "
        f"({cells.names[shape.feature]!r})"
    )
    cells, options = _of_one_kind(_rows_in_use(cells, shape, options), shape, options)
    key_of = keys_of(cells, (*shape.sample, shape.feature))
    sample = reduce(Key.paired, map(key_of, shape.sample))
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
            samples = [" ".join(both) for both in zip(first.joined_texts(shape.sample), first.texts(j), strict=True)]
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
    is_averaged = bool(options.replicates and len(repeats))
    if is_averaged:
        notes.append(Note(f"Averaged the replicates: {len(rows)} rows became {len(rows) - len(repeats)} values."))
        differing = _differing(cells, key_of, sample.paired(feature))
        if differing is not None and not program.name:
            notes += doubting_replicates(cells.column(differing))
        notes += notes_on_codes(_by_feature(rows, len(features)), features)  # a mean would hide them
        rows = rows.groupby(["sample", "feature"], as_index=False).mean()
    _check_one_value_each(cells, what, key_of, sample, samples, options)
    values = np.full((len(samples), len(features)), np.nan)
    values[rows["sample"], rows["feature"]] = rows["value"]

    others = [j for j in range(len(cells.names)) if j not in (measured, feature.column)]
    about = [cells.column(j).take(sample.first) for j in others if sample.fixes(key_of(j))]
    beside = [cells.column(j).take(feature.first) for j in others if feature.fixes(key_of(j))]
    assay = Assay.whole(cells.file, values, samples, features, symbols_beside(beside, None, program), about)
    unread = [cells.names[j] for j in others if cells.names[j] and not sample.fixes(key_of(j))]
    assay = replace(assay, unread=unread, is_pivoted=True, is_averaged=is_averaged).after(cells)
    assay = assay.noting(*notes).setting_aside("other columns of the long table", unread)
    if is_averaged or not len(repeats):
        return assay
    repeated = np.unique(sample.codes[repeats])
    assay = assay.with_samples(np.setdiff1d(np.arange(len(samples)), repeated))
    reason = "Left out, as samples that repeat and that the sheet lacks (--replicates mean averages them)"
    return assay.noting(*Aside.of(reason, [samples[k] for k in repeated.tolist()], Kind.LEFT_OUT))


def _by_feature(rows: pd.DataFrame, count: int) -> Floats:
    """A column for each feature, with all its readings and then gaps."""
    place = rows.groupby("feature").cumcount()
    values = np.full((place.max() + 1, count), np.nan)
    values[place, rows["feature"]] = rows["value"]
    return values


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
    key_of = keys_of(cells, (*shape.sample, shape.feature))
    pairs = reduce(Key.paired, map(key_of, (*shape.sample, shape.feature)))
    if len(pairs.first) == len(cells.lines):
        return cells, options
    names_column = options.layer is not None and bool(cells.matches(options.layer))
    for j in np.flatnonzero(cells.mostly_text()).tolist():
        key = key_of(j)
        tells_apart = len(key.first) <= MANY and 2 * pairs.pairs(key) >= 3 * len(pairs.first)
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


def _tells_repeats_apart(key: Key, sample: Key, feature: Key) -> bool:
    """Whether each of a sample's outcomes has its own features, as before and after a treatment."""
    if sample.fixes(key):
        return False
    pairs = sample.paired(feature)
    return len(key.first) <= len(sample.first) and 2 * pairs.pairs(key) >= 3 * len(pairs.first)


def _in_the_study(samples: list[str], options: ReadOptions) -> Bools:
    """Controls are repeated on every plate, and do no harm if the sheet has all others but lacks them."""
    partners = pair(samples, sorted(options.known_ids)).partners
    in_sheet = np.array([k in partners for k in range(len(samples))])
    return in_sheet if in_sheet.mean() > 0.5 else np.ones(len(samples), dtype=bool)


def _differing(cells: Cells, key_of: Callable[[int], Key], pairs: Key) -> int | None:
    """The first column of few values in which the rows of one sample and feature mostly differ. A rare flag is none."""
    copies = np.bincount(pairs.codes)
    for j, name in enumerate(cells.names):
        if not name or not 1 < len(key_of(j).first) <= 2 * copies.max():
            continue
        told_apart = pairs.pairs(key_of(j)) - len(pairs.first)
        if 2 * told_apart >= np.count_nonzero(copies > 1):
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
    cells: Cells, what: str, key_of: Callable[[int], Key], sample: Key, samples: list[str], options: ReadOptions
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
