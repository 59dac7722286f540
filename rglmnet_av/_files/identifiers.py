"""Telling sample IDs and row numbers from measurements. In a file sorted by class they predict perfectly."""

import math
import re

import numpy as np

from .._base.types import Floats

_THING = "sample|patient|subject|participant|specimen|donor|case|record|row|obs|observation|array|animal|mouse"
_ID = re.compile(rf"(.* )?(id|identifier|barcode|mrn)|({_THING}|p|s|u|i|f) ?(id|name|no|nr|num|number|#)|unnamed \d+")
_MAYBE_ID = re.compile(rf"{_THING}|index|idx|rownames?|name|no|nr|num|number|#|level 0")
_R_ROW_NAMES = ("X", "X.1", "V1", "...1")


def is_identifier(name: str, values: Floats | None) -> bool:
    """By its name. `values` is None for a column of text."""
    words = re.sub(r"[^\w#]+|_", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).strip().lower()
    whole = values is None or _is_whole(values)
    if name in _R_ROW_NAMES:
        return whole and (values is None or _is_run(values))
    # PID, SID and the like are also gene symbols, so the short forms need whole numbers.
    if _ID.fullmatch(words):
        return whole or " " in words or words == "id"
    return whole and (not name or bool(_MAYBE_ID.fullmatch(words)))


def row_numbers(matrix: Floats) -> list[int]:
    """Columns that count the rows, whatever they are called."""
    n = len(matrix)
    if n < 5:
        return []
    whole = np.flatnonzero((matrix == np.round(matrix)).all(axis=0))
    steps = np.diff(matrix[:, whole], axis=0)
    ordered = (steps == 1).mean(axis=0) >= 0.8
    # A count that differs between the classes rises all the way if it happens to rise within each.
    if math.factorial(min(n // 2, 20)) ** 2 > 1000 * len(whole):
        ordered |= (steps > 0).all(axis=0) | (steps < 0).all(axis=0)
    found = set(whole[ordered].tolist())
    shuffled = [j for j in whole[np.ptp(matrix[:, whole], axis=0) == n - 1].tolist() if _is_run(matrix[:, j])]
    if n >= 12 and len(shuffled) <= 2:  # more than that are ranks
        found.update(shuffled)
    if n >= 20 and whole.tolist() == [0] and matrix.shape[1] > 2 and len(np.unique(matrix[:, 0])) == n:
        found.add(0)  # distinct whole numbers in front of measurements
    return sorted(found)


def _is_whole(values: Floats) -> bool:
    present = values[~np.isnan(values)]
    return bool((present == np.round(present)).all())


def _is_run(values: Floats) -> bool:
    return bool((np.diff(np.sort(values)) == 1).all())
