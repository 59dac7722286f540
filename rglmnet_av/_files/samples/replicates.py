"""Several rows or columns of a table for one sample: joined where they agree, averaged on request, and never silent."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ..._base.arrays import as_dense, membership
from ..._base.errors import InputError
from ..._base.types import Floats, Ints, Matrix
from ..._validation.wording import some
from ..assay import Annotations, Assay
from ..lookup import as_typed, matches, picked
from ..names import may_be_identifier, names_categories, names_patients, names_samples
from ..notes import Kind
from ..read_options import ReadOptions
from ..text.cells import Column
from ..text.numbers import as_text
from .kinds import doubting_replicates, telling_apart, without_replicate
from .labels import ABSENT, label_key, value_keys
from .missing_codes import notes_on_codes

_MOST_LABELS = 30  # of a sample's annotations, in which to look for what tells its rows apart
_NAMES = "the samples' names"


def one_row_per_sample(assay: Assay, options: ReadOptions) -> Assay:
    # Wells that were averaged already are all that was meant, and not a patient's samples as well.
    unasked = replace(options, replicates=None) if assay.is_averaged else options
    found = next(_repeated_ids(assay, unasked), None)
    if found is None:
        if options.replicates and not assay.is_averaged:
            said = f"--replicates mean did nothing: no sample ID repeats in {assay.file}. --id-column names the IDs."
            return assay.noting(said, kind=Kind.CAUTION)
        return _doubting_a_grid(assay, options)
    name, ids = found
    called = name if name == _NAMES else repr(name)
    # A sample without an ID is no copy of another.
    codes = pd.factorize(np.array([text or f"\0{k}" for k, text in enumerate(ids)], dtype=object))[0]
    repeated = [text for text, count in Counter(ids).items() if text and count > 1]
    values = assay.values[assay.rows][:, assay.columns]
    if unasked.replicates:
        said = f"Averaged the replicates of {len(repeated)} samples by {called}: {len(ids)} became {codes.max() + 1}."
        telling = _telling(assay, ids, options)
        doubts = [] if telling is None else doubting_replicates(telling)
        doubts += notes_on_codes(values, assay.features)  # a mean would hide them
        averaged = _merged(assay, ids, codes, _means(values, codes), options)
        return replace(averaged, is_averaged=True).noting(said, *doubts)
    is_sample_id = name == _NAMES or names_samples(name)
    if _complete_each_other(values, codes):
        said = f"Joined the rows that share an ID in {called}, since they agree: {len(ids)} became {codes.max() + 1}."
        return _merged(assay, ids, codes, _means(values, codes), options).noting(said)
    if not is_sample_id:
        return _doubting_a_grid(assay, options)
    if _are_held_together(assay, codes, options):
        return assay
    finding = f"Sample ID {some(repeated)} occurs more than once in {assay.file}"
    remedy = _remedy(assay, name, ids, options)
    if assay.is_linked and name == _NAMES:
        raise InputError(f"{finding}. {remedy}")
    return assay.noting(f"{finding}, and counts as several samples. {remedy}", kind=Kind.CAUTION)


def _doubting_a_grid(assay: Assay, options: ReadOptions) -> Assay:
    """A first column in which every ID is as frequent may name subjects, or else the features of a long table."""
    name = next(iter(assay.described), "")
    if assay.samples is not None or not name or not may_be_identifier(name) or names_categories(name):
        return assay
    codes = pd.factorize(np.array(assay.about[0].make(0).texts, dtype=object))[0]
    counts = np.bincount(codes)
    is_grid = len(counts) > 2 and counts[0] > 1 and not np.ptp(counts)
    if not is_grid or any(picked(options.in_use, [name])) or _are_held_together(assay, codes, options):
        return assay
    said = (
        f"Each {name!r} has {counts[0]} rows in {assay.file}, and each row counts as a sample. To hold those out "
        f"together, give {as_typed('--groups', name)}. If it names the features of a long table, give "
        f"{as_typed('--feature-column', name)}, the column of values as --layer, and that of the samples as "
        "--id-column (or several, as A+B)."
    )
    return assay.noting(said, kind=Kind.CAUTION)


def _repeated_ids(assay: Assay, options: ReadOptions) -> Iterator[tuple[str, list[str]]]:
    """The lists of IDs in which some repeat, the surest first."""
    if assay.samples and _repeats(assay.samples):
        yield _NAMES, assay.samples
    if options.id_column is not None and not assay.is_linked:
        column = assay.annotation(options.id_column)  # of a container, whose samples have names of their own
        if column is not None and _repeats(column.texts):
            yield column.name, column.texts
        return
    names = [name for name in assay.described if may_be_identifier(name) and name != options.target]
    first = [name for name in names if name in assay.described[:1]]  # a table of records starts with their ID
    for name in dict.fromkeys([*filter(names_samples, names), *filter(names_patients, names), *first]):
        if len(matches(assay.described, name)) > 1 and not assay.is_linked:
            continue
        ids = ["" if label_key(text) in ABSENT else text for text in assay.column(name, "The name").texts]
        if _repeats(ids) and len(set(ids)) > max(2, len(ids) / 20):  # a few values are kinds of sample, and no IDs
            yield name, ids
    if options.replicates and assay.samples and not assay.is_linked:
        ids = [without_replicate(name) for name in assay.samples]
        if all(ids) and _repeats(ids):
            yield _NAMES, ids


def _repeats(ids: list[str]) -> bool:
    named = [text for text in ids if text]
    return len(set(named)) < len(named)


def _means(values: Matrix, codes: Ints) -> Matrix:
    """Of the values that are there."""
    if not sparse.issparse(values):
        return np.asarray(pd.DataFrame(values).groupby(codes).mean())
    members = membership(codes)
    present, gaps = sparse.csr_array(values, copy=True), sparse.csr_array(values, copy=True)
    gaps.data = np.isnan(gaps.data).astype(float)
    present.data[np.isnan(present.data)] = 0
    sizes = np.bincount(codes)
    means = sparse.lil_array(sparse.diags_array(1 / sizes) @ members @ present)
    lacking = sparse.coo_array(members @ gaps)
    for i, j, count in zip(lacking.row, lacking.col, lacking.data, strict=True):
        means[i, j] = means[i, j] * sizes[i] / (sizes[i] - count) if count < sizes[i] else np.nan
    return sparse.csc_array(means)


def _complete_each_other(values: Matrix, codes: Ints) -> bool:
    """Whether the rows of each ID fill one another's gaps and never differ, as a record's events do."""
    if sparse.issparse(values) or not np.isnan(values).any():
        return False
    groups = pd.DataFrame(as_dense(values)).groupby(codes)
    lowest: Floats = groups.min().to_numpy()
    fills_gaps = (np.isnan(values) & ~np.isnan(lowest[codes])).any()
    return bool(fills_gaps) and np.array_equal(lowest, groups.max().to_numpy(), equal_nan=True)


def _are_held_together(assay: Assay, codes: Ints, options: ReadOptions) -> bool:
    """Whether the user has put each ID's rows in one group or stratum, and so knows of them."""
    for name in filter(None, [options.groups, options.strata]):
        column = assay.annotation(name)
        if column is not None and len(set(zip(codes.tolist(), column.texts, strict=True))) == codes.max() + 1:
            return True
    return False


