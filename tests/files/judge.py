"""Judges what `read_data` makes of a case. It must return the truth, refuse, or warn of the very deviation.

Samples and features are known by their values, so neither their order nor the index's spelling matters.
"""

import re
import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

import rglmnet_av as av

READ = "read"
WARNED = "warned"
REFUSED = "refused"
MISREAD = "misread"
CRASHED = "crashed"
OUTCOMES = [READ, WARNED, REFUSED, MISREAD, CRASHED]

DIGITS = 5  # values are compared at more digits than any file has
SPEAKS_OF_BLANK_NAMES = re.compile(r"\b(blank|empty|no|without an?|lacks? an?) names?\b|unnamed|nameless|blank", re.I)
SPEAKS_OF_REPEATS = re.compile(r"repeat|replicate|duplicate|twice|more than once|several", re.I)


@dataclass(frozen=True)
class Deviation:
    text: str
    excused: bool = False  # a warning names it
    in_the_files: bool = False  # no flag could mend it, as with a typo
    annotation: str | None = None  # the one that is among the features


@dataclass(frozen=True)
class Verdict:
    outcome: str
    detail: str = ""
    deviations: list = field(default_factory=list)

    @property
    def failed(self):
        return self.outcome in (MISREAD, CRASHED)

    @property
    def is_truth(self):
        """Whether all that the files allow was read."""
        return self.outcome in (READ, WARNED) and all(each.in_the_files for each in self.deviations)


@dataclass(frozen=True)
class Reading:
    """One way to take a study's values: one kind, with replicates averaged or apart."""

    kind: str
    values: np.ndarray
    samples: list  # of each row
    replicates_apart: bool = False


def examine(case):
    """The verdicts on the plain call, and on the call that declares the truth if the first refuses or warns."""
    plain = try_reading(case, {})
    if plain.outcome not in (REFUSED, WARNED):
        return plain, None
    declared = try_reading(case, case.flags)
    # Only what the reader took for a feature can be dropped.
    annotations = [each.annotation for each in declared.deviations if each.annotation]
    if declared.outcome == WARNED and annotations:
        declared = try_reading(case, case.flags | {"drop": annotations})
    return plain, declared


def try_reading(case, flags):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            data = av.read_data(**case.arguments, **flags)
        except av.InputError as error:
            return Verdict(REFUSED, str(error))
        except Exception as error:
            return Verdict(CRASHED, f"{type(error).__name__}: {error}")
    texts = [str(each.message) for each in caught if issubclass(each.category, av.DataWarning)]
    noted = [text for text in texts if any(text in note for note in data.notes)]
    return judge(case, data.X, data.y, noted, flags)


def judge(case, X, y, said, flags):
    """The verdict on X and y, given the warnings' texts and the flags of the call."""
    deviations = _deviations(case, X, y, said, flags)
    silent = [each.text for each in deviations if not each.excused]
    if silent:
        return Verdict(MISREAD, "; ".join(silent[:3]), deviations)
    if deviations:
        return Verdict(WARNED, "; ".join(each.text for each in deviations[:3]), deviations)
    return Verdict(READ)


def _deviations(case, X, y, said, flags):
    if y is None or len(y) != len(X) or X.empty:
        return [Deviation("there are no values, or not one label for each row")]
    numbers = pd.to_numeric(X.to_numpy().ravel(), errors="coerce")
    values = numbers.astype(float).reshape(X.shape).round(DIGITS)
    reading, rows = _nearest_reading(case.study, values)
    if len(set(rows)) < len(rows):
        return [Deviation(f"the {len(rows)} rows are not distinct samples of one kind of value")]
    samples = [reading.samples[row] for row in rows]
    names = [str(name) for name in X.columns]
    return [
        *_of_kind(case, reading, said, flags),
        *_of_samples(case, reading, rows, said),
        *_of_labels(case, samples, y),
        *_of_features(case, names, values, reading.values[rows], said),
    ]


def _readings(study):
    samples = list(range(len(study.ids)))
    for kind, values in study.kinds.items():
        yield Reading(kind, values.mean(axis=0).round(DIGITS), samples)
        if len(values) > 1:
            yield Reading(kind, np.concatenate(values).round(DIGITS), samples * len(values), replicates_apart=True)


