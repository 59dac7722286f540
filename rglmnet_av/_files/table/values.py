"""Which of a table's variables are measurements. A variable is a column or, if the samples are in columns, a row."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base.arrays import are_whole
from ..._base.errors import InputError
from ..._base.types import Bools, Floats, Ints
from ..._validation.wording import some
from ..features.non_features import row_numbers
from ..lookup import as_typed, picked
from ..names import are_numbered, is_identifier, may_be_identifier, names_partners, names_traits, shape_of
from ..notes import Kind, Note, Noted
from ..read_options import ReadOptions
from ..text.cells import Column
from ..text.codes import advice_on_text, is_below_limit, is_instrument_code
from .habits import fitting
from .headings import Table
from .programs import Program
from .samples import Samples

_MOST_CODES = 2  # different words among a variable's numbers that may be codes for a missing value. A judgement
_MOST_LEVELS = 5  # different whole numbers that may be grades
_MOST_ODD = 8  # rows
_JUDGED = 200  # variables, to see what the measurements are like


@dataclass(frozen=True)
class Variables:
    """A table seen with its samples in rows, whichever way it was written."""

    table: Table
    samples: Samples
    names: list[str]

    @property
    def values(self) -> Floats:
        """Of every row and column, so that nothing is copied."""
        return self.table.cells.values.T if self.samples.in_columns else self.table.cells.values

    def numbers(self, variables: Ints | list[int]) -> Floats:
        return np.asarray(self.values[np.ix_(self.samples.positions, np.asarray(variables, dtype=int))])

    def text_counts(self, positions: Ints) -> Ints:
        is_text = self.table.cells.is_text.T if self.samples.in_columns else self.table.cells.is_text
        with_text = positions[np.asarray(is_text.any(axis=1))[positions]]
        return np.asarray(is_text[with_text].sum(axis=0))

    def words(self, variables: Ints, positions: Ints) -> list[str]:
        rows, columns = (variables, positions) if self.samples.in_columns else (positions, variables)
        return self.table.cells.words_at(rows, columns)

    def column(self, k: int) -> Column:
        cells, positions = self.table.cells, self.samples.positions
        if self.samples.in_columns:
            return cells.row(k, self.names[k], positions)
        return replace(cells.column(k), name=cells.names[k]).take(positions)


@dataclass(frozen=True)
class Values(Noted):
    measured: Ints
    describing: Ints  # the variables that say something of the samples
    labelling: list[int]  # those that may hold their IDs, the likeliest first


def find_values(variables: Variables, used: Ints, program: Program, options: ReadOptions) -> Values:
    """Every variable of numbers is a feature, but those in use otherwise and identifiers. Kept ones always are.

    `used` are the positions of the samples that will stay. Text in the others does no harm.
    """
    names, in_columns = variables.names, variables.samples.in_columns
    kept, taken = options.kept(names), options.unwanted(names)
    if not in_columns and names != variables.table.cells.names:
        taken |= options.unwanted(variables.table.cells.names)
    text_counts = variables.text_counts(used)
    text, coded = _text_variables(variables, text_counts, used)
    text |= np.array(picked(options.categorical, names), dtype=bool) & (text_counts > 0)
    taken |= kept & text  # a covariate, which joins later
    found = Values(np.arange(0), np.arange(0), []).noting(*_doubting_text(variables, coded[~taken[coded]], used))

    def set_aside(reason: str, which: list[int]) -> list[int]:
        nonlocal found
        which = [k for k in which if not taken[k] and not kept[k]]
        taken[which] = True
        found = found.setting_aside(reason, [names[k] or variables.table.cells.names[k] or "(no name)" for k in which])
        return which

    if in_columns:
        text_rows = np.flatnonzero(text & ~taken)
        found = found.setting_aside("rows that describe the samples (--keep overrides)", [names[k] for k in text_rows])
        taken |= text
    else:
        table, id_column = variables.table, variables.samples.id_index
        empty = ~table.has_numbers & (text_counts == 0)
        taken |= empty & np.array([not name for name in table.cells.names])
        set_aside(f"{program.name}'s own columns (--keep overrides)", fitting(program.aside, names))
        stated = [] if id_column is None else [id_column]
        if id_column in (parts := options.id_columns(table.cells.names)):
            stated = parts
        identifiers = set_aside("sample IDs or row numbers (--keep overrides)", stated + _identifiers(variables, text))
        taken[stated] = True
        others = set_aside("text or empty (--keep overrides)", np.flatnonzero(text | empty).tolist())
        set_aside("factors, which are categories (--keep overrides)", _factors(table))
        set_aside("annotations of the samples (--keep overrides)", _outside_the_block(variables, program))
        # Where a program says which its IDs are, no other numbers are taken for some.
        counters = (
            []
            if program.samples
            else row_numbers(variables.values[: len(variables.samples.positions)], np.flatnonzero(~taken))
        )
        identifiers += set_aside("sample IDs or row numbers (--keep overrides)", counters)
        doubtful = [names[j] for j in sorted(table.outside) if not taken[j] and not kept[j]]
        found = replace(found, labelling=identifiers + others).noting(*_doubting_columns(table, doubtful))
    return replace(found, measured=np.flatnonzero(~taken), describing=np.flatnonzero(taken))


def _text_variables(variables: Variables, counts: Ints, used: Ints) -> tuple[Bools, Ints]:
    """Those that hold text, unless that is all like `<0.5`. Also those of them that may be measurements with codes."""
    text = np.zeros(len(counts), dtype=bool)
    with_text = np.flatnonzero(counts)
    numbers = variables.values[np.ix_(used, with_text)]
    number_counts = np.isfinite(numbers).sum(axis=0)
    text[with_text] = counts[with_text] >= number_counts
    coded = []
    for at in np.flatnonzero(text[with_text] & (number_counts > 0))[:_JUDGED].tolist():
        cells = variables.words(with_text[at : at + 1], used)
        words = set(cells)
        present = numbers[np.isfinite(numbers[:, at]), at]
        are_measured = not are_whole(present) or len(set(present.tolist())) > _MOST_LEVELS
        most_are_codes = 2 * sum(map(is_instrument_code, cells)) > len(cells)
        may_be_codes = most_are_codes or len(words) <= _MOST_CODES
        if all(map(is_below_limit, words)):
            text[with_text[at]] = False
        elif all(map(is_instrument_code, words)) or (are_measured and may_be_codes):
            coded.append(with_text[at])
    return text, np.array(coded, dtype=int)


def _doubting_text(variables: Variables, coded: Ints, used: Ints) -> list[Note]:
    if not coded.size:
        return []
    names = some((variables.names[k] for k in coded.tolist()), 10)
    advice = advice_on_text(variables.words(coded, used))
    return [Note(f"Left out, with more words than numbers: {names}. {advice}", Kind.LEFT_OUT)]


def _doubting_columns(table: Table, names: list[str]) -> list[Note]:
    """A row of units is blank over a ratio, just as one of pathways is over the samples' annotations."""
    if not names:
        return []
    said = (
        f"In {table.cells.file}, {some(names, 10)} counted as features, though the other header rows leave them blank. "
        f"If they describe the samples, give {as_typed('--drop', *names[:10])}; --keep confirms them."
    )
    return [Note(said, Kind.CAUTION)]


