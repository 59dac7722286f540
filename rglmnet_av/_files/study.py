"""From an assay to the data set that the user asked for: these samples, these classes, these covariates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .._base.arrays import as_dense
from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints, Matrix
from .._validation.wording import some
from .assay import Assay
from .cells import Column, matches
from .dataset import Dataset, as_frame
from .labels import label_key, read_covariate, read_labels
from .non_features import without_label_copies, without_summaries
from .options import Study
from .request import Request, fold

_REST = "rest"


def assemble(assay: Assay, study: Study, request: Request, allow_missing: bool) -> Dataset:
    """Without a target, the samples are unlabelled."""
    assay = _without_dropped(without_summaries(assay, request), study.drop)
    for name, values in study.where.items():
        assay = _where(assay, _column(assay, name, "--where"), values, request)
    target = request.target
    if target is not None and study.classes is not None:
        labels = read_labels(_column(assay, target, "--target"), [])
        assay = _keep(assay, _in_classes(labels, study.classes), f"outside {some(study.classes)}", request)

    def per_sample(assay: Assay, notes: list[str]) -> dict[str, pd.Series]:
        found = {} if target is None else {"y": read_labels(_column(assay, target, "--target"), notes)}
        for role, name in study.roles().items():
            column = _column(assay, name, f"--{role}")
            found[role] = (
                read_covariate(column, notes) if role == "groups" else pd.Series(column.numbers(), name=column.name)
            )
        return found | {f"covariate {name}": _covariate(assay, name, request, notes) for name in request.keep}

    assay = _complete_samples(assay, list(per_sample(assay, []).values()), study.drop_incomplete, request)
    found = per_sample(assay, request.notes)
    y = found.get("y")
    if y is not None:
        y = y.astype("int64") if y.dtype == "Int64" else y
        assay = assay if "time" in found else without_label_copies(assay, y, request)
        y = y if study.classes is None else _as_two_classes(y, study.classes)
    covariates = {series.name: series for role, series in found.items() if role.startswith("covariate ")}
    assay, values = _measurements(assay, study.drop_incomplete, allow_missing, request)
    index = pd.RangeIndex(len(assay.rows)) if assay.samples is None else pd.Index(assay.samples)
    X = as_frame(values, index, assay.features)
    if extra := [series.set_axis(index) for name, series in covariates.items() if name not in assay.features]:
        X = pd.concat([X, *extra], axis=1)
    if not X.shape[1]:
        raise InputError(" ".join([f"{assay.file} has no column of numbers to use as a feature.", *request.notes]))
    symbols = assay.symbols and pd.Series(assay.symbols + [""] * len(extra), index=X.columns, name="symbol")
    roles = {role: found[role].set_axis(index) for role in study.roles()}
    if y is not None:
        y = y.set_axis(index)
        y = pd.concat([roles.pop("time"), y], axis=1) if "time" in roles else y
    notes = list(dict.fromkeys(request.notes)) + request.left_out
    return Dataset(X, y, assay.file, notes, symbols if assay.symbols else None, **roles)


def _column(assay: Assay, name: str, flag: str) -> Column:
    column = assay.annotation(name)
    if column is None:
        offered = [name for table in assay.about for name in table.names]
        files = " or ".join(dict.fromkeys(table.file for table in assay.about))
        if not offered:
            raise InputError(
                f"{flag} {name!r} is not in {files}, which does not describe its samples. Name a sample sheet with "
                "--labels."
            )
        raise InputError(f"{flag} {name!r} is not a column of {files}, which has {some(offered, 12)}.")
    return column


def _covariate(assay: Assay, name: str, request: Request, notes: list[str]) -> pd.Series:
    if request.target is not None and fold(name) == fold(request.target):
        raise InputError(f"{name!r} is the target, so it cannot also be a feature.")
    if own := matches(assay.features, name):
        values = assay.values[:, assay.columns[own[:1]]][assay.rows]
        return pd.Series(as_dense(values).ravel(), name=assay.features[own[0]])
    column = assay.annotation(name)
    if column is None:
        raise InputError(f"There is no column {name!r} in {' or '.join(dict.fromkeys(t.file for t in assay.about))}.")
    return read_covariate(column, notes)


def _without_dropped(assay: Assay, names: list[str]) -> Assay:
    known = {fold(name) for table in assay.about for name in table.names} if names else set()
    if unknown := [name for name in names if fold(name) not in known and not matches(assay.features, name)]:
        raise InputError(f"There is no column {some(unknown)} in {assay.file}.")
    dropped = set(map(fold, names))
    return assay.without_features(
        np.array([bool(dropped) and fold(name) in dropped for name in assay.features], dtype=bool)
    )


def _is(labels: pd.Series, value: Any) -> Bools:
    if labels.dtype.kind in "if":
        return np.asarray(labels.astype(float) == pd.to_numeric(value, errors="coerce"))
    return np.asarray((labels.astype(object).map(label_key) == label_key(value)) & labels.notna())


def _require(labels: pd.Series, value: Any, flag: str) -> Bools:
    found = _is(labels, value)
    if not found.any():
        raise InputError(
            f"{flag}: no sample has {value!r} in {labels.name!r}, which holds {some(labels.dropna().unique(), 12)}."
        )
    return found


def _where(assay: Assay, column: Column, values: list[Any], request: Request) -> Assay:
    labels = read_covariate(column, []) if column.is_text.any() and column.mostly_text else read_labels(column, [])
    wanted = np.any([_require(labels, value, "--where") for value in values], axis=0)
    return _keep(assay, wanted, f"whose {column.name!r} is not {some(values)}", request)


def _is_rest(labels: pd.Series, name: Any) -> bool:
    return label_key(name) == _REST and not _is(labels, name).any()


def _in_classes(labels: pd.Series, classes: Any) -> Bools:
    named = [name for name in classes if not _is_rest(labels, name)]
    found = [_require(labels, name, "--classes") for name in named]
    if not found or (len(found) == 2 and (found[0] & found[1]).any()):
        raise InputError(f"--classes must name two different classes, not {some(classes)}.")
    return np.ones(len(labels), dtype=bool) if len(named) == 1 else found[0] | found[1]


def _as_two_classes(labels: pd.Series, classes: Any) -> pd.Series:
    names = [
        _REST if _is_rest(labels, name) else next(iter(labels[_require(labels, name, "--classes")])) for name in classes
    ]
    positive = ~_is(labels, names[0]) if _is_rest(labels, classes[1]) else _is(labels, names[1])
    return pd.Series(pd.Categorical.from_codes(positive.astype(int), names), name=labels.name)


def _keep(assay: Assay, wanted: Bools, why: str, request: Request) -> Assay:
    if not wanted.all():
        request.notes.append(f"Left out as asked: {np.sum(~wanted)} samples {why}.")
    return assay.with_samples(np.flatnonzero(wanted))


def _who(assay: Assay, which: Bools) -> str:
    if assay.lines is not None:
        return f"row {some(assay.lines[which], 20)}"
    return f"sample {some(np.array(assay.samples, dtype=object)[which], 20)}"


def _complete_samples(assay: Assay, needed: list[pd.Series], drop: bool, request: Request) -> Assay:
    complete = np.ones(len(assay.rows), dtype=bool)
    for series in needed:
        if (missing := series.isna().to_numpy() & complete).any():
            who = _who(assay, missing)
            if not drop:
                raise InputError(
                    f"{series.name!r} is missing for {who}. Fill it in, or leave those out with --drop-incomplete."
                )
            request.left_out.append(f"Left out for a missing {series.name!r}: {who}.")
            complete &= ~missing
    if not complete.any():
        raise InputError(" ".join(["No sample is left.", *request.left_out]))
    return assay.with_samples(np.flatnonzero(complete))


def _measurements(assay: Assay, drop: bool, allow_missing: bool, request: Request) -> tuple[Assay, Matrix]:
    values = assay.values
    if sparse.issparse(values):
        values = sparse.csc_array(values[assay.rows][:, assay.columns], dtype=np.float64)
        incomplete = np.isnan(values.sum(axis=0))
    else:
        values = _gather(values, assay.rows, assay.columns)
        incomplete = np.isnan(values).any(axis=0)
    if allow_missing or not incomplete.any():
        return assay, values
    if not drop:
        gaps = values[:, np.flatnonzero(incomplete)]
        gaps = np.isnan(as_dense(gaps))
        row, column = np.argwhere(gaps)[0]
        feature = assay.features[np.flatnonzero(incomplete)[column]]
        raise InputError(
            f"{assay.file} has a missing value for feature {feature!r} in {_who(assay, np.arange(len(gaps)) == row)} "
            f"({gaps.sum()} in all). Fill them with --impute median, or leave those features out with "
            "--drop-incomplete."
        )
    names = [assay.features[j] for j in np.flatnonzero(incomplete)]
    request.left_out.append(f"Left out for missing values: feature {some(names, 20)}.")
    del values
    return _measurements(assay.without_features(incomplete), drop, True, request)


def _gather(values: Floats, rows: Ints, columns: Ints) -> Floats:
    """Without a copy, where both are unbroken runs."""
    runs = all(len(index) and index[-1] - index[0] == len(index) - 1 for index in (rows, columns))
    if runs:
        return values[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    if values.flags.f_contiguous:  # gathering along the rows of memory is much the quicker
        return np.asarray(values.T[np.ix_(columns, rows)].T)
    return np.asarray(values[np.ix_(rows, columns)])


def as_conditions(where: Any) -> dict[str, list[Any]]:
    """From a mapping, or from texts like COLUMN=VALUE. Several values of one column are alternatives."""
    if isinstance(where, Mapping):
        return {
            str(name): [value] if np.ndim(value) == 0 and not isinstance(value, set) else list(value)
            for name, value in where.items()
        }
    conditions: dict[str, list[Any]] = {}
    for text in [where] if isinstance(where, str) else where or []:
        name, equals, value = str(text).partition("=")
        if not (name and equals):
            raise InputError(f"--where takes COLUMN=VALUE, not {text!r}.")
        conditions.setdefault(name, []).append(value)
    return conditions
