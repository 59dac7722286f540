"""How numbers are written, with either decimal mark."""

import re

SPACERS = " '\u00a0\u2009\u202f\u2019"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{group}{SPACERS}]\d{{3}})+)"
    return re.compile(rf"[-+\u2212]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?")


NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def looks_numeric(cell: str) -> bool:
    return any(pattern.fullmatch(cell.strip()) for pattern in NUMBER.values())
