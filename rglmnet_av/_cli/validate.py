"""validate. It never starts R, unless the data are in one of R's files."""

import json
import sys
from argparse import Namespace
from typing import Any

import pandas as pd

import rglmnet_av as av

from .._base.errors import InputError
from .._files.read_options import ROLES
from .._output.tables import as_records
from .._tasks.validate import classes, page, words
from .._tasks.validate.assessment import assess
from . import new_samples
from .loading import check_events
from .parser import FOR_VALIDATE


def validate(arguments: Namespace) -> None:
    if arguments.out:
        page.check(arguments.out, new_samples.sources(arguments))
    model = av.load(arguments.model)
    if balanced := arguments.weights == "balanced":
        arguments.weights = None
    data = new_samples.read(arguments, model, ("target", *FOR_VALIDATE), labelled=True)
    if (data.y.ndim == 2) != (model.family == "cox"):
        raise InputError(
            "This is a survival model. Name the times with --time COLUMN, and the events with --target."
            if model.family == "cox"
            else f"These are survival times, but the model's family is {model.family}. Leave out --time."
        )
    check_events(data)
    roles = {role: getattr(data, role) for role in ROLES} | ({"weights": "balanced"} if balanced else {})
    for message in model.warnings:
        print(f"warning: When the model was fitted: {message}", file=sys.stderr)
    with new_samples.collected("warning") as warnings:
        found = assess(model, data.X, data.y, arguments.rescale, _positive(arguments, model), **roles)
    if arguments.out:
        page.write(found, arguments.out, warnings, data.name, data.notes, arguments.command)
        print(f"Wrote {arguments.out}", file=sys.stderr)
    if arguments.json:
        about = {"rescale": arguments.rescale, "notes": data.notes, "warnings": [*warnings, *model.warnings]}
        print(json.dumps(as_records(found.to_frame().reset_index())[0] | about, indent=2))
    else:
        table = pd.DataFrame(words.measures(found)).drop(columns="meaning").set_index("measure").rename_axis(None)
        print(*words.finding(found), "", *map(str.rstrip, table.to_string().splitlines()), sep="\n")


def _positive(arguments: Namespace, model: av.Selection) -> Any:
    """--classes puts the positive one last, which counts unless both are the model's own."""
    if arguments.positive is not None or arguments.classes is None or model.family not in ("binomial", "multinomial"):
        return arguments.positive
    known = classes.of_model(model, arguments.classes)
    are_known = {*map(classes.key, arguments.classes)} == {*map(classes.key, known)}
    return None if are_known else arguments.classes[1]
