"""univariate: each feature alone, as a table that starts with the strongest."""

import json
from argparse import Namespace

import numpy as np
import pandas as pd

import rglmnet_av as av

from .._association import ASSOCIATED
from .._model.families import FAMILIES
from .._output.tables import TABLE_SUFFIXES, as_records, check_destination, write_table
from .._output.text import show
from .._validation.labels import encode_classes
from .loading import load, sources

_SHOWN = 20


def univariate(arguments: Namespace) -> None:
    if arguments.out:
        check_destination(arguments.out, TABLE_SUFFIXES, sources(arguments))
    data, settings = load(arguments)
    table = av.univariate(data.X, data.y, **settings).reset_index()
    if data.symbols is not None:
        table.insert(1, "symbol", pd.Series(list(data.symbols), dtype=object).reindex(table.index).fillna(""))
    table = table.iloc[np.lexsort((-table["z"].abs(), table["p_value"]))]
    if arguments.out:
        write_table(arguments.out, {"features": table}, None)
    if arguments.json:
        print(json.dumps(as_records(table), indent=2))
        return
    higher = None if arguments.family == "multinomial" else f"a higher {FAMILIES[arguments.family].terms.score}"
    if arguments.family == "binomial":
        negative, positive = encode_classes(data.y, None, len(data.y), settings["positive"])[1]
        higher = f"{positive} rather than {negative}"
    print(_describe(table.dropna(subset="z"), ", ".join(map(str, settings["unpenalized"])), higher))
    print(f"{arguments.out} has them all." if arguments.out else "--out FILE writes them all.")


def _describe(table: pd.DataFrame, covariates: str, higher: str | None) -> str:
    """`higher` is what a positive z goes with, if z has a sign."""
    z = table["z"][table["q_value"] <= ASSOCIATED]
    lines = [
        f"{len(z) or 'None'} of {len(table)} features {'are' if len(z) > 1 else 'is'} associated with the outcome, "
        f"each taken alone{f' given {covariates}' * bool(covariates)} (q_value at most {ASSOCIATED})."
    ]
    if len(z):
        signs = f"{sum(z > 0)} up and {sum(z < 0)} down. " if higher else ""
        lines.append(f"{signs}Up to about {ASSOCIATED:.0%} of them may be chance.")
    shown = table.head(int(np.clip(len(z), 5, _SHOWN)))
    lines += ["", "The strongest:" if len(z) else "The nearest:", show(shown), ""]
    if not higher:
        return "\n".join([*lines, "A large z means that the classes differ. --classes rest LABEL shows which way."])
    return "\n".join([*lines, f"A positive z (up) means that higher values go with {higher}."])