def _telling(assay: Assay, ids: list[str], options: ReadOptions) -> Column | None:
    """The annotation that tells the rows of each ID apart. Words say more than numbers."""
    labels = (table.make(j) for table in assay.about for j in range(min(len(table.names), _MOST_LABELS)))
    named = [label for label in labels if label.name and label.name != options.target]
    return telling_apart(ids, sorted(named, key=lambda label: not label.mostly_text))


def _remedy(assay: Assay, name: str, ids: list[str], options: ReadOptions) -> str:
    telling = _telling(assay, ids, options)
    remedy = "If they are replicates, average them with --replicates mean."
    if telling is not None:
        example = as_typed("--where", f"{telling.name}={telling.texts[0]}")
        differing = f"They differ in {telling.name!r}: to keep some, give {example} or the like."
        if len(assay.features) < _MOST_LABELS:
            flag = as_typed("--feature-column", telling.name)
            differing += f" If it names the features of a long table, give {flag}, and the column of values as --layer."
        remedy = f"{differing} {remedy}"
    elif name == _NAMES and assay.aliases:
        remedy += " To leave one out, give its whole name to --drop."
    if name != _NAMES and not options.features:
        remedy += f" To keep all, but hold them out together, give {as_typed('--groups', name)}."
    return remedy


def _merged(assay: Assay, ids: list[str], codes: Ints, values: Matrix, options: ReadOptions) -> Assay:
    """One sample for each code, with these values, and with what any of its rows says of it."""
    kept = [name for name, is_kept in zip(assay.described, options.kept(assay.described), strict=True) if is_kept]
    covariates = [name for name in kept if name not in set(assay.features)]
    filters = {condition.column for condition in options.where} - {options.target}
    for name in [*options.in_use, *covariates]:
        if name not in filters and (column := assay.annotation(name)):
            _check_agreement(column, ids, codes)
    for j in np.flatnonzero(picked(options.categorical, assay.features)).tolist():  # plates 1 and 3 are not plate 2
        _check_agreement(Column.of(assay.file, assay.features[j], list(map(as_text, assay.feature(j)))), ids, codes)
    first = np.unique(codes, return_index=True)[1]

    def merging(table: Annotations) -> Annotations:
        return Annotations(table.file, table.names, lambda j: _first_with_a_value(table.make(j), codes))

    return replace(
        assay.with_samples(first),
        values=values,
        rows=np.arange(len(first)),
        columns=np.arange(len(assay.columns)),
        samples=[ids[k] for k in first.tolist()],
        about=[merging(table) for table in assay.about],
    )


def _first_with_a_value(column: Column, codes: Ints) -> Column:
    is_gap = np.array([key is None for key in value_keys(column)])
    order = np.lexsort((is_gap, codes))
    return column.take(order[np.unique(codes[order], return_index=True)[1]])


def _check_agreement(column: Column, ids: list[str], codes: Ints) -> None:
    seen: dict[int, int] = {}
    keys = value_keys(column)
    for k, code in enumerate(codes.tolist()):
        if keys[k] is not None and keys[seen.setdefault(code, k)] != keys[k]:
            raise InputError(
                f"Sample ID {ids[k]!r} occurs more than once in {column.file}, with {column.texts[seen[code]]!r} and "
                f"{column.texts[k]!r} in {column.name!r}, so those cannot be one sample. Choose among them with "
                "--where, or name the column of IDs with --id-column."
            )
