"""Names of features that differ between two files, and mean the same."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._base.errors import InputError

# GENCODE marks the Y copy of a pseudoautosomal gene after the version, and a lift-over with a second number.
_ENSEMBL = re.compile(r"(ENS[A-Z]*\d{6,})\.\d+(?:_\d+)?(_PAR_Y)?")


def unversioned(name: Any) -> Any:
    """ENSG00000141510.18 as ENSG00000141510. Any other name stays as it is, since its number may be no version."""
    found = _ENSEMBL.fullmatch(name) if isinstance(name, str) else None
    return found[1] + (found[2] or "") if found else name


def check_symbols(symbols: Any, X: Any) -> dict[int, str] | None:
    """By column position, those that are neither missing nor blank. None if there is no such symbol."""
    if symbols is None:
        return None
    if np.shape(symbols) != np.shape(X)[1:]:
        raise InputError(f"symbols must hold one name for each column of X, but its shape is {np.shape(symbols)}.")
    if isinstance(symbols, pd.Series) and isinstance(X, pd.DataFrame) and not symbols.index.equals(X.columns):
        raise InputError("The index of symbols is not the columns of X. Pass symbols[X.columns].")
    present = pd.Series(symbols, dtype=object).reset_index(drop=True).dropna()
    spelled = {j: _as_text(symbol) for j, symbol in present.items()}
    return {j: symbol for j, symbol in spelled.items() if symbol.strip()} or None


def _as_text(symbol: Any) -> str:
    # One missing value makes floats of a column of whole numbers, such as Entrez IDs.
    if isinstance(symbol, float) and symbol.is_integer():
        return str(int(symbol))
    return str(symbol)
