"""Numbers that stand for a missing value: those that the user names, and a warning of those that look so."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from scipy import sparse

from ..._base.arrays import are_whole, as_dense
from ..._base.types import Bools, Floats, Matrix
from ..._validation.wording import some
from ..assay import Assay
from ..lookup import matches
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..text.codes import Codes
from ..text.numbers import as_text
from ..text.source import check_memory

_USUAL_CODE = re.compile(r"-\d|-?([6-9])\1+(\.\1+)?|-1(0+|1+)|99+[78]")
# The rest are judgements, tried on the public cohorts of docs/choosing.md, where they must stay quiet.
_FAR = 1.5  # ranges of a feature's other values, between those and a code
_LEAST_OTHERS = 3  # values of a feature, to judge by
_GULF = 10  # a feature with zeros and nothing else below this holds no counts
_MOST_JUDGED = 200  # features


def with_codes_as_gaps(assay: Assay, options: ReadOptions) -> Assay:
    """Words are gaps already. 0 is spared in covariates, where it is a category."""
    codes = Codes.of(options.missing)
    if not codes.numbers or assay.is_pivoted:  # a long table's are gaps before its replicates are averaged
        return assay
    values = assay.values[assay.rows][:, assay.columns]
    if sparse.issparse(values) and 0 in codes.numbers:
        check_memory(assay.file, 16.0 * values.shape[0] * values.shape[1])
        values = as_dense(values)
    if sparse.issparse(values):
        gaps = codes.among_numbers(values.data)
        values.data[gaps] = np.nan
    else:
        gaps = codes.among_numbers(values)
        covariates = [j for name in options.keep for j in matches(assay.features, name)]
        spared = [assay.features[j] for j in covariates if (gaps[:, j] & (values[:, j] == 0)).any()]
        assay = assay.noting(*[f"0 stays a value in {name!r}, which is kept as a covariate." for name in spared])
        gaps[:, covariates] &= values[:, covariates] != 0
        values[gaps] = np.nan
    assay = replace(assay, values=values, rows=np.arange(len(assay.rows)), columns=np.arange(len(assay.columns)))
    return assay.noting(note_on_gaps(gaps, codes))


def note_on_gaps(gaps: Bools, codes: Codes) -> Note:
    return Note(f"{gaps.sum()} values of {' or '.join(map(as_text, codes.numbers))} count as missing.")


def notes_on_codes(values: Matrix, names: list[str], zero: bool = True) -> list[Note]:
    """A warning for each number that looks like a code. `values` is samples x features, in which `zero` may be one."""
    if sparse.issparse(values) or not values.size:
        return []
    lowest, highest = np.fmin.reduce(values, axis=0), np.fmax.reduce(values, axis=0)
    notes = _note_on_zeros(values, names, lowest, highest) if zero else []
    extremes = Counter(
        np.concatenate([lowest[lowest == np.round(lowest, 2)], highest[highest == np.round(highest, 2)]]).tolist()
    )
    outermost = [np.fmin.reduce(lowest), np.fmax.reduce(highest)]
    for code in extremes:
        is_usual = bool(_USUAL_CODE.fullmatch(as_text(code)))
        if not code or not np.isfinite(code) or not (is_usual or (code in outermost and extremes[code] > 1)):
            continue
        holding = np.flatnonzero((lowest == code) | (highest == code))[:_MOST_JUDGED]
        only_negative = code < 0 and bool((lowest[lowest < 0] == code).all())
        far = [j for j in holding.tolist() if _is_far_out(values[:, j], code, only_negative)]
        if 2 * len(far) >= len(holding) and _stands_alone(values, far, code, is_usual):
            count = int((values[:, far] == code).sum())
            said = (
                f"{as_text(code)} occurs {count} times in {some((names[j] for j in far), 3)}, far from the other "
                "values, and was taken as a measurement. If it stands for a missing value, give "
                f"--missing {as_text(code)}."
            )
            notes.append(Note(said, Kind.CAUTION))
    return notes


def _is_far_out(feature: Floats, code: float, only_negative: bool) -> bool:
    others = feature[np.isfinite(feature) & (feature != code)]
    if only_negative and len(others):  # unless it is the first of -1, 0 and 1
        return bool(others.min() > code + 1 or not are_whole(others) or others.max() > _GULF)
    if len(others) < _LEAST_OTHERS or not np.ptp(others):
        return False
    return bool(np.abs(others - code).min() > _FAR * np.ptp(others))


def _stands_alone(values: Floats, far: list[int], code: float, is_usual: bool) -> bool:
    """Among thousands of counts some are 99 by chance, but then others are 98 or 100."""
    count = int((values[:, far] == code).sum())
    near = np.count_nonzero((values > code - abs(code) / 10) & (values < code + abs(code) / 10))
    are_counts = are_whole(values[:, far])
    is_enough = count > 1 or (is_usual and (not are_counts or abs(code) > 100 or code < 0))
    return is_enough and bool(2 * count > near or (count > 1 and not are_counts))


def _note_on_zeros(values: Floats, names: list[str], lowest: Floats, highest: Floats) -> list[Note]:
    """Mass spectrometry's programs write 0 for no signal, among intensities in the thousands."""
    holding = np.flatnonzero((lowest == 0) & (highest > 0))[:_MOST_JUDGED]
    block = values[:, holding]
    if np.count_nonzero(block == 0) < 2:
        return []
    least_positive = np.where(block > 0, block, np.inf).min(axis=0)
    # A dose that is given or not has one value beside its zeros.
    is_yes_or_no = (least_positive == highest[holding]) & (np.count_nonzero(block > 0, axis=0) > 1)
    if is_yes_or_no.all() or np.quantile(least_positive, 0.05) < _GULF:
        return []
    said = (
        f"0 occurs {np.count_nonzero(values == 0)} times, such as in {names[holding[0]]!r}, far below the other "
        "values, and was taken as a measurement. If it stands for a missing value, give --missing 0, with --impute."
    )
    return [Note(said, Kind.CAUTION)]
