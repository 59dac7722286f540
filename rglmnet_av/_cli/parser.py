"""Commands and flags. `run` names the module and function that does each command's work."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from .._base.version import __version__
from .._files.options import Layout, Study
from .._model.options import SETTINGS, Setting

_METHODS = "testing, refit, aic, bic, ebic, gic, permutation, cv, cv_1se or fdr"


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="rglmnet-av", description="Select features for two classes with R's glmnet.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    select = _analysis(commands, "select", "choose lambda and list the selected features")
    select.add_argument("--method", default="testing", help=f"{_METHODS} (default: testing)")
    select.add_argument("--probability", action="store_true", help="add each feature's probability and stand-ins")
    select.add_argument("--stability", action="store_true", help="add each feature's frequency on half-samples")
    select.add_argument("--subsamples", type=int, default=100, metavar="N", help="for --stability (default: 100)")
    select.add_argument("--out", type=Path, metavar="FILE", help="write the features as .csv, .tsv, .xlsx or .json")
    select.add_argument("--plot", type=Path, metavar="FILE", help="draw the result as .png, .pdf or .svg")
    compare = _analysis(commands, "compare", "run every method on one path")
    evaluate = _analysis(commands, "evaluate", "model size and held-out error of each method")
    evaluate.add_argument("--holdout", type=int, metavar="K", help="K stratified folds (default: leave one out)")
    crosscheck = _analysis(commands, "crosscheck", "check the answers against a plain R version")
    for command in (compare, evaluate, crosscheck):
        command.add_argument("--method", action="append", help=f"{_METHODS}; may be repeated (default: all but fdr)")

    _add_studies(
        _command(commands, "reproduce", "reproduce the paper's results").add_subparsers(required=True, metavar="STUDY")
    )
    datasets = _command(commands, "datasets", "list the data sets", "setup.datasets")
    datasets.add_argument("--install", action="store_true", help="download those that are missing")
    _command(commands, "doctor", "check R, glmnet, rpy2 and the data sets", "doctor.doctor")
    return parser


def _command(commands: Any, name: str, summary: str, run: str | None = None) -> ArgumentParser:
    # No abbreviations: each one would be a promise that a later flag could break.
    parser: ArgumentParser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=run)
    return parser


def _add_setting(parser: Any, setting: Setting) -> None:
    default = None if setting.default == () else setting.default  # argparse appends to a list
    shown = "" if default is None or default is False else f" (default: {default})"
    parser.add_argument(
        *setting.flags, dest=setting.name, default=default, **{"help": setting.meaning + shown, **setting.parse}
    )


def _analysis(commands: Any, name: str, summary: str) -> ArgumentParser:
    parser = _command(commands, name, summary, f"analysis.{name}")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add = parser.add_argument_group("data").add_argument
    add(
        "file", nargs="?", type=Path, metavar="FILE", help="a table, workbook, R file, or a GEO, GCT, h5ad or like file"
    )
    add("--dataset", metavar="NAME", help="a data set from `rglmnet-av datasets`, instead of FILE")
    add("--target", metavar="COLUMN", help="the column of class labels")
    add(
        "--labels",
        type=Path,
        metavar="SHEET",
        help="a sample sheet or CLS file; FILE may then have its features in rows",
    )
    groups = {
        "which samples and columns": Study.declared(),
        "model": SETTINGS.values(),
        "reading FILE, where detection is not enough": Layout.declared(),
    }
    for title, settings in groups.items():
        group = parser.add_argument_group(title)
        for setting in settings:
            _add_setting(group, setting)
    return parser


def _add_studies(studies: Any) -> None:
    table1 = _command(studies, "table1", "the real-data table, beside the paper's figures", "reproduce.table1")
    table1.add_argument("--dataset", action="append", choices=("golub", "golub_filtered", "melanoma"))
    table1.add_argument("--no-cv", action="store_true", help="leave out CV, which takes nine tenths of the time")
    table1.add_argument("--json", action="store_true", help="print JSON")

    study = _command(studies, "simulations", "the simulation study; resumes where it stopped", "reproduce.simulations")
    study.add_argument("--out", type=Path, required=True, metavar="DIR")
    study.add_argument("--design", choices=("equicorrelated", "autoregressive"))
    for flag, kind in (("--p", int), ("--kappa", float), ("--mu", float), ("--s", int)):
        study.add_argument(flag, type=kind, nargs="+", action="extend", help="instead of the paper's values")
    study.add_argument("--method", action="append", help="may be repeated (default: the paper's, refit and empty)")
    study.add_argument("--seed", type=int, default=0)
    study.add_argument("--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler")

    theory = _command(
        studies, "theory", "test the theorem, and its conditions on the paper's designs", "reproduce.theory"
    )
    theory.add_argument("--designs", type=int, default=20, metavar="N", help="draws of each design (default: 20)")
    for parser in (study, theory):
        parser.add_argument("--replications", type=int, default=200, metavar="R", help="(default: 200)")
    for parser in (table1, study, theory):
        _add_setting(parser, SETTINGS["n_jobs"])
