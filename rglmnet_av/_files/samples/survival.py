"""Survival times and events, from the columns that hold them."""

import itertools
import re
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.types import Bools, Floats
from ..._validation.wording import plain, some
from ..features.endpoints import names_censoring, names_survivors
from ..notes import Kind, Note
from ..text.cells import Column
from .labels import label_key, require

_CODES = {"0": 0, "1": 1, "false": 0, "true": 1}
_ANSWERS = {"no": 0, "n": 0, "yes": 1, "y": 1}
_FATES = {"alive": 0, "living": 0, "censored": 0, "dead": 1, "deceased": 1, "died": 1}
_NUMBERED = re.compile(r"([01]):(.+)")  # as cBioPortal writes every endpoint: 1:DECEASED, 0:DiseaseFree


def read_times(columns: list[Column], events: pd.Series) -> pd.Series:
    """For each sample, the first of the columns that has a value."""
    times = columns[0].numbers()
    for earlier, column in itertools.pairwise(columns):
        _check_second_time(times, earlier.name, column, events)
        gaps = np.flatnonzero(np.isnan(times))
        times = times.copy()
        times[gaps] = column.take(gaps).numbers()
    return pd.Series(times, name=" or ".join(column.name for column in columns))


def _check_second_time(times: Floats, name: str, second: Column, events: pd.Series) -> None:
    """A second column fills the gaps of the first. Entry and exit times would pass for that, and fit the entry."""
    are_later = np.mean(second.values > times) > 0.5
    differ = bool((np.abs(second.values - times) > 0).any())
    # Where all have died, the follow-up of survivors is rightly never needed.
    is_unused = differ and not np.isnan(times).any() and events.nunique() > 1
    if are_later or is_unused:
        raise InputError(
            f"{name!r} and {second.name!r} both hold a time for the same samples, so {second.name!r} would never be "
            "used for those: a second --time only fills the gaps of the first. Entry and exit times (delayed entry) "
            "are not supported. Give --time once, with the time from the start of follow-up to its end."
        )


def above_zero(times: pd.Series) -> tuple[pd.Series, list[Note]]:
    """A Cox model sees only the order of the times, so this fits what coxph does, and loses no early death."""
    zero = times == 0
    if not zero.any() or zero.all():
        return times, []
    earliest = times[~zero].min() / 2
    said = (
        f"{times.name!r} is 0 for {zero.sum()} of the samples. They are kept as the earliest, at {earliest:g}; only "
        "the order of the times counts."
    )
    return times.mask(zero, earliest), [Note(said)]


def count_events(events: pd.Series) -> int | None:
    """None unless they are coded as 0 and 1, or as true and false."""
    codes = events.astype(object).map(label_key).map(_CODES)
    return None if codes.isna().any() else int(codes.sum())


def code_events(labels: pd.Series, event: Any, column: Column) -> tuple[pd.Series, list[Note]]:
    """1 for `event` and 0 for any other label. If none is named and the coding is unknown, the labels stay."""
    if event is not None:
        return _coded(labels, require(labels, event, "--event"))
    keys = labels.astype(object).map(label_key)
    if codes := _coding(set(keys), labels.name, column.every_value):
        happened = keys.map(codes).to_numpy() == 1
        if codes.get("1") == 0:  # whoever takes the 1 in y for the file's would reverse the outcome
            return _coded(labels, happened, " It is read as 1. --event confirms it, or names another.", Kind.CAUTION)
        return _coded(labels, happened, " --event names another.")
    if set(keys) <= {"0", "1"}:  # as text, or as an R factor
        labels = keys.astype("int64")
    if (count := count_events(labels)) is None:
        return labels, []
    true, false = ("1", "0") if labels.dtype.kind in "if" else ("true", "false")
    if not names_censoring(labels.name):
        return labels, [Note(f"In {labels.name!r}, {true} is the event.")]
    said = (
        f"{labels.name!r} is named as if {true} meant censored, but its {count} samples with {true} were taken "
        f"as the events. Say which value is the event, with --event {false} or --event {true}."
    )
    return labels, [Note(said, Kind.CAUTION)]


def _coding(keys: set[str], name: str, every_value: Floats) -> dict[str, int] | None:
    """What each label means, if they follow one of the usual codings other than 0/1, and the name casts no doubt."""
    # Samples that were left out count here: 1 and 2 beside a 0 are competing events.
    if set(every_value[~np.isnan(every_value)]) == {1, 2} and keys <= {"1", "2"}:
        return None if names_censoring(name) else {"1": 0, "2": 1}
    if keys <= _ANSWERS.keys():
        return None if names_survivors(name) else _ANSWERS
    if keys <= _FATES.keys():
        return _FATES
    found = filter(None, map(_NUMBERED.fullmatch, keys))
    codes = {match[0]: int(match[1]) for match in found if _FATES.get(match[2]) in (None, int(match[1]))}
    return codes if codes.keys() == keys else None


def _coded(
    labels: pd.Series, happened: Bools, remedy: str = "", kind: Kind = Kind.PLAIN
) -> tuple[pd.Series, list[Note]]:
    events = " or ".join(repr(plain(label)) for label in labels[happened].unique()) or "no sample's value"
    censored = f" (censored: {some(labels[~happened].unique())})" if not happened.all() else ""
    said = f"In {labels.name!r}, {events} is the event{censored}.{remedy}"
    return pd.Series(happened.astype("int64"), name=labels.name), [Note(said, kind)]
