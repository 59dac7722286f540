"""Tables as a terminal shows them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

_SHARES = ("probability", "q_value", "stability")


def brief(names: Sequence[Any], most: int) -> str:
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")


def show(table: pd.DataFrame) -> str:
    """A table of features. Shares get two decimals, and no more precision than the sampler has."""
    text = table.astype({"feature": str})
    for name in set(_SHARES) & set(table):
        text[name] = table[name].map("{:.2f}".format)
    if "credible_set" in table:
        text["credible_set"] = table["credible_set"].astype("string").fillna("")
        text["stand_ins"] = [brief(names, 2) for names in table["stand_ins"]]
        text = text.drop(columns=[name for name in ("credible_set", "stand_ins") if (text[name] == "").all()])
    lines = text.rename(columns={"credible_set": "set"}).to_string(index=False, float_format="{:.4g}".format)
    return "\n".join(line.rstrip() for line in lines.splitlines())
