"""Codes that stand for a missing value, such as 999 or `< LOD`, and advice on text where a number should be."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.types import Bools, Floats
from ..._validation.wording import some
from ..lookup import as_regex, as_typed
from .numbers import parse

_BELOW_LIMIT = re.compile(r"[<≤].*|.*<|b?[dl]?lo[dq]|b[dl][lq]|bql|below.*|n\.?[dq]\.?|not detect.*|undetect.*", re.I)
_NO_READING = re.compile(
    r"[>≥].*|.*>|ulo[dq]|above.*|oor|undetermined|no ?c[tq]|n/?f|not found|filtered|-+|#.*[!?]", re.I
)
_DATE = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d\d(\d\d)?)([ T].*)?")
_MOST_CODES = 6  # more different words than this are no codes


@dataclass(frozen=True)
class Codes:
    """Words match in any case and spacing, and may be patterns. Numbers match however they are written."""

    words: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()

    @classmethod
    def of(cls, codes: Iterable[str]) -> "Codes":
        given = list(codes)
        if not given:
            return cls()
        values = parse(pa.array(given, pa.string()), ".")[0]
        words = tuple(code for code, value in zip(given, values, strict=True) if np.isnan(value))
        return cls(words, tuple(values[~np.isnan(values)].tolist()))

    def but_zero(self) -> "Codes":
        """For an outcome or a covariate, in which 0 is a class."""
        return replace(self, numbers=tuple(number for number in self.numbers if number))

    def among_texts(self, texts: Any) -> Bools:
        """`texts` is a list or an Arrow array."""
        if not self.words:
            return np.zeros(len(texts), dtype=bool)
        cells = pa.array(texts, pa.string()) if isinstance(texts, list) else texts
        patterns = "|".join(map(_as_regex, self.words))
        squeezed = pc.replace_substring_regex(cells, r"[\s\x{a0}]+", "")
        return np.asarray(pc.match_substring_regex(squeezed, f"^(?:{patterns})$", ignore_case=True), dtype=bool)

    def among_numbers(self, values: Floats) -> Bools:
        return np.isin(values, np.array(self.numbers, dtype=values.dtype))


def _as_regex(code: str) -> str:
    """A code of nothing but * or ? stands for itself, and not for every word."""
    squeezed = "".join(code.split())
    return as_regex(squeezed) if squeezed.strip("*?") else re.escape(squeezed)


def is_below_limit(word: str) -> bool:
    return bool(_BELOW_LIMIT.fullmatch(word))


def is_instrument_code(word: str) -> bool:
    """Whether this is what an instrument writes in place of a reading."""
    return is_below_limit(word) or bool(_NO_READING.fullmatch(word))


def advice_on_text(words: list[str]) -> str:
    """What to do about these cells, which should hold numbers."""
    if all(map(_DATE.fullmatch, words)):
        return (
            "These are dates, and a duration is needed. Add a column of the days from each sample's start to that "
            "date, and name that."
        )
    codes = list(dict.fromkeys(map(_as_code, words)))
    if len(codes) > _MOST_CODES:
        return f"There are {len(set(words))} different words, such as {some(dict.fromkeys(words), 3)}. Correct them."
    flag = as_typed("--missing", *codes)
    count = "It is the only such cell." if len(words) == 1 else f"There are {len(words)} such cells."
    if all(map(is_below_limit, words)):
        return f"{count} They look like values below a detection limit: give {flag}, and fit with --impute minimum."
    return f"{count} If they stand for missing values, give {flag}."


def _as_code(word: str) -> str:
    """Limits differ from one feature to the next, so one pattern serves for all."""
    return f"{word[0]}*" if re.match(r"[<≤>≥]=? ?[\d.]", word) else word
