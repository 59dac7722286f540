"""Plain data to and from R, below rpy2's converters so that the user's own never take part."""

import functools
import math
from typing import Any

import numpy as np
from rpy2 import rinterface
from scipy import sparse

from .._base.types import Lazy

_r: Any = rinterface
# rpy2 takes about 10 microseconds to fetch a string, and the calls that fetch a whole vector take as long as 50 do.
_FEW_STRINGS = 50


def to_r(value: Any) -> Any:
    """An R copy of an array, a CSC matrix or a list of strings. Scalars pass as they are."""
    if value is None:
        return _r.NULL
    if sparse.issparse(value):
        return _r.baseenv["list"](
            i=to_r(value.indices), p=to_r(value.indptr), x=to_r(value.data), dim=to_r(np.array(value.shape))
        )
    if isinstance(value, list):
        return _r.StrSexpVector(value)
    if not isinstance(value, np.ndarray | Lazy):
        return value
    whole = isinstance(value, np.ndarray) and value.dtype.kind == "i"
    vector = _allocate(whole)(float(size := math.prod(value.shape)))
    if size:
        out: Any = np.asarray(vector).reshape(value.shape, order="F")
        value.fill(out) if isinstance(value, Lazy) else np.copyto(out, value, casting="unsafe")
    if len(value.shape) == 2:
        vector.do_slot_assign("dim", _r.IntSexpVector(value.shape))
    return vector


@functools.cache
def _allocate(whole: bool) -> Any:
    return _r.baseenv["integer" if whole else "numeric"]


def from_r(value: Any) -> Any:
    """A Python copy: numbers as a flat array, strings as a list, a named list as a dict."""
    kind = value.typeof
    if kind == _r.RTYPES.NILSXP:
        return None
    if kind == _r.RTYPES.VECSXP:
        return {name: from_r(item) for name, item in zip(value.names, value, strict=True)} if len(value) else {}
    if kind == _r.RTYPES.STRSXP:
        return _strings(value)
    if not len(value):
        return np.zeros(0, dtype=np.float64 if kind == _r.RTYPES.REALSXP else np.int32)
    return np.array(value).ravel(order="F")


def _strings(vector: Any) -> list[str | None]:
    """With None for NA. A long vector crosses as one block of bytes, in which a zero ends each string."""
    if len(vector) <= _FEW_STRINGS:
        return [None if item is _r.NA_Character else item for item in vector]
    base = _r.baseenv
    encoded = base["enc2utf8"](base["as.character"](vector))
    block = base["writeBin"](encoded, base["raw"](), useBytes=True)
    codes = base["as.integer"](block)  # rpy2 lends numpy the memory of integers, but not of raw bytes
    text = np.asarray(codes).astype(np.uint8).tobytes().decode(errors="replace")
    strings: list[str | None] = [*text.split("\0")[:-1]]
    for position in from_r(base["which"](base["is.na"](encoded))).tolist():
        strings[position - 1] = None
    return strings
