"""From a scientist's files to features and labels."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from .._base.errors import DataWarning, InputError, warn
from .._validation.identifiers import unversioned
from .._validation.wording import some
from .assay import Assay
from .barcodes import barcode_annotations
from .cls import is_cls, with_cls
from .dataset import Dataset, as_frame
from .features.endpoints import names_outcome
from .features.non_features import without_dropped, without_endpoints, without_label_copies, without_summaries
from .notes import Kind, Note
from .read_options import ReadOptions
from .samples.choosing import as_two_classes, chosen_classes, chosen_rows
from .samples.gaps import complete_samples, measurements
from .samples.missing_codes import notes_on_codes, with_codes_as_gaps
from .samples.patients import noting_repeated_patients
from .samples.replicates import one_row_per_sample
from .samples.survival import above_zero, code_events
from .samples.variables import Variables, read_variables
from .sheets import with_sheets, without_sheet
from .text.codes import Codes
from .text.source import Source

File: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Iterable[str] | None


def read_data(
    path: File | Any,
    target: str | None = None,
    labels: File | None = None,
    *,
    allow_missing: bool = False,
    progress: bool = True,
    classes: Sequence[Any] | None = None,
    where: Mapping[str, Any] | Names = None,
    keep: Names = (),
    drop: Names = (),
    missing: str | float | Iterable[str | float] | None = (),
    replicates: Literal["mean"] | None = None,
    categorical: Names = (),
    time: Names = None,
    event: str | float | None = None,
    weights: str | None = None,
    offset: str | None = None,
    groups: str | None = None,
    strata: str | None = None,
    drop_incomplete: bool = False,
    max_missing: float | None = None,
    id_column: str | None = None,
    feature_column: str | None = None,
    samples_in: Literal["rows", "columns"] | None = None,
    row_names: Literal["yes", "no"] | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    sheet: str | None = None,
    labels_sheet: str | None = None,
    object: str | None = None,
    labels_object: str | None = None,
    layer: str | None = None,
    files: str | None = None,
    id_sheet: File | None = None,
) -> Dataset:
    """Read features and an outcome from a file in any of the formats of docs/files.md.

    Parameters
    ----------
    path : path or AnnData
        A table, a workbook, an R file, or a GEO, GCT, h5ad or similar file. It may be compressed. Or a folder with
        one file for each sample.
    target : str, optional
        The outcome's column: in the file, among what it says of its samples, or in the sample sheet. A sheet of two
        columns, a CLS file and an R list of x and y need none.
    labels : path, optional
        A sample sheet or a CLS file. With one, a plain table may have its features in rows.
    allow_missing : bool
        Keep the features' missing values, for `impute` to fill.
    progress : bool
        Whether a long reading shows a bar on stderr.
    classes : pair of labels, optional
        Two classes to keep, the positive one last. One may be "rest", for all others.
    where : dict or list of str, optional
        Keep the samples that have this value, or one of these values, in each of these columns. As texts, conditions
        are "site=B0", or "site!=B0" for all other samples.
    keep : str or list of str
        Columns to put in X, though they would be set aside or are in the sheet. Covariates are fetched so. A name
        with * or ? is a pattern, unless a column has that very name.
    drop : str or list of str
        Features or columns to leave out, by name or by a pattern such as "diagnostics_*".
    missing : str, number or list of them
        Further codes for a missing value, such as 999, "Undetermined" or the pattern "<*". They count in the
        features, the outcome and the covariates, but 0 counts in the features alone.
    replicates : "mean", optional
        Average the measurements that share a sample ID, such as a sample's wells.
    categorical : str or list of str
        Columns to put in X as categories, though they hold numbers, as batches do.
    time : str or list of str, optional
        The column of survival times; `target` is then the event. Of several, the first with a value counts.
    event : str or number, optional
        The target's value for an event. Any other is censored. Without it, the usual codings are known: 0/1, 1/2,
        true/false, yes/no, Dead/Alive and 1:DECEASED.
    weights, offset, groups, strata : str, optional
        The columns that fill these fields of the result. They are no features.
    drop_incomplete : bool
        Leave out the samples that lack a label or a covariate, and then the features with gaps.
    max_missing : float, optional
        Leave out the features that more than this share of the samples lack.
    id_column : str, optional
        The column of sample IDs, in the sheet or else in the table. "sample=Run" names one in each, "a+b" joins two of
        the table's, and "header" takes its column names whole. This and all below are otherwise detected.
    feature_column : str, optional
        The column that names the features; or the row, if the samples are in rows.
    samples_in : {"rows", "columns"}, optional
        Where the table has its samples.
    row_names : {"yes", "no"}, optional
        Whether each row starts with a name that the header lacks.
    sep : str, optional
        The field separator: one character, or "tab".
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        Such as "cp1251".
    header_row : int, optional
        The row that holds the column names, from 1.
    sheet, labels_sheet : str, optional
        The worksheet of the table's workbook, and of the sample sheet's.
    object, labels_object : str, optional
        The object in an .RData file or in a saved list: the table's, and the sample sheet's.
    layer : str, optional
        The AnnData layer, SummarizedExperiment assay, kind of value in a table that has several for each sample, or
        column of a long table or of each sample's file.
    files : str, optional
        Which of a folder's files to read, as a pattern such as "*.isoforms.results".
    id_sheet : path, optional
        A sheet that says whose each sample or file is, where `labels` knows only the patients: the GDC's sample sheet,
        or cBioPortal's data_clinical_sample.txt.

    Returns
    -------
    Dataset
        Its `notes` say what was matched, set aside or left out.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in two ways. The message names the argument that settles it.

    Warns
    -----
    DataWarning
        If samples or features are left out, or the outcome may not mean what it seems to.

    Examples
    --------
    >>> data = av.read_data("counts.tsv", "group", "sheet.csv", categorical="batch")  # doctest: +SKIP
    >>> av.select(data, unpenalized=["batch"], transform="logcpm")  # doctest: +SKIP

    >>> times = ["days_to_death", "days_to_last_follow_up"]
    >>> av.read_data("genes.tsv", "vital_status", "clinical.tsv", time=times, event="Dead")  # doctest: +SKIP
    """
    given = {name: value for name, value in locals().items() if name not in ("path", "labels")}
    return read(path, labels, ReadOptions.of(**given)).data


def read_samples(path: Any, labels: Any, features: Collection[str], needed: Collection[str], **given: Any) -> Dataset:
    """Samples for a model, which has these `features` and uses the `needed` ones."""
    model = {"features": frozenset(map(unversioned, features)), "needed": frozenset(map(unversioned, needed))}
    return read(path, labels, ReadOptions.of(allow_missing=True, progress=True, **model, **given)).data


@dataclass(frozen=True)
class Reading:
    data: Dataset
    notes: list[Note]  # those of the data set, as data


def read(path: Any, labels: File | None, options: ReadOptions) -> Reading:
    given = Source(path, options.encoding) if isinstance(path, str | os.PathLike) else path
    sheet = None if labels is None else Source(labels, options.encoding)
    if sheet is not None and is_cls(sheet):
        assay = with_cls(without_sheet(given, replace(options, samples_in="columns")), sheet, options)
    else:
        assay = with_sheets(given, sheet, options)
    if options.target is None and (options.inspecting or not options.unlabelled):
        if assay.target is None and not options.unlabelled:
            has = f" {assay.about[0].file} has {some(assay.described, 12)}." if assay.described else ""
            raise InputError(f"Name the column of class labels with --target, or a sample sheet with --labels.{has}")
        options = replace(options, target=assay.target)
    assay = replace(assay, about=[*assay.about, *barcode_annotations(assay.file, assay.samples or [])])
    return _dataset(assay, options.for_columns([*assay.described, *assay.features]))


def _dataset(assay: Assay, options: ReadOptions) -> Reading:
    """The samples, outcome and covariates that were asked for. Without a target, the samples are unlabelled."""
    if options.event is not None and not options.time:
        raise InputError("--event says which samples had an event in a survival study. Name its times with --time.")
    assay = with_codes_as_gaps(without_dropped(assay, options), options)
    assay = one_row_per_sample(chosen_rows(without_summaries(assay, options), options), options)
    assay, found, y = _with_outcome(chosen_classes(assay, options), options)
    categories = {name for name, series in found.covariates.items() if series.dtype == "category"}
    assay, values = measurements(assay.without_features([name in categories for name in assay.features]), options)
    index = pd.RangeIndex(len(assay.rows)) if assay.samples is None else pd.Index(assay.samples)
    X = as_frame(values, index, assay.features)
    if extra := [series.set_axis(index) for name, series in found.covariates.items() if name not in assay.features]:
        X = pd.concat([X, *extra], axis=1)
    if not assay.is_averaged:  # or else they were sought among the replicates
        assay = assay.noting(*notes_on_codes(values, assay.features))
    for series in [*extra, found.target, found.time]:
        if series is not None and series.dtype.kind in "if":
            assay = assay.noting(
                *notes_on_codes(series.to_frame().to_numpy(float, na_value=np.nan), [series.name], zero=False)
            )
    notes = sorted(dict.fromkeys(assay.notes), key=lambda note: note.kind)
    if not X.shape[1]:
        raise InputError(" ".join([f"{assay.file} has no column of numbers to use as a feature.", *map(str, notes)]))
    for text in (note.text for note in notes if note.kind != Kind.PLAIN):
        warn(text, DataWarning)
    symbols = pd.Series(assay.symbols + [""] * len(extra), X.columns, name="symbol") if assay.symbols else None
    roles = {role: series.set_axis(index) for role, series in found.roles.items()}
    data = Dataset(X, None if y is None else y.set_axis(index), assay.file, list(map(str, notes)), symbols, **roles)
    return Reading(data, notes)


def _with_outcome(assay: Assay, options: ReadOptions) -> tuple[Assay, Variables, Any]:
    """The samples that have every variable, those variables, and y."""
    found = read_variables(assay, options)
    try:
        complete = complete_samples(assay, found, options.drop_incomplete)
    except InputError as error:
        if not options.inspecting:
            raise
        assay = assay.noting(*found.notes).noting(f"An analysis would stop here. {error}", kind=Kind.CAUTION)
        assay, y = _outcome_with_gaps(assay, found, options)
        return assay, found, y
    if len(complete.rows) < len(assay.rows):  # categories and their spellings are those of the samples that stay
        found = read_variables(complete, options)
    assay = complete.noting(*found.notes)
    if found.target is None:
        return assay, found, None
    assay, y = _outcome(assay, found.target, found.time, options)
    return assay, found, y


def _outcome_with_gaps(assay: Assay, found: Variables, options: ReadOptions) -> tuple[Assay, Any]:
    """Every sample stays, but only those with an outcome show which features give it away."""
    if found.target is None:
        return assay, None
    y = found.target if found.time is None else pd.concat([found.time, found.target], axis=1)
    known = np.flatnonzero(pd.DataFrame(y).notna().all(axis=1))
    if not len(known):
        return assay, y
    target, time = (None if x is None else x.iloc[known].reset_index(drop=True) for x in (found.target, found.time))
    judged, y = _outcome(assay.with_samples(known), target, time, options)
    assay = replace(assay, columns=judged.columns, features=judged.features, symbols=judged.symbols, notes=judged.notes)
    y = y.convert_dtypes(convert_floating=False, convert_string=False)  # whole numbers stay so beside a gap
    return assay, y.set_axis(known).reindex(range(len(assay.rows)))


def _outcome(assay: Assay, target: pd.Series, time: pd.Series | None, options: ReadOptions) -> tuple[Assay, Any]:
    """The assay without the features that give the outcome away, and y."""
    y = target.astype("int64") if target.dtype == "Int64" else target
    assay = noting_repeated_patients(assay, y, options)
    if time is not None or names_outcome(y.name):
        assay = without_endpoints(assay, time, options)
    assay = without_label_copies(assay, y, options)
    y = y if options.classes is None else as_two_classes(y, options.classes)
    if time is None:
        return assay, y
    event = options.event if options.classes is None else y.cat.categories[1]
    events, of_events = code_events(
        y, event, assay.column(y.name, "--target").without(Codes.of(options.missing).but_zero())
    )
    time, of_times = above_zero(time)
    return replace(assay, notes=(*assay.notes, *of_events, *of_times)), pd.concat([time, events], axis=1)
