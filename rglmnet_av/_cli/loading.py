"""The data and the settings that a command's flags name."""

import sys
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

from .. import datasets
from .._base.errors import DataWarning, InputError
from .._files.dataset import Dataset
from .._files.folders.listing import inputs_in
from .._files.lookup import full_name
from .._files.notes import Note
from .._files.read_options import ROLES, ReadOptions
from .._files.reader import Reading, read
from .._files.samples.labels import label_key
from .._files.samples.survival import count_events
from .._model.options import SETTINGS, changed
from .._validation.labels import encode_classes
from .._validation.wording import some


def load(arguments: Namespace) -> tuple[Dataset, dict[str, Any]]:
    """The data, and those keyword arguments of `select` that the command takes. Says on stderr what was read."""
    covariates = split_names(arguments.unpenalized)
    data = read_flags(arguments).data
    print(data, file=sys.stderr)
    check_events(data)
    if arguments.classes and arguments.family in ("gaussian", "poisson"):
        print(f"note: A {arguments.family} outcome keeps its numbers; --classes only picks samples.", file=sys.stderr)
    if penalised := [name for name in split_names(arguments.categorical) if name not in covariates]:
        print(f"note: {some(penalised)} may be selected or not. To adjust for it, add --unpenalized.", file=sys.stderr)
    columns = data.X.columns.tolist()
    positive = arguments.positive
    if positive is not None and data.y.ndim == 1:
        positive = _as_spelled(positive, data.y.unique().tolist())
    if arguments.family == "binomial":
        print(f"Positive class: {encode_classes(data.y, None, len(data.y), positive)[1][1]}", file=sys.stderr)
    return data, changed({name: getattr(arguments, name) for name in SETTINGS if name in arguments}) | {
        **{role: getattr(data, role) for role in ROLES},
        "weights": "balanced" if arguments.weights == "balanced" else data.weights,
        "positive": positive,
        "unpenalized": [_as_spelled(full_name(columns, name), columns) for name in covariates],
    }


def check_events(data: Dataset) -> None:
    if data.y.ndim == 2 and count_events(events := data.y.iloc[:, 1]) is None:
        raise InputError(f"{events.name!r} holds {some(events.unique())}. Say which value is the event with --event.")


def sources(arguments: Namespace) -> list[Path]:
    """What a command reads, and so must not write over."""
    given = [Path(path) for path in (arguments.file, arguments.labels, arguments.id_sheet) if path]
    out = getattr(arguments, "out", None)
    if out and out.exists() and arguments.file and arguments.file.is_dir():
        given += [path for path in inputs_in(arguments.file) if path.samefile(out)]
    return given


def read_flags(arguments: Namespace, inspecting: bool = False) -> Reading:
    """If `inspecting`, the samples need no outcome, and may have gaps."""
    if (arguments.file is None) == (arguments.dataset is None):
        raise InputError("Give either FILE with --target COLUMN, or --dataset NAME.")
    given = {key: getattr(arguments, key) for key in ("target", "labels", *(x.name for x in ReadOptions.declared()))}
    given |= {key: split_names(given[key]) for key in ("keep", "drop", "categorical")}
    given["weights"] = None if given["weights"] == "balanced" else given["weights"]
    keep = given.pop("keep") + split_names(arguments.unpenalized)
    if arguments.dataset is not None:
        for key in (key for key, value in given.items() if value or isinstance(value, float)):
            raise InputError(f"--{key.replace('_', '-')} applies to a FILE, not to --dataset.")
        data = datasets.load(arguments.dataset, keep)
        return Reading(data, [Note(text) for text in data.notes])
    labels = given.pop("labels")
    allow_missing = bool(arguments.impute) or (inspecting and not arguments.drop_incomplete)
    given |= {"allow_missing": allow_missing, "inspecting": inspecting, "unlabelled": inspecting}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the notes say the same
        return read(arguments.file, labels, ReadOptions.of(keep=keep, progress=True, **given))


def split_names(values: list[str] | None) -> list[str]:
    """`age,sex` is two names. In a list of several, a comma belongs to its name."""
    return [name for name in values[0].split(",") if name] if values and len(values) == 1 else values or []


def _as_spelled(typed: str, known: list[Any]) -> Any:
    return typed if typed in known else next((item for item in known if label_key(item) == label_key(typed)), typed)
