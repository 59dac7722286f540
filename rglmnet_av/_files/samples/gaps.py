"""Samples and features that lack a value: refused, or left out where that does not bias the study."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ..._base.arrays import as_dense
from ..._base.errors import InputError
from ..._base.types import Bools, Ints, Matrix
from ..._validation.wording import plain, some
from ..assay import Assay
from ..features.endpoints import names_time
from ..notes import Aside, Kind
from ..read_options import ReadOptions
from .labels import label_key
from .variables import Variables


def complete_samples(assay: Assay, found: Variables, drop: bool) -> Assay:
    """Those with a value in every variable."""
    if found.time is not None and (negative := (found.time < 0).to_numpy()).any():
        finding = f"{found.time.name!r} is negative for {_who(assay, negative)}"
        if not drop:
            raise InputError(f"{finding}. Correct it, or leave those out with --drop-incomplete.")
        assay, found = (
            assay.noting(f"{finding}, which counts as missing."),
            replace(found, time=found.time.mask(negative)),
        )
    if found.target is not None:
        assay = _checked_for_bias(assay, found.target, found, drop)
    complete, left_out = np.ones(len(assay.rows), dtype=bool), []
    for series in found.every():
        if (missing := series.isna().to_numpy() & complete).any():
            if not drop:
                remedy = _remedy(assay, series.name, is_target=series is found.target)
                raise InputError(f"{series.name!r} is missing for {_who(assay, missing)}. {remedy}")
            left_out.append(f"Left out for a missing {series.name!r}: {_who(assay, missing)}.")
            complete &= ~missing
    if not complete.any():
        raise InputError(" ".join(["No sample is left.", *left_out]))
    return assay.with_samples(np.flatnonzero(complete)).noting(*left_out, kind=Kind.LEFT_OUT)


def _checked_for_bias(assay: Assay, y: pd.Series, found: Variables, drop: bool) -> Assay:
    """Before any advice to leave samples out, see what all of the gaps together would cost."""
    if y.nunique() == 1 and y.isna().mean() > (0 if found.time is None else 0.1):
        raise InputError(
            f"{y.name!r} is missing for {_who(assay, y.isna().to_numpy())}, and is {plain(y.dropna().iloc[0])!r} for "
            "all others. If a gap stands for the other outcome, fill that in."
        )
    incomplete = np.any([series.isna() for series in found.every()], axis=0)
    if (side := _lost_side(y, incomplete)) is None:
        return assay
    worst = max(found.every(), key=lambda series: series[side].isna().sum())
    lacking = worst.isna().to_numpy() & side
    finding = (
        f"{worst.name!r} is missing for {lacking.sum()} of the {side.sum()} samples whose {y.name!r} is "
        f"{plain(y[side].iloc[0])!r}. Leaving out the incomplete samples loses {incomplete[side].sum()} of those, "
        "which biases the result."
    )
    if worst is found.time:
        raise InputError(f"{finding} {_other_times(assay, lacking)}")
    if not drop:
        raise InputError(f"{finding} Fill it in, or do without that column.")
    return assay.noting(finding, kind=Kind.CAUTION)


def _lost_side(y: pd.Series, incomplete: Bools) -> Bools | None:
    """The samples of a class, or the events or censorings, of which nearly all are incomplete.

    Half of them is too many as well, if the others are all but complete.
    """
    codes, labels = pd.factorize(y)
    if not 2 <= len(labels) <= 20:  # more are no classes
        return None
    for side in (codes == code for code in range(len(labels))):
        share, others = incomplete[side].mean(), incomplete[~side & (codes >= 0)].mean()
        lost = int(incomplete[side].sum())
        if (share >= 0.8 and (len(labels) == 2 or lost >= 5)) or (share >= 0.5 and others <= 0.1 and lost >= 5):
            return np.asarray(side)
    return None


def _other_times(assay: Assay, lacking: Bools) -> str:
    filled = {
        name: np.isfinite(table.make(j).values[lacking]).mean()
        for table in assay.about
        for j, name in enumerate(table.names)
        if names_time(name)
    }
    found = [name for name, share in filled.items() if share > 0.5]
    offer = f" They have values in {some(found)}." if found else ""
    return f"If their times are in another column, name it with a second --time: the first with a value counts.{offer}"


def _remedy(assay: Assay, name: str, is_target: bool) -> str:
    column = assay.annotation(name) if is_target else None
    for word in (text for text in column.texts if label_key(text) == "none") if column and column.is_text.any() else ():
        return (
            f"{word!r} counts as missing. If it is a class, name it with --classes or, among more than two, name "
            "each class with a --where COLUMN=CLASS. If not, name the other classes, or leave those samples out with "
            "--drop-incomplete."
        )
    if column is not None and _was_merged(column.texts):
        return (
            "Each value is followed by blanks, as if its cells had been merged. Give the workbook itself, in which "
            "merged cells are read, or fill the value down."
        )
    return "Fill it in, or leave those out with --drop-incomplete."


def _was_merged(texts: list[str]) -> bool:
    filled = list(filter(None, texts))
    return bool(texts[0]) and 2 * len(filled) <= len(texts) and len(set(filled)) == len(filled)


def _who(assay: Assay, which: Bools) -> str:
    if assay.lines is not None:
        return f"row {some(assay.lines[which], 20)}"
    return f"sample {some(np.array(assay.samples, dtype=object)[which], 20)}"


def measurements(assay: Assay, options: ReadOptions) -> tuple[Assay, Matrix]:
    """The assay's values, and the assay less any features that were left out for their gaps."""
    assay = assay if options.max_missing is None else _without_scarce(assay, options)
    values = _gather(assay.values, assay.rows, assay.columns)
    incomplete = np.isnan(values.sum(axis=0)) if sparse.issparse(values) else np.isnan(values).any(axis=0)
    names = [assay.features[j] for j in np.flatnonzero(incomplete)]
    if not names or (options.allow_missing and (options.needed is not None or sparse.issparse(values))):
        return assay, values
    if options.drop_incomplete and not options.allow_missing:
        del values
        assay = assay.without_features(incomplete)
        assay = assay.noting(*Aside.of("Left out for missing values", names, Kind.LEFT_OUT, 20, "feature "))
        return assay, _gather(assay.values, assay.rows, assay.columns)
    gaps = np.isnan(as_dense(values[:, np.flatnonzero(incomplete)]))
    if not options.allow_missing:
        (row, column), left = np.argwhere(gaps)[0], np.sum(~incomplete)
        other = f", or keep only the {left} complete features of {len(incomplete)} with --drop-incomplete" * bool(left)
        raise InputError(
            f"{assay.file} has a missing value for feature {names[column]!r} in "
            f"{_who(assay, np.arange(len(gaps)) == row)} ({gaps.sum()} in all). Fill them with --impute median "
            f"(--impute minimum, if they are below a detection limit){other}."
        )
    if options.max_missing is None and (scarce := np.flatnonzero(gaps.mean(axis=0) > 0.5)).size:
        assay = assay.noting(
            f"Missing in over half of the samples: {scarce.size} of {len(incomplete)} features, such as "
            f"{names[scarce[0]]!r}. Filled in, such a feature rests on the few samples that have it, and its "
            "effect can come out extreme. Unless they are below a detection limit, for which --impute minimum allows, "
            "leave such features out with --max-missing 0.5.",
            kind=Kind.CAUTION,
        )
    return assay, values