def _identifiers(variables: Variables, text: Bools) -> list[int]:
    found = []
    for k, name in enumerate(variables.names):
        if may_be_identifier(name) and is_identifier(name, None if text[k] else variables.numbers([k]).ravel()):
            found.append(k)
    # Among counts, whole numbers without a name are as likely a feature, unless they start the row.
    are_counts = _whole_columns(variables.numbers(np.arange(min(len(variables.names), _JUDGED)))).mean() > 0.5
    found = [k for k in found if variables.names[k] or text[k] or not (k and are_counts)]
    return found + _partners(variables, [k for k in found if not text[k]])


def _partners(variables: Variables, numeric_ids: list[int]) -> list[int]:
    """Such as `matched_to`, if its numbers are other samples' IDs."""
    if not numeric_ids:
        return []
    ids = variables.numbers(numeric_ids)
    citing = np.flatnonzero(np.isin(variables.values[variables.samples.positions[:2]], ids).any(axis=0)).tolist()
    return [k for k in citing if k not in numeric_ids and names_partners(variables.names[k])]


def _whole_columns(values: Floats) -> Bools:
    return np.asarray(~(np.nan_to_num(values, posinf=0, neginf=0) % 1).any(axis=0))


def _factors(table: Table) -> list[int]:
    """With two levels, a factor's numbers fit the same model as its categories."""
    levels = table.cells.levels
    return [j for j, name in enumerate(table.cells.names) if len(levels.get(name, ())) > 2] if levels else []


