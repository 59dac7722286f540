"""The data and the settings that a command's flags name."""

import os
import sys
import warnings
from argparse import Namespace
from contextlib import redirect_stdout
from typing import Any

from .. import datasets
from .._base.errors import DataWarning, InputError
from .._files.classes import label_key
from .._files.dataset import Dataset
from .._files.reader import read_data
from .._model.options import SETTINGS
from .._r.session import versions
from .._validation.labels import encode_classes

_READING = (
    "id_column",
    "drop_incomplete",
    "sep",
    "decimal",
    "encoding",
    "header_row",
    "sheet",
    "labels_sheet",
    "object",
)


def load(arguments: Namespace) -> tuple[Dataset, dict[str, Any]]:
    """The data, and the keyword arguments of `select`. Says on stderr what was read."""
    covariates = _split(arguments.unpenalized or [])
    _start_r()
    data = _read(arguments, covariates)
    print(data, file=sys.stderr)
    positive = arguments.positive
    if positive is not None:
        positive = _as_spelled(positive, data.y.unique().tolist())
    classes = encode_classes(data.y, None, len(data.y), positive)[1]
    print(f"Positive class: {classes[1]}", file=sys.stderr)
    return data, {name: getattr(arguments, name) for name in SETTINGS} | {
        "positive": positive,
        "unpenalized": [_as_spelled(name, data.X.columns.tolist()) for name in covariates],
    }


def _start_r() -> None:
    """Whatever the user's .Rprofile prints goes to stderr, so that stdout holds only the result."""
    stdout = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            versions()
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)


def _read(arguments: Namespace, covariates: list[str]) -> Dataset:
    if (arguments.file is None) == (arguments.dataset is None):
        raise InputError("Give either FILE with --target COLUMN, or --dataset NAME.")
    if arguments.dataset is not None:
        if given := [key for key in ("target", "labels", "keep", "drop", *_READING) if getattr(arguments, key)]:
            raise InputError(f"--{given[0].replace('_', '-')} applies to a FILE, not to --dataset.")
        return datasets.load(arguments.dataset)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # the notes say the same
        return read_data(
            arguments.file,
            arguments.target,
            arguments.labels,
            keep=_split(arguments.keep) + covariates,
            drop=_split(arguments.drop),
            **{key: getattr(arguments, key) for key in _READING},
        )


def _split(values: list[str]) -> list[str]:
    """`age,sex` is two names. In a list of several, a comma belongs to its name."""
    return [name for name in values[0].split(",") if name] if len(values) == 1 else values


def _as_spelled(typed: str, known: list[Any]) -> Any:
    return typed if typed in known else next((item for item in known if label_key(item) == label_key(typed)), typed)
