"""select, report, compare, evaluate and crosscheck."""

import json
import sys
from argparse import Namespace
from functools import partial

import pandas as pd

import rglmnet_av as av

from .._base.atomic import replacing
from .._base.errors import InputError
from .._base.extras import need
from .._output.fonts import save
from .._output.plots import side_by_side
from .._output.tables import TABLE_SUFFIXES, as_records, check_destination, write_table
from .loading import load, sources
from .records import as_record, as_sheets


def select(arguments: Namespace) -> None:
    inputs = sources(arguments)
    if arguments.save:
        check_destination(arguments.save, (".json",), inputs)
        if arguments.out and arguments.out.resolve() == arguments.save.resolve():
            raise InputError("--out and --save name the same file. Give each its own.")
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
        settings.pop("coverage", None)  # it belongs to --probability
        frequency = av.stability(data.X, data.y, arguments.method, subsamples=arguments.subsamples, **settings)
        table["stability"] = frequency.to_numpy()[chosen.support]
    record = as_record(chosen, table)
    if arguments.save:
        chosen.save(arguments.save)
    if arguments.out:
        write_table(arguments.out, as_sheets(table, record), record)
    if arguments.plot:
        kinds = chosen.plot_kinds[: 1 if chosen.refitted else None]
        with replacing(arguments.plot) as scratch:
            save(side_by_side([partial(chosen.plot, kind=kind) for kind in kinds]), scratch, dpi=150)
    print(json.dumps(record, indent=2) if arguments.json else chosen.describe(table))


def report(arguments: Namespace) -> None:
    check_destination(arguments.out, (".html", ".htm"), sources(arguments))
    data, settings = load(arguments)
    given = {key: getattr(arguments, key) for key in ("holdout", "repeats", "command")}
    about = {key: getattr(data, key) for key in ("symbols", "name", "notes")}
    av.report(data.X, data.y, arguments.out, arguments.method, sources=sources(arguments), **given, **about, **settings)
    print(f"Wrote {arguments.out}", file=sys.stderr)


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
    table = av.evaluate(
        data.X, data.y, arguments.method, holdout=holdout, repeats=arguments.repeats, progress=True, **settings
    )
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