def _outside_the_block(variables: Variables, program: Program) -> list[int]:
    """Also the columns that lack the name which each feature has, by the program's habit or as the headings show."""
    outside = variables.table.outside
    unnamed = [j for j, name in enumerate(variables.names) if not name and (program.features or j in outside)]
    return sorted({*variables.table.surely_outside, *unnamed})


def refuse_text(variables: Variables, features: Ints, used: Ints, options: ReadOptions) -> None:
    """Among the measurements."""
    spoilt = features[variables.text_counts(used)[features] > 0]
    if not spoilt.size:
        return
    cells, k = variables.table.cells, int(spoilt[0])
    rows, columns = (spoilt[:1], used) if variables.samples.in_columns else (used, spoilt[:1])
    row, column = np.argwhere(cells.is_text[np.ix_(rows, columns)])[0]
    i, j = int(rows[row]), int(columns[column])
    remedy = advice_on_text(variables.words(spoilt, used))
    if len(spoilt) == 1 and variables.names[k] and options.needed is None:
        remedy += f" If {variables.names[k]!r} is no measurement, give {as_typed('--drop', variables.names[k])}."
    word = cells.words_at(np.array([i]), np.array([j]))[0]
    raise InputError(
        f"{word!r} in row {cells.lines[i]}, column {cells.names[j]!r} of {cells.file} is not a number. {remedy}"
    )


def doubting_first_rows(variables: Variables, features: Ints, options: ReadOptions) -> Noted:
    """Nothing tells a row of numbers under the header from a feature, unless both its name and its values are odd."""
    if not len(features):
        return Noted()
    judged = features[:_JUDGED]
    values, names = variables.numbers(judged), [variables.names[k] for k in judged.tolist()]
    is_whole = _whole_columns(values)
    is_flat = np.fmin.reduce(values, axis=0) == np.fmax.reduce(values, axis=0)
    shapes = [shape_of(name) for name in names]
    later = slice(len(names) // 3, None)
    later_are_numbered = are_numbered(shapes[later])
    odd = _above_a_row_of_text(variables, features)
    if later_are_numbered and all(shape in shapes[later] for shape in shapes[: len(odd)]):
        odd = []
    reason = "a row of text stands by them" if odd else "they are unlike the others"
    for k in range(len(odd), min(len(names) // 3, len(odd) + _MOST_ODD)):
        is_like_later = shapes[k] in shapes[later]
        has_odd_name = later_are_numbered and "0" not in shapes[k] and not is_like_later and len(set(shapes[later])) < 4
        has_odd_values = is_whole[k] and not is_flat[k] and not (is_whole[later] & ~is_flat[later]).any()
        has_odd_name = has_odd_name or (names_traits(names[k]) and (later_are_numbered or not is_like_later))
        if not (has_odd_name or (has_odd_values and not (later_are_numbered and is_like_later))):
            break
        odd.append(names[k])
    odd = [name for name, kept in zip(odd, options.kept(odd), strict=True) if name and not kept]
    if not odd:
        return Noted()
    said = (
        f"The first rows of {variables.table.cells.file}, {some(odd, 8)}, counted as features, though {reason}. "
        f"If they describe the samples, give {as_typed('--drop', *odd)}; --keep confirms them."
    )
    return Noted().noting(said, kind=Kind.CAUTION)


def _above_a_row_of_text(variables: Variables, features: Ints) -> list[str]:
    """The features above a row of text that stands near the header."""
    top = np.arange(min(_MOST_ODD + 1, len(variables.names) // 2))
    has_text = variables.table.cells.is_text[np.ix_(top, variables.samples.positions)].any(axis=1)
    is_text = has_text & np.isnan(variables.numbers(top)).all(axis=0) & ~np.isin(top, features)
    last = np.flatnonzero(is_text).max(initial=0)
    return [variables.names[k] for k in features[features < last].tolist()]
