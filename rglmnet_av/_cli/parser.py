"""Commands and flags. `run` names the module and function that does each command's work."""

from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .._base.version import __version__
from .._files.options import Layout, SampleOptions
from .._model.options import DATA_SETTINGS, SETTINGS, Setting

_METHODS = "such as testing, panel, refit, fdr, cv, cv_1se or ebic; an unknown name lists them all"
_FILE = "a table, a workbook, an R file, a GEO, GCT, h5ad or similar file, or a folder of one file per sample"
_SAMPLE_OPTIONS = {setting.name: setting for setting in SampleOptions.declared()}
FOR_PREDICT = ("where", "offset", "drop_incomplete", "keep", "drop", "categorical", "missing", "replicates")
FOR_VALIDATE = ("classes", "time", "event", "weights", "groups", "strata", *FOR_PREDICT)
# The groups of --help, the commonest first. A setting that is in none of them is a model's fine print.
_GROUPS = {
    "the study": (
        "classes",
        "positive",
        "unpenalized",
        "categorical",
        "where",
        "groups",
        "strata",
        "keep",
        "drop",
        "drop_incomplete",
    ),
    "preparing the values": ("missing", "replicates", "transform", "impute", "max_missing"),
    "other outcomes": ("family", "time", "event", "weights", "offset"),
    "running": ("seed", "n_jobs", "scheduler"),
}


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="rglmnet-av", description="Find the few features that matter, with R's glmnet.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    add = _analysis(
        commands, "inspect", "show what is read from the files, and fit nothing", "inspection", DATA_SETTINGS
    )
    add("--out", type=Path, metavar="FILE", help="write the clean table as .csv, .tsv, .xlsx or .json")
    add("--json", action="store_true", help="print JSON")

    add = _analysis(commands, "select", "list the features that matter")
    add("--method", default="testing", help=f"{_METHODS} (default: testing)")
    add("--probability", action="store_true", help="add each feature's probability, association and stand-ins")
    add("--out", type=Path, metavar="FILE", help="write the features as .csv, .tsv, .xlsx or .json")
    add("--plot", type=Path, metavar="FILE", help="draw the result as .png, .pdf or .svg")
    add("--save", type=Path, metavar="FILE", help="write the model as .json, for predict")
    add("--json", action="store_true", help="print JSON")
    add("--stability", action="store_true", help="add each feature's frequency on half-samples")
    add("--subsamples", type=int, default=100, metavar="N", help="for --stability (default: 100)")

    add = _analysis(commands, "univariate", "test each feature alone", "univariate", DATA_SETTINGS)
    add("--out", type=Path, metavar="FILE", help="write every feature as .csv, .tsv, .xlsx or .json")
    add("--json", action="store_true", help="print every feature as JSON")

    add = _analysis(commands, "report", "write the list, its certainty and its performance as one HTML page")
    add("--out", type=Path, required=True, metavar="FILE", help="the .html file to write")
    add("--method", default="testing", help=f"{_METHODS} (default: testing)")
    add("--holdout", type=int, default=5, metavar="K", help="K stratified folds (default: 5)")
    add("--repeats", type=int, default=3, metavar="R", help="draws of those folds (default: 3)")
    _add_predict(commands)
    _add_validate(commands)

    for name, summary in [
        ("evaluate", "each method's performance on samples that it never saw"),
        ("compare", "run every method on one path"),
        ("crosscheck", "check the answers against a plain R version"),
    ]:
        add = _analysis(commands, name, summary)
        add("--method", action="append", help=f"{_METHODS}; may be repeated (default: nine of them)")
        if name == "evaluate":
            add("--holdout", type=int, metavar="K", help="K stratified folds (default: leave one out)")
            add("--repeats", type=int, default=1, metavar="R", help="draws of those folds (default: 1)")
        add("--json", action="store_true", help="print JSON")

    _add_studies(
        _command(commands, "reproduce", "reproduce the paper's results").add_subparsers(required=True, metavar="STUDY")
    )
    datasets = _command(commands, "datasets", "list the data sets", "setup.datasets")
    datasets.add_argument("--install", action="store_true", help="download those that are missing")
    _command(commands, "doctor", "check R, glmnet, rpy2 and the data sets", "doctor.doctor")
    return parser


