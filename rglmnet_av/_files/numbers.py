"""Cells as numbers, however their decimals and thousands are marked."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.numerals import NUMBER, SPACERS
from .._base.types import Bools, Floats

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "."})
_WORDS = {"true": 1.0, "false": 0.0, "inf": np.inf, "+inf": np.inf, "-inf": -np.inf}
_CLEAN = {
    ".": str.maketrans({"\u2212": "-", ",": None, **dict.fromkeys(SPACERS)}),
    ",": str.maketrans({"\u2212": "-", ".": None, ",": ".", **dict.fromkeys(SPACERS)}),
}


def as_text(cell: Any) -> str:
    """A cell as it would have been typed."""
    if isinstance(cell, float):
        return "" if np.isnan(cell) else str(int(cell)) if cell.is_integer() else repr(float(cell))
    return "" if cell is None else str(cell).strip()


def find_decimal(columns: Iterable[Any], sep: str | None, file: str) -> str:
    """The decimal mark. Only cells like 1,234 can be read both ways, so the others vote."""
    votes: Counter[str] = Counter()
    unclear, beside_integers = "", False
    for cells in columns:
        texts = [cell.strip() for cell in cells if isinstance(cell, str)]
        for text in texts:
            fits = (
                [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(text)]
                if "." in text or "," in text
                else []
            )
            if len(fits) == 1:
                votes[fits[0]] += 1
            elif fits and not beside_integers:
                unclear, beside_integers = text, any(map(str.isdigit, texts))
        if votes.total() > 1000:
            break
    if votes or not unclear:
        return "," if votes[","] > votes["."] else "."
    mark, usual = "," if "," in unclear else ".", "," if sep == ";" else "."
    if mark == usual or (mark == "." and not beside_integers):
        return mark
    raise InputError(
        f"In {file}, the {mark!r} in {unclear} may mark decimals or thousands. "
        "Say which mark is the decimal one with --decimal . or --decimal ,"
    )


def parse_column(cells: Any, decimal: str) -> tuple[Floats, Bools]:
    """The numbers, with NaN for a missing value or text, and which cells are text."""
    no_text = np.zeros(len(cells), dtype=bool)
    if not isinstance(cells[0], str):
        return cells.astype(np.float64), no_text
    joined = "\0".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):  # float() would take 1_2 for 12
        try:
            return np.array(joined.replace(decimal, ".").split("\0"), dtype=np.float64), no_text
        except ValueError:
            pass
    values = [_parse_cell(cell.strip(), decimal) for cell in cells]
    return np.array(values, dtype=np.float64), np.array([value is None for value in values])


def _parse_cell(text: str, decimal: str) -> float | None:
    if NUMBER[decimal].fullmatch(text):
        return float(text.translate(_CLEAN[decimal]))
    return np.nan if text.lower() in MISSING else _WORDS.get(text.lower())
