"""The columns with a part in the fit: the outcome, covariates, weights and the like."""

from dataclasses import dataclass

import pandas as pd

from ..._base.errors import InputError
from ..assay import Assay
from ..lookup import as_typed, is_pattern, matches, name_key, nearest, picked
from ..notes import Note
from ..read_options import ROLES, ReadOptions
from ..text.cells import Column
from ..text.codes import Codes
from ..text.numbers import as_text
from .labels import holds, may_number_categories, read_categories, read_covariate, read_ids, read_labels
from .survival import read_times


@dataclass(frozen=True)
class Variables:
    """Each has a value for every sample of the assay, or a gap."""

    target: pd.Series | None
    time: pd.Series | None
    roles: dict[str, pd.Series]  # by their field of Dataset
    covariates: dict[str, pd.Series]
    notes: list[str | Note]

    def every(self) -> list[pd.Series]:
        outcome = [series for series in (self.target, self.time) if series is not None]
        return [*outcome, *self.roles.values(), *self.covariates.values()]


def read_variables(assay: Assay, options: ReadOptions) -> Variables:
    notes: list[str] = []
    cautions: list[Note] = []
    target, time, roles = None, None, {}
    if options.target is not None:
        target = read_labels(_coded(assay.column(options.target, "--target"), options, notes), notes, options.labels)
        if options.time:
            target = target.mask(holds(target, "unknown"))  # neither an event nor a censoring
            times = [_coded(assay.column(name, "--time"), options, notes) for name in options.time]
            time = read_times(times, target)
    for role, name in options.roles.items():
        column = assay.column(name, f"--{role}")
        if ROLES[role]:
            roles[role] = pd.Series(_coded(column, options, notes).numbers(), name=column.name)
        else:
            roles[role], said = read_ids(column.without(Codes(Codes.of(options.missing).words)))
            cautions += said
    covariates = [_covariate(assay, name, options, notes) for name in _covariate_names(assay, options)]
    return Variables(target, time, roles, {series.name: series for series in covariates}, [*notes, *cautions])


def _coded(column: Column, options: ReadOptions, notes: list[str]) -> Column:
    """With gaps for the codes of --missing."""
    cleared = column.without(Codes.of(options.missing).but_zero())
    if count := cleared.texts.count("") - column.texts.count(""):
        notes.append(f"In {column.name!r}, {count} values count as missing, as --missing says.")
    return cleared


def _covariate_names(assay: Assay, options: ReadOptions) -> list[str]:
    """What --keep names, and whatever else of the samples fits its patterns or is a model's feature."""
    known = [*assay.features, *assay.described]
    patterns = [name for name in options.keep if is_pattern(name) and not matches(known, name)]
    for pattern in patterns:
        if not any(picked([pattern], known)):
            raise InputError(f"--keep {pattern!r} matches no column of {assay.files}.")
    names = [name for name in options.keep if name not in patterns]
    if not patterns and not options.needed:
        return names
    taken = set(map(name_key, [*names, *assay.features, ""]))
    fitting = [name for name, kept in zip(assay.described, options.kept(assay.described), strict=True) if kept]
    return names + [name for name in dict.fromkeys(fitting) if name_key(name) not in taken]


def _covariate(assay: Assay, name: str, options: ReadOptions, notes: list[str]) -> pd.Series:
    if options.target is not None and name_key(name) == name_key(options.target):
        raise InputError(f"{name!r} is the target, so it cannot also be a feature.")
    categorical = picked(options.categorical, [name])[0]
    column, as_feature = assay.annotation(name), matches(assay.features, name)
    is_factor = column is not None and len(column.levels or []) > 2
    if as_feature and not is_factor:
        series = pd.Series(assay.feature(as_feature[0]), name=assay.features[as_feature[0]])
        if categorical:
            return read_categories(Column.of(assay.file, series.name, [as_text(value) for value in series]), notes)
    elif column is not None:
        series = (read_categories if categorical else read_covariate)(_coded(column, options, notes), notes)
    else:
        raise InputError(
            f"There is no column {name!r} in {assay.files}.{nearest([*assay.described, *assay.features], name)}"
        )
    if options.target is not None and may_number_categories(series):
        notes.append(
            f"{series.name!r} holds {series.nunique()} different whole numbers, and is fitted as one slope. If they "
            f"stand for categories, such as batches, give {as_typed('--categorical', series.name)}."
        )
    return series