def _command(
    commands: Any, name: str, summary: str, run: str | None = None, usage: str | None = None
) -> ArgumentParser:
    # No abbreviations: each one would be a promise that a later flag could break.
    parser: ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, usage=usage, allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def _add_setting(parser: Any, setting: Setting) -> None:
    default = None if setting.default == () else setting.default  # argparse appends to a list
    shown = "" if default is None or default is False else f" (default: {default})"
    parser.add_argument(
        *setting.flags, dest=setting.name, default=default, **{"help": setting.meaning + shown, **setting.parse}
    )


def _add_group(parser: ArgumentParser, title: str, settings: Iterable[Setting]) -> None:
    group = parser.add_argument_group(title)
    for setting in settings:
        _add_setting(group, setting)


def _analysis(
    commands: Any, name: str, summary: str, module: str = "analysis", takes: dict[str, Setting] = SETTINGS
) -> Any:
    """Returns the function that adds the command's own flags."""
    usage = "%(prog)s (FILE [--labels SHEET] --target COLUMN | --dataset NAME) [flags]"
    if name == "inspect":
        usage = usage.replace("--target COLUMN", "[--target COLUMN]")
    parser = _command(commands, name, summary, f"{module}.{name}", usage)
    add = parser.add_argument_group("data").add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help=_FILE)
    add("--target", metavar="COLUMN", help="the column of class labels, or of another outcome")
    add(
        "--labels",
        type=Path,
        metavar="SHEET",
        help="a sample sheet or CLS file; FILE may then have its features in rows",
    )
    add("--dataset", metavar="NAME", help="a data set from `rglmnet-av datasets`, instead of FILE")
    own = parser.add_argument_group(name).add_argument
    settings = takes | _SAMPLE_OPTIONS
    for title, names in _GROUPS.items():
        _add_group(parser, title, [settings.pop(name) for name in names if name in settings])
    _add_group(parser, "the method's settings", settings.values())
    _add_group(parser, "reading FILE, where detection is not enough", Layout.declared())
    return own


def _for_model(commands: Any, name: str, summary: str, usage: str, sheet: str, samples: Iterable[str]) -> Any:
    """A command that gives new samples to a saved model. Returns the function that adds its own flags."""
    parser = _command(commands, name, summary, f"{name}.{name}", f"%(prog)s MODEL ({usage} | --dataset NAME) [flags]")
    parser.add_argument("model", type=Path, metavar="MODEL", help="a file from `select --save`")
    # Not nargs="?", with which argparse loses a FILE that follows a flag.
    parser.add_argument("file", type=Path, metavar="FILE", help=_FILE).required = False
    parser.add_argument("--labels", type=Path, metavar="SHEET", help=f"a sample sheet with {sheet}")
    parser.add_argument("--dataset", metavar="NAME", help="a data set from `rglmnet-av datasets`, instead of FILE")
    _add_rescale(parser)
    _add_group(parser, "the samples", [_SAMPLE_OPTIONS[name] for name in samples])
    _add_group(parser, "reading FILE, where detection is not enough", Layout.declared())
    return parser.add_argument


def _add_predict(commands: Any) -> None:
    summary = "score new samples with a saved model; needs no R"
    add = _for_model(commands, "predict", summary, "FILE", "the model's covariates", FOR_PREDICT)
    add("--out", type=Path, metavar="FILE", help="write .csv, .tsv, .xlsx or .json instead of printing CSV")


def _add_validate(commands: Any) -> None:
    summary = "measure a saved model on another cohort with known outcomes; needs no R"
    usage = "FILE [--labels SHEET] --target COLUMN"
    add = _for_model(commands, "validate", summary, usage, "the outcomes and the model's covariates", FOR_VALIDATE)
    add("--target", metavar="COLUMN", help="the column of class labels, of events, or of another outcome")
    add("--positive", metavar="LABEL", help="the label that stands for the model's positive class, if it is another")
    add("--out", type=Path, metavar="FILE", help="write the figures and their pictures as one .html page")
    add("--json", action="store_true", help="print JSON")


def _add_rescale(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--rescale",
        action="store_true",
        help="give each feature its training mean and spread, for similar patients on another platform",
    )
    add(
        "--rescale-logged",
        dest="rescale",
        action="store_const",
        const="logged",
        help="the same, for values that are logarithms already: the model's transform is skipped",
    )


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
