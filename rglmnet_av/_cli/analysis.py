"""select, compare, evaluate and crosscheck."""

import json
import sys
from argparse import Namespace
from functools import partial
from typing import Any

import pandas as pd

import rglmnet_av as av

from .._base.atomic import replacing
from .._base.extras import need
from .._output.plots import side_by_side
from .._output.tables import TABLE_SUFFIXES, as_plain, as_records, check_destination, write_table
from .._validation.wording import name_columns
from .loading import load


def select(arguments: Namespace) -> None:
    inputs = [path for path in (arguments.file, arguments.labels) if path]
    if arguments.out:
        check_destination(arguments.out, TABLE_SUFFIXES, inputs)
    if arguments.plot:
        check_destination(arguments.plot, (".png", ".pdf", ".svg", ".jpg"), inputs)
        need("matplotlib", "plot")
    data, settings = load(arguments)
    chosen = av.select(
        data.X, data.y, arguments.method, probability=arguments.probability, symbols=data.symbols, **settings
    )
    table = chosen.to_frame()
    if arguments.stability:
        frequency = av.stability(data.X, data.y, arguments.method, subsamples=arguments.subsamples, **settings)
        table["stability"] = frequency.to_numpy()[chosen.support]
    if arguments.out:
        write_table(arguments.out, table, _record(chosen, table))
    if arguments.plot:
        kinds = chosen.plot_kinds[: 1 if chosen.refitted else None]
        with replacing(arguments.plot) as scratch:
            side_by_side([partial(chosen.plot, kind=kind) for kind in kinds]).savefig(scratch, dpi=150)
    print(json.dumps(_record(chosen, table), indent=2) if arguments.json else chosen.describe(table))


def _record(chosen: av.Selection, table: pd.DataFrame) -> dict[str, Any]:
    return {
        "method": chosen.method,
        "lambda": chosen.lambda_,
        "features": chosen.features,
        **{name: as_plain(table[name]) for name in table if name not in ("feature", "unpenalized")},
        **({} if chosen.posterior is None else _sets_and_candidates(chosen, chosen.posterior)),
        "intercept": chosen.intercept,
        "threshold": chosen.threshold,
        "classes": chosen.classes.tolist(),
        "coding": {name_columns(chosen.columns, [j])[0]: pair for j, pair in chosen.levels.items() if chosen.coef[j]},
        "warnings": chosen.warnings,
        "settings": chosen.settings,
        "versions": chosen.versions,
    }


def _sets_and_candidates(chosen: av.Selection, sure: av.Posterior) -> dict[str, Any]:
    sets = zip(sure.credible_sets, sure.set_probability, strict=True)
    return {
        "credible_sets": [{"features": sure.names(members), "probability": covered} for members, covered in sets],
        "candidates": as_records(chosen.candidates(10)),
    }


def compare(arguments: Namespace) -> None:
    data, settings = load(arguments)
    table = av.compare(data.X, data.y, arguments.method, **settings)
    if not arguments.json:
        table["features"] = [", ".join(map(str, names[:4])) + ", ..." * (len(names) > 4) for names in table["features"]]
        table["warnings"] = table["warnings"].map(len)
    print_table(table.reset_index(), arguments.json)


def evaluate(arguments: Namespace) -> None:
    data, settings = load(arguments)
    holdout = "loo" if arguments.holdout is None else arguments.holdout
    table = av.evaluate(data.X, data.y, arguments.method, holdout=holdout, progress=True, **settings)
    print_table(table.reset_index(), arguments.json)


def crosscheck(arguments: Namespace) -> int:
    data, settings = load(arguments)
    table = av.crosscheck(data.X, data.y, arguments.method, **settings)
    print_table(table.reset_index(), arguments.json)
    differing = table.index[~table["agree"]]
    print(
        f"Python and R differ: {', '.join(differing)}" if len(differing) else "Python and R agree.",
        file=sys.stderr,
    )
    return int(len(differing) > 0)


def print_table(table: pd.DataFrame, as_json: bool) -> None:
    if as_json:
        print(json.dumps(as_records(table), indent=2))
    else:
        print(table.to_string(index=False, float_format="{:.4g}".format))