def _without_scarce(assay: Assay, options: ReadOptions) -> Assay:
    values, most = _gather(assay.values, assay.rows, assay.columns), options.max_missing or 0
    gaps = np.asarray((values != values).sum(axis=0)).ravel()
    scarce = (gaps / len(assay.rows) > most) & ~options.kept(assay.features)
    if scarce.all():
        raise InputError(f"Every feature is missing in over {100 * most:g}% of the samples. Raise --max-missing.")
    reason = f"Left out as asked, {scarce.sum()} features that are missing in over {100 * most:g}% of the samples"
    names = [assay.features[j] for j in np.flatnonzero(scarce)]
    return assay.without_features(scarce).noting(*Aside.of(reason, names, most=3))


def _gather(values: Matrix, rows: Ints, columns: Ints) -> Matrix:
    """Without a copy, where both are unbroken runs."""
    if sparse.issparse(values):
        return sparse.csc_array(values[rows][:, columns], dtype=np.float64)
    runs = all(len(index) and index[-1] - index[0] == len(index) - 1 for index in (rows, columns))
    if runs:
        return values[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    if values.flags.f_contiguous:  # gathering along the rows of memory is much the quicker
        return np.asarray(values.T[np.ix_(columns, rows)].T)
    return np.asarray(values[np.ix_(rows, columns)])