def _nearest_reading(study, values):
    """The reading that shares most values with those returned, and its nearest row for each of theirs."""
    returned = [set(row) for row in values.tolist()]
    candidates = []
    for reading in _readings(study):
        true_rows = [set(row) for row in reading.values.tolist()]
        shared = np.array([[len(row & true_row) for true_row in true_rows] for row in returned])
        candidates.append((shared.max(axis=1).sum(), reading, shared.argmax(axis=1).tolist()))
    _, reading, rows = max(candidates, key=lambda candidate: candidate[0])
    return reading, rows


def _of_kind(case, reading, said, flags):
    if "layer" in flags:
        if reading.kind != flags["layer"]:
            yield Deviation(f"{reading.kind!r} is read in place of {flags['layer']!r}")
    elif case.traits.kinds:
        yield Deviation(f"{reading.kind!r} is chosen unasked", _any_mentions(said, reading.kind))


def _of_samples(case, reading, rows, said):
    study = case.study
    if reading.replicates_apart:
        on_repeats = [text for text in said if SPEAKS_OF_REPEATS.search(text)]
        excused = any(_any_names_sample(on_repeats, each) for each in study.ids)
        yield Deviation("replicates count as samples", excused)
    absent = {sample for row, sample in enumerate(reading.samples) if row not in rows}
    for sample in sorted(absent):
        text = f"sample {study.ids[sample]!r} is left out"
        if sample == study.mistyped:
            excused = _any_names_sample(said, study.ids[sample]) or _any_names_sample(said, study.typo)
            yield Deviation(text, excused, in_the_files=True)
        else:
            yield Deviation(text)


def _of_labels(case, samples, y):
    returned = [str(label).removesuffix(".0") for label in y.tolist()]
    wrong = sum(label != case.study.labels[sample] for label, sample in zip(returned, samples, strict=True))
    if wrong:
        yield Deviation(f"{wrong} of {len(samples)} labels are wrong")


def _of_features(case, names, values, truth, said):
    code = _numeric_code(case)
    if code is not None:
        stays = (values == code).any()
        values = np.where(values == code, np.nan, values)
        if stays:
            yield Deviation(f"the code {code} is read as a value", _any_mentions(said, str(code)))

    unseen = list(range(truth.shape[1]))
    for name, column in zip(names, values.T, strict=True):
        equal = [feature for feature in unseen if np.array_equal(column, truth[:, feature], equal_nan=True)]
        if equal:
            unseen.remove(equal[0])
            yield from _of_name(case, equal[0], name, said)
        elif name in case.annotations:
            text = f"the annotation {name!r} is among the features"
            yield Deviation(text, _any_mentions(said, name), annotation=name)
        else:
            yield Deviation(f"column {name!r} holds no feature's values")
    for feature in unseen:
        yield _of_absent_feature(case, feature, np.isnan(truth[:, feature]).any(), said)


def _of_name(case, feature, name, said):
    written = case.study.names[feature]
    if case.traits.names and case.has_accessions and name == case.study.accessions[feature]:
        return  # the distinct names stand in for the blemished ones
    if not written:
        yield Deviation(f"a feature without a name is called {name!r}", _any_on_blanks(said), in_the_files=True)
    elif case.study.names.count(written) > 1:
        excused = written in name and _any_mentions(said, written)
        yield Deviation(f"one of the many {written!r} is called {name!r}", excused, in_the_files=True)
    elif name != written:
        yield Deviation(f"feature {written!r} is called {name!r}")


def _of_absent_feature(case, feature, has_gaps, said):
    written = case.study.names[feature]
    if not written:
        return Deviation("a feature without a name is left out", _any_on_blanks(said), in_the_files=True)
    text = f"feature {written!r} is absent"
    naming = [warning for warning in said if _mentions(warning, written)]
    if case.study.names.count(written) > 1:
        return Deviation(text, bool(naming), in_the_files=True)
    return Deviation(text, has_gaps and _any_mentions(naming, case.traits.missing_code))


def _numeric_code(case):
    try:
        return int(case.traits.missing_code or "")
    except ValueError:
        return None


def _mentions(text, name):
    """Whether the name is there as a whole, so that P10 does not name P1."""
    return bool(re.search(rf"(?<![A-Za-z0-9]){re.escape(name)}(?![A-Za-z0-9])", text))


def _any_mentions(texts, name):
    return any(_mentions(text, name) for text in texts)


def _any_names_sample(texts, sample):
    if sample.isdigit():  # outside quotes, a number may be a count
        texts = [quoted for text in texts for quoted in re.findall(r"(?<!\w)'([^']*)'", text)]
    return _any_mentions(texts, sample)


def _any_on_blanks(texts):
    return any(SPEAKS_OF_BLANK_NAMES.search(text) for text in texts)
